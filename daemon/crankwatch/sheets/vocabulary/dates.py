"""Dates as people write them. A time without a zone is UTC."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import lru_cache

from crankwatch.errors import InputError
from crankwatch.times import utc_now

_MONTH_NAMES = (
    "january januar januari jan",
    "february februar februari feb",
    "march märz maart mars marts mar mär mrz",
    "april apr",
    "may mai maj mei",
    "june juni jun",
    "july juli jul",
    "august augustus aug",
    "september sept sep",
    "october oktober oct okt",
    "november nov",
    "december dezember desember dec dez des",
)
MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTH = rf"(?<![a-z])(?P<month>{'|'.join(MONTHS)})(?![a-z])"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_YEAR = r"'?(?P<year>\d{4}|\d{2})(?![\d:])"
_SPELLINGS = tuple(
    re.compile(rf"(?<![\d])(?<!\d[.,/]){pattern}")
    for pattern in (
        r"(?P<year>\d{4})(?:[-/ ]|[.年년] ?)(?P<month>\d{1,2})"
        r"(?:[-/ ]|[.月월] ?)(?P<day>\d{1,2})(?!\d)",
        rf"(?P<year>\d{{4}})[-/. ]+{_MONTH}[-/. ]+{_DAY}(?![\d:])",
        rf"{_DAY}[-/. ]*(?:of )?{_MONTH}[-/., ]*(?:of )?{_YEAR}",
        rf"{_MONTH}[-/. ]*{_DAY}[-/., ]+{_YEAR}",
        rf"(?P<first>\d{{1,2}}) ?(?P<mark>[-/.]) ?(?P<second>\d{{1,2}}) ?(?P=mark) ?{_YEAR}",
    )
)
# Japanese forms count the years of the emperor's reign.
_ERA = re.compile(r"(令和|平成|\b[rh](?=\d\d?\.\d\d?\.\d)) ?(\d\d?)(?=[年./])")
_ERA_STARTS = {"令": 2018, "r": 2018, "平": 1988, "h": 1988}
_COMPACT = re.compile(r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?!\d)")
_SERIAL = re.compile(r"[2-6]\d{4}([.,]\d+)?")
_SERIAL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"(?: ?(?P<half>[ap])\.?m\b)?"
    r"(?: ?(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?![\d:]))?)?"
)


class AmbiguousDateError(InputError):
    """The day and the month could change places."""


@lru_cache(maxsize=4096)
def holds_date(folded: str) -> bool:
    return _search(folded) is not None


def looks_like_date(folded: str) -> bool:
    """Enough like one that passing it over in silence would be wrong."""
    return bool(re.match(rf"\d|{_MONTH}|\D*\d+\D+\d", folded)) or holds_date(folded)


def without_clock(folded: str) -> str:
    return _CLOCK.sub("", folded).strip()


def parse_date(folded: str, witness: str, order: str | None) -> datetime:
    """The date in `folded`, which `witness` names in messages."""
    if _SERIAL.fullmatch(folded):
        days = float(folded.replace(",", "."))
        return _SERIAL_EPOCH + timedelta(seconds=round(days * 86400))
    match = _search(folded) or _COMPACT.match(folded)
    if match is None:
        raise InputError(f"{witness} is not a full date")
    year, month, day = _parts(match, witness, order)
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        if not 1971 <= year <= 2200:
            raise ValueError("the year is out of range")
        return at_clock(datetime(year, month, day, tzinfo=UTC), match.string[match.end() :])
    except ValueError as error:
        raise InputError(f"{witness} is not a date ({error})") from None


def is_day(folded: str, day: datetime) -> bool:
    """Whether the date in the text can be that day, in either order of its figures."""
    with suppress(InputError):
        return any(parse_date(folded, "", order).date() == day.date() for order in ("dmy", "mdy"))
    return False


def doubt_in(folded: str, when: datetime, order: str | None) -> str | None:
    """Words on how a date was read, if another order of its figures gives a likely date too."""
    match = _search(folded)
    if order or match is None or "first" not in match.groupdict():
        return None
    first, second, last = (int(match[name]) for name in ("first", "second", "year"))
    read_as = f"is read as {when.day} {when:%B %Y}"
    if first <= 12 and second <= 12 and first != second:
        return f"{read_as}, with the day first; --date-order says otherwise."
    if first != last and last <= 31 and second <= 12 and 2000 + first <= utc_now().year:
        return f"{read_as}; if the year comes first, add --date-order ymd."
    return None


def has_zone(folded: str) -> bool:
    clock = _CLOCK.search(folded)
    return bool(clock and (clock["sign"] or re.search(r"\b(utc|gmt)\b|\d ?z\b", folded)))


def at_clock(day: datetime, folded: str) -> datetime:
    """That day at the time of day in the text, if it has one."""
    if (clock := _CLOCK.search(folded)) is None:
        return day
    hour, minute, second, hours, minutes = (
        int(clock[name] or 0) for name in ("hour", "minute", "second", "hours", "minutes")
    )
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    if hour > 23 or minute > 59 or second > 59:
        return day
    zone = timedelta(hours=hours, minutes=minutes) * (-1 if clock["sign"] == "-" else 1)
    return day.replace(hour=hour, minute=minute, second=second) - zone


def _search(folded: str) -> re.Match[str] | None:
    text = _ERA.sub(lambda era: f"{_ERA_STARTS[era[1][0]] + int(era[2])}", folded)
    return next((match for form in _SPELLINGS if (match := form.search(text))), None)


def _parts(match: re.Match[str], witness: str, order: str | None) -> tuple[int, int, int]:
    year = int(match["year"])
    if "first" not in match.groupdict():
        return year, MONTHS.get(match["month"]) or int(match["month"]), int(match["day"])
    first, second = int(match["first"]), int(match["second"])
    if order == "ymd" and year < 100:
        return first, second, year
    if first > 12 or second > 12 or first == second:
        return (year, first, second) if second > 12 else (year, second, first)
    if order == "mdy":
        return year, first, second
    # Where dates are written with dots, the day comes first.
    if order == "dmy" or match["mark"] == ".":
        return year, second, first
    raise AmbiguousDateError(f"{witness} is an ambiguous date: the day or the month may come first")
