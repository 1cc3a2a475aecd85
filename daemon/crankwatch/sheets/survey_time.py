"""Which of the dates on a form is the survey's."""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

from crankwatch.errors import InputError
from crankwatch.sheets.cells import Cell, fold
from crankwatch.sheets.dates import (
    at_clock,
    doubt_in,
    holds_date,
    looks_like_date,
    parse_date,
    without_clock,
)
from crankwatch.sheets.options import DATE_ORDERS, NO_OPTIONS, SheetOptions
from crankwatch.sheets.phrases import STARTS_A_LABEL, Phrase
from crankwatch.times import iso, utc_now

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
# A ship's clocks may run up to 14 hours ahead of UTC.
_QUERIED_AHEAD, _REFUSED_AHEAD = timedelta(days=1), timedelta(days=366)

Stated = tuple[str, Cell, str | None]
"""A date's text, its cell, and the order of day and month where its label gives that."""


class _Dated(NamedTuple):
    time: datetime
    witness: str
    """Words that name the cell, or the name, that gives it."""
    remarks: list[str]


def settle_time(
    zones: Sequence[Sequence[Phrase]], names: Sequence[str], options: SheetOptions
) -> tuple[datetime | None, list[str]]:
    """The survey's time, and remarks. `names` are those of the worksheet and the file."""
    if options.date is not None:
        _check_flag(zones, options.date, options)
        return options.date, _if_ahead(options.date)
    dated = _in_cells(zones, options) or _in_names(names, options)
    if dated is None:
        return None, []
    if _is_far_ahead(dated.time):
        raise InputError(
            f"{dated.witness} gives {dated.time:%Y-%m-%d}, over a year in the future; correct it "
            "or this computer's clock, or add --date YYYY-MM-DD"
        )
    return dated.time, dated.remarks + _if_ahead(dated.time)


def written_time(zones: Sequence[Sequence[Phrase]], names: Sequence[str]) -> str:
    """The time as the file has it, whatever the flags say."""
    try:
        dated = _in_cells(zones, NO_OPTIONS) or _in_names(names, NO_OPTIONS)
    except InputError:
        texts = [text for text, _, _ in _stated(zones)]
        return " ".join(texts or (name for name in map(fold, names) if holds_date(name)))
    return iso(dated.time) if dated else ""


def _check_flag(zones: Sequence[Sequence[Phrase]], flag: datetime, options: SheetOptions) -> None:
    """--date may settle what the sheet leaves in doubt, but not contradict what is clear."""
    try:
        dated = _in_cells(zones, options)
    except InputError:
        return
    if dated is None or options.overrule or _is_far_ahead(dated.time):
        return
    if dated.time.date() != flag.date():
        raise InputError(
            f"{dated.witness} gives another date than --date; leave out --date, or add --overrule"
        )


def _is_far_ahead(when: datetime) -> bool:
    return when > utc_now() + _REFUSED_AHEAD


def _if_ahead(when: datetime) -> list[str]:
    is_ahead = when > utc_now() + _QUERIED_AHEAD
    return [f"Check the date: {when:%Y-%m-%d} is in the future."] if is_ahead else []


def _stated(zones: Sequence[Sequence[Phrase]]) -> list[Stated]:
    """The date of the first zone that has one. A date with a label goes before any without."""
    candidates = (find(zone) for find in (_labelled, _unlabelled) for zone in zones)
    return next((found for found in candidates if found), [])


def _in_cells(zones: Sequence[Sequence[Phrase]], options: SheetOptions) -> _Dated | None:
    if not (stated := _stated(zones)):
        return None
    (when, cell), *others = (
        (parse_date(text, cell, options.date_order or order), cell) for text, cell, order in stated
    )
    for other, other_cell in others:
        if other.date() != when.date():
            raise InputError(
                f"{cell.quoted} and {other_cell.quoted} give different dates; add --date YYYY-MM-DD"
            )
    doubt = doubt_in(stated[0][0], when, options.date_order or stated[0][2])
    if when.time() == time.min:
        clocks = (match["value"] for zone in zones for p in zone if (match := p.search(_LABELLED)))
        when = at_clock(when, next((c for c in clocks if ":" in c and not holds_date(c)), ""))
    return _Dated(when, cell.quoted, [f"The date in {cell.quoted} {doubt}"] if doubt else [])


def telling_of_time(phrases: Sequence[Phrase]) -> list[Phrase]:
    """The few phrases that `settle_time` needs."""
    return [
        phrase
        for phrase in phrases
        if phrase.search(_LABELLED) or any(holds_date(cell.folded) for cell in phrase.cells[:2])
    ]


def labelled_times(phrases: Sequence[Phrase]) -> list[Phrase]:
    """For a form's foot, where a date without a label belongs to some remark."""
    return [phrase for phrase in phrases if phrase.search(_LABELLED)]


def _in_names(names: Sequence[str], options: SheetOptions) -> _Dated | None:
    name = next((name for name in names if holds_date(fold(name))), None)
    if name is None:
        return None
    try:
        when = parse_date(fold(name), Cell(1, 1, name, fold(name)), options.date_order)
    except InputError as error:
        raise InputError(str(error).replace("cell A1", "the name")) from None
    doubt = doubt_in(fold(name), when, options.date_order)
    remark = f"The date is taken from the name {name!r}" + (f", and {doubt}" if doubt else ".")
    return _Dated(when, f"the name {name!r}", [remark])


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
            known = order if order in DATE_ORDERS else None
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
