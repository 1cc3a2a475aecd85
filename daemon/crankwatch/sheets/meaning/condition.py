"""Draughts, temperature, running hours and notes from a form's head."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pydantic import ValidationError

from crankwatch.intake.payload import ConditionPayload
from crankwatch.sheets.decoding.cells import Cell, means_not_read
from crankwatch.sheets.meaning.phrases import STARTS_A_LABEL, Phrase
from crankwatch.sheets.meaning.told import IGNORE, Told, ask
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.labels import parse_label
from crankwatch.sheets.vocabulary.units import parse_number
from crankwatch.sheets.vocabulary.words import fold

_UNIT_WORDS = r"in|m|mtrs?|met(?:re|er)s?|cm|mm|ft|feet|deg|degc|celsius|c|h|hrs|hours|total"
_UNIT_WORDS += (
    r"|measured|actual|observed|read|present|current|at|during|of|the|time|survey|measurement"
)
_GAP = rf"(?:[ |:=.,()\[\]~]|[^\x00-\x7f]|- |(?<![a-z])(?:{_UNIT_WORDS}|(?<=[°(])f|(?<=deg )f)\b)*"
_METRES_AND_CM = (
    r"\d+ ?m ?\d\d?(?: ?cm\b|(?![\d.,]| ?m\b))|(?<![\d.,])\d\d? \d\d(?![\d.,]| ?['\"f])"
)
_LENGTH = rf"(?:{_METRES_AND_CM}|\d+(?:[.,]\d+)?(?: ?(?:'|ft) ?-?(?:\d+ ?(?:\"|''|in\b))?)?)"
_MIDSHIPS = r"(?:(?:mid\w*|mean)?[ |:=.,/;]*[\d.,]+)?"
_DRAUGHT = r"\b(?:draught|draft)s?"
_FORE, _AFT = r"(?:fore|fwd|forward|ford|bow)", r"(?:aft|after|a?stern)"
_FORE_OR_F, _AFT_OR_A = rf"(?:{_FORE}|f)", rf"(?:{_AFT}|a)"
_MAIN = r"(?:(?:main )?engine|eng\.?|m[/.]?e\.?|motor)"
_TEMPERATURE = r"temp(?:erature?)?"
_DEGREES = r"(?P<value>[+-]?\d+(?:[.,]\d+)?)"
_HOURS = r"(?P<value>\d{1,3}(?:[ ,.'’]\d{3})+(?!\d)(?:[.,]\d\d?)?|\d+(?:[.,]\d+)?)"
_RUNNING_HOURS = (
    rf"(?:\b(?:running|run\.?|operating|service|working|total|{_MAIN}) ?(?:hours|hrs|h|r/?h(?:rs)?)"
    rf"|{STARTS_A_LABEL}(?:(?:hours|hrs)(?: run)?|hour meter|r/?h(?:rs)?))\b"
)
_ENGINE_TEMPERATURE = (
    rf"(?:\b{_MAIN} ?{_TEMPERATURE}|\b{_TEMPERATURE}\.? (?:of )?{_MAIN}(?!\w* room))"
)
_ANOTHER_OCCASION = re.compile(
    r"\b(last|prev\w*|prior|former|since|next|due|overhaul\w*|max\w*|min|minimum|limit|design"
    r"|summer|scantling|air(?= dra))\b"
)
_TEXT_LABELS = {
    "note": r"remarks?|notes?|comments?|(?:loading |load |cargo |ship'?s? |engine )?condition",
    "voyage": r"voy(?:age|\.)(?: no\.?| number)?",
    "survey": r"survey (?:id|name)",
    "running": r"running",
    "place": r"place|port",
    "measured_by": r"(?:measured|taken|(?:readings|measurements) taken) by",
}
_ANOTHER_LABEL = re.compile(
    r".*:|(date|port|place|vessel|draught|draft|engine|running|sign).{0,20}"
)


class Head(NamedTuple):
    condition: dict[str, float | str]
    note: str | None
    survey: str | None
    running: bool
    by_and_where: dict[str, str]
    remarks: list[str]


def _draught_forms(this: str, other: str, in_full: str) -> list[str]:
    value, start, then = rf"(?P<value>{_LENGTH})", rf"{_DRAUGHT}{_GAP}", rf"{_GAP}[/;]? ?"
    return [
        rf"{start}{this} ?/ ?{other}\b{_GAP}{value}{_GAP}[/|]",
        rf"{start}{other} ?/ ?{this}\b{_GAP}{_LENGTH}{_GAP}[/|] ?{value}",
        rf"{start}{this}\b{_GAP}{value}",
        rf"\b{in_full}\.? {start}{value}",
        rf"{start}{other}\b{_GAP}{_LENGTH}{_GAP}{_MIDSHIPS}{then}{this}\b{_GAP}{value}",
        rf"{start}{value}{_GAP}{this}\b{then}{_LENGTH}{_GAP}{other}\b(?!{_GAP}\d)",
        rf"{start}{_LENGTH}{_GAP}{other}\b{then}{value}{_GAP}{this}\b(?!{_GAP}\d)",
        rf"^{in_full}\b{_GAP}{value}",
        rf"^(?=[^|\d]*{_DRAUGHT})(?=[^|\d]*\b{in_full}\b)"
        rf"(?![^|\d]*\b{other}\b)[^|\d]*[|:] ?{value}",
    ]


def _metres(value: str, context: str) -> float:
    in_feet = re.search(r"'|(?<![a-z])(ft|feet)\b", context)
    if re.fullmatch(_METRES_AND_CM, value) and not in_feet:
        whole, part = re.findall(r"\d+", value)
        return float(f"{whole}.{part.zfill(2) if value.endswith('cm') else part}")
    feet, *inches = (_decimal(part) for part in re.findall(r"[\d.,]+", value))
    if in_feet:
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
        rf"{_ENGINE_TEMPERATURE}{_GAP}(?:(?:warm|hot|cold|approx|about|ca)\b{_GAP})?{_DEGREES}",
        rf"{_ENGINE_TEMPERATURE}(?![^|\d]*\b(?:over|under|above|below)\b)[^|\d]*[|:] ?{_DEGREES}",
        rf"{STARTS_A_LABEL}{_TEMPERATURE}{_GAP}{_DEGREES}",
        rf"\b(?:crank ?case|jacket(?: cooling)?(?: water)?|jcw) {_TEMPERATURE}{_GAP}{_DEGREES}",
        rf"\b(?:lub(?:e|\.|ricating)? ?oil|l[./]?o\.?) {_TEMPERATURE}{_GAP}{_DEGREES}",
    ],
    "running_hours": [rf"{_RUNNING_HOURS}(?:{_GAP}|[^|\d]*[|:] ?){_HOURS}(?![\d.,]*k\b)"],
}
# A field's label with a figure after it, in whatever form.
_MENTIONS = {
    key: re.compile(rf"{label}[^|]*(?:\|[^|]*)?\d")
    for key, label in {
        "draught_fore_m": rf"(?:{_DRAUGHT}.*\b{_FORE_OR_F}|\b{_FORE}\.? {_DRAUGHT})\b",
        "draught_aft_m": rf"(?:{_DRAUGHT}.*\b{_AFT_OR_A}|\b{_AFT}\.? {_DRAUGHT})\b",
        "engine_temperature_c": rf"(?:{_ENGINE_TEMPERATURE}|^{_TEMPERATURE}\b)",
        "running_hours": _RUNNING_HOURS,
    }.items()
}
_PATTERNS = {key: [re.compile(form) for form in forms] for key, forms in _FORMS.items()}
_CONVERSIONS: dict[str, Callable[[str, str], float]] = {
    "draught_fore_m": _metres,
    "draught_aft_m": _metres,
    "engine_temperature_c": _celsius,
    "running_hours": _hours,
}
_WORTH_SEARCHING = re.compile(
    rf"{_DRAUGHT}|^{_FORE}|^{_AFT}|temp|feet|fahrenheit|h(?:ou)?rs?\b|r/?h|\bh\b"
)
_NAMES = {
    "draught_fore_m": "the draught forward (m)",
    "draught_aft_m": "the draught aft (m)",
    "engine_temperature_c": "the engine's temperature (°C)",
    "running_hours": "the number of running hours",
}
_GOES_ON = re.compile(
    r"(?:[ ’'·`-]|(?<=[ '-])|:(?!00)| ?[.,] ?| \| )\d+(?:[.,/]\d+)?"
    r" ?(?:[cdm]?m|ft|in|h|hrs|°c)?(?: \||$)"
)
_ODD_FEET = re.compile(r"\d+'\d\d( \||$)")
_UNIT_APART = re.compile(
    r"\b(?:dra\w+|marks|temp\w*|thermometers?)\b.* (?:in|are) (feet|fahrenheit)\b"
)
_METRIC = re.compile(r"(?<![a-z])(m|cm|c|met(re|er)s)\b(?![/.]e)")
_UNIT_AFTER = re.compile(r" ?(?:\| )?(?:[cm]m|ft|feet|(?:°|deg) ?f|f(?= ?$| \|))\b")


def read_head(phrases: Sequence[Phrase], told: Told) -> Head:
    likely = [phrase for phrase in phrases if _WORTH_SEARCHING.search(phrase.cells[0].folded)]
    draught = next((p for p in likely if re.search(_DRAUGHT, p.cells[0].folded)), None)
    condition: dict[str, float | str] = {}
    remarks = []
    for key in _PATTERNS:
        if draught or not key.startswith("draught"):
            value, said = _field(key, likely, told)
            remarks += said
            if value is not None:
                condition[key] = value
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
        {
            key: texts[key][0][:200]
            for key in ("place", "measured_by")
            if texts[key] and not parse_label(fold(texts[key][0]))
        },
        remarks,
    )


def _field(key: str, phrases: Sequence[Phrase], told: Told) -> tuple[float | None, list[str]]:
    """A field's value, and remarks. Where it is given twice, the first counts."""
    figures = next(
        filter(None, (_figures(key, form, phrases, told) for form in _PATTERNS[key])), {}
    )
    if not figures:
        unread = next(_matches(_MENTIONS[key], phrases), None)
        if unread is None:
            return None, []
        cell = unread[0].cells[0]
        return None, [f"The value by {cell.quoted} is not understood as {key}, and is left out."]
    # Hours at an earlier survey, or since an overhaul, are fewer than today's.
    ranked = sorted(figures.items(), reverse=True) if key == "running_hours" else figures.items()
    (value, cell), *others = ranked
    try:
        ConditionPayload.model_validate({key: value})
    except ValidationError:
        return None, [f"The value in {cell.quoted} is impossible as {key}, and is left out."]
    return value, [
        f"{key} is taken from {cell.quoted}, and not from {other.quoted}."
        for _, other in others[:1]
    ]


