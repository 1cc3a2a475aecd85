"""Units, signs, sides and numbering, and the sheet's own arithmetic."""

import pytest

from tests.forms import (
    EXPECTED,
    LABELS,
    UNIT,
    VALUES,
    across,
    down,
    log,
    openings,
    refusal,
    remarks,
    scaled,
    survey,
)

NO_UNIT = {"gauge": {}}
IN_MM = {"gauge": {"unit": "mm"}}
NEGATED = {place: -value for place, value in EXPECTED.items()}
OPPOSITE = {(throw, (angle + 180) % 360): value for (throw, angle), value in EXPECTED.items()}
MIRRORED = {(throw, -angle % 360): value for (throw, angle), value in EXPECTED.items()}
RENUMBERED = {(7 - throw, angle): value for (throw, angle), value in EXPECTED.items()}


def gauge(**settings):
    return {"gauge": {"unit": "0.01mm"} | settings}


@pytest.mark.parametrize(
    ("statement", "mm_per_unit"),
    [
        ("Readings in 1/100 mm", 0.01),
        ("Unit|1/100mm", 0.01),
        ("Unit: 0,01 mm", 0.01),
        ("Unit|0.01mm", 0.01),
        ("All values in hundredths of a millimetre", 0.01),
        ("Crankshaft deflection (mm/100)", 0.01),
        ("Deflection [x 0.01 mm]", 0.01),
        ("Readings in mm x 100", 0.01),
        ("Unit: 10⁻² mm", 0.01),
        ("1 div = 0.01 mm", 0.01),
        ("(1/100 mm)", 0.01),
        ("1 = 0.01 mm", 0.01),
        ("Deflections, 0.01 mm units", 0.01),
        ("Unit: 10 µm", 0.01),
        ("Readings in 1/100 mm, max 0.24 mm", 0.01),
        ("Readings in mm", 1),
        ("Units|MM", 1),
        ("All dimensions in millimeters.", 1),
        ("Readings in μm", 0.001),
        ("Unit: 1/1000 mm", 0.001),
        ("Readings in inches", 25.4),
        ("Unit|in", 25.4),
        ("Readings in 1/1000 in", 0.0254),
        ('Unit: 0.001"', 0.0254),
        ("Readings in thousandths of an inch", 0.0254),
        ("Values in mils", 0.0254),
    ],
)
def test_unit_spellings(statement, mm_per_unit):
    rows = [statement.split("|"), *across(values=scaled(0.01 / mm_per_unit))]
    assert openings(survey(rows, NO_UNIT)) == pytest.approx(EXPECTED, abs=1e-7)


@pytest.mark.parametrize(
    "aside",
    [
        "Stroke|1200|mm",
        "Stroke (mm)|1200",
        "Max. permissible deflection 0.24 mm",
        "Deflection limit (mm)|0.24",
        "Gauge resolution|0.001 mm",
        "Bearing clearances in mm",
        "Deflection 0.01 mm higher than in May",
        "Deflection at cyl 3 is up by 0.01 mm",
        "Readings taken in port",
        "Unit|Main engine",
        "Gauge position (mm)|840",
        "Deflection 10 µm higher than in May",
    ],
)
def test_other_sizes_on_the_form_are_not_the_unit(aside):
    rows = [aside.split("|"), *across()]
    assert openings(survey([UNIT, *rows], NO_UNIT)) == EXPECTED
    assert "no unit" in refusal(rows, NO_UNIT)


@pytest.mark.parametrize(
    "corner",
    ["Crankpin / µm", "Pin at (0.001 mm)", "Pin position / reading x 1/1000 mm", "Location, µm"],
)
def test_a_unit_in_the_tables_corner_is_the_readings(corner):
    assert openings(survey(across(corner=corner, values=scaled(10)))) == EXPECTED


def test_a_minus_may_follow_a_decimal_figure():
    values = [[f"{abs(value):.1f}{'-' * (value < 0)}" for value in row] for row in VALUES]
    assert openings(survey(across(values=values))) == EXPECTED


