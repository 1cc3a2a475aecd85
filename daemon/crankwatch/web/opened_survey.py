"""One stored survey, opened: its readings as the ship writes them, and what they gave."""

from dataclasses import dataclass

from pydantic import TypeAdapter

from crankwatch.assessment.assess import assess
from crankwatch.assessment.limited_figures import limits_of
from crankwatch.assessment.result import Assessment, Check
from crankwatch.config import Config, Engine
from crankwatch.config.gauge import MM_PER_UNIT
from crankwatch.config.limits import Limits
from crankwatch.errors import InputError
from crankwatch.intake.survey import Survey
from crankwatch.standing import assessed, grouped
from crankwatch.store.history import History
from crankwatch.web.doubts import doubts_as_reference
from crankwatch.web.layout import Position, gauge_layout
from crankwatch.web.queries import OpenQuery

# Far finer than any gauge, and coarse enough to undo the rounding of a change of unit.
_DECIMALS = 7


@dataclass(frozen=True, slots=True)
class DialReading:
    throw: int
    position: str
    value: float
    suspect: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class OpenedSurvey:
    assessment: Assessment
    concerns: list[Check]
    """With their causes."""
    limits: Limits
    reference: bool
    doubts_as_reference: list[str]
    compared_with: Assessment | None
    unit: str
    positions: list[Position]
    readings: list[DialReading]
    """With the unit, sign and labels of the config's gauge."""
    place: str | None
    measured_by: str | None


_OPENED = TypeAdapter(OpenedSurvey)


def opened_survey(history: History, config: Config, engine_id: str, query: OpenQuery) -> bytes:
    """With `against`, the survey is assessed afresh as if that one were its only reference."""
    engine, name, against = config.engines[engine_id], query.survey, query.against
    survey = stored_survey(history, engine_id, name)
    assessment = assessed(config, history, engine_id, name)
    if assessment is None or against is not None:
        others = [] if against is None else [stored_survey(history, engine_id, against)]
        assessment = assess(config, survey, engine=engine_id, references=others)
    other = against or (assessment.reference and assessment.reference.survey)
    positions, readings = _as_on_the_dial(survey, assessment, engine)
    opened = OpenedSurvey(
        assessment=assessment,
        concerns=grouped(assessment),
        limits=limits_of(assessment, engine),
        reference=any(one.id == name for one in history.references(engine_id, survey.time)),
        doubts_as_reference=doubts_as_reference(assessment),
        compared_with=assessed(config, history, engine_id, other) if other else None,
        unit=engine.gauge.unit or "mm",
        positions=positions,
        readings=readings,
        place=survey.place,
        measured_by=survey.measured_by,
    )
    return _OPENED.dump_json(opened, exclude_none=True)


class UnknownSurveyError(InputError):
    pass


def stored_survey(history: History, engine_id: str, name: str) -> Survey:
    if survey := history.survey(engine_id, name):
        return survey
    raise UnknownSurveyError(
        f"{engine_id} has no survey {name!r} with readings; it may have been withdrawn"
    )


def _as_on_the_dial(
    survey: Survey, assessment: Assessment, engine: Engine
) -> tuple[list[Position], list[DialReading]]:
    gauge = engine.gauge
    turn = gauge.pin_turn_deg
    sign = -1 if gauge.closing_positive else 1
    mm_per_division = sign * engine.gauge_scale * MM_PER_UNIT[gauge.unit or "mm"]
    labels = {one.angle_deg: one.label for one in gauge_layout(engine).positions}
    angles = [round((one.angle_deg - turn) % 360, 1) for one in survey.readings]
    labels |= {angle: f"{angle:g}°" for angle in sorted(set(angles) - labels.keys())}
    suspects = {
        (one.throw, round(angle))
        for one in assessment.throws
        for angle in one.suspect_angles_deg or ()
    }
    readings = [
        DialReading(
            one.throw,
            labels[angle],
            round(one.opening_mm / mm_per_division, _DECIMALS) + 0,
            suspect=(one.throw, round(one.angle_deg)) in suspects,
        )
        for one, angle in zip(survey.readings, angles, strict=True)
    ]
    return [Position(label, angle) for angle, label in labels.items()], readings
