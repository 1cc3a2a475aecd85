"""A survey file that is the JSON payload already."""

import json

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.intake.payload import Payload, parse_json
from crankwatch.sheets.identity import Document
from crankwatch.sheets.options import GAUGE_OPTIONS, SheetOptions
from crankwatch.times import iso


def json_document(text: str, engine: Engine, options: SheetOptions) -> Document:
    """The payload, with what the flags add to it."""
    payload = parse_json(text.encode(), Payload)
    document: Document = json.loads(text)
    stated = {reading.unit or payload.unit for reading in payload.readings}
    if options.unit is not None:
        if (others := stated - {None, options.unit}) and not options.overrule:
            raise InputError(
                f"unit: the file says {others.pop()} but --unit says {options.unit}; "
                "leave out --unit, or add --overrule"
            )
        document["unit"] = options.unit
        for reading in document["readings"]:
            reading.pop("unit", None)
    elif None in stated and engine.gauge.unit is None:
        raise InputError(
            'unit: is stated neither in the file nor in the config; add "unit" to the file, '
            "set gauge.unit, or add --unit"
        )
    if options.date is not None:
        if payload.time is None or options.overrule:
            document["time"] = iso(options.date)
        elif payload.time.date() != options.date.date():
            raise InputError(
                f"time: the file says {iso(payload.time)} but --date says {iso(options.date)}; "
                "leave out --date, or add --overrule"
            )
    flags = {key: value for key in GAUGE_OPTIONS if (value := getattr(options, key)) is not None}
    if flags:
        document["gauge"] = (document.get("gauge") or {}) | flags
    return document
