"""Measurements at the bearings, and which of them the rest of the evidence contradicts."""

import math
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

# How often a measurement is simply wrong.
_BLUNDERS = 0.03


class Kind(Enum):
    LOAD = auto()
    """In N, by jack; or nothing, under a journal that hangs."""
    WEAR = auto()
    """In mm: how much further the shell has worn since the reference than shells do anyway."""


class Measurement(NamedTuple):
    kind: Kind
    bearing: int
    value: float
    sd: float
    span: float
    """Of the values that a blunder might give."""


def believable(
    measurements: Sequence[Measurement], log_evidence: Callable[[list[Measurement]], float]
) -> list[Measurement]:
    """Without those that are likelier a blunder than true, judged by all else; the worst first."""
    kept = list(measurements)
    while kept:
        odds = [
            log_evidence([other for other in kept if other is not one])
            + math.log(_BLUNDERS / one.span)
            for one in kept
        ]
        if max(odds) <= log_evidence(kept):
            break
        del kept[odds.index(max(odds))]
    return kept
