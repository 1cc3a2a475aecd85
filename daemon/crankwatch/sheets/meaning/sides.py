"""What a form's text says of its positions: whose they are, which side, and what a letter means."""

import re
from collections.abc import Iterator, Sequence

from crankwatch.sheets.decoding.cells import Cell, Row, row_number
from crankwatch.sheets.layout.table import Heading, Table
from crankwatch.sheets.meaning.statements import Statement, clauses_in
from crankwatch.sheets.vocabulary.labels import THROW_WORD, parse_label
from crankwatch.sheets.vocabulary.units import ANY_UNIT
from crankwatch.sheets.vocabulary.words import any_of, holds_only, mentions, unknown_words, words

_WHOSE = re.compile(
    rf"\b(?:(?P<gauge>{any_of('gauge')})|crankpin|pin|piston(?= at)|crank(?= pos| angle))\b"
)
# In "dial reading at position" it is the figures that are the gauge's, and not the place.
_WHAT_IT_SHOWS = re.compile(
    rf"(?<!of )(?<!of the )\b({any_of('gauge')} )+(reading|value|figure|zero)\w*\b(?! (pos|loc))"
)
_GAUGE_PLACED = re.compile(
    rf"\b{any_of('gauge')}('s)? ({any_of('position')}\b|(at|side)\W*$)"
    rf"|\b{any_of('position')}\.? (of (the )?|\(){any_of('gauge')}\b"
)
_NOT_THE_OTHER = re.compile(
    r"[,(]? ?(and )?not (those |that )?(of |to )?(the )?(crankpin|pin|crank|(dial )?gauge)\b.*"
)
_TELLS_WHOSE = re.compile(
    r"(the |all )?(positions?|locations?|labels|letters|angles|readings(?=.* position)"
    r"|(([tbps]|top|bottom|port|stbd|starboard)\b\W*(and )?)+)( [a-z]+){0,2}? ?"
    r"([:=]|\b(are|is|refers?|names?|gives?|shows?|indicates?|denotes?|means?)\b)"
)
_HOW_IT_IS_SET = re.compile(
    r"\b(zero\w*|set|between|cent(re|er)|opposite (to )?(the )?(crank)?pin)\b"
)
_SIDE_NAME = r"cam(?:shaft)?|fuel pump|exhaust|operating|control|rear"
_SIDE = re.compile(
    rf"(?:the |position )?(?P<which>first|{_SIDE_NAME}|[bcde])(?: side)?"
    r"(?: port (?:stbd|starboard))?(?: is)?(?: on| to)?(?: the)?"
    r" (?:(?P<port>port|ps)|starboard|stbd|stb|sb)(?: side)?"
)
_A_SHIPS_SIDE = re.compile(r"\b(port|starboard|stbd)\b")
_SECOND_SIDES = ("e", "exhaust", "rear", "d")
_ZERO_AT_BOTTOM = re.compile(
    r"(?<![\d.,])0 ?(°|deg\w*)?( is| at| ?[=:])+ ?(the )?(bottom|bdc)"
    r"|(bottom|bdc) ?(=|is) ?0 ?(°|deg)"
    r"|(angles?|degrees).*\b(from|after|starts? \w+) (the )?((crank)?pin (at )?)?"
    r"(bottom|bdc|low\w*|down)"
)
_OTHER_WAY_ROUND = re.compile(
    r"\b(anticlockwise|counterclockwise|ccw|astern)\b|\b90\b[^,;\d]{0,24}\bport\b"
    r"|\b(pin|crank\w*|turn\w*)\b.*\b(to|towards?|via|through) (the )?port\b"
)
_SIDES_CROSSED = re.compile(
    rf"^(?=.*\bport\b)(?=.*\b(starboard|stbd)\b).*\b({any_of('reversal')}|under [ps])\b"
)
_DEFINITION = re.compile(r"(?:position |pos\.? ?)?\(?([a-z]\d?)\)? ?(?:[=:)-]|\bis\b) ?(.+)")
_NEXT_DEFINITION = re.compile(r"[,;./] ?(?=[a-z]\d? ?[=:-])| (?=[a-z]\d? ?[=:])")


def places_stated(row: Row) -> Iterator[Statement]:
    clauses = clauses_in(row)
    for (text, cell, _), beside in zip(clauses, [*clauses[1:], None], strict=True):
        pair = f"{text} : {beside.text}" if beside and len(text) < 40 else text
        if side := _side(text, cell) or _side(pair, cell):
            yield side
        elif _SIDES_CROSSED.search(text):
            yield Statement("first_side", None, cell, "likely")
        elif re.search(rf"\b({_SIDE_NAME})\b.* side\b", text) and _A_SHIPS_SIDE.search(text):
            yield Statement("first_side", None, cell, "label", "man")
        if whose := _whose(pair if words(text) and holds_only(text, "position") else text, cell):
            yield whose
        if _ZERO_AT_BOTTOM.search(text):
            yield Statement("position_of", "gauge", cell, "likely", "angles")
        if _OTHER_WAY_ROUND.search(text) and not mentions(text, "subject"):
            yield Statement("first_side", None, cell, "likely", "angles")


