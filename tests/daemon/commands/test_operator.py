"""The commands that work on the store, with no daemon running."""

import json

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from tests import ships
from tests.watch import LEVEL, day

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
