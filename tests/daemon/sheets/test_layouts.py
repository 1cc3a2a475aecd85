"""Where the readings stand, and how their throws and positions are headed."""

from datetime import UTC, datetime, timedelta

import pytest

from crankwatch.intake.survey import Condition
from tests.forms import (
    ANGLES,
    EXPECTED,
    LABELS,
    UNIT,
    VALUES,
    across,
    as_xlsx,
    down,
    log,
    openings,
    outcomes,
    refusal,
    remarks,
    scaled,
    survey,
    surveys,
)

every_layout = pytest.mark.parametrize("layout", [across, down, log])
both_ways = pytest.mark.parametrize("layout", [across, down])


@every_layout
@pytest.mark.parametrize(
    "labels",
    [
        "B1|P|T|S|B2",
        "X|P|T|S|Y",
        "B1|C|T|E|B2",
        "A|B|C|D|E",
        " b1 |p|t |\xa0s|b 2",
        "Bottom 1|Port|Top|Starboard|Bottom 2",
        "Bottom (port)|Port side|TDC|Stbd|Bottom (stbd)",
        "BP|P|T|S|BS",
        "Near bottom (B1)|Camshaft side (C)|Top (T)|Exhaust side (E)|Near bottom (B2)",
        "Bottom, fuel pump side|Fuel pump side|Top|Exhaust side|Bottom, exhaust side",
        "A - Bottom|B - Port|C - Top|D - Starboard|E - Bottom",
        "B1 (210°)|P (270°)|T (0°)|S (90°)|B2 (150°)",
        "Pos. A|Pos. B|Pos. C|Pos. D|Pos. E",
        "В1|Р|Т|S|В2",
        "210|270|0|90|150",
        "210°|270°|360°|90°|150°",
        "-150 deg|-90 deg|0 deg|90 deg|150 deg",
    ],
)
def test_position_headings(layout, labels):
    read = survey(layout(labels.split("|")))
    assert (openings(read), remarks(read)) == (EXPECTED, [])


@both_ways
def test_two_plain_bottoms_are_told_apart_by_their_neighbours(layout):
    assert openings(survey(layout(["B", "P", "T", "S", "B"]))) == EXPECTED
    backwards = layout(["Bottom", "Stbd", "Top", "Port", "Bottom"], values=VALUES[::-1])
    assert openings(survey(backwards)) == EXPECTED


@both_ways
@pytest.mark.parametrize(
    "heading",
    [
        "Cyl. {}",
        "No.{}",
        "Unit {}",
        "#{}",
        "CYLINDER NO. {}",
        "cyl_{}",
        "Throw {}",
        "№{}",
        "{}.0",
        "0{}",
        "{} cyl",
        "No.{} Cyl",
        "Crank {}",
        "Cyl {} (1/100 mm)",
        "Zyl. {}",
    ],
)
def test_throw_headings(layout, heading):
    assert openings(survey(layout(heading=heading))) == EXPECTED


@pytest.mark.parametrize("corner", ["", "Unit", "Unit No.", "Cyl. No.", "No.", "#", "Cyl\\Pos"])
@both_ways
def test_corner_headings(layout, corner):
    assert openings(survey(layout(corner=corner))) == EXPECTED


@pytest.mark.parametrize(
    "header",
    [
        ("Cylinder", "Crank position", "Reading (1/100 mm)"),
        ("Unit", "Pos.", "Deflection"),
        ("throw", "angle_deg", "value"),
        ("Cyl. No", "Crank angle (deg)", "Dial reading"),
    ],
)
def test_log_headings_in_any_order(header):
    rows = log(ANGLES, header)
    assert openings(survey(rows)) == openings(survey([row[::-1] for row in rows])) == EXPECTED


@every_layout
def test_titles_margins_blank_lines_and_remarks_change_nothing(layout):
    table = [["", "", *row] for row in layout()]
    table[2] += ["", "checked twice"]
    head = [["M/V Aurora"], ["Cylinders", 6], ["Firing order", 1, 5, 3, 4, 2, 6], [], UNIT]
    foot = [[], ["T = top"], ["A new gauge was used"], ["C/E", "J. Smith"], ["Page", 1]]
    rows = [*head, *table[:3], [], *table[3:], *foot]
    assert openings(survey(rows)) == openings(survey(as_xlsx({"A": rows}))) == EXPECTED


