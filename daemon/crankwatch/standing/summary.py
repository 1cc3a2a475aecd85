"""What stands for one engine, for those who show it: `status`, the page, the report, a fleet."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

from crankwatch.alerts import health
from crankwatch.alerts.alert import Alert, Concern, State, worst_first
from crankwatch.alerts.following import follow
from crankwatch.assessment.result import Assessment, Check
from crankwatch.assessment.unjudged import NOT_JUDGED
from crankwatch.assessment.wording import throw_list
from crankwatch.config import Config, Engine
from crankwatch.drift.checks import drift_checks
from crankwatch.intake.assembly import Extent
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level, worst
from crankwatch.standing import rule
from crankwatch.standing.assessing import Assessed, Assessor
from crankwatch.standing.evidence import evidence_from
from crankwatch.standing.record import Record, Witness, assess_again, read_record
from crankwatch.standing.words import waits
from crankwatch.store import surveys
from crankwatch.store.database import snapshot, stored
from crankwatch.store.history import History
from crankwatch.store.surveys import SurveyRow
from crankwatch.store.throws_read import SURVEY
from crankwatch.times import DAY_MICROS, from_micros, to_micros

_UNREAD = "No deflection was read for"


@dataclass(frozen=True, slots=True)
class Standing:
    level: Level | None
    """The worst of `concerns`; None where nothing has been judged, which is not normal."""
    concerns: tuple[Check, ...]
    """Worst first. Those without `part_of` are the ones to show."""
    not_judged: tuple[str, ...]
    """What `level` does not cover."""
    assessment: Assessment | None
    """With the newest reading of each throw, and the level and concerns above."""
    running: Assessment | None
    surveys: tuple[str, ...]
    """The static surveys that speak, newest first."""
    alerts: tuple[Alert, ...]
    """The open alerts, as they are once the concerns above have been recorded."""


def standing(
    config: Config,
    history: History,
    engine_id: str,
    now: datetime,
    *,
    past: bool = False,
    drift: bool | Sequence[Check] = False,
) -> Standing:
    """It needs no daemon, and follows a changed config at once.

    With `past`, from the surveys taken until `now`, and without gauges or alerts. With `drift`,
    which is slow, drift is worked out afresh, or its checks are given; otherwise the open drift
    alerts count.
    """
    engine = config.engines[engine_id]
    with snapshot(history.db):
        assessor = Assessor(config, history, engine_id)
        alerts = {} if past else {alert.key: alert for alert in history.alerts(engine_id)}
        record = read_record(assessor, alerts, now if past else None)
        stale = (one.row for one in record.witnesses if one.evidence.basis != assessor.basis)
        fresh = assess_again(assessor, stale)
        record = record.assessed_again(fresh)
        if past:
            record = replace(record, gauges=(), last_arrival=None)
        trend = None if isinstance(drift, bool) else drift
        if drift is True and not past:
            trend = drift_checks(history, engine_id, engine)
        found = rule.concerns(record, engine, now, listening_since=now, drift=trend)
        concerns = tuple(concern.check for concern in found)
        shown = _Shown(history, record, fresh)
        assessment = shown.static(engine, now, found)
        running = shown.running()
    speaking = {*(one.survey for one in record.speakers().values()), *(c.survey for c in found)}
    after = alerts | {step.alert.key: step.alert for step in follow(alerts, found, engine_id, now)}
    return Standing(
        worst(check.level for check in concerns) if concerns or record.speakers() else None,
        concerns,
        tuple(_not_judged(record, engine, assessment, running)),
        assessment,
        running,
        tuple(one.survey for one in record.witnesses if not one.running and one.survey in speaking),
        () if past else tuple(worst_first(a for a in after.values() if a.state != State.CLEARED)),
    )


def assessed(config: Config, history: History, engine_id: str, survey: str) -> Assessment | None:
    """One static survey under today's config, or as stored where that cannot be."""
    assessor, fresh = Assessor(config, history, engine_id), None
    row = surveys.by_name(history.db, engine_id, survey, running=False)
    if row and row.survey and evidence_from(row.evidence or "{}").basis != assessor.basis:
        fresh = assessor.assess(row, row.survey).assessment
    return fresh or history.assessment(engine_id, survey)


