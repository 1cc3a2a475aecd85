"""Checks on the monitor itself. Pure: the time and the facts are arguments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from crankwatch.assessment.result import Check
from crankwatch.assessment.wording import throw_list
from crankwatch.config import Engine
from crankwatch.config.ship import StoreSettings
from crankwatch.levels import Level
from crankwatch.times import WRITTEN_AFTER, iso

CLOCK_TOLERANCE = timedelta(days=1)
"""Wider than any time zone, so that ship's time stated as UTC still passes."""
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


def check_for(key: str, level: Level, fault: str | None, detail: str | None = None) -> Check:
    """A check that is at `level` when there is a fault to tell of, and normal otherwise."""
    if fault is None:
        return Check(key=key, level=Level.NORMAL)
    return Check(key=key, level=level, message=fault, detail=detail)


def clock_check(now: datetime, last_arrival: datetime | None) -> Check:
    if now >= WRITTEN_AFTER and not (last_arrival and now < last_arrival - CLOCK_TOLERANCE):
        return check_for("clock", Level.WARNING, None)
    # The day alone, so that the alert is not worded anew with each second.
    return check_for(
        "clock",
        Level.WARNING,
        f"The computer's clock is wrong: it reads {now:%Y-%m-%d}. Set the clock.",
        f"That is before {iso(max(last_arrival or WRITTEN_AFTER, WRITTEN_AFTER))}, a time that it "
        "has already passed. Readings that state no time are dated by this clock.",
    )


def gauge_clock_check(ahead: datetime | None, *, unset: bool) -> Check:
    """`ahead` is the date of a survey from the future."""
    fault = detail = None
    if unset:
        fault = "The gauge's clock is not set. Set its clock."
        detail = "Its readings are dated when they arrive."
    elif ahead:
        fault = f"A survey is dated {ahead:%Y-%m-%d}, in the future. Check the gauge's clock."
        detail = (
            "A survey with a wrong date can raise an alert but cannot end one. Check this "
            "computer's clock too. Correct the survey's date on the page, or withdraw it."
        )
    return check_for("gauge-clock", Level.CAUTION, fault, detail)


def overdue_check(
    engine: Engine, last_read: Mapping[int, datetime], watching_since: datetime, now: datetime
) -> Check:
    """`last_read` is by throw. One that was never read counts from the start of the record."""
    days, start = engine.surveys.overdue_days, min((watching_since, *last_read.values()))
    due = [
        throw
        for throw in range(1, engine.throws + 1)
        if (now - last_read.get(throw, start)) / timedelta(days=1) > days
    ]
    if not due:
        return check_for("survey-overdue", Level.CAUTION, None)
    which = "" if len(due) == engine.throws else f" of {throw_list(due)}"
    known = [last_read[throw] for throw in due if throw in last_read]
    last = f"The last was on {min(known):%Y-%m-%d}" if known else "There is none yet"
    return check_for(
        "survey-overdue",
        Level.CAUTION,
        f"A survey{which} is overdue. Take deflections at the next stop.",
        f"{last}, and one is due every {days:g} days.",
    )


def fitted_gauge_checks(
    engine: Engine, gauges: Sequence[FittedGauge], listening_since: datetime, now: datetime
) -> list[Check]:
    settings = engine.gauge
    stuck = [g for g in gauges if g.repeats >= settings.stuck_after_readings]
    fault = f"{_named(stuck)} is stuck. Check that it is seated and free to move."
    detail = f"It gave one value {settings.stuck_after_readings} times while the shaft turned."
    checks = [check_for("gauge-stuck", Level.WARNING, fault if stuck else None, detail)]
    cutoff = now - timedelta(seconds=settings.silent_after_s)
    silent = [g for g in gauges if g.heard < cutoff]
    if gauges and not silent:
        checks.append(check_for("gauge-silent", Level.WARNING, None))
    elif listening_since < cutoff:
        # Sooner after a start, the silence may be our own: the broker holds a backlog.
        fault = f"{_named(silent)} is silent. Check its power and its link to the broker."
        detail = f"It has sent nothing for over {settings.silent_after_s:g} s."
        last = max(silent, key=lambda gauge: gauge.heard, default=None)
        check = check_for("gauge-silent", Level.WARNING, fault, detail)
        checks.append(replace(check, throw=last.throw if last else None))
    return checks


def disk_check(free_bytes: int, settings: StoreSettings) -> Check:
    free_mb, low_mb = free_bytes / _MEGABYTE, settings.low_disk_mb
    return Check(
        key="disk",
        level=Level.WARNING if free_mb < low_mb else Level.NORMAL,
        holds=Level.WARNING if free_mb < 1.2 * low_mb else Level.NORMAL,
        message="The disk is nearly full. Free some space.",
        detail=f"It has under {low_mb:g} MB free. Readings cannot be taken in once it is full.",
    )


def store_check(cause: str | None) -> Check:
    fault = f"The store cannot be written ({cause}). Check the free space on its disk."
    detail = "Readings are neither acknowledged nor judged. They wait with the broker."
    return check_for("store", Level.ALARM, fault if cause else None, detail)


def store_size_check(settings: StoreSettings, *, over: bool) -> Check:
    fault = f"The store is over its cap of {settings.max_size_mb:g} MB. Raise store.max_size_mb."
    detail = "It holds only surveys, which are never given up, so it will keep growing."
    return check_for("store-size", Level.CAUTION, fault if over else None, detail)


def _named(gauges: Sequence[FittedGauge]) -> str:
    return f"The gauge at {throw_list(g.throw for g in gauges)}" if gauges else "The fitted gauge"
