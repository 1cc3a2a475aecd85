"""Forms built at random from known readings. Each is read right or refused, and never misread."""

import random

import pytest

from crankwatch.sheets import Unread
from tests.daemon.sheets.test_wordings import wordings
from tests.forms import (
    ANGLES,
    across,
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    down,
    grid,
    log,
    openings,
    outcomes,
)

FORMS_A_SEED = 100
WORDINGS = {}
for section, line in wordings():
    WORDINGS.setdefault(section, []).append(line.removeprefix("?"))
# These state the usual way, which the form may not keep to.
ORDINARY = [
    line
    for line in WORDINGS["changes nothing"]
    if not any(word in line.lower() for word in ("opening", "free end", "forward"))
]
LABELS = [
    "B1|P|T|S|B2",
    "X|P|T|S|Y",
    "B1|C|T|E|B2",
    "A|B|C|D|E",
    "210|270|0|90|150",
    "Bottom|Port|Top|Stbd|Bottom 2",
    "BDC left|FPS|TDC|EXH|BDC right",
    "НМТ 1|ЛБ|ВМТ|ПБ|НМТ 2",
    "UT1|BB|OT|SB|UT2",
    "E (bottom port)|D (port)|A (top)|B (stbd)|C (bottom stbd)",
]
UNKNOWN = ["Qx", "Kiri", "Πάνω", "Lado X", "Zz side", "Z"]
OTHER_TITLES = [
    "Previous readings",
    "Last survey",
    "Permissible values",
    "Crankpin bearing clearances",
    "Liner wear",
    "A/E No. 1",
    "Generator 2\\Date|2026-11-20",
    "Tahun lalu",
    "Πέρυσι\\Date|2026-12-01",
    "Running hours|28000",
    "",
]


def build(chance):
    """The file, and its readings in millimetres."""
    truth = [
        [0] * 6,
        *([chance.randint(-30, 30) for _ in range(6)] for _ in range(3)),
        [chance.randint(-2, 2) for _ in range(6)],
    ]
    values, lines = truth, chance.sample(ORDINARY, chance.randint(0, 4))
    for section, change in {
        "closing is positive": lambda row: [-value for value in row],
        "number 1 is at the flywheel": lambda row: row[::-1],
        "in microns": lambda row: [10 * value for value in row],
    }.items():
        if chance.random() < 0.25:
            values = [change(row) for row in values]
            lines.append(chance.choice(WORDINGS[section]))
    labels = chance.choice(LABELS).split("|")
    if chance.random() < 0.2:
        labels[chance.randrange(5)] = chance.choice(UNKNOWN)
    layout = chance.choice([across, down, log])
    heading = (
        {}
        if layout is log
        else {"heading": chance.choice(["{}", "Cyl. {}", "No.{}", "Zyl {}", "{}#"])}
    )
    table = layout(labels, values=values, **heading)
    places = {"head": [["Date", "2026-11-14"]], "foot": [], "cover": []}
    for line in lines:
        places[chance.choice(list(places))] += [*grid(line), *[[]] * chance.randint(0, 1)]
    gap = [[]] * chance.randint(0, 2)
    rows = [*places["head"], *gap, *table, *gap, *places["foot"]]
    if chance.random() < 0.4:
        other = [[chance.randint(0, 40) for _ in range(6)] for _ in range(5)]
        names = chance.choice([labels, ["Top", "Port", "Bottom", "Stbd"]])
        rows += [
            *gap,
            *grid(chance.choice(OTHER_TITLES)),
            *chance.choice([across, down])(names, values=other[: len(names)]),
        ]
    margin = [""] * chance.randint(0, 2)
    book = {"Sheet1": [[*margin, *row] for row in rows], "Notes": places["cover"]}
    save = chance.choice([None, None, as_xlsx, as_xls, as_ods])
    data = (
        save(book)
        if save
        else as_csv([*places["cover"], [], *book["Sheet1"]], chance.choice(",;\t"))
    )
    return data, {
        (n, a): v / 100 for a, row in zip(ANGLES, truth, strict=True) for n, v in enumerate(row, 1)
    }


def trial(seed):
    """How many forms were read right, and the numbers of those that were misread."""
    right, misread = 0, []
    for number in range(FORMS_A_SEED):
        data, truth = build(random.Random(seed * FORMS_A_SEED + number))
        found = outcomes(data)
        read = [one.survey for one in found if not isinstance(one, Unread)]
        assert read or any(one.is_fault for one in found)
        if any((openings(one), f"{one.time:%F}") != (truth, "2026-11-14") for one in read):
            misread.append(number)
        right += bool(read)
    return right - len(misread), misread


@pytest.mark.parametrize("seed", range(4))
def test_no_form_is_misread_and_many_need_no_question(seed):
    right, misread = trial(seed)
    assert misread == []
    assert right >= FORMS_A_SEED / 3
