"""The registers as last worked out. Any thread may read them."""

import time
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime

from crankwatch.alerts.alert import Alert
from crankwatch.assessment.result import Assessment
from crankwatch.config.modbus import BLOCK_SIZE
from crankwatch.modbus.signals import COUNTER, LARGEST, MONITORING, UNKNOWN, Facts, Signal

HUNG_AFTER_S = 15.0
"""Longer than the daemon waits for a command that is writing to the store."""


class Registers:
    def __init__(
        self, signals: Sequence[Signal], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._signals, self._clock = signals, clock
        self._blocks = {signal.address // BLOCK_SIZE for signal in signals}
        self._values = {COUNTER: 0, MONITORING: 0}
        self._started = self._updated = clock()

    def update(
        self,
        alerts: Sequence[Alert],
        newest: Mapping[str, Assessment | None],
        now: datetime,
        *,
        monitoring: bool,
    ) -> None:
        """An engine that `newest` leaves out is unknown in every register."""
        facts: dict[str | None, Facts] = {None: Facts(alerts, None, now)}
        for engine, assessment in newest.items():
            facts[engine] = Facts([one for one in alerts if one.engine == engine], assessment, now)
        values = {
            s.address: s.register(facts[s.engine]) for s in self._signals if s.engine in facts
        }
        self._updated = self._clock()
        values[COUNTER] = int(self._updated - self._started) % (LARGEST + 1)
        values[MONITORING] = int(monitoring)
        # Replaced whole, so that one answer never mixes two states.
        self._values = values

    def read(self, address: int, count: int) -> list[int] | None:
        """Signed values; None where the range leaves the blocks in use."""
        addresses, values = range(address, address + count), self._values
        if any(one // BLOCK_SIZE not in self._blocks for one in addresses):
            return None
        if self._clock() - self._updated > HUNG_AFTER_S:
            values = values | {MONITORING: 0}
        return [values.get(one, UNKNOWN) for one in addresses]
