"""Readings taken with the engine firing. Each throw is judged against its own past."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from functools import partial
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from crankwatch.assessment import wording
from crankwatch.assessment.judge import grade, limit_check, with_levels
from crankwatch.assessment.result import Assessment, Check, ThrowResult
from crankwatch.config import Engine
from crankwatch.config.limits import Limit
from crankwatch.intake.assembly import LIKE_SPEED
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level

BASELINE_SURVEYS = 5
_PLANES = ("vertical", "horizontal")
# A speed says little about another that is more than this many times higher or lower.
_NEIGHBOURING_SPEED = 1.5
# A propeller's power, and so the most that a sound throw's figures may grow with its speed.
_SPEED_EXPONENT = 3


class Trust(StrEnum):
    LEARNT = "learnt"
    CONFIRMED = "confirmed"
    """The throw has since read normal against an older baseline, so it was sound then."""
    DOUBTED = "doubted"
    """It may have been learnt from a fault. Nothing is judged against it."""


class Baseline(NamedTuple):
    """One throw's figures in one of the first surveys at a speed."""

    survey_row: int
    throw: int
    speed_rpm: float | None
    vertical_mm: float
    horizontal_mm: float
    readings: int
    trust: Trust = Trust.LEARNT


def judge_running(
    assessment: Assessment, survey: Survey, baselines: Sequence[Baseline], engine: Engine
) -> tuple[Assessment, list[Check]]:
    """A throw without a baseline at this speed can be accused by those of neighbouring speeds,
    but never called normal."""
    speed, limit = survey.condition.speed_rpm, engine.resolved_limits.running_drift_mm
    throws, unjudged = [], {throw.throw for throw in assessment.throws}
    checks: list[Check] = []
    for throw in assessment.throws:
        trusted = [b for b in baselines if b.throw == throw.throw and b.trust is not Trust.DOUBTED]
        own = [baseline for baseline in trusted if _alike(baseline.speed_rpm, speed)]
        if not _whole_turn(throw, survey, own or trusted):
            throws.append(throw)
        elif own:
            changes = [round(_figure(throw, p) - _mean(own, p), 6) for p in _PLANES]
            throws.append(
                replace(throw, vertical_change_mm=changes[0], horizontal_change_mm=changes[1])
            )
            unjudged.discard(throw.throw)
            if limit:
                checks += map(partial(_check, throw, speed, limit, engine), _PLANES, changes)
        else:
            throws.append(throw)
            if limit and speed:
                checks += _against_other_speeds(throw, speed, trusted, limit)
    not_judged = _not_judged(unjudged, limit)
    judged = replace(
        assessment, throws=tuple(throws), not_judged=(*not_judged, *assessment.not_judged)
    )
    return with_levels(judged, checks), checks


def learn(
    baselines: Sequence[Baseline],
    survey_row: int,
    assessment: Assessment,
    survey: Survey,
    barred: Collection[int],
) -> list[Baseline]:
    """The baselines after this survey. The `barred` throws have a stuck gauge or an open alert:
    slowing down answers an alert, and must not make the fault the new normal."""
    speed = survey.condition.speed_rpm
    teaching = {one.throw for one in baselines if one.survey_row == survey_row}
    learnt = [baseline for baseline in baselines if baseline.survey_row != survey_row]
    for throw in assessment.throws:
        number, sound = throw.throw, throw.level is Level.NORMAL
        here = [b for b in learnt if b.throw == number and _alike(b.speed_rpm, speed)]
        own = [baseline for baseline in here if baseline.trust is not Trust.DOUBTED]
        judged = throw.vertical_change_mm is not None
        if judged and own:
            learnt = [_in_the_light_of(one, own[0], survey_row, sound=sound) for one in learnt]
        if (
            (sound or not judged)
            and (number in teaching or number not in barred)
            and len(own if sound else here) < BASELINE_SURVEYS
            and _whole_turn(throw, survey, own)
        ):
            figures = _figure(throw, "vertical"), _figure(throw, "horizontal"), throw.readings
            trust = Trust.LEARNT if sound else Trust.DOUBTED
            learnt.append(Baseline(survey_row, number, speed, *figures, trust))
    return learnt


