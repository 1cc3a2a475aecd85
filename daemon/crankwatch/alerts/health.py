"""Checks on the monitor itself. Pure: the time and the facts are arguments."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from crankwatch.assessment.result import Check
from crankwatch.config import Engine
from crankwatch.config.ship import StoreSettings
from crankwatch.levels import Level
from crankwatch.times import iso

CLOCK_TOLERANCE = timedelta(days=1)
"""Wider than any time zone, so that ship's time stated as UTC still passes."""
_WRITTEN_AFTER = datetime(2026, 1, 1, tzinfo=UTC)
_MEGABYTE = 1e6


@dataclass(frozen=True, slots=True)
class FittedGauge:
    """What was last heard from a permanently fitted gauge."""

    throw: int
    heard: datetime
    angle_deg: float
    opening_mm: float
    repeats: int
    """Readings in a row with this value although the shaft had turned."""


def condition(key: str, level: Level, fault: str | None) -> Check:
    """A check that is at `level` when there is a fault to tell of, and normal otherwise."""
    return Check(key=key, level=level if fault else Level.NORMAL, message=fault or "")


def clock_check(now: datetime, last_arrival: datetime | None) -> Check:
    fault = None
    if now < _WRITTEN_AFTER or (last_arrival and now < last_arrival - CLOCK_TOLERANCE):
        fault = (
            f"The computer's clock reads {iso(now)}, which is before "
            f"{iso(max(last_arrival or _WRITTEN_AFTER, _WRITTEN_AFTER))}, a time known to have "
            "passed. Readings that state no time are dated wrongly. Set the clock."
        )
    return condition("clock", Level.WARNING, fault)


def gauge_clock_check(stated: datetime, now: datetime, *, unset: bool) -> Check:
    fault = None
    if unset:
        fault = "The gauge's clock is not set, so readings are dated on arrival. Set its clock."
    elif stated > now + CLOCK_TOLERANCE:
        fault = (
            f"The newest survey is dated {iso(stated)}, which is in the future, so an "
            "earlier one may count as history and raise no alert. Check the gauge's clock and "
            "this computer's; crankwatch withdraw takes out a survey with a wrong date."
        )
    return condition("gauge-clock", Level.CAUTION, fault)


def overdue_check(
    engine: Engine, last_survey: datetime | None, watching_since: datetime, now: datetime
) -> Check:
    days, fault = engine.surveys.overdue_days, None
    if (now - (last_survey or watching_since)) / timedelta(days=1) > days:
        last = f"The last survey was on {last_survey:%Y-%m-%d}" if last_survey else "No survey yet"
        fault = f"{last}, and one is due every {days:g} days. Take deflections at the next stop."
    return condition("survey-overdue", Level.CAUTION, fault)


def fitted_gauge_checks(
    engine: Engine, gauges: Sequence[FittedGauge], listening_since: datetime, now: datetime
) -> list[Check]:
    settings = engine.gauge
    stuck = [g.throw for g in gauges if g.repeats >= settings.stuck_after_readings]
    fault = (
        f"The gauge at throw {_listed(stuck)} gave one value {settings.stuck_after_readings} "
        "times or more while the shaft turned. Check that it is seated and free to move."
    )
    checks = [condition("gauge-stuck", Level.WARNING, fault if stuck else None)]
    cutoff = now - timedelta(seconds=settings.silent_after_s)
    silent = [g.throw for g in gauges if g.heard < cutoff]
    if gauges and not silent:
        checks.append(condition("gauge-silent", Level.WARNING, None))
    elif listening_since < cutoff:
        # Sooner after a start, the silence may be our own: the broker holds a backlog.
        which = f"The gauge at throw {_listed(silent)}" if silent else "The fitted gauge"
        fault = (
            f"{which} has sent nothing for over {settings.silent_after_s:g} s. "
            "Check its power and its link to the broker."
        )
        checks.append(condition("gauge-silent", Level.WARNING, fault))
    return checks


def disk_check(free_bytes: int, settings: StoreSettings) -> Check:
    free_mb, low_mb = free_bytes / _MEGABYTE, settings.low_disk_mb
    message = (
        f"The disk that holds the store has under {low_mb:g} MB free. "
        "Readings cannot be taken in once it is full. Free some space."
    )
    return Check(
        key="disk",
        level=Level.WARNING if free_mb < low_mb else Level.NORMAL,
        holds=Level.WARNING if free_mb < 1.2 * low_mb else Level.NORMAL,
        message=message,
    )


def store_check(cause: str | None) -> Check:
    fault = (
        f"The store cannot be written ({cause}), so readings are neither acknowledged nor "
        "assessed; they wait with the broker. Check the free space on its disk."
    )
    return condition("store", Level.ALARM, fault if cause else None)


def store_size_check(settings: StoreSettings, *, over: bool) -> Check:
    fault = (
        f"The store is over its cap of {settings.max_size_mb:g} MB and holds only surveys, which "
        "are never given up. It will keep growing. Raise store.max_size_mb."
    )
    return condition("store-size", Level.CAUTION, fault if over else None)


def _listed(throws: list[int]) -> str:
    return ", ".join(map(str, throws))
