"""What a form's text says of the gauge's sign. A sign that nothing explains is a doubt."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from crankwatch.sheets.decoding.cells import Row, row_number
from crankwatch.sheets.meaning.statements import Clause, Statement, clauses_in, guess_is_safe
from crankwatch.sheets.vocabulary.formulas import parse_formula
from crankwatch.sheets.vocabulary.labels import NUMBER_WORD, THROW_WORD
from crankwatch.sheets.vocabulary.marks import Marks, as_moves, marks_in
from crankwatch.sheets.vocabulary.units import without_unit
from crankwatch.sheets.vocabulary.words import holds_only, is_foreign, mentions, words

_ONE_THROW = re.compile(rf"\b(?:{THROW_WORD}|{NUMBER_WORD})\W{{0,2}}\d")
_DENIED = re.compile(r" ?[|:=] ?(no|false)$")
_DEFINES = re.compile(r"=|\b(means?|when\w*|if|indicates?|denotes?|should|omitted|missing)\b")
_EXPLAINS = re.compile(r"=|\b(means?|when\w*|indicates?|denotes?|shows?|reads?|gives?)\b")
_NO_MOVEMENT = re.compile(
    r"\b(set|pick\w*|hold\w*|writ\w*|noted?|look|follow|made|open\w*|warm\w*)[ -](up|down)\b"
)
_OF_THE_READINGS = re.compile(r"\b(webs?|throws?|crank\w*)\b")
_TURNS_THE_SIGN = re.compile(
    r"([x*]|\bby) ?\(?- ?1\b|\bsigns? of (the|all|each|every) (read|val|fig)|\b(without|no) signs?$"
)
_WORKED_EXAMPLE = re.compile(r"\b(e\.g|example)\b.*\d.*\b(enter|writ|record|read|log)\w*\b.*\d")
_NAMES_A_RULE = re.compile(
    r"\b(convention|sign rule|polarity)\b|^signs?\b.*\b(maker|manual|dial|gauge)"
)
# A gauge is changed like any tool, and readings change by themselves.
_NO_TURN = re.compile(r"\b(changed|exchanged|wrong|opposite (?:to )?(?:the )?(?:crank)?pin)\b")
_MERE_STATES = (("close",), ("closed",))
# By itself a dash may be a bullet, or a field left blank.
_MERE_DASH = re.compile(r"^- \w[^=]*$|^[^=]*\| -$")


def signs_stated(rows: Sequence[Row]) -> Iterator[Statement]:
    """A statement may be several cells in a row, with no word in it that tells of more."""
    for row in _with_legends_in_one_row(rows):
        for is_plain, group in groupby(clauses_in(row), lambda clause: _is_plain(clause.text)):
            run = list(group)
            if is_plain:
                cell = next((one.cell for one in run if marks_in(one.text).moves), run[0].cell)
                run = [Clause(" | ".join(one.text for one in run), cell, run[0].label)]
            yield from filter(None, (_statement(one, row, is_plain=is_plain) for one in run))


def _statement(clause: Clause, row: Row, *, is_plain: bool) -> Statement | None:
    text, cell, label = clause
    marks = marks_in(text)
    if mentions(label, "subject") and re.match(r"(open|closed)\b|\W*$", text):
        return None
    if marks.moves and marks.signs:
        return _paired(clause, marks, is_plain=is_plain)
    if _may_bear(clause, marks):
        return Statement("sign", None, cell, "likely")
    if _NAMES_A_RULE.search(text) and (cell.column + 1 in row or not holds_only(text, "polarity")):
        return Statement("sign", None, cell, "label")
    if marks.moves == (False,) and is_plain and words(text) not in _MERE_STATES:
        return Statement("sign", "closing", cell, "likely")
    if "vertical" in text and (formula := parse_formula(text)) and formula.vertical_sign < 0:
        return Statement("sign", None, cell, "likely", "differences")
    return None


def _paired(clause: Clause, marks: Marks, *, is_plain: bool) -> Statement:
    """In "opening +, closing -" as in "+ opening, - closing"."""
    text, cell, label = clause
    is_denied = is_plain and bool(_DENIED.search(text))
    text, around = _DENIED.sub("", text) if is_denied else text, f"{label} {cell.folded}"
    is_safe = guess_is_safe(text) and not mentions(around, "reversal", "earlier")
    if len(marks.moves) != len(marks.signs) or not is_safe:
        return Statement("sign", None, cell, "likely")
    value = "opening" if (marks.moves[0] == marks.signs[0]) != is_denied else "closing"
    is_hedged = mentions(_DENIED.sub("", around), "contrast")
    is_sure = is_plain and not is_hedged and not (len(marks.moves) == 1 and _MERE_DASH.match(text))
    return Statement("sign", value, cell, "plain" if is_sure else "likely")


def _may_bear(clause: Clause, marks: Marks) -> bool:
    """Text that pairs no sign with a movement passes only if it is plainly of something else."""
    text, around = clause.text, f"{clause.label} {clause.text}"
    of_readings = mentions(text, "polarity", "gauge", "reading")
    turned = text if mentions(text, "polarity") else _NO_TURN.sub("", text)
    if _WORKED_EXAMPLE.search(clause.cell.folded):
        return True
    if _TURNS_THE_SIGN.search(text) or (of_readings and mentions(turned, "reversal")):
        return True
    of_readings = of_readings or bool(_OF_THE_READINGS.search(text))
    if marks.signs and of_readings and _DEFINES.search(text):
        return True
    if clause.is_a_name or (mentions(around, "subject") and not mentions(text, "polarity")):
        return False
    if marks.signs:
        is_remark = mentions(around, "event", "person") or _ONE_THROW.search(text)
        return not (is_remark and guess_is_safe(text)) or mentions(text, "polarity", "direction")
    moving = _NO_MOVEMENT.sub("", text)
    if marks.moves:
        is_title = holds_only(text, "plain", "title", "opens", "closes") and not _EXPLAINS.search(
            text
        )
        is_remark = mentions(text, "part") or re.search(r"\b(status|items?)\b", text)
        is_linked = of_readings or re.search(r"[=:]", text) or mentions(moving, "direction")
        return bool(is_linked or is_foreign(text)) and not (is_title or is_remark)
    is_rule = _EXPLAINS.search(text) and mentions(moving, "direction", "more", "less", "spacing")
    return bool(of_readings and is_rule) or (
        mentions(text, "gauge") and mentions(moving, "direction")
    )


@lru_cache(maxsize=4096)
def _is_plain(text: str) -> bool:
    rest = _DENIED.sub("", "|" + without_unit(as_moves(text)))
    kinds = ("plain", "opens", "closes", "plus", "minus")
    return not re.search(r"\d", rest) and holds_only(rest, *kinds)


def _with_legends_in_one_row(rows: Sequence[Row]) -> Iterator[Row]:
    """A legend may have the movements in one row, and their signs under or over them."""
    cells = {cell[:2]: cell for row in rows for cell in row.values()}
    taken = set()
    for row in rows:
        moving = [column for column, cell in row.items() if marks_in(cell.folded).moves]
        if not moving or any(c.folded == "-" or marks_in(c.folded).signs for c in row.values()):
            continue
        if any(mentions(row[column].folded, "subject", "event") for column in moving):
            continue
        top = row_number(row)
        near = ([cells.get((number, column)) for column in moving] for number in (top + 1, top - 1))
        fitting = [signs for signs in near if all(s and _is_sign(s.folded) for s in signs)]
        for sign in filter(None, fitting[0]) if len(fitting) == 1 else ():
            move = row[sign.column]
            cells[move[:2]] = move._replace(folded=f"{move.folded} = {sign.folded}")
            taken.add(sign)
    for row in rows:
        if rest := {
            c: cells[cell[:2]] if taken else cell for c, cell in row.items() if cell not in taken
        }:
            yield rest


def _is_sign(folded: str) -> bool:
    is_bare = holds_only(re.sub(r"\bve\b", "", folded), "plus", "minus", "polarity")
    return is_bare and len(marks_in(f"= {folded} =").signs) == 1
