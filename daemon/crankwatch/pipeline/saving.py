"""Assessing a survey's new content, and putting both in the store."""

from collections.abc import Collection, Mapping

from crankwatch.assessment.running import learn
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level
from crankwatch.pipeline.transaction import Transaction
from crankwatch.standing.assessing import Assessed
from crankwatch.standing.order import Arrival, clock_is_set, taken_by_throw
from crankwatch.store import baselines, journal, outbox, surveys, throws_read
from crankwatch.store.surveys import SurveyRow
from crankwatch.store.throws_read import SURVEY
from crankwatch.times import to_micros

# More than anyone reads by hand.
_BULK_SAMPLES_A_THROW = 40


def save_survey(
    transaction: Transaction,
    row: SurveyRow,
    survey: Survey,
    arrivals: Mapping[int, Arrival],
    stuck: Collection[int] | None = None,
) -> Assessed:
    """`arrivals` says when the first of the new messages came, for the survey and each throw."""
    db, assessor, before = transaction.db, transaction.assessor(row.engine), row.taken
    newest = 0
    if not all(clock_is_set(arrival.micros) for arrival in arrivals.values()):
        newest = surveys.newest(db, row.engine, running=row.running)[1]
    row.taken = taken_by_throw(survey, before, arrivals, newest)
    row.precedence = row.taken[SURVEY].precedence
    result = assessment, evidence, joined = assessor.assess(row, survey, stuck)

    figures = (
        {t.throw for t in assessment.throws if t.vertical_mm is not None} if assessment else set()
    )
    figures = figures.difference(evidence.stuck) | ({SURVEY} if survey.bearings else set())
    row.taken = {n: taken._replace(figure=n in figures) for n, taken in row.taken.items()}
    if row.id and SURVEY in before and before[SURVEY].time != to_micros(survey.time):
        journal.mark_placeless(db, row.id)
    row.survey, row.evidence = survey, evidence.to_json()
    row.id = surveys.save(
        db,
        row,
        survey,
        assessment.to_json() if assessment else None,
        joined.to_json() if joined else None,
        bulk=row.running or row.samples > _BULK_SAMPLES_A_THROW * assessor.engine.throws,
    )
    throws_read.save(db, row.id, row.engine, row.taken, before, running=row.running)
    if transaction.config.influxdb:
        outbox.queue_survey(db, row.id)

    unsettled = transaction.unsettle(row.engine)
    unsettled.survey_time = survey.time
    if row.running:
        unsettled.publish.add(True)
        return result
    surveys.note_revision(db, row.engine)
    bears_on = min(row.taken[SURVEY], before.get(SURVEY, row.taken[SURVEY]))[:2]
    unsettled.saved[row.id] = min(bears_on, unsettled.saved.pop(row.id, bears_on))
    if evidence.said:
        unsettled.accusing.add(row.id)
    if row.reference:
        unsettled.compare_again_from(bears_on[0])
    return result


def learn_baselines(
    transaction: Transaction, row: SurveyRow, result: Assessed, *, anew: bool = True
) -> None:
    """From a running survey just saved. Unless `anew`, only the figures of those it gave before."""
    db, assessor = transaction.db, transaction.assessor(row.engine)
    if not (row.running and row.id and row.survey and result.assessment):
        return
    known = assessor.baselines(row)
    if anew and row.id > baselines.last_row_before_reset(db, row.engine):
        alerts = transaction.open_alerts(row.engine).values()
        present = (a for a in alerts if a.key.startswith("running-") and a.level != Level.NORMAL)
        barred = {*(alert.throw or 0 for alert in present), *result.evidence.stuck}
        learnt = learn(known, row.id, result.assessment, row.survey, barred)
        learnt = [
            b for b in learnt if b.survey_row != row.id or b.throw not in result.evidence.stuck
        ]
    else:
        figures = {(row.id, t.throw): t for t in result.assessment.throws if t.complete}
        learnt = [
            one._replace(vertical_mm=new.vertical_mm or 0, horizontal_mm=new.horizontal_mm or 0)
            if (new := figures.get(one[:2]))
            else one
            for one in known
        ]
    baselines.save(db, row.engine, row.precedence, learnt, known)
