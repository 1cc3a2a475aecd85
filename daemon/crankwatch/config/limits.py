"""An engine's limits, as they follow from its config: when a figure is a warning or an alarm."""

from dataclasses import dataclass, replace
from typing import NamedTuple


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

    def times(self, factor: float) -> "Band":
        """The same range on another scale."""
        return Band(self.low * factor, self.high * factor)

    def within(self, other: "Band") -> "Band":
        """Cut back to `other`."""
        return Band(*(min(max(edge, other.low), other.high) for edge in self))

    def around(self, other: "Band") -> "Band":
        """Widened to hold `other`."""
        return Band(min(self.low, other.low), max(self.high, other.high))

    def __str__(self) -> str:
        return f"±{self.high:g}" if self.low == -self.high else f"{self.low:+g} to {self.high:+g}"


@dataclass(frozen=True)
class Limit:
    warning: Band
    alarm: Band
    stated: tuple[str, ...] = ()
    """Which of "warning" and "alarm" the config gives. With neither, this is a rule of thumb."""
    case: str = ""
    """What it is meant for, such as "a hot engine"; empty where it always applies."""
    gauge_scale: float = 1.0
    """The bands over the config's figures, where those are for the gauge's own reading."""

    def default_from(self, factor: float) -> "Limit":
        """A rule of thumb for another figure, this many times as wide to either side."""
        warning, alarm = (band.symmetric().times(factor) for band in (self.warning, self.alarm))
        return replace(self, warning=warning, alarm=alarm, stated=())


ByThrow = dict[int, Limit | None]


# Hashed by identity, so that what follows from a set can be cached.
@dataclass(frozen=True, eq=False)
class Limits:
    """Those for one case, with None where there is none. Dicts are keyed by throw number."""

    vertical_mm: ByThrow
    horizontal_mm: ByThrow
    closure_mm: ByThrow
    movement_mm: ByThrow
    change_mm: ByThrow
    """Of the vertical figure, since the last survey."""
    horizontal_change_mm: ByThrow
    neighbours_mm: ByThrow
    """Between this throw and the next."""
    horizontal_neighbours_mm: ByThrow
    neighbour_mm: Limit | None
    """For a pair of neighbours with no limit of its own."""
    stress_mpa: Limit | None
    running_drift_mm: Limit | None
