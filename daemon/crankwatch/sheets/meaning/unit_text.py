"""Which mentions of a unit are about the readings, and which may be."""

import re
from collections.abc import Iterator
from functools import lru_cache
from math import isclose

from crankwatch.sheets.decoding.cells import Cell, Row, is_number
from crankwatch.sheets.meaning.statements import Statement, Strength
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.engines import engines_named
from crankwatch.sheets.vocabulary.units import ANY_UNIT, MM_PER_UNIT, unit_of, without_unit
from crankwatch.sheets.vocabulary.words import is_foreign, mentions, unknown_words

_ABOUT_READINGS = re.compile(
    r"\b(units?|uom|readings?|values?|deflections?|deflexions?|measure\w*|figures?|dimensions?"
    r"|scale|positions?|all|div\w*|results?|cyl\w*|throws?|numbers|entries)\b|^\W*in\b"
)
_OF_THE_GAUGE = re.compile(
    r"\b(resolution|graduat\w*|accura\w*|precision|least count|increments?)\b"
)
_PER_STEP = re.compile(r"\bdiv(isions?|s)?\b|^(1|one|each) ?[^\W\d]*\.? ?=")
_ONE_EQUALS = re.compile(r"(^|\()1 ?= ?$")
_ODD_SCALE = re.compile(r"(units?|(1|one|each) ?(div\w*|unit)\.?)( is)?[ :=x*]+[\d.,]+ ?(mm|[uμ]m)")
_ONE_DIVISION = re.compile(r"(1|one|each) ?(div\w*|unit)?\.?( is| equals| ?=) ?(1 ?)?")
_SOME_OF_THEM = re.compile(r"\bdiv\w*\b.*\b(two|five|ten|twenty|half a)[ -]$")
_EXAMPLE = re.compile(
    r"(?<![\d.,])([1-9]\d*) (?:would |will )?(?:means?|stands? for) (0?[.,]\d+) ?mm"
)
_UNIT_FIELD = re.compile(r"(units?|uom)[ :=]+([^\W\d]+)\.?")
_DENIED = re.compile(r"\bnot (in )?$")
_AMOUNT = re.compile(r"[\d±] ?$")
_ANNOUNCED = re.compile(r"(^|[(\[:=x*,]|\b(in|units?( of| is)?|div\w* is))\s*$")
_BARE_SCALE = re.compile(
    r"(?<![\w)])[x*] ?(10+|0?[.,]0*1|10\^?-\d)(?![\w.,])|(?<![\w/.])1? ?/ ?100+(?![\d/])"
    r"|\b10[e^]-\d\b|\b(in|units?)[ :=]+0?[.,]00+1$"
    r"|\btimes (finer|coarser|too)\b|\b(multipl|divid)\w+\b.*(\d|\b(ten|hundred|two))"
    r"|\b(factor|ratio|scale|magnifi\w+)\W+(of )?\d"
)

_Said = tuple[str | None, Strength]


def units_stated(row: Row) -> Iterator[Statement]:
    label, before = "", None
    for cell in row.values():
        is_field = is_number(row.get(cell.column + 1)) or is_number(before)
        for clause in re.split(r"[;,] (?!in\b)|(?<=\w{2}[a-z)])\. (?![=:])", cell.folded):
            if said := _said(clause, label, is_field=is_field, after_number=is_number(before)):
                yield Statement("unit", said[0], cell, said[1])
        if without_unit(cell.folded) and not is_number(cell):
            label = cell.folded
        before = cell


def unit_named(cell: Cell) -> Statement | None:
    """In a heading of readings, where any unit is theirs."""
    if match := ANY_UNIT.search(cell.folded):
        return Statement("unit", unit_of(match), cell)
    return Statement("unit", None, cell) if _BARE_SCALE.search(cell.folded) else None


