"""A stretch of the ship's journal, as it crosses the bridge."""

from typing import NamedTuple

from pydantic import AwareDatetime, BaseModel


class Entry(NamedTuple):
    id: int
    arrived: AwareDatetime
    engine: str
    kind: str
    payload: str
    """Its bytes, read as Latin-1, which keeps any of them."""
    by_hand: bool


class Stretch(BaseModel):
    after: int
    """The journal id at which the stretch before it ended, by which a gap shows."""
    up_to: int
    entries: list[Entry]
