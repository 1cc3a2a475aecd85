"""The conversation with the engineer, and what it leaves on disk."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.dial.draft import Draft, steps_of
from crankwatch.dial.events import Line, Typed
from crankwatch.dial.folder import Folder
from crankwatch.dial.formats import FORMATS, Shown
from crankwatch.dial.guide import Dial, Guide
from crankwatch.dial.sitting import Sitting
from crankwatch.errors import InputError
from tests import ships
from tests.watch import START

SOUND = [0.0, 0.03, 0.05, 0.02, 0.0]


class Bench:
    def __init__(self, path, main=None, form="decimal", config=None, **dial):
        self.config = config or ships.config(path, main)
        self.folder, self.said, self.time = Folder(path, "aurora", "main"), [], 0.0
        draft = Draft(START, steps_of(self.config.engines["main"], [1, 2]), False, {})
        dial = Dial(FORMATS[form], **{"unit": "mm"} | dial)
        self.guide = Guide(self.config, "main", dial, self.folder, draft, self.said.append, None)

    def send(self, *values, after_s=10.0):
        for value in values:
            self.time += after_s
            self.guide.hear(Line(str(value).encode(), self.time))

    def type(self, *keys):
        for key in keys:
            self.guide.obey(Typed(key, self.time))

    @property
    def values(self):
        return list(self.guide.draft.values_mm)

    @property
    def posted(self):
        messages = [json.loads(file.read_bytes()) for file in self.folder.waiting()]
        return [reading["value"] for message in messages for reading in message["readings"]]

    @property
    def screen(self):
        return "\n".join(notice.text for notice in self.said)


@pytest.mark.parametrize(
    ("form", "line", "shown"),
    [
        ("u-wave", b"DT10000+00000011.88M", Shown(11.88, "mm", "10000")),
        ("u-wave", b"DT10002-00000.00105I", Shown(-0.00105, "in", "10002")),
        ("u-wave", b"TI1120000009241511", None),
        ("sylvac", b"-000.053", Shown(-0.053)),
        ("sylvac", b"-  0.053<", Shown(-0.053)),
        ("sylvac", b" 012.50", Shown(12.5)),
        ("sylvac", b"SY233.1", None),
        ("decimal", b"-0,05", Shown(-0.05)),
        ("decimal", b"0", Shown(0.0)),
    ],
)
def test_lines_that_dials_send(form, line, shown):
    assert FORMATS[form].parse(line) == shown


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize(
    "line",
    [b"053", b"0.0.5", b"0.05-0.05", b"\xad0.05", b"\x000.05", b"nan", b"1e-2", b"ERR3", b"0.0 5"],
)
def test_a_garbled_line_is_no_reading(tmp_path, form, line):
    bench = Bench(tmp_path, form=form)
    bench.guide.hear(Line(line, 0.0))
    assert (bench.values, bench.said[-1].urgent) == ([], True)


def test_a_line_without_its_end_is_no_reading(tmp_path):
    bench = Bench(tmp_path)
    bench.guide.hear(Line(b"0.1", 0.0, whole=False))
    assert bench.values == []


def test_a_double_press_counts_once(tmp_path):
    bench = Bench(tmp_path)
    bench.send(0.01)
    bench.send(0.01, after_s=0.2)
    bench.send(0.02)
    assert bench.values == [0.01, 0.02]


def test_enter_takes_a_fresh_value_of_a_dial_that_never_stops(tmp_path):
    bench = Bench(tmp_path, continuous=True)
    bench.send(0.01, 0.02, 0.03, after_s=0.1)
    bench.type("")
    bench.time += 5
    bench.type("")
    assert bench.values == [0.03]
    assert "not sending" in bench.screen


def test_another_transmitter_is_ignored_and_inches_are_converted(tmp_path):
    bench = Bench(tmp_path, form="u-wave")
    bench.send("DT10001+0000000.010M", "DT10002+0000000.500M", "DT10001+00000.00100I")
    assert bench.values == [0.01, 0.0254]


def test_an_absurd_value_is_not_taken(tmp_path):
    bench = Bench(tmp_path)
    bench.send(0.0, 30.0)
    assert bench.values == [0.0]
    assert "absurd" in bench.screen


@pytest.mark.parametrize(("key", "kept"), [("r", []), ("k", [0.0, 0.03, 0.5, 0.02, 0.0])])
def test_a_doubtful_throw_waits_for_the_engineer(tmp_path, key, kept):
    bench = Bench(tmp_path)
    bench.send(0.0, 0.03, 0.5, 0.02, 0.0, 0.01)
    assert (len(bench.values), bench.posted) == (5, [])
    bench.type(key)
    assert bench.values == bench.posted == kept


def test_a_step_back_into_a_sent_throw_replaces_it(tmp_path):
    bench = Bench(tmp_path)
    bench.send(*SOUND)
    (file,) = bench.folder.waiting()
    on_its_way = file.read_bytes()
    bench.type("b", "0,001")
    bench.folder.mark_sent(file, on_its_way)
    assert bench.posted == [*SOUND[:4], 0.001]


def test_a_skipped_place_never_passes_as_normal(tmp_path):
    bench = Bench(tmp_path)
    bench.type("0", "s", "0.05", "s", "0", "f")
    assert "T - B = +0.050 mm, not fully read" in bench.screen
    assert "not complete" in bench.screen
    assert (bench.posted, bench.folder.draft()) == ([0, 0.05, 0], None)


def test_with_no_keyboard_the_last_reading_finishes(tmp_path):
    bench = Bench(tmp_path)
    bench.type(None)
    bench.send(*SOUND, *SOUND)
    assert (bench.guide.over, bench.posted) == (True, SOUND * 2)


@pytest.mark.parametrize(
    ("gauge", "second_place", "horizontal_mm"),
    [
        ({"first_side": "starboard"}, "to starboard", -0.01),
        ({"position_of": "gauge", "positions": "lettered", "unit": "0.01mm"}, "to port", 0.01),
    ],
)
def test_the_figures_follow_the_prompts_whatever_the_forms_use(
    tmp_path, gauge, second_place, horizontal_mm
):
    bench = Bench(tmp_path, {"gauge": gauge})
    bench.send(*SOUND)
    (throw,) = bench.guide.draft.assessed(bench.config, "main").throws
    assert second_place in bench.said[1].text
    assert (throw.vertical_mm, throw.horizontal_mm) == (0.05, horizontal_mm)


def test_an_engine_with_limits_alone(tmp_path):
    config = ships.config(tmp_path, engines={"main": {"throws": 2, "limits": {"warning_mm": 0.04}}})
    bench = Bench(tmp_path, config=config)
    bench.send(*SOUND)
    assert "+0.010 mm, warning" in bench.screen


@pytest.mark.parametrize(
    ("limits", "level", "words"),
    [
        ({"alarm_mm": 1, "neighbour_alarm_mm": 0.04}, "alarm", "Throws 1 and 2: vertical diff"),
        ({"hot": {"alarm_mm": 1}}, "caution", "The limits depend on the engine's temperature"),
    ],
)
def test_a_throw_is_told_with_all_that_bears_on_it(tmp_path, limits, level, words):
    config = ships.config(tmp_path, engines={"main": {"throws": 2, "limits": limits}})
    bench = Bench(tmp_path, config=config)
    bench.send(*[0.0] * 5, *SOUND)
    assert f"+0.010 mm, {level}.\n{words}" in bench.screen


def test_an_old_draft_is_sent_and_not_continued(tmp_path):
    bench = Bench(tmp_path)
    bench.send(0.0, 0.03)
    fresh = replace(bench.guide.draft, time=START + timedelta(days=30), values_mm=())
    sitting = Sitting(bench.config, "main", bench.folder, bench.said.append)
    assert sitting.draft_to_use(fresh, anew=False) == fresh
    assert bench.posted == [0.0, 0.03]


def test_a_damaged_draft_is_set_aside(tmp_path):
    folder = Folder(tmp_path, "aurora", "main")
    (folder.path / "draft.json").write_text('{"time": ')
    with pytest.raises(InputError, match="damaged"):
        folder.draft()
    assert folder.draft() is None
    assert [file.read_text() for file in folder.path.glob("damaged-*")] == ['{"time": ']


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ([], "--unit mm"),
        (["--unit", "mm", "--throws", "1,7"], "from 1 to 6"),
        (["--unit", "mm", "--draught-aft-m", "112"], "draught_aft_m"),
    ],
)
def test_bad_flags_show_before_the_first_reading(tmp_path, flags, cure):
    config_file = ships.write_config(tmp_path, {"gauge": {"unit": "0.01mm"}})
    arguments = ["gauge", "--config", str(config_file), "--port", str(tmp_path / "dial"), *flags]
    result = CliRunner().invoke(main, arguments)
    assert (result.exit_code, cure in result.stderr) == (2, True)
