"""The geometry of a chart. The template turns it into SVG, and so escapes every label."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crankmodel.response import Array
from crankwatch.config.limits import Limit

LEFT, RIGHT, TOP, BOTTOM = 38, 10, 6, 18
# More points than this cannot be told apart on paper.
_MOST_POINTS = 90
_MOST_DOTS = 40
_DAY_S = 86_400


class Tick(NamedTuple):
    at: float
    label: str


class Axis(NamedTuple):
    low: float
    high: float
    ticks: list[Tick]


class Mark(NamedTuple):
    style: str
    path: str


@dataclass(frozen=True)
class Chart:
    """Drawing methods take the axes' units. Styles are classes of the report's style sheet."""

    title: str
    x: Axis
    y: Axis
    width: int = 226
    height: int = 128
    marks: list[Mark] = field(default_factory=list)

    @property
    def frame(self) -> tuple[int, int, int, int]:
        """Left, top, right and bottom."""
        return LEFT, TOP, self.width - RIGHT, self.height - BOTTOM

    def across(self, x: Array | float) -> Array:
        return np.asarray(np.interp(x, self.x[:2], [LEFT, self.width - RIGHT])).round(1)

    def down(self, y: Array | float) -> Array:
        return np.asarray(np.interp(y, self.y[:2], [self.height - BOTTOM, TOP])).round(1)

    def line(self, style: str, x: Array, y: Array) -> None:
        self.marks.append(Mark(f"line {style}", "M" + " ".join(self._points(x, y))))

    def dots(self, style: str, x: Array, y: Array) -> None:
        path = "".join(f"M{point}h0" for point in self._points(x, y))
        self.marks.append(Mark(f"dots {style}", path))

    def band(self, style: str, x: Array, low: Array, high: Array) -> None:
        outline = self._points(np.append(x, x[::-1]), np.append(low, high[::-1]))
        self.marks.insert(0, Mark(f"band {style}", f"M{' '.join(outline)}z"))

    def dashes(self, style: str, x: Array, y: Array, reach: float) -> None:
        """Level strokes to either side of each known point. Those that meet are drawn as one."""
        strokes: list[list[float]] = []
        for at, height in zip(x.tolist(), y.tolist(), strict=True):
            if strokes and strokes[-1][1:] == [at - reach, height]:
                strokes[-1][1] = at + reach
            elif not math.isnan(height):
                strokes.append([at - reach, at + reach, height])
        for left, right, height in strokes:
            self.line(style, np.array([left, right]), np.array([height, height]))

    def level(self, style: str, y: float) -> None:
        if self.y.low <= y <= self.y.high:
            self.line(style, np.array([self.x.low, self.x.high]), np.array([y, y]))

    def series(self, style: str, x: Array, y: Array, reach: Array | float, gap: float) -> None:
        """A line within a band of ± `reach`, broken where x jumps by more than `gap`.

        A dense series is drawn as its means, and the band then holds every value, so that no peak
        is lost.
        """
        known = ~np.isnan(y)
        x, y, low, high = x[known], y[known], (y - reach)[known], (y + reach)[known]
        if not len(x):
            return
        cuts = [0, *np.flatnonzero(np.diff(x) > gap) + 1, len(x)]
        bin_width = (self.x.high - self.x.low) / _MOST_POINTS if len(x) > _MOST_POINTS else 0
        for part in (slice(*ends) for ends in pairwise(cuts)):
            own = x[part]
            bins = (own - own[0]) // bin_width if bin_width else np.arange(len(own))
            starts = np.flatnonzero(np.diff(bins, prepend=-1))
            counts = np.diff(starts, append=len(own))
            at, mean = (np.add.reduceat(values[part], starts) / counts for values in (x, y))
            lowest = np.minimum.reduceat(low[part], starts)
            highest = np.maximum.reduceat(high[part], starts)
            if (highest > lowest).any():
                self.band(style, at, lowest, highest)
            self.line(style, at, mean)
            if len(x) <= _MOST_DOTS or len(at) == 1:
                self.dots(style, at, mean)

    def _points(self, x: Array, y: Array) -> list[str]:
        pairs = zip(self.across(x).tolist(), self.down(y).tolist(), strict=True)
        return [f"{one:g},{other:g}" for one, other in pairs]


def limit_edges(limits: Sequence[Limit | None]) -> Array:
    """(limit, warning or alarm, low or high), with NaN where there is none."""
    return np.array([[one.warning, one.alarm] if one else [[np.nan] * 2] * 2 for one in limits])


def value_axis(*values: Array) -> Axis:
    """Round ticks that span zero and every value."""
    known = np.concatenate([[0.0], *map(np.ravel, values)])
    low, high = float(np.nanmin(known)), float(np.nanmax(known))
    span = (high - low) or 0.01
    power = 10 ** math.floor(math.log10(span / 5))
    step = next(power * size for size in (1, 2, 5, 10) if span / (power * size) <= 5.5)
    low, high = low - (0.06 * span if low else 0), high + 0.06 * span
    decimals = max(0, -math.floor(math.log10(step)))
    at = (n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1))
    return Axis(low, high, [Tick(one, f"{one:.{decimals}f}".replace("-", "−")) for one in at])


def time_axis(first: datetime, last: datetime) -> Axis:
    """In seconds since 1970, with at most four ticks on round dates."""
    margin = max((last - first) * 0.03, timedelta(hours=1))
    first, last = first - margin, last + margin
    days = (last - first).total_seconds() / _DAY_S
    if days > 100:
        months = next(n for n in (1, 2, 3, 6, 12, 24, 36, 60, 120, 1200) if days / 30.5 / n < 4)
        counts = range(first.year * 12 // months * months, last.year * 12 + 12, months)
        times = [datetime(n // 12, n % 12 + 1, 1, tzinfo=UTC) for n in counts]
        # A January stands for its year, so that the labels stay short.
        forms = ["%Y" if time.month == 1 else "%b" for time in times]
    else:
        hours = next(n for n in (1, 3, 6, 12, 24, 48, 96, 168, 336, 672) if days * 24 / n < 4)
        midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
        times = [midnight + timedelta(hours=hours * n) for n in range(30)]
        forms = ["%d %b" if hours >= 24 else "%H:%M"] * len(times)
    ticks = [
        Tick(time.timestamp(), f"{time:{form}}")
        for time, form in zip(times, forms, strict=True)
        if first <= time <= last
    ]
    return Axis(first.timestamp(), last.timestamp(), ticks)
