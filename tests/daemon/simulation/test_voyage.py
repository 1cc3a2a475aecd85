import json

import pytest
from click.testing import CliRunner

from crankwatch.assessment.assess import assess
from crankwatch.commands import main
from crankwatch.config import load_config
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.levels import Level
from crankwatch.simulation.voyage import voyage
from tests import ships
from tests.watch import START


@pytest.mark.parametrize("seed", range(5))
def test_the_demos_infinite_beam_finds_the_wiped_bearing_and_accuses_no_other(seed):
    config = load_config(ships.DATA.parents[1] / "config/demo.toml")
    engine, references, found = config.engines["main"], [], []
    for simulated in voyage(engine, START, seed, references=True):
        parts = [(parse_message(text.encode(), engine), START) for text in simulated.messages]
        survey = assemble(simulated.id, parts)
        found.append(assess(config, survey, references=references))
        if json.loads(simulated.messages[0])["reference"]:
            references.append(survey)
    assert found[-1].model == "infinite"
    accused = [[f.bearing for f in a.findings if f.bearing and f.probability >= 0.5] for a in found]
    assert accused == [[]] * 7 + [[4]]
    warned = [one.level.rank >= Level.WARNING.rank for one in found]
    assert warned == [False] * 5 + [True, False, True]


@pytest.mark.parametrize("command", ["simulate", "fatigue"])
def test_an_engine_without_dimensions_is_told_what_to_add(tmp_path, command):
    config = ships.write_config(tmp_path, {"bearing_span_mm": None})
    result = CliRunner().invoke(main, [command, "--config", str(config)])
    assert result.exit_code == 2
    assert "Add bearing_span_mm to the engine" in result.stderr
