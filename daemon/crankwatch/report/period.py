"""Which surveys a report covers: a range of times, a named voyage, or both."""

import json
from dataclasses import dataclass
from datetime import datetime

from crankwatch.assessment.result import Assessment
from crankwatch.config import Config
from crankwatch.errors import InputError, closest
from crankwatch.store.history import History
from crankwatch.times import iso

_MOST_NAMES_LISTED = 12


@dataclass(frozen=True)
class Period:
    """Both ends are included, and None leaves an end open."""

    start: datetime | None = None
    end: datetime | None = None
    voyage: str | None = None
    by_name: bool = False
    """Only static surveys that name the voyage belong to it."""

    def surveys(self, history: History, engine_id: str) -> list[Assessment]:
        found = history.assessments(engine_id, self.start, self.end)
        return [one for one in found if not self.by_name or one.condition.voyage == self.voyage]


def require_order(start: datetime | None, end: datetime | None) -> None:
    if start and end and start > end:
        raise InputError(f"--from {iso(start)} lies after --to {iso(end)}; swap them")


def period_of(
    config: Config,
    history: History,
    start: datetime | None,
    end: datetime | None,
    voyage: str | None,
) -> Period:
    """A voyage of the config goes by its dates; any other by the surveys that name it."""
    require_order(start, end)
    if voyage is None:
        return Period(start, end)
    if dated := config.voyages.get(voyage):
        first, last = dated.start, dated.end
    else:
        first, last = _named_span(config, history, voyage)
    first, last = max(first, start or first), min(filter(None, (last, end)), default=None)
    if last and first > last:
        raise InputError(f"voyage {voyage!r} has no time within --from and --to; check the dates")
    return Period(first, last, voyage, by_name=dated is None)


def _named_span(config: Config, history: History, voyage: str) -> tuple[datetime, datetime]:
    times, names = [], dict.fromkeys(config.voyages)
    for text in history.assessment_texts(running=None):
        if '"voyage":' in text:
            fields = json.loads(text)
            name = fields["condition"].get("voyage")
            names[name] = None
            if name == voyage:
                times.append(datetime.fromisoformat(fields["time"]))
    if times:
        return min(times), max(times)
    known = {name.lower(): name for name in names if name}
    if guess := closest(voyage, known):
        cure = f"did you mean {known[guess]!r}?"
    elif known:
        cure = f"use one of {', '.join(map(repr, list(known.values())[-_MOST_NAMES_LISTED:]))}"
    else:
        cure = "add it under [voyages] in the config, or use --from and --to"
    raise InputError(f"--voyage: neither the config nor a survey names {voyage!r}; {cure}")
