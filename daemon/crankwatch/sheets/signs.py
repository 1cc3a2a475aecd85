"""What a form's text says of the gauge's sign."""

import re
from collections.abc import Iterator
from itertools import groupby

from crankwatch.sheets.cells import Cell, Row
from crankwatch.sheets.statements import Convention, clauses, without_note_label
from crankwatch.sheets.units import without_unit

# Closing webs compress the gauge.
_MOVE = re.compile(
    r"\b(?:(?P<opens>open(?:ing|s|ed)?|spread(?:ing|s)?|exten(?:sion|ds|ded)|outwards?|apart)"
    r"|clos(?:ing|e[sd]?)|(?<=web )closure|compress(?:ion|e[sd])|inwards?|together)\b"
)
_SIGN = re.compile(
    r"(?P<plus>\b(?:positive(?:ly)?|plus)\b|\+(?:ve\b)?)"
    r"|\b(?:negative(?:ly)?|minus)\b|(?<!\w)-(?:ve\b)?"
)
_DASH_BETWEEN_WORDS = re.compile(r"(?<=\w) - (?=\w)")
_DASH_BESIDE_A_SIGN = re.compile(
    r" - (?=positive|negative|plus|minus|\+)|(?:(?<=tive)|(?<=plus)|(?<=minus)) - (?=\w)"
)
_PLAIN_WORDS = re.compile(
    r"note|nb|remarks?|signs?|convention|polarity|the|an?|all|of|is|are|as|and|in|for|when|if|with"
    r"|means?|indicates?|denotes?|shows?|gives?|reads?|counts?|counted|regarded|considered|taken"
    r"|recorded|moves?|(crank ?)?(webs?|throws?)|crank|crankshaft|dial|gauge|gage|indicator"
    r"|readings?|values?|figures?|deflections?|units?|distance|between|yes|true|no|false"
)
_DENIED = re.compile(r"[|:=] ?(no|false)$")
_NEGATION = re.compile(r"\b(not|no|never|false|opposite|reversed?|inverted)\b")
_ABOUT_THE_SIGN = re.compile(
    r"\b(sign convention|polarity)\W+\w|\bsigns? (are |is )?(reversed|inverted|opposite)"
    r"|\b(reversed|inverted) signs?\b"
    r"|^\W*(positive|negative|plus|minus|[+-](ve)?)\W*(sign|readings?|values?)? ?(=|means|indicat)"
)
_ABOUT_THE_GAUGE = re.compile(r"web|throw|gauge|dial|reading|deflection|^\W*(opening|closing) is")
_LINK = re.compile(r"=|\b(is|are|as|means?|when\w*|counts?|reads?|indicates?|shows?|gives?)\b")
_ABOUT_SOMETHING_ELSE = re.compile(
    r"\d|\b(error|check|cocks?|doors?|valves?|clos\w+ to|cyl\w*|limits?|trim|was|were)\b"
)


def signs_stated(row: Row) -> Iterator[Convention]:
    """A statement is one cell or several in a row, with no word in it that tells of more."""
    row = {column: cell._replace(folded=_as_moves(cell.folded)) for column, cell in row.items()}
    if not any(_MOVE.search(cell.folded) for cell in row.values()):
        for column, cell in row.items():
            beside = row[column + 1].folded if column + 1 in row else ""
            if _ABOUT_THE_SIGN.search(f"{cell.folded} {beside}") and not _ABOUT_THE_SIGN.search(
                beside
            ):
                yield Convention("closing_positive", None, cell, is_plain=False)
        return
    for is_plain, cells in groupby(row.values(), lambda cell: _is_plain(cell.folded)):
        if is_plain:
            run = list(cells)
            # A bare "Open" or "Closed" beside other text is the state of something else.
            if len(run) == len(row) or not any(c.folded in ("open", "closed") for c in run):
                yield from _statement(run)
        else:
            yield from (doubt for cell in cells for doubt in _doubts(cell))


def _as_moves(text: str) -> str:
    """The distance between the webs grows as they open."""
    if "distance" not in text:
        return text
    return re.sub(r"increas\w+", "opening", re.sub(r"decreas\w+|reduc\w+", "closing", text))


def _statement(cells: list[Cell]) -> Iterator[Convention]:
    text = " | ".join(cell.folded for cell in cells)
    moves, signs = _marks(text)
    if moves and signs:
        value = _paired(moves, signs)
        if value is not None and _DENIED.search(text):
            value = not value
        # A dash in a cell of its own may only stand for a field left blank.
        is_plain = len(moves) > 1 or cells[-1].folded != "-"
        cell = next(cell for cell in cells if _MOVE.search(cell.folded))
        yield Convention("closing_positive", value, cell, is_plain and value is not None)


def _doubts(cell: Cell) -> Iterator[Convention]:
    """Free text that speaks of the sign in general, and not of one reading."""
    for clause in clauses(cell.folded):
        moves, signs = _marks(clause)
        is_rule = _is_plain(clause) or (
            _ABOUT_THE_GAUGE.search(clause)
            and _LINK.search(clause)
            and not _ABOUT_SOMETHING_ELSE.search(without_unit(clause))
        )
        if (moves and signs and is_rule) or _ABOUT_THE_SIGN.search(clause):
            value = None if _NEGATION.search(clause) else _paired(moves, signs)
            yield Convention("closing_positive", value, cell, is_plain=False)


def _is_plain(text: str) -> bool:
    rest = _SIGN.sub(" ", _MOVE.sub(" ", without_unit(without_note_label(text))))
    return all(_PLAIN_WORDS.fullmatch(word) for word in re.findall(r"\w+", rest))


def _marks(text: str) -> tuple[list[bool], list[bool]]:
    """The movements (True opens) and the signs (True is plus) in order, without repeats."""
    moves = [opens for opens, _ in groupby(bool(m["opens"]) for m in _MOVE.finditer(text))]
    text = _DASH_BESIDE_A_SIGN.sub(" ", text)
    if len(moves) < 2:
        text = _DASH_BETWEEN_WORDS.sub(" ", text).replace("+/-", "")
    return moves, [plus for plus, _ in groupby(bool(m["plus"]) for m in _SIGN.finditer(text))]


def _paired(moves: list[bool], signs: list[bool]) -> bool | None:
    """Whether closing is positive, in "opening +, closing -" as in "+ opening, - closing"."""
    return moves[0] != signs[0] if moves and len(moves) == len(signs) else None
