"""Where messages come from. Each kind of broker has its own way to tell a repeat."""

import sqlite3
from collections.abc import Sequence
from typing import Protocol

from crankwatch.runtime.mqtt import Incoming


class Source(Protocol):
    async def batch(self) -> list[Incoming]:
        """At least one message, in the order that the broker took them."""

    def news(self, db: sqlite3.Connection, messages: Sequence[Incoming]) -> list[Incoming]:
        """Those not stored before. Notes them in the transaction that is about to store them.

        `retained` is left set on any that may be old, which only the journal can tell.
        """

    def acknowledge(self, messages: Sequence[Incoming]) -> None:
        """The whole of the last batch."""
