"""An engine's own response to draught and temperature, learnt from its history."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np

from crankmodel.response import Array
from crankmodel.trend import FEWEST_SURVEYS
from crankwatch.assessment.references import choose_reference
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.drift.conditions import in_steps
from crankwatch.drift.recent import recent_surveys
from crankwatch.drift.stretch import Stretch, stretches, whole_history
from crankwatch.intake.survey import Condition, Reading, Survey
from crankwatch.store.history import History

# A fault that began with a change of loading looks like its effect, until that has come and gone.
_FEWEST_SWINGS = 3
# The correction may be as uncertain as one survey is, and no more. This also bars extrapolation.
_MOST_VARIANCE = 1.0
# This is done as each reading arrives, and more would add little.
_MOST_LEARNT_FROM = 40


def teaching_stretch(assessments: Sequence[Assessment], engine: Engine) -> Stretch | None:
    """The latest one in which every condition has gone to and fro. Surveys come oldest first."""
    if len(assessments) < FEWEST_SURVEYS:
        return None
    return next(
        (
            stretch
            for stretch in stretches(whole_history(assessments, engine))
            if stretch.influencers and stretch.trend and all(map(_swings, stretch.conditions.T))
        ),
        None,
    )


def _swings(values: Array) -> bool:
    """Across the middle of the range, which small changes about one loading never reach."""
    high = values > (values.min() + values.max()) / 2
    return not np.ptp(values) or int(np.diff(high).sum()) >= _FEWEST_SWINGS


def with_learnt_reference(
    history: History, engine_id: str, engine: Engine, survey: Survey, references: Sequence[Survey]
) -> Sequence[Survey]:
    """The references; or, if none is like the survey, the nearest brought to its condition."""
    choice = choose_reference(survey, references, engine.surveys)
    if choice is None or choice.like or survey.running:
        return references
    until = survey.time - timedelta(microseconds=1)
    earlier = recent_surveys(history, engine_id, until, _MOST_LEARNT_FROM)
    stretch = teaching_stretch([one for one in earlier if one.survey != survey.id], engine)
    brought = stretch and carried(choice.survey, survey.condition, stretch)
    return [brought or one if one is choice.survey else one for one in references]


def carried(reference: Survey, to: Condition, stretch: Stretch) -> Survey | None:
    """As it would have read in that condition; None where the stretch cannot tell."""
    trend, engine = stretch.trend, stretch.engine
    if trend is None or len(trend.series) < 2 * engine.throws:
        return None
    then, now = in_steps(stretch.influencers, [reference.condition, to])
    # What either leaves out is taken as unchanged, as it is in choosing a reference.
    change = np.nan_to_num(now - then)
    variance = (np.tensordot(change, trend.weights[2:], 1) ** 2).sum(axis=0)
    if not change.any() or variance.max() > _MOST_VARIANCE:
        return None
    vertical, horizontal = (change @ trend.coefficients[2:]).reshape(2, -1).tolist()

    def brought(reading: Reading) -> Reading:
        index, angle = engine.throw_index(reading.throw), math.radians(reading.angle_deg)
        added = (vertical[index] * math.cos(angle) - horizontal[index] * math.sin(angle)) / 2
        return reading._replace(opening_mm=reading.opening_mm + added)

    fields = [
        f for one, by in zip(stretch.influencers, change, strict=True) if by for f in one.fields
    ]
    return replace(
        reference,
        readings=tuple(brought(one) for one in reference.readings if one.throw <= engine.throws),
        condition=replace(reference.condition, **{field: getattr(to, field) for field in fields}),
        # Loads change with the condition; a shell's wear does not.
        bearings=tuple(replace(one, jack_load_kn=None) for one in reference.bearings),
        carried_from=reference.condition,
    )
