"""What a form's text says of its positions: whose they are, which side, and what a letter means."""

import re
from collections.abc import Iterator, Sequence

from crankwatch.sheets.decoding.cells import Cell, Row, row_number
from crankwatch.sheets.layout.table import Heading, Table
from crankwatch.sheets.meaning.statements import Statement, clauses_in
from crankwatch.sheets.vocabulary.labels import THROW_WORD, Label, parse_label
from crankwatch.sheets.vocabulary.units import ANY_UNIT
from crankwatch.sheets.vocabulary.words import any_of, holds_only, is_foreign, mentions, words

_WHOSE = re.compile(rf"\b(?:(?P<gauge>{any_of('gauge')})|crankpin|pin|crank(?= pos| angle))\b")
_NOT_THE_OTHER = re.compile(
    r"[,(]? ?(?:and )?not (?:those |that )?(?:of |to )?(?:the )?(?:crankpin|pin|crank|(?:dial )?gauge)\b.*"
)
_TELLS_WHOSE = re.compile(
    r"^(?:the |all )?(?:positions?|locations?|labels|letters|angles|readings(?=.* position)|(?:(?:[tbps]|top|bottom|port|stbd|starboard)\b\W*(?:and )?)+)"
    r"(?: [a-z]+){0,2}? ?(?:[:=]|\b(?:are|is|refers?|names?|gives?|shows?|indicates?|denotes?|means?)\b)"
)
_HOW_IT_IS_SET = re.compile(
    r"\b(zero\w*|set|between|centre|center|opposite (?:to )?(?:the )?(?:crank)?pin)\b"
)
_SIDE = re.compile(
    r"(?:the |position )?(?P<which>first|cam(?:shaft)?|fuel pump|exhaust|operating|control|rear|[bcde])(?: side)?"
    r"(?: port (?:stbd|starboard))?(?: is)?(?: on| to)?(?: the)?"
    r" (?:(?P<port>port|ps)|starboard|stbd|stb|sb)(?: side)?"
)
# The scheme that has each name, and whether it is that of the side which the pin passes first.
_SIDES = (
    dict.fromkeys(("c", "cam", "camshaft", "fuel pump", "operating", "control"), ("man", True))
    | dict.fromkeys(("e", "exhaust", "rear"), ("man", False))
    | {"b": ("lettered", True), "d": ("lettered", False), "first": (None, True)}
)
_SIDE_NAMES = re.compile(r"\b(cam(shaft)?|fuel pump|exhaust|operating|control|rear) side\b")
_ZERO_AT_BOTTOM = re.compile(
    r"(?<![\d.,])0 ?(°|deg\w*)?( is| at| [=:]|[=:])+ ?(the )?(bottom|bdc)|(bottom|bdc) ?(=|is) ?0 ?(°|deg)|(angles?|degrees).*\b(from|after) (the )?(bottom|bdc)"
)
_OTHER_WAY_ROUND = re.compile(
    r"\b(anticlockwise|counterclockwise|ccw|astern)\b|\b90 ?(°|deg\w*)? ?(=|is|:) ?port"
)
_DEFINITION = re.compile(r"(?:position |pos\.? ?)?\(?([a-z]\d?)\)? ?(?:[=:)-]|\bis\b) ?(.+)")


def places_stated(row: Row) -> Iterator[Statement]:
    clauses = clauses_in(row)
    for clause, beside in zip(clauses, [*clauses[1:], None], strict=True):
        text, cell = clause.text, clause.cell
        pair = f"{text} : {beside.text}" if beside and len(text) < 40 else text
        if said := _side(text, cell) or _side(pair, cell):
            yield said
        elif (
            _SIDE_NAMES.search(text)
            and re.search(r"\b(port|stbd|starboard)\b", text)
            and not mentions(text, "event")
        ):
            yield Statement("first_side", None, cell, "label", "man")
        if said := _whose(text, cell) or (holds_only(text, "position") and _whose(pair, cell)):
            yield said
        if _ZERO_AT_BOTTOM.search(text):
            yield Statement("position_of", "gauge", cell, "likely", "angles")
        if _OTHER_WAY_ROUND.search(text) and not mentions(text, "subject"):
            yield Statement("first_side", None, cell, "likely", "angles")