@both_ways
def test_blank_columns_inside_and_a_running_index(layout):
    rows = [[n or "", row[0], "", *row[1:3], "", *row[3:]] for n, row in enumerate(layout())]
    assert openings(survey(rows)) == EXPECTED


@both_ways
def test_a_table_of_bearing_clearances_and_a_foot_are_not_readings(layout):
    clearances = layout(["Port", "Top", "Stbd"], corner="Bearing No.", values=scaled(0.1)[1:4])
    foot = [["Port", "Busan"], [1, "Taken cold"], [2, "Gauge no. 7"]]
    assert openings(survey([*layout("ABCDE"), *foot, *clearances])) == EXPECTED


@both_ways
def test_headings_on_the_right_and_throws_in_firing_order(layout):
    assert openings(survey([[*row[1:], row[0]] for row in layout()])) == EXPECTED
    rows = [[row[n] for n in (0, 1, 5, 3, 4, 2, 6)] for row in across()]
    assert openings(survey([["Trim", 1], *rows])) == EXPECTED


@every_layout
def test_angles_that_seem_to_count_from_the_bottom_need_a_flag(layout):
    rows = layout([30, 90, 180, 270, 330])
    assert "--position-of" in refusal(rows)
    assert openings(survey(rows, position_of="gauge")) == EXPECTED


def test_a_full_company_form():
    text = """FORM E-07 Rev.3 (01/06/2015);;;;;;;Page 1 of 1
        M/V "AURORA";;IMO No.;9123456;;Port:;Rotterdam
        Engine type:;MAN B&W 6S60MC;;Stroke:;2400 mm
        Date :;;14-Nov-2026;;Draft F/A :;10.4m / 11.2m
        Trim;0.8 m;;Cargo condition;Laden;;S.W. temp;12
        M/E running hours:;31,200 hrs;;Jacket water temp. (deg C);58
        ;Unit for measuring and calculating: 1/100 mm
        ;;Cylinder No. & deflections
        Crankpin position;;1;2;3;4;5;6;Remarks
        Near bottom, fuel pump side;B1;0;0;0;0;0;0;
        Fuel pump side*;C;+1;-3;+3;+2;-3,5;0
        Top;T;+1,5;-6;+5;+6;-6;+1
        Exhaust side*;E;0;-2;+2;+3;-4;+1
        Near bottom, exhaust side;B2;-0,5;+1;0;0;-1;0
        Bottom (1/2 (B1+B2) = B);;-0,25;0,5;0;0;-0,5;0
        Vertical deflection, top - bottom (T - B) = V;;1,75;-6,5;5;-6;-5,5;1
        Permissible;;24;24;24;24;24;24
        C+E;;1;-5;5;5;-7,5;1
        *Positions C and E are included for reference purposes
        Closing of the crankthrow is regarded as negative
        Chief Engineer;;;Date;15/11/2026"""
    read = survey(text.encode(), {"gauge": {}})
    assert (openings(read), f"{read.time:%F}", read.note) == (EXPECTED, "2026-11-14", "Laden")
    assert read.condition == Condition(11.2, 10.4, 58, 31200)
    (slip,) = read.remarks
    assert "slip at throw 4" in slip


def test_throws_listed_from_the_other_end_keep_their_numbers():
    assert openings(survey([[row[0], *row[:0:-1]] for row in across()])) == EXPECTED


def test_letter_and_words_in_two_columns_under_a_two_row_heading():
    words = ["", "Near bottom", "Port", "Top", "Starboard", "Near bottom"]
    rows = [[word, *row] for word, row in zip(words, across("ABCDE"), strict=True)]
    assert openings(survey([["", "", "Cylinder No."], *rows])) == EXPECTED


@every_layout
@pytest.mark.parametrize("labels", ["TSBP", (0, 90, 180, 270), ("0°", "90°", "180°", "270°")])
def test_four_positions(layout, labels):
    read = openings(survey(layout(labels, values=VALUES[:4])))
    assert {a: read[2, a] for a in (0, 90, 180, 270)} == {0: 0, 90: -0.03, 180: -0.06, 270: -0.02}