def test_a_missing_unit_names_the_cell_and_the_flag():
    assert "cell B2" in refusal(across(), NO_UNIT)
    assert "--unit" in refusal(across(), NO_UNIT)
    assert openings(survey(across(), NO_UNIT, unit="0.01mm")) == EXPECTED


def test_the_sheet_goes_before_the_config_and_the_flag_between_them():
    assert openings(survey([*across(), UNIT], IN_MM)) == EXPECTED
    assert openings(survey(across(), {"gauge": {"unit": "um"}}, unit="0.01mm")) == EXPECTED
    assert "--overrule" in refusal([UNIT, *across()], unit="um")
    assert (
        openings(survey([UNIT, *across(values=scaled(10))], unit="um", overrule=True)) == EXPECTED
    )


@pytest.mark.parametrize(
    "rows",
    [
        [UNIT, *across(corner="Position (mm)")],
        [UNIT, *([*row, "mm" if n else "unit"] for n, row in enumerate(down()))],
        [UNIT, *log(header=("throw", "position", "value_mm"))],
    ],
)
def test_two_units_conflict(rows):
    message = refusal(rows)
    assert all(word in message for word in ("conflict", "cell A1", "--unit"))
    assert openings(survey(rows, unit="0.01mm")) == EXPECTED


def test_each_row_may_have_its_own_unit():
    header, first, *others = down()
    rows = [[*header, "unit"], [1, *(10 * v for v in first[1:]), "um"]]
    rows += [[*row, "1/100 mm"] for row in others]
    assert openings(survey(rows, NO_UNIT)) == EXPECTED
    assert "--overrule" in refusal(rows, unit="mm")


@pytest.mark.parametrize("unit", ["cm", "0.01 inch", "0.02 mm", "2 µm"])
def test_an_unknown_unit_is_refused(unit):
    assert "cell B1" in refusal([["Unit", unit], *across()])


@pytest.mark.parametrize(
    "values", [VALUES, scaled(0.93), [[min(abs(v), 1) for v in r] for r in VALUES]]
)
def test_hundredths_taken_for_millimetres_are_queried(values):
    rows = across(corner="Position (mm)", values=values)
    assert "--unit 0.01mm" in refusal(rows)
    assert max(openings(survey(rows, unit="0.01mm")).values()) <= 0.06


def test_one_value_a_hundred_times_too_large_is_named():
    values = scaled(0.01)
    values[2][2] = 5
    assert "cell D4" in refusal(across(values=values), IN_MM)
    assert openings(survey(across(values=values), IN_MM, unit="mm"))[3, 0] == 5


def test_millimetres_taken_for_hundredths_are_queried():
    assert "--unit mm" in refusal([UNIT, *across(values=scaled(0.01))])


def test_a_real_alarm_is_not_refused():
    assert remarks(survey(across(values=scaled(0.1)), IN_MM)) == []
    assert "very large" in remarks(survey(across(values=scaled(0.23)), IN_MM))[0]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ({"closing_positive": True}, NEGATED),
        ({"position_of": "gauge"}, OPPOSITE),
        ({"first_side": "starboard"}, MIRRORED),
    ],
)
def test_a_setting_and_its_flag_agree(setting, expected):
    rows = across("ABCDE")
    assert openings(survey(rows, gauge(**setting))) == openings(survey(rows, **setting)) == expected


def test_a_sheet_numbered_from_the_other_end_is_renumbered():
    assert openings(survey(across(), numbered_from="drive-end")) == RENUMBERED
    assert openings(survey(across(), {"numbered_from": "drive-end"})) == EXPECTED


def test_a_form_that_names_the_gauge_position():
    assert openings(survey(across(corner="Dial gauge position"))) == OPPOSITE
    rows = across(corner="Crankpin position")
    assert "--position-of" in refusal(rows, gauge(position_of="gauge"))
    assert openings(survey(rows, gauge(position_of="gauge"), position_of="crankpin")) == EXPECTED


def test_headings_may_name_the_first_side():
    assert openings(survey(across(["A", "B (stbd)", "C", "D (port)", "E"]))) == MIRRORED
    assert "--first-side" in refusal(across(["A", "B (port)", "C", "D (port)", "E"]))


