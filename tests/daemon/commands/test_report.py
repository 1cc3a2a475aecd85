import re
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from crankwatch.config import load_config
from crankwatch.report.charts import Axis, Chart
from crankwatch.times import utc_now
from tests import histories, ships
from tests.daemon.report.printed import (
    NO_MECHANICS,
    act,
    command,
    level_with,
    printed,
    ship,
    survey,
)
from tests.histories import Life
from tests.lives import InstalledLife

SINKING = Life(rate_mm=-0.002)
END = "--to", "2018-11-30"
"""Just after a simulated life, before its next survey is overdue."""


def run(path, *flags, out=None):
    return command("report", path, "--out", out or path.with_name("report.html"), *flags)


def page(path, *flags):
    return printed("report", path, *flags)


@pytest.fixture(scope="module")
def sinking(tmp_path_factory):
    messages = list(SINKING.messages())
    for message in messages[4:7]:
        message["condition"]["voyage"] = "Santos 12"
    voyages = {"spring": {"start": "2016-01-01T00:00:00Z", "end": "2016-06-01T00:00:00Z"}}
    folder = tmp_path_factory.mktemp("sinking")
    return ship(folder, messages, {"service": histories.SERVICE}, voyages=voyages)


def test_the_verdict_comes_first_and_every_part_follows(sinking):
    made = page(sinking, *END)
    assert "caution Engine: main" in made.verdict
    assert "Main bearing 4 is sinking" in made.verdict
    parts = ["what to do", "Reasons for", "Main bearings on", "Change from start to end"]
    parts += ["Drift, and what comes back", "Trends", "net of draught"]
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
    later = page(sinking, "--from", "2025-01-01").verdict
    assert "No survey falls in this period" in later
    assert "Main bearing 4 is sinking" in later
    path = ships.write_config(tmp_path)
    assert "unknown Engine: main" in page(path).verdict
    assert "Nothing is stored" in run(path).stdout
    assert not (tmp_path / "var").exists()


def test_the_readings_stand_under_the_ships_labels_and_in_its_unit(tmp_path):
    values = {"B1": 0, "C": 2, "T": 5, "E": 3, "B2": 1}
    readings = [{"throw": 2, "position": place, "value": v} for place, v in values.items()]
    gauge = {"gauge": {"unit": "0.01mm", "positions": "man"}}
    made = page(ship(tmp_path, [survey(1, {}) | {"readings": readings}], gauge))
    assert "C (port) – +2.0 – – – – T (top) – +5.0 – – – – E (starboard) – +3.0" in made.text
    assert "Vertical (+ is sag) – +4.5 –" in made.text
    assert "Horizontal (+ is stbd) – −1.0 –" in made.text
    assert "Not judged: No deflection was read for throws 1 and 3 to 6." in made.verdict


def test_it_agrees_with_status_and_gives_one_action_for_one_cause(tmp_path):
    life = InstalledLife(surveys=2)
    sound, wiped = life.messages(lambda n: 0.5 * n)
    wiped["time"] = (utc_now() - timedelta(days=1)).isoformat()
    engine = life.engine.shaft.engine(masses=True, service=histories.SERVICE)
    path = ship(tmp_path, [sound], engine | {"limits": {"warning_mm": 0.05}})
    act("reference", path, "s0")
    histories.store(load_config(path), [wiped])
    made = page(path)
    (action,) = re.findall(r"</span><b>(.*?)</b></li>", made.html)
    assert "bearing 4" in action.lower()
    assert action in " ".join(command("status", path).stdout.split())
    assert "Throw 4: vertical deflection" in made.text
    assert "No life is given" in made.text
    seats = re.search(r"Seat's move, mm (.*?) ± gives", made.text)[1].replace("−", "-").split()
    assert np.argmin([float(mm) for mm in seats if not mm.startswith("±")]) + 1 == 4
    assert "IACS UR M53" in made.text
    assert not re.search("Life at this stress|Time until", made.text)


