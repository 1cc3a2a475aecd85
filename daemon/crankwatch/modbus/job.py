"""The daemon's job: keep the registers true, and raise an alert while a port is lost."""

import asyncio
from contextlib import suppress
from functools import partial

from crankwatch.alerts.alert import Alert
from crankwatch.assessment.result import Assessment, Check
from crankwatch.config import MONITOR
from crankwatch.config.modbus import ModbusSettings
from crankwatch.levels import Level
from crankwatch.modbus.ports import serve_rtu, serve_tcp
from crankwatch.modbus.registers import Registers
from crankwatch.modbus.signals import signal_list
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.times import utc_now

_KEY = "modbus"
_ROUND_S = 0.5


async def serve_modbus(keeper: StoreKeeper) -> None:
    """Runs until cancelled. Without `[modbus]`, ends any alert that an earlier config left."""
    settings = keeper.config.modbus
    if settings is None:
        keeper.observe(MONITOR, [_port_check([])])
    else:
        await _serve(keeper, settings)


async def _serve(keeper: StoreKeeper, settings: ModbusSettings) -> None:
    registers = Registers(signal_list(keeper.config, settings))
    faults: dict[str, str | None] = {}
    ports = []
    if settings.port is not None:
        ports.append(serve_tcp(settings, registers, partial(faults.__setitem__, "tcp")))
    if settings.serial is not None:
        tell = partial(faults.__setitem__, "rtu")
        ports.append(serve_rtu(settings.serial, settings, registers, tell))

    alerts: list[Alert] = []
    newest: dict[str, Assessment | None] = {}
    async with asyncio.TaskGroup() as group:
        for port in ports:
            group.create_task(port)
        while True:
            # While the store is away the last state stands: a lost signal is no recovery.
            with suppress(StoreUnavailableError), keeper.monitor() as monitor:
                alerts = monitor.history.alerts()
                newest = {name: monitor.history.newest(name) for name in keeper.config.engines}
            live = [keeper.store_alert] if keeper.store_alert else []
            registers.update(alerts + live, newest, utc_now(), monitoring=not keeper.troubles())
            lost = sorted(filter(None, list(faults.values())))
            raised = any((alert.engine, alert.key) == (MONITOR, _KEY) for alert in alerts)
            if lost or (raised and len(faults) == len(ports)):
                keeper.observe(MONITOR, [_port_check(lost)])
            await asyncio.sleep(_ROUND_S)


def _port_check(faults: list[str]) -> Check:
    if not faults:
        return Check(key=_KEY, level=Level.NORMAL)
    return Check(
        key=_KEY,
        level=Level.WARNING,
        message="The ship's alarm system cannot read crankwatch. Check the Modbus port.",
        detail=f"{'; '.join(faults)}. Readings are still assessed, and the port is tried again.",
    )
