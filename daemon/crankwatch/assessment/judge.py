"""Figures against limits: the checks that alerts are made of."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from crankwatch.assessment import wording
from crankwatch.assessment.diagnosis_checks import diagnosis_checks
from crankwatch.assessment.firing_checks import service_checks
from crankwatch.assessment.limited_figures import Figure, Throws, figures_of, rules_for
from crankwatch.assessment.result import Assessment, Check, normal_check
from crankwatch.assessment.unjudged import Coverage
from crankwatch.config import Engine
from crankwatch.config.limits import Band, Limit
from crankwatch.levels import Level

# Binary fractions must not tip a figure that sits exactly on its limit.
_SLACK = 1e-9


def judge(
    assessment: Assessment, engine: Engine, before: Sequence[Throws] = ()
) -> tuple[Assessment, list[Check]]:
    """The assessment with its levels set, and all its checks. Static limits ignore running ones.

    `before` holds the throws of earlier surveys, newest first, for limits on the change.
    """
    if assessment.running:
        return assessment, []
    checks, coverage = _limit_checks(assessment, engine, before)
    checks += diagnosis_checks(assessment, engine)
    if engine.judges_safety_factor:
        checks += service_checks(assessment, engine)
    unearned, throws = coverage.not_earned(), assessment.throws
    checks += coverage.checks(unearned)
    if unearned:
        throws = tuple(
            replace(t, level=Level.CAUTION) if t.throw in unearned else t for t in throws
        )
    not_judged = tuple(dict.fromkeys((*coverage.sentences(), *assessment.not_judged)))
    judged = replace(assessment, throws=throws, not_judged=not_judged)
    return with_levels(judged, checks), checks


def limit_keys(engine: Engine) -> dict[str, tuple[int, ...]]:
    """The key of every figure that has a limit in some case, with the throws it rests on."""
    sets = engine.every_limit_set
    return {f.key: f.throws for f in figures_of(engine.throws) if any(map(f.limit, sets))}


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
    if not _within(value, limit.alarm, hysteresis):
        return Level.ALARM
    return Level.NORMAL if _within(value, limit.warning, hysteresis) else Level.WARNING


def _within(value: float, band: Band, hysteresis: float) -> bool:
    low, high = band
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
    message, detail = wording.against_limit(words(throw, value), value, limit, level)
    holds = holds if sound else Level.ALARM
    return Check(key=key, level=level, message=message, detail=detail, holds=holds, throw=throw)


def _limit_checks(
    assessment: Assessment, engine: Engine, before: Sequence[Throws]
) -> tuple[list[Check], Coverage]:
    now, hysteresis = {throw.throw: throw for throw in assessment.throws}, engine.limits.hysteresis
    checks, coverage = [], Coverage(assessment, engine)
    for rule in rules_for(engine, assessment):
        figure, limit, withheld = rule
        if (reading := figure.read(now, before)) is None:
            coverage.unread.append(rule)
            continue
        value, sound = reading
        coverage.read.append(rule)
        if withheld and _would_be_worse(value, limit, withheld):
            coverage.worse_otherwise.append(rule)
            sound = False
        if limit is None:
            checks.append(normal_check(figure.key, sound=False))
        elif grade(value, limit, hysteresis) is Level.NORMAL:
            checks.append(normal_check(figure.key, sound=sound))
        else:
            checks.append(_check(figure, value, limit, engine, sound=sound))
    return checks, coverage


def _would_be_worse(value: float, limit: Limit | None, others: Sequence[Limit]) -> bool:
    level = grade(value, limit) if limit else Level.NORMAL
    return any(grade(value, other).rank > level.rank for other in others)


def _check(figure: Figure, value: float, limit: Limit, engine: Engine, *, sound: bool) -> Check:
    words = partial(wording.of_figure, figure.kind)
    check = limit_check(figure.key, figure.throws[0], value, limit, engine, words, sound=sound)
    if figure.kind.between_throws:
        return replace(check, throw=None, bearing=figure.throws[1])
    return check
