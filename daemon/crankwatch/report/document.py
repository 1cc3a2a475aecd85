"""The post-voyage review as one HTML file that needs nothing beside it."""

import gc
import heapq
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from crankwatch.assessment.result import ThrowResult
from crankwatch.config import MONITOR, Config
from crankwatch.config.limits import Band
from crankwatch.drift import wording
from crankwatch.report.alert_log import alert_log
from crankwatch.report.engine_review import EngineReview, review_engine
from crankwatch.report.period import Period
from crankwatch.store.history import History


@dataclass(frozen=True)
class Report:
    html: str
    reviews: list[EngineReview]


def make_report(
    config: Config, history: History, engine_ids: Sequence[str], period: Period, now: datetime
) -> Report:
    with _collector_paused():
        reviews = [review_engine(config, history, one, period, now) for one in engine_ids]
    html = (
        _environment()
        .get_template("report.html")
        .render(
            vessel=config.vessel,
            period=period,
            start=period.start or min((r.static.since for r in reviews if r.static), default=None),
            now=now,
            version=version("crankwatch"),
            reviews=reviews,
            monitor_log=alert_log(history, MONITOR, period),
        )
    )
    return Report(html, reviews)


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


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "figure": _figure,
        "hundredths": _hundredths,
        "largest": _largest,
        "band": _band_in_hundredths,
        "day": lambda time: time.date().isoformat(),
        "minute": lambda time: f"{time:%Y-%m-%d %H:%M}",
        "drift_message": wording.message,
        "drift_detail": wording.detail,
        "drift_summary": wording.summary,
        "css_text": _css_text,
    }
    return environment


def _figure(value: float | None, form: str) -> str:
    """With a true minus, no sign on a zero, and a dash for what is not known."""
    if value is None:
        return "–"
    text = format(value, form)
    return (text if text.strip("+-0.") else text.lstrip("+-")).replace("-", "−")


def _largest(throws: Sequence[ThrowResult], field: str) -> list[ThrowResult]:
    """The throw in which a figure lies furthest from zero, if any has it."""
    known = (throw for throw in throws if getattr(throw, field) is not None)
    return heapq.nlargest(1, known, key=lambda throw: abs(getattr(throw, field)))


def _css_text(text: str) -> str:
    """For a string in the style sheet, where HTML's escapes mean nothing."""
    return "".join(f"\\{ord(character):06x}" for character in text)


def _hundredths(millimetres: float | None) -> str:
    return _figure(None if millimetres is None else 100 * millimetres, "+.1f")


def _band_in_hundredths(band: Band) -> str:
    return str(Band(100 * band.low, 100 * band.high)).replace("-", "−")
