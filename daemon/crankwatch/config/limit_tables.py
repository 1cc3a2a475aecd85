"""`[engines.<id>.limits]` as written: the maker's table, in the shapes that makers use."""

import math
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, model_validator

from crankwatch.config.limits import Band
from crankwatch.config.table import Count, NotNegative, Number, Positive, Table

Warmth = Literal["hot", "cold"]
WARMTHS: tuple[Warmth, ...] = ("hot", "cold")


def as_band(value: object) -> Band:
    match value:
        case bool() | [bool(), _] | [_, bool()]:
            pass
        case int() | float() if 0 < value < math.inf:
            return Band(-value, value)
        case [int() | float() as low, int() | float() as high] if -math.inf < low < high < math.inf:
            return Band(low, high)
    raise ValueError(f"should be a positive number, or [lowest, highest], not {value!r}")


def _pair(name: str) -> str:
    numbers = re.fullmatch(r"([1-9]\d?)-([1-9]\d?)", name, re.ASCII)
    if not numbers or int(numbers[2]) != int(numbers[1]) + 1:
        raise ValueError("should name two throws side by side, the lower number first, as in 1-2")
    return name


BandSetting = Annotated[
    Band, PlainValidator(as_band), PlainSerializer(list, return_type=list[float])
]


class PairedKeys(Table):
    """Keys come in pairs: `<prefix>warning_<unit>` and `<prefix>alarm_<unit>`."""

    def pair(self, prefix: str, unit: str = "mm") -> tuple[Band | None, Band | None]:
        warning, alarm = (getattr(self, f"{prefix}{at}_{unit}") for at in ("warning", "alarm"))
        return warning and as_band(warning), alarm and as_band(alarm)

    @model_validator(mode="after")
    def _alarms_lie_beyond_warnings(self) -> Self:
        for key in sorted(key for key in self.model_fields_set if "warning_" in key):
            prefix, unit = key.split("warning_")
            warning, alarm = self.pair(prefix, unit)
            if warning and alarm and warning.within(alarm) != warning:
                raise ValueError(
                    f"{prefix}alarm_{unit} ({alarm}) is tighter than {key} ({warning}); check "
                    "both against the manual, as the alarm must lie at or beyond the warning"
                )
        return self


class NeighbourLimits(PairedKeys):
    warning_mm: Positive | None = None
    alarm_mm: Positive | None = None
    horizontal_warning_mm: Positive | None = None
    horizontal_alarm_mm: Positive | None = None


class ThrowLimits(PairedKeys):
    warning_mm: BandSetting | None = None
    alarm_mm: BandSetting | None = None
    horizontal_warning_mm: BandSetting | None = None
    horizontal_alarm_mm: BandSetting | None = None
    closure_warning_mm: BandSetting | None = None
    closure_alarm_mm: BandSetting | None = None
    movement_warning_mm: Positive | None = None
    movement_alarm_mm: Positive | None = None
    change_warning_mm: BandSetting | None = None
    change_alarm_mm: BandSetting | None = None
    horizontal_change_warning_mm: BandSetting | None = None
    horizontal_change_alarm_mm: BandSetting | None = None


class LimitTable(ThrowLimits):
    neighbour_warning_mm: Positive | None = None
    neighbour_alarm_mm: Positive | None = None
    horizontal_neighbour_warning_mm: Positive | None = None
    horizontal_neighbour_alarm_mm: Positive | None = None
    stress_warning_mpa: Positive | None = None
    stress_alarm_mpa: Positive | None = None
    throws: dict[Count, ThrowLimits] = Field(default_factory=dict)
    neighbours: dict[Annotated[str, AfterValidator(_pair)], NeighbourLimits] = Field(
        default_factory=dict
    )


class ServiceLimits(LimitTable):
    new_alignment: LimitTable | None = None


class LimitSettings(ServiceLimits):
    only_stated: bool = False
    as_read: bool = False
    """The figures are for what the gauge shows where it sits, not at the standard gauge points."""
    hot: ServiceLimits | None = None
    cold: ServiceLimits | None = None
    hot_from_c: Annotated[Number, Field(gt=0, lt=100)] = 45.0
    running_drift_warning_mm: Positive | None = None
    running_drift_alarm_mm: Positive | None = None
    hysteresis: Annotated[NotNegative, Field(le=0.5)] = 0.1

    @property
    def depend_on_temperature(self) -> bool:
        return self.hot is not None or self.cold is not None

    @cached_property
    def need_previous(self) -> bool:
        """Some limit is on the change since the last survey."""
        tables = [part for _, table in self.tables() for part in (table, *table.throws.values())]
        return any("change_" in key for table in tables for key in table.model_fields_set)

    def warmth(self, temperature_c: float | None) -> Warmth | None:
        if temperature_c is None:
            return None
        return "hot" if temperature_c >= self.hot_from_c else "cold"

    def tables(self) -> Iterator[tuple[str, LimitTable]]:
        """Each with its name in the config."""
        for name, table in ("limits", self), ("limits.hot", self.hot), ("limits.cold", self.cold):
            if table:
                yield name, table
                if table.new_alignment:
                    yield f"{name}.new_alignment", table.new_alignment

    def require_throws(self, count: int) -> None:
        for name, table in self.tables():
            named = {f"throws.{number}": number for number in table.throws}
            named |= {f"neighbours.{pair}": int(pair.split("-")[1]) for pair in table.neighbours}
            for key, number in named.items():
                if number > count:
                    raise ValueError(
                        f"{name}.{key}: the engine has {count} throws; use 1 to {count}"
                    )
