"""What a form's text says of its numbering, its sides and whose positions it names."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from crankwatch.sheets.cells import Cell, Row
from crankwatch.sheets.labels import NUMBER_WORD, THROW_WORD
from crankwatch.sheets.table import Table, heads_positions

_GAUGE = r"(?:dial gauge|dial indicator|gauge|gage|dial|indicator)"
_WHOSE = rf"(?:the )?(?:(?P<gauge>{_GAUGE})|crank ?pin|crank|pin)(?: s)?"
_POSITION_HEADINGS = (
    re.compile(rf"{_WHOSE} (?:pos\.?|position|angle)s?\W*(?:\(.*\)|deg\w*|{THROW_WORD}\b.*)?"),
    re.compile(rf"positions? of {_WHOSE}\W*(?:\(.*\))?"),
)
_POSITION_SENTENCE = re.compile(
    rf"(?:the )?(?:positions (?:are|name|give|show)|(?:positions|readings(?=.* position)) refer to)"
    rf" (?:those of )?{_WHOSE}"
    r"(?: positions?)?"
)
GAUGE_POSITION = re.compile(rf"{_GAUGE} pos|position of (the )?{_GAUGE}")

_END = (
    r"(?:the )?(?:(?P<free>free|non driv(?:e|ing))|(?P<drive>driv(?:e|ing)|fly ?wheel|coupling)"
    r"|(?P<fore>fore|forward|fwd|front)|aft|after|stern)(?:most| end| side)?"
)
_THROWS = rf"(?:{THROW_WORD}|units?|cranks)"
_NUMBERED = re.compile(
    rf"(?:(?:the |all )?{_THROWS} (?:and bearings )?(?:are |is )?(?:number(?:ed|ing|s)|counted)"
    rf"|number(?:ed|ing)"
    rf"|counting(?=.* end))(?: is| starts| starting| runs)?(?: from| at)? {_END}"
    r"(?: to(?:wards)? (?:the )?\w+(?: end)?)?"
)
_THROW_AT_END = re.compile(
    rf"(?:(?:{_THROWS}|{NUMBER_WORD}) ?)*(?P<throw>\d\d?)(?: {_THROWS})?(?: is(?: the one)?)?"
    rf"(?: at| on| nearest(?: to)?| next to| closest to)? {_END}"
)
_END_AT_THROW = re.compile(rf"{_END}(?: is)? (?:(?:{_THROWS}|{NUMBER_WORD}) ?)+(?P<throw>\d\d?)")
_END_ALONE = re.compile(_END)
_FROM_END = re.compile(rf"\b(?:from|at) {_END}\b")
_ABOUT_NUMBERING = re.compile(
    rf"\b{_THROWS} (?:are |is |nos? |numbers? |and bearings )?"
    r"(?:numbered|numbering|counted from) \w"
    r"|^numbering \w|^numbered from \w|\breversed? numbering"
)
_OTHER_END = {"free-end": "drive-end", "drive-end": "free-end"}

_SIDE = re.compile(
    r"(?:the |position )?(?P<which>first|cam(?:shaft)?|fuel pump|exhaust|[bcde])(?: side)?"
    r"(?: port (?:stbd|starboard))?(?: is)?(?: on| to)?(?: the)?"
    r" (?:(?P<port>port|ps)|starboard|stbd|stb|sb)(?: side)?"
)
# For each scheme, whether a name is that of the side which the pin passes first.
_IS_FIRST_SIDE = {
    "man": dict.fromkeys(("c", "cam", "camshaft", "fuel pump"), True)
    | dict.fromkeys(("e", "exhaust"), False),
    "lettered": {"b": True, "d": False},
}


class Convention(NamedTuple):
    setting: str
    value: str | bool | None
    """None where the text cannot be understood."""
    cell: Cell
    is_plain: bool = True
    """Otherwise the value is only likely, and is never followed."""


def clauses(folded: str) -> list[str]:
    return re.split(r"; ?|(?<=\w{3}[a-z)])\. ", without_note_label(folded))


def without_note_label(folded: str) -> str:
    return re.sub(r"^(note|nb|remarks?) ?\d? ?:", "", folded)


def statements_in(row: Row, scheme: str, throws: int) -> Iterator[Convention]:
    """A statement is the whole of a cell, or of a label and the value beside it."""
    cells = list(row.values())
    for before, cell, beside in zip([None, *cells], cells, [*cells[1:], None], strict=False):
        # "Started at" or "Viewed from" gives what follows another meaning.
        if before and re.search(r"\b(at|from)\W*$", before.folded):
            continue
        alone = _words(cell.folded)
        pair = f"{alone} {_words(beside.folded)}" if beside and len(alone) < 40 else alone
        plain = _statement(alone, cell, scheme, throws) or _statement(pair, cell, scheme, throws)
        if plain:
            yield plain
            continue
        is_label = alone.endswith(("numbering", "numbered from")) and cell.column + 1 in row
        for clause in [pair] if is_label else map(_words, clauses(cell.folded)):
            if part := _statement(clause, cell, scheme, throws):
                yield part._replace(is_plain=False)
            elif _ABOUT_NUMBERING.search(clause):
                end = _FROM_END.search(clause)
                yield Convention("numbered_from", end and _end_of(end), cell, is_plain=False)


def table_marks(row: Row, table: Table, throws: int) -> Iterator[Convention]:
    """Text that counts only by where it stands: over the positions, or by an end throw."""
    for cell in row.values():
        match = next(filter(None, (h.fullmatch(cell.folded) for h in _POSITION_HEADINGS)), None)
        if match and heads_positions(cell, row, table):
            yield Convention("position_of", "gauge" if match["gauge"] else "crankpin", cell)
    if not all(_END_ALONE.fullmatch(_words(cell.folded)) for cell in row.values()):
        return
    ends = [(n, table.throws[n]) for n in (1, throws) if n in table.throws]
    for cell in row.values() if ends else ():
        throw, heading = min(ends, key=lambda end: _distance(end[1], cell))
        if heading.row == cell.row or _distance(heading, cell) <= 2:
            said = _statement(f"{throw} {_words(cell.folded)}", cell, "", throws)
            # "Fore" and "Aft" head draughts too.
            if said and (said.is_plain or cell.folded.endswith("end")):
                yield said


def _statement(words: str, cell: Cell, scheme: str, throws: int) -> Convention | None:
    if match := _POSITION_SENTENCE.fullmatch(words):
        return Convention("position_of", "gauge" if match["gauge"] else "crankpin", cell)
    if match := _SIDE.fullmatch(words):
        is_first = (_IS_FIRST_SIDE.get(scheme, {}) | {"first": True}).get(match["which"])
        side = "port" if is_first == bool(match["port"]) else "starboard"
        return None if is_first is None else Convention("first_side", side, cell)
    for form in (_NUMBERED, _THROW_AT_END, _END_AT_THROW):
        if (match := form.fullmatch(words)) is None:
            continue
        throw, end = int(match.groupdict().get("throw", 1)), _end_of(match)
        # The drive end is usually aft, but a generator may stand either way round.
        is_plain = bool(match["free"] or match["drive"]) and form is not _END_AT_THROW
        if throw in (1, throws):
            return Convention(
                "numbered_from", end if throw == 1 else _OTHER_END[end], cell, is_plain
            )
    return None


def _words(folded: str) -> str:
    return " ".join(re.findall(r"\w+", without_note_label(folded)))


def _end_of(match: re.Match[str]) -> str:
    return "free-end" if match["free"] or match["fore"] else "drive-end"


def _distance(one: Cell, other: Cell) -> int:
    return abs(one.row - other.row) + abs(one.column - other.column)
