"""Ordinary sequences of a ship's life. After each, `status` and `rebuild` agree with the alerts."""

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.pipeline.rebuild import rebuild
from tests import ships
from tests.watch import BAD, LEVEL, MASSES, WIPED, day

KEY = "vertical-throw-3"
HIGH = [0.01, 0.01, 0.3, 0.01, 0.01, 0.01]
GAP, NO_GAP = ({"bearings": [{"bearing": 4, "bottom_clearance_mm": mm}]} for mm in (0.2, 0))


def sheet(w, verticals, date=None, name="sheet"):
    rows = [["Date", date]] if date else []
    rows += [["Readings in mm"], ["Crankpin position", *(f"Cyl. {n}" for n in range(1, 7))]]
    throws = [ships.throw_readings(n, mm) for n, mm in enumerate(verticals, 1)]
    for five in zip(*throws, strict=True):
        rows.append([five[0]["position"], *(f"{one['value']:.3f}" for one in five)])
    folder = w.config.data_dir.parent
    path = folder / f"{name}.csv"
    path.write_text("\n".join(",".join(row) for row in rows))
    done = CliRunner().invoke(
        main, ["import", str(path), "--config", str(ships.write_config(folder))]
    )
    assert done.exit_code == 0, done.output


def read(verticals, **fields):
    return lambda w: w.survey(verticals, **fields)


def low(mm, *args, **fields):
    return lambda w: w.shaft(mm, *args, **fields)


def act(action, **fields):
    def step(w):
        assert w.act(action, **fields).fate == "accepted"

    return step


def send(payload):
    return lambda w: w.send(payload)


def wait(days):
    return lambda w: w.wait(days=days)


def run(mm, rpm=80, times=1):
    return [read({3: mm}, running=True, condition={"speed_rpm": rpm})] * times


SEQUENCES = {
    "undated id reused months on": (
        KEY,
        True,
        [read(LEVEL, survey="a"), wait(90), read(HIGH, survey="a")],
    ),
    "old id reused after a newer survey": (
        KEY,
        True,
        [
            read(LEVEL, survey="a"),
            wait(30),
            read(LEVEL, survey="b"),
            wait(30),
            read(HIGH, survey="a"),
        ],
    ),
    "id reused with a date alone": (
        KEY,
        True,
        [
            read(LEVEL, survey="a", time=day(-60)),
            read(LEVEL, time=day(-9)),
            read(HIGH, survey="a", time=day(0)[:10]),
        ],
    ),
    "withdrawn id reused": (
        KEY,
        True,
        [
            read(LEVEL, survey="a"),
            act("withdraw", survey="a"),
            wait(30),
            read(HIGH, survey="a", time=day(30)),
        ],
    ),
    "old survey corrected": (
        KEY,
        True,
        [
            read(LEVEL, survey="a", time=day(-60)),
            read(HIGH),
            read({3: 0.02}, survey="a", time=day(-60)),
        ],
    ),
    "old survey corrected undated": (
        KEY,
        True,
        [read(LEVEL, survey="a", time=day(-60)), read(HIGH), read({3: 0.02}, survey="a")],
    ),
    "many spot checks elsewhere": (
        KEY,
        True,
        [read(HIGH), *[read({1: n / 1000}) for n in range(12)]],
    ),
    "spot check withdrawn": (
        KEY,
        True,
        [read(HIGH), read({3: 0.01}, survey="s"), act("withdraw", survey="s")],
    ),
    "bad spot check withdrawn": (
        KEY,
        False,
        [read(LEVEL), read({3: 0.3}, survey="s"), act("withdraw", survey="s")],
    ),
    "only survey withdrawn": (KEY, False, [read(HIGH, survey="s"), act("withdraw", survey="s")]),
    "late sound survey": (KEY, True, [read(HIGH), read(LEVEL, time=day(-3))]),
    "late bad survey surfaces": (
        KEY,
        True,
        [read(LEVEL, survey="s"), read(HIGH, time=day(-3)), act("withdraw", survey="s")],
    ),
    "sound survey dated next year": (
        KEY,
        True,
        [read(LEVEL, time=day(365)), wait(9), read(HIGH, time=day(9))],
    ),
    "its date comes round": (
        KEY,
        True,
        [read(LEVEL, time=day(20)), wait(9), read(HIGH, time=day(9)), wait(30)],
    ),
    "bad survey from 1970": (KEY, True, [read(LEVEL), read(HIGH, time="1970-01-01T00:10:00Z")]),
    "future alarm ends": (
        KEY,
        False,
        [read(HIGH, time=day(365)), wait(9), read(LEVEL, time=day(9))],
    ),
    "computer set back": (KEY, True, [wait(3650), read(LEVEL), wait(-3649), read(HIGH)]),
    "computer boots in the past": (KEY, True, [read(LEVEL), wait(-2500), read(HIGH), wait(2501)]),
    "bad sheet of today": (KEY, True, [read(LEVEL), read(HIGH, time=day(0)[:10])]),
    "sound sheet of today": (KEY, True, [read(HIGH), read(LEVEL, time=day(0)[:10])]),
    "import of today": (KEY, True, [read(LEVEL), lambda w: sheet(w, HIGH, day(0)[:10])]),
    "sound import of today": (KEY, True, [read(HIGH), lambda w: sheet(w, LEVEL, day(0)[:10])]),
    "old import": (KEY, False, [read(LEVEL), lambda w: sheet(w, HIGH, day(-99)[:10])]),
    "work then a spot check elsewhere": (
        KEY,
        True,
        [read(HIGH), act("record-work", work="realigned"), read({1: 0.0})],
    ),
    "bad survey made reference": (
        KEY,
        True,
        [read(HIGH, survey="a"), act("reference", survey="a")],
    ),
    "bearings alone end nothing": (KEY, True, [read(HIGH), send(NO_GAP)]),
    "gap outlasts deflections": ("gap-bearing-4", True, [send(GAP), wait(2), low(0)]),
    "gap measured gone": (
        "gap-bearing-4",
        False,
        [send(GAP), wait(2), low(0), wait(2), send(NO_GAP)],
    ),
    "zero gap withdrawn": (
        "gap-bearing-4",
        True,
        [send(GAP), send(NO_GAP | {"survey": "z"}), act("withdraw", survey="z")],
    ),
    "gap outlasts a top clearance": (
        "gap-bearing-4",
        True,
        [send(GAP), send({"bearings": [{"bearing": 4, "top_clearance_mm": 0.4}]})],
    ),
    "gap outlasts many surveys": (
        "gap-bearing-4",
        True,
        [send(GAP), *[read([n / 1000] * 6) for n in range(10)]],
    ),
    "bearings alone are no survey": (
        "survey-overdue",
        True,
        [read(LEVEL), wait(200), send(NO_GAP)],
    ),
    "partial reference": (
        "moved-bearing-4",
        True,
        [low(0, reference=True), wait(9), low(0, [1, 2], reference=True), wait(9), low(WIPED)],
    ),
    "unreference": (
        "moved-bearing-4",
        True,
        [
            low(0, reference=True),
            wait(9),
            low(WIPED, survey="r", reference=True),
            wait(9),
            low(WIPED),
            act("unreference", survey="r"),
        ],
    ),
    "id reused within a week": (
        KEY,
        True,
        [
            read(LEVEL, survey="a", time=day(-6)),
            read(LEVEL, time=day(-3)),
            read(HIGH, survey="a", time=day(0)),
        ],
    ),
    "alarm redated into the past": (
        KEY,
        False,
        [
            read(LEVEL, time=day(-3)),
            read(HIGH, survey="a", time=day(-1)),
            act("withdraw", survey="a"),
            read(HIGH, survey="b", time=day(-30)),
        ],
    ),
    "clock slips back after a year": (
        KEY,
        True,
        [wait(400), read(LEVEL, time=day(400)), wait(-300), read(HIGH), wait(301)],
    ),
    "mended after the clock slips": (
        KEY,
        False,
        [wait(400), read(HIGH), wait(-300), read(LEVEL), wait(301)],
    ),
    "running is no evidence": (KEY, True, [read(HIGH), *run(0.01, times=7)]),
    "running alarm outlasts a survey": (
        "running-" + KEY,
        True,
        [*run(0.2, times=5), *run(0.6), read(LEVEL)],
    ),
    "running alarm is not learnt": (
        "running-" + KEY,
        True,
        [*run(0.2, times=5), *run(0.6, times=12)],
    ),
    "running alarm outlasts a far speed": (
        "running-" + KEY,
        True,
        [*run(0.2, times=5), *run(0.6), *run(0.6, 40, 10)],
    ),
}


