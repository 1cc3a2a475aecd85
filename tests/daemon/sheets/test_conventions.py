"""What a form says of its own signs, sides and numbering, and remarks that only sound like it."""

import io

import pytest
from openpyxl import load_workbook
from openpyxl.comments import Comment

from tests.forms import (
    ANGLES,
    EXPECTED,
    LABELS,
    VALUES,
    across,
    as_xlsx,
    down,
    log,
    openings,
    refusal,
    remarks,
    survey,
)

NEGATED = {place: -value for place, value in EXPECTED.items()}
OPPOSITE = {(throw, (angle + 180) % 360): value for (throw, angle), value in EXPECTED.items()}
MIRRORED = {(throw, -angle % 360): value for (throw, angle), value in EXPECTED.items()}
RENUMBERED = {(7 - throw, angle): value for (throw, angle), value in EXPECTED.items()}
MAN = ("B1", "C", "T", "E", "B2")


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("Closing is positive", NEGATED),
        ("+ = webs closing", NEGATED),
        ("Opening (-), closing (+)", NEGATED),
        ("Closing positive|yes", NEGATED),
        ("Webs opening = -", NEGATED),
        ("+|closing|-|opening", NEGATED),
        ("Positive|closing", NEGATED),
        ("Note 2: minus means the webs open", NEGATED),
        ("Deflections in 1/100 mm (+ve = closing)", NEGATED),
        ("Decreasing web distance is positive", NEGATED),
        ("Cylinders numbered from the flywheel end", RENUMBERED),
        ("Cyl. 1 at drive end", RENUMBERED),
        ("Numbering|driving end", RENUMBERED),
        ("Unit 1: flywheel side", RENUMBERED),
        ("No. 6 cylinder is at the free end", RENUMBERED),
        ("Engine cold. Closing is positive.", NEGATED),
        ("Cylinders numbered from aft", RENUMBERED),
        ("Drive end = No. 1", RENUMBERED),
        ("Positions refer to the dial gauge", OPPOSITE),
        ("Camshaft side: starboard", MIRRORED),
        ("Exhaust side|Port", MIRRORED),
    ],
)
def test_a_plain_statement_is_followed_aloud(statement, expected):
    read = survey([statement.split("|"), *across(MAN)])
    (remark,) = remarks(read)
    assert (openings(read), remark[:7]) == (expected, "By cell")


@pytest.mark.parametrize("layout", [across, down, log])
@pytest.mark.parametrize(
    "text",
    [
        "Closing positive|no",
        "opening + closing -",
        "+ opening / - closing",
        "Opening - positive; closing - negative",
        "Closing of the throw (compression of the gauge) is negative and is read '-' (minus)",
        "Opening is positive. Turn the engine ahead.",
        "Crankshaft deflection - web opening",
        "Web opening (+/-)",
        "Indicator cocks open - checked",
        "Closing error +1",
        "Close the doors + stow the gauge",
        "Remarks: unit 3 is close to the positive limit",
        "Remarks: closing reading B2 is positive on cyl 5",
        "Defects|Closed|+",
        "Sign|J. Smith",
        "Sign convention||Port|Busan",
        "No. 1 = free end",
        "Cylinders numbered from forward",
        "Viewed from|drive end",
        "Started at|No. 1|flywheel end",
        "Remarks: crank angles counted from flywheel marks",
        "Remarks: bearings numbered from aft",
        "Gauge position|between the punch marks",
        "Gauge position|840 mm",
        "Dial gauge position",
        "Camshaft side|starboard",
    ],
)
def test_other_text_changes_nothing(text, layout):
    for rows in ([text.split("|"), *layout()], [*layout(), text.split("|")]):
        read = survey(rows)
        assert (openings(read), remarks(read)) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("text", "flag", "value"),
    [
        ("Sign convention|see manual", "closing_positive", False),
        ("Closing is not negative", "closing_positive", False),
        ("Opening|-", "closing_positive", False),
        ("Numbering|maker's", "numbered_from", "free-end"),
    ],
)
def test_an_unclear_statement_needs_a_flag(text, flag, value):
    rows = [text.split("|"), *across()]
    assert "cell A1" in refusal(rows)
    assert f"--{flag.replace('_', '-')}" in refusal(rows)
    assert openings(survey(rows, **{flag: value})) == EXPECTED


