"""Which of the dates on a form is the survey's."""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

from crankwatch.errors import InputError
from crankwatch.sheets.account import Setting, Source
from crankwatch.sheets.decoding.cells import Cell
from crankwatch.sheets.meaning.phrases import STARTS_A_LABEL, Phrase
from crankwatch.sheets.meaning.told import DEFAULT, FLAG, Told, ask, from_cell
from crankwatch.sheets.options import DATE_ORDERS
from crankwatch.sheets.questions import DoubtError, Question
from crankwatch.sheets.vocabulary.dates import (
    AmbiguousDateError,
    at_clock,
    doubt_in,
    has_zone,
    holds_date,
    looks_like_date,
    parse_date,
    without_clock,
)
from crankwatch.sheets.vocabulary.words import fold, mentions
from crankwatch.times import iso, parse_time, utc_now

_OCCASION = r"(?:survey|measurements?|measuring|readings?|inspection|check|test|deflections?)"
_LABELLED = re.compile(
    rf"{STARTS_A_LABEL}(?:(?:(?:this|present|current) )?"
    rf"(?:{_OCCASION} |place (?:and|&) |(?:place|port) ?/ ?)?"
    rf"(?:dated?|time ?stamp|time)(?: of (?:the |this )?{_OCCASION}| {_OCCASION}| taken| measured)?"
    r"(?: ?(?:/|&|and)? ?(?:date|time|place|port))?"
    rf"|(?:{_OCCASION} (?:were |was )?)?(?:measured|taken|surveyed|read|made|done|carried out)"
    r"(?: on| by\b[^|]{1,40} on(?= \d)|(?=[ :|]+\d{1,4}[-./ ]\w+[-./ ]\d)))\b"
    r"(?P<hint> ?\([^()|]*\))?[ .:=]*(?:\| )?(?:: \| )?(?P<value>[^|]*)"
)
_ANOTHER_DATE = re.compile(
    r"\b(next|due|rev\w*|issued?|edition|version|form|calibrat\w*|print\w*|built|keel|certif\w*"
    r"|deliver\w*|expir\w*|valid\w*|since|approved|renewed|replaced|planned|scheduled|raised|sample"
    r"|export\w*|generated|created|saved|remarks?|notes?|comments?|compared?|changed|effective"
    r"|manufactur\w*|launch\w*)\b"
)
# These have dates of their own, unless they only tell why the readings were taken.
_AN_EVENT = re.compile(r"\b(overhaul|\w*dock|ground|sail|arriv|depart)")
_OF_THE_SURVEY = re.compile(r"\b(survey|measured|measurements?|readings?|deflections?)\b")
_TELLS_WHEN = re.compile(
    r"(^|\b(readings|deflections|above|webs|job) (w\w+ )?)(taken|measured|clocked|done) on\b"
)
_CLOCK_ONLY = re.compile(r"\d\d?[:.]?\d\d(:\d\d)? ?([ap]\.?m\.?|h|hrs|lt|utc|z)?")
# A ship's clocks may run up to 14 hours ahead of UTC.
_QUERIED_AHEAD, _REFUSED_AHEAD = timedelta(days=1), timedelta(days=366)

Zones = Sequence[Sequence[Phrase]]


class Dated(NamedTuple):
    time: datetime
    source: Source
    is_zoned: bool = False
    remarks: tuple[str, ...] = ()

    @property
    def as_known(self) -> str:
        """With no time or no zone where the sheet gives none, so that the doubt is kept."""
        if self.is_zoned:
            return iso(self.time)
        return iso(self.time).removesuffix("Z").removesuffix("T00:00:00")


class _Stated(NamedTuple):
    text: str
    cell: Cell
    order: str | None = None
    """Of day and month, where its label gives that."""


def settle_time(zones: Zones, names: Sequence[str], told: Told) -> Dated | None:
    """`names` are those of the worksheet and the file, which count if the cells give no date."""
    flag, stated = told.options.date, _stated(zones, names)
    if answer := told.of_survey("date"):
        try:
            when = parse_time(answer.value)
        except ValueError as error:
            raise DoubtError(
                f"the answer for the date: {error}", date_question(told, "That is no date.")
            ) from None
        dated = Dated(when, answer.source)
    elif flag:
        _check_flag(_stated(zones, ()), flag, told)
        dated = Dated(flag, FLAG, is_zoned=flag.time() != time.min)
    elif not stated:
        return None
    elif _is_far_ahead((dated := _dated(stated, zones, told)).time):
        cause = f"{dated.source.words} gives {dated.time:%Y-%m-%d}, over a year in the future"
        raise _doubt(cause, "correct it or this computer's clock", told, stated[0].cell)
    if dated.time > utc_now() + _QUERIED_AHEAD:
        return dated._replace(
            remarks=(*dated.remarks, f"Check the date: {dated.time:%Y-%m-%d} is in the future.")
        )
    return dated


