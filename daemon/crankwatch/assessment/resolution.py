"""The gauge's resolution, where the config does not state it."""

from collections.abc import Iterable, Sequence

from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

# What dials give, read to a half or a quarter division: metric, and in thousandths of an inch.
_DIAL_STEPS_MM = (0.0025, 0.00635)


def as_read(engine: Engine, surveys: Sequence[Survey]) -> Engine:
    """The engine with a fine gauge if all these surveys show one. Otherwise a dial is assumed."""
    if "resolution_mm" in engine.gauge.model_fields_set:
        return engine
    # A reference that was corrected to another condition no longer shows its gauge's steps.
    fine = all(_shows_fine_steps(s, engine) for s in surveys if s.carried_from is None)
    return engine.with_fine_gauge if fine else engine


def _shows_fine_steps(survey: Survey, engine: Engine) -> bool:
    zeros: dict[int, float] = {}
    from_zero = (r.opening_mm - zeros.setdefault(r.throw, r.opening_mm) for r in survey.readings)
    return finer_than_a_dial(from_zero, engine)


def finer_than_a_dial(differences_mm: Iterable[float], engine: Engine) -> bool:
    """Whether these differences between two readings of a throw fall between a dial's steps."""
    shown_mm = [mm / engine.gauge_scale for mm in differences_mm]
    return all(
        any(abs(mm / step - round(mm / step)) > 0.01 for mm in shown_mm) for step in _DIAL_STEPS_MM
    )
