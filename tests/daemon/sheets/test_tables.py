"""Every cell of a table is accounted for, and a further table must prove that it is a survey."""

import pytest

from tests.forms import (
    EXPECTED,
    LABELS,
    VALUES,
    VERTICALS,
    across,
    as_xlsx,
    asked,
    down,
    grid,
    log,
    openings,
    outcomes,
    refusal,
    scaled,
    survey,
    surveys,
    verticals,
)

every_layout = pytest.mark.parametrize("layout", [across, down, log])
both_ways = pytest.mark.parametrize("layout", [across, down])
DATE = ["Date", "2026-11-14"]
OLD = scaled(2)
FOUR = [VALUES[2], VALUES[1], [0] * 6, VALUES[3]]


@every_layout
@pytest.mark.parametrize(
    "title",
    [
        "Previous readings",
        "LAST MEASUREMENT",
        "Previous",
        "Reference (sea trial)",
        "Shop test results",
        "Readings at last docking",
        "For comparison",
        "Previous deflections (1/100 mm)",
        "Предыдущий замер",
        "Vorherige Messung",
        "上次测量",
        "前回計測値",
        "Medición anterior",
        "Forrige måling",
        "Permissible values",
        "Change since last survey",
        "Example",
        "Last time",
    ],
)
def test_a_table_of_earlier_readings_is_left_out_wherever_it_stands(layout, title):
    old, new = [[title], ["Running hours", 28000], *layout(values=OLD)], layout()
    head = [["Crankshaft deflection"], DATE, ["Running hours", 31200]]
    for rows in ([*head, *new, [], *old], [*head, [], *old, [], ["Present readings"], *new]):
        read = survey(rows)
        assert (openings(read), read.time.day, read.condition.running_hours) == (
            EXPECTED,
            14,
            31200,
        )


@both_ways
@pytest.mark.parametrize(
    "title",
    [
        "Previous readings\\Date|2026-05-10",
        "Previous readings (10 May 2026)",
        "Last survey|2026-05-10",
    ],
)
def test_earlier_readings_with_their_own_date_are_an_earlier_survey(layout, title):
    new, old = surveys([DATE, *layout(), [], *grid(title), *layout(values=OLD)])
    assert (openings(new), new.time.month, old.time.month) == (EXPECTED, 11, 5)


@both_ways
def test_earlier_readings_first_and_dated(layout):
    rows = [
        DATE,
        ["Previous readings", "2026-05-10"],
        *layout(values=OLD),
        ["This survey"],
        *layout(),
    ]
    old, new = surveys(rows)
    assert (openings(new), new.time.month, old.time.month) == (EXPECTED, 11, 5)


@both_ways
def test_earlier_readings_inside_the_table(layout):
    new, old = layout(), layout(values=OLD)
    beside = [
        ["Now", *[""] * len(new[0]), "Previous"],
        *([*a, "", *b] for a, b in zip(new, old, strict=True)),
    ]
    under = [new[0], ["Previous"], *old[1:], ["Present"], *new[1:]]
    marked = [["", *new[0]], *(["Last time" * (not n), *row] for n, row in enumerate(old[1:]))]
    marked += [["This time" * (not n), *row] for n, row in enumerate(new[1:])]
    paired = [
        [a[0], *(c for pair in zip(b[1:], a[1:], strict=True) for c in pair)]
        for a, b in zip(new, old, strict=True)
    ]
    paired[0][2::2] = [""] * (len(new[0]) - 1)
    paired.insert(1, ["", *["Prev.", "Now"] * (len(new[0]) - 1)])
    for rows in (beside, under, marked, paired):
        assert openings(survey([DATE, *rows])) == EXPECTED


def test_earlier_readings_in_a_log():
    header, *body = log()
    column = [[*header, "Previous reading"], *([*row, 2 * row[2]] for row in body)]
    rows = [[*header, "Set"], *([*row, "current"] for row in body)]
    rows += [[*row[:2], 2, "previous"] for row in body]
    assert openings(survey(column)) == openings(survey(rows)) == EXPECTED


@both_ways
@pytest.mark.parametrize(
    "between",
    [
        "",
        "Hot",
        "Engine temperature|60",
        "Πέρυσι",
        "Πέρυσι\\Date|2026-12-01",
        "Chief engineer|J. Smith|Date|2026-11-15",
        "Thingamajig\\Date|2026-12-01",
    ],
)
def test_an_unproven_table_holds_the_first_back_until_it_is_answered(layout, between):
    rows = [DATE, *layout(), *grid(between), *layout(values=OLD)]
    (question,) = asked(rows)
    assert openings(survey(rows, answers={question.id: "ignore"})) == EXPECTED
    instead = survey(rows, answers={question.id: "instead"})
    assert (openings(instead)[2, 0], instead.time.day) == (-0.12, 14)
    assert [one.time.day for one in surveys(rows, answers={question.id: "same-day"})] == [14, 14]


