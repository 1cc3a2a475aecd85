"""Which survey a message joins, and that it is counted once."""

import json
from datetime import timedelta
from itertools import count, islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crankwatch.pipeline.monitor import Delivery
from crankwatch.standing import assessing
from crankwatch.store.database import DamagedStoreError
from crankwatch.times import iso
from tests import ships
from tests.watch import LEVEL, START, Watch, day


def verticals(watch):
    return [a.throws[0].vertical_mm for a in watch.history.assessments()]


def test_without_an_id_a_pause_ends_a_survey(watch):
    for throw, pause_minutes in [(1, 29), (2, 29), (3, 31), (1, 0)]:
        watch.survey({throw: 0.01})
        watch.wait(minutes=pause_minutes)
    assert [len(a.throws) for a in watch.history.assessments()] == [3, 1]


def test_a_backlog_is_split_by_its_stated_times(watch):
    payloads = [ships.survey_payload({1: n / 100}, time=day(-n)) for n in (3, 1, 2)]
    watch.monitor.receive([Delivery("main", payload) for payload in payloads], START)
    assert verticals(watch) == [0.03, 0.02, 0.01]


def test_a_gauge_that_never_pauses_still_gives_surveys(open_watch):
    watch = open_watch({"surveys": {"longest_s": 3600}})
    for _ in range(10):
        watch.survey({1: 0.01})
        watch.wait(minutes=25)
    assert watch.history.count("main") == 4


def test_the_same_placeless_bytes_months_later_are_a_new_survey(watch):
    watch.survey(LEVEL)
    watch.wait(days=90)
    assert watch.survey(LEVEL).fate == "accepted"
    assert watch.history.count("main") == 2


@pytest.mark.parametrize("fields", [{}, {"survey": "a"}, {"time": day(0)}])
def test_what_the_broker_repeats_does_not_undo_a_correction(watch, fields):
    first = ships.survey_payload({1: 0.3}, **fields)
    watch.send(first)
    watch.survey({1: 0.01}, **fields)
    watch.wait(days=2)
    assert watch.send(first, replay=True).fate == "duplicate"
    assert (verticals(watch), watch.count("journal")) == ([0.01], 2)


def test_a_value_can_be_corrected_back(watch):
    first = ships.survey_payload({1: 0.3}, survey="a")
    watch.send(first)
    assert watch.send(first).fate == "duplicate"
    watch.survey({1: 0.01}, survey="a")
    assert watch.send(first).fate == "accepted"
    assert verticals(watch) == [0.3]


def test_bad_messages_are_kept_and_stop_nothing(watch):
    good = ships.survey_payload(LEVEL)
    batch = [Delivery("main", b"{"), Delivery("aux", good), Delivery("main", good)]
    outcomes = watch.monitor.receive(batch, START)
    assert [outcome.fate for outcome in outcomes] == ["rejected", "rejected", "accepted"]
    assert [r.payload for r in watch.history.rejections()] == [b"{", good]
    assert "unknown engine 'aux'" in outcomes[1].reason


def test_a_fault_in_the_assessment_keeps_the_readings_and_is_not_silent(watch, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(assessing, "assess_with_checks", lambda *_, **__: 1 / 0)
        watch.survey(LEVEL, survey="a")
    assert watch.state("not-assessed") == ("warning", "active")
    assert len(watch.history.survey("main", "a").readings) == 30


def test_damage_met_while_assessing_is_damage_and_stores_nothing(watch):
    watch.survey(LEVEL, time=day(-9), reference=True)
    watch.db.execute("UPDATE surveys SET readings = '{'")
    with pytest.raises(DamagedStoreError):
        watch.survey(LEVEL)
    assert watch.history.count("main") == 1


def test_names_and_notes_stay_text(watch):
    text = '\'); DROP TABLE surveys; -- "%s" ?1 \\ 船'
    watch.survey({1: 0.3}, survey=text, note=text)
    watch.act("acknowledge", key="vertical-throw-1", by=text, note=text)
    assert watch.history.assessment("main", text).note == text
    last = next(watch.history.alert_log(newest_first=True))
    assert (last.by, last.note, last.alert.survey) == (text, text, text)


MESSAGES = st.lists(
    st.builds(
        lambda throw, position, value, survey, minutes: json.dumps(
            {
                "survey": survey,
                "time": iso(START + timedelta(minutes=minutes)),
                "readings": [{"throw": throw, "position": position, "value": value / 100}],
            }
        ).encode(),
        st.integers(1, 2),
        st.sampled_from(["T", "B"]),
        st.integers(0, 2),
        st.sampled_from([None, "a", "b"]),
        st.sampled_from([0, 20, 40, 200]),
    ),
    max_size=15,
)


@settings(max_examples=40)
@given(MESSAGES)
def test_a_batch_stores_what_its_messages_would_one_by_one(tmp_path_factory, payloads):
    with (
        Watch(tmp_path_factory.mktemp("a")) as single,
        Watch(tmp_path_factory.mktemp("b")) as batch,
    ):
        outcomes = batch.monitor.receive([Delivery("main", p) for p in payloads], START)
        assert outcomes == [single.send(payload) for payload in payloads]
        figures = [
            [(one.survey, one.time, one.throws) for one in watch.history.assessments()]
            for watch in (batch, single)
        ]
        assert figures[0] == figures[1]


def test_the_work_for_a_message_does_not_grow_with_the_history(open_watch):
    """Counted in steps of SQLite's machine, which no busy computer changes."""
    watch, steps, numbers = open_watch({"bearing_span_mm": None}), [], count()

    def surveys(many):
        for n in islice(numbers, many):
            time = day(n / 20 - 30)
            yield ships.survey_payload(LEVEL, survey=f"s{n}", time=time, reference=n == 0)
            yield ships.survey_payload({6: 0.2}, survey="voyage", time=time, running=True)

    def work_after(many):
        watch.monitor.receive([Delivery("main", payload) for payload in surveys(many)], START)
        steps.clear()
        watch.db.set_progress_handler(lambda: steps.append(1), 1)
        for payload in surveys(1):
            watch.send(payload, replay=True)
        spot = watch.survey({3: 0.3}, time=day(next(numbers) / 20 - 30)).survey
        watch.tick()
        watch.standing()
        watch.act("withdraw", survey=spot)
        watch.db.set_progress_handler(None, 1)
        return len(steps)

    work_after(20)
    assert work_after(20) * 1.05 > work_after(400)
