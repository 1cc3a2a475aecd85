"""The signs in a text, told from dashes and hyphens, and the movements that it names."""

import re
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from crankwatch.sheets.vocabulary.words import any_of, is_foreign, kinds_of, mentions, words

_SIGN_WORD = re.compile(
    rf"(?P<plus>\b{any_of('plus')}\b|\+ve\b)|\b{any_of('minus')}\b|(?<!\w)-ve\b"
)
_MARK = re.compile(rf"{_SIGN_WORD.pattern}|(?P<bare>[+-])")
_EITHER_SIGN = re.compile(r"\+ ?/ ?-|- ?/ ?\+|\+-|\+ or -|plus or minus")
_ARROW = re.compile(r"<?-{2,}>?|->|<-")
_NEEDS_A_SIGN = re.compile(r"(\b(is|are|as|reads?|shows?|gives?|sign|with|with a)|[=(]) ?$|[\"']$")
_TELLS_OF_A_SIGN = re.compile(r"[\"']| ?([=:)]|(is|means?|when|if|indicates?|denotes?|sign)\b)")
_BESIDE_A_SIGN = re.compile(
    r"(tive|plus|minus|\+|[+-]\)) - \w| - (positive|negative|plus|minus|\(?\+|\(-)"
)
_MOVE_OF = {"more": "opening", "less": "closing"}


class Marks(NamedTuple):
    moves: tuple[bool, ...]
    """In order and without repeats. True opens."""
    signs: tuple[bool, ...]
    """True is plus."""


@lru_cache(maxsize=4096)
def marks_in(folded: str) -> Marks:
    text = re.sub(r"\bclosure\b(?! check)(?!.*\d)", "closing", as_moves(folded))
    kinds = (kinds_of(word) for word in words(text))
    moves = [opens for opens, _ in groupby("opens" in k for k in kinds if k & {"opens", "closes"})]
    text = _BESIDE_A_SIGN.sub(lambda dash: dash[0].replace(" - ", " "), text)
    text = _ARROW.sub(" = " if moves else " ", text)
    if len(moves) < 2:
        text = _EITHER_SIGN.sub(" ", text)
    found = (m for m in _MARK.finditer(text) if not m["bare"] or _is_sign(m, len(moves)))
    signs = groupby(bool(match["plus"]) or match["bare"] == "+" for match in found)
    return Marks(tuple(moves), tuple(is_plus for is_plus, _ in signs))


def as_moves(folded: str) -> str:
    """The distance between the webs grows as they open."""

    def as_move(word: re.Match[str]) -> str:
        return next((move for kind, move in _MOVE_OF.items() if mentions(word[0], kind)), word[0])

    text = folded.replace("web closure", "web closing")
    return re.sub(r"[a-z]+", as_move, text) if mentions(text, "spacing") else text


def _is_sign(mark: re.Match[str], moves: int) -> bool:
    before, after = mark.string[: mark.start()], mark.string[mark.end() :]
    joins_left, joins_right = bool(re.search(r"[\w).]$", before)), bool(re.match(r"[\w(]", after))
    if re.match(r" ?[.,]?\d", after):
        return bool(moves) and not joins_left
    if joins_left and joins_right:
        return False
    if _NEEDS_A_SIGN.search(before) or _TELLS_OF_A_SIGN.match(after) or moves > 1:
        return True
    is_between = bool(re.search(r"[\w).] ?$", before) and re.match(r" ?[\w(]", after))
    if mark[0] == "+":
        is_by_move = mentions(" ".join(words(before)[-1:] + words(after)[:1]), "opens", "closes")
        return not is_between or is_by_move or is_foreign(mark.string)
    is_last_of_strange = not after and bool(re.search(r"\w ?$", before)) and is_foreign(before)
    return not is_between and (bool(moves) or is_last_of_strange)
