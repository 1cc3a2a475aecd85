"""Draughts, temperature, running hours and notes from a form's head."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pydantic import ValidationError

from crankwatch.intake.payload import ConditionPayload
from crankwatch.sheets.cells import Cell, fold, means_not_read
from crankwatch.sheets.phrases import STARTS_A_LABEL, Phrase

_UNIT_WORDS = r"in|m|mtrs?|met(?:re|er)s?|cm|mm|ft|feet|deg|degc|celsius|c|h|hrs|hours|total"
_GAP = rf"(?:[ |:=.,()\[\]~]|[^\x00-\x7f]|- |(?<![a-z])(?:{_UNIT_WORDS}|(?<=[°(])f|(?<=deg )f)\b)*"
_LENGTH = r"\d+(?:[.,]\d+)?(?: ?(?:'|ft) ?-?(?:\d+ ?(?:\"|''|in\b))?)?"
_DRAUGHT = r"\b(?:draught|draft|tiefgang)s?"
_FORE, _AFT = r"(?:fore|fwd|forward|ford|bow|vorne?)", r"(?:aft|after|stern|achtern|hinten)"
_FORE_OR_F, _AFT_OR_A = rf"(?:{_FORE}|f)", rf"(?:{_AFT}|a)"
_MAIN = r"(?:(?:main )?engine|eng\.?|m[/.]?e\.?|motor)"
_TEMPERATURE = r"temp(?:erature?)?"
_DEGREES = r"(?P<value>[+-]?\d+(?:[.,]\d+)?)"
_HOURS = r"(?P<value>\d{1,3}(?:[ ,.'’]\d{3})+(?!\d)(?:[.,]\d\d?)?|\d+(?:[.,]\d+)?)"
_TEXT_LABELS = {
    "note": r"remarks?|notes?|comments?|(?:loading |load |cargo |ship'?s? |engine )?condition",
    "voyage": r"voy(?:age|\.)(?: no\.?| number)?",
    "survey": r"survey (?:id|name)",
    "running": r"running",
}
_ANOTHER_LABEL = re.compile(
    r".*:|(date|port|place|vessel|draught|draft|engine|running|sign).{0,20}"
)


class Head(NamedTuple):
    condition: dict[str, float | str]
    note: str | None
    survey: str | None
    running: bool
    remarks: list[str]


def _draught_forms(this: str, other: str, in_full: str) -> list[str]:
    value, start = rf"(?P<value>{_LENGTH})", rf"{_DRAUGHT}{_GAP}"
    return [
        rf"{start}{this} ?/ ?{other}\b{_GAP}{value}{_GAP}[/|]",
        rf"{start}{other} ?/ ?{this}\b{_GAP}{_LENGTH}{_GAP}[/|] ?{value}",
        rf"{start}{this}\b{_GAP}{value}",
        rf"\b{in_full}\.? {start}{value}",
        rf"{start}{other}\b{_GAP}{_LENGTH}{_GAP}[/;]? ?{this}\b{_GAP}{value}",
        rf"^{in_full}\b{_GAP}{value}",
    ]


def _metres(value: str, context: str) -> float:
    feet, *inches = (_decimal(part) for part in re.findall(r"[\d.,]+", value))
    if re.search(r"'|(?<![a-z])(ft|feet)\b", context):
        return round((feet + sum(inches) / 12) * 0.3048, 3)
    unit = re.search(r"(?<![a-z])[cm]m\b", context)
    return _decimal(value) / {"cm": 100, "mm": 1000, "": 1}[unit[0] if unit else ""]


def _celsius(value: str, context: str) -> float:
    is_fahrenheit = re.search(r"(?<![a-z])f\b", context)
    return round((_decimal(value) - 32) / 1.8, 1) if is_fahrenheit else _decimal(value)


def _hours(value: str, _context: str) -> float:
    """No hour meter shows three decimals, so a mark before three digits parts the thousands."""
    return _decimal(re.sub(r"[ ,.'’](?=\d{3}(?!\d))", "", value))


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))


# For each field its spellings, the surest first.
_FORMS = {
    "draught_fore_m": _draught_forms(_FORE_OR_F, _AFT_OR_A, _FORE),
    "draught_aft_m": _draught_forms(_AFT_OR_A, _FORE_OR_F, _AFT),
    "engine_temperature_c": [
        rf"(?:\b{_MAIN} ?{_TEMPERATURE}|\b{_TEMPERATURE}\.? (?:of )?{_MAIN}){_GAP}{_DEGREES}",
        rf"{STARTS_A_LABEL}{_TEMPERATURE}{_GAP}{_DEGREES}",
        rf"\b(?:crank ?case|jacket(?: cooling)?(?: water)?|jcw) {_TEMPERATURE}{_GAP}{_DEGREES}",
        rf"\b(?:lub(?:e|\.|ricating)? ?oil|l[./]?o\.?) {_TEMPERATURE}{_GAP}{_DEGREES}",
    ],
    "running_hours": [
        rf"\b(?:running|run\.?|operating|service|working|total|{_MAIN}) ?(?:hours|hrs|h)\b"
        rf"{_GAP}{_HOURS}",
        rf"{STARTS_A_LABEL}(?:(?:hours|hrs)(?: run)?|hour meter|r/?h(?:rs)?|betriebsstunden)\b"
        rf"{_GAP}{_HOURS}",
    ],
}
_PATTERNS = {key: [re.compile(form) for form in forms] for key, forms in _FORMS.items()}
_CONVERSIONS: dict[str, Callable[[str, str], float]] = {
    "draught_fore_m": _metres,
    "draught_aft_m": _metres,
    "engine_temperature_c": _celsius,
    "running_hours": _hours,
}
_WORTH_SEARCHING = re.compile(rf"{_DRAUGHT}|^{_FORE}|^{_AFT}|temp|h(?:ou)?rs?\b|r/?h|\bh\b|stunden")
_UNIT_AFTER = re.compile(r" ?(?:\| )?(?:[cm]m|ft|feet|(?:°|deg) ?f|f(?= ?$| \|))\b")


def read_head(phrases: Sequence[Phrase]) -> Head:
    """Where a field is given twice, the first counts."""
    likely = [phrase for phrase in phrases if _WORTH_SEARCHING.search(phrase.cells[0].folded)]
    draught = next((p for p in likely if re.search(_DRAUGHT, p.cells[0].folded)), None)
    condition: dict[str, float | str] = {}
    remarks = []
    for key in _PATTERNS:
        if (found := _figure(key, likely)) is None or (key.startswith("draught") and not draught):
            continue
        value, cell = found
        try:
            ConditionPayload.model_validate({key: value})
            condition[key] = value
        except ValidationError:
            remarks.append(f"The value in {cell.quoted} is impossible as {key}, and is left out.")
    has_draught = any(key.startswith("draught") for key in condition)
    if draught and not has_draught and not remarks and re.match(r"[^|]*\|? ?\d", draught.text):
        remarks.append(f"The draught in {draught.cells[0].quoted} names no end, and is left out.")
    texts = {key: list(dict.fromkeys(_texts(form, phrases))) for key, form in _TEXT_LABELS.items()}
    if texts["voyage"]:
        condition["voyage"] = texts["voyage"][0][:200]
    return Head(
        condition,
        "; ".join(texts["note"])[:2000] or None,
        next(iter(texts["survey"]), None),
        any(fold(text) in ("true", "yes") for text in texts["running"]),
        remarks,
    )


def _figure(key: str, phrases: Sequence[Phrase]) -> tuple[float, Cell] | None:
    for pattern in _PATTERNS[key]:
        for phrase in phrases:
            if match := phrase.search(pattern):
                unit = _UNIT_AFTER.match(phrase.text, match.end("value"))
                context = match[0] + (unit[0] if unit else "")
                value = _CONVERSIONS[key](match["value"], context)
                return value, phrase.cell_at(match.start("value"))
    return None


def _texts(label: str, phrases: Sequence[Phrase]) -> Iterator[str]:
    """The user's own words, unfolded."""
    alone, leading = re.compile(rf"(?:{label}) ?:?"), re.compile(rf"(?:{label}) ?:.+")
    for phrase in phrases:
        first, *others = phrase.cells
        if leading.fullmatch(first.folded):
            yield first.text.partition(":")[2].strip() or first.text
        elif others and alone.fullmatch(first.folded) and _is_value(others[0]):
            yield others[0].text


def _is_value(cell: Cell) -> bool:
    """After a field left blank comes the next field's label."""
    return not means_not_read(cell) and not _ANOTHER_LABEL.fullmatch(cell.folded)
