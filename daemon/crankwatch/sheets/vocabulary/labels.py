"""Headings that name a throw or a position."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from crankwatch.intake.positions import SCHEMES
from crankwatch.sheets.vocabulary.units import parse_number, without_unit
from crankwatch.sheets.vocabulary.words import mentions, table

THROW_WORD = r"(?:cyl(?:inder)?s?|throws?|crank(?: ?throw)?|web)"
NUMBER_WORD = r"(?:unit|number|n[or°]?|#)"
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv")
_BEFORE_THROW = rf"(?:(?:{THROW_WORD}|{NUMBER_WORD}s?|u|[aclz](?=\d))[ .:°-]*){{0,3}}"
_THROW = re.compile(
    rf"{_BEFORE_THROW}"
    rf"(?:(?P<number>\d{{1,2}})(?:[.,]0*|st|nd|rd|th| ?#)?|\b(?P<roman>{'|'.join(_ROMAN)})\b\.?)"
    rf"(?: no)?(?: ?(?:{THROW_WORD}|unit)\.?)?"
    r"(?: ?\([^()]*\)| (?:- )?(?:fwd|fore|forward|aft|free|drive|driving|flywheel)(?: end| side)?)?"
)
_BANKED = r"([ablr]?) ?(\d{1,2}) ?([ablr]?)"
_PAIR = re.compile(rf"{_BEFORE_THROW}{_BANKED} ?(?:[/+&,-]|and|[yiи]) ?{_BEFORE_THROW}{_BANKED}")
CODES = frozenset(code.lower() for scheme in SCHEMES.values() for code in scheme)
_ANGLE = re.compile(r"([+-]?\d+(?:[.,]\d+)?) ?(?:°|deg(?:rees?)?\b\.?)")
_O_CLOCK = re.compile(r"(3|6|9|12) ?o\W?clock")
_COUNTER = re.compile(r"^(?:pos\w*\.? ?)?\(?[1-8f-h](?:[.):]| -|(?= \()| (?=[a-z]{3}))")
_MEANINGS = {
    word: kind for kind, listed in table("positions.toml").items() for word in listed.split()
}
_SIDE_CODES = {"port": "P", "starboard": "S", "first": "C", "second": "E"}
_SIDE_LETTERS = {"p": "port", "s": "starboard"}


class Label(NamedTuple):
    """Either a scheme's letter or an angle."""

    code: str | None = None
    angle_deg: float | None = None
    side: str | None = None
    """Written beside it: "port" or "starboard", or the scheme's "first" or "second" side."""
    spelt_out: bool = False
    """The code comes from a word, such as T from "Top"."""
    worded: "Label | None" = None
    """What the words beside a letter say by themselves."""
    unknown: frozenset[str] = frozenset()
    """Words beside a letter that are not understood."""


@lru_cache(maxsize=1024)
def parse_throw(folded: str) -> int | None:
    match = _THROW.fullmatch(without_unit(folded))
    if match is None:
        return None
    return _ROMAN.index(match["roman"]) + 1 if match["roman"] else int(match["number"])


@lru_cache(maxsize=1024)
def parse_pair(folded: str) -> tuple[int, int] | None:
    """The two cylinders of a V engine that share a throw, as in "3 and 4" or "A2/B2"."""
    match = _PAIR.fullmatch(folded)
    if match is None or (match[2] == match[5] and match[1] + match[3] == match[4] + match[6]):
        return None
    return int(match[2]), int(match[5])


