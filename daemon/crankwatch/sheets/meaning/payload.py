"""One survey of a form as the payload that MQTT carries, with an account of how it was read."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.account import Account, Grid, GridRow, Setting
from crankwatch.sheets.decoding.cells import PASSED_OVER, is_value
from crankwatch.sheets.layout.bearings import BearingTable
from crankwatch.sheets.layout.table import Entry, Heading, fact_kind
from crankwatch.sheets.meaning.arithmetic import find_slips
from crankwatch.sheets.meaning.bearings import bearings_measured
from crankwatch.sheets.meaning.condition import read_head
from crankwatch.sheets.meaning.conventions import as_overrides, settle
from crankwatch.sheets.meaning.form import Form
from crankwatch.sheets.meaning.headings import FIELDS, heading_question, refuse_unexplained
from crankwatch.sheets.meaning.phrases import Phrase
from crankwatch.sheets.meaning.readings import (
    Written,
    angles_from_the_bottom,
    check_throws,
    in_use,
    sort_entries,
)
from crankwatch.sheets.meaning.scale import settle_units
from crankwatch.sheets.meaning.scheme import (
    Places,
    settle_labels,
    settle_places,
    settle_scheme,
    sides_named,
)
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.survey_time import Dated, date_question
from crankwatch.sheets.meaning.told import DEFAULT, IGNORE, Told, ask
from crankwatch.sheets.questions import Question
from crankwatch.sheets.vocabulary.dates import holds_date, is_day
from crankwatch.sheets.vocabulary.units import TENTHS_OF, parse_value
from crankwatch.sheets.vocabulary.words import is_foreign, mentions

Document = dict[str, Any]
"""A payload before it is written as JSON."""

_MOST_REMARKS = 50
_MOST_PASSED_OVER = 20
_PLACES = {
    0: "top",
    90: "starboard",
    150: "near bottom, starboard",
    180: "bottom",
    210: "near bottom, port",
    270: "port",
}


class Part(NamedTuple):
    """What is known of one survey before its readings are taken."""

    form: Form
    entries: Sequence[Entry]
    facts: Sequence[Phrase]
    """From the table's own columns, which go before the head."""
    head: Sequence[Phrase]
    stated: Sequence[Statement]
    dated: Dated | None
    owner: Setting
    warnings: Sequence[str]


class _Deflections(NamedTuple):
    fields: Document
    settings: list[Setting]
    grid: Grid
    remarks: list[str]


def read_part(part: Part, engine: Engine, told: Told) -> tuple[Document, Account]:
    table, dated = part.form.block.table, part.dated
    refuse_unexplained(table, engine.throws, told)
    read = (
        _deflections(part, engine, told) if part.entries else _numbering_alone(part, engine, told)
    )
    tables, left_out = _of_this_survey(part.form.block.bearings, part)
    unit = next((one.value for one in read.settings if one.key == "unit"), None)
    bearings, measuring = bearings_measured(tables, unit, engine, told)
    own, shared = read_head(part.facts, told), read_head(part.head, told)
    cells = {entry.cell[:2] for entry in part.entries}
    comments = (
        f"See {note.quoted}."
        for note in part.form.notes
        if note[:2] in cells and not note.text.endswith(":")
    )
    remarks = [
        *part.warnings,
        *read.remarks,
        *(dated.remarks if dated else ()),
        *own.remarks,
        *shared.remarks,
    ]
    remarks += [*measuring, *left_out, *comments]
    name = next(
        (p.cells[1].text for p in part.facts if fact_kind(p.cells[0].folded) == "survey"),
        shared.survey,
    )
    document = (
        read.fields
        | shared.by_and_where
        | own.by_and_where
        | {
            "survey": _survey_id(name, dated),
            "time": dated and dated.as_known,
            "running": own.running or shared.running,
            "condition": shared.condition | own.condition,
            "note": "; ".join(filter(None, (shared.note, own.note)))[:2000],
            "remarks": _shortened(list(dict.fromkeys(remarks))),
            "bearings": bearings,
        }
    )
    day = dated.as_known if dated else ""
    date = Setting(
        "date",
        "Date",
        day,
        day.replace("T", " ").replace("Z", " UTC") or "not stated",
        dated.source if dated else DEFAULT,
        date_question(told),
    )
    profile = told.profile
    account = Account(
        read.grid,
        (*read.settings, part.owner, date),
        told.form,
        tuple({one.id: one for one in _passed_over(part, engine, told)}.values())[
            :_MOST_PASSED_OVER
        ],
        tuple(part.warnings),
        profile and profile.name,
        can_be_saved=told.is_news,
    )
    return {key: value for key, value in document.items() if value}, account


