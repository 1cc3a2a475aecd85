"""How serious something is."""

from collections.abc import Iterable
from enum import StrEnum


class Level(StrEnum):
    """Compare levels by `rank`: as strings they sort alphabetically."""

    NORMAL = "normal"
    CAUTION = "caution"
    WARNING = "warning"
    ALARM = "alarm"

    @property
    def rank(self) -> int:
        return _RANKS[self]


_RANKS = {level: rank for rank, level in enumerate(Level)}


def worst(levels: Iterable[Level]) -> Level:
    return max(levels, key=_RANKS.__getitem__, default=Level.NORMAL)
