"""What a form's text says of the end from which it numbers its throws."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from crankwatch.sheets.decoding.cells import Cell, Row, is_value, row_number
from crankwatch.sheets.layout.table import Table
from crankwatch.sheets.meaning.statements import Statement, Strength, clauses_in, guess_is_safe
from crankwatch.sheets.vocabulary.engines import without_engines
from crankwatch.sheets.vocabulary.units import without_unit
from crankwatch.sheets.vocabulary.words import any_of, holds_only, is_foreign, mentions, words

OTHER_END = {"free-end": "drive-end", "drive-end": "free-end"}
_ENDS = {"drive_end": "drive-end", "free_end": "free-end", "aft": "drive-end", "fore": "free-end"}
_END = re.compile(
    rf"(?P<towards>\b{any_of('towards')} (?:the )?)?\b(?:"
    + "|".join(f"(?P<{kind}>{any_of(kind)})" for kind in _ENDS)
    + r")\b"
)
_NAMED = rf"(?:{any_of('throw', 'number')}\b|#)"
_FIGURE = r"(?<![\w.,/-])(\d\d?)(?![\w/]|[.,:]\d)"
_THROW = re.compile(
    rf"(?<![a-z]){_NAMED}[ .:°|]*(\d\d?)(?![\d/]|[.,:]\d)|{_FIGURE} ?(?:{_NAMED}|=|is\b|at\b|\(|- )"
    rf"|[=:] ?{_FIGURE}$|\b(first) {_NAMED}"
)
_STATEMENT_WORDS = (*_ENDS, "numbering", "number", "throw", "from", "towards", "at", "plain")
_BESIDE_THE_POINT = re.compile(r"\b(view\w*|seen|look\w*|facing|angles?|turn\w*|rotat\w*)\b")
_LOCATES = re.compile(
    r"=|\b(nearest|closest|next to|adjacent|end|side|towards?|farthest|furthest)\b"
)
_LONE_ONE = re.compile(
    r"(?<![\w.,/:=+-])1(?![\w/]|[.,:-]\d)|[#=:] ?1(?![\w/]|[.,:-]\d)|(?<=[^\W\d]\.)1\b(?![.,]\d)"
)
_FEWEST_WORDS_OF_A_SENTENCE = 3

_Said = tuple[str | None, Strength, int | None]


def numbering_stated(row: Row) -> Iterator[Statement]:
    """A statement is a clause, or a label with the value beside it."""
    clauses, taken = clauses_in(row), None
    for clause, beside in zip(clauses, [*clauses[1:], None], strict=True):
        # "Started at" or "Viewed from" gives what follows another meaning.
        if (
            clause is taken
            or clause.is_a_name
            or re.search(r"(ed at|(viewed|seen) from)\W*$", clause.label)
        ):
            continue
        said = _said(clause.text)
        if (
            beside
            and beside.cell != clause.cell
            and not (said and said[0])
            and not is_value(clause.cell)
        ):
            own = _said(beside.text)
            is_label = beside.cell.column == clause.cell.column + 1 or mentions(beside.text, *_ENDS)
            pair = (
                is_label
                and not (own and own[1] == "plain")
                and _said(f"{clause.text} : {beside.text}")
            )
            if pair and (pair[0] or mentions(clause.text, "numbering")):
                said, taken = pair, beside
        if said:
            value, strength, throws = said
            is_changed = mentions(f"{clause.label} {clause.cell.folded}", "earlier", "reversal")
            yield Statement(
                "numbered_from",
                None if is_changed else value,
                clause.cell,
                "likely" if is_changed else strength,
                throws,
            )


def ends_marked(rows: Sequence[Row], table: Table) -> Iterator[Statement]:
    """An end's name that stands by the first or the last throw, or in its heading."""
    for throw, cell in table.throws.items():
        rest = re.sub(r"^[^(]*?\d+", "", cell.folded, count=1)
        if (
            words(without_unit(rest))
            and not holds_only(rest, "throw", "number")
            and (said := _said(f"throw {throw} {rest}"))
        ):
            yield Statement("numbered_from", said[0], cell, *said[1:])
    draughts = {
        row_number(row) + step
        for row in rows
        for step in (0, 1, 2)
        if any("draught" in c.folded or "draft" in c.folded for c in row.values())
    }
    for row in rows if len(table.throws) > 1 else ():
        for before, cell, beside in zip(
            [None, *row.values()], row.values(), [*list(row.values())[1:], None], strict=False
        ):
            is_value_of_label = (
                before and not _names_ends(before.folded) and before not in table.header.values()
            )
            if _names_ends(cell.folded) and not (
                is_value_of_label
                and re.search(r"(from|at|:|ing|\d)$", before.folded if before else "")
            ):
                is_draught = cell.row in draughts or (
                    is_value(beside) and cell.row != row_number(table.header)
                )
                yield from _mark(cell, table, is_draught=is_draught, is_alone=len(row) == 1)


