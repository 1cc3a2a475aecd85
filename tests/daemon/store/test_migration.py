"""A store that the release wrote, with the faults that the release left in it."""

import gzip
import sqlite3
from contextlib import closing

import pytest

from crankwatch.pipeline.rebuild import rebuild
from crankwatch.store.database import empty
from crankwatch.store.salvage import salvage, set_aside
from crankwatch.store.schema import MIGRATIONS
from tests import ships
from tests.watch import BAD, MASSES, START, day, shaft_payload

KEY = "vertical-throw-3"
MAIN = ships.SLOW6 | MASSES
ENGINES = {"main": MAIN, "aux": MAIN | {"gauge": {"unit": "mm", "permanent": True}}, "spare": MAIN}
KEPT = (
    "SELECT id, arrived, engine, kind, survey, survey_row, digest, payload FROM journal",
    "SELECT id, engine, running, name, time, reference, assessment, readings FROM surveys",
    "SELECT * FROM alerts",
    "SELECT * FROM alert_log",
    "SELECT * FROM mqtt_outbox",
)


@pytest.fixture
def old_store(tmp_path):
    path = tmp_path / "var/crankwatch.db"
    path.parent.mkdir()
    packed = ships.DATA / "stores/version-1-lost-alarms.db.gz"
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    return path


@pytest.fixture
def upgraded(old_store, open_watch):
    watch = open_watch(engines=ENGINES)
    watch.wait(hours=3, minutes=26)
    return watch


def test_opening_it_changes_nothing_that_it_holds(old_store, open_watch):
    with closing(sqlite3.connect(old_store)) as old:
        assert old.execute("PRAGMA user_version").fetchone() == (1,)
        before = [old.execute(query).fetchall() for query in KEPT]
    db = open_watch(engines=ENGINES).db
    assert [db.execute(query).fetchall() for query in KEPT] == before


def test_the_alarms_that_it_had_lost_are_back(upgraded):
    assert (upgraded.present(), upgraded.standing().level) == ({}, "alarm")
    upgraded.monitor.start(upgraded.now)
    assert upgraded.shown()["cause-bearing-4"] == ("alarm", "active")
    before = upgraded.history.alerts()
    assert not any(result.fault for result in list(rebuild(upgraded.monitor, upgraded.now)))
    assert upgraded.history.alerts() == before


def test_acknowledgements_stay(upgraded):
    upgraded.monitor.start(upgraded.now)
    alert = upgraded.history.alert("aux", KEY)
    assert (alert.state, alert.by, alert.part_of) == ("acknowledged", "2/E", "cause-bearing-4")


def test_its_withdrawals_are_listed_and_stay_out(upgraded):
    (withdrawal,) = (one for one in upgraded.history.changes("main") if one.action == "withdraw")
    assert (withdrawal.survey, withdrawal.by) == ("wrong", "2/E")
    assert withdrawal.note == "Of the générator"
    wrong = shaft_payload(0, survey="wrong", time=day(-1))
    assert upgraded.send(wrong, replay=True).fate == "duplicate"


def test_its_baselines_count_and_only_real_gauges_are_left(upgraded):
    assert [gauge.throw for gauge in upgraded.history.fitted_gauges("aux")] == [6]
    upgraded.send(ships.survey_payload({6: 0.5}, running=True, condition={"speed_rpm": 80}), "aux")
    assert upgraded.present("aux")["running-vertical-throw-6"] == "alarm"


def test_no_survey_keeps_the_rank_of_2062(upgraded):
    upgraded.wait(days=21)
    upgraded.send(shaft_payload(BAD, survey="sheet", time=day(20)), "spare")
    assert upgraded.present("spare")[KEY] == "alarm"
    assert upgraded.history.newest("spare").survey == "sheet"


def test_it_can_be_salvaged_before_it_has_been_migrated(old_store, open_watch):
    assert salvage(set_aside(old_store, START), old_store) == 24
    assert open_watch(engines=ENGINES).standing().level == "alarm"


def test_the_newest_dump_has_todays_tables():
    """A migration that has been released must not be edited."""
    query = "SELECT name, sql FROM sqlite_master ORDER BY name"
    with closing(sqlite3.connect(":memory:")) as frozen, closing(empty()) as today:
        dump = ships.DATA / f"stores/version-{len(MIGRATIONS)}.sql"
        frozen.executescript(dump.read_text("utf-8"))
        assert frozen.execute(query).fetchall() == today.execute(query).fetchall()
