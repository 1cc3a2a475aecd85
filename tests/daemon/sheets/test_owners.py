"""Which engine and which ship a sheet belongs to."""

import pytest

from crankwatch.sheets import SheetOptions, Unread, read_file
from tests.forms import (
    EXPECTED,
    across,
    as_csv,
    as_xlsx,
    asked,
    down,
    grid,
    log,
    openings,
    outcomes,
    refusal,
    scaled,
    ship,
    survey,
)

DATE = ["Date", "2026-11-14"]
SHIP = ("main", "aux1", "aux2")


def routed(sheet, ids, name="sheet.csv", **flags):
    """The engine of each survey, or else its first question."""
    data = sheet if isinstance(sheet, bytes) else as_csv(sheet)
    config = ship({"cycle": "four-stroke"}, ids)
    found = read_file(name, data, config, None, SheetOptions(**flags))
    return [one.questions[0].id if isinstance(one, Unread) else one.engine for one in found]


@pytest.mark.parametrize(
    ("head", "ids", "engine"),
    [
        ("Main engine crankshaft deflection", SHIP, "main"),
        ("Engine|M/E", SHIP, "main"),
        ("Engine|A/E No.2", SHIP, "aux2"),
        ("No. 2 generator engine", SHIP, "aux2"),
        ("D/G #1 web deflection", SHIP, "aux1"),
        ("Machinery: Auxiliary Engine 2", SHIP, "aux2"),
        ("A/E No.|2", SHIP, "aux2"),
        ("Yanmar 6EY18 G/E No.1 deflection record", SHIP, "aux1"),
        ("Hilfsdiesel Nr. 2", SHIP, "aux2"),
        ("ДГ №2", SHIP, "aux2"),
        ("2号发电机拐挡差", SHIP, "aux2"),
        ("Motor auxiliar nº 1", SHIP, "aux1"),
        ("主機関", SHIP, "main"),
        ("Engine|aux 1", ("me", "dg1", "dg2"), "dg1"),
        ("Stbd M/E", ("port", "stbd"), "stbd"),
        ("Main engine (starboard)", ("me-port", "me-stbd"), "me-stbd"),
        ("Engine|Port", ("port", "stbd"), "port"),
        ("M/E (S)", ("port", "starboard"), "starboard"),
        ("Starboard engine\\Port|Busan", ("port", "stbd"), "stbd"),
        ("Main engine No. 2", ("me1", "me2"), "me2"),
        ("Bravo crankshaft deflection", ("alpha", "bravo"), "bravo"),
    ],
)
def test_a_sheet_goes_to_the_engine_that_it_names(head, ids, engine):
    rows = [*grid(head), DATE, *across()]
    assert routed(rows, ids) == [engine]
    other = next(one for one in ids if one != engine)
    config = ship({"cycle": "four-stroke"}, (other, *(one for one in ids if one != other)))
    assert f"--engine {engine}" in refusal(rows, config=config)


def test_other_places_that_name_the_engine():
    assert routed(as_xlsx({"AE 2": across(), "ME": across()}), SHIP) == ["aux2", "main"]
    assert routed([*across(), ["Engine", "aux1"]], SHIP) == ["aux1"]
    assert routed(across(), SHIP, name="old/aux2 2026-11-14.csv") == ["aux2"]
    assert routed(across(), SHIP) == ["engine"]
    assert routed(across(), SHIP, answers={"engine": "aux1"}) == ["aux1"]


@pytest.mark.parametrize("heading", ["Machine", "Equipment", "Unit", "Anlage", "Which"])
@pytest.mark.parametrize("layout", [down, log])
def test_a_column_of_engines_parts_the_surveys(layout, heading):
    (header, *ours), (_, *theirs) = layout(), layout(values=scaled(2))
    rows = [
        [heading, *header],
        *(["M/E", *row] for row in ours),
        *(["A/E 1", *row] for row in theirs),
    ]
    assert routed([DATE, *rows], SHIP) == ["main", "aux1"]
    assert openings(survey([DATE, *rows], others=SHIP[1:])) == EXPECTED


def test_names_in_a_column_that_are_not_understood_are_asked_about():
    header, *body = log()
    rows = [
        [day, name, *row]
        for day, name in (("2026-11-14", "Κύρια"), ("2026-11-15", "Βοηθητική"))
        for row in body
    ]
    assert [one.text for one in asked([["Date", "Μηχανή", *header], *rows])] == ["Μηχανή"]
    rows = [["Date", "Engine", *header], *rows]
    first, second = asked(rows)
    assert openings(survey(rows, answers={first.id: "main", second.id: "other"})) == EXPECTED


