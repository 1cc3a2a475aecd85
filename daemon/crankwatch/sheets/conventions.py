"""What a form says of its own signs and numbering."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.cells import Cell
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.phrases import Phrase

_GAUGE = r"(?:dial gauge|dial indicator|gauge|gage|dial|indicator)"
_PIN = r"(?:crank ?pin|crank|pin)"
_NUMBERING = re.compile(
    r"(?:\b(?:number(?:ed|ing|s)|count(?:ed|ing))(?: \w+)? from[ :|]*"
    r"|(?:cyl\w*|throw|unit|no|crank)\W*1(?: is)?(?: at| nearest| next to| ?[=(]) ?)"
    r"(?:the )?(?P<end>free|drive|driving|flywheel|coupling)\b"
)
_MOVE_OR_SIGN = re.compile(
    r"\b(?:(?P<opens>open(?:ing|s)?|spread(?:ing)?)|(?P<closes>clos(?:ing|es?)))\b"
    r"|(?P<plus>\bpositive\b|\bplus\b|\+(?! ?[\d/]))"
    r"|(?P<minus>\bnegative\b|\bminus\b|(?<![\w/])-(?! ?[\d.,]))"
)
_WORTH_SEARCHING = re.compile(r"pos|angle|number|count|1\b|clos|open|spread")
_FLAGS = {
    "position_of": "--position-of crankpin or --position-of gauge",
    "closing_positive": "--closing-positive or --opening-positive",
    "numbered_from": "--numbered-from free-end or --numbered-from drive-end",
}
_MEANINGS = {
    "gauge": "the positions are the gauge's, opposite the crankpin",
    True: "closing webs count as positive",
    "free-end": "the sheet numbers its throws from the free end, so they are renumbered",
    "drive-end": "the sheet numbers its throws from the drive end, so they are renumbered",
}


class Convention(NamedTuple):
    setting: str
    value: str | bool
    cell: Cell


def conventions_stated(phrases: Sequence[Phrase]) -> list[Convention]:
    """The first statement of each value of each setting."""
    found: dict[tuple[str, str | bool], Convention] = {}
    for phrase in phrases:
        if not _WORTH_SEARCHING.search(phrase.cells[0].folded):
            continue
        for setting, value in _statements(phrase):
            found.setdefault((setting, value), Convention(setting, value, phrase.cells[0]))
    return list(found.values())


def settle_conventions(
    stated: Sequence[Convention], engine: Engine, options: SheetOptions
) -> tuple[dict[str, str | bool], list[str]]:
    """The payload's `gauge` overrides, and remarks. A flag goes before the sheet's word."""
    overrides: dict[str, str | bool] = {}
    remarks = []
    for setting, flags in _FLAGS.items():
        said = [convention for convention in stated if convention.setting == setting]
        settings = engine if setting == "numbered_from" else engine.gauge
        if (flag := getattr(options, setting)) is not None:
            overrides[setting] = flag
        elif len(said) > 1:
            first, second = (convention.cell.quoted for convention in said)
            raise InputError(f"{first} and {second} contradict each other; add {flags}")
        elif said and said[0].value != getattr(settings, setting):
            _, value, cell = said[0]
            # The config's numbering is how results are shown, which a sheet cannot contradict.
            if settings is engine.gauge and setting in settings.model_fields_set:
                raise InputError(
                    f"{cell.quoted} contradicts gauge.{setting} in the config; add {flags}"
                )
            overrides[setting] = value
            remarks.append(f"By {cell.quoted}, {_MEANINGS[value]}.")
    return overrides, remarks


def _statements(phrase: Phrase) -> Iterator[tuple[str, str | bool]]:
    text = phrase.cells[0].folded
    for value, word in (("gauge", _GAUGE), ("crankpin", _PIN)):
        heading = rf"({word} (pos\.?|position|angle)s?|positions? of (the )?{word})\W*(\(.*\))?"
        sentence = rf"positions (are|refer to|name|give|show) (those of )?(the )?{word}"
        # With words after it, "Gauge position" tells where on the web the gauge sat.
        is_field = len(phrase.cells) == 2 and re.match(r"[a-z ]{12}", phrase.cells[1].folded)
        if (re.fullmatch(heading, text) and not is_field) or re.search(sentence, text):
            yield "position_of", value
    if match := phrase.search(_NUMBERING):
        yield "numbered_from", "free-end" if match["end"] == "free" else "drive-end"
    denied = re.match(r"[^|:]*[|:] ?(no|false)\b", phrase.text) is not None
    for closing_positive in _signs(text):
        yield "closing_positive", closing_positive != denied


def _signs(text: str) -> Iterator[bool]:
    """Pairs each movement with its sign, in "opening +, closing -" as in "+ opening, - closing"."""
    marks = list(_MOVE_OR_SIGN.finditer(text))
    if not any(mark["plus"] or (mark[0].isalpha() and mark["minus"]) for mark in marks):
        return
    if len(marks) % 2 or re.search(r"\bnot\b", text):
        return
    for one, other in zip(marks[::2], marks[1::2], strict=True):
        kinds = {one.lastgroup, other.lastgroup}
        if kinds & {"opens", "closes"} and kinds & {"plus", "minus"}:
            yield ("closes" in kinds) == ("plus" in kinds)
