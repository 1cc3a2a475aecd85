"""Engines of one design, with their newest deflections side by side."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from crankwatch.assessment.result import ThrowResult
from crankwatch.fleet.engines import Design, EngineBrief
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
            # With no config, only a whole survey tells how many throws there are.
            if brief.newest and brief.throws and (brief.design or brief.newest.complete):
                sister = Sister(place, ship, brief, _from_the_free_end(brief))
                groups.setdefault((len(sister.throws), *_kinship(brief.design)), []).append(sister)
    return [_family(sisters) for sisters in groups.values() if len(sisters) > 1]


def _kinship(design: Design | None) -> tuple[object, ...]:
    """Dimensions come first, since ships spell one type in many ways, or leave it out."""
    if design is None:
        return ()
    if design.others_mm:
        return (design.cycle, design.stroke_mm, *design.others_mm)
    return ("".join(filter(str.isalnum, (design.type or "").casefold())),)


def _from_the_free_end(brief: EngineBrief) -> list[ThrowResult | None]:
    by_number = {one.throw: one for one in brief.throws}
    numbers = brief.design.numbers if brief.design else range(1, len(by_number) + 1)
    return [by_number.get(number) for number in numbers]


def _family(sisters: list[Sister]) -> Family:
    designs = [one.brief.design for one in sisters if one.brief.design]
    kind = next((design.type for design in designs if design.type), None)
    throws = f"{len(sisters[0].throws)} throws"
    if designs and designs[0].others_mm:
        title = f"{kind or designs[0].cycle}, {throws}, stroke {designs[0].stroke_mm:g} mm"
    elif kind:
        title = f"{kind}, {throws}"
    else:
        doubt = "" if designs else " as each ship counts them"
        return Family(f"Design not known, so perhaps not sisters: {throws}{doubt}", sisters, [])
    if len(sisters) < _FEWEST_FOR_A_MEDIAN:
        return Family(title, sisters, [])
    columns = zip(*(one.throws for one in sisters), strict=True)
    return Family(title, sisters, [_median(column) for column in columns])


def _median(throws: Sequence[ThrowResult | None]) -> float | None:
    known = [one.vertical_mm for one in throws if one and one.vertical_mm is not None]
    return statistics.median(known) if len(known) >= _FEWEST_FOR_A_MEDIAN else None
