"""What `check` and `init` refuse in a valid config, and what they warn of."""

from collections.abc import Iterator

from crankwatch.assessment.judge import limit_keys
from crankwatch.config import Config, Engine
from crankwatch.config.plausibility import check_plausibility
from crankwatch.report.fatigue import fatigue_of
from crankwatch.runtime.preflight import preflight


def review_config(config: Config, only: str | None = None) -> list[str]:
    """The warnings, for all engines or `only` one. Raises `InputError` for what cannot run."""
    preflight(config)
    if only is not None:
        config = config.model_copy(update={"engines": {only: config.engines[only]}})
    warnings = check_plausibility(config)
    for engine_id, engine in config.engines.items():
        warnings += [f"engines.{engine_id}.{warning}" for warning in _blind_spots(engine)]
    return warnings


def aligned_safety_factor(engine: Engine) -> float | None:
    fatigue = fatigue_of([], engine) if engine.service else None
    factors = [throw.safety_factor_aligned for throw in fatigue.throws] if fatigue else []
    return min((factor for factor in factors if factor is not None), default=None)


def _blind_spots(engine: Engine) -> Iterator[str]:
    if not limit_keys(engine):
        yield "limits has no limit, so no survey can be judged; add the maker's alarm_mm"
    if engine.gauge.unit is None:
        yield (
            "gauge.unit is not set, so a message that states no unit is taken as millimetres and "
            "such a sheet is refused; set it to what the gauge shows"
        )
    if engine.gauge.distance_mm and not engine.has_mechanics:
        yield (
            "gauge.distance_mm is not used, as readings cannot be scaled without the shaft's "
            f"dimensions; add {', '.join(engine.lacking)}"
        )
    if engine.gauge.permanent and not engine.resolved_limits.running_drift_mm:
        yield (
            "limits has no running_drift_warning_mm, so readings taken while the engine runs are "
            "not judged; add it"
        )
    factor = aligned_safety_factor(engine)
    if engine.service is None or factor is None:
        return
    if not engine.judges_safety_factor:
        yield (
            "service has no safety_factor_warning, so with only_stated the safety factor raises "
            "no alert; add it"
        )
    elif factor < engine.service.safety_factor_warning:
        yield (
            f"service: even aligned, the shaft's safety factor is only {factor:.2f}, so every "
            "survey will raise an alert; check the firing factors, loads and material"
        )