@both_ways
@pytest.mark.parametrize(
    "title",
    [
        "Crankpin bearing clearances",
        "Big end clearance (1/100 mm)",
        "Liner wear",
        "Зазоры",
        "Pleuellager Spiel",
        "Crosshead guide clearances\\Date|2026-11-15",
        "Coupling runout",
    ],
)
def test_other_measurements_are_no_survey(layout, title):
    other = [*grid(title), *layout(["Top", "Port", "Bottom", "Stbd"], values=FOUR)]
    assert openings(survey([DATE, *layout(), [], *other])) == EXPECTED
    assert openings(survey([DATE, *other, [], ["Deflections"], *layout()])) == EXPECTED
    assert openings(survey(as_xlsx({"A": [DATE, *layout()], "B": other}))) == EXPECTED
    assert "other measurements" in refusal([DATE, *other])


@pytest.mark.parametrize("name", ["Previous", "Example", "Clearances"])
def test_a_worksheets_name_may_say_that_it_is_no_survey(name):
    other = across(["Top", "Port", "Bottom", "Stbd"], values=FOUR)
    assert openings(survey(as_xlsx({name: other, "Sheet2": [DATE, *across()]}))) == EXPECTED


@pytest.mark.parametrize("title", ["Generator 2", "Previous readings", "Date|2026-12-01"])
def test_a_doubt_between_two_tables_holds_for_the_one_above(title):
    rows = [DATE, *across(), ["Sag is negative"], [], *grid(title), *across(values=OLD)]
    assert asked(rows)[0].text == "Sag is negative"


@pytest.mark.parametrize("line", ["Coupling bolts in place", "Ref. maker's manual", "Last time"])
def test_a_line_that_only_sounds_like_a_title_does_not_hand_the_date_on(line):
    other = across(["Top", "Port", "Bottom", "Stbd"], values=FOUR)
    assert asked([DATE, [line], *across(), [], *other])


def test_a_table_of_other_figures_for_each_cylinder_passes():
    other = across(
        ["Pmax", "Pcomp", "Exhaust temp", "Fuel index"], corner="Cyl", values=scaled(50)[1:]
    )
    assert openings(survey([DATE, *across(), [], ["Performance"], *other])) == EXPECTED


@every_layout
@pytest.mark.parametrize(
    "labels",
    [
        "BDC left|FPS|TDC|EXH|BDC right",
        "Bottom before|Operating side|Top|Rear side|Bottom after",
        "UT1|BB|OT|Steuerbord|UT2",
        "НМТ 1|Л.Б.|ВМТ|П.Б.|НМТ 2",
        "下止点后|左|上止点|右|下止点前",
        "ボトム(左)|左舷|トップ|右舷|ボトム(右)",
        "하사점 1|좌현|상사점|우현|하사점 2",
        "PMI babor|Babor|PMS|Estribor|PMI estribor",
        "Bunn BB|Babord|Topp|Styrbord|Bunn SB",
        "1. Bottom|2. Port|3. Top|4. Stbd|5. Bottom",
        "B1|Port|T|Exhaust side|B2",
        "B1|P/S|T|S/S|B2",
        "A (Haut bas)|B (Bâbord)|C (Haut)|D (Tribord)|E (Bas)",
    ],
)
def test_more_position_headings(layout, labels):
    assert verticals(survey(layout(labels.split("|")))) == VERTICALS


@every_layout
@pytest.mark.parametrize(
    "labels",
    [
        "A (Top)|B (Port)|C (Bottom)|D (Stbd)",
        "A - TDC|B - Port side|C - BDC|D - Starboard side",
        "Top (A)|Port (B)|Bottom (C)|Stbd (D)",
        "A 0°|B 270°|C 180°|D 90°",
        "1 (Top)|2 (Port)|3 (Bottom)|4 (Stbd)",
        "a: oben|b: Backbord|c: unten|d: Steuerbord",
        "12 o'clock|Port|6 o'clock|Stbd",
    ],
)
def test_words_go_before_a_letter_that_only_counts(layout, labels):
    read = openings(survey(layout(labels.split("|"), values=FOUR)))
    assert [read[2, angle] for angle in (0, 270, 180, 90)] == [-0.06, -0.03, 0, -0.02]


