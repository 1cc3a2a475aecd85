"""Readings as deflections: the conventional figures of each throw, and the fitted ones."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from crankmodel.harmonic import HarmonicFit, fit_harmonics
from crankmodel.inversion import Deflections
from crankmodel.misreads import (
    SIDES_DEG,
    Account,
    Mishap,
    accounts_of,
    blended,
    sides_at_zero,
)
from crankwatch.assessment.result import ThrowResult
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

SD_PER_RESOLUTION = 0.5
"""One reading's error from rounding and handling."""
CONVENTIONAL_SHARE = (1 + math.sqrt(3) / 2) / 2
"""T − (B1 + B2)/2 as a share of top less true bottom."""

_FIVE_PLACES = frozenset({210.0, 270.0, 0.0, 90.0, 150.0})
_STANDARD_PLACES = _FIVE_PLACES | {180.0, 330.0, 30.0}
# In a denser sweep the fit is better than any single reading.
_MOST_READINGS_USED_DIRECTLY = 12
# What an honest sheet's scatter stays below: in resolutions, in its own swing, and in strokes.
_DOUBT_RESOLUTIONS, _DOUBT_SWING, _DOUBT_STROKE = 1.5, 0.1, 3e-6
# That bound in standard deviations, and the share of it beyond which a mishap is considered.
_DOUBT_SDS, _LOOK_CLOSER = 3.0, 0.55
# The configured resolution counts for as much as this many spare readings.
_TRUST_IN_RESOLUTION = 4


class Suspicion(NamedTuple):
    mishap: Mishap
    angles_deg: tuple[float, ...]
    probability: float
    """That anything at all went wrong."""


class ThrowFigures(NamedTuple):
    throw: int
    vertical_mm: float | None
    horizontal_mm: float | None
    closure_mm: float | None
    readings: int
    complete: bool
    residual_mm: float | None
    doubtful: bool
    fit: HarmonicFit
    movement_mm: float | None = None
    accounts: tuple[Account, ...] = ()
    """The rival accounts of a misfit, the likeliest first."""
    suspicion: Suspicion | None = None

    def result(self, **estimates: Any) -> ThrowResult:
        return ThrowResult(
            throw=self.throw,
            vertical_mm=self.vertical_mm,
            horizontal_mm=self.horizontal_mm,
            closure_mm=self.closure_mm,
            movement_mm=self.movement_mm,
            readings=self.readings,
            complete=self.complete,
            residual_mm=self.residual_mm,
            doubtful=self.doubtful,
            mishap=self.suspicion and self.suspicion.mishap.value,
            suspect_angles_deg=(self.suspicion and self.suspicion.angles_deg) or None,
            **estimates,
        )


def throw_figures(engine: Engine, survey: Survey) -> list[ThrowFigures]:
    by_throw: dict[int, dict[float, float]] = {}
    for throw, angle, opening, _ in survey.readings:
        by_throw.setdefault(throw, {})[angle] = opening
    by_angles: dict[tuple[float, ...], list[int]] = {}
    for throw, readings in by_throw.items():
        # A stored survey may outlive a config that had more throws.
        if throw <= engine.throws:
            by_angles.setdefault(tuple(readings), []).append(throw)

    quiet_mm = math.hypot(
        _DOUBT_RESOLUTIONS * engine.gauge.resolution_mm, _DOUBT_STROKE * (engine.stroke_mm or 0)
    )
    # Firing loads are no harmonic, so scatter says nothing about a running engine's gauge.
    quiet_mm = math.inf if survey.running else quiet_mm
    found = []
    for angles, throws in by_angles.items():
        fits = fit_harmonics(angles, [list(by_throw[throw].values()) for throw in throws])
        round_trip = _all_the_way_round(angles)
        for throw, fit in zip(throws, fits, strict=True):
            found.append(_figures(throw, by_throw[throw], fit, round_trip, quiet_mm))
    # Zeros that misfit on one throw may be chance. On two, the sides were not read.
    unread = [throw for throw in found if sides_at_zero(by_throw[throw.throw])]
    if sum(throw.doubtful for throw in unread) >= 2:
        found = [_without_sides(t, by_throw[t.throw]) if t in unread else t for t in found]
    found = [_with_accounts(throw, by_throw[throw.throw], found, quiet_mm) for throw in found]
    return sorted(found, key=lambda throw: throw.throw)


def fitted_deflections(engine: Engine, throws: list[ThrowFigures]) -> Deflections:
    """What the models are given, from the free end. A misfit gives the blend of its accounts."""
    least = (SD_PER_RESOLUTION * engine.gauge.resolution_mm) ** 2
    squares, spare = _TRUST_IN_RESOLUTION * least, _TRUST_IN_RESOLUTION
    for throw in throws:
        if not throw.doubtful:
            squares += throw.fit.squared_residual_mm2
            spare += throw.fit.spare_readings
    usual, count = max(least, squares / spare), engine.throws
    values, variances = [0.0] * (2 * count), [math.inf] * (2 * count)
    for throw in throws:
        index, fit = engine.throw_index(throw.throw), throw.fit
        as_read = fit[:2], (usual * fit.vertical_variance, usual * fit.horizontal_variance)
        values[index::count], variances[index::count] = (
            blended(throw.accounts) if throw.accounts else as_read
        )
    return Deflections(np.array(values), np.array(variances))


