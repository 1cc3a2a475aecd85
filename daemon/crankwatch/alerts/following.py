"""Alerts follow the concerns that are present, and a cause stands for its symptoms. Pure."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from crankwatch.alerts import transitions
from crankwatch.alerts.alert import CAUSE, Alert, Concern, State
from crankwatch.assessment.result import normal_check
from crankwatch.levels import Level


class Step(NamedTuple):
    alert: Alert
    event: str | None
    """None where only the wording or the cause has changed."""
    survey_time: datetime | None = None


def follow(
    before: Mapping[str, Alert], concerns: Sequence[Concern], engine: str, now: datetime
) -> list[Step]:
    """What changes in an engine's open alerts. One that is not among `concerns` has gone."""
    present = {concern.check.key: concern for concern in concerns}
    after, symptoms = dict(before), defaultdict(list)
    for key, alert in before.items():
        if key not in present and alert.level is not Level.NORMAL:
            gone = transitions.observe(alert, engine, normal_check(key), now, alert.survey)
            after[key] = gone or alert
    for key, (check, survey, *_) in present.items():
        if moved := transitions.observe(before.get(key), engine, check, now, survey, holds=False):
            after[key] = moved
            symptoms[moved.part_of].append(moved)
    for key in present.keys() & symptoms.keys():
        after[key] = _leading(after[key], symptoms[key], is_new=key not in before)
    _fold_the_gone(before, after)
    return [
        Step(alert, transitions.evidence_event(before.get(key), alert), time)
        for key in (*present, *sorted(before.keys() - present.keys()))
        if (alert := after[key]) is not before.get(key)
        for time in [present[key].survey_time if key in present else None]
    ]


def symptoms_of(key: str, alerts: Mapping[str, Alert]) -> list[Alert]:
    return [alert for alert in alerts.values() if alert.part_of == key]


def _leading(leader: Alert, symptoms: list[Alert], *, is_new: bool) -> Alert:
    """A symptom that nobody has seen wakes its cause. A new name for what was seen does not."""
    if any(symptom.state is State.ACTIVE for symptom in symptoms):
        return transitions.wake(leader)
    if not (is_new and leader.key.startswith(CAUSE)):
        return leader
    seen = max(symptoms, key=lambda symptom: symptom.level.rank)
    return replace(
        leader,
        state=seen.state,
        by=seen.by,
        shelved_until=seen.shelved_until,
        shelved_level=seen.shelved_level,
    )


def _fold_the_gone(before: Mapping[str, Alert], after: dict[str, Alert]) -> None:
    """What has gone joins what is left of its fault, so that one acknowledgement covers both."""
    for key in before:
        gone = after[key]
        if gone.level is not Level.NORMAL or gone.part_of or gone.state is State.CLEARED:
            continue
        unseen = gone.state is State.RETURNED
        heirs = (heir for heir in _heirs(gone, before, after) if heir.key != key)
        waiting = (State.ACTIVE, State.RETURNED)
        if heir := next((one for one in heirs if not unseen or one.state in waiting), None):
            replaced = key.startswith(CAUSE) and heir.level is not Level.NORMAL
            after[key] = replace(
                gone, part_of=heir.key, state=State.CLEARED if replaced else gone.state
            )
    for key, alert in after.items():
        is_open_symptom = alert.part_of and alert.state is not State.CLEARED
        if is_open_symptom and (root := _root(alert, after)) != alert.part_of:
            after[key] = replace(alert, part_of=root)


def _heirs(gone: Alert, before: Mapping[str, Alert], after: Mapping[str, Alert]) -> Iterator[Alert]:
    """Those that now lead its symptoms, and then the others of its survey."""
    for symptom in symptoms_of(gone.key, before):
        if (now := after[symptom.key]).level is not Level.NORMAL:
            yield after[now.part_of or now.key]
    if gone.survey is None or not (gone.throw or gone.bearing):
        return
    others = [
        alert
        for alert in after.values()
        if alert.survey == gone.survey
        and (alert.throw or alert.bearing)
        and alert.part_of is None
        and alert.state is not State.CLEARED
        and (alert.level is not Level.NORMAL or alert.peak_level.rank >= gone.peak_level.rank)
    ]
    yield from sorted(others, key=lambda alert: -alert.level.rank)


def _root(alert: Alert, alerts: Mapping[str, Alert]) -> str | None:
    """The open alert that it is part of in the end, if there is one."""
    root = alert
    for _ in alerts:
        if (cause := alerts.get(root.part_of or "")) is None:
            break
        root = cause
    return root.key if root.part_of is None and root.state is not State.CLEARED else None
