"""Times are UTC everywhere: aware datetimes in code, whole microseconds in the store."""

from datetime import UTC, datetime, timedelta

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
DAY_MICROS = 86_400_000_000
CLOCK_SLACK_MICROS = 600_000_000
"""Two clocks that are both set can be ten minutes apart."""
WRITTEN_AFTER = datetime(2026, 1, 1, tzinfo=UTC)
"""A computer's clock that reads less than this is wrong."""
_MICROSECOND = timedelta(microseconds=1)


def utc_now() -> datetime:
    return datetime.now(UTC)


def as_utc(time: datetime) -> datetime:
    """A time without a zone is taken to be UTC already."""
    return time.replace(tzinfo=UTC) if time.tzinfo is None else time.astimezone(UTC)


def parse_time(text: str) -> datetime:
    try:
        return as_utc(datetime.fromisoformat(text.strip().upper()))
    except (ValueError, OverflowError):
        raise ValueError(
            f"{text[:40]!r} is not an ISO 8601 time; write it like 2026-12-20T08:15:00Z"
        ) from None


def iso(time: datetime) -> str:
    return time.isoformat(timespec="seconds").replace("+00:00", "Z")


def to_micros(time: datetime) -> int:
    return (time - EPOCH) // _MICROSECOND


def from_micros(micros: int) -> datetime:
    return EPOCH + timedelta(microseconds=micros)
