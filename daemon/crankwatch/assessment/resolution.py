"""The gauge's resolution, where the config does not state it."""

from collections.abc import Sequence

from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

# What dials give, read to a half or a quarter division: metric, and in thousandths of an inch.
_DIAL_STEPS_MM = (0.0025, 0.00635)


def as_read(engine: Engine, surveys: Sequence[Survey]) -> Engine:
    """The engine with a fine gauge if all these surveys show one. Otherwise a dial is assumed."""
    if "resolution_mm" in engine.gauge.model_fields_set:
        return engine
    return engine.with_fine_gauge if all(_finer_than_a_dial(s, engine) for s in surveys) else engine


def _finer_than_a_dial(survey: Survey, engine: Engine) -> bool:
    zeros: dict[int, float] = {}
    shown_mm = [
        (reading.opening_mm - zeros.setdefault(reading.throw, reading.opening_mm))
        / engine.gauge_scale
        for reading in survey.readings
    ]
    return all(
        any(abs(mm / step - round(mm / step)) > 0.01 for mm in shown_mm) for step in _DIAL_STEPS_MM
    )
