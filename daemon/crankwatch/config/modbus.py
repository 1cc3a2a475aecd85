"""`[modbus]`: how the ship's alarm system reads crankwatch."""

import zlib
from collections.abc import Collection
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from crankwatch.config.connections import Port
from crankwatch.config.table import Count, Folded, Table

BLOCK_SIZE = 300
"""Registers for one engine. Block 0 is the ship's."""
_LAST_BLOCK = 2**16 // BLOCK_SIZE - 1

Parity = Annotated[Literal["none", "even", "odd"], Folded]


class ModbusSettings(Table):
    host: Annotated[str, Field(min_length=1)] = "127.0.0.1"
    port: Annotated[Port, Field(ge=1)] | None = None
    serial: Annotated[str, Field(min_length=1)] | None = None
    baud: Annotated[Count, Field(ge=300, le=1_000_000)] = 19200
    parity: Parity = "even"
    stop_bits: Annotated[Count, Field(le=2)] = 1
    unit: Annotated[Count, Field(le=247)] = 1
    blocks: dict[str, Annotated[Count, Field(le=_LAST_BLOCK)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _listens_somewhere(self) -> Self:
        if self.port is None and self.serial is None:
            raise ValueError('add port = 5020 for TCP, or serial = "/dev/ttyUSB0" for RTU')
        return self

    def blocks_of(self, engine_ids: Collection[str]) -> dict[str, int]:
        """Each engine's block, in the order of their addresses. Raises `ValueError`."""
        for engine_id in self.blocks:
            if engine_id not in engine_ids:
                raise ValueError(
                    f"modbus.blocks: unknown engine {engine_id!r}; use {', '.join(engine_ids)}"
                )
        owners: dict[int, str] = {}
        for engine_id in engine_ids:
            block = self.blocks.get(engine_id) or _default_block(engine_id)
            if owners.setdefault(block, engine_id) != engine_id:
                raise ValueError(
                    f"modbus.blocks: {owners[block]!r} and {engine_id!r} would share block "
                    f"{block}; give the newer engine another, as in blocks = {{ ID = 2 }}"
                )
        return {owners[block]: block for block in sorted(owners)}


def _default_block(engine_id: str) -> int:
    """From the id alone, so that no other engine, and no new computer, can move it."""
    return 1 if engine_id == "main" else 2 + zlib.crc32(engine_id.encode()) % (_LAST_BLOCK - 1)
