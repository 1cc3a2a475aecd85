"""Checks a sheet against the engine's own past.

A shaft's line changes slowly, and a fault adds to it. It does not turn upside down, end for end or
into a tenth of itself; but that is just what a wrong sign, numbering or unit makes of it.
"""

import math
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import NamedTuple

from crankwatch.intake.survey import Survey
from crankwatch.sheets import Question, SheetSurvey

Figures = Mapping[tuple[int, str], float]

_FEWEST_THROWS = 3
# Below three divisions of a dial, a pattern may be mere rounding.
_LEAST_PAST_MM = 0.03
# Misfits are shares of the larger survey. Two surveys of an unchanged engine differ by about 0.2.
_MOST_MISFIT, _LEAST_GAIN = 0.35, 2.5
_LEAST_MISFIT_AS_READ = 0.5
_ENDS = {"vertical": (0.0, 180.0), "horizontal": (270.0, 90.0)}
_CURES = {
    "sign": "--closing-positive or --opening-positive",
    "numbered_from": "--numbered-from free-end or --numbered-from drive-end",
    "unit": "--unit",
}


class _Slip(NamedTuple):
    setting: str
    words: str
    factor: float = 1.0
    mirrors: bool = False


_SLIPS = (
    _Slip("sign", "with the opposite sign", -1),
    _Slip("numbered_from", "if it is numbered from the other end", mirrors=True),
    _Slip("unit", "if its readings are ten times as large", 10),
    _Slip("unit", "if its readings are a hundred times as large", 100),
    _Slip("unit", "if its readings are a tenth as large", 0.1),
    _Slip("sign", "with the opposite sign, and numbered from the other end", -1, mirrors=True),
)


class Query(NamedTuple):
    words: str
    cure: str
    question: Question | None
    """None where the sheet makes things look worse, or is JSON: then nothing is held back."""

    @property
    def warning(self) -> str:
        return f"CHECK THE SHEET: {self.words}."


def query_against(sheet: SheetSurvey, past: Iterable[Survey]) -> Query | None:
    """If the sheet fits the past far better in a way that the user has not ruled out."""
    own = _figures(sheet.survey)
    known = {survey.id: figures for survey in past if (figures := _figures(survey))}
    known = {name: f for name, f in known.items() if max(map(abs, f.values())) >= _LEAST_PAST_MM}
    if not known or sheet.survey.running:
        return None
    as_read = min(_misfit(own, figures) for figures in known.values())
    misfit, _, slip, name = min(
        (_misfit(_mended(own, slip, sheet.throws), figures), rank, slip, name)
        for rank, slip in enumerate(_SLIPS)
        for name, figures in known.items()
    )
    if misfit > _MOST_MISFIT or as_read < max(_LEAST_MISFIT_AS_READ, _LEAST_GAIN * misfit):
        return None
    setting = (
        next((s for s in sheet.account.settings if s.key == slip.setting), None)
        if sheet.account
        else None
    )
    if setting and setting.source.kind in ("flag", "answer"):
        return None
    words = f"it fits survey {name} far better {slip.words}"
    question = setting.change if setting and abs(slip.factor) >= 1 else None
    asked = question and question._replace(
        ask=f"The sheet{words.removeprefix('it')}. {question.ask}"
    )
    return Query(words, _CURES[slip.setting], asked)


def _figures(survey: Survey) -> Figures:
    by_end: dict[tuple[int, float], list[float]] = {}
    for throw, angle, opening, _ in survey.readings:
        nearest = round(angle / 90) * 90.0
        if abs(angle - nearest) <= 30:
            by_end.setdefault((throw, nearest % 360), []).append(opening)
    return {
        (throw, plane): fmean(by_end[throw, one]) - fmean(by_end[throw, other])
        for throw in {throw for throw, _ in by_end}
        for plane, (one, other) in _ENDS.items()
        if (throw, one) in by_end and (throw, other) in by_end
    }


def _mended(figures: Figures, slip: _Slip, throws: int) -> Figures:
    return {
        (throws + 1 - throw if slip.mirrors else throw, plane): slip.factor * value
        for (throw, plane), value in figures.items()
    }


def _misfit(one: Figures, other: Figures) -> float:
    shared = sorted(one.keys() & other.keys())
    ours, theirs = [one[key] for key in shared], [other[key] for key in shared]
    size = max(math.hypot(*ours), math.hypot(*theirs))
    is_enough = size and len({throw for throw, _ in shared}) >= _FEWEST_THROWS
    return math.dist(ours, theirs) / size if is_enough else math.inf
