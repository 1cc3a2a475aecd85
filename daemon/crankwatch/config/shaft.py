"""The keys of `[engines.<id>]` that describe the shaft itself."""

from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field

from crankmodel.geometry import Crankshaft, Throw
from crankwatch.config.table import Count, Folded, NotNegative, Number, Positive, Table

NumberedFrom = Annotated[Literal["free-end", "drive-end"], Folded]


class ShaftSettings(Table):
    """Lists run in the user's numbering; `shaft` always runs from the free end."""

    cycle: Annotated[Literal["two-stroke", "four-stroke"], Folded]
    throws: Annotated[Count, Field(le=24)]
    numbered_from: NumberedFrom = "free-end"
    stroke_mm: Positive
    bearing_span_mm: Positive
    pin_diameter_mm: Positive
    journal_diameter_mm: Positive
    pin_length_mm: Positive
    web_thickness_mm: Positive
    web_width_mm: Positive
    fillet_radius_mm: Positive
    youngs_modulus_mpa: Positive = 206_000.0
    crank_angles_deg: tuple[Number, ...] | None = None
    running_gear_mass_kg: NotNegative | None = None

    def throw_index(self, number: int) -> int:
        """The model's index of the throw that the user calls `number`."""
        return number - 1 if self.numbered_from == "free-end" else self.throws - number

    def throw_number(self, index: int) -> int:
        return index + 1 if self.numbered_from == "free-end" else self.throws - index

    @property
    def bearings(self) -> int:
        return self.throws + 1

    def bearing_index(self, number: int) -> int:
        return number - 1 if self.numbered_from == "free-end" else self.bearings - number

    def bearing_number(self, index: int) -> int:
        return index + 1 if self.numbered_from == "free-end" else self.bearings - index

    @cached_property
    def shaft(self) -> Crankshaft:
        throw = Throw(
            self.stroke_mm,
            self.bearing_span_mm,
            self.pin_diameter_mm,
            self.journal_diameter_mm,
            self.pin_length_mm,
            self.web_thickness_mm,
            self.web_width_mm,
            self.fillet_radius_mm,
        )
        angles = self.crank_angles_deg
        if angles is not None:
            ordered = angles if self.numbered_from == "free-end" else angles[::-1]
            angles = tuple((angle - ordered[0]) % 360 for angle in ordered)
        return Crankshaft(
            (throw,) * self.throws, angles, self.youngs_modulus_mpa, self.running_gear_mass_kg
        )
