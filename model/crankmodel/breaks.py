"""Where a history stops following one trend: a step, such as a realignment, or a change of rate.

Arguments are those of `crankmodel.trend`. `floor` is the gauge's resolution: a change that moves
no series by more than that may be nothing but rounding.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import fdtri

from crankmodel.response import Array
from crankmodel.trend import Trend, fit_trend, scatter_of, surveys_needed

Kind = Literal["step", "bend"]

_FALSE_BREAK_CHANCE = 0.01
_SPIKE_SDS = 6
_SD_PER_MEDIAN = 1.4826


@dataclass(frozen=True)
class Break:
    kind: Kind
    first: int
    """The first survey that follows the present trend."""


def without_spikes(trend: Trend, values: Array, floor: float) -> Array:
    """The values with NaN for each slip of the pen: far from its neighbours on both sides."""
    cleaned = values.copy()
    for residuals, read, column in zip(trend.residuals.T, trend.read.T, trend.series, strict=True):
        own = residuals[read]
        before, after = own[:-2], own[2:]
        between = own[1:-1].clip(np.minimum(before, after), np.maximum(before, after))
        jumps = np.sort(np.abs(np.diff(own)))
        usual = _SD_PER_MEDIAN * jumps[len(jumps) // 2] / np.sqrt(2)
        spikes = np.abs(own[1:-1] - between) > _SPIKE_SDS * max(usual, floor / 2)
        cleaned[np.flatnonzero(read)[1:-1][spikes], column] = np.nan
    return cleaned


def last_break(hours: Array, conditions: Array, values: Array, floor: float) -> Break | None:
    latest, first = None, 0
    while found := _a_break(hours[first:], conditions[first:], values[first:], floor):
        first += found.first
        latest = Break(found.kind, first)
    return latest


def _a_break(hours: Array, conditions: Array, values: Array, floor: float) -> Break | None:
    """Several steps hide one another, so the latest half, quarter and so on are searched too."""
    needed = surveys_needed(conditions.shape[1])
    skipped = 0
    while len(hours) - skipped >= (2 * needed if skipped else needed):
        found = _best_break(hours[skipped:], conditions[skipped:], values[skipped:], floor)
        if found and found.kind == "step":
            return Break("step", skipped + found.first)
        if found and not skipped and len(hours) > needed:
            # A rate that has only just changed is still better known from too long a stretch.
            return Break("bend", min(found.first, len(hours) - needed))
        skipped += (len(hours) - skipped) // 2
    return None


def _best_break(hours: Array, conditions: Array, values: Array, floor: float) -> Break | None:
    trend = fit_trend(hours, conditions, values)
    if trend is None:
        return None
    steps, bends = _gains(trend, hours)
    # A step at the last survey fits just as a bend at the one before does, but for rounding.
    kind: Kind = "step" if steps.max() >= 0.999 * bends.max() else "bend"
    first = int((steps if kind == "step" else bends).argmax())
    if first == 0:
        return None
    shape = (np.arange(len(hours)) >= first) * (1.0 if kind == "step" else hours - hours[first])
    return Break(kind, first) if _is_real(trend, shape, floor) else None


def _gains(trend: Trend, hours: Array) -> tuple[Array, Array]:
    """The sum of squares that a step, or a bend, at each survey would explain."""
    x = ((hours - hours[-1]) / np.ptp(hours))[:, None]
    count, errors, basis = (
        _onward(trend.read.astype(float)),
        _onward(trend.residuals),
        _onward(trend.basis),
    )
    steps = _explained(errors, count, basis)
    bends = _explained(
        _onward(x * trend.residuals) - x * errors,
        _onward(x**2 * trend.read) - 2 * x * _onward(x * trend.read) + x**2 * count,
        _onward(x[:, None] * trend.basis) - x[:, None] * basis,
    )
    return steps, bends


def _onward(terms: Array) -> Array:
    """Sums from each survey to the last."""
    return np.cumsum(terms[::-1], axis=0)[::-1]


def _explained(with_errors: Array, with_itself: Array, with_basis: Array) -> Array:
    """From a new term's products with the residuals, with itself and with the design."""
    new = with_itself - (with_basis**2).sum(axis=1)
    gain = np.divide(with_errors**2, new, out=np.zeros_like(new), where=new > 1e-7)
    return np.asarray(gain.sum(axis=1))


def _is_real(trend: Trend, shape: Array, floor: float) -> bool:
    """An F test against the scatter that remains, allowing for every place that was tried."""
    term = shape[:, None] * trend.read / np.abs(shape).max()
    term -= np.einsum("nts,ts->ns", trend.basis, np.einsum("nts,ns->ts", trend.basis, term))
    length = np.linalg.norm(term, axis=0)
    per_length = np.divide(1, length, out=np.zeros_like(length), where=length > 1e-4)
    term *= per_length
    share = (term * trend.residuals).sum(axis=0)
    if np.abs(share * per_length).max() <= floor:
        return False
    scatter, freedom = scatter_of(
        trend.residuals - term * share, trend.read, np.concatenate([trend.basis, term[:, None]], 1)
    )
    gain = share @ share
    noise = max(share @ scatter @ share / gain, np.diag(scatter).mean())
    chance = _FALSE_BREAK_CHANCE / len(shape)
    # The series share most of their scatter, so together they add little to its freedom.
    return bool(gain > noise * len(share) * fdtri(len(share), 2 * freedom, 1 - chance))


def rather_a_step(hours: Array, conditions: Array, values: Array) -> bool:
    """Whether one step with no trend fits better than the trend does."""
    trend = fit_trend(hours, conditions, values)
    if trend is None:
        return False
    slope = trend.weights[1] / np.linalg.norm(trend.weights[1], axis=0)
    share = (slope * np.nan_to_num(values[:, trend.series])).sum(axis=0)
    # The slope's own direction is handed back to the residuals and taken out of the basis.
    errors = _onward(trend.residuals + slope * share)
    count = _onward(trend.read.astype(float)) + _onward(slope) ** 2
    return bool(_explained(errors, count, _onward(trend.basis)).max() > share @ share)
