"""Puts a worksheet's tables and the text around them together as payloads."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial

from crankwatch.config import Engine
from crankwatch.sheets.arithmetic import find_slips
from crankwatch.sheets.cells import Cell, Row, row_number
from crankwatch.sheets.condition import Head, read_head
from crankwatch.sheets.conventions import conventions_stated, settle_conventions
from crankwatch.sheets.identity import Document, Draft
from crankwatch.sheets.labels import Label
from crankwatch.sheets.layout import Block, Group, split_surveys
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.ownership import check_engine, engine_field
from crankwatch.sheets.phrases import Phrase, phrase, phrases_in
from crankwatch.sheets.readings import Written, check_angles, check_throws, sort_entries
from crankwatch.sheets.scale import settle_units
from crankwatch.sheets.scheme import Places, settle_places, settle_scheme
from crankwatch.sheets.statements import GAUGE_POSITION, Convention
from crankwatch.sheets.survey_time import labelled_times, settle_time, telling_of_time, written_time
from crankwatch.sheets.table import heads_positions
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
    other_engines: Collection[str]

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
        around = (_without_gauge_field(row, self.block) for row in self.block.around)
        own = [*units_stated(around), *captions]
        own = own or (self.first.units if self.first else list(units_stated(self.foot)))
        return list({mention.unit: mention for mention in reversed(own)}.values())

    @cached_property
    def scheme(self) -> str:
        return settle_scheme(self.block.table.positions, self.engine, self.options)

    @cached_property
    def conventions(self) -> list[Convention]:
        table = self.block.table
        stated = partial(
            conventions_stated, table=table, scheme=self.scheme, throws=self.engine.throws
        )
        headings = dict.fromkeys([*table.captions, *table.throws.values()])
        own = stated([*self.block.around, *({cell.column: cell} for cell in headings)])
        shared = self.first.conventions if self.first else stated(self.foot)
        return own + [c for c in shared if all(c.setting != mine.setting for mine in own)]

    @cached_property
    def places(self) -> Places:
        sides = (c for c in self.conventions if c.setting == "first_side" and c.is_plain)
        told = {str(side.value): side.cell for side in sides}
        positions = self.block.table.positions
        return settle_places(positions, self.scheme, told, self.engine, self.options)


def _without_gauge_field(row: Row, block: Block) -> Row:
    """A "Gauge position (mm)" in the head tells where on the web the gauge sat."""
    return {
        column: cell
        for column, cell in row.items()
        if not GAUGE_POSITION.search(cell.folded) or heads_positions(cell, row, block.table)
    }


def surveys_on(
    blocks: Sequence[Block],
    names: Sequence[str],
    engine: Engine,
    options: SheetOptions,
    other_engines: Collection[str],
) -> Iterator[tuple[int, Callable[[], Draft]]]:
    """For each filled-in survey its first row, and a function that makes its payload.

    `names` are those of the worksheet and the file, which may give a date that the cells do not.
    """
    first, owner = None, None
    for block in blocks:
        form = _Form(block, first, blocks[-1].below, engine, options, other_engines)
        first, owner = first or form, engine_field(form.above) or owner
        groups = split_surveys(block.table)
        if len(groups) > 1:
            # A fault in the headings is reported once, and not for each survey under them.
            _ = form.places
        for group in groups:
            if any(isinstance(entry.heading.meaning, Label) for entry in group.entries):
                row = (
                    group.entries[0].cell.row if len(groups) > 1 else row_number(block.table.header)
                )
                yield row, partial(_draft, form, group, names if form is first else (), owner)


def _draft(
    form: _Form, group: Group, names: Sequence[str], owner: tuple[str, Cell] | None
) -> Draft:
    facts = [phrase((fact.heading, fact.cell)) for fact in group.facts.values()]
    if owner := engine_field(facts) or owner:
        check_engine(owner[0], owner[1].quoted, form.other_engines)
    zones = [telling_of_time(facts), *form.dates]
    # Hot and cold tables may share one date. A table with no head of its own may be any age.
    if form.first and (form.head.condition or form.head.note) and not any(zones):
        zones = form.first.dates
    time, dating = settle_time(zones, names, form.options)
    document = _document(form, group, read_head(facts), time, dating)
    return Draft(document, written_time(zones, names))


def _document(
    form: _Form, group: Group, own: Head, time: datetime | None, dating: list[str]
) -> Document:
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

    shared = form.head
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
