"""The daemon's rounds: what must be noticed although no message arrives."""

import asyncio
import logging
import shutil
import sqlite3
import time
from contextlib import suppress
from datetime import datetime, timedelta

from crankwatch.alerts import health
from crankwatch.alerts.alert import State
from crankwatch.assessment.result import Check
from crankwatch.config import MONITOR, Config
from crankwatch.errors import InputError
from crankwatch.levels import Level
from crankwatch.pipeline.transaction import Transaction
from crankwatch.report.drift import drift_checks
from crankwatch.runtime import systemd
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.store import cap
from crankwatch.store.database import is_damage, pragma, store_path, verify
from crankwatch.store.history import open_history
from crankwatch.times import utc_now

log = logging.getLogger(__name__)

_ROUND_S = 0.5
_VERIFY_EVERY_S = 24 * 3600.0
# These tell of an event, which no later evidence undoes: they end when someone has seen them.
_ENDED_BY_ACKNOWLEDGEMENT = (
    "store-damaged",
    "broker-damaged",
    "influxdb-refused",
    "refused-vessel",
    "record-gap",
)


async def run_periodic_checks(keeper: StoreKeeper) -> None:
    """Runs until cancelled."""
    started, data_version = time.monotonic(), None
    while True:
        systemd.notify("WATCHDOG=1")
        keeper.open()
        keeper.observe(MONITOR, [])
        now = utc_now()
        with suppress(StoreUnavailableError), keeper.monitor() as monitor:
            with monitor.transaction(now) as transaction:
                transaction.expire_shelves()
                _check_health(transaction, now - timedelta(seconds=time.monotonic() - started))
                _keep_under_cap(transaction, keeper)
            # It moves when a command has written to the store.
            if data_version != (data_version := pragma(monitor.db, "data_version")):
                keeper.announce()
        await asyncio.sleep(_ROUND_S)


def _check_health(transaction: Transaction, listening_since: datetime) -> None:
    config, history, now = transaction.config, transaction.history, transaction.now
    clock = health.clock_check(now, history.last_arrival())
    checks = [clock]
    with suppress(OSError):
        checks.append(health.disk_check(shutil.disk_usage(config.data_dir).free, config.store))
    wanted = {"influxdb": config.influxdb, "modbus": config.modbus, "web": config.web.enabled}
    checks += [
        Check(key=key, level=Level.NORMAL)
        for key, alert in transaction.open_alerts(MONITOR).items()
        if (key in _ENDED_BY_ACKNOWLEDGEMENT and alert.state is State.ACKNOWLEDGED)
        or not wanted.get(key.partition("-")[0], True)
    ]
    transaction.observe(MONITOR, checks)
    if clock.level is not Level.NORMAL:
        # Ages mean nothing by a wrong clock.
        return
    for engine_id, engine in config.engines.items():
        newest = history.newest(engine_id)
        since = history.created() or listening_since
        checks = [health.overdue_check(engine, newest.time if newest else None, since, now)]
        if engine.gauge.permanent:
            gauges = history.fitted_gauges(engine_id)
            checks += health.fitted_gauge_checks(engine, gauges, listening_since, now)
        else:
            checks += [Check(key=k, level=Level.NORMAL) for k in ("gauge-silent", "gauge-stuck")]
        transaction.observe(engine_id, checks)


def _keep_under_cap(transaction: Transaction, keeper: StoreKeeper) -> None:
    settings = transaction.config.store
    cap_bytes = settings.max_size_mb * 1e6
    dropped = cap.trim(transaction.db, cap_bytes)
    for what, count in dropped.items():
        keeper.metrics.dropped.labels(what).inc(count)
    if not dropped:
        over = cap.used_bytes(transaction.db) > cap_bytes
        transaction.observe(MONITOR, [health.store_size_check(settings, over=over)])


async def watch_for_damage(keeper: StoreKeeper) -> None:
    """In a thread, so that start-up does not grow with the history."""
    while True:
        faults = keeper.faults
        try:
            if keeper.store_alert is None:
                await asyncio.to_thread(verify, store_path(keeper.config.data_dir))
        except sqlite3.Error as error:
            # Unless the damage has been met, and the store replaced, in the meantime.
            if is_damage(error) and keeper.faults == faults:
                keeper.fail(error)
        await asyncio.sleep(_VERIFY_EVERY_S)


async def watch_for_drift(keeper: StoreKeeper) -> None:
    """In a thread and at a gentle pace, since it reads years of surveys."""
    version, judged = -1, dict[str, object]()
    while True:
        version = await keeper.changed(version)
        await asyncio.sleep(1)
        began = time.monotonic()
        for engine_id in keeper.config.engines:
            try:
                state, checks = await asyncio.to_thread(
                    _drift, keeper.config, engine_id, judged.get(engine_id)
                )
            except InputError:
                continue
            except Exception:
                log.exception("The drift of %s could not be worked out", engine_id)
                continue
            keeper.observe(engine_id, checks)
            judged[engine_id] = state if keeper.store_alert is None else None
        await asyncio.sleep(30 * (time.monotonic() - began))


def _drift(config: Config, engine_id: str, judged: object) -> tuple[object, list[Check]]:
    """What the history looks like now, and its checks if that differs from `judged`."""
    with open_history(config) as history:
        state = (history.count(engine_id), history.newest(engine_id))
        if state == judged:
            return state, []
        return state, drift_checks(history, engine_id, config.engines[engine_id])
