"""Finds the tables on a worksheet, and which cells belong to which survey."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from crankwatch.errors import InputError
from crankwatch.sheets.across import read_across
from crankwatch.sheets.cells import Row
from crankwatch.sheets.dates import at_clock, holds_date, parse_date, without_clock
from crankwatch.sheets.down import read_by_throw, read_log
from crankwatch.sheets.table import Entry, Fact, Table

_LONGEST_PAUSE_AT_MIDNIGHT = timedelta(hours=3)


@dataclass(slots=True)
class Block:
    """A table with the text around it."""

    table: Table
    above: list[Row]
    below: list[Row] = field(default_factory=list)

    @property
    def around(self) -> list[Row]:
        return [*self.above, *self.table.asides, *self.below]


def find_blocks(rows: Sequence[Row]) -> list[Block]:
    """Text between two tables is the head of the second."""
    blocks: list[Block] = []
    text: list[Row] = []
    index = 0
    while index < len(rows):
        table = read_log(rows, index) or read_by_throw(rows, index) or read_across(rows, index)
        if table is None:
            text.append(rows[index])
            index += 1
            continue
        if blocks and _continues(blocks[-1].table, table, text):
            _join(blocks[-1].table, table, text)
        else:
            blocks.append(Block(table, text))
        text, index = [], table.end
    if blocks:
        blocks[-1].below = text
    if len(blocks) > 1 and _is_dated(text) and not _is_dated(blocks[0].above):
        raise InputError(
            "has several tables with dates under them, so which date is whose is in doubt; "
            "move each date above its table, or give each table a worksheet"
        )
    return blocks


def _continues(first: Table, second: Table, between: list[Row]) -> bool:
    """A long engine's form breaks its table in two, and a log repeats its headings on each page."""
    is_next_page = first.is_log and second.is_log and not between
    return is_next_page or (
        first.throws.keys().isdisjoint(second.throws) and not _is_dated(between)
    )


def _join(first: Table, second: Table, between: list[Row]) -> None:
    first.throws |= second.throws
    first.positions += second.positions
    first.entries += second.entries
    first.captions += second.captions
    first.asides += between + second.asides
    first.remarks += second.remarks


def _is_dated(rows: list[Row]) -> bool:
    return any(holds_date(cell.folded) for row in rows for cell in row.values())


@dataclass(slots=True)
class Group:
    """One survey's entries, and the first value in each of its columns of facts."""

    entries: list[Entry] = field(default_factory=list)
    facts: dict[str, Fact] = field(default_factory=dict)


def split_surveys(table: Table) -> list[Group]:
    """A table with a column of dates or survey names may hold many surveys."""
    groups: list[Group] = []
    latest: dict[tuple[str, str], Group] = {}
    before: dict[str, Fact] = {}
    for entry, carried in _with_blanks_filled(table.entries):
        name = carried["survey"].cell.folded if "survey" in carried else ""
        when = carried.get("date") or carried.get("time")
        key = (name, "" if when is None else without_clock(when.cell.folded))
        if groups and key not in latest and _runs_on(groups[-1], before, entry, carried):
            latest[key] = groups[-1]
        before = dict(carried)
        if key not in latest or _starts_again(latest[key], entry):
            latest[key] = Group()
            groups.append(latest[key])
        latest[key].entries.append(entry)
        for fact in (*entry.facts, *carried.values()):
            latest[key].facts.setdefault(fact.heading.folded, fact)
    return groups


def _with_blanks_filled(entries: list[Entry]) -> Iterator[tuple[Entry, dict[str, Fact]]]:
    """A date or a name is often written only on the first row that it covers."""
    carried: dict[str, Fact] = {}
    for entry in entries:
        for fact in entry.facts:
            earlier = carried.get(fact.kind)
            differs = earlier is not None and earlier.cell.folded != fact.cell.folded
            if earlier and differs and fact.kind == "engine":
                raise InputError(
                    f"{earlier.cell.quoted} and {fact.cell.quoted} name different engines; "
                    "give each engine a file or a worksheet"
                )
            if differs and fact.kind == "date" and carried.get("time") not in entry.facts:
                carried.pop("time", None)
            if fact.kind in ("survey", "date", "time", "engine"):
                carried[fact.kind] = fact
        yield entry, carried


def _runs_on(group: Group, before: dict[str, Fact], entry: Entry, now: dict[str, Fact]) -> bool:
    """The date has changed, but only because the survey ran past midnight."""
    names = {facts["survey"].cell.folded for facts in (before, now) if "survey" in facts}
    place = (entry.throw, entry.heading.meaning)
    if len(names) > 1 or any((e.throw, e.heading.meaning) == place for e in group.entries):
        return False
    for order in ("dmy", "mdy"):
        with suppress(InputError, KeyError):
            if abs(_moment(now, order) - _moment(before, order)) <= _LONGEST_PAUSE_AT_MIDNIGHT:
                return True
    return False


def _moment(facts: dict[str, Fact], order: str) -> datetime:
    cell = (facts.get("date") or facts["time"]).cell
    day = parse_date(cell.folded, cell, order)
    return at_clock(day, facts["time"].cell.folded) if facts.keys() >= {"date", "time"} else day


def _starts_again(group: Group, entry: Entry) -> bool:
    """The same day's second survey: the first reading comes again, with other facts beside it."""
    first = group.entries[0]
    return (
        (entry.throw, entry.heading.meaning) == (first.throw, first.heading.meaning)
        and group.entries[-1].cell.row != first.cell.row
        and [f.cell.folded for f in entry.facts] != [f.cell.folded for f in first.facts]
        and any(fact.kind != "unit" for fact in entry.facts)
    )
