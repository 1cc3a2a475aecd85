"""The keys of `[engines.<id>]` that describe the shaft itself."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from crankmodel.geometry import Crankshaft, PointMass, Throw
from crankwatch.config.dimensions import GEAR, DimensionSettings
from crankwatch.config.shaft_checks import check_ends, check_steps, check_throw, require_number
from crankwatch.config.shaft_parts import (
    Distances,
    Length,
    OverhungMass,
    PointMassSettings,
    SegmentSettings,
    Shifts,
    StepSettings,
    Stiffnesses,
    end_to_end,
)
from crankwatch.config.table import Count, Folded, Number

NumberedFrom = Annotated[Literal["free-end", "drive-end"], Folded]


class ShaftSettings(DimensionSettings):
    """Lists run in the user's numbering; `shaft` always runs from the free end.

    The keys hold what was written. `shaft` holds the estimates of those left out as well.
    """

    numbered_from: NumberedFrom = "free-end"
    pin_bore_mm: Distances = 0.0
    journal_bore_mm: Distances = 0.0
    off_centre_mm: Shifts = 0.0
    shaft_steps: tuple[StepSettings, ...] = ()

    crank_angles_deg: tuple[Number, ...] | None = None
    firing_order: tuple[Count, ...] | None = None
    rotation: Annotated[Literal["top-to-starboard", "top-to-port"], Folded] | None = None

    free_end_shaft: tuple[SegmentSettings, ...] = ()
    drive_end_shaft: tuple[SegmentSettings, ...] = ()
    outboard_span_mm: Length | None = None
    bearing_stiffness_kn_per_mm: Stiffnesses | None = None

    youngs_modulus_mpa: Annotated[Number, Field(ge=1, le=10**12)] = 206_000.0
    density_kg_per_m3: Annotated[Number, Field(ge=1000, le=20_000)] = 7850.0
    flywheel: OverhungMass | None = None
    damper: OverhungMass | None = None
    point_masses: tuple[PointMassSettings, ...] = ()

    def throw_index(self, number: int) -> int:
        """The model's index of the throw that the user calls `number`."""
        return number - 1 if self.numbered_from == "free-end" else self.throws - number

    def throw_number(self, index: int) -> int:
        return index + 1 if self.numbered_from == "free-end" else self.throws - index

    @property
    def bearings(self) -> int:
        """How many there are, with the outboard bearing."""
        return self.throws + (1 if self.outboard_span_mm is None else 2)

    def bearing_index(self, number: int) -> int:
        """An outboard bearing takes the last number from either end, as it borders no throw."""
        in_order = self.numbered_from == "free-end" or number > self.throws + 1
        return number - 1 if in_order else self.throws + 1 - number

    def bearing_number(self, index: int) -> int:
        in_order = self.numbered_from == "free-end" or index > self.throws
        return index + 1 if in_order else self.throws + 1 - index

    @cached_property
    def shaft(self) -> Crankshaft:
        return self._shaft({key: guess.value for key, guess in self.estimates.items()})

    @cached_property
    def doubted_shafts(self) -> dict[str, Crankshaft]:
        """For each estimated key, the shaft with that key one standard deviation larger."""
        best = {key: guess.value for key, guess in self.estimates.items()}
        return {
            key: self._shaft(best | {key: value * math.exp(doubt)})
            for key, (value, doubt) in self.estimates.items()
        }

    @model_validator(mode="after")
    def _shaft_can_exist(self) -> Self:
        for step in self.shaft_steps:
            require_number("shaft_steps", "throw", step.throw, self.throws)
        for mass in self.point_masses:
            require_number("point_masses", "bearing", mass.bearing, self.bearings)
        if not self.has_mechanics:
            return self
        for number in range(1, self.throws + 1):
            throw = self.shaft.throws[self.throw_index(number)]
            check_throw(throw, number)
            check_steps(throw, number)
        check_ends(self.shaft)
        return self

    def _shaft(self, guessed: dict[str, float]) -> Crankshaft:
        self.require_mechanics("This")
        bare = Crankshaft(
            tuple(self._throw(self.throw_number(index), guessed) for index in range(self.throws)),
            self._crank_angles(),
            self.youngs_modulus_mpa,
            guessed.get(GEAR, self.running_gear_mass_kg),
            free_end=end_to_end(self.free_end_shaft),
            drive_end=end_to_end(self.drive_end_shaft),
            outboard_span_mm=self.outboard_span_mm,
            bearing_stiffness_n_per_mm=self._stiffness(),
            density_kg_per_m3=self.density_kg_per_m3,
        )
        return replace(bare, point_masses=self._masses(bare))

    def _throw(self, number: int, guessed: dict[str, float]) -> Throw:
        def own(key: str) -> float:
            if key in guessed:
                return guessed[key]
            return self._each(key, "throws", self.throws)[number - 1]

        steps = [
            step.starting_at(step.start_mm) for step in self.shaft_steps if step.throw == number
        ]
        return Throw(
            stroke_mm=own("stroke_mm"),
            span_mm=own("bearing_span_mm"),
            pin_diameter_mm=own("pin_diameter_mm"),
            journal_diameter_mm=own("journal_diameter_mm"),
            pin_length_mm=own("pin_length_mm"),
            web_thickness_mm=own("web_thickness_mm"),
            web_width_mm=own("web_width_mm"),
            fillet_radius_mm=own("fillet_radius_mm"),
            pin_bore_mm=own("pin_bore_mm"),
            journal_bore_mm=own("journal_bore_mm"),
            off_centre_mm=own("off_centre_mm"),
            steps=tuple(sorted(steps, key=lambda step: step.start_mm)),
        )

    def _crank_angles(self) -> tuple[float, ...] | None:
        if self.firing_order is not None:
            angles = self._angles_from_firing(self.firing_order)
        elif self.crank_angles_deg is not None:
            angles = self._each("crank_angles_deg", "throws", self.throws)
            if 0 < max(map(abs, angles)) <= math.tau:
                raise ValueError("crank_angles_deg looks like radians; give degrees")
        else:
            return None
        ordered = angles if self.numbered_from == "free-end" else angles[::-1]
        return tuple((angle - ordered[0]) % 360 for angle in ordered)

    def _angles_from_firing(self, order: tuple[int, ...]) -> tuple[float, ...]:
        numbers = list(range(1, self.throws + 1))
        if self.crank_angles_deg is not None:
            raise ValueError("firing_order and crank_angles_deg say the same; keep one of them")
        if sorted(order) != numbers:
            raise ValueError(f"firing_order should name each throw from 1 to {self.throws} once")
        if self.rotation is None:
            raise ValueError(
                "firing_order needs the way the engine turns; "
                'add rotation = "top-to-starboard" or "top-to-port"'
            )
        interval = (360 if self.cycle == "two-stroke" else 720) / self.throws
        # A throw that fires later has still to reach the top, so it trails the rotation.
        trail = -interval if self.rotation == "top-to-starboard" else interval
        return tuple(order.index(number) * trail for number in numbers)

    def _stiffness(self) -> tuple[float, ...] | None:
        if self.bearing_stiffness_kn_per_mm is None:
            return None
        given = self._each("bearing_stiffness_kn_per_mm", "bearings", self.bearings)
        return tuple(1000 * given[self.bearing_number(index) - 1] for index in range(self.bearings))

    def _masses(self, shaft: Crankshaft) -> tuple[PointMass, ...]:
        masses = [
            PointMass(shaft.bearing_x_mm[self.bearing_index(m.bearing)] + m.distance_mm, m.mass_kg)
            for m in self.point_masses
        ]
        if self.damper:
            masses.append(PointMass(-self.damper.overhang_mm, self.damper.mass_kg))
        if self.flywheel:
            x = shaft.main_bearing_x_mm[-1] + self.flywheel.overhang_mm
            masses.append(PointMass(x, self.flywheel.mass_kg))
        return tuple(masses)
