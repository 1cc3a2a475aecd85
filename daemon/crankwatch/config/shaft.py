"""The keys of `[engines.<id>]` that describe the shaft itself."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from crankmodel.geometry import Crankshaft, PointMass, Throw
from crankwatch.config.shaft_parts import (
    Distances,
    Length,
    Lengths,
    Mass,
    OverhungMass,
    PointMassSettings,
    SegmentSettings,
    Shifts,
    StepSettings,
    Stiffnesses,
    end_to_end,
)
from crankwatch.config.table import Count, Folded, Number, Table

NumberedFrom = Annotated[Literal["free-end", "drive-end"], Folded]

_ROUNDING_MM = 1e-6


class ShaftSettings(Table):
    """Lists run in the user's numbering; `shaft` always runs from the free end."""

    cycle: Annotated[Literal["two-stroke", "four-stroke"], Folded]
    throws: Annotated[Count, Field(le=24)]
    numbered_from: NumberedFrom = "free-end"
    stroke_mm: Length

    bearing_span_mm: Lengths
    pin_diameter_mm: Lengths
    journal_diameter_mm: Lengths
    pin_length_mm: Lengths
    web_thickness_mm: Lengths
    web_width_mm: Lengths
    fillet_radius_mm: Lengths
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
    running_gear_mass_kg: Mass | None = None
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
        bare = Crankshaft(
            tuple(self._throw(self.throw_number(index)) for index in range(self.throws)),
            self._crank_angles(),
            self.youngs_modulus_mpa,
            self.running_gear_mass_kg,
            free_end=end_to_end(self.free_end_shaft),
            drive_end=end_to_end(self.drive_end_shaft),
            outboard_span_mm=self.outboard_span_mm,
            bearing_stiffness_n_per_mm=self._stiffness(),
            density_kg_per_m3=self.density_kg_per_m3,
        )
        return replace(bare, point_masses=self._masses(bare))

    @model_validator(mode="after")
    def _shaft_can_exist(self) -> Self:
        for step in self.shaft_steps:
            _require_number("shaft_steps", "throw", step.throw, self.throws)
        for mass in self.point_masses:
            _require_number("point_masses", "bearing", mass.bearing, self.bearings)
        for number in range(1, self.throws + 1):
            throw = self.shaft.throws[self.throw_index(number)]
            _check_throw(throw, number)
            _check_steps(throw, number)
        _check_ends(self.shaft)
        return self

    def _each(self, key: str, part: str, count: int) -> tuple[float, ...]:
        given: float | tuple[float, ...] = getattr(self, key)
        if not isinstance(given, tuple):
            return (given,) * count
        if len(given) != count:
            raise ValueError(
                f"{key} lists {len(given)} values; give one for each of the {count} {part}"
            )
        return given

    def _throw(self, number: int) -> Throw:
        def own(key: str) -> float:
            return self._each(key, "throws", self.throws)[number - 1]

        steps = [
            step.starting_at(step.start_mm) for step in self.shaft_steps if step.throw == number
        ]
        return Throw(
            stroke_mm=self.stroke_mm,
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


def _require_number(key: str, part: str, number: int, count: int) -> None:
    if number > count:
        raise ValueError(f"{key} names {part} {number}; use a number from 1 to {count}")


def _check_throw(throw: Throw, number: int) -> None:
    room = throw.span_mm / 2 - throw.half_length_mm
    if room <= 0:
        raise ValueError(
            f"pin_length_mm and twice web_thickness_mm come to {2 * throw.half_length_mm:g} at "
            f"throw {number}, which leaves no journal in a bearing_span_mm of {throw.span_mm:g}; "
            "measure the pin between the webs and the span between bearing centres, in mm"
        )
    if abs(throw.off_centre_mm) >= room:
        raise ValueError(
            f"off_centre_mm {throw.off_centre_mm:g} puts a web of throw {number} over a bearing's "
            f"centre; it should be less than {room:g} either way"
        )
    for part, bore, diameter in (
        ("pin", throw.pin_bore_mm, throw.pin_diameter_mm),
        ("journal", throw.journal_bore_mm, throw.journal_diameter_mm),
    ):
        if bore >= diameter:
            raise ValueError(
                f"{part}_bore_mm {bore:g} at throw {number} should be less than "
                f"{part}_diameter_mm, {diameter:g}"
            )


def _check_steps(throw: Throw, number: int) -> None:
    fore, aft = throw.pin_x_mm - throw.half_length_mm, throw.pin_x_mm + throw.half_length_mm
    reached = 0.0
    for step in throw.steps:
        start, end = step.start_mm + _ROUNDING_MM, step.end_mm - _ROUNDING_MM
        if start < reached or end > throw.span_mm or (end > fore and start < aft):
            raise ValueError(
                f"shaft_steps: the step from {step.start_mm:g} to {step.end_mm:g} mm at throw "
                f"{number} does not fit; keep steps apart, and within 0 to {fore:g} or {aft:g} to "
                f"{throw.span_mm:g} mm of the bearing on the throw's free-end side"
            )
        reached = step.end_mm


def _check_ends(shaft: Crankshaft) -> None:
    carried = [*shaft.bearing_x_mm, *(mass.x_mm for mass in shaft.point_masses)]
    for key, segments, needed in (
        ("free_end_shaft", shaft.free_end, -min(carried)),
        ("drive_end_shaft", shaft.drive_end, max(carried) - shaft.main_bearing_x_mm[-1]),
    ):
        if segments and segments[-1].end_mm + _ROUNDING_MM < needed:
            raise ValueError(
                f"{key} is {segments[-1].end_mm:g} mm long, but a mass or bearing lies "
                f"{needed:g} mm out; describe the shaft at least that far"
            )