def test_recorded_work_ends_drift_and_withdrawals_are_listed(tmp_path):
    path = ship(tmp_path, SINKING.messages())
    act("record-work", path, "bearing-renewed", "--bearing", 4, "--time", "2018-08-01")
    act("withdraw", path, "s3", "--note", "wrong engine")
    made = page(path, *END)
    assert "sinking" not in made.verdict
    assert "2018-08-01: Main bearing 4 was renewed." in made.verdict
    assert "Start, after the last work: 2018-08-03" in made.text
    assert re.search("Survey s3 was withdrawn. It was taken on 2016-05-15.*wrong engine", made.text)
    assert "is sinking" in page(path, "--to", "2018-07-31").verdict


def test_bearing_measurements_are_listed_with_their_change(tmp_path):
    def clearance(mm):
        return [{"bearing": 2, "top_clearance_mm": mm}]

    alone = {"time": "2026-03-20T08:00:00Z", "readings": [], "bearings": clearance(0.47)}
    made = page(ship(tmp_path, [survey(1, level_with(), bearings=clearance(0.4)), alone]))
    assert "2026-03-01 – 0.400 – – – – – 2026-03-20 – 0.470 –" in made.text
    assert "Change, first to last – +0.070 –" in made.text
    assert "Not every throw was read all the way round in" not in made.text


def test_an_engine_with_limits_alone_gets_trends_and_a_time_until_its_limit(tmp_path):
    made = page(ship(tmp_path, SINKING.messages(), NO_MECHANICS | {"limits": {"warning_mm": 0.1}}))
    assert "Only limits are checked" in made.text
    assert "net of draught" in made.text
    assert "Time until a limit" in made.text
    assert "Main bearings on" not in made.text


def test_estimated_dimensions_are_named(tmp_path):
    made = page(ship(tmp_path, [survey(1, level_with())], {"web_width_mm": None}))
    assert "Estimated, not measured: web_width_mm" in made.text


def test_a_lone_reading_is_reported_as_partial(tmp_path):
    lone = survey(1, {}) | {"readings": [{"throw": 1, "position": "T", "value": 0}]}
    made = page(ship(tmp_path, [lone], {"service": histories.SERVICE}))
    assert "Not every throw was read all the way round in 1 of 1" in made.text


def test_a_partial_survey_does_not_lift_an_alarm_on_another_throw(tmp_path):
    messages = [survey(1, level_with(t3=0.3)), survey(2, {1: 0.0}), survey(20, level_with())]
    made = page(ship(tmp_path, messages), "--to", "2026-03-10")
    assert "alarm Engine: main" in made.verdict
    assert "Throw 3: vertical deflection" in made.text


def test_a_limit_passed_on_the_way_is_not_forgotten(tmp_path):
    laden = survey(1, level_with(t3=0.3), condition={"draught_aft_m": 12})
    made = page(ship(tmp_path, [laden, survey(9, level_with())]), "--to", "2026-03-10")
    assert "normal Engine: main" in made.verdict
    assert "alarm on 2026-03-01, at a draught of 12 m" in made.verdict
    assert made.text.count(" raised alarm") == 1
    assert " gone normal" in made.text
    assert "vertical-throw-3" in made.text


def test_a_chattering_alert_does_not_push_another_out_of_the_log(tmp_path):
    chatter = [survey(day, level_with(t6=0.13 * (day % 2))) for day in range(2, 32)]
    chatter += [one | {"time": one["time"].replace("-03-", "-05-")} for one in chatter]
    made = page(ship(tmp_path, [survey(1, level_with(t3=0.3)), *chatter]))
    assert "The latest 40 of" in made.text
    assert " 1 2026-03-01 2026-03-01 alarm" in made.text


def test_running_readings_are_kept_apart(tmp_path):
    running = [survey(day, level_with(t3=0.4), running=True) for day in (2, 3, 4)]
    made = page(ship(tmp_path, [survey(1, level_with()), *running]), "--to", "2026-03-10")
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
