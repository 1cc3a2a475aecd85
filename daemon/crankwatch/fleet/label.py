"""What a ship's file says of itself, which is enough to choose among many without reading them."""

import sqlite3
from typing import Annotated, Any

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from crankwatch.errors import InputError
from crankwatch.store.schema import MIGRATIONS

LONGEST_VALUE = 8 * 2**20
UPGRADE = "was written by a newer crankwatch; upgrade this one"


class Label(BaseModel):
    model_config = ConfigDict(frozen=True)

    vessel: Annotated[str, Field(min_length=1, max_length=64)]
    imo_number: Annotated[str | None, Field(pattern=r"^[0-9]{7}$")] = None
    written: AwareDatetime
    """Of a backup, the time of the last thing in it."""
    store_created: AwareDatetime | None = None
    store_version: Annotated[int, Field(ge=1)]
    config: dict[str, Any] | None = None
    """Not validated yet: a ship is still shown if its config is not understood."""
    surveys_left_out: int = 0


def blank_store(version: int) -> sqlite3.Connection:
    """In memory, with the tables as they were in that version."""
    if version > len(MIGRATIONS):
        raise InputError(UPGRADE)
    db = sqlite3.connect(":memory:", isolation_level=None)
    db.executescript("".join(MIGRATIONS[:version]) + f"PRAGMA user_version = {version};")
    db.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LONGEST_VALUE)
    return db