def test_aft_is_in_doubt_on_an_engine_that_may_stand_either_way_round():
    rows = [["Cylinders numbered from aft"], *across()]
    assert "--numbered-from" in refusal(rows, {"cycle": "four-stroke"})


def test_a_remark_beside_one_throw_is_not_taken_for_the_rule():
    rows = down()
    rows[4].append("closing, positive")
    assert "cell G5" in refusal(rows)


def test_the_ends_may_be_written_at_the_throws():
    header, *body = across()
    assert openings(survey([["Position", "1 (drive end)", *header[2:]], *body])) == RENUMBERED
    assert openings(survey([[*[""] * 6, "Free end"], header, *body])) == RENUMBERED
    rows = down()
    rows[1].append("Flywheel end")
    assert openings(survey(rows)) == RENUMBERED
    rows[6].append("Drive end")
    assert "contradict" in refusal(rows)


@pytest.mark.parametrize(
    "rows",
    [
        across(corner="Gauge position / Cylinder"),
        [["Gauge position", "Cylinder"], *across(corner="")],
        [["", "Gauge position"], *down()],
        log(header=("throw", "gauge position", "value")),
    ],
)
def test_gauge_position_counts_as_the_heading_of_the_positions(rows):
    assert openings(survey(rows)) == OPPOSITE


@pytest.mark.parametrize(
    "heading",
    [
        "Dial reading at crankpin position",
        "Gauge reading at",
        "Dial readings with crankpin at",
        "Indicator reading / crank position",
        "Position / Dial (1/100 mm)",
        "Dial zeroed at first position",
        "Dial indicator reading at each crank position",
    ],
)
def test_a_heading_that_tells_of_the_gauges_figures_does_not_place_the_gauge(heading):
    for rows in (across(corner=heading), [["", heading], *down()]):
        assert openings(survey(rows)) == EXPECTED


def test_a_gauge_beside_four_positions_is_asked_about_unless_it_is_plainly_placed():
    rows = across("BPTS", values=VALUES[:4], corner="Position / Dial (1/100 mm)")
    assert "--position-of" in refusal(rows)


@pytest.mark.parametrize(
    ("labels", "text", "flag"),
    [
        (ANGLES, "Angles run from pin lowest", "--position-of"),
        (ANGLES, "Pin starts upright and is turned first towards port", "--first-side"),
        (("B1", "C", "T", "E", "B2"), "The camshaft runs along the starboard side", "--first-side"),
        (LABELS, "Port figures stand under S and starboard figures under P", "--first-side"),
        (LABELS, "One division is two hundredths of a millimetre", "--unit"),
    ],
)
def test_prose_on_the_angles_sides_or_scale_is_asked_about(labels, text, flag):
    assert flag in refusal([*across(labels), [], [text]])


def test_a_worksheets_name_or_a_comment_on_a_throw_may_state_a_convention():
    assert "--closing-positive" in refusal(as_xlsx({"webs IN = plus": across()}))
    book = load_workbook(io.BytesIO(as_xlsx({"ME": across()})))
    book["ME"]["B1"].comment = Comment("nearest the turning wheel", "")
    book.save(file := io.BytesIO())
    assert "--numbered-from" in refusal(file.getvalue())


def test_a_key_to_the_crankpins_positions_is_checked_against_the_letters():
    def keyed(*places):
        key = ", ".join(f"{letter} = {at}" for letter, at in zip("ABCDE", places, strict=True))
        return [*across("ABCDE"), [f"Crankpin positions: {key}"]]

    usual = keyed("near bottom", "port", "top", "starboard", "near bottom")
    assert openings(survey(usual)) == EXPECTED
    assert "cell " in refusal(keyed("near top", "starboard", "bottom", "port", "near top"))
