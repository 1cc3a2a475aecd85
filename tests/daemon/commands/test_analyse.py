import json

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from tests import forms, ships

SHEETS = ships.DATA / "sheets"


@pytest.fixture
def analyse(tmp_path):
    def run(*arguments, engine=None, charset="utf-8"):
        config = ships.write_config(tmp_path, engine)
        line = ["analyse", *map(str, arguments), "--config", str(config)]
        return CliRunner(charset=charset).invoke(main, line, env={"COLUMNS": "80"})

    return run


@pytest.mark.parametrize(
    ("name", "vertical", "horizontal"),
    [
        (
            "eight-cylinder.csv",
            [-0.5, 0.5, 2.5, 3, 3, 1.5, -0.5, -3],
            [-1, 0, -1, -1, -1.5, -2, 0, 2],
        ),
        ("by-row.csv", [0.95, -6.1, 5.45, 5.35, -6.1, 0.95], [0.6, -0.9, 0.5, -0.5, 0.9, -0.6]),
        ("form.csv", [1, -6, 5, 6, -6, 1], [1, -1, 1, -1, 1, -1]),
    ],
)
def test_the_sample_sheets_give_their_listed_values(analyse, name, vertical, horizontal):
    engine = {"throws": len(vertical), "crank_angles_deg": None, "gauge": {}}
    throws = json.loads(analyse(SHEETS / name, "--json", engine=engine).stdout)["throws"]
    assert [100 * throw["vertical_mm"] for throw in throws] == pytest.approx(vertical)
    assert [100 * throw["horizontal_mm"] for throw in throws] == pytest.approx(horizontal)


def test_the_form_gives_its_condition_and_its_slip_and_leaves_no_files(analyse, tmp_path):
    result = json.loads(analyse(SHEETS / "form.csv", "--json").stdout)
    assert result["time"] == "2026-11-14T00:00:00Z"
    assert result["condition"] == {
        "draught_aft_m": 11.2,
        "draught_fore_m": 10.4,
        "engine_temperature_c": 58,
        "running_hours": 31200,
    }
    (slip,) = [remark for remark in result["remarks"] if "slip" in remark]
    assert "throw 4: cell E14" in slip
    assert [path.name for path in tmp_path.iterdir()] == ["ship.toml"]


@pytest.mark.parametrize("charset", ["utf-8", "ascii"])
def test_the_table_draws_the_low_bearing_to_the_left_within_80_columns(analyse, charset):
    sheet, engine = SHEETS / "form.csv", {"running_gear_mass_kg": 7000}
    result = analyse(sheet, "--reference", SHEETS / "by-row.csv", engine=engine, charset=charset)
    lines = result.stdout.splitlines()
    assert result.exit_code == 0
    assert max(map(len, lines)) <= 80
    low = next(line for line in lines if line.split()[:1] == ["4"] and "-o-" in line)
    assert low.index("o") < low.index("|")
    assert "-0.0600" in result.stdout


def test_a_note_is_shown_as_text(analyse, tmp_path):
    path = tmp_path / "survey.json"
    path.write_bytes(ships.survey_payload([0.01], note="[bold]hot\x1b[2J Ærø"))
    assert "[bold]hot [2J ?r?" in analyse(path, charset="ascii").stdout


@pytest.mark.parametrize(
    ("flags", "status"), [([], 0), (["--fail-on", "warning"], 1), (["--fail-on", "alarm"], 0)]
)
def test_fail_on(analyse, tmp_path, flags, status):
    path = tmp_path / "survey.json"
    path.write_bytes(ships.survey_payload([0.13] * 6))
    result = analyse(path, "--json", *flags)
    assert (json.loads(result.stdout)["level"], result.exit_code) == ("warning", status)


def test_a_workbook_gives_its_newest_survey_and_may_be_its_own_reference(analyse, tmp_path):
    path = tmp_path / "book.xlsx"
    old, new = ([forms.UNIT, *forms.across(values=forms.scaled(n))] for n in (1, 2))
    path.write_bytes(forms.as_xlsx({"2026-07-05": new, "2026-01-05": old}))
    result = json.loads(analyse(path, "--reference", path, "--json").stdout)
    assert (result["time"][:10], result["reference"]["time"][:10]) == ("2026-07-05", "2026-01-05")
    assert result["throws"][3]["vertical_change_mm"] == pytest.approx(0.06)
    path.write_bytes(forms.as_xlsx({"Hot": new, "Cold": old}))
    assert "--sheet: 'Hot', 'Cold'" in analyse(path).stderr
    assert analyse(path, "--sheet", "hot").exit_code == 0


@pytest.mark.parametrize("name", ["eight-cylinder.csv", "absent.csv", "."])
def test_bad_input_is_one_line_that_names_the_file(analyse, name):
    result = analyse(SHEETS / name, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    (line,) = result.stderr.splitlines()
    assert str(SHEETS / name) in line


def test_it_shows_how_the_sheet_was_read_and_what_was_not_judged(analyse):
    shown = " ".join(analyse(SHEETS / "form.csv").stdout.split())
    assert "C (port) 1 -3 3 2 -3 0" in shown
    assert "Unit: 1/100 mm (cell A5) Sign: plus means that the webs open (default)" in shown
    for sentence in json.loads(analyse(SHEETS / "form.csv", "--json").stdout)["not_judged"]:
        assert sentence in shown


def test_a_sheet_that_fits_its_reference_upside_down_is_pointed_out(analyse, tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(forms.as_csv([forms.UNIT, *forms.across(values=forms.scaled(-1))]))
    result = analyse(path, "--reference", SHEETS / "form.csv", "--json")
    assert "opposite sign" in json.loads(result.stdout)["remarks"][0]
    assert "opposite sign" in result.stderr


def test_an_engine_without_mechanics_with_a_limit_on_the_change(tmp_path):
    limits = {"only_stated": True, "alarm_mm": 0.5, "change_alarm_mm": 0.05}
    config = ships.write_config(tmp_path, engines={"main": {"throws": 6, "limits": limits}})
    (path := tmp_path / "a.csv").write_bytes(
        forms.as_csv([forms.UNIT, *forms.across(values=forms.scaled(3))])
    )
    line = ["analyse", str(path), "--config", str(config), "--json"]
    levels = [
        json.loads(CliRunner().invoke(main, [*line, *more]).stdout)["level"]
        for more in ([], ["--previous", str(SHEETS / "form.csv")])
    ]
    assert (levels[0] != "alarm", levels[1]) == (True, "alarm")
