"""Keeps another engine's sheet out of this engine's history."""

import re
from collections.abc import Collection, Sequence

from crankwatch.errors import InputError
from crankwatch.sheets.cells import Cell, fold
from crankwatch.sheets.dates import holds_date
from crankwatch.sheets.phrases import Phrase

_FIELD = re.compile(r"^engine(?: id| name| no\.?)?(?: ?[:=|])+ ?(?P<name>[^|]+)")


class OtherEngineError(InputError):
    def __init__(self, witness: str, engine_id: str) -> None:
        super().__init__(
            f"is left out, because {witness} points to the engine {engine_id}; "
            f"read it with --engine {engine_id}"
        )


def engine_field(phrases: Sequence[Phrase]) -> tuple[str, Cell] | None:
    """The value of the first "Engine" field, and its cell."""
    for phrase in phrases:
        if match := phrase.search(_FIELD):
            return match["name"], phrase.cell_at(match.start("name"))
    return None


def check_engine(name: str, witness: str, other_engines: Collection[str]) -> None:
    """Raises if `name` is another engine's id, however spaced, alone or before a date."""
    name = fold(name)
    for engine_id in other_engines:
        spelling = r"\W*".join(map(re.escape, re.findall(r"[^\W\d]+|\d+", fold(engine_id))))
        match = re.fullmatch(rf"\W*{spelling}(?:\W+(\d.*))?\W*", name)
        if match and (match[1] is None or holds_date(match[1])):
            raise OtherEngineError(witness, engine_id)
