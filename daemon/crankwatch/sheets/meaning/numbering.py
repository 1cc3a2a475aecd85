"""What a form's text says of the end from which it numbers its throws."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from crankwatch.sheets.decoding.cells import Cell, Row, is_value, row_number
from crankwatch.sheets.layout.table import Table
from crankwatch.sheets.meaning.statements import Statement, Strength, clauses_in, guess_is_safe
from crankwatch.sheets.vocabulary.engines import without_engines
from crankwatch.sheets.vocabulary.units import without_unit
from crankwatch.sheets.vocabulary.words import (
    any_of,
    holds_only,
    is_foreign,
    mentions,
    unknown_words,
    words,
)

_OTHER_END = {"free-end": "drive-end", "drive-end": "free-end"}
_ENDS = {"drive_end": "drive-end", "free_end": "free-end", "aft": "drive-end", "fore": "free-end"}
_ANY_END = "|".join(f"(?P<{kind}>{any_of(kind)})" for kind in _ENDS)
_END = re.compile(rf"(?P<towards>\b{any_of('towards')} (?:the )?)?\b(?:{_ANY_END})\b")
_NAMED = rf"(?:{any_of('throw', 'number')}\b|#)"
_FIGURE = r"(?<![\w.,/-])(\d\d?)(?![\w/]|[.,:]\d)"
_THROW = re.compile(
    rf"(?<![a-z]){_NAMED}[ .:°]*(?:(\d\d?)(?![\d/]|[.,:]\d)|(one|i)\b)"
    rf"|{_FIGURE} ?(?:{_NAMED}|=|is\b|at\b|\(|- )|[=:] ?{_FIGURE}$|\b(first) {_NAMED}"
)
_LONE_ONE = re.compile(r"(?<![\w/+,-])(?<!\d[.:])1(?![\w/]|[.,:-]\d)")
_STATEMENT_WORDS = (*_ENDS, "numbering", "number", "throw", "from", "towards", "at", "plain")
_NO_NUMBERING = re.compile(r"\b(firing|work|purchase|job|in|good) order\b|crank angle")
_OF_SOMETHING_ELSE = re.compile(
    r"\b(view\w*|seen|look\w*|facing|angles?|turn\w*(?!\w| gear| wheel)|rotat\w*)\b"
)
_LOCATES = re.compile(r"=|\b(\w+est|next to|adjacent|end|side|towards?|at|by|beside|behind)\b")
_TURNED = re.compile(r"\b(reverse\w*|backwards?|mirrored|opposite order|right to left)\b")
_AN_ORDER = re.compile(r"\b(order|sequence)\b")
_A_MACHINE = re.compile(r"\d (alternator|gearbox|propeller|clutch|coupling)\b")
_ORDERS = re.compile(r"\b(first|last|left|right|columns?|rows?|highest|lowest|listed)\b")
_NAMES_A_RULE = re.compile(
    r"number(ed|ing)|numeration|\b(numbers|nos)\W+(as|per|acc|run|follow|go)"
)
_GIVES_A_FIGURE = re.compile(r"= ?([+-]?[\d.]|$)|\bat b\d?\b")
_REMARK = ("event", "part", "subject")
_FEWEST_WORDS_OF_A_SENTENCE = 3


class _Said(NamedTuple):
    value: str | None = None
    strength: Strength = "likely"
    only_for: int | str | None = None
    """The number of throws that it assumes, as "No. 6 is aft" does; or "bearings"."""

    def of(self, cell: Cell) -> Statement:
        return Statement("numbered_from", self.value, cell, self.strength, self.only_for)


def numbering_stated(row: Row) -> Iterator[Statement]:
    """A statement is a clause, or a label with the value beside it."""
    clauses, taken = clauses_in(row), None
    for clause, beside in zip(clauses, [*clauses[1:], None], strict=True):
        text, cell, label = clause
        is_name = clause.is_a_name and not (_END.search(text) and _throws_in(text))
        # "Started at" or "Viewed from" gives what follows another meaning.
        if clause is taken or is_name or re.search(r"(ed at|(ed|en) from)\W*$", label):
            continue
        said = _said(text)
        if beside and beside.cell != cell and not (said and said.value) and not is_value(cell):
            own, pair = _said(beside.text), _said(f"{text} : {beside.text}")
            is_label = mentions(text, "numbering") and beside.cell.column == cell.column + 1
            if pair and (pair.value or is_label) and not (own and own.value):
                said, taken = pair, beside
        if said:
            is_turned = mentions(f"{label} {cell.folded}", "earlier", "reversal")
            yield (_Said() if is_turned else said).of(cell)


def ends_marked(rows: Sequence[Row], table: Table) -> Iterator[Statement]:
    """An end's name that stands by the first or the last throw, or in its heading."""
    for throw, cell in table.throws.items():
        rest = without_unit(re.sub(r"^[^(]*?(\d+|\b[ivx]+\b)", "", cell.folded, count=1))
        if not holds_only(rest, "throw", "number") and (said := _said(f"throw {throw} {rest}")):
            yield said.of(cell)
    draughts = {
        row_number(r)
        for r in rows
        if any("draught" in c.folded or "draft" in c.folded for c in r.values())
    }
    for row in rows if len(table.throws) > 1 else ():
        cells, top = list(row.values()), row_number(row)
        for index, cell in enumerate(cells):
            before, after = cells[:index][-1:], cells[index + 1 :][:1]
            is_worded = any(re.search(r"(from|at|:|ing|\d)$", one.folded) for one in before)
            if not _names_ends(cell.folded) or (is_worded and top != row_number(table.header)):
                continue
            is_draught = any(map(is_value, after)) or not draughts.isdisjoint(
                range(top - 2, top + 1)
            )
            if (
                mentions(cell.folded, "drive_end", "free_end")
                or "end" in cell.folded
                or not is_draught
            ):
                yield from _mark(cell, table, row)


