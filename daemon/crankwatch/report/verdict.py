"""What an engine's review comes to, and what to do about it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crankwatch.alerts.alert import Alert
from crankwatch.assessment.result import Assessment, Check
from crankwatch.drift import wording
from crankwatch.drift.rates import Drift
from crankwatch.levels import Level, worst
from crankwatch.report.fatigue import Fatigue

# A share of the fatigue life that is worth an inspection.
_NOTABLE_DAMAGE = 0.01


class Action(NamedTuple):
    level: Level
    text: str


@dataclass(frozen=True)
class Verdict:
    level: Level | None
    """None where there is nothing to judge by."""
    summary: str
    actions: tuple[Action, ...]
    """Worst first."""


def verdict_of(
    surveys: Sequence[Assessment],
    drift: Drift | None,
    fatigue: Fatigue | None,
    open_alerts: Iterable[Alert],
) -> Verdict:
    standing = _standing_concerns(surveys)
    actions = {check.key: Action(check.level, check.message) for check in standing}
    if drift:
        for move in drift.moves:
            actions[f"drift-bearing-{move.bearing}"] = Action(Level.CAUTION, wording.message(move))
    for alert in open_alerts:
        if alert.level.rank > (actions[alert.key].level.rank if alert.key in actions else 0):
            actions[alert.key] = Action(alert.level, f"Alert still open: {alert.message}")
    listed = [*actions.values(), *_from_the_past(surveys, standing, fatigue)]
    listed.sort(key=lambda action: -action.level.rank)
    if drift is None:
        summary = "No surveys with the engine stopped fall in this period, so it cannot be judged."
        return Verdict(listed[0].level if listed else None, summary, tuple(listed))
    level = worst(action.level for action in listed)
    judged = level is not Level.NORMAL or any(one.complete for one in surveys)
    summary = f"{_state(surveys[-1], standing)} {wording.summary(drift)}"
    return Verdict(level if judged else None, summary, tuple(listed))


def _standing_concerns(surveys: Sequence[Assessment]) -> list[Check]:
    """Those of the last survey, and earlier ones that the partial surveys since could not lift."""
    standing: dict[str, Check] = {}
    read_since: set[int] = set()
    for survey in reversed(surveys):
        for concern in survey.concerns:
            if concern.throw not in read_since:
                standing.setdefault(concern.key, concern)
        read_since |= {throw.throw for throw in survey.throws if throw.complete}
        if survey.complete:
            break
    return list(standing.values())


def _from_the_past(
    surveys: Sequence[Assessment], standing: Sequence[Check], fatigue: Fatigue | None
) -> list[Action]:
    """A limit that is passed only when laden is still passed, though the last survey is light."""
    actions = []
    least = max(worst(check.level for check in standing).rank, Level.CAUTION.rank)
    if worse := [one for one in surveys if one.level.rank > least]:
        peak = max(reversed(worse), key=lambda one: one.level.rank)
        draught = peak.condition.draught_m
        at = "" if draught is None else f", at a draught of {draught:g} m"
        text = (
            f"{len(worse)} of the {len(surveys)} surveys were worse than the last. Unless the "
            "cause has been mended, survey again in the condition of the worst "
            f"({peak.level} on {peak.time:%Y-%m-%d}{at}), which found: {peak.concerns[0].message}"
        )
        actions.append(Action(Level.CAUTION, text))
    for throw in fatigue.throws if fatigue else ():
        if throw.damage and throw.damage >= _NOTABLE_DAMAGE:
            share = "all" if throw.damage >= 1 else f"{throw.damage:.0%}"
            text = (
                f"Throw {throw.throw} has used {share} of its calculated fatigue life in this "
                "period. Crack-test its fillets."
            )
            actions.append(Action(Level.ALARM if throw.damage >= 1 else Level.WARNING, text))
    return actions


def _state(last: Assessment, standing: Sequence[Check]) -> str:
    survey = f"the last survey, of {last.time:%Y-%m-%d},"
    level = worst(check.level for check in standing)
    if level is not Level.NORMAL:
        return f"After {survey} the worst finding is at {level} level."
    if last.complete:
        return f"At {survey} every figure was within its limit."
    return f"What {survey} read was within its limits, but it did not cover every throw."
