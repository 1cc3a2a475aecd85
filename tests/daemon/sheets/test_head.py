"""The date and the condition at the head of a form."""

from datetime import UTC, datetime, timedelta

import pytest

from crankwatch.intake.survey import Condition
from tests.forms import across, as_xlsx, down, log, refusal, remarks, survey

DAY = datetime(2026, 11, 14, tzinfo=UTC)


def headed(text, layout=across):
    """A sheet under a head whose rows are parted by a new line and cells by |."""
    return [*(line.split("|") for line in text.split("\n")), *layout()]


@pytest.mark.parametrize(
    "spelling",
    [
        "2026-11-14",
        "2026/11/14",
        "2026.11.14",
        "14.11.2026",
        "14.11.26",
        "14. 11. 2026",
        "14/11/2026",
        "11/14/2026",
        "14-11-2026",
        "14/11/26",
        "14 Nov 2026",
        "14-NOV-26",
        "14Nov2026",
        "14th November 2026",
        "Nov 14, 2026",
        "November 14th, 2026",
        "Sat, 14 Nov 2026",
        "14. November 2026",
        "2026-Nov-14",
        "20261114",
        "46340",
        "2026年11月14日",
        "令和8年11月14日",
        "R8.11.14",
        "2026년 11월 14일",
        "14 de noviembre de 2026",
        "14 ноября 2026 г.",
        "2026-11-14 00:00:00",
    ],
)
def test_date_spellings(spelling):
    assert survey([["Date", spelling], *across()]).time == DAY


@pytest.mark.parametrize(
    "head",
    [
        "Date: 14.11.2026",
        "DATE OF MEASUREMENT :||14.11.2026",
        "Date|:|14.11.2026",
        "Vessel|Date|Port\nAurora|14.11.2026|Busan",
        "Deflections taken at Busan 14 Nov 2026",
        "Vessel: Aurora   Date: 14.11.2026",
        "Place / Date|Busan, 14.11.2026",
        "Date of last survey|01.05.2026|Date|14.11.2026|Next date|01.05.2027",
        "Form D-12 rev. 03/04/2019\nLast docking|01.05.2026\n14.11.2026",
        "Readings taken on 14 November 2026, following the grounding of 10 November 2026",
        "Deflections checked 14 Nov 2026 in dry dock",
        "Scheduled date|01.11.2026\nDate of arrival|12.11.2026\nCompleted|14.11.2026",
    ],
)
@pytest.mark.parametrize("layout", [across, down, log])
def test_where_the_date_stands(head, layout):
    assert survey(headed(head, layout)).time == DAY


def test_the_head_goes_before_a_signature_date_which_serves_where_there_is_no_other():
    signed = ["Date", "20.11.2026"]
    assert survey([*headed("Date|14.11.2026"), signed]).time == DAY
    assert survey([*headed("Measured after grounding, 14.11.2026"), signed]).time == DAY
    assert survey([*across(), signed]).time.day == 20
    assert not survey([*across(), ["Oil changed 20.11.2026"]]).dated


def test_the_date_on_the_gauges_certificate_is_not_the_surveys():
    certificate = [["Calibration of deflection gauge"], ["Date", "01.05.2026"]]
    assert not survey(as_xlsx({"Gauge": certificate, "Survey": across()})).dated
    dated = [*across(), [], ["Measured", "14.11.2026"]]
    assert survey(as_xlsx({"Gauge": certificate, "Survey": dated})).time == DAY


@pytest.mark.parametrize(
    ("head", "foot"),
    [
        ("Rev. 3|Date|20.11.2023", "Clocked on 14.11.2026 at anchor"),
        ("Gauge certificate|No. 7|Date|20.11.2025\nWebs measured|14.11.2026", "Signed"),
        ("Dry dock survey 14.11.2026", "Date|20.11.2026"),
        ("Date|20.11.2026", "Remarks: readings taken on 14.11.2026, typed up today"),
    ],
)
def test_words_on_when_it_was_read_rival_the_papers_date(head, foot):
    assert "different dates" in refusal([*headed(head), foot.split("|")])
    earlier = ["Remarks: previous readings were taken on 01.05.2026"]
    assert survey([*headed("Date|14.11.2026"), earlier]).time == DAY


