"""Putting together the parts of a survey or a reference."""

from datetime import timedelta

import pytest

from crankwatch.intake.survey import BearingMeasurement, Condition, Reading, Survey
from crankwatch.standing.joining import alike, joined, joined_references, throws_read_round
from tests import ships
from tests.watch import START

ENGINE = ships.engine()


def part(throws, hours=0, places=5, clearances=(), **condition):
    """Each reading's value is the hour of its survey, which shows where it came from."""
    return Survey(
        f"at {hours}",
        START + timedelta(hours=hours),
        tuple(Reading(n, 60.0 * place, hours) for n in throws for place in range(places)),
        Condition(**condition),
        bearings=tuple(BearingMeasurement(*one) for one in clearances),
    )


def sources(survey):
    return {reading.throw: reading.opening_mm for reading in survey.readings}


@pytest.mark.parametrize(("places", "throws"), [(3, set()), (4, {2})])
def test_four_places_go_round_a_throw(places, throws):
    assert throws_read_round(part([2], places=places)) == throws


@pytest.mark.parametrize(("draught", "like"), [(None, True), (10.0, True), (9.9, False)])
def test_parts_are_alike_unless_their_conditions_differ(draught, like):
    assert alike(part([1], draught_aft_m=11), part([2], draught_aft_m=draught), ENGINE) == like


@pytest.mark.parametrize(("hours", "shared"), [(-6, True), (6, True), (-7, False), (7, False)])
def test_only_the_same_occasion_lends_a_condition_and_measurements(hours, shared):
    own = part([1, 2], clearances=[(1, 0.4)], draught_aft_m=11)
    other = part(
        [2, 3], hours, clearances=[(1, 0.5), (2, 0.5)], draught_aft_m=10.5, engine_temperature_c=50
    )
    whole = joined(own, [(other, [2])], ENGINE)
    assert (sources(whole), len(whole.readings)) == ({1: 0, 2: hours}, 10)
    assert whole.condition == Condition(11, engine_temperature_c=50 if shared else None)
    assert [one.top_clearance_mm for one in whole.bearings] == ([0.4, 0.5] if shared else [0.4])


@pytest.mark.parametrize(
    ("hours", "draught", "one"), [(1, 11, True), (7, 11, False), (1, 7, False)]
)
def test_parts_of_a_reference_are_one_if_of_one_occasion_and_condition(hours, draught, one):
    parts = [part([1, 2], draught_aft_m=11), part([2, 3], hours, draught_aft_m=draught)]
    first, second = map(sources, joined_references(parts, ENGINE))
    assert first == {1: 0, 2: 0} | ({3: hours} if one else {})
    assert second == {2: hours, 3: hours} | ({1: 0} if one else {})