def _figures(
    key: str, pattern: re.Pattern[str], phrases: Sequence[Phrase], told: Told
) -> dict[float, Cell]:
    found: dict[float, Cell] = {}
    told_apart = " ".join(m[1] for p in phrases if (m := _UNIT_APART.search(p.cells[0].folded)))
    for phrase, match in _matches(pattern, phrases):
        unit = _UNIT_AFTER.match(phrase.text, match.end("value"))
        context = match[0] + (unit[0] if unit else "")
        if told_apart and not _METRIC.search(phrase.text):
            context += f" {told_apart.replace('fahrenheit', 'f')}"
        value: float | None = _CONVERSIONS[key](match["value"], context)
        cell = phrase.cell_at(match.start("value"))
        is_pair = re.search(r"[a-z] ?/ ?[a-z]", match[0]) and key.startswith("draught")
        is_odd_feet = _ODD_FEET.match(phrase.text, match.start("value"))
        if is_odd_feet or (_GOES_ON.match(phrase.text, match.end("value")) and not is_pair):
            value = _asked(key, cell, told)
        if value is not None:
            found.setdefault(value, cell)
    return found


def _asked(key: str, cell: Cell, told: Told) -> float | None:
    """More digits follow the figure, so that it may be only a part of the value."""
    answer = told.of_survey(key)
    if answer and (answer.value == IGNORE or parse_number(answer.value) is not None):
        return parse_number(answer.value)
    cause = f"{cell.quoted} is followed by more figures, so {_NAMES[key]} is in doubt"
    question = ask(told.survey_id(key), f"{cause}. What is it?", {IGNORE: "leave it out"}, cell)
    raise DoubtError(
        f"{cause}; write one number with a decimal point", question._replace(kind="number")
    )


