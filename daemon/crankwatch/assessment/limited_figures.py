"""The figures that limits apply to, each under the key of its check."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from crankwatch.assessment.result import Assessment, ThrowResult
from crankwatch.config import Engine
from crankwatch.config.limit_tables import WARMTHS
from crankwatch.config.limits import Limit, Limits

Throws = dict[int, ThrowResult]


class Kind(Enum):
    """The stem of its keys, its name for users, its field in `Limits` and in `ThrowResult`."""

    VERTICAL = "vertical-throw", "vertical deflection", "vertical_mm", "vertical_mm"
    HORIZONTAL = "horizontal-throw", "horizontal deflection", "horizontal_mm", "horizontal_mm"
    CLOSURE = "closure-throw", "closure", "closure_mm", "closure_mm"
    MOVEMENT = "movement-throw", "dial movement", "movement_mm", "movement_mm"
    STRESS = "stress-throw", "pin stress", "stress_mpa", "pin_stress_mpa"
    CHANGE = "change-throw", "vertical change", "change_mm", "vertical_mm"
    HORIZONTAL_CHANGE = (
        "horizontal-change-throw",
        "horizontal change",
        "horizontal_change_mm",
        "horizontal_mm",
    )
    NEIGHBOURS = "neighbours", "vertical difference", "neighbours_mm", "vertical_mm"
    HORIZONTAL_NEIGHBOURS = (
        "horizontal-neighbours",
        "horizontal difference",
        "horizontal_neighbours_mm",
        "horizontal_mm",
    )

    def __init__(self, stem: str, title: str, limits_field: str, result_field: str) -> None:
        self.stem, self.title = stem, title
        self.limits_field, self.result_field = limits_field, result_field
        self.between_throws = stem.endswith("neighbours")
        self.between_surveys = "change" in stem


@dataclass(frozen=True, slots=True)
class Figure:
    kind: Kind
    throws: tuple[int, ...]
    key: str

    def limit(self, limits: Limits) -> Limit | None:
        given = getattr(limits, self.kind.limits_field)
        limit: Limit | None = given[self.throws[0]] if isinstance(given, dict) else given
        return limit

    def read(self, now: Throws, before: Iterable[Throws] = ()) -> tuple[float, bool] | None:
        """Its value, and whether that is sound enough to end an alert. `before` is newest first."""
        field = self.kind.result_field
        throw = now.get(self.throws[0])
        if throw is None or (value := getattr(throw, field)) is None:
            return None
        if self.kind.between_throws:
            other = now.get(self.throws[1])
            if other is None or (beside := getattr(other, field)) is None:
                return None
            return abs(value - beside), throw.sound and other.sound
        if self.kind.between_surveys:
            earlier = (survey.get(throw.throw) for survey in before)
            values = (getattr(old, field) for old in earlier if old and not old.doubtful)
            last = next((old for old in values if old is not None), None)
            return None if last is None else (value - last, throw.sound)
        return value, throw.sound


class Rule(NamedTuple):
    figure: Figure
    limit: Limit | None
    withheld: tuple[Limit, ...]
    """Limits for a temperature that the survey did not have, or is not known to have had."""


def limits_of(assessment: Assessment, engine: Engine) -> Limits:
    return engine.limits_for(assessment.condition, new_alignment=assessment.new_alignment)


def rules_for(engine: Engine, assessment: Assessment) -> tuple[Rule, ...]:
    """For the figures that have a limit, in this survey's condition or in another."""
    new, condition = assessment.new_alignment, assessment.condition
    warmths = WARMTHS if engine.limits.depend_on_temperature else ()
    by_warmth = tuple(engine.limits_when(warmth, new_alignment=new) for warmth in warmths)
    limits = limits_of(assessment, engine)
    return _rules(limits, by_warmth, condition.engine_temperature_c is not None)


@lru_cache
def _rules(limits: Limits, by_warmth: tuple[Limits, ...], warmth_known: bool) -> tuple[Rule, ...]:
    rules = []
    for figure in figures_of(len(limits.vertical_mm)):
        limit = figure.limit(limits)
        others = () if limit and warmth_known else map(figure.limit, by_warmth)
        rules.append(Rule(figure, limit, tuple(filter(None, others))))
    return tuple(rule for rule in rules if rule.limit or rule.withheld)


@lru_cache
def figures_of(throws: int) -> tuple[Figure, ...]:
    """Throw by throw, then the pairs of neighbours."""
    return tuple(_figures(throws))


def _figures(throws: int) -> Iterator[Figure]:
    for between in False, True:
        for first in range(1, throws + 1 - between):
            numbers = (first, first + 1) if between else (first,)
            for kind in Kind:
                if kind.between_throws == between:
                    yield Figure(kind, numbers, "-".join(map(str, (kind.stem, *numbers))))
