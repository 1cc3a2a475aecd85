"""The daemon's rounds: what must be noticed although no message arrives."""

import asyncio
import logging
import sqlite3
import time
from contextlib import suppress
from datetime import timedelta
from functools import partial

from crankwatch.alerts import health
from crankwatch.alerts.alert import State
from crankwatch.assessment.result import Check
from crankwatch.config import MONITOR, Config
from crankwatch.drift.checks import drift_checks
from crankwatch.errors import InputError
from crankwatch.pipeline.transaction import Transaction
from crankwatch.runtime import systemd
from crankwatch.runtime.faults import check_of
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError, when_unlocked
from crankwatch.store import cap
from crankwatch.store.database import is_damage, pragma, store_path, verify
from crankwatch.store.history import open_history
from crankwatch.times import utc_now

log = logging.getLogger(__name__)

_ROUND_S = 0.5
_VERIFY_EVERY_S = 24 * 3600.0
_DRIFT_WAITS_AT_MOST_S = 60
# These tell of an event, which no later evidence undoes: they end when someone has seen them.
_ENDED_BY_ACKNOWLEDGEMENT = (
    "store-damaged",
    "broker-damaged",
    "influxdb-refused",
    "influxdb-stale",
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
            with keeper.transaction() as transaction:
                _end_what_is_over(transaction)
                _keep_under_cap(transaction, keeper)
            monitor.tick(now, now - timedelta(seconds=time.monotonic() - started))
            # It moves when a command has written to the store.
            if data_version != (data_version := pragma(monitor.db, "data_version")):
                keeper.announce()
        await asyncio.sleep(_ROUND_S)


def _end_what_is_over(transaction: Transaction) -> None:
    config = transaction.config
    wanted = {"influxdb": config.influxdb, "modbus": config.modbus, "web": config.web.enabled}
    over = [
        check_of(key, None)
        for key, alert in transaction.open_alerts(MONITOR).items()
        if (key in _ENDED_BY_ACKNOWLEDGEMENT and alert.state is State.ACKNOWLEDGED)
        or not wanted.get(key.partition("-")[0], True)
        or (config.mqtt.embedded and key in ("broker-deaf", "broker-commands"))
    ]
    transaction.observe(MONITOR, over)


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
    version, judged = -1, dict[str, int]()
    while True:
        version = await keeper.changed(version)
        await _until_surveys_rest(keeper)
        began = time.monotonic()
        for engine_id in keeper.config.engines:
            try:
                revision, checks = await asyncio.to_thread(
                    _drift, keeper.config, engine_id, judged.get(engine_id)
                )
                if checks is not None:
                    await when_unlocked(partial(_note_drift, keeper, engine_id, checks))
                judged[engine_id] = revision
            except (InputError, StoreUnavailableError):
                judged.clear()
            except Exception:
                log.exception("The drift of %s could not be worked out", engine_id)
        await asyncio.sleep(min(30 * (time.monotonic() - began), 600))


async def _until_surveys_rest(keeper: StoreKeeper) -> None:
    """A survey that is still coming in adds nothing to a trend, and its alerts come first."""
    before = None
    with suppress(StoreUnavailableError):
        for _ in range(_DRIFT_WAITS_AT_MOST_S):
            with keeper.monitor() as monitor:
                revisions = [monitor.history.revision(engine) for engine in keeper.config.engines]
            if before == (before := revisions):
                return
            await asyncio.sleep(1)


def _drift(config: Config, engine_id: str, judged: int | None) -> tuple[int, list[Check] | None]:
    """The history's revision, and its checks unless that one has been judged."""
    with open_history(config) as history:
        if (revision := history.revision(engine_id)) == judged:
            return revision, None
        return revision, drift_checks(history, engine_id, config.engines[engine_id])


def _note_drift(keeper: StoreKeeper, engine_id: str, checks: list[Check]) -> None:
    with keeper.monitor() as monitor:
        monitor.note_drift(engine_id, checks, utc_now())