def _matches(
    pattern: re.Pattern[str], phrases: Sequence[Phrase]
) -> Iterator[tuple[Phrase, re.Match[str]]]:
    """Those that tell of this survey, and not of the last one or of a limit."""
    for phrase in phrases:
        if match := phrase.search(pattern):
            lead = re.split(r"[\d;]", phrase.text[: match.start()])[-1]
            is_span = re.match(
                r"[ |(]*(?:h|hrs|hours)?[ |(]*since(?! new)", phrase.text[match.end() :]
            )
            if not is_span and not _ANOTHER_OCCASION.search(lead + match[0]):
                yield phrase, match


def _texts(label: str, phrases: Sequence[Phrase]) -> Iterator[str]:
    """The user's own words, unfolded."""
    alone, leading = re.compile(rf"(?:{label}) ?:?"), re.compile(rf"(?:{label}) ?:.+")
    for phrase in phrases:
        first, *others = phrase.cells
        if leading.fullmatch(first.folded):
            yield re.split("[:：]", first.text, maxsplit=1)[-1].strip() or first.text
        elif others and alone.fullmatch(first.folded) and _is_value(others[0]):
            yield others[0].text


def _is_value(cell: Cell) -> bool:
    """After a field left blank comes the next field's label."""
    return not means_not_read(cell) and not _ANOTHER_LABEL.fullmatch(cell.folded)