def _mark(cell: Cell, table: Table, *, is_draught: bool, is_alone: bool) -> Iterator[Statement]:
    ends = list(_END.finditer(cell.folded))
    is_sure = mentions(cell.folded, "drive_end", "free_end")
    if is_draught and not is_sure and not cell.folded.endswith("end"):
        return
    first, last = table.throws[min(table.throws)], table.throws[max(table.throws)]
    across = first.row == last.row
    places = [one.column if across else one.row for one in (cell, first, last)]
    rows = [heading.cell.row for heading in table.positions] + [first.row, last.row]
    from_first, from_last = abs(places[0] - places[1]), abs(places[0] - places[2])
    is_at_an_end = 3 * min(from_first, from_last) <= max(from_first, from_last)
    if (
        len({_end(end) for end in ends}) == 1
        and is_at_an_end
        and min(rows) - 2 <= cell.row <= max(rows) + 2
    ):
        value = _end(ends[0]) if from_first < from_last else OTHER_END[_end(ends[0])]
        is_arrow = re.search(r"[<>←→↑↓]", cell.folded) and is_alone
        yield Statement(
            "numbered_from",
            None if is_arrow else value,
            cell,
            "likely" if is_arrow else "plain" if is_sure else "aft",
        )
    elif is_alone or len(ends) > 1 or min(rows) - 1 <= cell.row <= max(rows):
        yield Statement("numbered_from", None, cell, "label")


@lru_cache(maxsize=4096)
def _names_ends(folded: str) -> bool:
    rest = re.sub(r"\b(end|side|to|of|the|engine)\b", "", folded)
    return bool(_END.search(rest)) and holds_only(rest, *_ENDS) and not re.search(r"\d", rest)


@lru_cache(maxsize=4096)
def _said(text: str) -> _Said | None:
    if mentions(text, "numbering", "number", "throw") or "1" in text:
        text = without_engines(text) if not mentions(text, *_ENDS, "numbering") else text
    ends = list(_END.finditer(text))
    throws = [int(n) if n.isdigit() else 1 for m in _THROW.finditer(text) for n in m.groups() if n]
    is_numbering = mentions(text, "numbering") and not re.search(
        r"\b(firing|work|purchase|job) order", text
    )
    if not ends:
        return (
            (None, "likely", None) if _may_bear(text, throws, is_numbering=is_numbering) else None
        )
    of_throws = mentions(text.replace("crank angle", ""), "throw", "number") or bool(throws)
    is_from = mentions(text, "from") and not mentions(text, "subject")
    if _BESIDE_THE_POINT.search(text) and not (throws or (is_numbering and of_throws)):
        return None
    if not (throws or is_numbering or is_from):
        is_foreign_rule = is_foreign(text) and (
            of_throws or mentions(text, "drive_end") or _LONE_ONE.search(text)
        )
        is_rule = (
            of_throws
            and mentions(text, "drive_end", "free_end")
            and _LOCATES.search(text)
            and re.search(r"\b(first|last|left|right)\b", text)
        )
        return (None, "likely", None) if is_foreign_rule or is_rule else None
    is_sure = mentions(text, "drive_end", "free_end")
    if (
        not is_sure
        and mentions(text, "subject", "part", "event")
        and not (is_numbering and of_throws)
    ):
        return None
    value, last = _from_end(ends, throws, by_numbering=is_numbering or is_from)
    is_plain = holds_only(
        text.replace("and bearings", "").replace("first", "").replace("one", ""), *_STATEMENT_WORDS
    )
    if (
        is_plain
        and value
        and (of_throws or is_numbering)
        and not re.search(r"\b(webs?|started)\b", text)
    ):
        return value, "plain" if is_sure else "aft", last
    return value if guess_is_safe(text) else None, "likely", last


def _from_end(
    ends: list[re.Match[str]], throws: list[int], *, by_numbering: bool
) -> tuple[str | None, int | None]:
    """The end of throw 1; and the number of throws that this takes the engine to have."""
    named = [OTHER_END[_end(end)] if end["towards"] and not throws else _end(end) for end in ends]
    if not throws or (by_numbering and len(throws) > len(set(named))):
        is_clear = (
            len(set(named)) == 1
            and (not throws or throws[0] == 1)
            and not (throws and ends[0]["towards"])
        )
        return named[0] if is_clear else None, None
    distinct = list(dict.fromkeys(named))
    if len(distinct) != len(throws):
        return None, None
    if 1 in throws:
        return distinct[throws.index(1)], None
    return OTHER_END[distinct[0]], throws[0]


def _may_bear(text: str, throws: list[int], *, is_numbering: bool) -> bool:
    """Text that names no end that is known, and yet may tell where throw 1 is."""
    if is_numbering and re.search(r"\b(number(ed|ing)|numeration)\b", text):
        return (
            len(words(text)) > 1
            and not holds_only(text, "numbering", "throw")
            and not mentions(text, "part", "subject")
        )
    if mentions(text, "throw", "numbering") and re.search(
        r"\b(reverse\w*|backwards?|mirrored|opposite order)\b", text
    ):
        return not mentions(text, "polarity") and not _BESIDE_THE_POINT.search(text)
    if is_foreign(text):
        return (
            len(words(text)) >= _FEWEST_WORDS_OF_A_SENTENCE
            and bool(_LONE_ONE.search(without_unit(text)))
            and not mentions(text, "subject", "event", "part", "deflection")
        )
    if is_numbering and mentions(text, "from") and mentions(text, "throw"):
        return True
    return (
        1 in throws
        and bool(_LOCATES.search(text))
        and not mentions(text, "event", "part", "subject", "place")
        and not re.search(r"= ?[+-]?[\d.]", text)
    )


def _end(match: re.Match[str]) -> str:
    return _ENDS[match.lastgroup or ""]
