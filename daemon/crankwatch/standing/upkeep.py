"""The rule's concerns that rest on no single survey: age, gauges, clocks and drift. Pure."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from crankwatch.alerts import health
from crankwatch.alerts.alert import Alert
from crankwatch.assessment.result import Check
from crankwatch.config import Engine
from crankwatch.levels import Level
from crankwatch.standing.order import Order, clock_is_set
from crankwatch.standing.record import Record
from crankwatch.store.throws_read import SURVEY
from crankwatch.times import from_micros, to_micros

_BY_AGE = ("survey-overdue", "gauge-silent")


def checks(
    record: Record,
    order: Order,
    engine: Engine,
    now: datetime,
    listening_since: datetime | None,
    drift: Sequence[Check] | None,
) -> Iterator[Check]:
    """Those that are not normal. Where nothing can be said, an alert that is present stays."""
    present = {key: a for key, a in record.alerts.items() if a.level is not Level.NORMAL}
    judged = {check.key: check for check in _gauge_checks(record, engine, now, listening_since)}
    if health.clock_check(now, record.last_arrival).level is Level.NORMAL:
        judged["survey-overdue"] = _overdue(record, engine, now)
        ahead = _dated_ahead(record, order, now)
    else:
        # Ages mean nothing by a wrong clock.
        ahead = None
        if engine.gauge.permanent:
            judged.pop("gauge-silent", None)
    last = max(record.witnesses, key=lambda witness: witness.last.turn, default=None)
    unset = last is not None and last.evidence.clock_unset
    judged["gauge-clock"] = health.gauge_clock_check(ahead, unset=unset)
    for key in _BY_AGE:
        if key in present:
            judged.setdefault(key, _as_it_stands(present[key]))
        elif listening_since is None:
            judged.pop(key, None)
    every = (*judged.values(), *_drift(present, drift, record, engine))
    return (check for check in every if check.level is not Level.NORMAL)


def _gauge_checks(
    record: Record, engine: Engine, now: datetime, listening_since: datetime | None
) -> list[Check]:
    if not engine.gauge.permanent:
        return [Check(key="gauge-silent", level=Level.NORMAL)]
    gauges = [gauge for gauge in record.gauges if gauge.throw <= engine.throws]
    return health.fitted_gauge_checks(engine, gauges, listening_since or now, now)


def _overdue(record: Record, engine: Engine, now: datetime) -> Check:
    speakers = record.speakers()
    read = {
        throw: from_micros(speakers[throw].taken[throw].precedence)
        for throw in range(1, engine.throws + 1)
        if throw in speakers
    }
    # A survey from before the store was made shows that the engine was already due for them.
    lasts = (one.last for one in record.witnesses if one.row)
    known = [from_micros(last.precedence) for last in lasts if clock_is_set(last.arrived)]
    return health.overdue_check(engine, read, min([record.created or now, *known]), now)


def _dated_ahead(record: Record, order: Order, now: datetime) -> datetime | None:
    """The date of a survey from the future, until another is known to be newer."""
    limit = to_micros(now + health.CLOCK_TOLERANCE)
    for witness in record.witnesses:
        taken = witness.taken[SURVEY]
        is_ahead = taken.stated and taken.time > limit
        if is_ahead and not any(
            order.after(other.last, witness.last) for other in record.witnesses
        ):
            return from_micros(taken.time)
    return None


def _drift(
    present: dict[str, Alert], drift: Sequence[Check] | None, record: Record, engine: Engine
) -> Iterator[Check]:
    speakers = record.speakers().values()
    drifting = {
        key: alert
        for key, alert in present.items()
        if key.startswith("drift-") and (alert.bearing or 0) <= engine.throws + 1
    }
    if record.work and not any(witness.work == record.work for witness in speakers):
        return
    if drift is None:
        yield from map(_as_it_stands, drifting.values() if speakers else ())
    for check in drift or ():
        holds = check.key in drifting and check.holds.rank > check.level.rank
        yield _as_it_stands(drifting[check.key]) if holds else check


def _as_it_stands(alert: Alert) -> Check:
    return Check(
        key=alert.key,
        level=alert.level,
        message=alert.message,
        detail=alert.detail,
        throw=alert.throw,
        bearing=alert.bearing,
    )
