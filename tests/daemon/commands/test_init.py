import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from crankwatch import load_config
from crankwatch.commands import main
from crankwatch.config.answers import band, size
from tests import ships

LEAST = "--vessel aurora --throws 6 --alarm-mm 0.1 --unit mm"
SHIP = ["M/V Nordic Star", "IMO 9074729"]
NAMES = ["6S50MC", "123", "6", "2"]
DIMENSIONS = ["1", "500", "2000", "890", "600"]
LIMITS = ["0,4", "", "±0.18 mm", "", "", "1", "0.56", "6", "+0.40/-0.56", "", "2"]
FORM = ["1", "0.01", "2", "2", "", "2", "G7"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def init(flags="", answers=(), status=0):
    typed = "".join(f"{answer}\n" for answer in answers)
    result = CliRunner().invoke(main, ["init", *shlex.split(flags)], input=typed)
    assert result.exit_code == status, (result.output, result.exception)
    return result.output


def engines(name="ship.toml"):
    assert CliRunner().invoke(main, ["check", "--config", name]).exit_code == 0
    return load_config(name).engines


def test_answers_become_a_config_that_holds_only_what_was_said():
    init(answers=[*SHIP, "", *NAMES, *DIMENSIONS, *LIMITS, *FORM, "y", "aft", "2", "124", "n"])
    config, (engine, sister) = load_config("ship.toml"), engines().values()
    assert (config.vessel, config.imo_number) == ("Nordic-Star", "9074729")
    assert config.mqtt.embedded
    assert (engine.numbered_from, engine.bore_mm, engine.bearing_span_mm) == ("drive-end", 500, 890)
    assert engine.gauge.model_dump(exclude_unset=True) == {
        "unit": "0.01mm",
        "resolution_mm": 0.01,
        "positions": "man",
        "first_side": "starboard",
        "closing_positive": True,
        "serial": "G7",
    }
    hot, cold = engine.limits_when("hot"), engine.limits_when("cold")
    assert [hot.vertical_mm[n].alarm for n in (1, 2, 6)] == [
        (-0.56, 0.56),
        (-0.4, 0.4),
        (-0.56, 0.4),
    ]
    assert hot.horizontal_mm[3].alarm == (-0.18, 0.18)
    assert cold.vertical_mm[2] is None
    assert (sister.serial, sister.gauge.serial, sister.limits) == ("124", None, engine.limits)


def test_nothing_sounds_inside_the_makers_limits():
    init(f"{LEAST} --stroke-mm 300 --neighbour-alarm-mm 0.08 --throw-alarm-mm 1 '-0.12 to 0'")
    limits = engines()["main"].resolved_limits
    for limit in limits.vertical_mm[1], limits.vertical_mm[2], limits.neighbours_mm[1]:
        assert limit.warning == limit.alarm
    assert limits.vertical_mm[1].alarm == (-0.12, 0)
    assert (limits.horizontal_mm[1], limits.stress_mpa) == (None, None)


def test_with_no_limit_the_defaults_stay_or_it_warns():
    assert "Warning" not in init("--vessel a --throws 6 --stroke-mm 1200 --unit mm")
    assert engines()["main"].resolved_limits.vertical_mm[1].warning.high == 0.12
    assert "no survey can be judged" in init("--vessel a --throws 6 --config other.toml")


def test_each_key_left_out_stands_as_a_comment_in_its_own_table():
    init(f"{LEAST} --limits-when hot")
    text = Path("ship.toml").read_text("utf-8")
    for key, value in ("bore_mm", 320), ("resolution_mm", 0.002), ("movement_alarm_mm", 0.2):
        text = text.replace(f"# {key} =", f"{key} = {value}")
    Path("ship.toml").write_text(text, "utf-8")
    engine = engines()["main"]
    assert (engine.bore_mm, engine.gauge.resolution_mm) == (320, 0.002)
    assert engine.limits.hot.movement_alarm_mm == 0.2
    assert re.search(r"^throws = 6 +# the number of cranks$", text, re.MULTILINE)


def test_a_wrong_answer_is_asked_again_and_a_wrong_unit_loses_no_other():
    first = ["", "", "", "six", "6", "", "1", "500", "2", "890", "600", "0.4", *[""] * 12]
    again = ["", "", "", "", "", "", "2000", *[""] * 15]
    output = init("--vessel aurora", ["", *first, *again, "y", "n"])
    assert "'six' is not a number" in output
    assert "This cannot be right" in output
    engine = engines()["main"]
    assert (engine.stroke_mm, engine.journal_diameter_mm) == (2000, 600)


@pytest.mark.parametrize(
    ("throws", "own", "kept"),
    [("", ["", ""], [1, 6]), ("", ["-", ""], [6]), ("5", [""], [1])],
)
def test_a_cranks_own_limit_is_kept_when_the_questions_come_again(throws, own, kept):
    limits = ["0.4", "", "", "", "", "1", "0.56", "6", "0.56", "", ""]
    first = ["", "", "6", "", "1", "500", "2", "890", "600", *limits, "2", *[""] * 5]
    again = ["", "", throws, "", "", "", "2000", *[""] * 7, *own, *[""] * 8]
    init("--vessel aurora --engine main", ["", *first, *again, "n"])
    written = engines()["main"].limits.throws
    assert {n: one.alarm_mm for n, one in written.items()} == dict.fromkeys(kept, (-0.56, 0.56))


@pytest.mark.parametrize(
    ("flags", "answers"), [(LEAST, []), ("", [""]), ("", ["3", *SHIP]), ("--force", SHIP)]
)
def test_a_config_is_never_replaced_unasked_or_by_half(flags, answers):
    Path("ship.toml").write_text("mine")
    init(flags, answers, status=2)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("ship.toml", "mine")]


