"""Questions about the cells of a table that are not understood."""

import re
from collections import Counter
from collections.abc import Mapping

from crankwatch.errors import InputError
from crankwatch.sheets.decoding.cells import Cell
from crankwatch.sheets.layout.columns import SPLIT_DECIMALS
from crankwatch.sheets.layout.table import Expected, Table
from crankwatch.sheets.meaning.told import IGNORE, Told, ask
from crankwatch.sheets.questions import DoubtError, Question

# Each answer is the heading in words that the reader knows.
_POSITIONS = {
    "bottom port": "near the bottom, on the port side",
    "port": "port",
    "top": "top",
    "starboard": "starboard",
    "bottom starboard": "near the bottom, on the starboard side",
    "bottom": "bottom",
    "t-b": "top less bottom",
    "p-s": "port less starboard",
}
_FIELDS = {
    "date": "the date",
    "draught aft": "the draught aft",
    "draught fore": "the draught forward",
    "engine temperature": "the engine's temperature",
    "running hours": "the running hours",
    "engine": "the engine's name",
}
_COLUMNS = {"throw": "the throws", "position": "the positions", "value": "the readings"}
_COLUMNS |= {"sign": "the readings' signs"} | _FIELDS
_PASS_OVER = {IGNORE: "nothing that is needed: pass it over"}
_MOST_QUESTIONS = 30


def refuse_unexplained(table: Table, throws: int, told: Told) -> None:
    if table.faults:
        raise InputError(table.faults[0])
    if table.unknown:
        first, expected = next(iter(table.unknown.items()))
        if expected == "nothing":
            cause = f"{first.quoted} has no heading; add one, or clear the cell. {SPLIT_DECIMALS}"
        else:
            what = "heading" if expected == "column" else expected
            cause = f"{first.quoted} is no known {what}, but heads figures in the table; correct it"
        raise heading_doubt(cause, table.unknown, throws, told)


def heading_doubt(
    cause: str, unknown: Mapping[Cell, Expected], throws: int, told: Told
) -> DoubtError:
    """Headings such as "Zylinder 1" and "Zylinder 2" need only one answer between them."""
    patterns = {cell: re.sub(r"\d+", "#", told.label_id(cell)) for cell in unknown}
    counts = Counter(pattern for cell, pattern in patterns.items() if unknown[cell] == "throw")
    questions: dict[str, Question] = {}
    for cell, expected in unknown.items():
        question = heading_question(cell, expected, throws, told)
        if (
            counts[patterns[cell]] > 1
            and patterns[cell].startswith("label:")
            and patterns[cell].count("#") == 1
        ):
            words = f"{cell.quoted} and the like head figures. What do they number?"
            question = ask(patterns[cell], words, {"throw": "the throws"} | _PASS_OVER, cell)
        questions.setdefault(question.id, question)
    return DoubtError(cause, *list(questions.values())[:_MOST_QUESTIONS])


def heading_question(cell: Cell, expected: Expected, throws: int, told: Told) -> Question:
    if expected == "nothing":
        words = f"The figures from {cell.quoted} on have no heading. Are they no readings?"
        return ask(told.label_id(cell, by_place=True), words, _PASS_OVER, cell)
    offered = {
        "position": _POSITIONS,
        "throw": {f"throw {n}": f"throw {n}" for n in range(1, throws + 1)},
        "column": _COLUMNS,
    }[expected]
    return ask(told.label_id(cell), f"What does {cell.quoted} head?", offered | _PASS_OVER, cell)


def field_question(label: Cell, told: Told) -> Question:
    return ask(told.label_id(label), f"What does {label.quoted} give?", _FIELDS | _PASS_OVER, label)