@both_ways
@pytest.mark.parametrize(
    "legend",
    [
        "A = top, B = port, C = bottom, D = stbd",
        "A|Top\\B|Port\\C|Bottom\\D|Starboard",
        "A: top|B: port|C: bottom|D: stbd",
    ],
)
def test_a_legend_gives_letters_their_words(layout, legend):
    table = layout("ABCD", values=FOUR)
    for sheet in ([*table, [], *grid(legend)], as_xlsx({"Key": grid(legend), "A": table})):
        assert verticals(survey(sheet)) == list(VALUES[2])


@every_layout
@pytest.mark.parametrize(
    "labels",
    [
        "A|B|C|D",
        "T (bottom)|P|B (top)|S",
        "A (Üst)|B (İskele)|C (Alt)|D (Sancak)",
        "Atas|Kiri|Bawah|Kanan",
        "Top|Left|Bottom|Right",
        "Top|Door side|Bottom|Far side",
        "Top|Relief valve|Bottom|Door",
        "Top|Second|Bottom|Fourth",
        "В|Л|Н|П",
    ],
)
def test_positions_in_doubt_are_asked_and_then_read(layout, labels):
    rows, answers = layout(labels.split("|"), values=FOUR), {}
    meanings = dict(zip(labels.split("|"), ["top", "port", "bottom", "starboard"], strict=True))
    while not hasattr(outcomes(rows, answers=answers)[0], "survey"):
        new = {one.id: meanings[one.text] for one in asked(rows, answers=answers)}
        assert new.keys() - answers.keys()
        answers |= new
    assert verticals(survey(rows, answers=answers)) == list(VALUES[2])


@every_layout
def test_a_form_with_no_known_heading_is_answered(layout):
    names = ["Κάτω Α", "Αριστερά", "Πάνω", "Δεξιά", "Κάτω Δ"]
    meanings = dict(
        zip(names, ["bottom port", "port", "top", "starboard", "bottom starboard"], strict=True)
    )
    meanings |= {"Κύλ. 1": "throw", "Κύλινδρος": "throw", "Θέση": "position", "Τιμή": "value"}
    rows = (
        log(names, ["Κύλινδρος", "Θέση", "Τιμή"])
        if layout is log
        else layout(names, "Κύλ. {}", "Πίνακας")
    )
    answers = {}
    for _ in range(2 if layout is log else 1):
        answers |= {one.id: meanings[one.text] for one in asked(rows, answers=answers)}
    assert openings(survey(rows, answers=answers)) == EXPECTED


@both_ways
@pytest.mark.parametrize(
    "extra",
    [
        ["Qx", 1, 2, 2, 1, 0, 3],
        ["", 1, 2, 2, 1, 0, 3],
        ["Qx", "", "", "", 15, "", ""],
        ["Corrected T", 1, 2, 2, 1, 0, 3],
    ],
)
@pytest.mark.parametrize("index", [0, 2, 5])
def test_figures_at_the_edge_or_inside_stop_the_reading(layout, extra, index):
    labels, values = list(LABELS), list(VALUES)
    labels.insert(index, extra[0])
    values.insert(index, extra[1:])
    rows = layout(labels, values=values)
    (question,) = asked(rows)
    assert openings(survey(rows, answers={question.id: "ignore"})) == EXPECTED


@pytest.mark.parametrize("rival", ["Corrected", "Deflection", "Nilai", "value 2"])
def test_a_rival_column_of_values_stops_the_reading(rival):
    header, *body = log()
    rows = [[*header, rival], *([*row, 2 * row[2]] for row in body)]
    assert rival in [question.text for question in asked(rows)]


def signed(rows, heading, *, after=False, plus="+"):
    def pair(value):
        both = ["-" if value < 0 else plus, abs(value)]
        return both[::-1] if after else both

    header = [c for cell in rows[0][1:] for c in ([cell, heading] if after else [heading, cell])]
    return [
        [rows[0][0], *header],
        *([row[0], *(c for v in row[1:] for c in pair(v))] for row in rows[1:]),
    ]


@both_ways
@pytest.mark.parametrize(
    ("heading", "after", "plus"),
    [
        ("+/-", False, "+"),
        ("Sign", False, ""),
        ("", False, "+"),
        ("±", True, "+"),
        ("Vorzeichen", False, "+"),
        ("", False, ""),
    ],
)
def test_signs_in_columns_of_their_own(layout, heading, after, plus):
    assert openings(survey(signed(layout(), heading, after=after, plus=plus))) == EXPECTED