def _in_the_light_of(one: Baseline, older: Baseline, survey_row: int, *, sound: bool) -> Baseline:
    """A baseline learnt at another speed since `older`, now that the throw is judged by `older`."""
    if (
        one.throw != older.throw
        or not older.survey_row < one.survey_row < survey_row
        or _alike(one.speed_rpm, older.speed_rpm)
        or one.trust is Trust.CONFIRMED
    ):
        return one
    return one._replace(trust=Trust.CONFIRMED if sound else Trust.DOUBTED)


def _check(
    throw: ThrowResult, speed: float | None, limit: Limit, engine: Engine, plane: str, mm: float
) -> Check:
    words = partial(wording.running_drift, plane, speed)
    key = f"running-{plane}-throw-{throw.throw}"
    return limit_check(key, throw.throw, mm, limit, engine, words, sound=throw.sound)


def _against_other_speeds(
    throw: ThrowResult, speed: float, baselines: list[Baseline], limit: Limit
) -> Iterator[Check]:
    speeds = {b.speed_rpm for b in baselines if b.speed_rpm}
    slower = max((one for one in speeds if one < speed), default=0)
    faster = min((one for one in speeds if one > speed), default=0)
    ratios = {one: max(one / speed, speed / one) for one in (slower, faster) if one}
    near = {one: ratio for one, ratio in ratios.items() if ratio <= _NEIGHBOURING_SPEED}
    for plane in _PLANES if near else ():
        edges: list[float] = []
        for other, ratio in near.items():
            usual = _mean([b for b in baselines if _alike(b.speed_rpm, other)], plane)
            room = abs(usual) * (ratio**_SPEED_EXPONENT - 1)
            edges += usual - room, usual + room
        figure = _figure(throw, plane)
        beyond = figure - min(max(figure, min(edges)), max(edges))
        if (level := grade(beyond, limit)) is not Level.NORMAL:
            known = wording.listed(f"{one:g}" for one in near)
            yield Check(
                key=f"running-{plane}-throw-{throw.throw}",
                level=level,
                holds=Level.ALARM,
                throw=throw.throw,
                message=f"Throw {throw.throw} moves differently at the new speed of {speed:g} rpm. "
                f"Run at {min(near, key=near.__getitem__):g} rpm again, to compare.",
                detail=f"Its running {plane} deflection is {abs(beyond):.3f} mm outside what its "
                f"baseline at {known} rpm allows for this speed. A normal reading there ends this "
                "alert, and the new speed then gets its own baseline.",
            )


def _not_judged(throws: set[int], limit: Limit | None) -> tuple[str, ...]:
    if limit is None:
        return ("Running readings are not judged: no limit is set.",)
    if not throws:
        return ()
    return (
        f"Running readings of {wording.throw_list(throws)} are not judged: "
        "there is no whole turn, or no baseline at this speed yet.",
    )


def _whole_turn(throw: ThrowResult, survey: Survey, before: list[Baseline]) -> bool:
    """Firing loads are no harmonic, so part of a turn says nothing about the whole."""
    if not throw.complete:
        return False
    angles = [reading.angle_deg for reading in survey.readings if reading.throw == throw.throw]
    gaps = [b - a for a, b in pairwise([*angles, angles[0] + 360])]
    usual = min((baseline.readings for baseline in before), default=0)
    return max(gaps) <= 1.5 * median(gaps) or len(angles) >= 0.97 * usual


def _alike(speed: float | None, other: float | None) -> bool:
    if speed is None or other is None:
        return speed == other
    return abs(speed - other) <= LIKE_SPEED * other


def _figure(throw: ThrowResult | Baseline, plane: str) -> float:
    figure: float = getattr(throw, f"{plane}_mm")
    return figure


def _mean(baselines: list[Baseline], plane: str) -> float:
    return fmean(_figure(baseline, plane) for baseline in baselines)
