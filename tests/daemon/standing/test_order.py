"""The partial order by itself, at its edges. Times are in hours from noon of one day."""

import pytest

from crankwatch.intake.survey import Reading, Survey
from crankwatch.standing.order import Arrival, Order, taken_by_throw
from crankwatch.store.throws_read import SURVEY, Taken
from crankwatch.times import from_micros, to_micros
from tests.watch import START

NOON, HOUR = to_micros(START.replace(hour=12)), 3_600_000_000
YEARS, MINUTE, LATER = 365 * 24, 1 / 60, 999


def at(hours):
    return NOON + round(hours * HOUR)


def later_of(first, second):
    """Each is (stated, time, arrival), in the order of arrival. None where it is in doubt."""
    one, two = (
        Taken(0, turn, at(time), stated, at(arrived))
        for turn, (stated, time, arrived) in enumerate((first, second))
    )
    order = Order([one, two])
    return {(True, False): "first", (False, True): "second", (False, False): None}[
        order.after(one, two), order.after(two, one)
    ]


@pytest.mark.parametrize(
    ("first", "second", "later"),
    [
        (("exact", 0, LATER), ("exact", 0, LATER), "second"),
        (("exact", 0, 0), ("exact", -MINUTE, MINUTE), "first"),
        (("no-time", -12, LATER), ("exact", 23.9, LATER), None),
        (("no-time", -12, LATER), ("exact", 24.1, LATER), "second"),
        (("no-time", -12, LATER), ("exact", -25.9, LATER), None),
        (("no-time", -12, LATER), ("exact", -26.1, LATER), "first"),
        (("no-time", -12, 1), ("exact", 2, LATER), "second"),
        (("exact", -13, -13), ("no-time", -12, -12), None),
        (("no-time", -12, LATER), ("no-time", -12, LATER), None),
        (("no-time", -12, LATER), ("no-zone", 11, LATER), None),
        (("no-time", 12, LATER), ("no-zone", 11, LATER), "first"),
        (("no-zone", 0, LATER), ("exact", 12.1, LATER), "second"),
        (("no-zone", 0, LATER), ("exact", -14.1, LATER), "first"),
        (("no-zone", 5, 0), ("no-zone", 4, 1), "first"),
        ((None, 0, 0), ("no-zone", 1, 1), "second"),
        ((None, 0, 0), ("exact", -1, 1), "first"),
        ((None, 0, 0), ("exact", -5 * MINUTE, MINUTE), None),
        (("exact", 5 * MINUTE, 0), (None, 0, 0), "second"),
        (("exact", 5 * MINUTE, 0), ("exact", 3 * MINUTE, MINUTE), "first"),
        (("exact", -1, -1), ("exact", 8, 0), "second"),
        (("exact", 8, 0), ("exact", -5.9, 1), None),
        (("exact", 8, 0), ("exact", -6.1, 1), "first"),
        (("exact", 8, 0), ("exact", 3, 1), None),
        (("exact", -1, -1), ("exact", 15, 0), None),
        (("exact", 8 * YEARS, 0), ("exact", 9 * YEARS, 1), "second"),
        (("exact", 9 * YEARS, 0), ("exact", 8, 1), "second"),
        (("exact", 9 * YEARS, 0), ("exact", 8 * YEARS, 1), None),
        (("exact", 9 * YEARS, 0), ("exact", 1, LATER), "second"),
        # The computer's clock is wrong.
        ((None, 9 * YEARS, 9 * YEARS), ("exact", -LATER, 0), None),
        ((None, 9 * YEARS, 9 * YEARS), (None, 0, 0), "second"),
        ((None, 0, 0), (None, -9 * YEARS, -9 * YEARS), "second"),
        ((None, -9 * YEARS, -9 * YEARS), ("exact", -LATER, 0), None),
        (("exact", 1, -9 * YEARS), ("exact", 0, -9 * YEARS), "first"),
        # An id without a time, sent again weeks later.
        (("exact", 5, 6), (None, 0, LATER), None),
        (("exact", -5, 6), (None, 0, LATER), "second"),
        (("exact", 5 * MINUTE, 0), (None, 2 * MINUTE, LATER), "second"),
    ],
)
def test_which_is_later(first, second, later):
    assert later_of(first, second) == later