def test_a_replaced_config_is_kept():
    Path("ship.toml").write_text("mine")
    init(f"{LEAST} --force")
    init(f"{LEAST} --force")
    assert Path("ship.toml.1.old").read_text() == "mine"
    assert list(engines()) == ["main"]


def test_a_sister_engine_is_added_and_the_rest_is_left_as_it_was():
    example = (Path(__file__).parents[3] / "config" / "ship.toml").read_text("utf-8")
    Path("ship.toml").write_text(example, "utf-16")
    init("--add --engine aux2 --like aux1 --serial 8")
    assert Path("ship.toml").read_text("utf-8").startswith(example)
    found = engines()
    dumps = [found[name].model_dump(exclude={"serial"}, warnings=False) for name in found]
    assert (dumps[-1], found["aux2"].serial) == (dumps[-2], "8")
    assert "has an engine aux2 already" in init("--add --engine aux2 --like aux1", status=2)


def test_it_says_what_flags_do_to_a_sisters_limits():
    init(LEAST)
    assert "none of its sister's" in init("--add --engine b --like main --horizontal-alarm-mm 0.05")
    assert "keeps its sister's" in init("--add --engine c --like main --limits-when hot")
    assert "Warning" not in init("--add --engine d --like main")


def test_a_sister_ship_is_copied_without_her_names_or_her_record():
    masses = {"point_masses": [{"mass_kg": 900, "bearing": 2, "distance_mm": 10}]}
    ships.write_config(Path(), masses | {"serial": "1"}, imo_number=9074729)
    init("--config b.toml --from ship.toml --vessel 'Måløy \"II\"'")
    ours, hers = load_config("b.toml"), load_config("ship.toml")
    assert (ours.vessel, ours.imo_number, ours.engines["main"].serial) == ('Måløy-"II"', None, None)
    assert ours.engines["main"].shaft == hers.engines["main"].shaft
    assert ours.data_dir != hers.data_dir


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--vessel a", "--throws"),
        (f"{LEAST} --stroke-mm 1,200", "type 1200 or 1.2000"),
        (f"{LEAST} --warning-mm 0.2", "tighter"),
        (f"{LEAST} --throw-alarm-mm 7 0.1", "use 1 to 6"),
        (f"{LEAST} --engine monitor", "choose another"),
        (f"{LEAST} --like aux", "no engine 'aux'"),
        (f"{LEAST} --web-port 1883", "web.port"),
        (f"{LEAST} --add", "cannot be read"),
    ],
)
def test_bad_flags_write_nothing(flags, words):
    assert words in init(flags, status=2)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("0,12", 0.12),
        ("+/- 0.125 mm", 0.125),
        ("+0,03 / −0,06", [-0.06, 0.03]),
        ("[-0.12, 0]", [-0.12, 0]),
        ("+0.01 to +0.05", [0.01, 0.05]),
    ],
)
def test_a_limit_is_read_as_manuals_write_it(typed, value):
    assert band(typed) == value


@pytest.mark.parametrize("typed", ["12/100", "0.03/0.06", "-0.1", "0", "nan", "1 2 3", "1.200"])
def test_a_limit_in_doubt_is_refused(typed):
    for read in band, size:
        with pytest.raises(ValueError, match=r"type|give"):
            read(typed)


def test_the_examples_of_the_manual_work():
    manual = (Path(__file__).parents[3] / "docs" / "configuration.md").read_text("utf-8")
    for flags in re.findall(r"^crankwatch init (.*)$", manual, re.MULTILINE):
        init(flags)
    assert engines("sister.toml")["aux2"].resolved_limits.vertical_mm[1].alarm == (-0.06, 0.03)
    (limits,) = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    Path("ship.toml").write_text(f'vessel = "a"\n[engines.main]\nthrows = 6\n{limits}')
    assert engines()["main"].resolved_limits.neighbours_mm[1].alarm.high == 0.1
