"""One survey of a form as the payload that MQTT carries, with an account of how it was read."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.account import Account, Grid, GridRow, Setting
from crankwatch.sheets.decoding.cells import PASSED_OVER
from crankwatch.sheets.layout.table import Entry
from crankwatch.sheets.meaning.arithmetic import find_slips
from crankwatch.sheets.meaning.bearings import bearings_measured
from crankwatch.sheets.meaning.candidates import Candidate
from crankwatch.sheets.meaning.condition import read_head
from crankwatch.sheets.meaning.conventions import as_overrides, settle
from crankwatch.sheets.meaning.form import Form
from crankwatch.sheets.meaning.headings import field_question, heading_question, refuse_unexplained
from crankwatch.sheets.meaning.readings import Written, check_throws, in_use, sort_entries
from crankwatch.sheets.meaning.scale import settle_units
from crankwatch.sheets.meaning.scheme import Places, settle_places
from crankwatch.sheets.meaning.sides import with_legend
from crankwatch.sheets.meaning.survey_time import Dated, date_setting
from crankwatch.sheets.meaning.told import Told
from crankwatch.sheets.questions import Question
from crankwatch.sheets.vocabulary.labels import Label
from crankwatch.sheets.vocabulary.units import TENTHS_OF, parse_value
from crankwatch.sheets.vocabulary.words import mentions

Document = dict[str, Any]
"""A payload before it is written as JSON."""

_MOST_REMARKS = 50
_MOST_PASSED_OVER = 20


class _Read(NamedTuple):
    fields: Document
    settings: list[Setting]
    remarks: list[str]
    grid: Grid = Grid((), ())
    unit: str | None = None


def read_table(
    one: Candidate, headed_by: Form, dated: Dated | None, owner: Setting, told: Told
) -> tuple[Document, Account]:
    engine, block, entries = one.page.config.engines[owner.value], one.form.block, one.group.entries
    refuse_unexplained(block.table, engine.throws, told)
    read = _deflections(one, engine, told) if entries else _numbering_alone(one, engine, told)
    is_shared = len(entries) != len(block.table.entries)
    bearings, measuring = bearings_measured(
        block, dated, read.unit, engine, told, is_shared=is_shared
    )
    own = read_head(one.facts, told)
    shared = headed_by.condition or read_head([*headed_by.head, *headed_by.foot], told)
    cover = read_head([] if shared.condition else one.book.head, told)
    notes = (note for entry in entries for note in one.form.comments.get(entry.cell[:2], ()))
    remarks = [*one.warnings, *read.remarks, *(dated.remarks if dated else ()), *own.remarks]
    remarks += [
        *shared.remarks,
        *cover.remarks,
        *measuring,
        *(f"See {n.quoted}." for n in notes if n.text[-1] != ":"),
    ]
    names = (fact.cell.text for fact in one.group.facts.values() if fact.kind == "survey")
    document = {
        **read.fields,
        **shared.by_and_where,
        "survey": _survey_id(next(names, shared.survey), dated),
        "time": dated and dated.as_known,
        "running": own.running or shared.running,
        "condition": cover.condition | shared.condition | own.condition,
        "note": "; ".join(filter(None, (shared.note, own.note)))[:2000],
        "remarks": _shortened(list(dict.fromkeys(remarks))),
        "bearings": bearings,
    }
    unused = {
        question.id: question
        for question in islice(_passed_over(one, engine, told), _MOST_PASSED_OVER)
    }
    account = Account(
        grid=read.grid,
        settings=(*read.settings, owner, date_setting(dated, told)),
        form=told.form,
        passed_over=tuple(unused.values()),
        warnings=tuple(one.warnings),
        profile=told.profile and told.profile.name,
        can_be_saved=told.is_news,
    )
    return {key: value for key, value in document.items() if value}, account


def _deflections(one: Candidate, engine: Engine, told: Told) -> _Read:
    table, entries = one.form.block.table, in_use(one.group.entries, engine)
    stated = one.book.stated_for(one.form, one.page)
    # A table of many surveys has as many headings, of which these few are this one's.
    own = dict.fromkeys(e.heading for e in entries if isinstance(e.heading.meaning, Label))
    headings = list(own) if len(table.entries) > len(one.group.entries) else table.positions
    positions = with_legend(headings, one.book.legend | one.page.legend | one.form.legend)
    places, settings = settle_places(list(positions), stated, engine, told)
    readings, arithmetic, repeats = sort_entries(entries, places, table, engine, told)
    if not readings:
        raise InputError("the table has no readings of this engine's throws; fill it in")
    missing = check_throws(table, readings, engine, told)
    units, unit, queries = settle_units(readings, stated, engine, told)
    settings[:0] = (
        settle(key, stated, places.kind, engine, told) for key in ("sign", "numbered_from")
    )
    gauge, departures = as_overrides(settings, engine)
    if places.kind == places.scheme and (
        places.scheme != engine.gauge.positions or told.options.positions
    ):
        gauge["positions"] = places.scheme
    documents = _reading_documents(readings, units)
    return _Read(
        {"unit": TENTHS_OF.get(units[0], units[0]), "gauge": gauge, "readings": documents},
        [unit, *settings],
        [
            *queries,
            *departures,
            *missing,
            *find_slips(arithmetic, readings, units, places),
            *repeats,
        ],
        _grid(entries, readings, places, engine, told),
        unit.value,
    )


def _numbering_alone(one: Candidate, engine: Engine, told: Told) -> _Read:
    """For a sheet of bearing measurements and no deflections."""
    numbering = settle("numbered_from", one.book.stated_for(one.form, one.page), "", engine, told)
    gauge, remarks = as_overrides([numbering], engine)
    return _Read({"unit": "mm", "gauge": gauge}, [numbering], remarks)


def _grid(
    entries: Sequence[Entry],
    readings: Sequence[Written],
    places: Places,
    engine: Engine,
    told: Told,
) -> Grid:
    throws = sorted({entry.throw for entry in entries})
    used = {reading.entry.heading.cell for reading in readings}
    lines: dict[tuple[str, str], dict[int, Entry]] = {}
    for entry in entries:
        heading = entry.heading.cell
        words = places.words_for(heading) if heading in used else "checked, not used"
        lines.setdefault((heading.text[:60], words), {})[entry.throw] = entry
    rows = []
    for (label, words), line in lines.items():
        cells = [line[throw].cell if throw in line else None for throw in throws]
        parsed = (cell and parse_value(cell.folded) for cell in cells)
        values = tuple(value[0] if value else None for value in parsed)
        change = heading_question(line[min(line)].heading.cell, "position", engine.throws, told)
        rows.append(GridRow(label, words, values, tuple(c and c.address for c in cells), change))
    return Grid(tuple(throws), tuple(rows))


def _passed_over(one: Candidate, engine: Engine, told: Told) -> Iterator[Question]:
    """Figures that were not used, and that the user may know to be readings or a field."""
    table = one.form.block.table
    for cell in table.passed_over:
        if not mentions(cell.folded, "earlier") and cell.folded != PASSED_OVER:
            yield heading_question(
                cell, "column" if table.is_log else "position", engine.throws, told
            )
    yield from (field_question(label, told) for label in one.form.strange_labels)


def _survey_id(name: str | None, dated: Dated | None) -> str | None:
    """A name such as "ballast" comes round again, so the day goes before it."""
    day = "" if dated is None else dated.time.date().isoformat()
    return name and (name[:180] if day in name else f"{day}-{name[:180]}")


def _shortened(remarks: list[str]) -> list[str]:
    more = len(remarks) - _MOST_REMARKS
    return remarks if more <= 0 else [*remarks[:_MOST_REMARKS], f"And {more} more remarks."]


def _reading_documents(readings: Sequence[Written], units: Sequence[str]) -> list[Document]:
    """A throw's angles go in one list, which keeps a dense survey inside the payload's limit."""
    documents: dict[tuple[int, str | None, str], Document] = {}
    for reading, unit in zip(readings, units, strict=True):
        value = round(reading.value / 10, 12) if unit in TENTHS_OF else reading.value
        own = {} if unit == units[0] else {"unit": TENTHS_OF.get(unit, unit)}
        key = (reading.throw, reading.code, unit)
        document = documents.setdefault(key, {"throw": reading.throw, **own})
        if reading.code:
            document.update(position=reading.code, value=value)
        else:
            document.setdefault("angle_deg", []).append(reading.angle_deg)
            document.setdefault("value", []).append(value)
    return sorted(documents.values(), key=lambda document: document["throw"])