def written_time(zones: Zones, names: Sequence[str]) -> str:
    """The time as the file has it, whatever the user says."""
    stated = _stated(zones, names)
    try:
        return iso(_dated(stated, zones, None).time) if stated else ""
    except InputError:
        return " ".join(one.text for one in stated)


def states_date(zones: Zones) -> bool:
    return bool(_stated(zones, ()))


def date_question(
    told: Told, cause: str = "", days: Sequence[datetime] = (), cell: Cell | None = None
) -> Question:
    offered = {f"{day:%Y-%m-%d}": f"{day.day} {day:%B %Y}" for day in days}
    words = f"{cause} On which day was the survey taken?".strip()
    return ask(told.survey_id("date"), words, offered, cell)._replace(kind="date")


def date_setting(dated: Dated | None, told: Told) -> Setting:
    value, source = (dated.as_known, dated.source) if dated else ("", DEFAULT)
    words = value.replace("T", " ").replace("Z", " UTC") or "not stated"
    return Setting("date", "Date", value, words, source, date_question(told))


def telling_of_time(phrases: Sequence[Phrase]) -> list[Phrase]:
    """The few phrases that `settle_time` needs."""
    return [
        p for p in phrases if p.search(_LABELLED) or any(holds_date(c.folded) for c in p.cells[:2])
    ]


def labelled_times(phrases: Sequence[Phrase]) -> list[Phrase]:
    """For a form's foot, where a date without a label belongs to some remark."""
    return [phrase for phrase in phrases if phrase.search(_LABELLED)]


def tells_when_read(cell: Cell) -> bool:
    """As a remark may: "Readings taken on 17 November, and typed up today"."""
    match = _TELLS_WHEN.search(cell.folded)
    return bool(match and not _is_another(cell.folded[: match.start()].rpartition(":")[2]))


def _doubt(
    cause: str, cure: str, told: Told | None, cell: Cell, days: Sequence[datetime] = ()
) -> DoubtError:
    questions = [date_question(told, f"{cause}.", days, cell)] if told else []
    return DoubtError(f"{cause}; {cure}, or add --date YYYY-MM-DD", *questions)


def _check_flag(stated: Sequence[_Stated], flag: datetime, told: Told) -> None:
    """--date may settle what the sheet leaves in doubt, but not contradict what is clear."""
    try:
        dated = _dated(stated, (), told) if stated and not told.options.overrule else None
    except InputError:
        return
    if dated and not _is_far_ahead(dated.time) and dated.time.date() != flag.date():
        cause = f"{dated.source.words} gives another date than --date"
        raise InputError(f"{cause}; leave out --date, or add --overrule")


def _is_far_ahead(when: datetime) -> bool:
    return when > utc_now() + _REFUSED_AHEAD


def _dated(stated: Sequence[_Stated], zones: Zones, told: Told | None) -> Dated:
    answer = told and told.of_form("date_order", DATE_ORDERS)
    order = (told and told.options.date_order) or (answer and answer.value) or None
    days = {_parsed(one, order or one.order, told): one for one in reversed(stated)}
    text, cell, own_order = stated[0]
    when = _parsed(stated[0], order or own_order, told)
    if other := next((one.cell for day, one in days.items() if day.date() != when.date()), None):
        raise _doubt(
            f"{cell.quoted} and {other.quoted} give different dates",
            "correct one",
            told,
            cell,
            sorted(days)[:9],
        )
    doubt = doubt_in(text, when, order or own_order)
    if cell.row:
        source, remarks = from_cell(cell), (f"The date in {cell.quoted} {doubt}",) if doubt else ()
    else:
        source = (
            Source("name", f"the name {cell.text!r}")
            if cell.where == "the name"
            else from_cell(cell)
        )
        remarks = (f"The date is taken from {source.words}" + (f", and {doubt}" if doubt else "."),)
    labels = [match for zone in zones for p in zone if (match := p.search(_LABELLED))]
    if when.time() == time.min:
        clock = next((m for m in labels if ":" in m["value"] and not holds_date(m["value"])), None)
        when, text = (at_clock(when, clock["value"]), clock[0]) if clock else (when, text)
    return Dated(when, source, has_zone(text), remarks)


