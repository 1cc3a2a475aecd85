"""Worksheets that are hidden, or another engine's."""

import io

import pytest
from openpyxl import load_workbook

from crankwatch import read_survey
from tests import ships
from tests.forms import EXPECTED, across, as_xlsx, down, openings, outcomes, refusal, scaled, survey

OURS = [["Date", "2026-01-05"], ["Engine", "6S60MC"], *across()]
LATER = [["Date", "2026-02-05"], *across(values=scaled(2))]
OTHERS = ["aux1"]


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("AUX 1", LATER),
        ("aux1 2026-02-05", LATER),
        ("B", [["Engine", "Aux-1"], *LATER]),
        ("B", [["Engine: aux1"], *LATER]),
        ("B", [[*row, "aux1" if n else "Engine"] for n, row in enumerate(down())]),
    ],
)
def test_another_engines_worksheet_is_left_out_or_refused(title, rows):
    book = as_xlsx({title: rows, "Spring": OURS})
    ours, theirs = outcomes(book, others=OTHERS)
    assert openings(ours.survey) == EXPECTED
    assert (theirs.is_fault, "--engine aux1" in theirs.message) == (False, True)
    assert "--engine aux1" in refusal(book, others=OTHERS, sheet=title)
    assert "--engine aux1" in refusal(as_xlsx({title: rows}), others=OTHERS)


def test_an_engine_field_covers_the_tables_under_it():
    rows = [["Engine", "aux1"], *LATER, *LATER, *OURS]
    assert openings(survey(rows, others=OTHERS)) == EXPECTED


def test_a_hidden_worksheet_is_read_only_by_name(tmp_path):
    book = load_workbook(io.BytesIO(as_xlsx({"Ours": OURS, "Scratch": LATER})))
    book["Scratch"].sheet_state = "hidden"
    book.save(path := tmp_path / "a.xlsx")
    assert survey(path.read_bytes(), sheet="scratch").time.month == 2
    read = read_survey(path, ships.config(tmp_path, {"gauge": {"unit": "0.01mm"}}))
    assert openings(read) == EXPECTED
    assert "'Scratch' is left out, because it is hidden" in read.remarks[0]


def test_a_remark_names_the_worksheet_and_the_row_that_are_left_out(tmp_path):
    rows = [*OURS, [], ["Previous readings"], *across(values=scaled(2))]
    (path := tmp_path / "a.xlsx").write_bytes(as_xlsx({"Throw by throw": rows}))
    (remark,) = read_survey(path, ships.config(tmp_path, {"gauge": {"unit": "0.01mm"}})).remarks
    assert remark.startswith("Worksheet 'Throw by throw', the table in row 11 is left out")
