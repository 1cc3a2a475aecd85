"""Puts a worksheet's tables and the text around them together as payloads."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.arithmetic import find_slips
from crankwatch.sheets.cells import Row, row_number
from crankwatch.sheets.condition import Head, read_head
from crankwatch.sheets.conventions import Convention, conventions_stated, settle_conventions
from crankwatch.sheets.identity import Document
from crankwatch.sheets.labels import Label
from crankwatch.sheets.layout import Block, Group, split_surveys
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.phrases import Phrase, phrase, phrases_in
from crankwatch.sheets.readings import Written, check_angles, check_throws, sort_entries
from crankwatch.sheets.scale import settle_units
from crankwatch.sheets.scheme import Places, settle_places
from crankwatch.sheets.survey_time import labelled_times, stated_time, telling_of_time, time_in_name
from crankwatch.sheets.units import Mention, named_unit, units_stated
from crankwatch.times import iso

_MOST_REMARKS = 50


@dataclass(frozen=True)
class _Form:
    """What holds for every survey in one table, worked out once."""

    block: Block
    first: "_Form | None"
    """The worksheet's first table, whose head may speak for the later ones."""
    foot: Sequence[Row]
    engine: Engine
    options: SheetOptions

    @cached_property
    def above(self) -> list[Phrase]:
        return list(phrases_in([*self.block.above, *self.block.table.asides]))

    @cached_property
    def below(self) -> list[Phrase]:
        return list(phrases_in(self.block.below))

    @cached_property
    def dates(self) -> list[list[Phrase]]:
        return [telling_of_time(self.above), labelled_times(self.below)]

    @cached_property
    def head(self) -> Head:
        return read_head(self.above + self.below)

    @cached_property
    def units(self) -> list[Mention]:
        captions = filter(None, map(named_unit, self.block.table.captions))
        own = [*units_stated(self.block.around), *captions]
        own = own or (self.first.units if self.first else list(units_stated(self.foot)))
        return list({mention.unit: mention for mention in reversed(own)}.values())

    @cached_property
    def conventions(self) -> list[Convention]:
        captions = [phrase([cell]) for cell in self.block.table.captions]
        own = conventions_stated(self.above + captions + self.below)
        shared = (
            self.first.conventions if self.first else conventions_stated([*phrases_in(self.foot)])
        )
        return own + [c for c in shared if all(c.setting != mine.setting for mine in own)]

    @cached_property
    def places(self) -> Places:
        return settle_places(self.block.table.positions, self.engine, self.options)


def surveys_on(
    blocks: Sequence[Block], names: Sequence[str], engine: Engine, options: SheetOptions
) -> Iterator[tuple[int, Callable[[], Document]]]:
    """For each filled-in survey its first row, and a function that makes its payload.

    `names` are those of the worksheet and the file, which may give a date that the cells do not.
    """
    first = None
    for block in blocks:
        form = _Form(block, first, blocks[-1].below, engine, options)
        first = first or form
        groups = split_surveys(block.table)
        if len(groups) > 1:
            # A fault in the headings is reported once, and not for each survey under them.
            _ = form.places
        for group in groups:
            if any(isinstance(entry.heading.meaning, Label) for entry in group.entries):
                row = (
                    group.entries[0].cell.row if len(groups) > 1 else row_number(block.table.header)
                )
                yield row, partial(_document, form, group, names if form is first else ())


def _document(form: _Form, group: Group, names: Sequence[str]) -> Document:
    engine, options, table = form.engine, form.options, form.block.table
    readings, arithmetic, repeats = sort_entries(group.entries, form.places, is_log=table.is_log)
    missing = check_throws(table, readings, engine, options)
    units, queries = settle_units(readings, form.units, engine, options)
    gauge, conventions = settle_conventions(form.conventions, engine, options)
    if "position_of" not in gauge.keys() | engine.gauge.model_fields_set:
        check_angles(readings)
    if form.places.codes and form.places.scheme != engine.gauge.positions:
        gauge["positions"] = form.places.scheme
    if form.places.first_side != engine.gauge.first_side:
        gauge["first_side"] = form.places.first_side

    facts = [phrase((fact.heading, fact.cell)) for fact in group.facts.values()]
    own, shared = read_head(facts), form.head
    time, dating = _time(form, facts, names)
    name = next((f.cell.text for f in group.facts.values() if f.kind == "survey"), shared.survey)
    slips = find_slips(arithmetic, readings, units, form.places)
    remarks = [*queries, *conventions, *missing, *dating, *own.remarks, *shared.remarks]
    remarks += [*table.remarks[:_MOST_REMARKS], *slips, *repeats]
    document = {
        "survey": _survey_id(name, time),
        "time": time and iso(time),
        "unit": units[0],
        "running": own.running or shared.running,
        "gauge": gauge,
        "condition": shared.condition | own.condition,
        "note": "; ".join(filter(None, (shared.note, own.note)))[:2000],
        "remarks": _shortened(list(dict.fromkeys(remarks))),
        "readings": _reading_documents(readings, units),
    }
    return {key: value for key, value in document.items() if value}


def _time(
    form: _Form, facts: list[Phrase], names: Sequence[str]
) -> tuple[datetime | None, list[str]]:
    options = form.options
    zones = [telling_of_time(facts), *form.dates]
    # Hot and cold tables may share one date. A table with no head of its own may be any age.
    if form.first and (form.head.condition or form.head.note):
        zones += [] if any(zones) else form.first.dates
    try:
        stated = stated_time(zones, options)
    except InputError:
        if options.date is None:
            raise
        return options.date, []
    if options.date is not None:
        if stated and stated[0].date() != options.date.date() and not options.overrule:
            raise InputError(
                f"{stated[1].quoted} gives another date than --date; "
                "leave out --date, or add --overrule"
            )
        return options.date, []
    if stated:
        return stated[0], []
    for name in names:
        if time := time_in_name(name, options):
            return time, [f"The date is taken from the name {name!r}."]
    return None, []


def _survey_id(name: str | None, time: datetime | None) -> str | None:
    """A name such as "ballast" comes round again, so the day goes before it."""
    day = "" if time is None else time.date().isoformat()
    return name and (name[:180] if day in name else f"{day}-{name[:180]}")


def _shortened(remarks: list[str]) -> list[str]:
    more = len(remarks) - _MOST_REMARKS
    return remarks if more <= 0 else [*remarks[:_MOST_REMARKS], f"And {more} more remarks."]


def _reading_documents(readings: Sequence[Written], units: Sequence[str]) -> list[Document]:
    """A throw's angles go in one list, which keeps a dense survey inside the payload's limit."""
    documents: dict[tuple[int, str | None, str], Document] = {}
    for reading, unit in zip(readings, units, strict=True):
        start = {"throw": reading.throw} | ({} if unit == units[0] else {"unit": unit})
        document = documents.setdefault((reading.throw, reading.code, unit), dict(start))
        if reading.code:
            document.update(position=reading.code, value=reading.value)
        else:
            document.setdefault("angle_deg", []).append(reading.angle_deg)
            document.setdefault("value", []).append(reading.value)
    return sorted(documents.values(), key=lambda document: document["throw"])