def _parsed(stated: _Stated, order: str | None, told: Told | None) -> datetime:
    text, cell, _ = stated
    try:
        return parse_date(text, cell.quoted, order)
    except AmbiguousDateError as error:
        days = {one: parse_date(text, cell.quoted, one) for one in ("dmy", "mdy")}
        offered = {one: f"{day.day} {day:%B %Y}" for one, day in days.items()}
        questions = (
            [
                ask(
                    told.form_id("date_order"),
                    f"Which day is meant in {cell.quoted}?",
                    offered,
                    cell,
                )
            ]
            if told
            else []
        )
        raise DoubtError(f"{error}; add --date-order dmy or --date-order mdy", *questions) from None
    except InputError as error:
        raise _doubt(str(error), "correct it", told, cell) from None


def _stated(zones: Zones, names: Sequence[str]) -> list[_Stated]:
    """The dates of the first zone that has any. More than one day among them is a doubt."""
    loose: list[_Stated] = []
    for zone in zones:
        unlabelled = _unlabelled(zone)
        titles = [one for one in unlabelled if _tells_of_this_survey(one.text)]
        if labelled := _labelled(zone):
            # A title's date is the survey's too, but a lone one may be the form's own.
            return [*labelled, *titles, *loose]
        if titles:
            return titles
        loose = loose or unlabelled
    named = (_Stated(fold(name), Cell(0, 0, name, fold(name), "the name")) for name in names)
    return loose or [one for one in named if holds_date(one.text)][:1]


def _labelled(phrases: Sequence[Phrase]) -> list[_Stated]:
    found: list[_Stated] = []
    for phrase in phrases:
        match = phrase.search(_LABELLED)
        if match is None or _is_another(phrase.text[: match.start()] + (match["hint"] or "")):
            continue
        value = match["value"].strip()
        is_clock = "time" in match[0] and _CLOCK_ONLY.fullmatch(value)
        if (
            _is_another(re.split(r"[,;]|\(\w.*\d", value)[0][:30])
            or is_clock
            or not looks_like_date(without_clock(value))
        ):
            continue
        order = re.sub(r"(.)\1+", r"\1", re.sub(r"[^dmy]", "", match["hint"] or ""))
        cell = phrase.cell_at(match.start("value"))
        # A second date straight after the first has the same label.
        rivals = phrase.cells[phrase.cells.index(cell) + 1 :][:1]
        texts = [
            (value, cell),
            *((c.folded, c) for c in rivals if c.folded[0].isdigit() and holds_date(c.folded)),
        ]
        found += (_Stated(text, c, order if order in DATE_ORDERS else None) for text, c in texts)
    return found


def _unlabelled(phrases: Sequence[Phrase]) -> list[_Stated]:
    """Such as a date in the title."""
    labels = {
        phrase.cells[1]: phrase.cells[0].folded
        for phrase in phrases
        if len(phrase.cells) > 1 and not re.search(r"\d", phrase.cells[0].text)
    }
    cells = dict.fromkeys(
        cell for phrase in phrases for cell in phrase.cells[:2] if holds_date(cell.folded)
    )
    texts = ((f"{labels.get(cell, '')} {cell.folded}".strip(), cell) for cell in cells)
    return [_Stated(text, cell) for text, cell in texts if not _is_another(_without_asides(text))]


def _tells_of_this_survey(text: str) -> bool:
    is_measured = re.search(r"\b(measured|clocked)\b", text) and not mentions(text, "part")
    return bool(is_measured) or mentions(text, "deflection", "present")


def _without_asides(text: str) -> str:
    """A title may go on to tell of a docking, or of the last survey in brackets."""
    aside = r"\b(after|before) [a-z -]+|\((?=.*[a-z]).*\d.*\)"
    return re.sub(aside, "", text) if mentions(text, "deflection") else text


def _is_another(text: str) -> bool:
    is_an_event = _AN_EVENT.search(text) and not _OF_THE_SURVEY.search(text)
    return mentions(text, "earlier") or bool(is_an_event or _ANOTHER_DATE.search(text))
