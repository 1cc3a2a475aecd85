"""How forms spell a unit, and which mentions of one are about the readings."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from crankwatch.sheets.cells import Cell, Row, is_number, parse_number

_MM = r"(?:mm|m/m|millimet(?:er|re)s?)"
_INCH = r'(?:inch(?:es)?|ins?\.?(?! ?[a-z0-9μ(])|")'


def _fraction(zeros: int, word: str, base: str) -> str:
    whole, decimal = "1" + "0" * zeros, rf"0?[.,]{'0' * (zeros - 1)}1"
    part = (
        rf"(?:1 ?/ ?{whole}(?: ?ths?)?|{decimal}|10\^?-{zeros}|1e-0?{zeros}|{whole}ths?|{word}s?)"
    )
    return (
        rf"{part}[ )]*(?:of )?(?:an? )?{base}"
        rf"|{base}[ (]*(?:[x*] ?)?{part}"
        rf"|{base} ?[/x*] ?{whole}"
    )


# The first that fits wins, so fractions come before their base and unknown scales in between.
_SPELLINGS = {
    "um": _fraction(3, "thousandth", _MM) + r"|[uμ]m|microns?|micromet(?:er|re)s",
    "thou": _fraction(3, "thousandth", _INCH) + r"|thous?|mils?",
    "0.01mm": _fraction(2, "hundredth", _MM)
    + r"|hundredths?|1 ?/ ?100(?:ths?)?|10 ?(?:[uμ]m|microns?)",
    None: rf"(?:1 ?/ ?10+|0?[.,]0*1|tenths?(?: of an?)?) ?(?:{_MM}|{_INCH})"
    rf"|{_MM} ?[/x*] ?[\d.,]+|1 ?/ ?1000|thousandths?|cm",
    "mm": _MM,
    "in": r"inch(?:es)?|(?:^|(?<=[(\[])|(?<=[:=] )|(?<=value )|(?<=unit ))in\.?(?=$|[)\]])",
}
_UNITS = list(_SPELLINGS)
_ANY_UNIT = re.compile(
    r"(?<![a-wyz\d.])(?<!\d,)(?:"
    + "|".join(f"({pattern})" for pattern in _SPELLINGS.values())
    + r")(?![a-z\d])"
)
_VALUE_AND_UNIT = re.compile(r"([+-]? ?[\d.,]+) ?([a-zμ]+|\")")
_ABOUT_READINGS = re.compile(
    r"\b(units?|uom|readings?|values?|deflections?|deflexions?|measure\w*|figures?|dimensions?"
    r"|scale|positions?|all|div\w*|results?|cyl\w*|throws?|einheit|\w*werte)\b|^\W*in\b"
)
_ABOUT_SOMETHING_ELSE = re.compile(
    r"\b(limits?|max\w*|min|minimum|allow\w*|permi\w*|toleran\w*|stroke|bore|clearances?|wear\w*"
    r"|resolution|accura\w*|precision|graduat\w*|nearest|within|draughts?|drafts?|trim|distance"
    r"|diameter|length|span|range|previous|last|exceed\w*|alarm|warning)\b"
)
_ONE_EQUALS = re.compile(r"(^|\()1 ?= ?$")
_ODD_SCALE = re.compile(rf"(units?|1 ?(div\w*|unit)\.?)[ :=x*]+[\d.,]+ ?({_MM}|[uμ]m)")
_AMOUNT_BEFORE = re.compile(r"[\d±] ?$")
_ANNOUNCED = re.compile(r"(^|[(\[:=x*,]|\b(in|units?( of| is)?))\s*$")


class Mention(NamedTuple):
    unit: str | None
    """None for a scale that crankwatch does not have, such as 1/10 mm."""
    cell: Cell


def named_unit(cell: Cell) -> Mention | None:
    match = _ANY_UNIT.search(cell.folded)
    return match and Mention(_unit_of(match), cell)


def without_unit(folded: str) -> str:
    return re.sub(r"[(\[] ?(in|x|\*)? ?[)\]]| in ?$", "", _ANY_UNIT.sub("", folded)).strip(" ,/")


@lru_cache(maxsize=4096)
def parse_value(folded: str) -> tuple[float, str | None] | None:
    """A reading, and its unit if that is written beside it."""
    if (number := parse_number(folded)) is not None:
        return number, None
    if (match := _VALUE_AND_UNIT.fullmatch(folded)) is None:
        return None
    number, unit = parse_number(match[1]), _ANY_UNIT.fullmatch(match[2].replace('"', "in"))
    return None if number is None or not unit or not _unit_of(unit) else (number, _unit_of(unit))


def units_stated(rows: Iterable[Row]) -> Iterator[Mention]:
    """The mentions around a table that give the readings' unit, and not a stroke or a limit."""
    for row in rows:
        label = ""
        before: Cell | None = None
        for cell in row.values():
            for clause in re.split(r"[;,] (?!in\b)|(?<=\w{2}[a-z)])\. ", cell.folded):
                match = _ANY_UNIT.search(clause)
                if match and _is_statement(match, label, after_number=is_number(before)):
                    yield Mention(_unit_of(match), cell)
                elif _ODD_SCALE.fullmatch(clause) or _ODD_SCALE.fullmatch(f"{label} {clause}"):
                    yield Mention(None, cell)
            if without_unit(cell.folded):
                label = cell.folded
            before = cell


def _is_statement(match: re.Match[str], label: str, *, after_number: bool) -> bool:
    lead, rest = match.string[: match.start()], without_unit(match.string)
    if _ONE_EQUALS.search(lead):
        return not _ABOUT_SOMETHING_ELSE.search(f"{label} {lead}")
    if not re.search(r"[a-wyz]", rest):
        is_cued = not label or _ABOUT_READINGS.search(label) or "/" in match[0]
        is_size = after_number or re.search(r"\d", rest)
        return bool(is_cued) and not is_size and not _ABOUT_SOMETHING_ELSE.search(label)
    # "Readings in mm (max 0.24)" is still a statement; "max reading in mm" is not.
    if _ABOUT_SOMETHING_ELSE.search(lead) or _AMOUNT_BEFORE.search(lead):
        return False
    # "Deflection 0.01 mm higher" gives an amount and not a scale.
    after = match.string[match.end() :].strip(" .)]")
    is_scale = (
        _ANNOUNCED.search(lead)
        or re.match(r"(units?|div\w*|steps)\b", after)
        or (not after and re.search(r"(tions?|ings|scale) $", lead))
    )
    if re.match(r"0?[.,]|10 ?[uμm]", match[0]) and not is_scale:
        return False
    is_other = _ABOUT_SOMETHING_ELSE.search(rest) and not _ABOUT_READINGS.search(lead)
    return not is_other and bool(_ABOUT_READINGS.search(match.string) or "1/10" in match[0])


def _unit_of(match: re.Match[str]) -> str | None:
    return _UNITS[(match.lastindex or 1) - 1]
