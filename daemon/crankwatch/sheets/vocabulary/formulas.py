"""Headings of the engineer's own arithmetic, such as "(B1+B2)/2" or "Vertical"."""

import ast
import operator
import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from crankwatch.sheets.vocabulary.labels import CODES, tidy_codes
from crankwatch.sheets.vocabulary.words import mentions


class Formula(NamedTuple):
    weights: tuple[tuple[str, float], ...]
    """A sum of readings, by their position codes."""
    by_name: bool = False
    """The heading is a word, so its codes are port-starboard ones whatever the sheet's scheme."""

    @property
    def vertical_sign(self) -> int:
        """1 if it is top less bottom, -1 if the reverse, and 0 for any other sum."""
        forms = (
            {"T": 1, "B": -1},
            {"T": 1, "B1": -0.5, "B2": -0.5},
            {"C": 1, "A": -0.5, "E": -0.5},
        )
        return self._sign_among(forms)

    @property
    def horizontal_sign(self) -> int:
        return self._sign_among(({"P": 1, "S": -1},))

    def _sign_among(self, forms: Iterable[Mapping[str, float]]) -> int:
        signed = {sign: {code: sign * weight for code, weight in self.weights} for sign in (1, -1)}
        return next((sign for form in forms for sign in signed if signed[sign] == form), 0)


BOTTOM_MEAN = Formula((("B1", 0.5), ("B2", 0.5)), by_name=True)
VERTICAL = Formula((("T", 1), ("B", -1)), by_name=True)
HORIZONTAL = Formula((("P", 1), ("S", -1)), by_name=True)
_NAMED = {
    r"(mean|average|avg|av)\b.*\b(b|b1|x|a|bottom|bdc)\b.*|(b|bottom)\W+(mean|average|avg)\W*": (
        BOTTOM_MEAN
    ),
    r"(closure|check)\W*": Formula((("T", 1), ("B", 1), ("P", -1), ("S", -1)), by_name=True),
    r"[dδ∆]? ?v|(.*\W)?vert(\.|ical)?(\W.*)?": VERTICAL,
    r"[dδ∆]? ?h|(.*\W)?hor(\.|iz\.?|izontal)?(\W.*)?": HORIZONTAL,
}
_DIFFERENCE_OF = re.compile(
    r"(?!.*\b(prev|last|from|since|to)\w*\b).*\b(diff\w*|delta|calculated)\b"
)
_IN_WORDS = {"top": "t", "tdc": "t", "bottom": "b", "bdc": "b", "btm": "b"}
_IN_WORDS |= {"port": "p", "ps": "p", "starboard": "s", "stbd": "s", "sb": "s"}
_DIFFERENCE = re.compile(r"\b({0}) ?(?:-|minus|less) ?({0})\b".format("|".join(_IN_WORDS)))
# Forms go on past the positions' letters to name a sum, as in "F = (A+E)/2" and then "C-F".
_SUM_LETTERS = "fgm"
_DEFINED = re.compile(rf"(?<![\w+-])([{_SUM_LETTERS}])\b ?[=:(]|= ?([{_SUM_LETTERS}])\W*$")
_CODE = rf"\b(?:{'|'.join([*sorted(CODES, reverse=True), *_SUM_LETTERS])})\b"
_EXPRESSION = re.compile(rf"(?:{_CODE}|[\d.()+*/ -])+")
_OPERATIONS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


@lru_cache(maxsize=1024)
def parse_formula(folded: str) -> Formula | None:
    if len(folded) > 80 or (
        mentions(folded, "earlier", "derived") and not _DIFFERENCE_OF.match(folded)
    ):
        return None
    text = tidy_codes(folded).replace("[", "(").replace("]", ")").replace(",", ".")
    named = next((formula for name, formula in _NAMED.items() if re.fullmatch(name, text)), None)
    if named is BOTTOM_MEAN and "-" not in text:
        return named
    if in_words := _DIFFERENCE.search(text):
        one, other = (_IN_WORDS[word] for word in in_words.groups())
        if {one, other} in ({"t", "b"}, {"p", "s"}) and not re.search(r"[+/]", text):
            return Formula(((one.upper(), 1), (other.upper(), -1)), by_name=True)
    explicit = re.sub(r"(?<![a-z\d])([\d.]+) ?x? ?\(", r"\1*(", re.sub(r": ?2", "/2", text))
    spelt = (_linear(candidate) for candidate in _EXPRESSION.findall(explicit))
    return next((formula for formula in spelt if formula), named)


def letter_defined(folded: str) -> str | None:
    """The letter by which later headings may call this one's sum."""
    match = _DEFINED.search(folded)
    return match and (match[1] or match[2]).upper()


def _linear(expression: str) -> Formula | None:
    codes = list(dict.fromkeys(re.findall(_CODE, expression)))
    if len(codes) < 2 or not re.search(r"[+-]", expression):
        return None
    trimmed = re.sub(r"^(\. |[ )-])+|[ .(+-]+$", "", expression)
    # A bracket may reach beyond the expression, as in "Bottom (B = (B1+B2)/2)".
    unclosed = trimmed.count("(") - trimmed.count(")")
    try:
        tree = ast.parse("(" * -unclosed + trimmed + ")" * unclosed, mode="eval").body
        weights = [(code.upper(), _evaluate(tree, {code: 1.0})) for code in codes]
    except (SyntaxError, ValueError, ZeroDivisionError):
        return None
    return Formula(tuple(weights))


def _evaluate(node: ast.expr, values: Mapping[str, float]) -> float:
    match node:
        case ast.Name(id=code):
            return values.get(code, 0.0)
        case ast.Constant(value=int(number) | float(number)):
            return number
        case ast.BinOp(left=left, op=operation, right=right) if type(operation) in _OPERATIONS:
            return _OPERATIONS[type(operation)](_evaluate(left, values), _evaluate(right, values))
    raise ValueError("not a sum of readings")