@pytest.mark.parametrize(
    "head",
    [
        "Date|2026-11-14T13:15:00Z",
        "Date|2026-11-14T22:15:00+09:00",
        "Date|14.11.2026|Time|13:15",
        "Date|11/14/2026 1:15 PM",
    ],
)
def test_time_of_day(head):
    assert survey(headed(head)).time == DAY.replace(hour=13, minute=15)


@pytest.mark.parametrize("spelling", ["03/04/2026", "3/4/26", "03-04-2026"])
def test_an_ambiguous_date_needs_a_flag(spelling):
    rows = headed(f"Date|{spelling}")
    assert "cell B1" in refusal(rows)
    assert "--date-order" in refusal(rows)
    assert [survey(rows, date_order=order).time.month for order in ("dmy", "mdy")] == [4, 3]
    assert survey(rows, date=DAY).time == DAY


@pytest.mark.parametrize(
    ("head", "month"),
    [("Date|04/04/2026", 4), ("Date|03.04.2026", 4), ("Date (mm/dd/yyyy)|03/04/2026", 3)],
)
def test_dates_that_only_look_ambiguous(head, month):
    assert survey(headed(head)).time.month == month


@pytest.mark.parametrize(
    "head",
    [
        "Date|31.02.2026",
        "Date|Sept 2018",
        "Date|14.11",
        "Date|2026",
        "Date|民國115年11月14日",
        "Date|1.5.2026\nDate|2.5.2026",
    ],
)
def test_an_unusable_date_is_refused(head):
    assert "cell B1" in refusal(headed(head))
    assert "--date" in refusal(headed(head))


def test_the_date_flag_contradicts_a_sheet_only_when_told_to():
    rows = headed("Date|2026-01-05")
    assert "--overrule" in refusal(rows, date=DAY)
    assert survey(rows, date=DAY, overrule=True).time == DAY


def test_a_name_gives_the_date_where_the_cells_do_not():
    assert survey(across(), name="logs/ME_2026-11-14.csv").time == DAY
    assert survey(headed("Date|2026-11-14"), name="copy 2027-01-01.csv").time == DAY
    assert not survey(headed("Date||Port|Busan"), name="2026-11-14/me.csv").dated
    assert "--date-order" in refusal(as_xlsx({"03-04-2026": across()}))


