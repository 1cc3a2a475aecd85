"""Many ways to say one thing, and ordinary text that says nothing of the kind."""

import pytest

from crankwatch.sheets import Unread
from tests import ships
from tests.forms import EXPECTED, VALUES, across, down, openings, outcomes, scaled

FOUR = [[*VALUES[2]], VALUES[3], VALUES[0], VALUES[1]]
AT_FOUR = {
    (n, a): v / 100
    for a, row in zip((180, 270, 0, 90), FOUR, strict=True)
    for n, v in enumerate(row, 1)
}
SECTIONS = {
    "closing is positive": ({"values": scaled(-1)}, EXPECTED),
    "number 1 is at the flywheel": ({"values": [row[::-1] for row in VALUES]}, EXPECTED),
    "positions are the gauge's": ({"labels": "TSBP", "values": FOUR}, AT_FOUR),
    "in microns": ({"values": scaled(10)}, EXPECTED),
    "changes nothing": ({}, EXPECTED),
}


def wordings():
    section = None
    for line in (ships.DATA / "sheets" / "wordings.txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            section = line.strip("[]")
        elif line and section:
            yield section, line


@pytest.mark.parametrize(("section", "line"), list(wordings()))
def test_a_wording_is_followed_or_asked_about(section, line):
    table, expected = SECTIONS[section]
    text = [row.split("|") for row in line.removeprefix("?").split("\\")]
    for rows in ([*text, [], [], *across(**table)], [*down(**table), *text]):
        (found,) = outcomes(rows)
        if isinstance(found, Unread):
            assert line.startswith("?"), found.message
            assert found.questions[0].cell
        else:
            assert openings(found.survey) == expected
