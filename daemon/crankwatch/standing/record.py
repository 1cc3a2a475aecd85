"""The part of an engine's record that can still speak. Its size does not grow with the history."""

import sqlite3
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from crankwatch.alerts.alert import CAUSE, Alert
from crankwatch.alerts.health import FittedGauge
from crankwatch.assessment.result import Check
from crankwatch.levels import Level
from crankwatch.standing.assessing import Assessed, Assessor
from crankwatch.standing.evidence import Evidence, evidence_from, of_checks
from crankwatch.store import baselines, changes, surveys, throws_read
from crankwatch.store.changes import WorkDone
from crankwatch.store.throws_read import SURVEY, Taken
from crankwatch.times import to_micros

RECENT = 8
"""How many readings of each throw are looked at, besides those that an open alert rests on."""
_END_OF_TIME = 2**62


@dataclass(frozen=True, slots=True)
class Witness:
    """A survey, as the rule sees it."""

    survey: str
    running: bool
    taken: Mapping[int, Taken]
    evidence: Evidence
    row: int = 0
    work: WorkDone | None = None
    """The last before it."""

    last: Taken = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "last", max(self.taken.values()))


@dataclass(frozen=True, slots=True)
class Record:
    witnesses: Sequence[Witness] = ()
    """Newest first."""
    alerts: Mapping[str, Alert] = field(default_factory=dict)
    """Those that are open."""
    gauges: Sequence[FittedGauge] = ()
    work: WorkDone | None = None
    """The last."""
    created: datetime | None = None
    last_arrival: datetime | None = None
    just_saved: Collection[int] = ()
    """Rows that are looked at however many readings may be newer."""

    def assessed_again(self, results: Mapping[int, Assessed]) -> "Record":
        witnesses = [
            replace(one, evidence=results[one.row].evidence) if one.row in results else one
            for one in self.witnesses
        ]
        return replace(self, witnesses=witnesses)

    def speakers(self, *, running: bool = False) -> dict[int, Witness]:
        """For each throw, the survey with its newest deflection."""
        newest: dict[int, Witness] = {}
        for witness in self.witnesses:
            for throw, taken in witness.taken.items():
                counts = witness.running == running and taken.figure and throw != SURVEY
                if counts and (throw not in newest or taken > newest[throw].taken[throw]):
                    newest[throw] = witness
        return newest


def read_record(
    assessor: Assessor,
    alerts: Mapping[str, Alert],
    until: datetime | None = None,
    just_saved: Collection[int] = (),
) -> Record:
    """With `until`, only surveys and work up to that time."""
    history, engine_id = assessor.history, assessor.engine_id
    db, end = history.db, to_micros(until) if until else _END_OF_TIME
    work = next((one for one in reversed(assessor.works) if one.micros <= end), None)
    rows = _recent_rows(db, engine_id, assessor.engine.throws, end)
    resting = [a for a in alerts.values() if a.survey and a.level is not Level.NORMAL]
    named = _rows_named(db, engine_id, {alert.survey for alert in resting})
    rows.update(just_saved, *named.values())

    taken, reset = throws_read.of_surveys(db, rows), baselines.last_row_before_reset(db, engine_id)
    witnesses = []
    query = f"""SELECT id, name, running, precedence, evidence FROM surveys
                WHERE id IN ({", ".join("?" * len(taken))})"""
    for row, name, running, precedence, text in db.execute(query, tuple(taken)):
        last_work = changes.last_work(assessor.works, precedence, row)
        # Running readings mean something only beside their baseline, which these have ended.
        if not running or (row > reset and last_work == work):
            evidence = evidence_from(text) if text else Evidence()
            witnesses.append(Witness(name, bool(running), taken[row], evidence, row, last_work))
    witnesses += [
        _for_lost_survey(alert)
        for alert in resting
        if alert.survey not in named
        and not alert.key.startswith(CAUSE)
        and not changes.was_withdrawn(db, engine_id, alert.survey or "")
    ]
    return Record(
        sorted(witnesses, key=lambda witness: witness.last, reverse=True),
        alerts,
        history.fitted_gauges(engine_id) if assessor.engine.gauge.permanent else (),
        work,
        history.created(),
        history.last_arrival(),
        just_saved,
    )


def assess_again(
    assessor: Assessor, rows: Iterable[int], outdated: Collection[int] = ()
) -> dict[int, Assessed]:
    """Those of these surveys whose readings are still stored."""
    stored = (surveys.by_id(assessor.history.db, row) for row in rows)
    return {
        row.id: assessor.assess(row, row.survey, outdated=row.id in outdated)
        for row in stored
        if row and row.id and row.survey
    }


def _recent_rows(db: sqlite3.Connection, engine_id: str, throws: int, end: int) -> set[int]:
    return {
        row
        for running in (False, True)
        if surveys.newest(db, engine_id, running=running)[0]
        for throw in range(throws + 1)
        for figure in (False, True)
        for row in throws_read.newest(
            db, engine_id, throw, RECENT, (end, _END_OF_TIME), running=running, figure=figure
        )
    }


def _rows_named(
    db: sqlite3.Connection, engine_id: str, names: set[str | None]
) -> dict[str | None, list[int]]:
    query = """SELECT id FROM surveys WHERE engine = ? AND running IN (0, 1) AND name = ?
               AND (evidence NOT NULL OR readings NOT NULL)"""
    found = {name: [row for (row,) in db.execute(query, (engine_id, name))] for name in names}
    return {name: rows for name, rows in found.items() if rows}


def _for_lost_survey(alert: Alert) -> Witness:
    """Damage or the size cap took the survey behind this alert, which is no reason to end it."""
    check = Check(
        key=alert.key,
        level=alert.level,
        message=alert.message,
        throw=alert.throw,
        bearing=alert.bearing,
    )
    since = to_micros(alert.since)
    taken = {SURVEY: Taken(since, 0, since, "exact", since)}
    return Witness(alert.survey or "", alert.key.startswith("running-"), taken, of_checks([check]))
