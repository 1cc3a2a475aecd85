"""What may have gone wrong in reading a throw whose readings do not lie on a harmonic.

Five readings leave two to spare, which is seldom enough to be sure. So every rival account is
kept, with the deflections that it implies and how well it explains the misfit.
"""

import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from crankmodel.harmonic import HarmonicFit, design_of
from crankmodel.response import Array

SIDES_DEG = (270.0, 90.0)
_MOST_READINGS, _MOST_RIVALS = 72, 8
_LEAST_LOG_ODDS = -30.0
# No slip that matters is expected to be smaller than this many standard deviations.
_USUAL_SLIP_SDS = 6.0


class Mishap(StrEnum):
    NONE = "none"
    READING = "reading"
    """One reading is wrong."""
    SLIP = "slip"
    """The gauge slipped, or was zeroed again, between two readings."""
    SIDES = "sides"
    """The sides were not read, and zeros stand in their place."""
    SIGN = "sign"
    """The whole throw has the wrong sign, which only the other throws can show."""
    STRAY = "stray"
    """The whole throw is out of keeping with the others, as if in another unit or another's."""
    UNKNOWN = "unknown"


CHANCES = {
    Mishap.NONE: 1.0,
    Mishap.READING: 0.003,
    Mishap.SLIP: 0.003,
    Mishap.SIDES: 0.003,
    Mishap.SIGN: 0.004,
    # Less than its share, since it would also take up all that the model of the line gets wrong.
    Mishap.STRAY: 1e-5,
    Mishap.UNKNOWN: 0.002,
}


class Account(NamedTuple):
    mishap: Mishap
    angles_deg: tuple[float, ...]
    """Of the readings at fault, or of those either side of a slip."""
    log_odds: float
    mm: tuple[float, float]
    """The vertical and horizontal deflection, if this is what happened."""
    variance_mm2: tuple[float, float]

    @property
    def wrong(self) -> bool:
        return self.mishap is not Mishap.NONE


def chances_of(accounts: Sequence[Account]) -> list[float]:
    best = max(one.log_odds for one in accounts)
    odds = [math.exp(max(one.log_odds - best, _LEAST_LOG_ODDS)) for one in accounts]
    return [each / sum(odds) for each in odds]


def blended(accounts: Sequence[Account]) -> tuple[tuple[float, float], tuple[float, float]]:
    """The mean of the accounts' deflections, and a variance that spans them."""
    chances, mm = np.array(chances_of(accounts)), np.array([one.mm for one in accounts])
    mean = chances @ mm
    variance = chances @ (np.array([one.variance_mm2 for one in accounts]) + (mm - mean) ** 2)
    return tuple(mean.tolist()), tuple(variance.tolist())


def accounts_of(
    readings_mm: Mapping[float, float], fit: HarmonicFit, sd_mm: float
) -> list[Account]:
    """The likeliest first. `readings_mm` is by crankpin angle, and `sd_mm` a sound one's error."""
    variance, squares, spare = sd_mm**2, fit.squared_residual_mm2, fit.spare_readings
    as_read, per_reading = fit[:2], np.array(fit[2:4])

    def account(mishap: Mishap, log_fit: float, *rest: tuple[float, ...]) -> Account:
        angles, (up, side), (up_variance, side_variance) = rest
        odds = math.log(CHANCES[mishap]) + log_fit
        return Account(mishap, angles, odds, (up, side), (up_variance, side_variance))

    # Several errors hide most of themselves in the fit, so the whole residual stands for them.
    scatter, widened = variance + squares / spare, (variance + 2 * squares) * per_reading
    log_scattered = -(spare * math.log(scatter / variance) + squares / scatter) / 2
    found = [
        account(Mishap.NONE, -squares / variance / 2, (), as_read, tuple(variance * per_reading)),
        account(Mishap.UNKNOWN, log_scattered, (), as_read, tuple(widened)),
    ]
    angles = _in_turning_order(readings_mm) if len(readings_mm) <= _MOST_READINGS else ()
    if angles:
        design, values = design_of(angles), np.array([readings_mm[angle] for angle in angles])
        for mishap, where, pattern in _patterns(angles, readings_mm):
            shift = pattern @ design.solver
            shown = pattern - shift @ design.basis
            weight, pull = float(shown @ shown), float(shown @ values)
            if weight > 1e-6:
                spread = (pull / weight) ** 2 + _USUAL_SLIP_SDS**2 * variance
                size_variance = 1 / (weight / variance + 1 / spread)
                size = size_variance * pull / variance
                log_fit = math.log(size_variance / spread) + (size * pull - squares) / variance
                mended = tuple(as_read - size * shift[1:])
                doubt = tuple(variance * per_reading + size_variance * shift[1:] ** 2)
                found.append(account(mishap, log_fit / 2, where, mended, doubt))
    return sorted(found, key=lambda one: -one.log_odds)[:_MOST_RIVALS]


def _in_turning_order(readings_mm: Mapping[float, float]) -> tuple[float, ...]:
    """From one side of the rod to the other; a form that names the gauge's place starts at top."""
    start = 0 if {30, 330} <= readings_mm.keys() and 0 not in readings_mm else 180
    return tuple(sorted(readings_mm, key=lambda angle: (angle - start) % 360))


def _patterns(
    angles: tuple[float, ...], readings_mm: Mapping[float, float]
) -> list[tuple[Mishap, tuple[float, ...], Array]]:
    """What each mishap adds to the readings, for each mm of it."""
    each = np.eye(len(angles))
    found = [(Mishap.READING, angles[at : at + 1], each[at]) for at in range(len(angles))]
    # A slip next to either end is one wrong reading.
    found += [
        (Mishap.SLIP, angles[at - 1 : at + 1], each[at:].sum(axis=0))
        for at in range(2, len(angles) - 1)
    ]
    if sides_at_zero(readings_mm):
        found.append((Mishap.SIDES, SIDES_DEG, np.isin(angles, SIDES_DEG) * 1.0))
    return found


def sides_at_zero(readings_mm: Mapping[float, float]) -> bool:
    return readings_mm.get(SIDES_DEG[0]) == readings_mm.get(SIDES_DEG[1]) == 0
