import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.config import load_config
from crankwatch.report.charts import Axis, Chart
from tests import histories, ships
from tests.histories import Life

SINKING = Life(rate_mm=-0.004)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.attributes, self._words = html, set(), set(), []
        self.feed(html)
        self.text = " ".join(self._words)
        self.verdict = self.text[self.text.index("Verdict") : self.text.index("Chief engineer")]

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attrs}

    def handle_data(self, data):
        if self.lasttag != "style":
            self._words += data.split()


def ship(folder, messages=(), engine=None, **tables):
    path = ships.write_config(folder, engine, **tables)
    histories.store(load_config(path), messages)
    return path


def run(path, *flags, out=None):
    out = out or path.with_name("report.html")
    return CliRunner().invoke(main, ["report", "--config", str(path), "--out", str(out), *flags])


def page(path, *flags):
    result = run(path, *flags)
    assert result.exit_code == 0, result.output
    made = Page(path.with_name("report.html").read_text(encoding="utf-8"))
    assert not re.search(r"\b(nan|inf)\b|None(?!:)", made.html)
    return made


def survey(day, verticals, **fields):
    readings = [r for throw, mm in verticals.items() for r in ships.throw_readings(throw, mm)]
    return {"time": f"2026-03-{day:02}T08:00:00Z", "readings": readings} | fields


def level_with(**verticals):
    return dict.fromkeys(range(1, 7), 0.0) | {int(key[1:]): mm for key, mm in verticals.items()}


@pytest.fixture(scope="module")
def sinking(tmp_path_factory):
    messages = list(SINKING.messages())
    for message in messages[4:7]:
        message["condition"]["voyage"] = "Santos 12"
    voyages = {"spring": {"start": "2016-01-01T00:00:00Z", "end": "2016-06-01T00:00:00Z"}}
    folder = tmp_path_factory.mktemp("sinking")
    return ship(folder, messages, {"service": histories.SERVICE}, voyages=voyages)


def test_the_verdict_comes_first_and_every_part_follows(sinking):
    made = page(sinking)
    assert "caution Engine: main" in made.verdict
    assert "Main bearing 4 is sinking" in made.verdict
    parts = ["What to do", "Change from start to end", "Its seat moves by", "Trends"]
    parts += ["Alert log", "Share of life used", "Data gaps", "Deflection record", "Survey table"]
    places = [made.text.index(part) for part in parts]
    assert places == sorted(places)


def test_the_file_needs_nothing_beside_it(sinking):
    made = page(sinking)
    assert "svg" in made.tags
    assert not made.tags & {"script", "link", "img", "iframe"}
    assert not made.attributes & {"src", "href"}
    assert not re.search(r"url\(|@import|https?:", made.html)


