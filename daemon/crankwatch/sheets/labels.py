"""Headings that name a throw or a position."""

import re
from functools import lru_cache
from typing import NamedTuple

from crankwatch.intake.positions import SCHEMES
from crankwatch.sheets.cells import parse_number
from crankwatch.sheets.units import without_unit

THROW_WORD = r"(?:cyl(?:inder)?s?|zyl(?:inder)?|syl|cil(?:indro)?|throws?|crank(?: ?throw)?|web)"
NUMBER_WORD = r"(?:unit|number|n[or°]?|#)"
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv")
_THROW = re.compile(
    rf"(?P<before>(?:(?:{THROW_WORD}|{NUMBER_WORD}|u|c(?=\d))[ .:°-]*){{0,3}})"
    rf"(?:(?P<number>\d{{1,2}})(?:[.,]0*|st|nd|rd|th| ?#)?|\b(?P<roman>{'|'.join(_ROMAN)})\b\.?)"
    rf"(?P<after> ?(?:{THROW_WORD}|unit)\.?)?"
    r"(?: ?\([^()]*\)| (?:fwd|fore|aft|free end|drive end|flywheel))?"
)
_BANK_PAIR = re.compile(r"a(\d{1,2}) ?[/+&-] ?b\1$")
CODES = frozenset(code.lower() for scheme in SCHEMES.values() for code in scheme)
_ANGLE = re.compile(r"([+-]?\d+(?:[.,]\d+)?) ?(?:°|deg(?:rees?)?\b\.?)")
_MEANINGS = {
    word: meaning
    for meaning, words in {
        "top": "top tdc oben ot",
        "bottom": "bottom btm bot bott bdc unten ut",
        "port": "port portside ps bb backbord",
        "starboard": "starboard stbd stb sb starb steuerbord",
        "first": "camshaft cam fuel manoeuvring maneuvering control 1 start first after",
        "second": "exhaust exh 2 end last before",
        "": "position pos crank pin crankpin near side at to the of dead centre center reading "
        "pump gauge dial point value angle",
    }.items()
    for word in words.split()
}
_SIDE_CODES = {"port": "P", "starboard": "S", "first": "C", "second": "E"}
_SIDE_LETTERS = {"p": "port", "s": "starboard"}
_ORDINALS = frozenset({"1", "2", "start", "first", "after", "end", "last", "before"})


class Label(NamedTuple):
    """Either a scheme's letter or an angle."""

    code: str | None = None
    angle_deg: float | None = None
    side: str | None = None
    """Written beside it: "port" or "starboard", or the scheme's "first" or "second" side."""
    spelt_out: bool = False
    """The code comes from a word, such as T from "Top"."""


@lru_cache(maxsize=1024)
def parse_throw(folded: str) -> int | None:
    match = _THROW.fullmatch(without_unit(_BANK_PAIR.sub(r"\1", folded)))
    if match is None:
        return None
    return _ROMAN.index(match["roman"]) + 1 if match["roman"] else int(match["number"])


def is_lone_letter(folded: str) -> bool:
    """I, V and X are throws only among other throws: X is a position too, and V a sum."""
    return folded.rstrip(".") in ("i", "v", "x")


def parse_angle(folded: str) -> Label | None:
    """A bare number, where a position is expected."""
    angle = parse_number(folded)
    return None if angle is None or abs(angle) > 720 else Label(angle_deg=angle)


def tidy_codes(folded: str) -> str:
    return re.sub(r"\bb[ .-]?([12])\b(?![./])", r"b\1", without_unit(folded))


@lru_cache(maxsize=1024)
def parse_label(folded: str) -> Label | None:
    """A position by letter, word or angle with its degree sign; None for any other text."""
    if len(folded) > 60:
        return None
    text = re.sub(r"\bb([ps])\b", r"bottom \1", tidy_codes(folded))
    text = re.sub(r"\b([tb])\.d\.c\b", r"\1dc", text).replace("stb'd", "stbd")
    text = re.sub(r"\b(bdc|bottom|btm|bot|ut)([12ps])\b", r"\1 \2", text)
    degrees = _ANGLE.search(text)
    angle = parse_number(degrees[1]) if degrees else None
    words = re.findall(r"[^\W_]+", _ANGLE.sub(" ", text))
    codes = [word for word in words if word in CODES]
    meanings = {_MEANINGS[word] for word in words if word in _MEANINGS}
    side = next((side for side in _SIDE_CODES if side in meanings), None)
    if any(word not in CODES and word not in _MEANINGS for word in words):
        set_apart = len(codes) == 1 and re.search(rf"^{codes[0]} ?[-:(]|\({codes[0]}\)$", text)
        return Label(codes[0].upper(), side=side) if set_apart else None
    if len(codes) == 2 and codes[1] in ("p", "s") and "-" not in text:
        return Label(codes[0].upper(), side=_SIDE_LETTERS[codes[1]])
    if "bottom" in meanings and codes in (["p"], ["s"]):
        return Label("B", side=_SIDE_LETTERS[codes[0]], spelt_out=True)
    if codes:
        is_one = len(codes) == 1 or set(codes) in ({"b1", "x"}, {"b2", "y"})
        return Label(codes[0].upper(), side=side) if is_one else None
    return _spelt_out(meanings, side, angle, counted=bool(_ORDINALS & set(words)))


def _spelt_out(
    meanings: set[str], side: str | None, angle: float | None, *, counted: bool
) -> Label | None:
    if "top" in meanings:
        is_plain = side is None and "bottom" not in meanings and not (angle or 0) % 180
        return Label("T", spelt_out=True) if is_plain else None
    if "bottom" in meanings:
        if side is None and angle is not None and angle % 180:
            return Label(angle_deg=angle) if abs(angle - 180) < 90 else None
        return Label("B", side=side, spelt_out=True)
    if side is not None and not counted and not {"port", "starboard"} <= meanings:
        first_or_second = next((s for s in ("first", "second") if s in meanings), side)
        return Label(_SIDE_CODES[first_or_second], side=side, spelt_out=True)
    return None if angle is None or side is not None else Label(angle_deg=angle)
