"""The small tables and value types from which a shaft is described."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, TypeAdapter, model_validator

from crankmodel.geometry import Segment
from crankwatch.config.table import Count, Number, Table

# Wide enough that `check` gets to explain a wrong unit, narrow enough that nothing overflows.
Length = Annotated[Number, Field(ge=0.001, le=1_000_000)]
Distance = Annotated[Number, Field(ge=0, le=1_000_000)]
Shift = Annotated[Number, Field(ge=-1_000_000, le=1_000_000)]
Mass = Annotated[Number, Field(ge=0, le=100_000_000)]
_Stiffness = Annotated[Number, Field(ge=0.001)]


def _one_or_list(kind: Any) -> BeforeValidator:
    """Checks only the form that was typed, where a union would report the faults of both."""
    finite = ConfigDict(allow_inf_nan=False)
    one, several = TypeAdapter(kind, config=finite), TypeAdapter(tuple[kind, ...], config=finite)
    return BeforeValidator(
        lambda value: (several if isinstance(value, list | tuple) else one).validate_python(value)
    )


OneOrEach = float | tuple[float, ...]
Lengths = Annotated[OneOrEach, _one_or_list(Length)]
Distances = Annotated[OneOrEach, _one_or_list(Distance)]
Shifts = Annotated[OneOrEach, _one_or_list(Shift)]
Stiffnesses = Annotated[OneOrEach, _one_or_list(_Stiffness)]


class SegmentSettings(Table):
    length_mm: Length
    diameter_mm: Length
    end_diameter_mm: Length | None = None
    bore_mm: Distance = 0.0

    @model_validator(mode="after")
    def _bore_leaves_a_wall(self) -> Self:
        least = min(self.diameter_mm, self.end_diameter_mm or self.diameter_mm)
        if self.bore_mm >= least:
            raise ValueError(
                f"bore_mm {self.bore_mm:g} should be less than the diameter, {least:g}"
            )
        return self

    def starting_at(self, start_mm: float) -> Segment:
        diameters = self.diameter_mm, self.end_diameter_mm or self.diameter_mm
        return Segment(start_mm, start_mm + self.length_mm, *diameters, self.bore_mm)


class StepSettings(SegmentSettings):
    throw: Count
    start_mm: Distance


class OverhungMass(Table):
    mass_kg: Mass
    overhang_mm: Distance


class PointMassSettings(Table):
    mass_kg: Mass
    bearing: Count
    distance_mm: Shift


def end_to_end(segments: Sequence[SegmentSettings]) -> tuple[Segment, ...]:
    placed: list[Segment] = []
    for segment in segments:
        placed.append(segment.starting_at(placed[-1].end_mm if placed else 0.0))
    return tuple(placed)