@both_ways
def test_a_heading_merged_over_a_sign_and_its_number(layout):
    header, *body = signed(layout(), "")
    assert openings(survey([[header[0], *header[2:]], *body])) == EXPECTED


@pytest.mark.parametrize("heading", ["sign", "+/-", "direction"])
def test_a_sign_column_in_a_log(heading):
    rows = [[*row[:2], abs(row[2]), "-" if row[2] < 0 else "+"] for row in log()[1:]]
    assert openings(survey([[*log()[0], heading], *rows])) == EXPECTED


@pytest.mark.parametrize(
    ("heading", "plus", "minus"),
    [
        ("Dir", "O", "C"),
        ("Web", "open", "close"),
        ("Tanda", "", "-"),
        ("Remarks", "", "neg"),
        ("Way", "out", "in"),
        ("sign", "open", "closed"),
    ],
)
def test_signs_in_other_words_are_never_dropped(heading, plus, minus):
    rows = [[*row[:2], abs(row[2]), minus if row[2] < 0 else plus] for row in log()[1:]]
    assert "cell " in refusal([[*log()[0], heading], *rows])


def test_signs_in_a_row_of_their_own_are_refused():
    rows = across(values=[[abs(value) for value in row] for row in VALUES])
    rows.insert(3, ["", *("-" if value < 0 else "" for value in VALUES[2])])
    assert "sign" in refusal(rows)


@both_ways
@pytest.mark.parametrize(
    "names",
    [
        "1 and 2|3 and 4|5 and 6|7 and 8|9 and 10|11 and 12",
        "1/7|2/8|3/9|4/10|5/11|6/12",
        "Cyl 1+2|Cyl 3+4|Cyl 5+6|Cyl 7+8|Cyl 9+10|Cyl 11+12",
        "A1/B1|A2/B2|A3/B3|A4/B4|A5/B5|A6/B6",
        "1L-1R|2L-2R|3L-3R|4L-4R|5L-5R|6L-6R",
        "1-2|3-4|5-6|7-8|9-10|11-12",
        "L1 & R1|L2 & R2|L3 & R3|L4 & R4|L5 & R5|L6 & R6",
    ],
)
def test_a_v_engines_pairs_are_its_throws(layout, names):
    pairs = dict(zip("123456", names.split("|"), strict=True))
    rows = [[pairs.get(cell, cell) for cell in row] for row in layout()]
    assert openings(survey(rows)) == EXPECTED


@both_ways
@pytest.mark.parametrize("spare", [[0, "", "", "", 0], [0] * 5, ["-"] * 5, ["x"] * 5])
def test_spare_columns_may_hold_printed_zeros(layout, spare):
    values = [[*row, cell, cell] for row, cell in zip(VALUES, spare, strict=True)]
    assert (
        openings(
            survey(
                [
                    *layout(values=values),
                ]
            )
        )
        == EXPECTED
    )


@both_ways
@pytest.mark.parametrize(
    ("label", "sign"),
    [
        ("T-B", 1),
        ("B-T", -1),
        ("Vertical", 1),
        ("Top - Bottom", 1),
        ("Vertical deflection (T-B)", 1),
        ("ВМТ-НМТ", 1),
        ("上下差", 1),
        ("T-(B1+B2)/2", 1),
        ("Difference T-B", 1),
    ],
)
def test_differences_alone(layout, label, sign):
    figures = [sign * value for value in VERTICALS]
    assert verticals(survey(layout([label], corner="Cylinder", values=[figures]))) == VERTICALS
    both = survey(layout([label, "P-S"], corner="Cylinder", values=[figures, [3] * 6]))
    at = openings(both)
    assert (verticals(both), at[1, 270] - at[1, 90]) == (VERTICALS, pytest.approx(0.03))


@both_ways
def test_a_difference_that_is_not_named_or_is_defined_otherwise_is_asked_about(layout):
    rows = layout(["Deflection"], corner="Cylinder", values=[VERTICALS])
    (question,) = asked(rows)
    assert verticals(survey(rows, answers={question.id: "t-b"})) == VERTICALS
    rows = [["Vertical = B - T"], *layout(["Vertical"], corner="Cylinder", values=[VERTICALS])]
    assert asked(rows)[0].id == "sign"


def test_two_rows_of_throw_numbers_that_differ_are_asked_about():
    header, *body = across(corner="Cyl")
    assert "cell " in refusal([["Crank", 6, 5, 4, 3, 2, 1], header, *body])
    assert "cell " in refusal([[*row, 7 - n if n else "Crank"] for n, row in enumerate(down())])


