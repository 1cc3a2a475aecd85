"""Surveys that were read in parts: putting the parts together, for a survey or a reference."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from crankwatch.assessment.references import choose_reference
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

# Top, bottom and both sides, or all but one of a form's five places.
_FEWEST_READINGS = 4


def alike(survey: Survey, other: Survey, engine: Engine) -> bool:
    """Taken at a like draught and temperature, as far as either says."""
    choice = choose_reference(survey, [other], engine.surveys)
    return choice is not None and choice.like


def joined(
    survey: Survey, others: Sequence[tuple[Survey, Collection[int]]], engine: Engine
) -> Survey:
    """`survey` with these throws of other surveys, which are given newest first.

    Only from the same occasion does it take a condition or bearing measurements too.
    """
    borrowed = {throw for _, throws in others for throw in throws}
    readings = [reading for reading in survey.readings if reading.throw not in borrowed]
    condition, bearings = survey.condition, {one.bearing: one for one in survey.bearings}
    for other, throws in others:
        readings += [reading for reading in other.readings if reading.throw in throws]
        if _same_occasion(survey, other, engine):
            condition = other.condition.updated(condition)
            bearings = {one.bearing: one for one in other.bearings} | bearings
    return replace(
        survey,
        readings=tuple(sorted(readings, key=lambda reading: reading[:2])),
        condition=condition,
        bearings=tuple(bearings[number] for number in sorted(bearings)),
    )


def throws_read_round(survey: Survey) -> set[int]:
    counts = Counter(reading.throw for reading in survey.readings)
    return {throw for throw, count in counts.items() if count >= _FEWEST_READINGS}


def joined_references(references: Sequence[Survey], engine: Engine) -> list[Survey]:
    """Parts read on one occasion count as one reference."""
    if len(references) < 2:
        return list(references)
    whole = []
    for reference in references:
        have, parts = throws_read_round(reference), []
        for other in reversed(references) if len(have) < engine.throws else ():
            fits = _same_occasion(reference, other, engine) and alike(reference, other, engine)
            if fits and (more := throws_read_round(other) - have):
                parts.append((other, more))
                have = have | more
        whole.append(joined(reference, parts, engine) if parts else reference)
    return whole


def _same_occasion(survey: Survey, other: Survey, engine: Engine) -> bool:
    return abs(survey.time - other.time).total_seconds() <= engine.surveys.longest_s
