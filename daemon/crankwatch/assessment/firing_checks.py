"""The safety factor against its limits."""

from crankwatch.assessment.result import Assessment, Check, ThrowResult
from crankwatch.config import Engine
from crankwatch.config.firing import ServiceSettings
from crankwatch.levels import Level


def service_checks(assessment: Assessment, engine: Engine) -> list[Check]:
    if engine.service is None:
        return []
    return [
        _check(throw, throw.safety_factor, engine.service, engine)
        for throw in assessment.throws
        if throw.safety_factor is not None
    ]


def _check(throw: ThrowResult, factor: float, given: ServiceSettings, engine: Engine) -> Check:
    aligned = throw.safety_factor_aligned or factor
    limits = {Level.ALARM: given.safety_factor_alarm, Level.WARNING: given.safety_factor_warning}

    def grade(share: float) -> Level:
        # A share of the way back to the aligned factor, which an engine can always reach.
        broken = (level for level, at in limits.items() if factor < at + share * abs(aligned - at))
        return next(broken, Level.NORMAL)

    level, holds = grade(0), grade(engine.limits.hysteresis)
    worded = holds if level is Level.NORMAL else level
    words = _words(throw, engine, worded, limits[worded]) if worded in limits else ("", None)
    return Check(
        key=f"safety-factor-throw-{throw.throw}",
        level=level,
        message=words[0],
        detail=words[1],
        holds=holds if throw.sound else Level.ALARM,
        throw=throw.throw,
    )


def _words(throw: ThrowResult, engine: Engine, level: Level, limit: float) -> tuple[str, str]:
    number, aligned = throw.throw, throw.safety_factor_aligned or 0
    where = "below" if (throw.safety_factor or 0) < limit else "only just above"
    if aligned < limit:
        cause, action = "the firing loads alone cause this", "Check the firing pressure."
    else:
        cause = "misalignment causes this"
        action = f"Check the alignment of main bearings {number} and {number + 1}."
    guessed = " It rests on estimated dimensions, so measure those." * any(
        key.endswith("_mm") for key in engine.estimated
    )
    return (
        f"Throw {number}: the stress is too high, and the shaft may crack. {action}",
        f"The safety factor against fatigue at the fillets is {throw.safety_factor:.2f} (at worst "
        f"{throw.safety_factor_low:.2f}), {where} the {level} limit of {limit:g}. Aligned it would "
        f"be {aligned:.2f}, so {cause}, if the config's service figures are right.{guessed} "
        "crankwatch fatigue gives the firing pressure that is permitted meanwhile.",
    )