def test_colliding_letters_need_the_scheme():
    rows = across("BCE", values=VALUES[:3])
    assert "--positions" in refusal(rows)
    assert {r.angle_deg for r in survey(rows, positions="man").readings} == {180, 270, 90}
    assert {r.angle_deg for r in survey(rows, gauge(positions="lettered")).readings} == {
        270,
        0,
        150,
    }
    assert openings(survey(across("ABCDE"), gauge(positions="man"))) == EXPECTED
    assert "no position of the man scheme" in refusal(across("ABCDE"), positions="man")


MEAN = [-0.25, 0.5, 0, 0, -0.5, 0]
VERTICAL = [1.75, -6.5, 5, 6, -5.5, 1]
HORIZONTAL = [1, -1, 1, -1, 0.5, -1]
CLOSURE = [0.25, -0.5, 0, 1, 1, 0]


@pytest.mark.parametrize("layout", [across, down])
@pytest.mark.parametrize(
    ("labels", "heading", "figures"),
    [
        (LABELS, "(B1+B2)/2", MEAN),
        (LABELS, "B = ½(B1 + B2)", MEAN),
        (LABELS, "Mean of B1 and B2", MEAN),
        (LABELS, "B", MEAN),
        (LABELS, "T − B", VERTICAL),
        (LABELS, "B-T", [-figure for figure in VERTICAL]),
        (LABELS, "Vertical deflection", VERTICAL),
        (LABELS, "V = T-(B1+B2)/2", VERTICAL),
        (LABELS, "Top - Bottom", VERTICAL),
        (LABELS, "T-B (mm)", [figure / 100 for figure in VERTICAL]),
        (LABELS, "Horizontal (P-S)", HORIZONTAL),
        (LABELS, "(T+B)-(P+S)", CLOSURE),
        (["B1", "C", "T", "E", "B2"], "C-E", HORIZONTAL),
        ("ABCDE", "C-(A+E)/2", VERTICAL),
        ("ABCDE", "B-D", HORIZONTAL),
        ("ABCDE", "Vertical", VERTICAL),
    ],
)
def test_the_sheets_arithmetic_is_checked_and_not_used(layout, labels, heading, figures):
    right = survey(layout([*labels, heading], values=[*VALUES, figures]))
    assert (openings(right), remarks(right)) == (EXPECTED, [])
    slipped = [*figures[:3], figures[3] + 2, *figures[4:]]
    wrong = survey(layout([*labels, heading], values=[*VALUES, slipped]))
    assert openings(wrong) == EXPECTED
    (remark,) = remarks(wrong)
    assert "slip at throw 4" in remark


@pytest.mark.parametrize("layout", [across, down])
def test_a_sum_with_a_letter_of_its_own_is_checked_where_it_is_used(layout):
    slipped = [*VERTICAL[:3], -6, *VERTICAL[4:]]
    read = survey(layout([*"ABCDE", "F = (A+E)/2", "C-F"], values=[*VALUES, MEAN, slipped]))
    (remark,) = remarks(read)
    assert (openings(read), "slip at throw 4" in remark) == (EXPECTED, True)


def test_rounding_is_no_slip_and_a_reversed_row_is_one_remark():
    assert remarks(survey([*across(), ["T-B", 2, -7, 5, 6, -5, 1]])) == []
    (remark,) = remarks(survey([*across(), ["Vertical", *(-v for v in VERTICAL)]]))
    assert "opposite sign" in remark


@pytest.mark.parametrize(
    "line",
    [
        "1 div. = 0.002 mm",
        'Each division = 0.0005"',
        "0.002 mm per division",
        "Dial: 0.0005 in/div",
        "1 div = 2 microns",
        "1 mark = 0.02mm",
        'Least count 0.0005"',
        "Цена деления 0,002 мм",
        "每格0.002mm",
    ],
)
def test_a_division_of_another_size_is_not_read_in_the_configs_unit(line):
    assert "cell A1" in refusal([[line], *across()], {"gauge": {"unit": "0.01mm"}})
