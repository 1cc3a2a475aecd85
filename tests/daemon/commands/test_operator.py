"""The commands that work on the store, with no daemon running."""

import json

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from tests import ships
from tests.watch import BAD, LEVEL, day

KEY = "vertical-throw-3"


@pytest.fixture
def command(tmp_path):
    config = ships.write_config(tmp_path)
    return lambda *words: CliRunner().invoke(main, [*map(str, words), "--config", str(config)])


def test_every_command_loads():
    result = CliRunner().invoke(main, ["--help"])
    assert result.exit_code == 0
    assert "what-if" in result.output


def test_status_before_any_survey_creates_nothing(command, tmp_path):
    result = command("status")
    assert "NOT running" in result.output
    assert "no survey yet" in result.output
    assert not (tmp_path / "var").exists()


def test_status_shows_alerts_and_can_fail_on_them(command, watch):
    watch.survey({3: 0.13}, time="2020-01-01")
    keys = [alert["key"] for alert in json.loads(command("status", "--json").output)["alerts"]]
    assert {KEY, "survey-overdue"} <= set(keys)
    assert "+0.130 mm" in command("status").output
    assert [command("status", "--fail-on", level).exit_code for level in ("warning", "alarm")] == [
        1,
        0,
    ]


def test_shelving_and_acknowledging(command, watch):
    watch.survey({3: 0.13})
    assert command("shelve", KEY).exit_code == 2
    assert "shelved until" in command("shelve", KEY, "--hours", 4).output
    assert "active" in command("unshelve", KEY).output
    assert "acknowledged" in command("acknowledge", KEY, "--by", "C/E").output
    assert watch.history.alert("main", KEY).by == "C/E"
    unknown = command("acknowledge", "nope")
    assert unknown.exit_code == 2
    assert KEY in unknown.stderr


def test_reference_and_rebuild(command, watch):
    for n, name in enumerate("abc"):
        watch.survey(LEVEL, survey=name, time=day(n - 5))
    assert command("reference", "a").exit_code == 0
    assert command("rebuild").stdout == "Rebuilt 3 surveys.\n"
    assert [a.reference and a.reference.survey for a in watch.history.assessments()] == [
        None,
        "a",
        "a",
    ]


def test_backup_never_overwrites(command, watch, tmp_path):
    assert command("backup", "--out", tmp_path / "copy.db").exit_code == 0
    again = command("backup", "--out", tmp_path / "copy.db")
    assert (again.exit_code, "exists already" in again.stderr) == (2, True)


def test_a_damaged_store_is_explained(command, tmp_path):
    (tmp_path / "var").mkdir()
    (tmp_path / "var/crankwatch.db").write_bytes(b"rubbish" * 999)
    result = command("status")
    assert (result.exit_code, "restore a backup" in result.stderr) == (2, True)


def test_status_shows_one_alert_for_a_cause_and_what_is_not_judged(command, watch):
    watch.shaft(BAD, [1, 2, 3, 4, 5])
    watch.shaft(BAD, [6], time=day(-30))
    brief, full = command("status").output, command("status", "--details").output
    assert (brief.count("ALARM"), "ALARM  main  cause-bearing-4" in brief) == (1, True)
    assert "Not judged: The vertical and horizontal limits are defaults" in brief
    assert (KEY in brief, f"{KEY} (alarm): Throw 3" in full) == (True, True)


def test_status_follows_the_record_where_the_stored_alerts_do_not(command, watch):
    watch.survey({3: 0.3}, survey="bad", time=day(-2))
    watch.survey({1: 0.0}, survey="spot", time=day(-1))
    watch.db.execute("DELETE FROM alerts")
    engine = json.loads(command("status", "--json").output)["engines"]["main"]
    assert (engine["survey"], engine["worst_level"], engine["level"]) == ("spot", "alarm", "alarm")
    assert command("status", "--fail-on", "alarm").exit_code == 1


def test_work_is_recorded_exported_and_taken_back(command, watch):
    watch.survey(LEVEL, survey="slip")
    command("withdraw", "slip", "--by", "2/E")
    when = ("--time", "2026-11-20", "--by", "C/E")
    assert command("record-work", "bearing-renewed", "--bearing", 4, *when).exit_code == 0
    for data in ("changes", "alerts"):
        lines = map(json.loads, command("export", "--data", data).stdout.splitlines())
        assert [(line["message"], line["by"]) for line in lines] == [
            ("Main bearing 4 was renewed.", "C/E"),
            ("Survey slip was withdrawn.", "2/E"),
        ]
    assert command("record-work").exit_code == 2
    assert command("record-work", "--remove", *when).exit_code == 0
    assert watch.history.works("main") == []


def test_a_renamed_engine_takes_its_history(command, watch, tmp_path):
    watch.survey(LEVEL, survey="a")
    ships.write_config(tmp_path, engines={"me": ships.SLOW6})
    assert "Those that have: main" in command("take-history", "mian").stderr
    assert command("take-history", "main").exit_code == 0
    assert json.loads(command("export").stdout)["engine"] == "me"


def test_measurements_at_the_bearings_are_exported(command, watch):
    watch.send({"survey": "alone", "bearings": [{"bearing": 4, "top_clearance_mm": 0.45}]})
    assert json.loads(command("export").stdout)["measured"][0]["top_clearance_mm"] == 0.45
    rows = map(json.loads, command("export", "--data", "bearings").stdout.splitlines())
    assert {row["bearing"]: row.get("top_clearance_mm") for row in rows}[4] == 0.45
