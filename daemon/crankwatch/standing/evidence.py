"""What one survey says about each alert key. It is stored, so that the rule assesses nothing."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache

from pydantic import TypeAdapter

from crankwatch.assessment.result import Check
from crankwatch.levels import Level
from crankwatch.standing.causes import Cause, throws_of
from crankwatch.store.database import stored


@dataclass(frozen=True, slots=True, kw_only=True)
class Evidence:
    basis: str = ""
    """Stands for the config by which it was worked out."""
    ceilings: dict[str, int] = field(default_factory=dict)
    """For each key that it judges, the rank of the highest level that it lets stand."""
    said: dict[str, Check] = field(default_factory=dict)
    """The checks that are not normal, or only just."""
    weak: tuple[str, ...] = ()
    """Keys whose ceiling counts only once a person has looked; see `Check.weak`."""
    sound: tuple[int, ...] = ()
    """Throws that were read well enough to end an alert."""
    stuck: tuple[int, ...] = ()
    causes: tuple[Cause, ...] = ()
    whole: bool = False
    """Every throw went into `causes`."""
    joined_with: tuple[str, ...] = ()
    waiting: tuple[str, ...] = ()
    """Keys in `said` that may be no more than the seam between old and new readings."""
    under_way: bool = False
    """It looks like the start of a whole survey, which `waiting` and `causes` wait for."""
    eased: dict[str, int] = field(default_factory=dict)
    """Ceilings that it gave while it grew, together with throws that it has since read anew."""
    clock_unset: bool = False

    def level(self, key: str) -> Level:
        return self.said[key].level if key in self.said else Level.NORMAL

    def to_json(self) -> str:
        return _ADAPTER.dump_json(self, exclude_defaults=True).decode()


_ADAPTER = TypeAdapter(Evidence)


@lru_cache(maxsize=256)
def evidence_from(text: str) -> Evidence:
    return stored(_ADAPTER.validate_json, text)


def of_checks(checks: Iterable[Check], stuck: Collection[int] = ()) -> Evidence:
    """A stuck gauge reads as a perfect throw. What it raises stands, but it ends nothing."""
    ceilings, said, weak = {}, {}, []
    for check in checks:
        key = check.key
        plain = check.level is check.holds is Level.NORMAL
        ceilings[key] = 0 if plain else max(check.level.rank, check.holds.rank)
        if stuck and not set(throws_of(key) or stuck).isdisjoint(stuck):
            ceilings[key] = Level.ALARM.rank
        if check.message:
            said[key] = check
        if check.weak:
            weak.append(key)
    return Evidence(ceilings=ceilings, said=said, weak=tuple(weak), stuck=tuple(sorted(stuck)))


def remembering(now: Evidence, before: Evidence, *, corrected: Collection[int]) -> Evidence:
    """New values take the place of old ones in a survey, but must be as good to end what those
    raised: otherwise a gauge that hovers at its limit would chatter.

    The throws that were `corrected` never had the old values, so they need no margin.
    """
    said = dict(now.said)
    for key, old in before.said.items():
        if key not in now.ceilings or key in before.waiting:
            continue
        if corrected and set(throws_of(key)).issubset(corrected):
            continue
        held = min(old.level, list(Level)[now.ceilings[key]], key=lambda level: level.rank)
        if held.rank > now.level(key).rank:
            said[key] = replace(now.said.get(key, old), level=held)
    return replace(now, said=said)


def growing(now: Evidence, before: Evidence, *, grown: bool) -> Evidence:
    """What a survey has eased stays so while its next throw is half read, which proves nothing."""
    shared = before.ceilings if grown and before.joined_with else {}
    lowest = {key: rank for key, rank in shared.items() if len(throws_of(key)) != 1} | before.eased
    eased = {
        key: rank
        for key, rank in lowest.items()
        if rank < now.ceilings.get(key, Level.ALARM.rank)
        and (now.level(key).rank <= rank or key in now.waiting)
    }
    return replace(now, ceilings=now.ceilings | eased, eased=eased)
