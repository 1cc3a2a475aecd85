"""How forms spell a number and a unit."""

import re
from functools import lru_cache

from crankwatch.config import gauge

UNIT_WORDS = {
    "0.01mm": "1/100 mm",
    "mm": "mm",
    "um": "microns (1/1000 mm)",
    "0.1mm": "1/10 mm",
    "in": "inches",
    "thou": "thou (1/1000 inch)",
    "0.0001in": "1/10000 inch",
}
TENTHS_OF = {"0.1mm": "mm", "0.0001in": "thou"}
"""Units that sheets use and the payload does not have."""
MM_PER_UNIT = gauge.MM_PER_UNIT | {
    unit: gauge.MM_PER_UNIT[whole] / 10 for unit, whole in TENTHS_OF.items()
}

_NUMBER = re.compile(r"([+±-]|\+/-)? ?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?")
# As business software exports them. Without decimals, "5,-" is a way to write a round five.
_MINUS_BEHIND = re.compile(r"^(\d+[.,]\d+)-$")
_OTHER_LETTERS = "\u00df-\u052f\u1e00-\u1fff"
_MM = r"(?:(?<!(?:dd|yy|hh)[-/.: ])mm(?![-/. ](?:dd|yy))|m/m|millimet(?:er|re)s?)"
_INCH = r'(?:inch(?:es)?|ins?\.?(?! ?[a-z0-9μ(])|")'


def _fraction(zeros: int, word: str, base: str) -> str:
    whole, decimal = "1" + "0" * zeros, rf"0?[.,]{'0' * (zeros - 1)}1"
    part = (
        rf"(?:1 ?/ ?{whole}(?: ?ths?)?|{decimal}|10\^?-{zeros}|1e-0?{zeros}|{whole}ths?|{word}s?)"
    )
    return (
        rf"{part}[ )-]*(?:of )?(?:an? )?{base}"
        rf"|{base}[ (]*(?:[x*] ?)?{part}"
        rf"|{base} ?[/x*] ?{whole}"
    )


# The first that fits wins, so fractions come before their base and unknown scales in between.
_SPELLINGS = {
    "0.0001in": _fraction(4, "ten[ -]?thousandth", _INCH)
    + r"|1 ?/ ?10[ ,.]000 ?"
    + _INCH
    + r"|ten[ -]?thousandths?(?! of a m)"
    + r"|(?:tenths? of an? |0?[.,]1 ?|1/10 ?)(?:thou|mil)s?",
    "um": _fraction(3, "thousandth", _MM) + r"|[uμ]m|μ(?!\.)|microns?|micromet(?:er|re)s",
    "thou": _fraction(3, "thousandth", _INCH) + r"|thous?|mils?",
    "0.01mm": _fraction(2, "hundredth", _MM)
    + r"|hundredths?|100ths?|1 ?/ ?100(?:ths?)?|10 ?(?:[uμ]m|microns?)",
    "0.1mm": _fraction(1, "tenth", _MM),
    None: rf"(?:1 ?/ ?10+|0?[.,]0*1|tenths?(?: of an?)?) ?(?:{_MM}|{_INCH})"
    rf"|{_MM} ?[/x*] ?[\d.,]+|1 ?/ ?10000?|thousandths?|1000ths?|tenths|cm",
    "mm": _MM,
    "in": r"inch(?:es)?|(?:^|(?<=[(\[])|(?<=[:=] )|(?<=value )|(?<=unit ))in\.?(?=$|[)\]])",
}
_NAMES = list(_SPELLINGS)
ANY_UNIT = re.compile(
    rf"(?<![a-wyz{_OTHER_LETTERS}\d.])(?<!\d,)(?:"
    + "|".join(f"({pattern})" for pattern in _SPELLINGS.values())
    + rf")(?![a-z{_OTHER_LETTERS}\d])"
)
_VALUE_AND_UNIT = re.compile(r"([+-]? ?[\d.,]+)(?: ?([a-zμ]+|\")| [x*]? ?(\S.*))")


@lru_cache(maxsize=4096)
def parse_number(folded: str) -> float | None:
    """A comma is a decimal mark: no gauge reads in thousands."""
    if (match := _NUMBER.fullmatch(_MINUS_BEHIND.sub(r"-\1", folded))) is None:
        return None
    size = float(match[2].replace(",", ".") + (match[3] or ""))
    if match[1] in ("±", "+/-") and size:
        return None
    return -size if match[1] == "-" and size else size


@lru_cache(maxsize=4096)
def parse_value(folded: str) -> tuple[float, str | None] | None:
    """A reading, and its unit if that is written beside it."""
    if (number := parse_number(folded)) is not None:
        return number, None
    if (match := _VALUE_AND_UNIT.fullmatch(folded)) is None:
        return None
    spelling = (match[2] or match[3]).replace('"', "in")
    number, unit = parse_number(match[1]), ANY_UNIT.fullmatch(re.sub(r"^/", "1/", spelling))
    return None if number is None or not unit or not unit_of(unit) else (number, unit_of(unit))


def unit_of(match: re.Match[str]) -> str | None:
    """Of a match of `ANY_UNIT`. None for a scale that crankwatch does not have."""
    return _NAMES[(match.lastindex or 1) - 1]


def unit_in(folded: str) -> str | None:
    match = ANY_UNIT.search(folded)
    return match and unit_of(match)


@lru_cache(maxsize=4096)
def without_unit(folded: str) -> str:
    return re.sub(r"[(\[] ?(in|x|\*)? ?[)\]]| in ?$", "", ANY_UNIT.sub("", folded)).strip(" ,/")
