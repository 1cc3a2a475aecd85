"""Which reference survey a survey is compared with."""

from collections.abc import Sequence
from typing import NamedTuple

from crankwatch.config.engine import SurveySettings
from crankwatch.intake.survey import Condition, Survey


class Choice(NamedTuple):
    survey: Survey
    like: bool


def choose_reference(
    survey: Survey, references: Sequence[Survey], settings: SurveySettings
) -> Choice | None:
    """The newest reference of like condition, or else the nearest.

    A condition that is not stated is no evidence of unlikeness, but a reference known to be like
    goes before one that only may be.
    """

    def preference(reference: Survey) -> tuple[float, int, float]:
        gaps = _gaps(survey.condition, reference.condition, settings)
        return max([1.0, *gaps]), -len(gaps), -reference.time.timestamp()

    usable = [reference for reference in references if not reference.running]
    if not usable:
        return None
    chosen = min(usable, key=preference)
    return Choice(chosen, preference(chosen)[0] <= 1 and chosen.carried_from is None)


def unlike_remark(survey: Survey, reference: Survey, settings: SurveySettings) -> str:
    if reference.carried_from:
        return (
            "No reference is from a like condition. The reference was corrected to this draught "
            "and temperature, as this engine's own history shows."
        )
    now, then = survey.condition, reference.condition
    differences = [
        f"{name} {old:g} {unit} then and {new:g} {unit} now"
        for name, unit, new, old, like in _comparisons(now, then, settings)
        if _gap(new, old, like) > 1
    ]
    return (
        f"The only references are from unlike conditions (the nearest: {'; '.join(differences)}), "
        "so part of the change may come from loading or temperature. "
        "Mark a sound survey in this condition as a reference."
    )


def _gaps(now: Condition, then: Condition, settings: SurveySettings) -> list[float]:
    return [_gap(new, old, like) for _, _, new, old, like in _comparisons(now, then, settings)]


def _gap(new: float, old: float, like: float) -> float:
    """In multiples of the largest difference that counts as like."""
    return round(abs(new - old) / like, 9)


def _comparisons(
    now: Condition, then: Condition, settings: SurveySettings
) -> list[tuple[str, str, float, float, float]]:
    """Name, unit, both values and the tolerance of whatever both conditions state."""
    draughts = now.draught_aft_m, then.draught_aft_m
    if None in draughts:
        draughts = now.draught_fore_m, then.draught_fore_m
    temperatures = now.engine_temperature_c, then.engine_temperature_c
    return [
        (name, unit, new, old, like)
        for name, unit, (new, old), like in (
            ("draught", "m", draughts, settings.like_draught_m),
            ("engine temperature", "°C", temperatures, settings.like_temperature_c),
        )
        if new is not None and old is not None
    ]
