"""Drift as checks, of which alerts are made."""

from crankwatch.assessment.result import Check
from crankwatch.config import Engine
from crankwatch.drift import wording
from crankwatch.drift.moves import MATERIAL_SHARE
from crankwatch.drift.rates import Drift, drift_of
from crankwatch.drift.recent import recent_surveys
from crankwatch.levels import Level
from crankwatch.store.history import History

# A caution is raised on far stronger evidence than it takes to keep it.
_STRENGTH_THAT_KEEPS = 0.45


def drift_checks(history: History, engine_id: str, engine: Engine) -> list[Check]:
    surveys = recent_surveys(history, engine_id) if engine.has_mechanics else []
    return checks_of(drift_of(surveys, engine) if surveys else None, engine)


def checks_of(drift: Drift | None, engine: Engine) -> list[Check]:
    """One for each bearing. Where the history is too short to show drift, all are normal."""
    if drift is None or drift.too_short:
        return [_normal(number, keeps=False) for number in range(1, engine.bearings + 1)]
    stretch, moves = drift.stretch, {move.bearing: move for move in drift.moves}
    least = (1 - engine.limits.hysteresis) * MATERIAL_SHARE
    lingering = {
        move.bearing
        for move in drift.candidates
        if move.strength > _STRENGTH_THAT_KEEPS and move.shifted >= least
    }
    can_clear = not drift.unknown and drift.every_throw and stretch.assessments[-1].complete
    return [
        Check(
            key=f"drift-bearing-{number}",
            level=Level.CAUTION,
            message=wording.message(moves[number]),
            detail=wording.detail(moves[number], drift),
            holds=Level.CAUTION,
            bearing=number,
        )
        if number in moves
        else _normal(number, keeps=number in lingering or not can_clear)
        for number in range(1, engine.bearings + 1)
    ]


def _normal(bearing: int, *, keeps: bool) -> Check:
    holds = Level.CAUTION if keeps else Level.NORMAL
    return Check(key=f"drift-bearing-{bearing}", level=Level.NORMAL, holds=holds, bearing=bearing)
