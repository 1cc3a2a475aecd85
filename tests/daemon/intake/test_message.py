import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crankwatch import InputError, assess
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.intake.payload import MOST_BYTES
from crankwatch.intake.survey import BearingMeasurement
from tests import ships
from tests.watch import START

ENGINE = ships.engine()
CONFIG = ships.config(ships.DATA)
GOOD = {"throw": 3, "position": "T", "value": 0.05}


def encoded(reading=None, **fields):
    return json.dumps({"readings": [GOOD | (reading or {})]} | fields).encode()


@pytest.mark.parametrize(
    ("payload", "words"),
    [
        (b"", "not JSON"),
        (b"\xff\x00\xfe{", "not JSON"),
        (b'{"readings": [', "line 1"),
        (b"[]", "keys and values"),
        (b"{}", "readings: is missing"),
        (b'{"readings": []}', "at least 1"),
        (encoded({"value": float("nan")}), "finite"),
        (encoded({"value": "NaN"}), "finite"),
        (encoded().replace(b"0.05", b"1e999"), "finite"),
        (encoded().replace(b"0.05", b"9" * 400), "value"),
        (encoded({"value": None}), "every value is null"),
        (encoded(bearings=[{"bearing": 8, "jack_load_kn": 9}]), "bearings 1 to 7"),
        (encoded(bearings=[{"bearing": 2, "top_clearance_mm": 45}]), "absurd"),
        (encoded(bearings=[{"bearing": 2, "jack_load_kn": -1}]), "absurd"),
        (encoded(bearings=[{"bearing": 2, "top_clearance": 0.4}]), "mean 'top_clearance_mm'"),
        (encoded(bearings=[{"bearing": 2, "gap": 0.4}]), "holds no measurement"),
        (encoded(replace=True), "add survey"),
        (encoded(timestamp="yesterday"), "timestamp"),
        (encoded(time=-5), "ISO 8601"),
        (encoded({"value": True}), "number"),
        (encoded({"value": 400}), "absurd"),
        (encoded({"throw": 7}), "unknown throw 7"),
        (encoded({"throw": 0}), "throw"),
        (encoded({"throw": 2.5}), "throw"),
        (encoded({"position": "Q"}), "'Q' fits no scheme"),
        (encoded({"position": "C"}), "man or lettered"),
        (encoded({"angle_deg": 0}), "either position or angle_deg"),
        (encoded({"position": None, "angle_deg": [0, 90]}), "1 values for 2"),
        (encoded({"position": None, "angle_deg": 1e300}), "absurd"),
        (encoded(unit="furlong"), "furlong"),
        (encoded(units="um"), "did you mean 'unit'"),
        (encoded(Running=True), "did you mean 'running'"),
        (encoded(time="03/04/2026"), "ISO 8601"),
        (encoded(time="9999-12-31T23:59:59-23:00"), "ISO 8601"),
        (encoded(condition={"draught_aft_m": 112}), "condition.draught_aft_m"),
        (encoded(note="\ud800"), "not JSON"),
        (ships.survey_payload({1: 12}), "check the values and their unit"),
        (encoded(extra=[[[[[[[[1]]]]]]]]), "nesting"),
        (b"[" * 100_000, "nesting"),
        (b" " * MOST_BYTES + encoded(), "size limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_reason(payload, words):
    with pytest.raises(InputError) as refusal:
        parse_message(payload, ENGINE)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("unit", "value"), [("mm", 0.254), ("0.01mm", 25.4), ("µm", 254), ("in", 0.01), ("THOU", 10)]
)
def test_the_messages_unit_wins_over_the_configs(unit, value):
    message = parse_message(encoded({"value": value}, unit=unit), ENGINE)
    assert message.readings[0].opening_mm == pytest.approx(0.254)


def test_a_null_is_a_missing_reading():
    sweep = {"throw": 2, "angle_deg": [0, 90, 270], "value": [0.01, None, 0.03]}
    payload = encoded(readings=[GOOD | {"value": None}, sweep, sweep | {"value": None}])
    assert [r[:3] for r in parse_message(payload, ENGINE).readings] == [
        (2, 0, 0.01),
        (2, 270, 0.03),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_a_trailing_nul_makes_no_difference(encoding):
    ended = (encoded().decode() + "\0").encode(encoding)
    assert parse_message(ended, ENGINE) == parse_message(encoded(), ENGINE)


SECONDS = int(START.timestamp())


@pytest.mark.parametrize("field", ["time", "timestamp"])
@pytest.mark.parametrize(
    ("stated", "vague"),
    [
        (SECONDS, None),
        (float(SECONDS), None),
        (SECONDS * 1000, None),
        (str(SECONDS * 1000), None),
        (SECONDS * 10**9, None),
        ("2026-12-01T08:00:00Z", None),
        ("2026-12-01 03:00-05:00", None),
        ("2026-12-01T08:00:00", "no-zone"),
    ],
)
def test_ways_to_state_a_time(field, stated, vague):
    message = parse_message(encoded(**{field: stated}), ENGINE)
    assert (message.time, message.vague) == (START, vague)


def test_a_date_alone_is_marked():
    assert parse_message(encoded(time="2026-12-01"), ENGINE).vague == "no-time"


def test_a_timestamp_is_never_passed_over_in_silence():
    assert parse_message(encoded({"timestamp": SECONDS}), ENGINE).time == START
    both = parse_message(encoded(time=SECONDS, timestamp=SECONDS + 60), ENGINE)
    assert both.time == START
    assert "timestamp 2026-12-01T08:01:00Z is not used" in both.remarks[0]


def test_the_time_since_a_gauge_was_switched_on_is_no_date():
    message = parse_message(encoded(time=86_400_000), ENGINE)
    assert (message.time, message.clock_unset) == (None, True)


def test_bearings_may_come_alone_and_are_renumbered_like_throws():
    fields = {"gauge": {"numbered_from": "drive-end"}, "unit": "um"}
    payload = json.dumps({"bearings": [{"bearing": 1, "top_clearance_mm": 0.4}]} | fields).encode()
    survey = assemble("s", [(parse_message(payload, ENGINE), START)])
    assert (survey.readings, survey.bearings) == ((), (BearingMeasurement(7, 0.4),))


def test_an_assumed_unit_is_said():
    assert "millimetres are assumed" in parse_message(encoded(), ships.engine(gauge={})).remarks[0]


@pytest.mark.parametrize(
    ("gauge", "position", "angle_deg", "opening_mm"),
    [
        ({}, " b1", 210, 0.05),
        ({}, "B", 180, 0.05),
        ({}, "Y", 150, 0.05),
        ({"positions": "lettered"}, "B", 270, 0.05),
        ({"positions": "lettered"}, "C", 0, 0.05),
        ({"positions": "man"}, "C", 270, 0.05),
        ({"positions": "man", "first_side": "starboard"}, "C", 90, 0.05),
        ({"first_side": "starboard"}, "B1", 150, 0.05),
        ({"first_side": "starboard"}, "P", 270, 0.05),
        ({"position_of": "gauge"}, "P", 90, 0.05),
        ({"closing_positive": True}, "T", 0, -0.05),
        ({"distance_mm": 1050}, "T", 0, 0.04),
    ],
)
def test_gauge_settings(gauge, position, angle_deg, opening_mm):
    (reading,) = parse_message(encoded({"position": position}), ships.engine(gauge=gauge)).readings
    assert (reading.angle_deg, reading.opening_mm) == pytest.approx((angle_deg, opening_mm))


def test_a_message_can_override_the_settings():
    override = {"numbered_from": "drive-end", "closing_positive": True}
    assert parse_message(encoded(gauge=override), ENGINE).readings[0][:3] == (4, 0, -0.05)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_the_encoding_and_a_gauges_own_fields_make_no_difference(encoding):
    text = json.dumps({"readings": [GOOD], "note": "Größe", "battery_v": 3.1}, ensure_ascii=False)
    assert parse_message(text.encode(encoding), ENGINE) == parse_message(
        encoded(note="Größe"), ENGINE
    )


def test_a_word_pasted_in_from_windows_does_not_garble_the_rest():
    text = json.dumps({"readings": [GOOD], "survey": "Kår", "note": "Café"}, ensure_ascii=False)
    message = parse_message(text.encode().replace("é".encode(), b"\xe9"), ENGINE)
    assert (message.survey, message.note) == ("Kår", "Café")


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=6,
)
PLACES = st.fixed_dictionaries({"position": st.sampled_from(["B1", "P", "T", "S", "B2", "B"])})
SOUND = st.builds(
    lambda place, throw, value: place | {"throw": throw, "value": value},
    PLACES | st.fixed_dictionaries({"angle_deg": st.floats(-720, 720)}),
    st.integers(1, 6),
    st.floats(-3, 3),
)
FIELDS = ["survey", "time", "unit", "running", "condition", "gauge", "note", "remarks", "readings"]
FIELDS += ["bearings", "timestamp", "replace", "place"]
READING_FIELDS = ["throw", "position", "angle_deg", "value", "unit"]


@settings(max_examples=400)
@given(
    st.binary()
    | st.builds(
        lambda reading, fields: encoded(reading, **fields),
        st.dictionaries(st.sampled_from(READING_FIELDS), ANY_JSON, max_size=1),
        st.dictionaries(st.sampled_from(FIELDS), ANY_JSON, max_size=2),
    )
)
def test_any_bytes_give_sound_readings_or_a_reason(payload):
    try:
        readings = parse_message(payload, ENGINE).readings
    except InputError as refusal:
        reason = str(refusal)
    else:
        reason = None
        assert all(1 <= r.throw <= 6 and 0 <= r.angle_deg < 360 for r in readings)
        assert all(abs(r.opening_mm) <= 50 for r in readings)
    assert reason is None or 0 < len(reason.encode()) < 2000


@settings(max_examples=200)
@given(st.lists(SOUND, min_size=1, max_size=40))
def test_whatever_is_accepted_can_be_assessed(readings):
    message = parse_message(json.dumps({"readings": readings}).encode(), ENGINE)
    assessment = assess(CONFIG, assemble("s", [(message, START)]))
    assert assessment.from_json(assessment.to_json()) == assessment
    assert {throw.throw for throw in assessment.throws} == {r["throw"] for r in readings}
