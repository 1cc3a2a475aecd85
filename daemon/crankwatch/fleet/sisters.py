"""Engines of one design, with their newest deflections side by side."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from crankwatch.assessment.result import ThrowResult
from crankwatch.fleet.engines import EngineBrief
from crankwatch.fleet.ships import Ship

_FEWEST_FOR_A_MEDIAN = 3


class Sister(NamedTuple):
    place: int
    """Of its ship in the ranking."""
    ship: Ship
    brief: EngineBrief
    throws: list[ThrowResult | None]
    """From the free end, whichever way the ship counts."""


class Family(NamedTuple):
    title: str
    sisters: list[Sister]
    medians_mm: list[float | None]
    """Empty where they would mean nothing."""


def families(ships: Sequence[Ship]) -> list[Family]:
    groups: dict[tuple[object, ...], list[Sister]] = {}
    for place, ship in enumerate(ships, 1):
        for brief in ship.engines:
            if brief.throws:
                sister = Sister(place, ship, brief, _from_the_free_end(brief))
                groups.setdefault((len(sister.throws), *_design(brief)), []).append(sister)
    return [_family(sisters) for sisters in groups.values() if len(sisters) > 1]


def _design(brief: EngineBrief) -> tuple[object, ...]:
    """Dimensions come first, since ships spell one type in many ways, or leave it out."""
    engine = brief.engine
    if engine is None:
        return ()
    if engine.has_mechanics:
        return (engine.cycle, engine.stroke_mm, engine.bearing_span_mm, engine.journal_diameter_mm)
    return ("".join(filter(str.isalnum, (engine.type or "").casefold())),)


def _from_the_free_end(brief: EngineBrief) -> list[ThrowResult | None]:
    if brief.engine is None:
        return list(brief.throws)
    by_index = {brief.engine.throw_index(one.throw): one for one in brief.throws}
    return [by_index.get(index) for index in range(brief.engine.throws)]


def _family(sisters: list[Sister]) -> Family:
    engines = [one.brief.engine for one in sisters if one.brief.engine]
    kind = next((engine.type for engine in engines if engine.type), None)
    throws = f"{len(sisters[0].throws)} throws"
    if engines and engines[0].has_mechanics:
        title = f"{kind or engines[0].cycle}, {throws}, stroke {engines[0].stroke_mm:g} mm"
    elif kind:
        title = f"{kind}, {throws}"
    else:
        doubt = "" if engines else " as each ship counts them"
        return Family(f"Design not known, so perhaps not sisters: {throws}{doubt}", sisters, [])
    if len(sisters) < _FEWEST_FOR_A_MEDIAN:
        return Family(title, sisters, [])
    columns = zip(*(one.throws for one in sisters), strict=True)
    return Family(title, sisters, [_median(column) for column in columns])


def _median(throws: Sequence[ThrowResult | None]) -> float | None:
    known = [one.vertical_mm for one in throws if one and one.vertical_mm is not None]
    return statistics.median(known) if len(known) >= _FEWEST_FOR_A_MEDIAN else None
