"""Drift as checks, of which alerts are made."""

from datetime import timedelta

from crankmodel.trend import surveys_needed
from crankwatch.assessment.result import Check
from crankwatch.config import Engine
from crankwatch.drift.rates import BearingDrift, Drift, drift_advice, drift_message, drift_of
from crankwatch.levels import Level
from crankwatch.store.history import History

# What the daemon reads: five years, or further back where surveys are rare.
_YEARS_READ, _FEWEST_READ, _MOST_READ = timedelta(days=5 * 365), 30, 400


def drift_checks(history: History, engine_id: str, engine: Engine) -> list[Check]:
    """A check for each bearing, or none where the history cannot tell."""
    latest = history.latest(engine_id, _FEWEST_READ)
    if len(latest) < surveys_needed(0):
        return []
    start = min(latest[0].time - _YEARS_READ, *(one.time for one in latest))
    drift = drift_of(history.spread(engine_id, _MOST_READ, start, latest[0].time), engine)
    can_clear = drift.every_throw and latest[0].complete
    return [_check(bearing, drift, engine, can_clear=can_clear) for bearing in drift.bearings]


def _check(bearing: BearingDrift, drift: Drift, engine: Engine, *, can_clear: bool) -> Check:
    # A caution is raised on far stronger evidence than it takes to keep it.
    eased = 1 - engine.limits.hysteresis
    rates = bearing.vertical, bearing.horizontal
    lingers = drift.moved >= eased and any(abs(r.mm) > eased * r.margin_mm for r in rates)
    return Check(
        key=f"drift-bearing-{bearing.bearing}",
        level=Level.CAUTION if bearing.drifts else Level.NORMAL,
        message=f"{drift_message(bearing, drift)} {drift_advice(drift)}" if bearing.drifts else "",
        holds=Level.CAUTION if lingers or not can_clear else Level.NORMAL,
        bearing=bearing.bearing,
    )