def test_a_strange_name_beside_this_engines_is_not_this_engine():
    header, *body = log()
    rows = [[name, *row] for name in ("main", "Yanmar") for row in body]
    ours, strange = outcomes([DATE, ["Engine", *header], *rows])
    assert (ours.engine, strange.questions[0].text) == ("main", "Yanmar")


def test_twin_engines_under_one_date():
    rows = [DATE, ["Port engine"], *across(), ["Starboard engine"], *across(values=scaled(2))]
    assert openings(survey(rows, config=ship(ids=("port", "stbd")))) == EXPECTED
    assert not survey(rows, config=ship(ids=("stbd", "port"))).dated
    assert len(asked(rows)) == 2


@pytest.mark.parametrize(
    "head",
    [
        "Auxiliary engine No.1 crankshaft deflection",
        "Engine|Generator 3",
        "Emergency generator",
        "Equipment|D/G No. 2",
        "Hjelpemotor 1",
        "Harbour diesel",
        "Flexions du vilebrequin - Groupe électrogène 2",
        "Engine|Bow thruster diesel",
        "Engine|Bow thruster",
        "Fire pump engine deflection",
        "Engine type|Auxiliary",
        "Main air compressor No.1 deflection",
    ],
)
def test_an_engine_that_the_config_lacks_is_not_taken_for_the_only_one(head):
    rows = [*grid(head), *across()]
    (question,) = asked(rows)
    assert openings(survey(rows, answers={question.id: "main"})) == EXPECTED


@pytest.mark.parametrize(
    ("head", "remark"),
    [
        ("Crankshaft deflection", "Remarks|D/G 2 after overhaul"),
        ("Crankshaft deflection", "Job|A/E 2 crankshaft deflection"),
        ("Crankshaft deflection", "A/E 2 running hours|12000"),
        ("Main engine deflection", "The above readings were taken on diesel generator no. 2"),
    ],
)
def test_a_remark_that_may_give_the_readings_to_another_engine_is_asked_about(head, remark):
    rows = [[head], *across(), [], *grid(remark)]
    (question,) = asked(rows)
    assert openings(survey(rows, answers={question.id: "main"})) == EXPECTED


@pytest.mark.parametrize(
    ("head", "remark"),
    [
        ("Crankshaft deflection", "Remarks|D/G 1 on load during the readings"),
        ("Crankshaft deflection", "Signed|2nd A/E"),
        ("Main engine deflection", "Remarks|D/G 2 overhauled last week"),
    ],
)
def test_other_remarks_on_engines_pass(head, remark):
    assert openings(survey([[head], *across(), [], *grid(remark)])) == EXPECTED


def test_a_title_and_a_field_that_disagree_are_asked_about():
    assert asked([["Main engine deflection"], ["Engine", "aux1"], *across()], others=SHIP[1:])


@pytest.mark.parametrize(
    "head",
    [
        "Vessel|Aurora II",
        "M/V BOREALIS - crankshaft deflection",
        "Ship's name: Borealis",
        "Судно|Borealis",
        "船名|Borealis",
        "Vessel|Date\\Borealis|2026-11-14",
        "Crankshaft deflection MV Borealis",
        "Name of vessel||Borealis",
        "Signed|Chief Engineer, MT Borealis",
        "Taken aboard|Borealis",
        "Received from our sister Borealis",
    ],
)
def test_another_ship_is_pointed_out_first(head):
    (sheet,) = outcomes([*grid(head), *across()])
    (warning,) = sheet.account.warnings
    assert sheet.survey.remarks[0] == warning
    assert "borealis" in warning.lower() or "Aurora II" in warning


@pytest.mark.parametrize(
    "head",
    [
        "Vessel|M/V AURORA",
        'MV "Aurora" (IMO 9123456)',
        "Vessel:|Date:|2026-11-14",
        "Ship|-",
        "Vessel: Aurora   Date: 14.11.2026",
        "Ship's condition|Loaded",
        "Wind|5 m/s",
        "Vessel|Date\\Aurora|2026-11-14",
        "Type of vessel|Tanker",
        "Cargo, MT|5000",
        "Measured on board by the crew",
    ],
)
def test_this_ship_is_not(head):
    assert outcomes([*grid(head), *across()])[0].account.warnings == ()
