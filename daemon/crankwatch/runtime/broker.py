"""Keeping the embedded broker going."""

import asyncio
import shutil
import time

from crankwatch.config import MONITOR
from crankwatch.levels import Level
from crankwatch.runtime.broker_process import BrokerProcess, refuse_taken_port, write_config
from crankwatch.runtime.faults import Fault, check_of
from crankwatch.runtime.inbound.hearing import PROBE_EVERY_S
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.times import utc_now
from crankwatch.topics import READINGS

_ROUND_S = 0.5
_RESTART_AFTER_S = 2.0
_LONGEST_SILENCE_S = 1.5 * PROBE_EVERY_S
_MOST_FAILURES = 3
_ROOM_BYTES = 2**22
_FAILED = Fault(
    Level.WARNING,
    "The embedded broker stopped. Send the readings of the last minutes again.",
    "It passed nothing on, and is being started again.",
)


class EmbeddedBroker:
    """Raises `InputError` where it cannot start."""

    def __init__(self, keeper: StoreKeeper) -> None:
        settings = keeper.config.mqtt
        refuse_taken_port(settings, settings.port)
        self._keeper = keeper
        self._config_file = write_config(settings, keeper.config.data_dir / "broker")
        self._process = BrokerProcess(self._config_file)

    async def client_port(self) -> int:
        """Waits until it listens."""
        while self._process.client_port is None or not self._process.running:
            await asyncio.sleep(0.01)
        return self._process.client_port

    async def stop(self) -> None:
        await self._process.stop()

    async def keep_running(self) -> None:
        """One that ends or passes nothing on is restarted. If that is no cure, it starts empty."""
        failures = 0
        while True:
            started = time.monotonic()
            await self._until_it_fails()
            self._keeper.report("broker", _FAILED)
            await self.stop()
            failures = 1 if self._keeper.heard.get(READINGS, 0) > started else failures + 1
            if failures >= _MOST_FAILURES and self._set_aside():
                failures = 0
            await asyncio.sleep(_RESTART_AFTER_S)
            self._process = BrokerProcess(self._config_file)

    async def _until_it_fails(self) -> None:
        """Silence is counted in our own rounds, so that a stall of ours is not the broker's."""
        silence_s, heard = 0.0, dict(self._keeper.heard)
        while self._process.running and silence_s < _LONGEST_SILENCE_S:
            await asyncio.sleep(_ROUND_S)
            if self._process.found_damage:
                self._process.found_damage = False
                self._tell_of_damage("The broker has made new files.")
            # While the store is away nothing is acknowledged, and the broker rightly holds back.
            excused = heard != (heard := dict(self._keeper.heard)) or self._keeper.store_alert
            silence_s = 0.0 if excused else silence_s + _ROUND_S

    def _set_aside(self) -> bool:
        """Not for a full disk, which is no fault of these files."""
        folder = self._config_file.parent / "jetstream"
        aside = folder.with_name(f"{folder.name}.damaged-{utc_now():%Y%m%dT%H%M%SZ}")
        try:
            if self._keeper.store_alert or shutil.disk_usage(folder).free < _ROOM_BYTES:
                return False
            folder.rename(aside)
        except OSError:
            return False
        self._tell_of_damage(f"The files are kept as {aside.name}.")
        return True

    def _tell_of_damage(self, outcome: str) -> None:
        fault = Fault(
            Level.ALARM,
            "The embedded broker's files were damaged. Send the latest readings again.",
            f"Those that waited there are lost. {outcome} Check the disk.",
        )
        self._keeper.observe(MONITOR, [check_of("broker-damaged", fault)])
