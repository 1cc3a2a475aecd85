"""The keys of `[engines.<id>]` that size the engine, and the estimates of those left out."""

from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field

from crankmodel.proportions import EngineClass, Guess, guess_dimensions, guess_running_gear
from crankwatch.config.shaft_parts import Length, Lengths, Mass
from crankwatch.config.table import Count, Folded, Table
from crankwatch.errors import InputError

_EVERY_SHAFT_NEEDS = ("cycle", "stroke_mm", "bearing_span_mm", "journal_diameter_mm")
_DIMENSIONS = (
    "pin_diameter_mm",
    "pin_length_mm",
    "web_thickness_mm",
    "web_width_mm",
    "fillet_radius_mm",
)
GEAR = "running_gear_mass_kg"


class DimensionSettings(Table):
    cycle: Annotated[Literal["two-stroke", "four-stroke"], Folded] | None = None
    layout: Annotated[Literal["in-line", "v"], Folded] = "in-line"
    throws: Annotated[Count, Field(le=24)]
    bore_mm: Length | None = None
    stroke_mm: Length | None = None
    bearing_span_mm: Lengths | None = None
    journal_diameter_mm: Lengths | None = None

    pin_diameter_mm: Lengths | None = None
    pin_length_mm: Lengths | None = None
    web_thickness_mm: Lengths | None = None
    web_width_mm: Lengths | None = None
    fillet_radius_mm: Lengths | None = None
    running_gear_mass_kg: Mass | None = None

    @property
    def lacking(self) -> tuple[str, ...]:
        """The keys to add before anything but limits can be judged."""
        sized = self.bore_mm is not None or self.pin_diameter_mm is not None
        keys = _EVERY_SHAFT_NEEDS if sized else (*_EVERY_SHAFT_NEEDS, "bore_mm")
        return tuple(key for key in keys if getattr(self, key) is None)

    @property
    def has_mechanics(self) -> bool:
        """Whether there is a `shaft`, and with it bearings, loads and stresses."""
        return not self.lacking

    def require_mechanics(self, task: str) -> None:
        if self.lacking:
            raise InputError(
                f"{task} needs the engine's main dimensions. "
                f"Add {', '.join(self.lacking)} to the engine in the config."
            )

    @property
    def estimated(self) -> tuple[str, ...]:
        return tuple(self.estimates)

    @cached_property
    def estimates(self) -> dict[str, Guess]:
        """The value and the doubt of each key that was left out and estimated."""
        if not self.has_mechanics:
            return {}
        given = [key for key in _DIMENSIONS if getattr(self, key) is not None]
        keys = "stroke_mm", "journal_diameter_mm", *given
        known = {key: max(self._each(key, "throws", self.throws)) for key in keys}
        # A longer span holds a chain drive or a coupling, not a larger throw.
        known["span_mm"] = min(self._each("bearing_span_mm", "throws", self.throws))
        guesses = guess_dimensions(self._engine_class(), known)
        if self.bore_mm is not None and self.running_gear_mass_kg is None:
            size = known | {key: guess.value for key, guess in guesses.items()}
            guesses[GEAR] = guess_running_gear(self.bore_mm, size, 1 + (self.layout == "v"))
        return {key: Guess(float(f"{value:.3g}"), doubt) for key, (value, doubt) in guesses.items()}

    def _engine_class(self) -> EngineClass:
        if self.cycle == "two-stroke":
            return "two-stroke"
        if "layout" not in self.model_fields_set:
            return "four-stroke"
        return "v four-stroke" if self.layout == "v" else "in-line four-stroke"

    def _each(self, key: str, part: str, count: int) -> tuple[float, ...]:
        given: float | tuple[float, ...] = getattr(self, key)
        if not isinstance(given, tuple):
            return (given,) * count
        if len(given) != count:
            raise ValueError(
                f"{key} lists {len(given)} values; give one for each of the {count} {part}"
            )
        return given