@every_layout
def test_a_reading_every_ten_degrees(layout):
    angles = range(0, 360, 10)
    read = openings(survey(layout(angles, values=[[angle // 30] * 6 for angle in angles])))
    assert read == {(n, angle): angle // 30 / 100 for n in range(1, 7) for angle in angles}


@every_layout
@pytest.mark.parametrize("blank", ["", " ", "-", "n/a", "—"])
def test_an_empty_cell_is_missing_and_not_zero(layout, blank):
    values = [list(row) for row in VALUES]
    values[2][1] = blank
    expected = {place: value for place, value in EXPECTED.items() if place != (2, 0)}
    assert openings(survey(layout(values=values))) == expected


@every_layout
def test_throws_left_blank_make_a_partial_survey(layout):
    read = survey(layout(values=[[*row[:4], "", ""] for row in VALUES]))
    assert {r.throw for r in read.readings} == {1, 2, 3, 4}
    assert "4 of the engine's 6" in remarks(read)[0]


@pytest.mark.parametrize("throws", [(3, 4), (5,), (1, 2)])
def test_a_sheet_of_a_few_throws(throws):
    rows = [[row[0], *(row[n] for n in throws)] for row in across()]
    assert openings(survey(rows)) == {p: v for p, v in EXPECTED.items() if p[0] in throws}


@every_layout
def test_too_few_throws_need_a_flag(layout):
    message = refusal(layout(), {"throws": 8})
    assert all(word in message for word in ("cell ", "8 throws", "--partial", "--engine"))
    assert openings(survey(layout(), {"throws": 8}, partial=True)) == EXPECTED


def test_too_many_throws_are_refused_unless_the_spare_columns_are_blank():
    assert "cell G1" in refusal(across(), {"throws": 5}, partial=True)
    spare = across(values=[[*row, "", ""] for row in VALUES])
    assert openings(survey(spare)) == EXPECTED
    assert "--partial" in refusal(spare, {"throws": 7})


def test_a_table_broken_in_two_is_one_survey():
    rows = across()
    halves = [row[:4] for row in rows] + [[]] + [[row[0], *row[4:]] for row in rows]
    assert openings(survey(halves)) == EXPECTED


@every_layout
def test_tables_under_one_another_each_have_their_own_head(layout):
    rows = [UNIT, ["Date", "2026-01-05"], ["Draught aft", 7], *layout(), []]
    rows += [["Date", "2026-07-05"], *layout(values=scaled(2))]
    first, second = surveys(rows, {"gauge": {}})
    assert (first.time.month, first.condition.draught_aft_m, openings(first)) == (1, 7, EXPECTED)
    assert (second.time.month, second.condition.draught_aft_m) == (7, None)
    assert openings(second)[2, 0] == -0.12


def test_dates_under_several_tables_are_refused():
    rows = [*across(), ["Date", "2026-01-05"], *across(), ["Date", "2026-07-05"]]
    assert "above its table" in refusal(rows)


@every_layout
def test_a_column_of_dates_parts_the_surveys(layout):
    header, *body = layout()
    rows = [["Date", "Draught aft (m)", *header]]
    for facts in (["2026-01-05", 7], ["2026-01-05", 11], ["2026-07-05", 9]):
        rows += [[*(("", "") if n else facts), *row] for n, row in enumerate(body)]
    found = surveys(rows)
    assert [(s.time.month, s.condition.draught_aft_m) for s in found] == [(1, 7), (1, 11), (7, 9)]
    assert all(openings(one) == EXPECTED for one in found)


def test_a_log_with_a_time_for_each_reading_and_a_correction():
    header, *body = log()
    rows = [[f"2026-01-05 08:{n:02}", *row] for n, row in enumerate([*body, [2, "T", -7]])]
    read = survey([["timestamp", *header], *rows])
    assert read.time == datetime(2026, 1, 5, 8, tzinfo=UTC)
    assert openings(read) == EXPECTED | {(2, 0): -0.07}
    assert "replaces" in remarks(read)[0]


def timed_log(start):
    times = (start + timedelta(minutes=n) for n in range(30))
    return [[f"{t:%R}", f"{t:%d.%m.%Y}", *row] for t, row in zip(times, log()[1:], strict=True)]


def test_a_survey_may_run_past_midnight():
    night, noon = (datetime(2026, 1, *when, tzinfo=UTC) for when in ((14, 23, 48), (15, 12)))
    found = surveys([["Time", "Date", *log()[0]], *timed_log(night), *timed_log(noon)])
    assert [(one.time, openings(one)) for one in found] == [(night, EXPECTED), (noon, EXPECTED)]


@pytest.mark.parametrize("layout", [across, down])
@pytest.mark.parametrize("heading", ["C{}", "{}#", "roman"])
def test_rarer_throw_headings(layout, heading):
    roman = dict(zip("123456", ["I", "II", "III", "IV", "V", "VI"], strict=True))
    rows = layout("XPTSY", "{}" if heading == "roman" else heading)
    rows = [[roman.get(cell, cell) for cell in row] for row in rows]
    assert openings(survey([*rows, ["X", "near bottom"]])) == EXPECTED


@every_layout
def test_numbered_bottoms(layout):
    assert openings(survey(layout(["BDC1", "Port", "TDC", "Stbd", "BDC2"]))) == EXPECTED


@pytest.mark.parametrize("layout", [across, down])
def test_a_mean_with_no_readings_behind_it_is_the_bottom(layout):
    read = survey(layout(["Bottom (mean)", "P", "T", "S"], values=VALUES[-1:] + VALUES[1:4]))
    assert (openings(read)[1, 180], "'Bottom (mean)'" in remarks(read)[0]) == (-0.005, True)


def test_merged_throw_cells_in_a_log():
    rows = [[row[0] if row[1] in ("position", "B1") else "", *row[1:]] for row in log()]
    assert openings(survey(rows)) == EXPECTED


def test_a_workbook_has_a_survey_on_each_worksheet():
    book = {
        "Cover": [["Deflection records"]],
        "14 Nov 2025": across(),
        "Spring": [["Date", datetime(2026, 4, 3, 8, 15)], *down()],  # noqa: DTZ001
        "Blank": across(values=[[None] * 6] * 5),
    }
    found = surveys(as_xlsx(book))
    assert [f"{one.time:%F %R}" for one in found] == ["2025-11-14 00:00", "2026-04-03 08:15"]
    assert all(openings(one) == EXPECTED for one in found)
    for choice in ("spring", "2026-04-03"):
        assert survey(as_xlsx(book), sheet=choice) == found[1]
    assert "'Spring'" in refusal(as_xlsx(book), sheet="Autumn")


def test_a_bad_worksheet_does_not_hide_the_others():
    bad, good = outcomes(as_xlsx({"Bad": across(["B1", "P", "Q", "S", "B2"]), "Good": across()}))
    assert "worksheet 'Bad': cell A4" in bad.message
    assert openings(good.survey) == EXPECTED


@every_layout
@pytest.mark.parametrize("labels", ["B1 P Tpo S B2", "B1 P T P B2", "B1 P T D B2"])
def test_a_mistyped_position_is_refused(layout, labels):
    if layout is log and labels == "B1 P T P B2":
        labels = "B1 P T P P"
    assert "cell " in refusal(layout(labels.split()))


@both_ways
def test_a_mistyped_throw_is_refused(layout):
    rows = [["Cyl ?" if cell == "Cyl 3" else cell for cell in r] for r in layout(heading="Cyl {}")]
    assert "'Cyl ?'" in refusal(rows)


@both_ways
def test_an_unknown_position_at_the_edge_is_asked_about(layout):
    assert "'B3'" in refusal(layout([*LABELS[:4], "B3"]))
    (unread,) = outcomes(layout(["Begin", "P", "T", "S", "Last"]))
    assert [question.text for question in unread.questions] == ["Begin", "Last"]


@both_ways
def test_two_surveys_side_by_side_are_refused(layout):
    rows = [[*a, "", *b] for a, b in zip(layout(), layout(values=scaled(2)), strict=True)]
    assert "cell " in refusal(rows)


def test_a_log_of_two_surveys_with_nothing_to_part_them_is_refused():
    assert "same position" in refusal(log() + log(values=scaled(2))[1:])