def _mark(cell: Cell, table: Table, row: Row) -> Iterator[Statement]:
    ends = {_end(end) for end in _END.finditer(cell.folded)}
    first, last = table.throws[min(table.throws)], table.throws[max(table.throws)]
    own, *places = (one.column if first.row == last.row else one.row for one in (cell, first, last))
    from_first, from_last = (abs(own - place) for place in places)
    rows = [*(heading.cell.row for heading in table.positions), first.row, last.row]
    is_near = min(rows) - 2 <= cell.row <= max(rows) + 2
    is_at_an_end = 3 * min(from_first, from_last) <= max(from_first, from_last)
    # Under a list of throws, or with an arrow, it may point anywhere.
    is_loose = len(row) == 1 and (
        re.search(r"[<>←→↑↓]", cell.folded) or cell.column == 1 < first.column
    )
    if len(ends) == 1 and is_near and is_at_an_end and not is_loose:
        value = min(ends) if from_first < from_last else _OTHER_END[min(ends)]
        yield _Said(value, _strength(cell.folded)).of(cell)
    elif len(ends) > 1 or all(_names_ends(one.folded) for one in row.values()) or cell.row in rows:
        yield _Said(None, "label").of(cell)


@lru_cache(maxsize=4096)
def _names_ends(folded: str) -> bool:
    rest = re.sub(r"\b(end|side|to|of|the|engine)\b", "", folded)
    return bool(_END.search(rest)) and holds_only(rest, *_ENDS) and not re.search(r"\d", rest)