def agree(w):
    w.tick()
    present = w.present()
    assert present.keys() >= {c.key for c in w.standing().concerns}
    list(rebuild(w.monitor, w.now))
    assert w.present() == present
    return present


@pytest.mark.parametrize("name", SEQUENCES)
def test_a_sequence(watch, name):
    key, expected, steps = SEQUENCES[name]
    for step in steps:
        step(watch)
        watch.wait(hours=1)
    assert (key in agree(watch)) == expected


@pytest.mark.parametrize("bearing", [2, 3, 5, 6])
@pytest.mark.parametrize(("engine", "reference"), [({}, False), (MASSES, False), (MASSES, True)])
def test_a_low_bearing_is_one_alert(open_watch, bearing, engine, reference):
    w = open_watch(engine)
    if reference:
        w.shaft(0, time=day(-30), reference=True)
    w.shaft(BAD, bearing=bearing)
    agree(w)
    assert [w.history.alert("main", key).bearing for key in w.shown()] == [bearing]


def test_numbered_from_the_drive_end(open_watch):
    w = open_watch({"numbered_from": "drive-end"})
    w.shaft(BAD, bearing=3)
    assert [w.history.alert("main", key).bearing for key in w.shown()] == [3]


def test_a_slip_costs_one_acknowledgement(watch):
    watch.shaft(0, survey="a", time=day(-9), reference=True)
    watch.shaft(0, survey="b")
    watch.send({"survey": "b", "readings": [{"throw": 3, "position": "T", "value": 0.53}]})
    watch.wait(minutes=5)
    watch.shaft(0, [3], survey="b")
    assert agree(watch) == {}
    assert len([s for s in watch.shown().values() if s[1] != "cleared"]) <= 1


def test_engines_filled_in_turn_are_not_overdue(open_watch):
    w = open_watch(engines={"main": ships.SLOW6, "aux": ships.SLOW6})
    for engine in ("main", "aux"):
        w.wait(days=-400)
        for days in (-300, -200, -100, 0):
            w.wait(days=100)
            w.send(ships.survey_payload(LEVEL, time=day(days)), engine)
    w.tick()
    assert (w.present(), w.present("aux")) == ({}, {})


@pytest.mark.parametrize(("verticals", "overdue"), [(LEVEL, False), ({3: 0.01}, True)])
def test_a_dated_survey_by_an_unset_clock_counts_once_it_is_set(watch, verticals, overdue):
    watch.survey(LEVEL)
    watch.wait(days=200)
    watch.tick()
    assert "survey-overdue" in watch.present()
    watch.wait(days=-3000)
    watch.survey(verticals, time=day(200))
    watch.wait(days=3001)
    assert ("survey-overdue" in agree(watch)) == overdue
