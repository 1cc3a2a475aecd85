"""An engine's drift in brief, for displays."""

from dataclasses import dataclass

from crankwatch.config import Engine
from crankwatch.drift import wording
from crankwatch.drift.moves import Kind
from crankwatch.drift.rates import Drift, drift_of
from crankwatch.drift.recent import recent_surveys
from crankwatch.drift.unloading import Unloading
from crankwatch.store.history import History


@dataclass(frozen=True, kw_only=True)
class DriftingBearing:
    bearing: int
    kind: Kind
    rate_mm: float | None
    margin_mm: float | None
    """Per 1,000 hours, positive up or to starboard, with half the 95 % interval."""
    relieved: int | None
    """The bearing that `unloads` is about: this one where it sinks."""
    unloads: Unloading | None
    """None where no bearing loses load, or where it may have none already."""
    message: str
    detail: str


@dataclass(frozen=True, kw_only=True)
class Outlook:
    summary: str
    unknown: str | None
    """Why the lack of a drifting bearing means nothing."""
    hours_name: str = "running hours"
    bearings: tuple[DriftingBearing, ...] = ()
    """Only those that drift."""


NO_SURVEYS = "There is no survey, or none since the last work, to tell drift by."


def outlook(history: History, engine_id: str, engine: Engine) -> Outlook:
    surveys = recent_surveys(history, engine_id)
    return outlook_of(drift_of(surveys, engine) if surveys else None)


def outlook_of(drift: Drift | None) -> Outlook:
    if drift is None:
        return Outlook(summary=NO_SURVEYS, unknown=NO_SURVEYS)
    bearings = tuple(
        DriftingBearing(
            bearing=move.bearing,
            kind=move.kind,
            rate_mm=move.rate_mm.value if move.rate_mm else None,
            margin_mm=move.rate_mm.margin if move.rate_mm else None,
            relieved=move.relieved,
            unloads=None if move.may_hang else move.unloading,
            message=wording.message(move),
            detail=wording.detail(move, drift),
        )
        for move in drift.moves
    )
    return Outlook(
        summary=wording.summary(drift),
        unknown=drift.unknown or (wording.BLIND if drift.blind else None),
        hours_name=drift.stretch.hours.name,
        bearings=bearings,
    )
