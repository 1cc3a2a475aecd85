"""An alert, and an entry in its history."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from pydantic import TypeAdapter

from crankwatch.assessment.result import Check
from crankwatch.levels import Level

CAUSE = "cause-"
"""Begins the key of an alert for a cause that is not itself one of the symptoms."""


class Concern(NamedTuple):
    """A check that is not normal, and stands now."""

    check: Check
    survey: str | None = None
    """The one that it rests on."""
    survey_time: datetime | None = None
    in_doubt: bool = False
    """A survey that reads better may be the newer."""


class State(StrEnum):
    ACTIVE = "active"
    ACKNOWLEDGED = "acknowledged"
    SHELVED = "shelved"
    RETURNED = "returned"
    """Gone, but not yet acknowledged."""
    CLEARED = "cleared"


@dataclass(frozen=True, slots=True, kw_only=True)
class Alert:
    engine: str
    key: str
    level: Level
    """As of the latest evidence: normal once the situation has gone."""
    state: State
    message: str
    since: datetime
    """When the situation began."""
    peak_level: Level
    throw: int | None = None
    bearing: int | None = None
    survey: str | None = None
    detail: str | None = None
    """The reasoning behind `message`."""
    part_of: str | None = None
    """The key of the alert for its cause, which is the one to show, count and acknowledge."""
    by: str | None = None
    """Who acknowledged or shelved it."""
    shelved_until: datetime | None = None
    shelved_level: Level | None = None
    """A shelf covers no more than the level at which it was granted."""

    def to_json(self) -> str:
        return _ADAPTER.dump_json(self, exclude_none=True).decode()

    @staticmethod
    def from_json(text: str | bytes) -> "Alert":
        return _ADAPTER.validate_json(text)


_ADAPTER = TypeAdapter(Alert)


def worst_first(alerts: Iterable[Alert]) -> list[Alert]:
    """At each level, causes come before symptoms."""
    return sorted(alerts, key=lambda a: (-a.level.rank, a.part_of is not None, a.since, a.key))


@dataclass(frozen=True, slots=True, kw_only=True)
class AlertEvent:
    time: datetime
    event: str
    """raised, escalated, woken, eased, returned, cleared, acknowledged, shelved, unshelved,
    expired, or recalled (from the broker, after damage to the store)."""
    alert: Alert
    """As the event left it."""
    by: str | None = None
    note: str | None = None
    survey_time: datetime | None = None
