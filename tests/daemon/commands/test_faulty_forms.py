"""Forms that a reader is likely to misread, through `analyse` and `import`."""

import json

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from tests import ships

FOLDER = ships.DATA / "sheets" / "faults"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
ANSWERS = {"micron-dial.csv": "unit=um", "mm-on-hundredths-form.csv": "scale=mm"}
REFUSED = {"bare-decimal-comma.csv": "semicolons", "other-engine.csv": "add that engine"}


@pytest.mark.parametrize("name", EXPECTED)
def test_both_commands_give_the_expected_result(tmp_path, name):
    expected = EXPECTED[name]
    ids = expected.get("engines", ["main"])
    engine = ships.SLOW6 | {"gauge": {"unit": expected.get("config_unit")}}
    config = ships.write_config(tmp_path, vessel="testship", engines=dict.fromkeys(ids, engine))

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
