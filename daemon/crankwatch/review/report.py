"""The post-voyage review as one HTML file that needs nothing beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from crankwatch.config import MONITOR, Config
from crankwatch.config.limits import Band
from crankwatch.review.drift import time_until
from crankwatch.review.engine_review import EngineReview, alert_log, review_engine
from crankwatch.review.period import Period
from crankwatch.store.history import History


@dataclass(frozen=True)
class Report:
    html: str
    reviews: list[EngineReview]


def make_report(
    config: Config, history: History, engine_ids: Sequence[str], period: Period, now: datetime
) -> Report:
    reviews = [review_engine(config, history, engine_id, period, now) for engine_id in engine_ids]
    html = (
        _environment()
        .get_template("report.html")
        .render(
            vessel=config.vessel,
            period=period,
            now=now,
            version=version("crankwatch"),
            reviews=reviews,
            monitor_log=alert_log(history, MONITOR, period),
        )
    )
    return Report(html, reviews)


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
        "band": _band_in_hundredths,
        "day": lambda time: time.date().isoformat(),
        "minute": lambda time: f"{time:%Y-%m-%d %H:%M}",
        "time_until": time_until,
    }
    return environment


def _figure(value: float | None, form: str) -> str:
    """With a true minus, no sign on a zero, and a dash for what is not known."""
    if value is None:
        return "–"
    text = format(value, form)
    return (text if text.strip("+-0.") else text.lstrip("+-")).replace("-", "−")


def _hundredths(millimetres: float | None) -> str:
    return _figure(None if millimetres is None else 100 * millimetres, "+.1f")


def _band_in_hundredths(band: Band) -> str:
    return str(Band(100 * band.low, 100 * band.high)).replace("-", "−")
