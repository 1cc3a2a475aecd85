"""How evidence, people and time move an alert. Pure: the time is an argument."""

from dataclasses import replace
from datetime import datetime

from crankwatch.alerts.alert import Alert, State
from crankwatch.assessment.result import Check
from crankwatch.errors import InputError
from crankwatch.levels import Level, worst

_GONE = "No longer so. It was: "


def observe(
    alert: Alert | None,
    engine: str,
    check: Check,
    now: datetime,
    survey: str | None = None,
    *,
    holds: bool = True,
) -> Alert | None:
    """The alert after this evidence; the same object where nothing changes.

    Without `holds`, the check's level has the hysteresis in it already.
    """
    if alert is None or alert.state is State.CLEARED:
        if check.level is Level.NORMAL:
            return alert
        return Alert(
            engine=engine,
            key=check.key,
            level=check.level,
            state=State.ACTIVE,
            message=check.message,
            since=now,
            peak_level=check.level,
            throw=check.throw,
            bearing=check.bearing,
            survey=survey,
            detail=check.detail,
            part_of=check.part_of,
        )
    held = min(alert.level, check.holds, key=lambda level: level.rank)
    level = worst((check.level, held)) if holds else check.level
    says = check.message, check.detail, check.part_of, check.throw or alert.throw, survey
    said = alert.message, alert.detail, alert.part_of, alert.throw, alert.survey
    if level is alert.level and (level is Level.NORMAL or not check.message or says == said):
        return alert
    if level is Level.NORMAL:
        state = {State.ACTIVE: State.RETURNED, State.ACKNOWLEDGED: State.CLEARED}
        return replace(
            alert,
            level=level,
            state=state.get(alert.state, alert.state),
            message=_GONE + alert.message,
            survey=survey,
        )
    updated = replace(
        alert,
        level=level,
        message=check.message or alert.message,
        peak_level=worst((alert.peak_level, level)),
        throw=check.throw or alert.throw,
        bearing=check.bearing or alert.bearing,
        survey=survey,
        detail=check.detail,
        part_of=check.part_of,
    )
    seen_up_to = alert.shelved_level or alert.level
    # An alert for several gauges names the throw of the last to fail.
    is_worse = level.rank > seen_up_to.rank or (alert.throw and updated.throw != alert.throw)
    return _unattended(updated) if is_worse else updated


def evidence_event(before: Alert | None, after: Alert) -> str | None:
    """What to call a change made by `observe`; None where only the wording moved."""
    if before is None or (before.level is Level.NORMAL and after.level is not Level.NORMAL):
        return "raised"
    if after.state is State.CLEARED:
        return "cleared"
    if after.level is before.level:
        return "woken" if after.state is not before.state else None
    if after.level is Level.NORMAL:
        return "returned"
    return "escalated" if after.level.rank > before.level.rank else "eased"


def wake(alert: Alert) -> Alert:
    return alert if alert.state is State.ACTIVE else _unattended(alert)


def acknowledge(alert: Alert, by: str, seen: Level | None = None) -> Alert:
    """`seen` is the level the person was looking at: a worse one needs a fresh look."""
    _refuse_if_escalated(alert, seen)
    if alert.state in (State.ACKNOWLEDGED, State.CLEARED):
        return alert
    state = State.CLEARED if alert.level is Level.NORMAL else State.ACKNOWLEDGED
    return replace(_unattended(alert), state=state, by=by)


def shelve(alert: Alert, by: str, until: datetime, seen: Level | None = None) -> Alert:
    _refuse_if_escalated(alert, seen)
    if alert.state is State.CLEARED:
        raise InputError(f"alert {alert.key!r} is cleared, so there is nothing to shelve")
    covered = alert.peak_level if alert.level is Level.NORMAL else alert.level
    return replace(alert, state=State.SHELVED, by=by, shelved_until=until, shelved_level=covered)


def unshelve(alert: Alert) -> Alert:
    """Off the shelf, an alert needs acknowledging again, whether or not it has gone."""
    if alert.state is not State.SHELVED:
        return alert
    state = State.RETURNED if alert.level is Level.NORMAL else State.ACTIVE
    return replace(_unattended(alert), state=state)


def expire(alert: Alert, now: datetime) -> Alert:
    due = alert.shelved_until is not None and alert.shelved_until <= now
    return unshelve(alert) if due else alert


def _unattended(alert: Alert) -> Alert:
    return replace(alert, state=State.ACTIVE, by=None, shelved_until=None, shelved_level=None)


def _refuse_if_escalated(alert: Alert, seen: Level | None) -> None:
    if seen is not None and alert.level.rank > seen.rank:
        raise InputError(
            f"alert {alert.key!r} has risen from {seen} to {alert.level}; read it, then try again"
        )
