"""Headings of the engineer's own arithmetic, such as "(B1+B2)/2" or "Vertical"."""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

from crankwatch.sheets.labels import CODES, tidy_codes


class Formula(NamedTuple):
    weights: tuple[tuple[str, float], ...]
    """A sum of readings, by their position codes."""
    by_name: bool = False
    """The heading is a word, so its codes are port-starboard ones whatever the sheet's scheme."""


BOTTOM_MEAN = Formula((("B1", 0.5), ("B2", 0.5)), by_name=True)
_NAMED = {
    r"(mean|average|avg|av)\b.*\b(b|b1|x|a|bottom|bdc)\b.*|(b|bottom)\W+(mean|average|avg)\W*": (
        BOTTOM_MEAN
    ),
    r"(closure|check)\W*": Formula((("T", 1), ("B", 1), ("P", -1), ("S", -1)), by_name=True),
    r"d?v|(.*\W)?vert(\.|ical|ikal)?(\W.*)?|top ?- ?bottom|tdc ?- ?bdc": Formula(
        (("T", 1), ("B", -1)), by_name=True
    ),
    r"d?h|(.*\W)?hor(\.|iz\.?|izontal)?(\W.*)?|port ?- ?(stbd|starboard)": Formula(
        (("P", 1), ("S", -1)), by_name=True
    ),
}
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
    if len(folded) > 80 or re.search(r"\b(limit|max|allow|permi|prev|last|change)", folded):
        return None
    text = tidy_codes(folded).replace("[", "(").replace("]", ")").replace(",", ".")
    named = next((formula for name, formula in _NAMED.items() if re.fullmatch(name, text)), None)
    if named is BOTTOM_MEAN and "-" not in text:
        return named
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
