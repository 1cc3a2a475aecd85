"""The checks that rest on the diagnosis, and not on a limit."""

from collections.abc import Iterator

from crankmodel.lift_off import unloaded_share
from crankwatch.assessment.result import Assessment, BearingResult, Check, ThrowResult, normal_check
from crankwatch.config import Engine
from crankwatch.levels import Level

_ACCUSED_AT = 0.9
_ACQUITTED_BELOW = 0.5


def diagnosis_checks(assessment: Assessment, engine: Engine) -> Iterator[Check]:
    for throw in assessment.throws:
        key = f"doubtful-throw-{throw.throw}"
        if throw.doubtful:
            yield Check(key=key, level=Level.CAUTION, message=_doubtful(throw), throw=throw.throw)
        elif throw.complete:
            yield normal_check(key)
    yield from _bearing_checks(assessment, engine)


def _doubtful(throw: ThrowResult) -> str:
    return (
        f"Throw {throw.throw}: the readings scatter by {throw.residual_mm or 0:.3f} mm about the "
        "curve that a turning shaft gives, so its figures are doubtful. Check the signs, the "
        "gauge's seating and the turning gear's backlash, and read it again."
    )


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
            yield normal_check(key) if can_tell else Check(key=key, level=Level.NORMAL, weak=True)
        key = f"moved-bearing-{number}"
        chance = finding.probability if finding else 0.0
        if finding and assessment.complete and chance >= _ACCUSED_AT:
            yield Check(key=key, level=Level.CAUTION, message=finding.message, bearing=number)
        elif trusted and chance < _ACQUITTED_BELOW:
            yield normal_check(key)


def _carries_load(bearing: BearingResult, engine: Engine, *, suspect: bool) -> bool:
    """By a margin over the load at which it is called unloaded, so that the alert is steady."""
    if bearing.load_kn is None:
        return True
    static_n = engine.estimator.influence.static_load_n[engine.bearing_index(bearing.bearing)]
    share = unloaded_share(sunk=suspect) + engine.limits.hysteresis
    return bool(bearing.load_kn * 1000 > share * static_n)