def whose_positions(rows: Sequence[Row], table: Table) -> Iterator[Statement]:
    """By the heading over the positions, or by their own words, as in "Gauge at top"."""
    for row in rows:
        for cell in row.values():
            if not (named := _named_in(cell.folded)):
                continue
            text, is_heading = cell.folded, heads_positions(cell, row, table)
            is_placing = mentions(text, "position") or re.search(r"\b(at|side)\W*$", text)
            if is_heading and is_placing and (named[0] != "gauge" or _GAUGE_PLACED.search(text)):
                yield Statement("position_of", named[0], cell)
                continue
            # With nothing beside it, it is a title or else a field left blank.
            is_lone = len(row) == 1 and is_placing and (_is_label(text) or text.endswith(" at"))
            is_hint = (is_placing or holds_only(text, "gauge")) if is_heading else is_lone
            if is_hint and not table.has_near_bottoms:
                yield Statement("position_of", named[0], cell, "likely")
    for cell, _ in table.positions:
        if (named := _named_in(cell.folded)) and not re.search(r"reading|value|zero", cell.folded):
            yield Statement("position_of", named[0], cell) if len(named) == 1 else _doubt(cell)


def heads_positions(cell: Cell, row: Row, table: Table) -> bool:
    """Whether a cell heads the position labels, and is not a field of the form's head."""
    top, labels = row_number(table.header), [heading.cell for heading in table.positions]
    if cell.row == top:
        return True
    if all(label.column != cell.column for label in labels):
        return False
    if cell.row != top - 1:
        return top < cell.row < labels[0].row
    under, beside = table.header.get(cell.column), row.get(cell.column + 1)
    has_value = beside and not re.match(rf"{THROW_WORD}|unit", beside.folded)
    return not has_value and (under is None or under in labels)


def legend_in(rows: Sequence[Row]) -> dict[str, str]:
    """The words that a legend such as "A = top" gives each letter."""
    legend: dict[str, str] = {}
    for row in rows:
        texts = [cell.folded for cell in row.values()]
        for text, beside in zip(texts, [*texts[1:], ""], strict=True):
            for part in _NEXT_DEFINITION.split(f"{text} = {beside}" if len(text) <= 2 else text):
                if (match := _DEFINITION.fullmatch(part.strip(" ."))) and words(match[2]):
                    legend.setdefault(match[1], match[2])
    return legend


def with_legend(positions: Sequence[Heading], legend: dict[str, str]) -> Iterator[Heading]:
    is_whole = sum(cell.folded in legend for cell, _ in positions) > 2
    for heading in positions:
        letter = heading.cell.folded
        label = parse_label(f"{letter} ({legend[letter]})") if letter in legend else None
        yield heading._replace(meaning=label) if label and (label.worded or is_whole) else heading


def _side(text: str, cell: Cell) -> Statement | None:
    if (match := _SIDE.fullmatch(" ".join(words(text)))) is None:
        return None
    scheme = {"first": None, "b": "lettered", "d": "lettered"}.get(match["which"], "man")
    is_port = (match["which"] in _SECOND_SIDES) != bool(match["port"])
    return Statement("first_side", "port" if is_port else "starboard", cell, "plain", scheme)


def _whose(text: str, cell: Cell) -> Statement | None:
    text, is_denied = _NOT_THE_OTHER.subn("", text)
    named, is_rule = _named_in(text), _TELLS_WHOSE.match(text)
    is_of_positions = is_rule and re.match(r"(the |all )?(positions|locations) ", text)
    if not named and (
        is_denied or (is_of_positions and (unknown_words(text) or mentions(text, "reversal")))
    ):
        return _doubt(cell)
    if not named or not (is_rule or mentions(text, "position", "place")):
        return None
    has_both_ends = re.search(r"\b(top|tdc)\b", text) and re.search(r"\b(bottom|bdc)\b", text)
    # `with_legend` checks each letter of a key against its words.
    is_key = named == ["crankpin"] and len(_NEXT_DEFINITION.split(text)) > 4
    if (
        has_both_ends
        and not is_key
        and re.search(r"(=|when).*\b(top|tdc|bottom|bdc)\b", text)
        and not mentions(text, "opens", "closes")
    ):
        return _doubt(cell)
    rest = re.sub(r"\b(refers?|names?|labels|letters)\b", "", text)
    if (
        is_rule
        and len(named) == 1
        and holds_only(rest, "plain", "position", "place", "gauge", "pin", "at")
    ):
        return Statement("position_of", named[0], cell)
    if "gauge" not in named:
        return (
            _doubt(cell) if mentions(text, "reversal") and not _HOW_IT_IS_SET.match(text) else None
        )
    is_setting_up = (
        _HOW_IT_IS_SET.search(text) or ANY_UNIT.search(text) or mentions(text, "subject")
    )
    return None if _is_label(text) or (is_setting_up and not is_rule) else _doubt(cell)


def _is_label(text: str) -> bool:
    rest = re.sub(r"\b(of|the)\b", "", text)
    return "=" not in text and holds_only(rest, "gauge", "position", "throw", "number")


def _named_in(text: str) -> list[str]:
    found = _WHOSE.finditer(_WHAT_IT_SHOWS.sub("", text))
    return list(dict.fromkeys("gauge" if match["gauge"] else "crankpin" for match in found))


def _doubt(cell: Cell) -> Statement:
    return Statement("position_of", None, cell, "likely")