def throws_of_pairs(pairs: Sequence[tuple[int, int]]) -> list[int] | None:
    """Cylinders are numbered across the V, along one bank and then the other, or in each bank."""
    steps = {second - first for first, second in pairs}
    if steps == {1} and all(first % 2 for first, _ in pairs):
        return [second // 2 for _, second in pairs]
    if steps == {0} or (len(steps) == 1 and min(steps) >= max(first for first, _ in pairs)):
        return [first for first, _ in pairs]
    return None


def is_lone_letter(folded: str) -> bool:
    """I, V and X are throws only among other throws: X is a position too, and V a sum."""
    return folded.rstrip(".") in ("i", "v", "x")


def parse_angle(folded: str) -> Label | None:
    """A bare number, where a position is expected."""
    angle = parse_number(folded)
    return None if angle is None or abs(angle) > 720 else Label(angle_deg=angle)


def tidy_codes(folded: str) -> str:
    # In "reading x 1/100 mm" the x multiplies.
    text = without_unit(re.sub(r"(?<=[a-z] )x (?=[\d.])", "", folded))
    return re.sub(r"\bb[ .-]?([12])\b(?![./])", r"b\1", text)


@lru_cache(maxsize=1024)
def parse_label(folded: str) -> Label | None:
    """A position by letter, word or angle with its degree sign; None for any other text."""
    if len(folded) > 80:
        return None
    text = re.sub(r"\bb([ps])\b", r"bottom \1", _COUNTER.sub("", tidy_codes(folded)).strip())
    text = re.sub(r"\b([tb])\.d\.c\b", r"\1dc", text).replace("stb'd", "stbd")
    text = re.sub(r"\b(bdc|bottom|btm|bot)([12ps])\b", r"\1 \2", text)
    text = re.sub(r"\b([ps])[/.]s\b", r"\1 side", _O_CLOCK.sub(_as_place, text))
    degrees = _ANGLE.search(text)
    words = re.findall(r"[^\W_]+", _ANGLE.sub(" ", text))
    codes = [word for word in words if word in CODES]
    meanings = {_MEANINGS[word] for word in words if word in _MEANINGS}
    worded = _spelt_out(meanings, parse_number(degrees[1]) if degrees else None)
    side = _side(meanings)
    if unknown := frozenset(words).difference(CODES, _MEANINGS):
        set_apart = len(codes) == 1 and re.search(rf"^{codes[0]} ?[-:(=]|\({codes[0]}\)$", text)
        if not set_apart or mentions(text, "earlier", "derived", "reversal", "plus", "minus"):
            return None
        return Label(codes[0].upper(), side=side, worded=worded, unknown=unknown)
    if len(codes) == 2 and codes[1] in ("p", "s") and "-" not in text:
        return Label(codes[0].upper(), side=_SIDE_LETTERS[codes[1]], worded=worded)
    if "bottom" in meanings and codes in (["p"], ["s"]):
        return Label("B", side=_SIDE_LETTERS[codes[0]], spelt_out=True)
    if codes:
        is_one = len(codes) == 1 or set(codes) in ({"b1", "x"}, {"b2", "y"})
        return Label(codes[0].upper(), side=side, worded=worded) if is_one else None
    return worded


def _as_place(hour: re.Match[str]) -> str:
    """Which side three o'clock is depends on where one stands."""
    return {"12": "top", "6": "bottom"}.get(hour[1], hour[0])


def _side(meanings: set[str]) -> str | None:
    turns = {"first": "early", "second": "late"}
    return next((side for side in _SIDE_CODES if {side, turns.get(side)} & meanings), None)


def _spelt_out(meanings: set[str], angle: float | None) -> Label | None:
    side = _side(meanings)
    if {"top", "bottom"} <= meanings or {"port", "starboard"} <= meanings:
        return None
    if "top" in meanings:
        if side in ("port", "starboard"):
            return Label(angle_deg=330.0 if side == "port" else 30.0)
        is_plain = side is None and "hand" not in meanings and not (angle or 0) % 180
        return Label("T", spelt_out=True) if is_plain else None
    if "bottom" in meanings:
        if side is None and angle is not None and angle % 180:
            return Label(angle_deg=angle) if abs(angle - 180) < 90 else None
        return Label("B", side=side, spelt_out=True)
    if side is not None and meanings.isdisjoint(("early", "late")):
        first_or_second = next((s for s in ("first", "second") if s in meanings), side)
        return Label(_SIDE_CODES[first_or_second], side=side, spelt_out=True)
    return None if angle is None or side is not None else Label(angle_deg=angle)
