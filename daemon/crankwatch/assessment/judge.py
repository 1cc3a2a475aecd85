"""Figures against limits: the checks that alerts are made of."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from crankwatch.assessment import wording
from crankwatch.assessment.diagnosis_checks import diagnosis_checks
from crankwatch.assessment.firing import service_checks
from crankwatch.assessment.result import Assessment, Check, ThrowResult, normal_check
from crankwatch.config import Engine
from crankwatch.config.limits import Limit
from crankwatch.levels import Level

# Binary fractions must not tip a figure that sits exactly on its limit.
_SLACK = 1e-9


def judge(assessment: Assessment, engine: Engine) -> tuple[Assessment, list[Check]]:
    """The assessment with its levels set, and all its checks. Static limits ignore running ones."""
    if assessment.running:
        return assessment, []
    checks = [check for throw in assessment.throws for check in _throw_checks(throw, engine)]
    checks += _neighbour_checks(assessment.throws, engine)
    checks += diagnosis_checks(assessment, engine)
    checks += service_checks(assessment, engine)
    return with_levels(assessment, checks), checks


def with_levels(assessment: Assessment, checks: list[Check]) -> Assessment:
    concerns = [check for check in checks if check.level is not Level.NORMAL]
    if not concerns:
        return assessment
    concerns.sort(key=lambda check: -check.level.rank)
    levels = {check.throw: check.level for check in reversed(concerns)}
    throws = tuple(
        replace(throw, level=levels[throw.throw]) if throw.throw in levels else throw
        for throw in assessment.throws
    )
    return replace(assessment, level=concerns[0].level, throws=throws, concerns=tuple(concerns))


def grade(value: float, limit: Limit, hysteresis: float = 0.0) -> Level:
    """With hysteresis, the level against limits drawn in by that share of their half-width."""
    if not _within(value, *limit.alarm, hysteresis):
        return Level.ALARM
    return Level.NORMAL if _within(value, *limit.warning, hysteresis) else Level.WARNING


def _within(value: float, low: float, high: float, hysteresis: float) -> bool:
    margin = hysteresis * (high - low) / 2 - _SLACK
    return low + margin <= value <= high - margin


def limit_check(
    key: str,
    throw: int,
    value: float,
    limit: Limit,
    engine: Engine,
    words: Callable[[int, float], wording.Words],
    *,
    sound: bool,
) -> Check:
    holds = grade(value, limit, engine.limits.hysteresis)
    if holds is Level.NORMAL:
        return normal_check(key, sound=sound)
    level = grade(value, limit)
    return Check(
        key=key,
        level=level,
        message=wording.against_limit(words(throw, value), value, limit, level),
        holds=holds if sound else Level.ALARM,
        throw=throw,
    )


def _throw_checks(throw: ThrowResult, engine: Engine) -> Iterator[Check]:
    number, limits = throw.throw, engine.resolved_limits
    for name, value, limit, words in (
        ("vertical", throw.vertical_mm, limits.vertical_mm[number], wording.vertical),
        ("horizontal", throw.horizontal_mm, limits.horizontal_mm[number], wording.horizontal),
        ("stress", throw.pin_stress_mpa, limits.stress_mpa, wording.stress),
    ):
        if value is not None:
            key = f"{name}-throw-{number}"
            yield limit_check(key, number, value, limit, engine, words, sound=throw.sound)


def _neighbour_checks(throws: tuple[ThrowResult, ...], engine: Engine) -> Iterator[Check]:
    for one, other in pairwise(throws):
        if other.throw != one.throw + 1 or one.vertical_mm is None or other.vertical_mm is None:
            continue
        check = limit_check(
            f"neighbours-{one.throw}-{other.throw}",
            one.throw,
            abs(one.vertical_mm - other.vertical_mm),
            engine.resolved_limits.neighbour_mm,
            engine,
            wording.neighbours,
            sound=one.sound and other.sound,
        )
        yield replace(check, throw=None, bearing=other.throw) if check.message else check
