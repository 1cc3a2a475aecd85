"""The report of a period, as one HTML file that needs nothing beside it."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime

from crankwatch.config import MONITOR, Config
from crankwatch.report.chapter import Chapter, chapter_of
from crankwatch.report.log import log_of
from crankwatch.report.period import Period
from crankwatch.report.rendering import render
from crankwatch.store.history import History


@dataclass(frozen=True)
class Report:
    html: str
    chapters: list[Chapter]


def make_report(
    config: Config, history: History, engine_ids: Sequence[str], period: Period, now: datetime
) -> Report:
    with _collector_paused():
        chapters = [chapter_of(config, history, one, period, now) for one in engine_ids]
    html = render(
        "report.html",
        config=config,
        period=period,
        start=period.start or min((c.static.since for c in chapters if c.static), default=None),
        now=now,
        chapters=chapters,
        monitor_log=log_of(history, MONITOR, period),
    )
    return Report(html, chapters)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Assessments hold no cycles, and searching years of them for some doubles the time to read."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
