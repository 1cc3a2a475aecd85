import shutil
import sqlite3
from contextlib import closing

import pytest

from crankwatch import InputError
from crankwatch.pipeline.rebuild import rebuild
from crankwatch.store import cap, journal
from crankwatch.store.database import back_up, connect, is_damage, pragma, verify
from crankwatch.store.history import History
from crankwatch.store.lock import daemon_is_running, sole_daemon
from crankwatch.store.salvage import salvage, set_aside
from crankwatch.store.schema import MIGRATIONS
from tests import ships
from tests.watch import LEVEL, START, day

ADD_COLUMN = "ALTER TABLE surveys ADD COLUMN surveyor TEXT;\nUPDATE surveys SET surveyor = 'a;b';"


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_store_of_every_version_opens_whole(tmp_path, open_watch, version):
    """Each dump was made by the release of that version, and is never edited."""
    (tmp_path / "var").mkdir()
    with closing(sqlite3.connect(tmp_path / "var/crankwatch.db")) as old:
        old.executescript((ships.DATA / f"stores/version-{version}.sql").read_text("utf-8"))
    watch = open_watch()
    for _ in ("as stored", "rebuilt"):
        figures = [
            (a.survey, a.throws[0].vertical_mm) for a in watch.history.assessments(running=None)
        ]
        assert figures == [("trial", 0.01), ("laden", 0.13), ("at sea", 0.5)]
        assert [survey.id for survey in watch.history.references("main")] == ["trial"]
        assert watch.history.alert("main", "vertical-throw-3").by == "2/E"
        assert [event.event for event in watch.history.alert_log()] == ["raised", "acknowledged"]
        assert [rejection.payload for rejection in watch.history.rejections()] == [b"{"]
        assert [result.fault for result in rebuild(watch.monitor, START)] == [None] * 3


def test_a_migration_runs_once_and_keeps_the_data(watch):
    watch.survey(LEVEL)
    for _ in range(2):
        with closing(connect(watch.path, (*MIGRATIONS, ADD_COLUMN))) as db:
            assert pragma(db, "user_version") == len(MIGRATIONS) + 1
            assert db.execute("SELECT surveyor FROM surveys").fetchall() == [("a;b",)]
            assert History(db).newest("main").complete
    with pytest.raises(InputError, match="upgrade crankwatch"):
        connect(watch.path)


def test_a_migration_that_fails_changes_nothing(watch):
    with pytest.raises(sqlite3.OperationalError, match="nowhere"):
        connect(watch.path, (*MIGRATIONS, ADD_COLUMN + "\nDROP TABLE nowhere;"))
    assert pragma(watch.db, "user_version") == len(MIGRATIONS)
    assert "surveyor" not in str(watch.db.execute("PRAGMA table_info(surveys)").fetchall())


def test_commits_reach_the_disk(watch):
    with closing(connect(watch.path)) as db:
        assert db.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        assert pragma(db, "synchronous") == 2


def test_a_backup_of_an_open_store_restores(tmp_path, watch, open_watch):
    watch.survey({3: 0.3})
    (tmp_path / "restored").mkdir()
    back_up(watch.path, tmp_path / "copy.db")
    shutil.copy(tmp_path / "copy.db", tmp_path / "restored/crankwatch.db")
    restored = open_watch(data_dir="restored")
    assert restored.history.newest("main") == watch.history.newest("main")
    assert restored.state("vertical-throw-3") == ("alarm", "active")


def test_most_of_a_damaged_store_is_saved(watch, open_watch):
    for n in range(60):
        watch.survey(LEVEL, time=day(-n))
    root = watch.db.execute("SELECT rootpage FROM sqlite_master WHERE name = 'surveys'").fetchone()
    watch.db.close()
    with watch.path.open("r+b") as file:
        file.seek((root[0] - 1) * 4096)
        file.write(b"\xff" * 4096)
    with pytest.raises(sqlite3.DatabaseError) as damage:
        verify(watch.path)
    assert is_damage(damage.value)

    aside = set_aside(watch.path, START)
    assert salvage(aside, watch.path) == 60
    saved = open_watch()
    assert saved.history.newest("main") is None
    assert not any(result.fault for result in list(rebuild(saved.monitor, START)))
    assert len(list(saved.history.assessments())) == 60
    assert saved.history.newest("main").time == START


def test_the_cap_takes_bulk_samples_first_and_never_a_survey(watch):
    sweep = [{"throw": 1, "angle_deg": list(range(360)), "value": [n / 1e4 for n in range(360)]}]
    watch.send({"survey": "dense", "time": day(-50), "readings": sweep})
    for n in range(30):
        watch.survey(LEVEL, time=day(-n))
        watch.send({"time": day(n - 30), "running": True, "readings": sweep})
    static = list(watch.history.assessments())

    assert list(cap.trim(watch.db, limit := cap.used_bytes(watch.db) - 100_000)) == ["bulk_samples"]
    assert cap.used_bytes(watch.db) <= limit
    assert watch.history.count("main", running=True) == 30
    assert watch.count("journal WHERE kind = 'readings'") == 31

    assert cap.trim(watch.db, 0)["running_surveys"] == 24
    assert watch.count("journal WHERE kind = 'readings'") == 30
    assert watch.count("surveys WHERE id IN (SELECT survey_row FROM baselines)") == 5
    list(rebuild(watch.monitor, START))
    assert list(watch.history.assessments()) == static


def test_only_the_latest_refused_messages_are_kept(watch):
    with watch.monitor.transaction(START) as transaction:
        for n in range(journal.MOST_REJECTED + 3):
            transaction.reject("main", "readings", "bad", b"%d" % n)
    assert cap.trim(watch.db, 1e9) == {"rejected": 3}
    assert next(watch.history.rejections()).payload == b"3"


def test_a_store_has_one_daemon(tmp_path):
    assert not daemon_is_running(tmp_path)
    with sole_daemon(tmp_path):
        assert daemon_is_running(tmp_path)
        with pytest.raises(InputError, match="another crankwatch"), sole_daemon(tmp_path):
            pass
    assert not daemon_is_running(tmp_path)