def rounded_mm(value: float | None) -> float | None:
    """To the nanometre: finer than any gauge, and far coarser than floating-point noise."""
    return None if value is None else round(value * 1e6) / 1e6


def _figures(
    throw: int, at: Mapping[float, float], fit: HarmonicFit, round_trip: bool, quiet_mm: float
) -> ThrowFigures:
    vertical, horizontal, closure = _conventional(at, fit)
    residual = fit.residual_mm
    return ThrowFigures(
        throw,
        rounded_mm(vertical),
        rounded_mm(horizontal),
        rounded_mm(closure),
        len(at),
        round_trip and vertical is not None and horizontal is not None,
        rounded_mm(residual),
        residual is not None and residual > _honest_scatter_mm(vertical, horizontal, quiet_mm),
        fit,
        rounded_mm(max(at.values()) - min(at.values())) if len(at) > 1 else None,
    )


def _honest_scatter_mm(vertical: float | None, horizontal: float | None, quiet_mm: float) -> float:
    return math.hypot(quiet_mm, _DOUBT_SWING * (vertical or 0), _DOUBT_SWING * (horizontal or 0))


def _with_accounts(
    throw: ThrowFigures, at: Mapping[float, float], survey: Sequence[ThrowFigures], quiet_mm: float
) -> ThrowFigures:
    bound = _honest_scatter_mm(throw.vertical_mm, throw.horizontal_mm, quiet_mm)
    if throw.suspicion or (throw.residual_mm or 0) <= _LOOK_CLOSER * bound:
        return throw
    # What three throws share is no slip: a rough hand, or a journal that lifts as the shaft turns.
    others = sorted(
        other.residual_mm or 0 for other in survey if other is not throw and not other.suspicion
    )
    shared = others[-2] if len(others) > 1 else 0.0
    accounts = accounts_of(at, throw.fit, max(bound / _DOUBT_SDS, shared))
    return throw._replace(accounts=tuple(accounts))


def _without_sides(throw: ThrowFigures, at: Mapping[float, float]) -> ThrowFigures:
    rest = {angle: mm for angle, mm in at.items() if angle not in SIDES_DEG}
    (fit,) = fit_harmonics(tuple(rest), [list(rest.values())])
    suspicion = Suspicion(Mishap.SIDES, SIDES_DEG, 1.0)
    return throw._replace(fit=fit, doubtful=True, suspicion=suspicion)


def _conventional(
    at: Mapping[float, float], fit: HarmonicFit
) -> tuple[float | None, float | None, float | None]:
    """Vertical, horizontal and closure: from the standard places, or else from the fit."""
    vertical = horizontal = closure = None
    if len(at) <= _MOST_READINGS_USED_DIRECTLY:
        ends = _top_and_bottom(at)
        if ends:
            vertical = ends[0] - ends[1]
        if 270 in at and 90 in at:
            horizontal = at[270] - at[90]
            if ends:
                return vertical, horizontal, ends[0] + ends[1] - at[270] - at[90]
    if vertical is None and math.isfinite(fit.vertical_variance):
        vertical = CONVENTIONAL_SHARE * fit.vertical_mm
    if horizontal is None and math.isfinite(fit.horizontal_variance):
        horizontal = fit.horizontal_mm
    if vertical is not None and horizontal is not None and not at.keys() <= _STANDARD_PLACES:
        closure = (1 - CONVENTIONAL_SHARE) * fit.vertical_mm
    if vertical is None and len(at) == 2:
        # One reading near the bottom alone is off by only a quarter of the horizontal figure.
        for top, bottom in (0, 210), (0, 150), (30, 180), (330, 180):
            if top in at and bottom in at:
                vertical = at[top] - at[bottom]
    return vertical, horizontal, closure


def _top_and_bottom(at: Mapping[float, float]) -> tuple[float, float] | None:
    if 0 in at and 210 in at and 150 in at:
        return at[0], (at[210] + at[150]) / 2
    if 0 in at and 180 in at:
        return at[0], at[180]
    # A form that names the gauge's position has its pair astride the pin's top.
    if 180 in at and 30 in at and 330 in at:
        return (at[30] + at[330]) / 2, at[180]
    return None


def _all_the_way_round(angles: tuple[float, ...]) -> bool:
    """A form may leave out none of its places; free angles may skip where the rod is in the way."""
    ordered = sorted(angles)
    following = [*ordered[1:], ordered[0] + 360]
    widest = max(after - before for before, after in zip(ordered, following, strict=True))
    return widest <= (90 if _STANDARD_PLACES.issuperset(angles) else 135)
