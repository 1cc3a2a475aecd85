"""Readings taken with the engine firing, judged only against their own past at a like speed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from statistics import fmean, median

from crankwatch.assessment import wording
from crankwatch.assessment.judge import limit_check, with_levels
from crankwatch.assessment.result import Assessment, Check, ThrowResult
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

BASELINE_SURVEYS = 5


def judge_running(
    assessment: Assessment, survey: Survey, baseline: Sequence[Assessment], engine: Engine
) -> tuple[Assessment, list[Check]]:
    """`baseline` holds the first surveys at this speed. Without one, nothing is judged."""
    throws, checks = [], []
    for throw in assessment.throws:
        number = throw.throw
        before = [t for past in baseline for t in past.throws if t.throw == number and t.complete]
        angles = [reading.angle_deg for reading in survey.readings if reading.throw == number]
        if not (throw.complete and _covers_as_much(angles, before)):
            before = []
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
                sound=throw.sound,
            )
            for plane, change in changes.items()
            if change is not None
        ]
    return with_levels(replace(assessment, throws=tuple(throws)), checks), checks


def _covers_as_much(angles_deg: list[float], before: list[ThrowResult]) -> bool:
    """Firing loads are no harmonic, so part of a turn says nothing about the whole."""
    gaps = [b - a for a, b in pairwise([*angles_deg, angles_deg[0] + 360])]
    usual = min((throw.readings for throw in before), default=0)
    return max(gaps) <= 1.5 * median(gaps) or len(angles_deg) >= 0.97 * usual


def _change(now: float | None, before: list[float | None]) -> float | None:
    known = [value for value in before if value is not None]
    return None if now is None or not known else round(now - fmean(known), 6)
