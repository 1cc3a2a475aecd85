"""Configs and payloads that many tests share."""

import json
from pathlib import Path

from crankwatch.config import Config, Engine

DATA = Path(__file__).parent / "data"

SLOW6 = {
    "cycle": "two-stroke",
    "throws": 6,
    "stroke_mm": 1200,
    "bearing_span_mm": 1250,
    "pin_diameter_mm": 480,
    "journal_diameter_mm": 480,
    "pin_length_mm": 390,
    "web_thickness_mm": 260,
    "web_width_mm": 800,
    "fillet_radius_mm": 30,
    "crank_angles_deg": [0, 240, 120, 180, 60, 300],
    "gauge": {"unit": "mm", "resolution_mm": 0.001},
}


def engine(**changes):
    return Engine.model_validate(SLOW6 | changes)


def tables(main=None, **changes):
    """A ship with one engine, `main`, as the tables of its config file."""
    return {"vessel": "aurora", "engines": {"main": SLOW6 | (main or {})}} | changes


def config(folder, main=None, **changes):
    return Config.model_validate(tables(main, **changes), context={"folder": folder})


def write_config(folder, main=None, **changes):
    path = folder / "ship.toml"
    lines = [f"{key} = {_toml(value)}\n" for key, value in tables(main, **changes).items()]
    path.write_text("".join(lines), encoding="utf-8")
    return path


def _toml(value):
    if isinstance(value, dict):
        pairs = (f"{json.dumps(str(k))} = {_toml(v)}" for k, v in value.items() if v is not None)
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(str(value) if isinstance(value, Path) else value, ensure_ascii=False)


def throw_readings(throw, vertical_mm, horizontal_mm=0.0):
    """Five readings on a pure harmonic that give exactly these conventional figures."""
    top, side = vertical_mm / (1 + 3**0.5 / 2), horizontal_mm / 2
    low = -top * 3**0.5 / 2
    values = {"B1": low + side / 2, "P": side, "T": top, "S": -side, "B2": low - side / 2}
    return [{"throw": throw, "position": p, "value": round(v, 9)} for p, v in values.items()]


def survey_payload(verticals, **fields):
    """A message for a list of vertical deflections, or a dict of them by throw."""
    by_throw = verticals if isinstance(verticals, dict) else dict(enumerate(verticals, 1))
    readings = [r for throw, mm in by_throw.items() for r in throw_readings(throw, mm)]
    return json.dumps({"readings": readings} | fields).encode()
