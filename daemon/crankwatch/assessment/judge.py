"""Figures against limits: the checks that alerts are made of, and their wording."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from crankwatch.assessment.result import Assessment, Check, ThrowResult
from crankwatch.assessment.service import service_checks
from crankwatch.config import Engine
from crankwatch.config.limits import Limit
from crankwatch.levels import Level, worst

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
    checks += _bearing_checks(assessment)
    checks += service_checks(assessment, engine)
    return with_levels(assessment, checks), checks


def with_levels(assessment: Assessment, checks: list[Check]) -> Assessment:
    concerns = [check for check in checks if check.level is not Level.NORMAL]
    if not concerns:
        return assessment
    concerns.sort(key=lambda check: -check.level.rank)
    throws = tuple(
        replace(throw, level=worst(c.level for c in concerns if c.throw == throw.throw))
        for throw in assessment.throws
    )
    return replace(assessment, level=concerns[0].level, throws=throws, concerns=tuple(concerns))


def grade(value: float, limit: Limit, hysteresis: float = 0.0) -> Level:
    """With hysteresis, the level against limits drawn in by that share of their half-width."""
    for level, (low, high) in ((Level.ALARM, limit.alarm), (Level.WARNING, limit.warning)):
        margin = hysteresis * (high - low) / 2 - _SLACK
        if not low + margin <= value <= high - margin:
            return level
    return Level.NORMAL


def limit_check(
    key: str,
    throw: int | None,
    value: float,
    limit: Limit,
    engine: Engine,
    *,
    complete: bool,
    wording: tuple[str, str, str],
) -> Check:
    """`wording` is the unit, what is wrong (with `{}` for the value), and what to check."""
    holds = grade(value, limit, engine.limits.hysteresis)
    if holds is Level.NORMAL:
        return Check(key=key, level=holds, holds=holds if complete else Level.ALARM, throw=throw)
    level = grade(value, limit)
    unit, what, advice = wording
    name, band = ("alarm", limit.alarm) if level is Level.ALARM else ("warning", limit.warning)
    edge = band.high if value > (band.low + band.high) / 2 else band.low
    digits = 3 if unit == "mm" else 1
    excess = "only just inside" if level is Level.NORMAL else "beyond"
    message = (
        f"{what.format(f'{value:+.{digits}f} {unit}')}: {abs(value - edge):.{digits}f} {unit} "
        f"{excess} the {name} limit of {edge:+.{digits}f} {unit}. {advice}"
    )
    return Check(
        key=key, level=level, message=message, holds=holds if complete else Level.ALARM, throw=throw
    )


def _throw_checks(throw: ThrowResult, engine: Engine) -> Iterator[Check]:
    number, limits = throw.throw, engine.resolved_limits
    bearings = f"main bearings {number} and {number + 1}"
    figures = []
    if throw.vertical_mm is not None:
        what = f"vertical deflection is {{}} ({'sag' if throw.vertical_mm > 0 else 'hog'})"
        advice = (
            f"Read the throw again, then check the clearances of {bearings}, the chocks and "
            "holding-down bolts, and the ship's loading."
        )
        figures.append(
            ("vertical", throw.vertical_mm, limits.vertical_mm[number], "mm", what, advice)
        )
    if throw.horizontal_mm is not None:
        side = "starboard" if throw.horizontal_mm > 0 else "port"
        what = f"horizontal deflection is {{}} (bowed to {side})"
        advice = f"Read the throw again, then check the side chocks and {bearings}."
        figures.append(
            ("horizontal", throw.horizontal_mm, limits.horizontal_mm[number], "mm", what, advice)
        )
    if throw.pin_stress_mpa is not None:
        what = "nominal pin stress from misalignment is {}"
        advice = f"Check the alignment of {bearings}; if it is confirmed, crack-test the fillets."
        figures.append(("stress", throw.pin_stress_mpa, limits.stress_mpa, "MPa", what, advice))
    for name, value, limit, unit, what, advice in figures:
        yield limit_check(
            f"{name}-throw-{number}",
            number,
            value,
            limit,
            engine,
            complete=throw.complete,
            wording=(unit, f"Throw {number}: {what}", advice),
        )
    key = f"doubtful-throw-{number}"
    if throw.doubtful:
        message = (
            f"Throw {number}: the readings scatter by {throw.residual_mm or 0:.3f} mm about the "
            "curve that a turning shaft gives, so its figures are doubtful. Check the signs, the "
            "gauge's seating and the turning gear's backlash, and read it again."
        )
        yield Check(key=key, level=Level.CAUTION, message=message, throw=number)
    elif throw.complete:
        yield Check(key=key, level=Level.NORMAL, throw=number)


def _neighbour_checks(throws: tuple[ThrowResult, ...], engine: Engine) -> Iterator[Check]:
    for one, other in pairwise(sorted(throws, key=lambda throw: throw.throw)):
        if other.throw != one.throw + 1 or one.vertical_mm is None or other.vertical_mm is None:
            continue
        check = limit_check(
            f"neighbours-{one.throw}-{other.throw}",
            None,
            abs(one.vertical_mm - other.vertical_mm),
            engine.resolved_limits.neighbour_mm,
            engine,
            complete=one.complete and other.complete,
            wording=(
                "mm",
                f"Throws {one.throw} and {other.throw}: vertical deflections differ by {{}}",
                f"Check the clearances of main bearing {other.throw} and those either side.",
            ),
        )
        yield replace(check, bearing=other.throw) if check.message else check


def _bearing_checks(assessment: Assessment) -> Iterator[Check]:
    """A diagnosis can be withdrawn only by a whole survey that could have shown it."""
    unloaded = {f.bearing: f for f in assessment.findings if f.cause == "bearing-unloaded"}
    moved = {f.bearing: f for f in reversed(assessment.findings) if f.cause != "bearing-unloaded"}
    for bearing in assessment.bearings:
        number = bearing.bearing
        key = f"unloaded-bearing-{number}"
        if number in unloaded:
            message = unloaded[number].message
            yield Check(key=key, level=Level.WARNING, message=message, bearing=number)
            continue
        if not assessment.complete:
            continue
        if assessment.can_tell_unloaded:
            yield Check(key=key, level=Level.NORMAL, bearing=number)
        key, finding = f"moved-bearing-{number}", moved.get(number)
        if finding is None or finding.probability < _ACQUITTED_BELOW:
            yield Check(key=key, level=Level.NORMAL, bearing=number)
        elif finding.probability >= _ACCUSED_AT:
            yield Check(key=key, level=Level.CAUTION, message=finding.message, bearing=number)
