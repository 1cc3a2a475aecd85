"""Forms that a reader is likely to misread, through `analyse` and `import`."""

import json
import re

import pytest
from click.testing import CliRunner

from crankwatch import InputError, load_config, read_survey
from crankwatch.assessment.deflections import throw_figures
from crankwatch.commands import main
from tests import ships

FOLDER = ships.DATA / "sheets" / "faults"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
BLIND = json.loads((FOLDER.parent / "blind" / "expected.json").read_text("utf-8"))
ANSWERS = {"micron-dial.csv": "unit=um", "mm-on-hundredths-form.csv": "scale=mm"}
REFUSED = {"bare-decimal-comma.csv": "semicolons", "other-engine.csv": "add that engine"}


def ship_for(expected, folder):
    engine = ships.SLOW6 | {"gauge": {"unit": expected.get("config_unit")}}
    engines = dict.fromkeys(expected.get("engines", ["main"]), engine)
    return ships.write_config(folder, vessel="testship", engines=engines)


@pytest.mark.parametrize("name", EXPECTED)
def test_both_commands_give_the_expected_result(tmp_path, name):
    expected = EXPECTED[name]
    ids = expected.get("engines", ["main"])
    config = ship_for(expected, tmp_path)

    def run(*arguments):
        return CliRunner().invoke(main, [*map(str, arguments), "--config", str(config)])

    flags = ["--engine", ids[0]]
    if name in ANSWERS or name in REFUSED:
        assert expected["may_ask"]
        for result in (run("analyse", FOLDER / name), run("import", FOLDER / name)):
            assert (result.exit_code, "cell " in result.stderr) == (2, True)
            assert REFUSED.get(name, "--unit") in result.stderr
        if name in REFUSED:
            return
        flags += ["--answer", ANSWERS[name]]
    analysed = json.loads(run("analyse", FOLDER / name, "--json", *flags).stdout)
    imported = run("import", FOLDER / name, *flags)
    assert imported.exit_code == 0
    (stored,) = map(json.loads, run("export").stdout.splitlines())
    for result in (analysed, stored):
        verticals = [throw["vertical_mm"] for throw in result["throws"]]
        assert verticals == pytest.approx(expected["vertical_mm"])
        assert result["engine"] == ids[0]
        assert result["time"].startswith(expected.get("date", "2026-11"))
        assert expected.get("condition", {}).items() <= result.get("condition", {}).items()
        assert expected.get("remark", "") in " ".join(result["remarks"])
    assert expected.get("remark", "") in imported.stderr


@pytest.mark.parametrize("name", BLIND)
def test_a_form_written_without_sight_of_the_reader_is_not_misread(tmp_path, name):
    expected, path = BLIND[name], FOLDER.parent / "blind" / name
    config = load_config(ship_for(expected, tmp_path))
    engine = next(iter(config.engines))
    try:
        survey, refusal = read_survey(path, config, engine), ""
    except InputError as error:
        survey, refusal = None, str(error)
    if survey is None:
        assert expected["may_ask"], refusal
        assert re.search(r"cell [A-Z]|header|name", refusal)
        return
    throws = throw_figures(config.engines[engine], survey)
    for key in expected.keys() & {"vertical_mm", "horizontal_mm"}:
        assert [getattr(throw, key) for throw in throws] == pytest.approx(expected[key], abs=1e-5)
    assert f"{survey.time:%F}".startswith(expected.get("date", ""))
    for key, value in expected.get("condition", {}).items():
        assert getattr(survey.condition, key) == pytest.approx(value, abs=0.02)
    assert expected.get("remark", "") in " ".join(survey.remarks)