def _deflections(part: Part, engine: Engine, told: Told) -> _Deflections:
    table, entries = part.form.block.table, in_use(part.entries, engine)
    labels = settle_labels(part.form.positions, engine, told)
    scheme = settle_scheme(labels, engine, told)
    has_codes = any(label.code for label in labels.values())
    kind = scheme.value if has_codes or not labels else "angles"
    stated = [*part.stated, *sides_named(labels, scheme.value)]
    side = settle("first_side", stated, kind, engine, told)
    is_told = side.source.kind in ("answer", "profile") or any(
        s.setting == "first_side" and s.only_for == "angles" for s in stated
    )
    places = settle_places(
        labels,
        scheme.value,
        side.value,
        mirrors_angles=kind == "angles" and is_told and side.value == "starboard",
    )
    if "position_of" not in engine.gauge.model_fields_set:
        stated += angles_from_the_bottom(places)
    if not entries:
        raise InputError("the table has no readings of this engine's throws; fill it in")
    readings, arithmetic, repeats = sort_entries(entries, places, table, engine, told)
    if not readings:
        raise InputError(
            f"the figures from {entries[0].cell.name} on have no readings behind them; add the readings"
        )
    missing = check_throws(table, readings, engine, told)
    units, unit, queries = settle_units(readings, stated, engine, told)
    settings = [
        *(
            settle(key, stated, kind, engine, told)
            for key in ("sign", "numbered_from", "position_of")
        ),
        side,
    ]
    gauge, departures = as_overrides(settings, engine)
    if has_codes and (scheme.value != engine.gauge.positions or told.options.positions):
        gauge["positions"] = scheme.value
    words = {"angles": "angles, with 0° at the top and 90° to starboard"}.get(
        kind, f"the {kind} scheme" if labels else "differences only"
    )
    positions = Setting("positions", "Positions", kind, words, scheme.source, None)
    slips = find_slips(arithmetic, readings, units, places)
    return _Deflections(
        {
            "unit": TENTHS_OF.get(units[0], units[0]),
            "gauge": gauge,
            "readings": _reading_documents(readings, units),
        },
        [unit, *settings, positions],
        _grid(entries, readings, places, engine, told),
        [*queries, *departures, *missing, *slips, *repeats],
    )


def _numbering_alone(part: Part, engine: Engine, told: Told) -> _Deflections:
    """For a sheet of bearing measurements and no deflections."""
    numbering = settle("numbered_from", part.stated, "", engine, told)
    gauge, remarks = as_overrides([numbering], engine)
    return _Deflections({"unit": "mm", "gauge": gauge}, [numbering], Grid((), ()), remarks)


def _of_this_survey(
    tables: Sequence[BearingTable], part: Part
) -> tuple[list[BearingTable], list[str]]:
    """A table of bearings belongs to the survey beside it, unless it says that it is another's."""
    own, remarks = [], []
    for table in (table for table in tables if table.measures):
        cells = [cell for row in (*table.caption, table.header) for cell in row.values()]
        is_dated_apart = part.entries and any(
            holds_date(c.folded) and not (part.dated and is_day(c.folded, part.dated.time))
            for c in cells
        )
        if (
            is_dated_apart
            or mentions(cells[0].folded, "earlier", "derived")
            or (part.entries and len(part.entries) != len(part.form.block.table.entries))
        ):
            remarks.append(
                f"The bearing measurements from {cells[0].quoted} on may be of another day, and are left out. Give them a sheet of their own."
            )
        else:
            own.append(table)
    return own, remarks


def _grid(
    entries: Sequence[Entry],
    readings: Sequence[Written],
    places: Places,
    engine: Engine,
    told: Told,
) -> Grid:
    throws = sorted({entry.throw for entry in entries})
    used = {reading.entry.heading.cell for reading in readings}
    lines: dict[tuple[str, str], tuple[Heading, dict[int, Entry]]] = {}
    for entry in entries:
        cell = entry.heading.cell
        if cell not in used:
            words = "checked, not used"
        elif cell in places.labels:
            angle = places.angle_of(cell) % 360
            words = _PLACES.get(int(angle), f"{angle:g}°") if angle.is_integer() else f"{angle:g}°"
        else:
            words = "used as it stands"
        lines.setdefault((cell.text, words), (entry.heading, {}))[1][entry.throw] = entry
    rows = []
    for (label, words), (heading, line) in lines.items():
        cells = [line[throw].cell if throw in line else None for throw in throws]
        values = [cell and parse_value(cell.folded) for cell in cells]
        change = heading_question(heading.cell, "position", engine.throws, told)
        rows.append(
            GridRow(
                label[:60],
                words,
                tuple(v[0] if v else None for v in values),
                tuple(c and c.address for c in cells),
                change,
            )
        )
    return Grid(tuple(throws), tuple(rows))


def _passed_over(part: Part, engine: Engine, told: Told) -> Iterator[Question]:
    """Figures that were not used, and that the user may know to be readings or a field."""
    block = part.form.block
    for cell in block.table.passed_over:
        if cell.row and not mentions(cell.folded, "earlier") and cell.folded != PASSED_OVER:
            yield heading_question(
                cell, "column" if block.table.is_log else "position", engine.throws, told
            )
    for label, *beside in (phrase.cells for phrase in part.head[:200]):
        value = (
            beside[0] if beside else label._replace(folded=label.folded.partition(":")[2].strip())
        )
        if (is_value(value) or holds_date(value.folded)) and is_foreign(
            label.folded.partition(":")[0]
        ):
            yield ask(
                told.label_id(label),
                f"What does {label.quoted} give?",
                FIELDS | {IGNORE: "nothing that is needed"},
                label,
            )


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
        start = {"throw": reading.throw} | (
            {} if unit == units[0] else {"unit": TENTHS_OF.get(unit, unit)}
        )
        document = documents.setdefault((reading.throw, reading.code, unit), dict(start))
        if reading.code:
            document.update(position=reading.code, value=value)
        else:
            document.setdefault("angle_deg", []).append(reading.angle_deg)
            document.setdefault("value", []).append(value)
    return sorted(documents.values(), key=lambda document: document["throw"])