@lru_cache(maxsize=4096)
def _said(clause: str, label: str, *, is_field: bool, after_number: bool) -> _Said | None:
    clause = re.sub(r"(?<=\d)(?=[muμ]m\b)", " ", clause)
    context = f"{label} {clause}".strip()
    is_gauge = mentions(context, "gauge") or bool(
        _OF_THE_GAUGE.search(context) or _PER_STEP.search(context)
    )
    if (match := ANY_UNIT.search(clause)) is None:
        return _said_without_a_unit(clause, context, is_gauge=is_gauge)
    unit, lead, rest = unit_of(match), clause[: match.start()], clause[match.end() :]
    if _ONE_DIVISION.fullmatch(lead):
        return unit, "plain"
    if re.match(r"10+ ?=", lead) or _SOME_OF_THEM.search(lead):
        return None, "likely"
    if (example := _EXAMPLE.search(clause)) and not mentions(clause, "throw", "subject", "part"):
        step = float(example[2].replace(",", ".")) / int(example[1])
        return next((u for u, mm in MM_PER_UNIT.items() if isclose(mm, step)), None), "likely"
    if _is_statement(match, label, after_number=after_number):
        other = ANY_UNIT.search(rest)
        has_second = other and unit_of(other) != unit and not _AMOUNT.search(rest[: other.start()])
        is_hedged = (has_second and mentions(clause, "contrast", "throw")) or _DENIED.search(lead)
        return (
            (None, "likely")
            if is_hedged or _BARE_SCALE.search(without_unit(clause))
            else (unit, "plain")
        )
    if _ODD_SCALE.fullmatch(clause) or _ODD_SCALE.fullmatch(context):
        return None, "plain"
    if mentions(context, "derived"):
        # A form gives its limits in the unit of its readings, more often than not.
        return (unit, "gauge") if unit in ("um", "thou") else None
    is_fine = unit not in ("mm", "in") or re.search(r"0[.,]0+[25] ?$", lead)
    if is_gauge and is_fine and not mentions(context, "more", "less"):
        return None if re.search(r"(\d\d|[02-9]) ?$", lead) else unit, "gauge"
    is_size = re.match(r"0?[.,]|10 ?[uμm]", match[0]) and not is_foreign(without_unit(clause))
    is_size = is_size and not lead.endswith(("(", "["))
    is_other = _AMOUNT.search(lead) or is_size or (is_field and unit in ("mm", "in", None))
    is_of_the_gauges_place = is_gauge and mentions(context, "position")
    is_other = is_other or is_of_the_gauges_place or _is_elsewhere(context)
    return None if is_other else (unit, "likely")


def _said_without_a_unit(clause: str, context: str, *, is_gauge: bool) -> _Said | None:
    step = re.search(r"(?<![\d.,])0?[.,](0{1,3}[125])( ?(in|\")( ?(/|per) ?div.*)?)?$", clause)
    if is_gauge and step and not _is_elsewhere(_OF_THE_GAUGE.sub("", context)):
        return {"01": "0.01mm", "001": "um"}.get(step[1] + (step[2] or "")), "gauge"
    field = _UNIT_FIELD.fullmatch(context)
    is_strange = field and unknown_words(field[2]) and not engines_named(field[2])
    is_scale = _BARE_SCALE.search(clause) and not holds_date(clause) and not _is_elsewhere(context)
    return (None, "likely") if is_strange or is_scale else None


def _is_elsewhere(text: str) -> bool:
    return mentions(text, "subject", "part", "earlier", "spacing") or bool(
        re.search(r"\b(nearest|within|exceed\w*)\b", text)
    )


def _is_statement(match: re.Match[str], label: str, *, after_number: bool) -> bool:
    lead, rest = match.string[: match.start()], without_unit(match.string)
    if _OF_THE_GAUGE.search(f"{label} {lead}") or (
        _is_elsewhere(label) and not _ABOUT_READINGS.search(lead)
    ):
        return False
    if _ONE_EQUALS.search(lead):
        return not _is_elsewhere(lead)
    if not re.search(r"[^\W\dx]", rest):
        is_cued = not label or _ABOUT_READINGS.search(label) or "/" in match[0]
        return bool(is_cued) and not after_number and not re.search(r"\d", rest)
    # "Readings in mm (max 0.24)" is still a statement; "max reading in mm" is not.
    if _is_elsewhere(lead) or _AMOUNT.search(lead):
        return False
    # "Deflection 0.01 mm higher" gives an amount and not a scale.
    after = match.string[match.end() :].strip(" .)]")
    is_scale = (
        _ANNOUNCED.search(lead)
        or re.match(r"(units?|(per )?div\w*|steps)\b", after)
        or (not after and re.search(r"(tions?|ings|scale|division) $", lead))
    )
    if re.match(r"0?[.,]|10 ?[uμm]", match[0]) and not is_scale:
        return False
    is_other = _is_elsewhere(rest) and not _ABOUT_READINGS.search(lead)
    return not is_other and bool(
        _ABOUT_READINGS.search(match.string) or ("1/10" in match[0] and not mentions(rest, "gauge"))
    )