@pytest.mark.parametrize(
    ("flags", "surveys"),
    [
        (["--from", "2016-02-15", "--to", "2016-03-31"], 2),
        (["--voyage", "spring"], 4),
        (["--voyage", "Santos 12"], 3),
        (["--voyage", "Santos 12", "--from", "2016-07-01"], 2),
    ],
)
def test_a_range_or_a_voyage_chooses_the_surveys(sinking, flags, surveys):
    made = page(sinking, *flags)
    assert f"Surveys {surveys} Issued" in made.text
    assert "normal Engine: main" in made.verdict
    assert "Too few surveys to tell drift" in made.verdict


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        (["--voyage", "santos 13"], "did you mean 'Santos 12'"),
        (["--voyage", "spring", "--from", "2017-01-01"], "check the dates"),
        (["--from", "2018-01-01", "--to", "2017-01-01"], "swap them"),
        (["--engine", "aux"], "the config has main"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(sinking, flags, cure):
    result = run(sinking, *flags)
    assert result.exit_code == 2
    assert cure in result.stderr


@pytest.mark.parametrize("name", ["absent/report.html", "folder.html", "ship.toml", "report.pdf"])
def test_an_out_that_will_not_do_is_refused_and_nothing_is_harmed(tmp_path, name):
    path = ships.write_config(tmp_path)
    (tmp_path / "folder.html").mkdir()
    result = run(path, out=tmp_path / name)
    assert result.exit_code == 2
    assert "--out" in result.stderr
    assert sorted(one.name for one in tmp_path.iterdir()) == ["folder.html", "ship.toml"]
    assert load_config(path).vessel == "aurora"


def test_no_surveys_are_not_a_clean_bill_of_health(sinking, tmp_path):
    assert "unknown Engine: main" in page(sinking, "--to", "2015-01-01").verdict
    assert "Alert still open" in page(sinking, "--from", "2025-01-01").verdict
    path = ships.write_config(tmp_path)
    assert "unknown Engine: main" in page(path).verdict
    assert "Nothing is stored" in run(path).stdout
    assert not (tmp_path / "var").exists()


def test_the_record_shows_the_readings_in_hundredths(tmp_path):
    values = {"B1": 0, "P": 0.02, "T": 0.05, "S": 0.03, "B2": 0.01}
    readings = [{"throw": 2, "position": place, "value": mm} for place, mm in values.items()]
    made = page(ship(tmp_path, [survey(1, {}) | {"readings": readings}]))
    assert "Top (T) – +5.0 – – – –" in made.text
    assert "Vertical, T − B – +4.5 –" in made.text
    assert "Horizontal, P − S – −1.0 –" in made.text
    assert "unknown Engine: main" in made.verdict


def test_a_lone_reading_is_reported_as_partial(tmp_path):
    lone = survey(1, {}) | {"readings": [{"throw": 1, "position": "T", "value": 0}]}
    made = page(ship(tmp_path, [lone], {"service": histories.SERVICE}))
    assert "Not every throw was read all the way round in 1 of 1" in made.text


def test_a_partial_survey_does_not_lift_an_alarm_on_another_throw(tmp_path):
    messages = [survey(1, level_with(t3=0.3)), survey(2, {1: 0.0}), survey(20, level_with())]
    made = page(ship(tmp_path, messages), "--to", "2026-03-10")
    assert "alarm Engine: main" in made.verdict
    assert "Throw 3: vertical deflection" in made.verdict


def test_a_limit_passed_on_the_way_is_not_forgotten(tmp_path):
    laden = survey(1, level_with(t3=0.3), condition={"draught_aft_m": 12})
    made = page(ship(tmp_path, [laden, survey(9, level_with())]))
    assert "caution Engine: main" in made.verdict
    assert "alarm on 2026-03-01, at a draught of 12 m" in made.verdict
    assert "vertical-throw-3 raised alarm" in made.text
    assert "vertical-throw-3 returned" in made.text


def test_a_chattering_alert_does_not_push_another_out_of_the_log(tmp_path):
    chatter = [survey(day, level_with(t6=0.13 * (day % 2))) for day in range(2, 32)]
    chatter += [one | {"time": one["time"].replace("-03-", "-05-")} for one in chatter]
    made = page(ship(tmp_path, [survey(1, level_with(t3=0.3)), *chatter]))
    assert "The latest 40 of" in made.text
    assert "vertical-throw-3 1 2026-03-01 2026-03-01 alarm" in made.text


def test_running_readings_are_kept_apart(tmp_path):
    running = [survey(day, level_with(t3=0.4), running=True) for day in (2, 3, 4)]
    made = page(ship(tmp_path, [survey(1, level_with()), *running]))
    assert "normal Engine: main" in made.verdict
    assert "Surveys 1 Issued" in made.text
    assert "The period holds 3" in made.text


def test_all_engines_are_reviewed_unless_one_is_named(tmp_path):
    single = ships.SLOW6 | {"throws": 1, "crank_angles_deg": [0]}
    outboard = {"model": "frame", "outboard_span_mm": 1500, "numbered_from": "drive-end"}
    path = ship(
        tmp_path, Life().messages(), engines={"main": ships.SLOW6 | outboard, "aux": single}
    )
    alone = [m | {"readings": m["readings"][:5]} for m in Life().messages()]
    histories.store(load_config(path), alone, "aux")
    assert page(path).verdict.count("Engine: ") == 2
    assert "Engine: main" not in page(path, "--engine", "aux").text


def test_users_text_stays_text(tmp_path):
    text = '</style><script>alert("Ø")</script>{{ 7*7 }}'
    fields = {"survey": text, "note": text, "condition": {"voyage": text}}
    path = ship(tmp_path, [survey(1, level_with(), **fields)], vessel='"}<img src=x>')
    made = page(path, "--voyage", text)
    assert not made.tags & {"script", "img"}
    assert f"Note: {text}" in made.text
    assert "<img" not in made.html


def test_a_long_history_lists_a_page_of_surveys_and_names_its_gaps(tmp_path):
    messages = list(replace(SINKING, surveys=150, days_apart=1).messages())
    made = page(ship(tmp_path, messages[:60] + messages[80:]), "--to", "2016-05-30")
    assert "of the 130 surveys: the worst" in made.text
    assert "No survey for 21 days, 2016-02-29 to 2016-03-21" in made.text


def test_a_dense_series_keeps_its_peak():
    values = np.zeros(5000)
    values[1234] = 1
    chart = Chart("", Axis(0, 5000, []), Axis(0, 1, []))
    chart.series("first", np.arange(5000.0), values, 0.0, gap=10)
    band = chart.marks[0].path
    assert f",{chart.frame[1]} " in band
    assert band.count(",") < 200
