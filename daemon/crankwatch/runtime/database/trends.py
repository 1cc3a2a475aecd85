"""Keeping the database a mirror of the store. Whatever it does, alerts do not wait for it."""

import asyncio
import logging
import time

from crankwatch.config.connections import InfluxSettings
from crankwatch.runtime.database import complaints
from crankwatch.runtime.database.mirror import Mirror
from crankwatch.runtime.database.writing import (
    NotDoneError,
    Reply,
    open_connection,
)
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.topics import READINGS

log = logging.getLogger(__name__)

_MOST_ENTRIES = 64
_IDLE_S = 0.5
# With the default timeout of 8 s, the outbox starts to drain within 13 s of the database's return.
_LONGEST_PAUSE_S = 5.0
_LONGEST_RETRY_AFTER_S = 3600.0


async def send_trends(keeper: StoreKeeper, settings: InfluxSettings) -> None:
    """Runs until cancelled."""
    async with open_connection(settings) as connection:
        mirror = Mirror(keeper, settings, connection)
        size, pause_s, failing_since = _MOST_ENTRIES, _IDLE_S, None
        while True:
            began = time.monotonic()
            try:
                more = await _step(mirror, size)
            except StoreUnavailableError:
                await asyncio.sleep(_IDLE_S)
            except NotDoneError as error:
                keeper.metrics.write_failures.inc()
                mirror.compared = False
                reply, failing_since = error.reply, failing_since or began
                lasting = time.monotonic() - failing_since >= settings.alert_after_s
                if lasting or reply.status in complaints.CURES:
                    keeper.report("influxdb", complaints.failing(settings, reply))
                await asyncio.sleep(max(pause_s, min(reply.retry_after_s, _LONGEST_RETRY_AFTER_S)))
                # Start small again: a slow database may manage a little.
                size, pause_s = 1, min(2 * pause_s, _LONGEST_PAUSE_S)
            else:
                rest_s = _give_way_s(keeper, began) if more else max(_IDLE_S, mirror.take_rest_s())
                await asyncio.sleep(rest_s)
                size, pause_s, failing_since = min(2 * size, _MOST_ENTRIES), _IDLE_S, None


def _give_way_s(keeper: StoreKeeper, began: float) -> float:
    """Catching up takes a quarter of the time while readings come in, and else all of it."""
    if keeper.heard.get(READINGS, 0) < began:
        return 0
    return min(3 * (time.monotonic() - began), _LONGEST_PAUSE_S)


async def _step(mirror: Mirror, most: int) -> bool:
    try:
        return await mirror.step(most)
    except (NotDoneError, StoreUnavailableError):
        raise
    except Exception as error:
        # An answer that we did not foresee must not take the alarms down with it.
        log.exception("The database could not be brought up to date")
        raise NotDoneError(Reply(None, type(error).__name__, retry_after_s=60)) from error
