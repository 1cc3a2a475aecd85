from datetime import timedelta

from hypothesis import given
from hypothesis import strategies as st

from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import Message
from crankwatch.intake.survey import BearingMeasurement, Measured, Reading
from crankwatch.times import to_micros
from tests.watch import START

READINGS = st.lists(
    st.tuples(st.integers(1, 3), st.sampled_from([0.0, 90.0, 210.0]), st.floats(-1, 1)),
    min_size=1,
    max_size=20,
)


def arrivals(readings, *, dated):
    """One message a reading, a minute apart."""
    times = [START + timedelta(minutes=n) for n in range(len(readings))]
    return [
        (
            Message(
                (Reading(*reading, to_micros(time) if dated else None),),
                time=time if dated else None,
            ),
            time,
        )
        for reading, time in zip(readings, times, strict=True)
    ]


@given(READINGS, st.booleans())
def test_the_last_value_for_each_place_counts(readings, dated):
    survey = assemble("s", arrivals(readings, dated=dated))
    assert {r[:2]: r.opening_mm for r in survey.readings} == {r[:2]: r[2] for r in readings}
    assert (survey.time, survey.dated) == (START, dated)


@given(READINGS, st.data())
def test_dated_messages_give_one_survey_in_any_order_and_however_often(readings, data):
    messages = arrivals(readings, dated=True)
    repeats = data.draw(st.lists(st.sampled_from(messages), max_size=5))
    assert assemble("s", data.draw(st.permutations(messages + repeats))) == assemble("s", messages)


@given(READINGS, st.booleans(), st.data())
def test_it_does_not_matter_where_a_batch_ends(readings, dated, data):
    messages = arrivals(readings, dated=dated)
    cut = data.draw(st.integers(1, len(messages)))
    assert assemble("s", messages[cut:], assemble("s", messages[:cut])) == assemble("s", messages)


def test_a_stated_time_wins_over_an_earlier_arrival():
    stated = START + timedelta(hours=2)
    messages = [Message((Reading(1, 0, 0),)), Message((Reading(2, 0, 0),), time=stated)]
    assert assemble("s", [(message, START) for message in messages]).time == stated


def test_remarks_last_until_the_whole_survey_is_replaced():
    whole = (Reading(1, 0, 0), Reading(1, 180, 0))
    messages = [Message(whole, remarks=("a slip",)), Message(whole[:1]), Message(whole)]
    remarks = [assemble("s", [(m, START) for m in messages[:n]]).remarks for n in (2, 3)]
    assert remarks == [("a slip",), ()]


def test_measurements_merge_by_bearing_and_quantity_and_a_late_one_undoes_nothing():
    first = Message((), measured=(Measured(4, "top_clearance_mm", 0.9, 1),))
    mended = Message((), measured=(Measured(4, "top_clearance_mm", 0.5, 2),))
    jack = Message((), measured=(Measured(4, "jack_load_kn", 80), Measured(2, "jack_load_kn", 0)))
    so_far = assemble("s", [(mended, START), (jack, START)])
    assert assemble("s", [(first, START)], so_far).bearings == (
        BearingMeasurement(2, jack_load_kn=0),
        BearingMeasurement(4, top_clearance_mm=0.5, jack_load_kn=80),
    )


def test_a_replacement_takes_out_what_it_leaves_out_and_may_mend_the_date():
    wrong = Message((Reading(1, 0, 0), Reading(2, 0, 0)), time=START, note="slip")
    right, later = Message((Reading(3, 0, 0),), replace=True), START + timedelta(days=40)
    so_far = assemble("s", [(wrong, START)])
    survey = assemble("s", [(right, later)], so_far)
    assert (survey.readings, survey.note, survey.time) == (right.readings, None, START)
    assert assemble("s", [(right._replace(time=later), later)], so_far).time == later
