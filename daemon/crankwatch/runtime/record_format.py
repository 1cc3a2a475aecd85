"""A stretch of the ship's journal, as it crosses the bridge."""

from datetime import UTC, datetime
from typing import Annotated, NamedTuple

from pydantic import AwareDatetime, BaseModel, Field

from crankwatch.config.ship import Name
from crankwatch.topics import COMMANDS, READINGS

_Id = Annotated[int, Field(ge=0, lt=2**63, strict=True)]
_EARLIEST, _LATEST = datetime(1900, 1, 1, tzinfo=UTC), datetime(2200, 1, 1, tzinfo=UTC)


class Entry(NamedTuple):
    id: _Id
    arrived: Annotated[AwareDatetime, Field(gt=_EARLIEST, lt=_LATEST)]
    engine: Name
    kind: Annotated[str, Field(pattern=f"^({READINGS}|{COMMANDS})$")]
    payload: str
    """Its bytes, read as Latin-1, which keeps any of them."""
    by_hand: bool


class Stretch(BaseModel):
    after: _Id
    """The journal id at which the stretch before it ended, by which a gap shows."""
    up_to: _Id
    entries: list[Entry]