def test_millimetres_among_hundredths_are_asked_about():
    values = [list(row) for row in VALUES]
    values[1][3], values[2][3], values[3][3] = 0.15, 0.3, 0.15
    assert asked(across(values=values))[0].id == "scale"


@pytest.mark.parametrize(
    "head",
    [
        "Previous survey\\Date|2026-05-10\\Running hours|28000\\\\Date|2026-11-14",
        "Date|2026-11-14\\Last survey|Date|2026-05-10",
        "|Previous|Present\\Date|2026-05-10|2026-11-14\\Running hours|28000|",
        "Date (previous)|2026-05-10\\Date|2026-11-14",
        "Deflection 14 Nov 2026\\Letzte Messung|10.05.2026",
        "Last measured on|2026-05-10\\Measured on|2026-11-14",
        "This survey||Last survey\\Date|2026-11-14|Date|2026-05-10",
        "Date|2026-11-14|Next due|2027-05-14",
        "Дата|14.11.2026\\Дата предыдущего замера|10.05.2026",
        "Deflection record 14 Nov 2026 (previous 10 May 2026)",
    ],
)
def test_the_date_of_another_occasion_is_not_taken(head):
    read = survey([*grid(head), [], *across()])
    assert (read.time.month, read.condition.running_hours) == (11, None)


@pytest.mark.parametrize(
    "head",
    [
        "Date|2026-05-10|2026-11-14",
        "Deflection 14 Nov 2026\\Gauge calibration\\Date|2026-05-10",
        "Ημερομηνία|14.11.2026\\Πέρυσι|10.05.2025",
    ],
)
def test_rival_dates_are_offered_as_choices(head):
    rows = [*grid(head), *across()]
    (question,) = asked(rows)
    assert "2026-11-14" in [choice.value for choice in question.choices]
    assert survey(rows, answers={question.id: "2026-11-14"}).time.month == 11


@pytest.mark.parametrize(
    "head",
    [
        "Draught aft|11 20",
        "Draught aft, measured (m)|11.2",
        "Aft draught at the time of survey (metres)|11,2",
        "Осадка кормой, м|11,2",
        "艉吃水|11.2",
        "Calado a popa|11,20 m",
        "Tiefgang achtern: 11,2",
        "Dypgang akter|11.2",
        "선미 흘수|11.2",
        "船尾喫水|11.2",
    ],
)
def test_draughts_in_more_words(head):
    assert survey([*grid(head), *across()]).condition.draught_aft_m == 11.2


@pytest.mark.parametrize(
    "head",
    [
        "Draught aft|11|20",
        "Draught aft|11-20",
        "Draught aft|11'20",
        "Draught aft|11. 20",
        "Draught aft|11 2",
        "Running hours|31|200",
        "Engine temperature|5 8",
    ],
)
def test_a_figure_that_may_be_only_part_of_the_value_is_asked_about(head):
    rows = [*grid(head), [], *across()]
    (question,) = asked(rows)
    assert getattr(survey(rows, answers={question.id: "11.2"}).condition, question.id) == 11.2


def test_a_title_that_hangs_under_a_table_is_not_given_to_the_next():
    assert (
        asked([DATE, *across(values=OLD), ["(previous readings)"], [], *across()])[0].cell == "A10"
    )
    assert asked([DATE, *across(values=OLD), ["Sea trial values"], [], ["Measured"], *across()])


def test_a_second_worksheet_takes_no_date_from_the_first():
    book = as_xlsx({"Previous": [DATE, *across(values=OLD)], "Now": [DATE, *across()], "B": down()})
    assert [one.dated for one in surveys(book, name="2026-11-14.xlsx")] == [True, False]


@pytest.mark.parametrize(
    "title", ["Cylinder liner wear", "Exhaust temperature deviation", "Air gap"]
)
def test_a_lone_table_of_other_measurements_is_no_survey(title):
    assert "other measurements" in refusal([[title], DATE, *across("ABCDE")])


def test_letters_take_their_words_from_the_line_beside_them():
    names, values = ["Top", "Port", "Bottom", "Stbd", "Top"], [*FOUR, FOUR[0]]
    right = [
        [*row, name] for row, name in zip(across("ABCDE", values=values), ["", *names], strict=True)
    ]
    for rows in (right, [["", *names], *down("ABCDE", values=values)]):
        assert verticals(survey(rows)) == list(VALUES[2])


def test_a_dials_face_just_below_zero_is_asked_about():
    assert asked(across(values=[[value % 100 for value in row] for row in VALUES]))[0].id == "scale"