@lru_cache(maxsize=4096)
def _said(text: str) -> _Said | None:
    text = _NO_NUMBERING.sub("angle", text)
    if not (ends := list(_END.finditer(text))):
        return _may_bear(text)
    throws = _throws_in(text)
    is_numbering, of_throws = mentions(text, "numbering"), mentions(text, "throw", "number")
    is_from = mentions(text, "from") and not mentions(text, "subject")
    is_rule = is_numbering and of_throws
    if _OF_SOMETHING_ELSE.search(text) and not (throws or is_rule):
        return None
    if _names_ends(text) and len({_end(end) for end in ends}) > 1:
        is_direction = _strength(text) == "plain" or re.search(r"[<>←→]|\bto\b", text)
        return _Said(None, "label") if is_direction else None
    if not (throws or is_numbering or is_from):
        # An end passes in a remark, but not beside any word for the throws or their order.
        is_ordered = of_throws or _ORDERS.search(text) or len({_end(end) for end in ends}) > 1
        is_remark = mentions(_ORDERS.sub("", text), *_REMARK)
        is_strange = is_foreign(text) and (mentions(text, "drive_end") or _LONE_ONE.search(text))
        return _Said() if (is_ordered or is_strange) and not is_remark else None
    value, count = _first_end(ends, throws, is_counting=is_numbering or is_from)
    if _strength(text) == "aft" and mentions(text, *_REMARK) and not is_rule:
        return (
            _Said(value, "likely", "bearings")
            if "bearing" in text and not count and not mentions(text, "event")
            else None
        )
    rest = re.sub(r"\b(and bearings|first|one)\b", "", text)
    is_plain = holds_only(rest, *_STATEMENT_WORDS) and not re.search(r"\b(webs?|started)\b", text)
    # An order may be that of the work, and "Unit 1 alternator" is a machine's name.
    is_of_numbers = throws or of_throws or (is_numbering and not _AN_ORDER.search(text))
    is_placed = mentions(text, "at", "from", "numbering") or not _A_MACHINE.search(text)
    if value and is_plain and is_of_numbers and is_placed:
        return _Said(value, _strength(text), count)
    return _Said(value if guess_is_safe(text) else None, "likely", count)


def _first_end(
    ends: list[re.Match[str]], throws: list[int], *, is_counting: bool
) -> tuple[str | None, int | None]:
    """The end of throw 1; and the number of throws, where it is the last throw that is placed."""
    if not throws or (is_counting and len(throws) > len({_end(end) for end in ends})):
        starts = {_OTHER_END[_end(end)] if end["towards"] else _end(end) for end in ends}
        return (min(starts) if len(starts) == 1 and throws[:1] in ([], [1]) else None), None
    named = list(dict.fromkeys(map(_end, ends)))
    if len(named) != len(throws):
        return None, None
    return (named[throws.index(1)], None) if 1 in throws else (_OTHER_END[named[0]], throws[0])


def _may_bear(text: str) -> _Said | None:
    """Text that names no end that is known, and yet may tell where throw 1 is."""
    if _OF_SOMETHING_ELSE.search(text):
        return None
    if mentions(text, "throw", "numbering") and _TURNED.search(text):
        return None if mentions(text, "polarity") else _Said()
    is_rule = mentions(text, "numbering") and mentions(text, "from")
    if (is_rule or _NAMES_A_RULE.search(text)) and not mentions(text, "part"):
        return None if holds_only(text, "numbering", "throw") or "hours" in text else _Said()
    if not re.search(r"\d|\b(one|first|i)\b", text) or mentions(text, *_REMARK, "deflection"):
        return None
    text = without_engines(without_unit(text))
    throws = _throws_in(text)
    if is_foreign(text) and len(words(text)) >= _FEWEST_WORDS_OF_A_SENTENCE:
        return _Said() if _LONE_ONE.search(text) else None
    if not throws or mentions(text, "place", "reading") or _GIVES_A_FIGURE.search(text):
        return None
    is_strange = mentions(text, "throw") and unknown_words(text)
    return (
        _Said(only_for=None if 1 in throws else throws[0])
        if _LOCATES.search(text) or is_strange
        else None
    )


def _throws_in(text: str) -> list[int]:
    named = (name for match in _THROW.finditer(text) for name in match.groups() if name)
    return [int(name) if name.isdigit() else 1 for name in named]


def _strength(text: str) -> Strength:
    return "plain" if mentions(text, "drive_end", "free_end") else "aft"


def _end(match: re.Match[str]) -> str:
    return _ENDS[match.lastgroup or ""]
