import csv
import io

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from crankwatch.commands import main
from crankwatch.intake.survey import BearingMeasurement, Condition
from tests import forms, ships

FIELDS = {"Date": "2026-11-14", "Time": "08:15", "Draught aft": 11.2, "Running hours": 31200}


def template(folder, *flags, engine=None, **changes):
    config = ships.write_config(folder, engine, **changes)
    return CliRunner().invoke(main, ["template", "--config", str(config), *map(str, flags)])


def filled(rows):
    header = next(n for n, row in enumerate(rows) if "Cyl. 1" in row)
    for row, values in zip(rows[header + 1 :], forms.VALUES, strict=False):
        row[1:] = values
    for row in rows[:header]:
        row[1] = FIELDS.get((row[0] or "").partition(" (")[0], row[1])
    return rows


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("gauge", "labels"),
    [
        ({}, forms.LABELS),
        ({"positions": "lettered", "first_side": "starboard"}, "ABCDE"),
        (
            {"positions": "man", "closing_positive": True, "position_of": "gauge"},
            ["B1", "C", "T", "E", "B2"],
        ),
    ],
)
def test_a_filled_form_reads_back(tmp_path, suffix, gauge, labels):
    path, engine = tmp_path / f"form{suffix}", {"gauge": gauge, "numbered_from": "drive-end"}
    assert template(tmp_path, "--out", path, engine=engine).exit_code == 0
    assert "no readings" in forms.refusal(path.read_bytes(), engine)
    if suffix == ".csv":
        data = forms.as_csv(filled(list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))))
    else:
        data = forms.as_xlsx({"A": filled([list(r) for r in load_workbook(path).active.values])})
    read = forms.survey(data, engine)
    assert forms.openings(read) == forms.openings(
        forms.survey(forms.across(labels), engine, unit="0.01mm")
    )
    assert (f"{read.time:%F %R}", read.remarks, read.note) == ("2026-11-14 08:15", (), None)
    assert read.condition == Condition(draught_aft_m=11.2, running_hours=31200)


@pytest.mark.parametrize("unit", ["mm", "0.01mm", "um", "in", "thou"])
def test_the_form_states_its_unit(tmp_path, unit):
    text = template(tmp_path, "--unit", unit, "--decimal-comma").stdout_bytes.decode("utf-8-sig")
    data = text.replace("\nT;;", "\nT;0,05;").encode()
    (sheet,) = forms.outcomes(data, {"gauge": {}})
    assert sheet.document["unit"] == unit


def test_a_name_never_becomes_a_formula(tmp_path):
    assert "'=A1" in template(tmp_path, vessel="=A1").stdout
    template(tmp_path, "--out", tmp_path / "form.xlsx", vessel="=A1")
    assert load_workbook(tmp_path / "form.xlsx").active["B2"].data_type == "s"


def test_a_filled_form_is_never_overwritten(tmp_path):
    path = tmp_path / "form.csv"
    path.write_text("readings")
    assert (template(tmp_path, "--out", path).exit_code, path.read_text()) == (2, "readings")


def test_the_form_has_a_table_for_the_bearings(tmp_path):
    rows = list(
        csv.reader(
            io.StringIO(template(tmp_path, "--unit", "0.01mm").stdout_bytes.decode("utf-8-sig"))
        )
    )
    for row, value in zip(rows[-4:], (0.4, 0, 2.1, 180), strict=True):
        row[7] = value
    expected = (BearingMeasurement(7, 0.4, 0, 2.1, 180),)
    assert forms.survey(rows).bearings == forms.survey(filled(rows)).bearings == expected
