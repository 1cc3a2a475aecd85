"""One step by which the database catches up with the store."""

import time
from collections.abc import Sequence

from crankwatch.alerts.alert import AlertEvent
from crankwatch.config import MONITOR
from crankwatch.config.connections import InfluxSettings
from crankwatch.runtime.database import complaints
from crankwatch.runtime.database.alert_points import AlertTrail, alert_spans
from crankwatch.runtime.database.erasing import Eraser, Mark
from crankwatch.runtime.database.lines import ALERT, Span, mark_point
from crankwatch.runtime.database.progress import Progress
from crankwatch.runtime.database.survey_points import SurveyPoints
from crankwatch.runtime.database.writing import (
    WRITTEN,
    Connection,
    NotDoneError,
    Reply,
)
from crankwatch.runtime.faults import check_of
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.store import journal, outbox
from crankwatch.times import to_micros, utc_now

_HOUR_US = 3600 * 10**6


class Mirror:
    """Erases, notes what it is about to write, writes, confirms: any step may be done again."""

    def __init__(self, keeper: StoreKeeper, settings: InfluxSettings, to: Connection) -> None:
        self._keeper, self._config, self._connection = keeper, keeper.config, to
        self._eraser = Eraser(to.session, settings, self._config.vessel, self._config.data_dir)
        self._surveys = SurveyPoints()
        self.compared = False
        self._in_step_at: object = None
        self._quiet_up_to = self._seen_up_to = 0
        self._rest_s = 0.0

    def take_rest_s(self) -> float:
        """Erasing can cost as much as the history is long, so it gets a small share of the time."""
        rest_s, self._rest_s = self._rest_s, 0.0
        return min(rest_s, 600)

    async def step(self, most: int) -> bool:
        """Returns whether more is waiting. Raises `NotDoneError`."""
        if not self.compared:
            await self._compare()
        keeper, now = self._keeper, utc_now()
        # By the minute too, since setting the clock changes nothing in the store.
        state = keeper.version, now.replace(second=0, microsecond=0)
        if state == self._in_step_at:
            return False
        await self._start_over_if_needed()
        with keeper.transaction() as transaction:
            db = transaction.db
            progress = Progress.load(db, self._config)
            progress.follow_the_newest(db, self._config)
            progress.save(db)
        with keeper.monitor() as monitor:
            db, waiting = monitor.db, outbox.trends(monitor.db, most)
            entries = self._settled(waiting, outbox.last_trend(db))
            surveys = {e.row: e.subject for e in entries if not isinstance(e.subject, AlertEvent)}
            changes = self._surveys.changes(db, surveys, appends=bool(self._eraser.appends))
            events = [(e.row, e.subject) for e in entries if isinstance(e.subject, AlertEvent)]
            events = events if waiting else progress.alerts.restatements(db, now)
            trail = progress.alerts.copy()
            lines = changes.lines + trail.lines(db, self._config.vessel, events, now)
        if not (entries or lines):
            self._in_step_at = None if waiting else state
            return False

        await self._erase(changes.erase, progress)
        refused: list[tuple[str, Reply]] = []
        if lines:
            progress.revision += 1
            times = [held[2] for held in changes.held.values() if held]
            progress.earliest_us = min([progress.earliest_us, *times])
            with keeper.transaction() as transaction:
                self._surveys.note(transaction.db, changes, confirmed=False)
                progress.save(transaction.db)
            refused = await self._connection.write_all(lines, self._mark(progress))
            keeper.report("influxdb", None)
        with keeper.transaction() as transaction:
            self._surveys.note(transaction.db, changes, confirmed=True)
            progress.alerts = trail
            progress.save(transaction.db)
            outbox.confirm_trends(transaction.db, [entry.id for entry in entries])
            for line, reply in refused:
                reason = f"{reply.status} {reply.text}"
                journal.keep_rejected(
                    transaction.db, now, MONITOR, "influxdb", reason, line.encode()
                )
            # Not for alert points alone: each would raise this alert anew as it was cleared.
            if any(not line.startswith(f"{ALERT},") for line, _ in refused):
                fault = complaints.refused(reason)
                transaction.observe(MONITOR, [check_of("influxdb-refused", fault)])
        keeper.metrics.points.labels("written").inc(len(lines) - len(refused))
        keeper.metrics.points.labels("refused").inc(len(refused))
        return len(entries) == most

    def _mark(self, progress: Progress) -> str:
        hour = to_micros(utc_now()) // _HOUR_US * _HOUR_US
        store, revision, earliest_us = progress.store, progress.revision, progress.earliest_us
        return mark_point(self._config.vessel, store, revision, earliest_us, hour).line()

    def _settled(self, waiting: list[outbox.Trend], last: int) -> list[outbox.Trend]:
        """Where a change needs an erasure, a survey waits until it has stopped growing."""
        if not self._eraser.appends:
            return waiting
        entries = [entry for entry in waiting if entry.id <= self._quiet_up_to]
        if not entries:
            self._quiet_up_to, self._seen_up_to = self._seen_up_to, last
        return entries

    async def _compare(self) -> None:
        """A backup may have taken the store's place while the two were apart."""
        with self._keeper.transaction() as transaction:
            progress = Progress.load(transaction.db, self._config)
        await self._connection.must(self._eraser.identify())
        mark = await self._connection.asking(self._eraser.mark(progress.store))
        if isinstance(mark, Mark) and mark.revision > progress.revision:
            progress.revision, progress.restored = int(mark.revision), True
            progress.earliest_us = min(progress.earliest_us, int(mark.earliest_s) * 10**6)
            with self._keeper.transaction() as transaction:
                outbox.queue_everything(transaction.db)
                progress.save(transaction.db)
        self.compared = True

    async def _start_over_if_needed(self) -> None:
        keeper, now = self._keeper, utc_now()
        with keeper.transaction() as transaction:
            progress = Progress.load(transaction.db, self._config)
            everything = outbox.wants_refill(transaction.db)
            if not (everything or progress.alerts.is_misdated(now)):
                return
            find = progress.spans_to_refill if everything else alert_spans
            spans = find(transaction.db, now)
        await self._erase(spans, progress)
        with keeper.transaction() as transaction:
            if everything:
                progress.start_over(transaction.db)
            else:
                progress.alerts = AlertTrail()
                outbox.queue_all_alert_events(transaction.db)
            progress.save(transaction.db)

    async def _erase(self, spans: Sequence[Span], progress: Progress) -> None:
        if not spans:
            return
        began = time.monotonic()
        reply = await self._connection.asking(self._eraser.erase(spans))
        self._rest_s += 3 * (time.monotonic() - began)
        if reply.status in (401, 429, 500, 502, 503, 504):
            raise NotDoneError(reply)
        if reply.status != WRITTEN:
            # Where nothing can be written either, the erasing must wait with the rest.
            await self._connection.write_all([], self._mark(progress))
            self._keeper.observe(MONITOR, [check_of("influxdb-stale", complaints.stale(reply))])
