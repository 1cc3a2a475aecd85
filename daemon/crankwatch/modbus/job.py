"""The daemon's job: keep the registers true, and raise an alert while a port is lost."""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from crankwatch.alerts.alert import Alert
from crankwatch.assessment.result import Assessment
from crankwatch.config import Config
from crankwatch.levels import Level
from crankwatch.modbus.ports import serve_rtu, serve_tcp
from crankwatch.modbus.registers import Registers
from crankwatch.modbus.signals import signal_list
from crankwatch.runtime.faults import Fault
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.standing import standing
from crankwatch.store.history import open_history
from crankwatch.times import utc_now

log = logging.getLogger(__name__)

_ROUND_S = 0.25


@dataclass(frozen=True, slots=True)
class _Stored:
    alerts: Sequence[Alert] = ()
    newest: Mapping[str, Assessment | None] = field(default_factory=dict)
    version: int | None = None
    """The keeper's, when this was read. None while the store cannot be read."""


async def serve_modbus(keeper: StoreKeeper) -> None:
    """Runs until cancelled."""
    settings = keeper.config.modbus
    assert settings is not None
    registers = Registers(signal_list(keeper.config, settings))
    faults: dict[str, str | None] = {}
    ports = []
    if settings.port is not None:
        ports.append(serve_tcp(settings, registers, partial(faults.__setitem__, "tcp")))
    if settings.serial is not None:
        tell = partial(faults.__setitem__, "rtu")
        ports.append(serve_rtu(settings.serial, settings, registers, tell))

    async with asyncio.TaskGroup() as group:
        # Before the ports open, so that a restart never shows an alarm as gone.
        stored = await _refreshed(keeper, registers, _Stored())
        for port in ports:
            group.create_task(port)
        while True:
            await asyncio.sleep(_ROUND_S)
            stored = await _refreshed(keeper, registers, stored)
            if len(faults) == len(ports):
                keeper.report("modbus", _port_fault(sorted(filter(None, faults.values()))))


async def _refreshed(keeper: StoreKeeper, registers: Registers, stored: _Stored) -> _Stored:
    if keeper.store_alert is None and stored.version != keeper.version:
        try:
            stored = await asyncio.to_thread(_read, keeper.config, keeper.version)
        except Exception:
            if stored.version is not None:
                log.exception("The Modbus registers could not be worked out")
            # The last state stands: a lost signal is no recovery.
            stored = replace(stored, version=None)
    alerts = [*stored.alerts, *filter(None, [keeper.store_alert])]
    monitoring = stored.version is not None and not keeper.troubles()
    registers.update(alerts, stored.newest, utc_now(), monitoring=monitoring)
    return stored


def _read(config: Config, version: int) -> _Stored:
    with open_history(config) as history:
        newest = {}
        for engine_id in config.engines:
            stands = standing(config, history, engine_id, utc_now())
            judged = stands.assessment if stands.level else None
            newest[engine_id] = judged and replace(judged, not_judged=stands.not_judged)
        return _Stored(history.alerts(), newest, version)


def _port_fault(causes: list[str]) -> Fault | None:
    if not causes:
        return None
    return Fault(
        Level.WARNING,
        "The ship's alarm system cannot read crankwatch. Check the Modbus port.",
        f"{'; '.join(causes)}. Readings are still assessed, and the port is tried again.",
    )
