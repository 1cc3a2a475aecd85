"""A stored survey, assessed among the others: its references, its other parts, its baselines."""

import hashlib
import logging
import sqlite3
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from crankwatch.alerts.health import check_for
from crankwatch.assessment import wording
from crankwatch.assessment.assess import assess_with_checks
from crankwatch.assessment.judge import with_levels
from crankwatch.assessment.result import Assessment, Check
from crankwatch.assessment.running import Baseline, judge_running
from crankwatch.config import Config
from crankwatch.drift.response import with_learnt_reference
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level
from crankwatch.standing.causes import causes_in, throws_of
from crankwatch.standing.evidence import Evidence, evidence_from, growing, of_checks, remembering
from crankwatch.standing.joining import alike, joined, joined_references, throws_read_round
from crankwatch.store import baselines, changes, earlier, throws_read
from crankwatch.store.earlier import Earlier
from crankwatch.store.history import History
from crankwatch.store.surveys import SurveyRow
from crankwatch.times import DAY_MICROS

log = logging.getLogger(__name__)

NOT_ASSESSED = "not-assessed"
_MOST_PREVIOUS = 24


class Assessed(NamedTuple):
    assessment: Assessment | None
    """None after a fault of ours."""
    evidence: Evidence
    joined: Assessment | None = None
    """Of a survey that leaves throws out: together with the newest readings of those."""


_Judged = tuple[Assessment, Evidence, Assessment | None]


