"""Typed answers as config values. Each reader raises `ValueError` with the cure."""

import math
import re

from pydantic import TypeAdapter

from crankwatch.config.gauge import Unit
from crankwatch.config.limit_tables import as_band
from crankwatch.config.ship import MONITOR


def number(text: str) -> float | int:
    plain = text.strip().lower().removesuffix("mm").strip().replace("−", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", plain):
        whole, decimal = re.sub("[.,]", "", plain), plain.replace(",", ".")
        raise ValueError(f"{text} can be read in two ways; type {whole} or {decimal}0")
    try:
        value = float(plain.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a number; type one such as 12.5")
    return int(value) if value.is_integer() and abs(value) < 1e9 else value


def size(text: str) -> float | int:
    if (value := number(text.strip().removeprefix("±").removeprefix("+/-"))) <= 0:
        raise ValueError(f"{text} is too small; type a number above 0")
    return value


def band(text: str) -> float | list[float]:
    """One number for both ways, or two as a manual writes them: +0.03/-0.06."""
    plain = text.lower().replace("+/-", "±").replace("mm", "").strip(" []")
    parts = re.split(r"\s*(?:/|;|\bto\b|,\s)\s*|\s+", re.sub(r"(?<=[-+−±])\s+", "", plain))
    if len(parts) == 1:
        return size(parts[0])
    edges = sorted(map(number, parts))
    if edges[0] > 0 and not all(part.startswith("+") for part in parts):
        raise ValueError("give each of the two its sign, as in +0.03/-0.06")
    return list(as_band(edges))


def throw_count(text: str, most: int = 24) -> int:
    if not isinstance(value := number(text), int) or not 1 <= value <= most:
        raise ValueError(f"type a whole number from 1 to {most}")
    return value


def topic_name(text: str) -> str:
    """As near to what was typed as every broker takes."""
    bare = re.sub(r"^m/[vts]\s+", "", text.strip(), flags=re.IGNORECASE)
    name = re.sub(r"[\s/+#\\*>]+", "-", bare).strip("-")
    if not (0 < len(name) <= 64 and name.isprintable()):
        raise ValueError("type 1 to 64 letters or digits")
    return name


def engine_name(text: str) -> str:
    if (name := topic_name(text)) == MONITOR:
        raise ValueError("crankwatch uses this name itself; choose another")
    return name


def usual_unit(text: str) -> str:
    try:
        return TypeAdapter(Unit).validate_python(text)
    except ValueError:
        return text
