"""Parts a table that has a column of dates, names or engines into its surveys."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from crankwatch.errors import InputError
from crankwatch.sheets.layout.table import Entry, Fact, Table
from crankwatch.sheets.vocabulary.dates import at_clock, parse_date, without_clock

_LONGEST_PAUSE_AT_MIDNIGHT = timedelta(hours=3)
_OWNERS = ("survey", "engine", "vessel")


@dataclass(slots=True)
class Group:
    """One survey's entries, and the first value in each of its columns of facts."""

    entries: list[Entry] = field(default_factory=list)
    facts: dict[int, Fact] = field(default_factory=dict)


def split_surveys(table: Table) -> list[Group]:
    groups: list[Group] = []
    latest: dict[tuple[str, str], Group] = {}
    before: dict[str, Fact] = {}
    for entry, carried in _with_blanks_filled(table.entries):
        when = carried.get("date") or carried.get("time")
        key = (_owner(carried), "" if when is None else without_clock(when.cell.folded))
        if groups and key not in latest and _runs_on(groups[-1], before, entry, carried):
            latest[key] = groups[-1]
        before = dict(carried)
        if key not in latest or _starts_again(latest[key], entry):
            latest[key] = Group()
            groups.append(latest[key])
        latest[key].entries.append(entry)
        for fact in (*entry.facts, *carried.values()):
            latest[key].facts.setdefault(fact.heading.column, fact)
    return groups


def _owner(facts: dict[str, Fact]) -> str:
    return "|".join(facts[kind].cell.folded.strip(".") for kind in _OWNERS if kind in facts)


def _with_blanks_filled(entries: list[Entry]) -> Iterator[tuple[Entry, dict[str, Fact]]]:
    """A date or a name is often written only on the first row that it covers."""
    carried: dict[str, Fact] = {}
    for entry in entries:
        for fact in entry.facts:
            earlier = carried.get(fact.kind)
            differs = earlier is not None and earlier.cell.folded != fact.cell.folded
            if differs and fact.kind == "date" and carried.get("time") not in entry.facts:
                carried.pop("time", None)
            if fact.kind in ("date", "time", *_OWNERS):
                carried[fact.kind] = fact
        yield entry, carried


def _runs_on(group: Group, before: dict[str, Fact], entry: Entry, now: dict[str, Fact]) -> bool:
    """The date has changed, but only because the survey ran past midnight."""
    place = (entry.throw, entry.heading.meaning)
    if _owner(before) != _owner(now) or any(
        (e.throw, e.heading.meaning) == place for e in group.entries
    ):
        return False
    for order in ("dmy", "mdy"):
        with suppress(InputError, KeyError):
            if abs(_moment(now, order) - _moment(before, order)) <= _LONGEST_PAUSE_AT_MIDNIGHT:
                return True
    return False


def _moment(facts: dict[str, Fact], order: str) -> datetime:
    cell = (facts.get("date") or facts["time"]).cell
    day = parse_date(cell.folded, cell.quoted, order)
    return at_clock(day, facts["time"].cell.folded) if facts.keys() >= {"date", "time"} else day


def _starts_again(group: Group, entry: Entry) -> bool:
    """The same day's second survey: the first reading comes again, with other facts beside it."""
    first = group.entries[0]
    return (
        (entry.throw, entry.heading.meaning) == (first.throw, first.heading.meaning)
        and group.entries[-1].cell.row != first.cell.row
        and [f.cell.folded for f in entry.facts] != [f.cell.folded for f in first.facts]
        and any(fact.kind not in ("unit", "text") for fact in entry.facts)
    )