@pytest.mark.parametrize(
    "head",
    [
        "Draught fore (m)|10,4||Draught aft (m)|11,2",
        "Draft FWD: 10.4 m|Draft AFT: 11.2 m",
        "Forward draft|10.40 m\nAft draft|11.20m",
        "draught_fore_m|10.4\ndraught_aft_m|11.2",
        "Draught|Fore|10.4|Aft|11.2",
        "Calado a proa (m)|10,4\nCalado a popa (m)|11,2",
        "Draft F: 10.4 m  A: 11.2 m",
        "Draught (F)|10.4\nDraught (A)|11.2",
        "Draught fwd/aft|10.4 / 11.2",
        "Draught A/F (m)|11.2|10.4",
        "Draught|Fore|Aft\n|10.4|11.2",
        "Draught fore|Draught aft\n10.4|11.2",
        "Draught fore (cm)|1040|Draught aft|1120|cm",
        "Draft fwd|10m40|Draft astern|11 m 20 cm",
        "Draught|F 10.4 M 10.9 A 11.2",
        "Draft: 10.4 m fwd / 11.2 m aft",
        "Previous draught aft|7\nDraught fore|10.4|Draught aft|11.2",
        "Air draught aft|31\nDraught fore|10.4|Draught aft|11.2",
    ],
)
def test_draughts(head):
    assert survey(headed(head)).condition == Condition(draught_aft_m=11.2, draught_fore_m=10.4)


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        ("Draft aft|36' 6\"", {"draught_aft_m": 11.125}),
        ("Draft aft (ft)|30", {"draught_aft_m": 9.144}),
        ("Draught fore||Draught aft|11.2", {"draught_aft_m": 11.2}),
        ("Engine temp.|58 °C", {"engine_temperature_c": 58}),
        ("engine_temperature_c|58", {"engine_temperature_c": 58}),
        ("Engine temperature (°F)|140", {"engine_temperature_c": 60}),
        ("Sea water temp|12|Engine room temp|35|Temperature|58", {"engine_temperature_c": 58}),
        ("L.O. temp|40|M/E temp|58", {"engine_temperature_c": 58}),
        ("Crankcase temperature: 41ºC", {"engine_temperature_c": 41}),
        ("Ambient temperature|30", {}),
        ("Running hours|31,200", {"running_hours": 31200}),
        ("Total running hrs: 31.200", {"running_hours": 31200}),
        ("R/H|31 200,5", {"running_hours": 31200.5}),
        ("Running hours since last survey|900|Hours|31200 h", {"running_hours": 31200}),
        ("Previous running hours|29000", {}),
        ("Running hours|900|since overhaul\nTotal R/H|31200", {"running_hours": 31200}),
        ("Last survey|Running hours|29000\nNow|Running hours|31200", {"running_hours": 31200}),
        ("Engine temperature|Warm (58 C)", {"engine_temperature_c": 58}),
        ("Draft aft|11 m 5 cm", {"draught_aft_m": 11.05}),
        ("Draft aft|30\nDraught marks are in feet", {"draught_aft_m": 9.144}),
        ("Draft aft|11.2\nWater depth in feet|60", {"draught_aft_m": 11.2}),
        ("Engine temp|140\nThermometers are Fahrenheit", {"engine_temperature_c": 60}),
        ("Temp. engine room|38\nTemp. engine|58", {"engine_temperature_c": 58}),
        ("Running hours|31200|since new", {"running_hours": 31200}),
        ("Voyage No.|042E", {"voyage": "042E"}),
        ("Voyage||Date|2026-11-14", {}),
    ],
)
def test_condition(head, expected):
    assert survey(headed(head)).condition == Condition(**expected)


@pytest.mark.parametrize("figure", ["26 ft 11", "26-11 ft", "8 200 mm", "8 1/5 m", "8 ,20"])
def test_a_draught_is_not_cut_short(figure):
    assert "followed by more figures" in refusal(headed(f"Draught aft|{figure}"))


@pytest.mark.parametrize(
    "head",
    [
        "Draught aft|112",
        "Draught|11.2",
        "Draft aft|nearly 11",
        "Running hours|31.2k",
        "Engine temp|over 50",
    ],
)
def test_a_value_that_cannot_be_used_is_pointed_out(head):
    read = survey(headed(head))
    assert read.condition == Condition()
    assert "left out" in remarks(read)[0]


def test_hours_in_a_spreadsheets_duration_format():
    book = as_xlsx({"A": [["Running hours", timedelta(hours=31200)], *across()]})
    assert survey(book).condition.running_hours == 31200


@pytest.mark.parametrize(
    ("spelling", "read_as"), [("03.04.2026", "3 April 2026"), ("21/11/14", "21 November 2014")]
)
def test_a_date_that_could_be_meant_otherwise_says_how_it_was_read(spelling, read_as):
    (remark,) = survey(headed(f"Date|{spelling}")).remarks
    assert read_as in remark
    assert "--date-order" in remark
    assert survey(headed(f"Date|{spelling}"), date_order="dmy").remarks == ()


def test_a_future_date_is_queried_and_a_distant_one_refused():
    today, soon, far = (datetime.now(UTC) + timedelta(days=n) for n in (0, 30, 400))
    assert survey(headed(f"Date|{today:%F}")).remarks == ()
    assert "future" in survey(headed(f"Date|{soon:%F}")).remarks[0]
    assert "cell B1" in refusal(headed(f"Date|{far:%F}"))
    assert "future" in refusal(across(), name=f"{far:%F}.csv")
    assert survey(headed(f"Date|{far:%F}"), date=today).time.date() == today.date()


def test_notes_and_names_keep_their_spelling():
    rows = [*headed("Date|2026-11-14\nSurvey name|Ballast"), ["Remarks: After Grounding – 5 m²"]]
    read = survey(rows)
    assert (read.id, read.note) == ("2026-11-14-Ballast", "After Grounding – 5 m²")
