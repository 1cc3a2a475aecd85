"""Figures against limits: the checks that alerts are made of."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from crankmodel.lift_off import unloaded_share
from crankwatch.assessment import wording
from crankwatch.assessment.result import Assessment, BearingResult, Check, ThrowResult
from crankwatch.assessment.service import service_checks
from crankwatch.config import Engine
from crankwatch.config.limits import Limit
from crankwatch.levels import Level

_ACCUSED_AT = 0.9
_ACQUITTED_BELOW = 0.5
# Binary fractions must not tip a figure that sits exactly on its limit.
_SLACK = 1e-9


def judge(assessment: Assessment, engine: Engine) -> tuple[Assessment, list[Check]]:
    """The assessment with its levels set, and all its checks. Static limits ignore running ones."""
    if assessment.running:
        return assessment, []
    checks = [check for throw in assessment.throws for check in _throw_checks(throw, engine)]
    checks += _neighbour_checks(assessment.throws, engine)
    checks += _bearing_checks(assessment, engine)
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
        return _normal(key, sound=sound)
    level = grade(value, limit)
    return Check(
        key=key,
        level=level,
        message=wording.against_limit(words(throw, value), value, limit, level),
        holds=holds if sound else Level.ALARM,
        throw=throw,
    )


# Nearly every check is one of these, and making them anew took a tenth of an assessment's time.
@lru_cache(maxsize=1024)
def _normal(key: str, *, sound: bool = True) -> Check:
    return Check(key=key, level=Level.NORMAL, holds=Level.NORMAL if sound else Level.ALARM)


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
    key = f"doubtful-throw-{number}"
    if throw.doubtful:
        yield Check(key=key, level=Level.CAUTION, message=wording.doubtful(throw), throw=number)
    elif throw.complete:
        yield _normal(key)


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


def _bearing_checks(assessment: Assessment, engine: Engine) -> Iterator[Check]:
    """A diagnosis can be withdrawn only by a whole survey that could have shown it."""
    unloaded = {f.bearing: f for f in assessment.findings if f.cause == "bearing-unloaded"}
    moved = {f.bearing: f for f in reversed(assessment.findings) if f.cause != "bearing-unloaded"}
    trusted = assessment.complete and not any(throw.doubtful for throw in assessment.throws)
    for bearing in assessment.bearings:
        number = bearing.bearing
        key = f"unloaded-bearing-{number}"
        if number in unloaded:
            message = unloaded[number].message
            yield Check(key=key, level=Level.WARNING, message=message, bearing=number)
            continue
        finding = moved.get(number)
        if trusted and _carries_load(bearing, engine, suspect=finding is not None):
            can_tell = assessment.can_tell_unloaded
            yield _normal(key) if can_tell else Check(key=key, level=Level.NORMAL, weak=True)
        key = f"moved-bearing-{number}"
        chance = finding.probability if finding else 0.0
        if finding and assessment.complete and chance >= _ACCUSED_AT:
            yield Check(key=key, level=Level.CAUTION, message=finding.message, bearing=number)
        elif trusted and chance < _ACQUITTED_BELOW:
            yield _normal(key)


def _carries_load(bearing: BearingResult, engine: Engine, *, suspect: bool) -> bool:
    """By a margin over the load at which it is called unloaded, so that the alert is steady."""
    if bearing.load_kn is None:
        return True
    static_n = engine.estimator.influence.static_load_n[engine.bearing_index(bearing.bearing)]
    share = unloaded_share(sunk=suspect) + engine.limits.hysteresis
    return bool(bearing.load_kn * 1000 > share * static_n)
