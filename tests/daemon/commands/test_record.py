import pytest

from tests import ships
from tests.daemon.report.printed import (
    NO_MECHANICS,
    act,
    command,
    level_with,
    printed,
    ship,
    survey,
)


def page(path, *arguments):
    return printed("record", path, *arguments)


def one_throw(values, **fields):
    readings = [{"throw": 2, "position": place, "value": value} for place, value in values.items()]
    return survey(1, {}, **fields) | {"readings": readings}


def test_it_holds_all_that_a_surveyor_asks_for(tmp_path):
    condition = {"draught_aft_m": 11.2, "engine_temperature_c": 58, "running_hours": 31200}
    fields = {"place": "Santos", "measured_by": "2nd engineer", "condition": condition}
    engine = {"type": "6S50", "serial": "E-771", "gauge": {"unit": "0.01mm", "serial": "G-9"}}
    bearings = [{"bearing": 3, "top_clearance_mm": 0.42}]
    taken = survey(1, level_with(t3=0.05), unit="mm", bearings=bearings, **fields)
    made = page(ship(tmp_path, [taken], engine, imo_number=9074729))
    for words in (
        "Ship aurora IMO number 9074729 Date 2026-03-01 08:00 UTC Place Santos",
        "Engine type 6S50 Engine serial number E-771 Gauge serial number G-9",
        "Draught aft 11.2 m Engine temperature 58 °C Running hours 31,200",
        "Vertical (+ is sag) 0.0 0.0 +5.0 0.0",
        "Vertical deflection ±12 / ±24 default, not the maker's",
        "Top clearance, mm – – 0.420 –",
        "Measured by: 2nd engineer Chief engineer Surveyor",
    ):
        assert words in made.text
    assert "Not judged:" in made.verdict
    assert "svg" in made.tags
    assert not made.tags & {"script", "link", "img"}


@pytest.mark.parametrize(
    ("gauge", "labels"),
    [
        ({"positions": "man"}, "B1 C T E B2"),
        ({"positions": "lettered", "first_side": "starboard"}, "A B C D E"),
        ({"positions": "lettered", "position_of": "gauge", "closing_positive": True}, "A B C D E"),
        ({"distance_mm": 600}, "B1 P T S B2"),
    ],
)
def test_readings_come_back_as_they_were_written(tmp_path, gauge, labels):
    values = dict(zip(labels.split(), [0, 2, 5, 4, 1], strict=True))
    made = page(ship(tmp_path, [one_throw(values)], {"gauge": {"unit": "0.01mm"} | gauge}))
    rows = [
        row.split(" – ")
        for row in made.text[made.text.index("5 6 ") + 4 :].split(" – – – – ")[: len(values)]
    ]
    assert {name.split()[0]: float(value) for name, value in rows} == values
    assert [name.split()[0] for name, _ in rows] == labels.split()


def test_a_partial_survey_is_not_called_normal(tmp_path):
    made = page(ship(tmp_path, [survey(1, {1: 0.0})]))
    assert made.verdict.startswith("Verdict unknown")
    assert "throws 2 to 6" in made.verdict


def test_a_makers_table_is_printed_as_written_for_the_engines_temperature(tmp_path):
    hot = {"warning_mm": 0.08, "alarm_mm": 0.12, "throws": {"1": {"warning_mm": [-0.1, 0]}}}
    limits = {"only_stated": True, "hot": hot}
    taken = survey(1, level_with(t3=0.1), condition={"engine_temperature_c": 70})
    made = page(ship(tmp_path, [taken], {"limits": limits}))
    assert "throw 1: −0.1 to 0 / " in made.text
    assert "throws 2 to 6: ±0.08 / ±0.12" in made.text
    assert "for a hot engine" in made.text
    assert "Horizontal deflection ±" not in made.text


def test_the_verdict_follows_the_limits_that_are_printed(tmp_path):
    path = ship(tmp_path, [survey(1, level_with(t3=0.15))], NO_MECHANICS)
    assert page(path).verdict.startswith("Verdict warning")
    ships.write_config(tmp_path, NO_MECHANICS | {"limits": {"warning_mm": 0.2}})
    assert page(path).verdict.startswith("Verdict normal")


def test_a_date_gets_no_hour_that_it_did_not_state(tmp_path):
    path, sheet = ships.write_config(tmp_path), tmp_path / "survey.json"
    sheet.write_bytes(ships.survey_payload([0.0] * 6, time="2026-03-01"))
    act("import", path, sheet)
    made = page(path)
    assert "Date 2026-03-01 Place" in made.text


def test_a_survey_is_chosen_by_id_and_a_withdrawn_one_is_refused(tmp_path):
    path = ship(tmp_path, [survey(d, level_with(), survey=f"dock {d}") for d in (1, 2, 3)])
    assert "Survey dock 3" in page(path).text
    assert "Survey dock 1" in page(path, "dock 1").text
    act("withdraw", path, "dock 3")
    result = command("record", path, "dock 3", "--out", tmp_path / "r.html")
    assert result.exit_code == 2
    assert "did you mean" in result.stderr


def test_no_store_is_an_error_with_a_cure(tmp_path):
    result = command("record", ships.write_config(tmp_path), "--out", tmp_path / "r.html")
    assert result.exit_code == 2
    assert "no stored survey yet" in result.stderr


def test_users_text_stays_text(tmp_path):
    text = '</style><script>alert("Ø")</script>{{ 7*7 }}'
    taken = survey(1, level_with(), survey=text, note=text, place=text, measured_by=text)
    made = page(ship(tmp_path, [taken], {"type": text, "serial": text}))
    assert "script" not in made.tags
    assert made.text.count(text) == 6
