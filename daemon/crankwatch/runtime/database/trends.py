"""Draining the outbox into InfluxDB. Whatever the database does, alerts do not wait for it."""

import asyncio
import time
from contextlib import suppress

from crankwatch.alerts.alert import AlertEvent
from crankwatch.alerts.health import condition
from crankwatch.config import MONITOR
from crankwatch.config.connections import InfluxSettings
from crankwatch.levels import Level
from crankwatch.runtime.database.influx import WRITTEN, Reply, Writer
from crankwatch.runtime.database.lines import alert_line, assessment_lines
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.store import journal, outbox
from crankwatch.times import utc_now

_BAD_DATA = (400, 413, 422)
_CURES = {
    401: "Check the login or token in the config.",
    403: "Give the login or token the right to write.",
    404: "Create the database or bucket, or mend its name in the config.",
}
_MOST_ENTRIES = 64
_IDLE_S = 0.5
# With the default timeout of 8 s, the outbox starts to drain within 13 s of the database's return.
_LONGEST_PAUSE_S = 5.0
_LONGEST_RETRY_AFTER_S = 3600.0


async def send_trends(keeper: StoreKeeper, settings: InfluxSettings, write: Writer) -> None:
    """Runs until cancelled."""
    size, pause_s, failing_since = _MOST_ENTRIES, _IDLE_S, None
    while True:
        entries = []
        with suppress(StoreUnavailableError), keeper.monitor() as monitor:
            entries = outbox.trends(monitor.db, size)
        if not entries:
            await asyncio.sleep(_IDLE_S)
            continue
        began = time.monotonic()
        refused: list[tuple[str, Reply]] = []
        lines = [line for entry in entries for line in _lines(keeper.config.vessel, entry)]
        failure = await _deliver(write, lines, refused) if lines else None
        if failure is None:
            _confirm(keeper, entries, len(lines), refused)
            await asyncio.sleep(0 if len(entries) == size else _IDLE_S)
            size, pause_s, failing_since = min(2 * size, _MOST_ENTRIES), _IDLE_S, None
            continue
        keeper.metrics.write_failures.inc()
        failing_since = failing_since or began
        if failure.status in _CURES or time.monotonic() - failing_since >= settings.alert_after_s:
            keeper.observe(
                MONITOR, [condition("influxdb", Level.WARNING, _fault(settings, failure))]
            )
        await asyncio.sleep(max(pause_s, min(failure.retry_after_s, _LONGEST_RETRY_AFTER_S)))
        # Start small again: a slow database may manage a little.
        size, pause_s = 1, min(2 * pause_s, _LONGEST_PAUSE_S)


def _lines(vessel: str, entry: outbox.Trend) -> list[str]:
    if isinstance(entry.subject, AlertEvent):
        return [alert_line(vessel, entry.subject, entry.row)]
    return assessment_lines(entry.subject) if entry.subject else []


async def _deliver(
    write: Writer, lines: list[str], refused: list[tuple[str, Reply]]
) -> Reply | None:
    """Halves the batch until each bad point stands alone. Returns a failure worth a retry."""
    reply = await write("\n".join(lines))
    if reply.status == WRITTEN:
        return None
    if reply.status not in _BAD_DATA:
        return reply
    if len(lines) == 1:
        refused.append((lines[0], reply))
        return None
    half = len(lines) // 2
    return await _deliver(write, lines[:half], refused) or await _deliver(
        write, lines[half:], refused
    )


def _confirm(
    keeper: StoreKeeper, entries: list[outbox.Trend], points: int, refused: list[tuple[str, Reply]]
) -> None:
    keeper.metrics.points.labels("written").inc(points - len(refused))
    keeper.metrics.points.labels("refused").inc(len(refused))
    now = utc_now()
    with (
        suppress(StoreUnavailableError),
        keeper.monitor() as monitor,
        monitor.transaction(now) as transaction,
    ):
        outbox.confirm_trends(transaction.db, [entry.id for entry in entries])
        transaction.observe(MONITOR, [condition("influxdb", Level.WARNING, None)])
        for line, reply in refused:
            reason = f"{reply.status} {reply.text}"
            journal.keep_rejected(transaction.db, now, MONITOR, "influxdb", reason, line.encode())
        # Not for alert points alone: each would raise this alert anew as it was cleared.
        if any(not line.startswith("alert,") for line, _ in refused):
            fault = (
                f"InfluxDB refused points ({reason}). They are kept aside and the rest were "
                "written. Mend the cause, then run crankwatch rebuild to send them again."
            )
            transaction.observe(MONITOR, [condition("influxdb-refused", Level.CAUTION, fault)])


def _fault(settings: InfluxSettings, reply: Reply) -> str:
    what = "is unreachable" if reply.status is None else f"answers {reply.status}"
    cure = _CURES.get(reply.status or 0, "Check the server and the link to it.")
    return (
        f"InfluxDB at {settings.url} {what} ({reply.text}). "
        f"Trends are kept, and will be sent when it is back. {cure}"
    )
