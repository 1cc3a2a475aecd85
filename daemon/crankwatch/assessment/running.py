"""Readings taken with the engine firing, judged only against their own past at a like speed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean

from crankwatch.assessment import wording
from crankwatch.assessment.judge import limit_check, with_levels
from crankwatch.assessment.result import Assessment, Check
from crankwatch.config import Engine

BASELINE_SURVEYS = 5


def judge_running(
    assessment: Assessment, baseline: Sequence[Assessment], engine: Engine
) -> tuple[Assessment, list[Check]]:
    """`baseline` holds the first surveys at this speed. Without one, nothing is judged."""
    throws, checks = [], []
    for throw in assessment.throws:
        number = throw.throw
        before = [t for past in baseline for t in past.throws if t.throw == number and t.complete]
        changes = {
            "vertical": _change(throw.vertical_mm, [t.vertical_mm for t in before]),
            "horizontal": _change(throw.horizontal_mm, [t.horizontal_mm for t in before]),
        }
        throws.append(
            replace(
                throw,
                vertical_change_mm=changes["vertical"],
                horizontal_change_mm=changes["horizontal"],
            )
        )
        checks += [
            limit_check(
                f"running-{plane}-throw-{number}",
                number,
                change,
                engine.resolved_limits.running_drift_mm,
                engine,
                partial(wording.running_drift, plane, assessment.condition.speed_rpm),
                complete=throw.complete,
            )
            for plane, change in changes.items()
            if change is not None
        ]
    return with_levels(replace(assessment, throws=tuple(throws)), checks), checks


def _change(now: float | None, before: list[float | None]) -> float | None:
    known = [value for value in before if value is not None]
    return None if now is None or not known else round(now - fmean(known), 6)
