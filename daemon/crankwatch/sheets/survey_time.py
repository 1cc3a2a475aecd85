"""Which of the dates on a form is the survey's."""

import re
from collections.abc import Sequence
from datetime import datetime, time

from crankwatch.errors import InputError
from crankwatch.sheets.cells import Cell, fold
from crankwatch.sheets.dates import at_clock, holds_date, looks_like_date, parse_date, without_clock
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.phrases import STARTS_A_LABEL, Phrase

_OCCASION = r"(?:survey|measurements?|measuring|readings?|inspection|check|test|deflections?)"
_LABELLED = re.compile(
    rf"{STARTS_A_LABEL}(?:(?:{_OCCASION} |place (?:and|&) |(?:place|port) ?/ ?)?"
    rf"(?:dated?|datum|dato|fecha|time ?stamp|time)(?: of {_OCCASION}| taken| measured)?"
    r"(?: ?(?:/|&|and)? ?(?:time|place|port))?|(?:measured|taken|surveyed) on)\b"
    r"(?P<hint> ?\([^()|]*\))?[ .:=]*(?:\| )?(?:: \| )?(?P<value>[^|]*)"
)
_ANOTHER_DATE = re.compile(
    r"\b(last|prev\w*|next|due|rev\w*|issued?|edition|version|form|calibrat\w*|print\w*|built"
    r"|deliver\w*|overhaul\w*|dock\w*|expir\w*|valid\w*|since|approved|renewed|replaced|reference"
    r"|export\w*|generated|created|saved|remarks?|notes?|comments?)\b"
)
_CLOCK_ONLY = re.compile(r"\d\d?[:.]?\d\d(:\d\d)? ?([ap]\.?m\.?|h|hrs|lt|utc|z)?")

Stated = tuple[str, Cell, str | None]
"""A date's text, its cell, and the order of day and month where its label gives that."""


def stated_time(
    zones: Sequence[Sequence[Phrase]], options: SheetOptions
) -> tuple[datetime, Cell] | None:
    """The date of the first zone that has one. A date with a label goes before any without."""
    candidates = (find(zone) for find in (_labelled, _unlabelled) for zone in zones)
    stated = next((found for found in candidates if found), None)
    if stated is None:
        return None
    (when, cell), *others = (
        (parse_date(text, cell, options.date_order or order), cell) for text, cell, order in stated
    )
    for other, other_cell in others:
        if other.date() != when.date():
            raise InputError(
                f"{cell.quoted} and {other_cell.quoted} give different dates; add --date YYYY-MM-DD"
            )
    if when.time() == time.min:
        clocks = (match["value"] for zone in zones for p in zone if (match := p.search(_LABELLED)))
        when = at_clock(when, next((c for c in clocks if ":" in c and not holds_date(c)), ""))
    return when, cell


def telling_of_time(phrases: Sequence[Phrase]) -> list[Phrase]:
    """The few phrases that `stated_time` needs."""
    return [
        phrase
        for phrase in phrases
        if phrase.search(_LABELLED) or any(holds_date(cell.folded) for cell in phrase.cells[:2])
    ]


def labelled_times(phrases: Sequence[Phrase]) -> list[Phrase]:
    """For a form's foot, where a date without a label belongs to some remark."""
    return [phrase for phrase in phrases if phrase.search(_LABELLED)]


def time_in_name(name: str, options: SheetOptions) -> datetime | None:
    """The date in the name of a worksheet or a file."""
    text = fold(name)
    if not holds_date(text):
        return None
    try:
        return parse_date(text, Cell(1, 1, name, text), options.date_order)
    except InputError as error:
        raise InputError(str(error).replace("cell A1", "the name")) from None


def _labelled(phrases: Sequence[Phrase]) -> list[Stated]:
    found = []
    for phrase in phrases:
        match = phrase.search(_LABELLED)
        if match is None or _ANOTHER_DATE.search(phrase.text[: match.start()]):
            continue
        value = match["value"].strip()
        is_clock = "time" in match[0] and _CLOCK_ONLY.fullmatch(value)
        if _ANOTHER_DATE.search(value[:20]) or is_clock:
            continue
        if looks_like_date(without_clock(value)):
            order = re.sub(r"(.)\1+", r"\1", re.sub(r"[^dmy]", "", match["hint"] or ""))
            known = order if order in ("dmy", "mdy") else None
            found.append((value, phrase.cell_at(match.start("value")), known))
    return found


def _unlabelled(phrases: Sequence[Phrase]) -> list[Stated]:
    """Such as a date in the title."""
    of_another_kind = {
        phrase.cells[1]
        for phrase in phrases
        if len(phrase.cells) > 1
        and _ANOTHER_DATE.search(phrase.cells[0].folded)
        and not re.search(r"\d", phrase.cells[0].text)
    }
    cells = dict.fromkeys(phrase.cells[0] for phrase in phrases)
    return [
        (cell.folded, cell, None)
        for cell in cells
        if holds_date(cell.folded)
        and cell not in of_another_kind
        and not _ANOTHER_DATE.search(cell.folded)
    ]
