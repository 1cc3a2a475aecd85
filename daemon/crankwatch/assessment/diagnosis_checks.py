"""The checks that rest on the diagnosis, and not on a limit."""

from collections.abc import Iterator

from crankmodel.lift_off import unloaded_share
from crankwatch.assessment import finding_words as words
from crankwatch.assessment.result import Assessment, BearingResult, Check, Finding, normal_check
from crankwatch.config import Engine
from crankwatch.levels import Level

_ACCUSED_AT = 0.9
_ACQUITTED_BELOW = 0.5


def diagnosis_checks(assessment: Assessment, engine: Engine) -> Iterator[Check]:
    for throw in assessment.throws:
        key = f"doubtful-throw-{throw.throw}"
        if throw.doubtful:
            yield _check(key, Level.CAUTION, words.read_again(engine, throw), throw=throw.throw)
        elif throw.complete:
            yield normal_check(key)
    for measured in assessment.measured:
        number, gap_mm = measured.bearing, measured.bottom_clearance_mm
        key = f"gap-bearing-{number}"
        if gap_mm:
            yield _check(key, Level.WARNING, words.gap(number, gap_mm), bearing=number)
        elif gap_mm is not None:
            yield normal_check(key)
    yield from _bearing_checks(assessment, engine)


def _bearing_checks(assessment: Assessment, engine: Engine) -> Iterator[Check]:
    """A diagnosis can be withdrawn only by a whole survey that could have shown it."""
    unloaded = {f.bearing: f for f in assessment.findings if f.cause == "bearing-unloaded"}
    moved = {f.bearing: f for f in reversed(assessment.findings) if f.cause != "bearing-unloaded"}
    trusted = assessment.complete and not any(throw.doubtful for throw in assessment.throws)
    measured = {one.bearing for one in assessment.measured}
    for bearing in assessment.bearings:
        number = bearing.bearing
        key = f"contradicted-bearing-{number}"
        if bearing.disagreement:
            said = words.Words(
                f"Main bearing {number}: the measurement and the deflections disagree. "
                "Measure it again.",
                bearing.disagreement,
            )
            yield _check(key, Level.CAUTION, said, bearing=number)
        elif number in measured:
            yield normal_check(key)
        key = f"unloaded-bearing-{number}"
        if number in unloaded:
            yield _check(key, Level.WARNING, unloaded[number], bearing=number)
            continue
        finding = moved.get(number)
        if trusted and _carries_load(bearing, engine, suspect=finding is not None):
            can_tell = assessment.can_tell_unloaded
            yield normal_check(key) if can_tell else Check(key=key, level=Level.NORMAL, weak=True)
        key = f"moved-bearing-{number}"
        chance = finding.probability if finding else 0.0
        if finding and chance >= _ACCUSED_AT:
            yield _check(key, Level.CAUTION, finding, bearing=number)
        elif trusted and chance < _ACQUITTED_BELOW:
            yield normal_check(key)


def _check(
    key: str,
    level: Level,
    said: words.Words | Finding,
    *,
    throw: int | None = None,
    bearing: int | None = None,
) -> Check:
    return Check(
        key=key, level=level, message=said.message, detail=said.detail, throw=throw, bearing=bearing
    )


def _carries_load(bearing: BearingResult, engine: Engine, *, suspect: bool) -> bool:
    """By a margin over the load at which it is called unloaded, so that the alert is steady."""
    if bearing.load_kn is None:
        return True
    usual_n = engine.estimator.usual_loads_n[engine.bearing_index(bearing.bearing)]
    share = unloaded_share(sunk=suspect) + engine.limits.hysteresis
    return bool(bearing.load_kn * 1000 > share * usual_n)
