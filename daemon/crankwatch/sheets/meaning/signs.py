"""What a form's text says of the gauge's sign. A sign that nothing explains is a doubt."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from crankwatch.sheets.decoding.cells import Row, row_number
from crankwatch.sheets.meaning.statements import Clause, Statement, clauses_in, guess_is_safe
from crankwatch.sheets.vocabulary.labels import NUMBER_WORD, THROW_WORD
from crankwatch.sheets.vocabulary.units import without_unit
from crankwatch.sheets.vocabulary.words import (
    any_of,
    holds_only,
    is_foreign,
    kinds_of,
    mentions,
    words,
)

_SIGN = re.compile(
    rf"(?P<plus>\b{any_of('plus')}\b|\+(?:ve\b)?)|\b{any_of('minus')}\b|(?<![\w)])-(?:ve\b)?|(?<=\w)-(?= |$)"
)
_EITHER_SIGN = re.compile(r"\+ ?/ ?-|- ?/ ?\+|\+-|\+ or -|plus or minus")
_SIGNED_NUMBER = re.compile(r"[+-] ?(?=[.,]?\d)")
_RULE_OR_ARROW = re.compile(r"<?-{2,}>?|->|<-")
_LINK = r"(?:is|are|as|means?|for|when|if|reads?|shows?|gives?|indicates?|denotes?|sign|=|:)"
# A dash or a plus between two words joins them, unless one of them needs a sign beside it.
_JOINER = re.compile(
    rf"(?P<needed>(?:\b{_LINK}|[=:]) ?[+-]|[+-] ?(?:{_LINK}\b|=))|(?<=[\w).]) ?[+-] ?(?=[\w(])"
)
_DASH_BESIDE_A_SIGN = re.compile(
    r" - (?=positive|negative|plus|minus|\(?\+|\(-)|(?:(?<=tive)|(?<=plus)|(?<=minus)|(?<=\+)|(?<=[+-]\))) - (?=\w)"
)
_ONE_THROW = re.compile(rf"\b(?:{THROW_WORD}|{NUMBER_WORD})\W{{0,2}}\d")
_ANSWERED = re.compile(r" ?[|:=] ?(no|false)$")
_TIMES_MINUS_ONE = re.compile(r"([x*]|\bby) ?\(?- ?1\b")
_HEADS_A_RULE = re.compile(
    r"\b(sign convention|sign rule|polarity)\b|^signs?\b.*\b(maker|manual|as per)"
)


class _Marks(NamedTuple):
    moves: tuple[bool, ...]
    """In order and without repeats. True opens."""
    signs: tuple[bool, ...]
    """True is plus."""

    @property
    def positive_way(self) -> str | None:
        """In "opening +, closing -" as in "+ opening, - closing"."""
        if not self.moves or len(self.moves) != len(self.signs):
            return None
        return "opening" if self.moves[0] == self.signs[0] else "closing"


def signs_stated(rows: Sequence[Row]) -> Iterator[Statement]:
    for row in _with_legends_in_one_row(rows):
        for is_plain, group in groupby(clauses_in(row), lambda clause: _is_plain(clause.text)):
            run = list(group)
            for one in [_joined(run)] if is_plain else run:
                if said := _statement(one, row, is_plain=is_plain):
                    yield said


def _joined(run: list[Clause]) -> Clause:
    """A statement may be several cells in a row."""
    first = next((c for c in run if any(_marks(c.text))), run[0])
    return Clause(" | ".join(clause.text for clause in run), first.cell, run[0].label)


def _statement(clause: Clause, row: Row, *, is_plain: bool) -> Statement | None:
    text, cell, label = clause
    marks = _marks(text)
    if mentions(label, "subject") and re.match(r"(open|closed)\b|\W*$", text):
        return None
    if marks.moves and marks.signs:
        value = marks.positive_way
        if is_plain and value and _ANSWERED.search(text):
            return Statement("sign", "opening" if value == "closing" else "closing", cell)
        is_safe = guess_is_safe(text) and not mentions(
            f"{label} {cell.folded}", "reversal", "earlier"
        )
        # A dash by itself may be a bullet, or a field left blank.
        is_dash = len(marks.moves) == 1 and re.search(r"^- \w|\| -$", text) and "=" not in text
        is_sure = (
            is_plain
            and is_safe
            and value
            and not is_dash
            and not mentions(f"{label} {cell.folded}", "contrast")
        )
        return Statement("sign", value if is_safe else None, cell, "plain" if is_sure else "likely")
    if _HEADS_A_RULE.search(text) and not marks.signs and not mentions(text, "reversal"):
        has_value = not holds_only(text, "polarity") or cell.column + 1 in row
        return Statement("sign", None, cell, "label") if has_value else None
    if (
        marks.moves == (False,)
        and is_plain
        and len(words(text)) > 1
        and not mentions(text, "event")
    ):
        return Statement("sign", "closing", cell, "likely")
    return Statement("sign", None, cell, "likely") if _may_bear(clause, marks) else None


def _may_bear(clause: Clause, marks: _Marks) -> bool:
    """Text that pairs no sign with a movement, and yet may tell which way the readings count."""
    text = clause.text
    of_readings = mentions(text, "polarity", "gauge", "reading")
    if _TIMES_MINUS_ONE.search(text) or (
        mentions(text, "reversal") and of_readings and not _is_repair(text)
    ):
        return True
    if marks.moves:
        is_rule = of_readings or "=" in text or mentions(text, "direction")
        is_linked = mentions(text, "more", "less", "direction") or re.search(
            r"=|\b(means?|when)\b", text
        )
        return bool(is_rule and is_linked) and not mentions(text, "event", "subject")
    if not marks.signs or clause.is_a_name or not re.search(r"[\w+]|\(-\)", text):
        return False
    if is_foreign(text) or mentions(text, "polarity", "direction"):
        return not mentions(f"{clause.label} {text}", "subject") or mentions(text, "polarity")
    is_remark = (_ONE_THROW.search(text) and not of_readings) or mentions(
        f"{clause.label} {text}", "subject", "event"
    )
    is_remark = is_remark or (
        _ONE_THROW.search(text)
        and guess_is_safe(text)
        and not re.search(r"\b(should|omitted|missing)", text)
    )
    return not is_remark or (of_readings and mentions(text, "contrast"))


def _is_repair(text: str) -> bool:
    """A gauge is changed like any tool, and readings change by themselves."""
    turning = [word for word in words(text) if "reversal" in kinds_of(word)]
    return not mentions(text, "polarity") and set(turning) <= {
        "changed",
        "exchanged",
        "wrong",
        "opposite",
    }


@lru_cache(maxsize=4096)
def _is_plain(text: str) -> bool:
    rest = _ANSWERED.sub("", "|" + without_unit(_as_moves(text)))
    return not re.search(r"\d", rest) and holds_only(
        rest, "plain", "opens", "closes", "plus", "minus"
    )


@lru_cache(maxsize=4096)
def _marks(text: str) -> _Marks:
    text = _RULE_OR_ARROW.sub(" = " if mentions(text, "opens", "closes") else " ", _as_moves(text))
    kinds = (kinds_of(word) for word in words(text))
    moves = tuple(
        opens for opens, _ in groupby("opens" in k for k in kinds if k & {"opens", "closes"})
    )
    text = _DASH_BESIDE_A_SIGN.sub(" ", without_unit(text))
    if len(moves) < 2:
        text = _EITHER_SIGN.sub(" ", text)
        text = text if moves else _SIGNED_NUMBER.sub("", text)
        if not (moves and re.search(r"(^|[|(] ?)\+|\+ ?($|[|)])", text)) or " - " in text:
            text = _JOINER.sub(lambda match: _kept(match, text, has_move=bool(moves)), text)
        if not moves and "+" not in text:
            text = (
                re.sub(r"^- |\| -(?= \||$)|: -$", " ", text)
                if is_foreign(text)
                else re.sub(r"^-|(?<![=s] )(?<![=(])-$|\| -", " ", text)
            )
    return _Marks(
        moves, tuple(plus for plus, _ in groupby(bool(m["plus"]) for m in _SIGN.finditer(text)))
    )


def _kept(joiner: re.Match[str], text: str, *, has_move: bool) -> str:
    is_sign = (
        "+" in joiner[0]
        and " " in joiner[0]
        and (is_foreign(text) or (has_move and _is_plain(text)))
    )
    return joiner[0] if joiner["needed"] or is_sign else " "


def _as_moves(text: str) -> str:
    """The distance between the webs grows as they open."""
    text = text.replace("web closure", "web closing")
    if not mentions(text, "spacing"):
        return text
    return re.sub(
        r"[a-z]+",
        lambda w: _MOVE_OF.get(next(iter(kinds_of(w[0]) & _MOVE_OF.keys()), ""), w[0]),
        text,
    )


_MOVE_OF = {"more": "opening", "less": "closing"}


def _with_legends_in_one_row(rows: Sequence[Row]) -> Iterator[Row]:
    """A legend may have the movements in one row, and their signs under or over them."""
    by_number = {
        row_number(row): row for row in rows if any(_marks(c.folded).moves for c in row.values())
    }
    signs = {
        row_number(row): row
        for row in rows
        if row_number(row) not in by_number
        and {row_number(row) - 1, row_number(row) + 1} & by_number.keys()
    }
    taken = set()
    joined = {}
    for number, row in by_number.items():
        moving = [column for column, cell in row.items() if _marks(cell.folded).moves]
        near = [signs[n] for n in (number + 1, number - 1) if n in signs]
        fitting = [
            other for other in near if all(c in other and _is_sign(other[c].folded) for c in moving)
        ]
        if len(fitting) == 1 and not any(
            _is_sign(c.folded) or _marks(c.folded).signs for c in row.values()
        ):
            (other,) = fitting
            joined[id(row)] = row | {
                c: row[c]._replace(folded=f"{row[c].folded} = {other[c].folded}") for c in moving
            }
            taken |= {other[column] for column in moving}
    for row in rows:
        if rest := {c: cell for c, cell in joined.get(id(row), row).items() if cell not in taken}:
            yield rest


def _is_sign(folded: str) -> bool:
    return (
        len(_SIGN.findall(folded)) == 1
        and _is_plain(folded)
        and not mentions(folded, "opens", "closes")
    )