def taken(readings, before=None, arrived=1, time=0, newest=0, **fields):
    """After a message with the throws of `readings`, which are (throw, stated time)."""
    stated = tuple(Reading(n, 0, 0, None if t is None else at(t)) for n, t in readings)
    arrival = Arrival(
        at(arrived), 1 + max((one.turn for one in (before or {}).values()), default=0)
    )
    arrivals = dict.fromkeys((SURVEY, readings[-1][0]), arrival)
    survey = Survey("s", from_micros(at(time)), stated, **fields)
    return taken_by_throw(survey, before or {}, arrivals, at(newest))


def test_a_throw_has_the_time_of_its_oldest_reading():
    first = taken([(1, 0), (2, 0.5), (2, 0.7)])
    assert (first[1].time, first[2].time, first[2].precedence) == (at(0), at(0.5), at(0.5))
    assert taken([(1, 0), (2, 0.5), (2, 5)], first, 5) == first
    assert taken([(1, 0), (2, 0.5), (2, None)], first, 5) == first
    again = taken([(1, 0), (2, 4), (2, 5)], first, 5)
    assert again == first | {2: Taken(at(4), 2, at(4), "exact", at(5))}


def test_a_throw_added_later_has_its_own_arrival():
    first = taken([(1, None)], time=1, dated=False)
    both = taken([(1, None), (2, None)], first, 3, time=1, dated=False)
    assert both == first | {2: Taken(at(3), 2, at(3), None, at(3))}


def test_a_throw_that_a_new_numbering_adds_has_the_surveys_arrival():
    first = taken([(1, None)])
    renumbered = Survey("s", from_micros(at(0)), (Reading(2, 0, 0),))
    assert taken_by_throw(renumbered, first, {}, 0)[2] == first[1]


def test_a_survey_that_proves_to_be_undated_counts_from_its_arrival():
    assert taken([(1, None)], taken([(1, None)]), 3, dated=False)[1].stated is None


def test_only_the_throw_sent_again_weeks_later_moves():
    first = taken([(1, None), (2, None)], time=1, dated=False)
    assert taken([(1, None), (2, None)], first, 200, time=1, dated=False) == first
    again = taken([(1, None), (2, None)], first, LATER, time=1, dated=False)
    assert again == first | {2: Taken(at(LATER), 2, at(1), None, at(LATER))}


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("time", [1, -LATER])
def test_a_new_date_for_the_survey_reaches_its_throws(dated, time):
    first = taken([(1, None)], time=1, dated=dated)
    redated = taken([(1, None)], first, 2, time=time)
    assert {(one.time, one.stated) for one in redated.values()} == {(at(time), "exact")}


def test_a_date_alone_ranks_at_its_end_or_its_arrival_and_a_timed_throw_in_it_is_exact():
    sheet = taken([(1, None), (2, 3)], arrived=LATER, time=-12, vague="no-time")
    assert [one[::3] for one in (sheet[1], sheet[2])] == [(at(12) - 1, "no-time"), (at(3), "exact")]
    assert taken([(1, None)], time=-12, vague="no-time")[1].precedence == at(1)
    assert taken([(1, 0)], vague="no-zone")[1].stated == "no-zone"


def test_under_a_clock_that_is_not_set_nothing_ranks_by_its_arrival():
    long_ago = -9 * YEARS
    assert taken([(1, 0)], arrived=long_ago)[1].precedence == at(0)
    undated = taken([(1, None)], arrived=long_ago, time=long_ago, newest=5, dated=False)
    assert undated[1].precedence == at(5)
