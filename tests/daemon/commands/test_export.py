import csv
import io
import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.config import load_config
from crankwatch.pipeline.monitor import Delivery, open_monitor
from crankwatch.times import utc_now
from tests import ships


def store(folder, *payloads):
    config = ships.write_config(folder)
    with open_monitor(load_config(config)) as monitor:
        monitor.receive([Delivery("main", payload) for payload in payloads], utc_now())
    return config


@pytest.fixture
def config(tmp_path):
    return store(
        tmp_path,
        ships.survey_payload([-0.3] * 6, survey="c", time="2026-03-01T12:00Z"),
        ships.survey_payload([0.01] * 6, survey="a", time="2026-01-01T12:00Z"),
        ships.survey_payload([0.02] * 6, survey="b", time="2026-02-01T12:00Z", running=True),
        b"=broken \xff",
    )


def export(config, *flags):
    return CliRunner().invoke(main, ["export", "--config", str(config), *flags])


def table(config, *flags, delimiter=","):
    data = export(config, "--format", "csv", *flags).stdout_bytes
    assert data.startswith(b"\xef\xbb\xbf")
    text = io.StringIO(data.decode("utf-8-sig"), newline="")
    return list(csv.DictReader(text, delimiter=delimiter))


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], "abc"),
        (["--kind", "static"], "ac"),
        (["--kind", "running", "--engine", "main"], "b"),
        (["--from", "2026-01-02", "--to", "2026-03-01"], "bc"),
    ],
)
def test_jsonl_is_one_assessment_a_line_oldest_first(config, flags, expected):
    lines = export(config, "--format", "jsonl", *flags).stdout.splitlines()
    assert "".join(json.loads(line)["survey"] for line in lines) == expected


def test_csv_has_a_row_for_each_throw_and_numbers_stay_numbers(config):
    rows = table(config)
    assert len(rows) == 18
    assert (rows[-1]["throw"], rows[-1]["vertical_mm"]) == ("6", "-0.3")
    assert table(config, "--decimal-comma", delimiter=";")[-1]["vertical_mm"] == "-0,3"
    assert [row["bearing"] for row in table(config, "--data", "bearings")[:7]] == list("1234567")


@pytest.mark.parametrize(
    "text", ["=1+1", "+cmd", "-2", "@SUM(A1)", "007", "1e5", "2026-12-20", "3/4", "Mar 5", "TRUE"]
)
def test_text_that_a_spreadsheet_would_convert_stays_text(tmp_path, text):
    (row,) = table(store(tmp_path, ships.survey_payload([0.01], survey=text, note=f" {text}")))
    assert (row["survey"], row["note"]) == (f"'{text}", f"' {text}")


def test_other_text_is_unchanged(tmp_path):
    note = 'Ærø, "hot";\nsecond line'
    (row,) = table(store(tmp_path, ships.survey_payload([0.01], survey="2026-12-20-a", note=note)))
    assert (row["survey"], row["note"]) == ("2026-12-20-a", note)


def test_the_alert_log_and_refused_input(config):
    events = map(json.loads, export(config, "--data", "alerts").stdout.splitlines())
    assert ("raised", "alarm", 6) in {(e["event"], e["level"], e.get("throw")) for e in events}
    (rejected,) = table(config, "--data", "rejected")
    assert rejected["payload"] == "'=broken \\xff"
    assert "not JSON" in rejected["reason"]


def test_no_store_is_an_empty_export_and_an_unknown_engine_is_an_error(tmp_path):
    config = ships.write_config(tmp_path)
    assert (export(config).exit_code, export(config).stdout, table(config)) == (0, "", [])
    assert export(config, "--engine", "aux").exit_code == 2
    assert not (tmp_path / "var").exists()


def test_a_closed_pipe_ends_it_quietly(config):
    command = [sys.executable, "-m", "crankwatch", "export", "--config", config]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
