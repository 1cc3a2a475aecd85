"""A survey file that is the JSON payload already."""

import json

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.intake.payload import Payload, parse_json
from crankwatch.sheets.identity import Draft
from crankwatch.sheets.meaning.payload import Document
from crankwatch.sheets.meaning.scale import query_swing
from crankwatch.sheets.options import GAUGE_OPTIONS, SheetOptions
from crankwatch.sheets.vocabulary.units import MM_PER_UNIT
from crankwatch.times import iso


def json_draft(text: str, engine: Engine, options: SheetOptions) -> Draft:
    """The payload, with what the flags add to it."""
    payload = parse_json(text.encode(), Payload)
    document: Document = json.loads(text.rstrip("\0"))
    if queries := _query_sizes(payload, _units(payload, engine, options), engine):
        document["remarks"] = [*queries, *(payload.remarks or ())][:100]
    if options.unit is not None:
        document["unit"] = options.unit
        for reading in document.get("readings", ()):
            reading.pop("unit", None)
    has_date = payload.when is not None and not payload.when.from_an_unset_clock
    if not has_date and (day := options.answers.get("date")):
        document["time"] = day
    if options.date is not None:
        if payload.time is None or options.overrule:
            document["time"] = iso(options.date).removesuffix("T00:00:00Z")
        elif payload.time.date() != options.date.date():
            raise InputError(
                f"time: the file says {iso(payload.time)} but --date says {iso(options.date)}; "
                "leave out --date, or add --overrule"
            )
    flags = {key: value for key in GAUGE_OPTIONS if (value := getattr(options, key)) is not None}
    if flags:
        document["gauge"] = (document.get("gauge") or {}) | flags
    is_dated = has_date or bool(options.date or "date" in options.answers)
    return Draft(document, iso(payload.time) if payload.time else "", is_dated)


def _units(payload: Payload, engine: Engine, options: SheetOptions) -> list[str]:
    units = []
    for reading in payload.readings:
        stated = reading.unit or payload.unit
        if stated and options.unit not in (None, stated) and not options.overrule:
            raise InputError(
                f"unit: the file says {stated} but --unit says {options.unit}; "
                "leave out --unit, or add --overrule"
            )
        if (unit := options.unit or stated or engine.gauge.unit) is None:
            raise InputError(
                'unit: is stated neither in the file nor in the config; add "unit" to the file, '
                "set gauge.unit, or add --unit"
            )
        units.append(unit)
    return units


def _query_sizes(payload: Payload, units: list[str], engine: Engine) -> list[str]:
    by_throw: dict[int, list[float]] = {}
    for reading, unit in zip(payload.readings, units, strict=True):
        for value in (value for value in reading.value if value is not None):
            by_throw.setdefault(reading.throw, []).append(value * MM_PER_UNIT[unit])
    if not by_throw:
        return []
    swing, throw = max((max(values) - min(values), n) for n, values in by_throw.items())
    return query_swing(f"throw {throw} swings", swing, units[0], engine)