def references_of(history: History, config: Config, engine_id: str, survey: Survey) -> list[Survey]:
    """Those that a stored survey is compared with, or that a new one would be."""
    row = surveys.by_name(history.db, engine_id, survey.id, running=False)
    if row is None or row.survey is None or row.survey.time != survey.time:
        # A date alone counts as the end of its day, as it does for a sheet that is imported later.
        precedence = to_micros(survey.time) + (DAY_MICROS - 1 if survey.vague == "no-time" else 0)
        extent = Extent(survey.id, survey.time, survey.time)
        row = SurveyRow(engine_id, False, extent, id=row.id if row else None, precedence=precedence)
    return list(Assessor(config, history, engine_id).references(row, survey))


def computer_checks(config: Config, history: History, now: datetime) -> list[Check]:
    """Of the clock and the disk, for the daemon's rounds and for `status` alike."""
    checks = [health.clock_check(now, history.last_arrival())]
    with suppress(OSError):
        checks.append(health.disk_check(shutil.disk_usage(config.data_dir).free, config.store))
    return checks


@dataclass(frozen=True, slots=True)
class _Shown:
    history: History
    record: Record
    fresh: Mapping[int, Assessed]

    def static(self, engine: Engine, now: datetime, found: list[Concern]) -> Assessment | None:
        static = {one.survey: one for one in self.record.witnesses if one.row and not one.running}
        speakers = self.record.speakers()
        # Where the order is in doubt the worse survey speaks, although it may be the older.
        worse = [
            (c.check.throw, static[c.survey]) for c in found if c.in_doubt and c.survey in static
        ]
        speakers |= {throw: witness for throw, witness in reversed(worse) if throw}
        leads = (
            *(witness for _, witness in worse),
            *(witness for witness in static.values() if witness in speakers.values()),
            *static.values(),
        )
        base = leads and self._assessment(leads[0], joined=not waits(leads[0], engine, now))
        if not base:
            return None
        throws = {throw.throw: throw for throw in base.throws if throw.throw <= engine.throws}
        for number, witness in speakers.items():
            known = number in throws and throws[number].vertical_mm is not None
            is_in = witness.survey in (leads[0].survey, *leads[0].evidence.joined_with)
            if not (known and is_in) and (other := self._assessment(witness)):
                throws |= {t.throw: t for t in other.throws if t.throw == number <= engine.throws}
        concerns = tuple(concern.check for concern in found)
        levels = {check.throw: check.level for check in reversed(concerns)}
        if any(check.key == NOT_JUDGED for check in concerns):
            # That caution names no throw, but the survey marked those that it is about.
            levels = {n: Level.CAUTION for n, t in throws.items() if t.level.rank} | levels
        return replace(
            base,
            level=worst(check.level for check in concerns),
            concerns=concerns,
            throws=tuple(
                replace(throws[n], level=levels.get(n, Level.NORMAL)) for n in sorted(throws)
            ),
        )

    def running(self) -> Assessment | None:
        newest = next((one for one in self.record.witnesses if one.row and one.running), None)
        return self._assessment(newest) if newest else None

    def _assessment(self, witness: Witness, *, joined: bool = False) -> Assessment | None:
        if result := self.fresh.get(witness.row):
            return (joined and result.joined) or result.assessment
        query = "SELECT coalesce(iif(?, joined, NULL), assessment) FROM surveys WHERE id = ?"
        (text,) = self.history.db.execute(query, (joined, witness.row)).fetchone()
        return stored(Assessment.from_json, text) if text else None


def _not_judged(
    record: Record, engine: Engine, assessment: Assessment | None, running: Assessment | None
) -> Iterator[str]:
    speakers = {n: one for n, one in record.speakers().items() if n <= engine.throws}
    if not speakers:
        yield "No survey has given a deflection yet."
    elif unread := set(range(1, engine.throws + 1)) - speakers.keys():
        yield f"{_UNREAD} {throw_list(unread)}."
    if record.work and (old := [n for n, one in speakers.items() if one.work != record.work]):
        day = from_micros(record.work.micros)
        yield f"Since the work of {day:%Y-%m-%d} there is no reading of {throw_list(old)}."
    if assessment and speakers:
        newest = max(speakers.values(), key=lambda witness: witness.last)
        together = (newest.survey, *newest.evidence.joined_with)
        if apart := {n: one for n, one in speakers.items() if one.survey not in together}:
            day = from_micros(min(one.taken[SURVEY].time for one in apart.values()))
            yield (
                f"The newest survey leaves out {throw_list(apart)}, last read on {day:%Y-%m-%d}, "
                "so the shaft is not judged as a whole."
            )
        yield from (line for line in assessment.not_judged if not line.startswith(_UNREAD))
    if running:
        yield from (line for line in running.not_judged if line.startswith("Running"))