class Assessor:
    """For one engine. Lives no longer than the config and the recorded work stay the same."""

    def __init__(self, config: Config, history: History, engine_id: str) -> None:
        self.config, self.history, self.engine_id = config, history, engine_id
        self.engine = config.engines[engine_id]
        self.works = changes.works_done(history.db, engine_id)
        settings = config.vessel + self.engine.model_dump_json(exclude_unset=True, warnings=False)
        self.basis = hashlib.blake2b(settings.encode(), digest_size=6).hexdigest()

    def assess(
        self,
        row: SurveyRow,
        survey: Survey,
        stuck: Collection[int] | None = None,
        *,
        outdated: bool = False,
    ) -> Assessed:
        """`survey` is the row's content from now on. Without `stuck`, those noted before.

        With `outdated`, the surveys that it is judged with have changed.
        """
        before = evidence_from(row.evidence) if row.evidence else Evidence()
        stuck = before.stuck if stuck is None else stuck
        try:
            assessment, evidence, whole = (self._running if row.running else self._static)(
                row, survey, stuck
            )
        except sqlite3.Error:
            raise
        except Exception as error:
            # A fault of ours must cost neither the readings nor the next message.
            log.exception("Survey %r of %s could not be assessed", survey.id, row.engine)
            fault = f"Survey {survey.id} could not be judged. Compare it with the limits by hand."
            detail = f"It is stored. Please report this fault in crankwatch: {error!r}"
            evidence = of_checks([check_for(NOT_ASSESSED, Level.WARNING, fault, detail)])
            return Assessed(None, replace(evidence, basis=self.basis))
        evidence = replace(
            evidence,
            basis=self.basis,
            ceilings=evidence.ceilings | {NOT_ASSESSED: Level.NORMAL.rank},
            sound=tuple(t.throw for t in assessment.throws if t.sound and t.throw not in stuck),
            clock_unset=survey.clock_unset,
        )
        if before.basis != self.basis:
            return Assessed(assessment, evidence, whole)
        kept = row.survey.readings if row.survey and (before.joined_with or before.eased) else None
        if kept is not None and not outdated and set(kept).issubset(survey.readings):
            evidence = growing(evidence, before, grown=len(survey.readings) > len(kept))
        if before.said:
            streams = row.automatic or row.running or self.engine.gauge.permanent
            # A doubt of its sign comes from the other throws, not from a half-made correction.
            fitting = (t.throw for t in assessment.throws if t.sound or t.mishap == "sign")
            evidence = remembering(evidence, before, corrected=() if streams else set(fitting))
        return Assessed(assessment, evidence, whole)

    def baselines(self, row: SurveyRow) -> list[Baseline]:
        return baselines.in_force(self.history.db, self.engine_id, self.work_before(row))

    def work_before(self, row: SurveyRow | Earlier) -> changes.WorkDone | None:
        return changes.last_work(self.works, row.precedence, row.id)

    def _running(self, row: SurveyRow, survey: Survey, stuck: Collection[int]) -> _Judged:
        known = [one for one in self.baselines(row) if not row.id or one.survey_row < row.id]
        figures, _ = assess_with_checks(self.config, self.engine_id, survey)
        assessment, checks = judge_running(figures, survey, known, self.engine)
        return assessment, of_checks(checks, stuck), None

    def _static(self, row: SurveyRow, survey: Survey, stuck: Collection[int]) -> _Judged:
        own, checks = self._with_checks(row, survey)
        read = {throw.throw for throw in own.throws if throw.vertical_mm is not None}
        others = self._other_parts(row, survey, read) if read or survey.bearings else []
        under_way = bool(others) and self._under_way(row, read, others)
        if not others or (under_way and not all(throw.complete for throw in own.throws)):
            evidence = of_checks(checks, stuck)
            return own, replace(evidence, causes=causes_in(own), whole=own.complete), None

        whole, shared = self._with_checks(row, joined(survey, others, self.engine))
        merged, added = {check.key: check for check in checks}, []
        for check in shared:
            throws, mine = throws_of(check.key), merged.get(check.key)
            # Each throw's own limits are judged in its own survey.
            spans = not throws or (len(throws) > 1 and not read.isdisjoint(throws))
            if spans and (mine is None or not mine.message):
                merged[check.key] = check
                added += [check] if check.level is not Level.NORMAL else []
        names = tuple(other.id for other, _ in others)
        evidence = replace(
            of_checks(merged.values(), stuck),
            causes=causes_in(whole),
            whole=whole.complete,
            joined_with=names,
        )
        remark = f"It is judged together with the other throws of {wording.listed(names)}."
        whole = replace(whole, remarks=(*whole.remarks, remark))
        if under_way:
            waiting = tuple(check.key for check in added)
            return own, replace(evidence, waiting=waiting, under_way=True), whole
        told = replace(
            own, findings=whole.findings, not_judged=whole.not_judged, remarks=whole.remarks
        )
        return with_levels(told, list(merged.values())), evidence, whole

    def references(self, row: SurveyRow, survey: Survey) -> Sequence[Survey]:
        """Those that it is compared with: none from after it, or from before recorded work."""
        work = self.work_before(row)
        stored = () if row.reference else earlier.references(self.history.db, row, survey.time)
        since = [one.survey for one in stored if _is_since(work, one) and one.id != row.id]
        usable = joined_references(since, self.engine)
        return with_learnt_reference(self.history, self.engine_id, self.engine, survey, usable)

    def _with_checks(self, row: SurveyRow, survey: Survey) -> tuple[Assessment, list[Check]]:
        work, previous = self.work_before(row), []
        aligned = work is not None and work.work != "bearing-renewed"
        if aligned or self.engine.limits.need_previous:
            before = earlier.before(self.history.db, row, _MOST_PREVIOUS)
            previous = list(takewhile(partial(_is_since, work), before))
        occasion = row.precedence - self.engine.surveys.longest_s * 1e6
        return assess_with_checks(
            self.config,
            self.engine_id,
            survey,
            self.references(row, survey),
            previous=[one.survey for one in previous],
            new_alignment=aligned
            and not any(one.precedence < occasion and one.survey.readings for one in previous),
        )

    def _other_parts(
        self, row: SurveyRow, survey: Survey, read: set[int]
    ) -> list[tuple[Survey, list[int]]]:
        """For each throw left out, its newest reading, if the engine was then as it is now."""
        db, until = self.history.db, max(row.taken.values())[:2]
        throws: dict[int, list[int]] = {}
        for throw in set(range(1, self.engine.throws + 1)) - read:
            rows = throws_read.newest(db, row.engine, throw, 2, until, running=False, figure=True)
            if found := next((one for one in rows if one != row.id), None):
                throws.setdefault(found, []).append(throw)
        oldest = row.precedence - self.engine.surveys.overdue_days * DAY_MICROS
        return [
            (other.survey, throws[other.id])
            for other in earlier.in_rows(db, throws)
            if other.precedence >= oldest
            and self.work_before(other) == self.work_before(row)
            and alike(survey, other.survey, self.engine)
        ]

    def _under_way(
        self, row: SurveyRow, read: set[int], others: list[tuple[Survey, list[int]]]
    ) -> bool:
        """It comes in throw by throw from one end, in place of a whole survey. Until it is all
        in, any change since that one would look like a kink where the two meet."""
        count, last = len(read), self.engine.throws
        from_an_end = read in (set(range(1, count + 1)), set(range(last - count + 1, last + 1)))
        replaces_whole = any(len(throws_read_round(other)) >= last for other, _ in others)
        return 0 < count <= row.messages and from_an_end and replaces_whole


def _is_since(work: changes.WorkDone | None, survey: Earlier) -> bool:
    return work is None or work.precedes(survey.precedence, survey.id)
