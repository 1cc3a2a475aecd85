"""`[engines.<id>.limits]`: when a figure becomes a warning or an alarm."""

import math
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pydantic import Field, PlainValidator

from crankwatch.config.table import Count, NotNegative, Positive, Table

_MPA_PER_KGF_CM2 = 0.0980665
# Makers' rule of thumb for the deflection at which to start looking.
_WARNING_PER_STROKE = 1e-4
# Two neighbours within their own limits can differ by twice the limit; flag the worst quarter.
_NEIGHBOUR_PER_THROW_LIMIT = 1.5


class Band(NamedTuple):
    """The permitted range of a figure, ends included."""

    low: float
    high: float

    def scaled(self, factor: float) -> "Band":
        """Wider or narrower about zero, or about its middle where it lies to one side of zero."""
        centre = 0.0 if self.low <= 0 <= self.high else (self.low + self.high) / 2
        return Band(centre + (self.low - centre) * factor, centre + (self.high - centre) * factor)

    def symmetric(self) -> "Band":
        reach = max(-self.low, self.high)
        return Band(-reach, reach)

    def __str__(self) -> str:
        return f"±{self.high:g}" if self.low == -self.high else f"{self.low:+g} to {self.high:+g}"


def _band(value: object) -> Band:
    match value:
        case bool() | [bool(), _] | [_, bool()]:
            pass
        case int() | float() if 0 < value < math.inf:
            return Band(-value, value)
        case [int() | float() as low, int() | float() as high] if -math.inf < low < high < math.inf:
            return Band(low, high)
    raise ValueError(f"should be a positive number, or [lowest, highest], not {value!r}")


BandSetting = Annotated[Band, PlainValidator(_band)]


@dataclass(frozen=True)
class Limit:
    warning: Band
    alarm: Band

    def scaled(self, factor: float) -> "Limit":
        return Limit(self.warning.scaled(factor), self.alarm.scaled(factor))

    def symmetric(self) -> "Limit":
        return Limit(self.warning.symmetric(), self.alarm.symmetric())


@dataclass(frozen=True)
class Limits:
    """An engine's limits with every default filled in. Dicts are keyed by throw number."""

    vertical_mm: dict[int, Limit]
    horizontal_mm: dict[int, Limit]
    neighbour_mm: Limit
    stress_mpa: Limit
    running_drift_mm: Limit


class ThrowLimitSettings(Table):
    warning_mm: BandSetting | None = None
    alarm_mm: BandSetting | None = None
    horizontal_warning_mm: BandSetting | None = None
    horizontal_alarm_mm: BandSetting | None = None


class LimitSettings(ThrowLimitSettings):
    throws: dict[Count, ThrowLimitSettings] = Field(default_factory=dict)
    neighbour_warning_mm: Positive | None = None
    neighbour_alarm_mm: Positive | None = None
    stress_warning_mpa: Positive | None = None
    stress_alarm_mpa: Positive | None = None
    running_drift_warning_mm: Positive | None = None
    running_drift_alarm_mm: Positive | None = None
    hysteresis: Annotated[NotNegative, Field(le=0.5)] = 0.1

    def resolved(self, throws: int, stroke_mm: float) -> Limits:
        for number in self.throws:
            if number > throws:
                raise ValueError(
                    f"limits.throws.{number}: the engine has {throws} throws; use 1 to {throws}"
                )
        by_stroke = _doubled(round(stroke_mm * _WARNING_PER_STROKE, 9))
        vertical = _limit("", "mm", self.warning_mm, self.alarm_mm, by_stroke)
        even = vertical.symmetric()
        horizontal = _limit(
            "horizontal_", "mm", self.horizontal_warning_mm, self.horizontal_alarm_mm, even
        )
        own = {n: self.throws.get(n, ThrowLimitSettings()) for n in range(1, throws + 1)}
        return Limits(
            vertical_mm={
                n: _limit(f"throws.{n}.", "mm", given.warning_mm, given.alarm_mm, vertical)
                for n, given in own.items()
            },
            horizontal_mm={
                n: _limit(
                    f"throws.{n}.horizontal_",
                    "mm",
                    given.horizontal_warning_mm,
                    given.horizontal_alarm_mm,
                    horizontal,
                )
                for n, given in own.items()
            },
            neighbour_mm=_limit(
                "neighbour_",
                "mm",
                self.neighbour_warning_mm,
                self.neighbour_alarm_mm,
                even.scaled(_NEIGHBOUR_PER_THROW_LIMIT),
            ),
            # B&W permit 50 kgf/cm² of nominal pin stress, and Kawai twice that.
            stress_mpa=_limit(
                "stress_",
                "mpa",
                self.stress_warning_mpa,
                self.stress_alarm_mpa,
                _doubled(50 * _MPA_PER_KGF_CM2),
            ),
            running_drift_mm=_limit(
                "running_drift_",
                "mm",
                self.running_drift_warning_mm,
                self.running_drift_alarm_mm,
                even.scaled(0.5),
            ),
        )


def _doubled(warning: float) -> Limit:
    return Limit(_band(warning), _band(2 * warning))


def _limit(
    prefix: str,
    unit: str,
    warning: Band | float | None,
    alarm: Band | float | None,
    default: Limit,
) -> Limit:
    """Where only one of a pair is given, the alarm lies twice as far out as the warning."""
    if warning is None:
        return default if alarm is None else Limit(_band(alarm).scaled(0.5), _band(alarm))
    inner = _band(warning)
    outer = inner.scaled(2) if alarm is None else _band(alarm)
    if outer.low > inner.low or outer.high < inner.high:
        raise ValueError(
            f"limits.{prefix}alarm_{unit} ({outer}) is tighter than {prefix}warning_{unit} "
            f"({inner}); the alarm must lie at or beyond the warning"
        )
    return Limit(inner, outer)