def whose_positions(rows: Sequence[Row], table: Table) -> Iterator[Statement]:
    """By the heading over the positions, or by their own words, as in "Gauge at top"."""
    for row in rows:
        for cell in row.values():
            whose = _WHOSE.search(cell.folded)
            if whose and heads_positions(cell, row, table):
                value = "gauge" if whose["gauge"] else "crankpin"
                if mentions(cell.folded, "position") or re.search(r"\b(at|side)\W*$", cell.folded):
                    yield Statement("position_of", value, cell)
                elif holds_only(cell.folded, "gauge") and not has_near_bottoms(table):
                    yield Statement("position_of", value, cell, "likely")
    for cell, _ in table.positions:
        if (whose := _WHOSE.search(cell.folded)) and not re.search(
            r"reading|value|zero", cell.folded
        ):
            is_both = len({bool(m["gauge"]) for m in _WHOSE.finditer(cell.folded)}) > 1
            yield Statement(
                "position_of",
                None if is_both else "gauge" if whose["gauge"] else "crankpin",
                cell,
                "likely" if is_both else "plain",
            )


def has_near_bottoms(table: Table) -> bool:
    """Only a crank is read twice near the bottom, because its rod is in the way."""
    labels = [label for _, label in table.positions if isinstance(label, Label)]
    return (
        len(labels) >= 5
        and sum(
            label.code in ("B", "B1", "B2", "X", "Y", "A") or label.angle_deg in (150, 210)
            for label in labels
        )
        >= 2
    )


def heads_positions(cell: Cell, row: Row, table: Table) -> bool:
    """Whether a cell heads the position labels, and is not a field of the form's head."""
    top, labels = row_number(table.header), [heading.cell for heading in table.positions]
    if cell.where != "cell {}" or not labels:
        return False
    if cell.row == top:
        return True
    if all(label.column != cell.column for label in labels):
        return False
    if cell.row != top - 1:
        return top < cell.row < labels[0].row
    under, beside = table.header.get(cell.column), row.get(cell.column + 1)
    has_value = beside and not re.match(rf"{THROW_WORD}|unit", beside.folded)
    return not has_value and (under is None or under in labels)


def with_legend(positions: Sequence[Heading], rows: Sequence[Row]) -> list[Heading]:
    """Bare letters, with the words that a legend such as "A = top" gives them."""
    legend: dict[str, str] = {}
    for row in rows:
        cells = list(row.values())
        for cell, beside in zip(cells, [*cells[1:], None], strict=True):
            text = (
                f"{cell.folded} = {beside.folded}"
                if beside and len(cell.folded) <= 2
                else cell.folded
            )
            for part in re.split(r"[,;./] ?(?=[a-z]\d? ?[=:-])| (?=[a-z]\d? ?[=:])", text):
                if (match := _DEFINITION.fullmatch(part.strip(" ."))) and words(match[2]):
                    legend.setdefault(match[1], match[2])
    is_legend = sum(cell.folded in legend for cell, _ in positions) > 2
    told = []
    for heading in positions:
        meaning = legend.get(heading.cell.folded)
        label = meaning and parse_label(f"{heading.cell.folded} ({meaning})")
        told.append(
            heading._replace(meaning=label) if label and (label.worded or is_legend) else heading
        )
    return told


def _side(text: str, cell: Cell) -> Statement | None:
    if (match := _SIDE.fullmatch(" ".join(words(text)))) is None:
        return None
    scheme, is_first = _SIDES[match["which"]]
    side = "port" if is_first == bool(match["port"]) else "starboard"
    return Statement("first_side", side, cell, "plain", scheme)


def _whose(text: str, cell: Cell) -> Statement | None:
    text = _NOT_THE_OTHER.sub("", text)
    named = {"gauge" if match["gauge"] else "crankpin" for match in _WHOSE.finditer(text)}
    if not named or (not mentions(text, "position", "place") and not _TELLS_WHOSE.match(text)):
        return None
    if (
        len(named) == 1
        and _TELLS_WHOSE.match(text)
        and holds_only(
            re.sub(r"\b(refers?|names?|labels|letters)\b", "", text),
            "plain",
            "position",
            "place",
            "gauge",
            "pin",
            "at",
        )
    ):
        return Statement("position_of", named.pop(), cell)
    is_label = holds_only(
        text.replace(" of ", " ").replace("the", ""), "gauge", "position", "throw", "number"
    )
    is_setting_up = (
        _HOW_IT_IS_SET.search(text) or ANY_UNIT.search(text) or mentions(text, "subject")
    )
    if "gauge" not in named:
        return (
            Statement("position_of", None, cell, "likely")
            if mentions(text, "reversal")
            and mentions(text, "position")
            and not text.startswith("gauge")
            else None
        )
    if (
        is_label
        or (is_setting_up and not _TELLS_WHOSE.match(text))
        or (mentions(text, "event") and not mentions(text, "position") and not is_foreign(text))
    ):
        return None
    return Statement("position_of", None, cell, "likely")
