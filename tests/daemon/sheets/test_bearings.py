"""A table of measurements at the main bearings."""

import pytest

from crankwatch.intake.survey import BearingMeasurement
from tests.forms import (
    EXPECTED,
    UNIT,
    across,
    as_xlsx,
    asked,
    down,
    grid,
    log,
    openings,
    remarks,
    survey,
)

DATE = ["Date", "2026-11-14"]
TABLE = grid(
    """Main bearing|1|2|3|4|5|6|7
    Top clearance (mm)|0.35|0.36|0.35|0.52|0.35|0.36|0.35
    Bottom clearance (mm)|0|nil|0|0.05|0|0|<0.03
    Bridge gauge (mm)|2.1|2.1|2.1|2.27|2.1|2.1|2.1
    Jack-up load (kN)||||||180|210 kN"""
)
FOURTH = BearingMeasurement(4, 0.52, 0.05, 2.27, None)
TURNED = [list(column) for column in zip(*TABLE, strict=True)]


@pytest.mark.parametrize("layout", [across, down, log])
@pytest.mark.parametrize("table", [TABLE, TURNED])
def test_measurements_join_the_survey(layout, table):
    form = [DATE, UNIT, *layout()]
    for sheet in (
        [*form, *table],
        [*form, [], ["Main bearings"], *table],
        [*form[:2], *table, [], *form[2:]],
        as_xlsx({"A": form, "B": table}),
    ):
        read = survey(sheet)
        assert (openings(read), read.bearings[3], remarks(read)) == (EXPECTED, FOURTH, [])
        assert read.bearings[6] == BearingMeasurement(7, 0.35, 0, 2.1, 210)


def test_measurements_alone_are_a_survey_and_follow_the_numbering():
    read = survey([["Main bearing record"], DATE, ["No. 1 is at the flywheel"], *TABLE])
    assert (read.readings, read.time.day, read.bearings[0].jack_load_kn) == ((), 14, 210)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "Main bearing clearances in 1/100 mm\\No.|1|2|3\\Top|35|36|52\\Port|17|17|17",
            {"top_clearance_mm": 0.52},
        ),
        ("Bearing clearances\\Bearing No.|1|2|3\\Top|35|36|52", {"top_clearance_mm": 0.52}),
        ("Main bearing|MB1|MB2|MB3\\Clearance|0.35|0.36|0.52", {"top_clearance_mm": 0.52}),
        (
            "Bearing|Jack load (t)|Jack pressure (bar)\\2|15|300\\3|20|400",
            {"jack_load_kn": 196.133},
        ),
        (
            "Bridge gauge readings (mm)\\Bearing|1|2|3\\Original|2|2|2\\Reading|2|2|2.1",
            {"bridge_gauge_mm": 2.1},
        ),
        ("Grundlagerspiel, mm\\Lager|1|2|3\\oben|0,35|0,36|0,52", {"top_clearance_mm": 0.52}),
    ],
)
def test_other_wordings_and_units(table, expected):
    read = survey([UNIT, *across(), [], *grid(table)])
    assert (openings(read), read.bearings[-1]) == (EXPECTED, BearingMeasurement(3, **expected))


def test_a_unit_that_is_not_stated_is_asked_for():
    rows = [UNIT, *across(), *grid("Bearing|6|7\\Jack-up load|18|21")]
    (question,) = asked(rows)
    assert survey(rows, answers={question.id: "t"}).bearings[0].jack_load_kn == pytest.approx(
        176.52, abs=0.01
    )


@pytest.mark.parametrize(
    "title",
    [
        "Previous main bearing clearances",
        "Main bearing clearances 10 May 2026",
        "Crosshead bearing clearances",
    ],
)
def test_other_days_and_other_bearings_are_left_out(title):
    table = [["Bearing", *TABLE[0][1:]], *TABLE[1:3]]
    read = survey([DATE, *across(), [], [title], *table])
    assert (openings(read), read.bearings) == (EXPECTED, ())


def test_bearings_that_may_be_numbered_otherwise_are_asked_about():
    assert asked([*across(), ["Bearings numbered from aft"], *TABLE])[0].id == "numbered_from"
    assert asked([*across(), ["Main bearing", "1 (flywheel)", *TABLE[0][2:]], *TABLE[1:]])


def test_measurements_with_no_bearing_numbers_are_named():
    assert "'Top clearance (mm)'" in remarks(survey([*across(), TABLE[1]]))[0]


def test_a_bearing_that_the_engine_lacks_is_named():
    read = survey([*across(), *grid("Main bearing|7|8\\Top clearance (mm)|0.35|0.4")])
    assert (len(read.bearings), "no bearing 8" in remarks(read)[0]) == (1, True)
