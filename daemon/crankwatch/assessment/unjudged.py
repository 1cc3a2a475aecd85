"""What a survey's level does not cover: figures not read, and limits missing or not in force."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from crankwatch.assessment.limited_figures import Kind, Rule
from crankwatch.assessment.result import Assessment, Check, normal_check
from crankwatch.assessment.wording import listed, throw_list
from crankwatch.config import Engine
from crankwatch.config.limits import Limits
from crankwatch.levels import Level

NOT_JUDGED = "not-judged"
_PLANES = ((Kind.VERTICAL, "vertical"), (Kind.HORIZONTAL, "horizontal"))
# These say how far the shaft is bent. The others can all be small on a badly bent one.
_SIZE_OF_BEND = (Kind.VERTICAL, Kind.MOVEMENT)


class Coverage:
    """Once told how each rule fared, it words what was left out."""

    def __init__(self, assessment: Assessment, engine: Engine) -> None:
        self.assessment, self.engine = assessment, engine
        self.read: list[Rule] = []
        self.unread: list[Rule] = []
        self.worse_otherwise: list[Rule] = []
        """Those of `read` where a withheld limit would have given a worse level."""
        self._temperature_c = assessment.condition.engine_temperature_c
        self._with_figures = {
            t.throw for t in assessment.throws if (t.vertical_mm, t.horizontal_mm) != (None, None)
        }

    def not_earned(self) -> set[int]:
        """The throws that cannot be called normal."""
        if not any(rule.limit for rule in self.read):
            return self._with_figures
        withheld = [r for r in self.read if not r.limit and r.figure.kind in _SIZE_OF_BEND]
        return _throws(withheld + self._may_be_outside())

    def checks(self, not_earned: set[int]) -> list[Check]:
        if not not_earned:
            return [normal_check(NOT_JUDGED)] if self._with_figures else []
        if doubted := self._may_be_outside():
            throws = throw_list(_throws(doubted)).capitalize()
            message = f"{throws} may be outside the limits. Add the engine's temperature."
        elif not self._withheld_cases():
            message = "No limit applies to these readings. Put the maker's limits in the config."
        elif self._temperature_c is None:
            message = "The limits depend on the engine's temperature. Add it to the survey."
        else:
            other = "hot" if self.engine.limits.warmth(self._temperature_c) == "cold" else "cold"
            message = f"The limits are for a {other} engine. Read it again when it is {other}."
        detail = " ".join(self.sentences())
        return [Check(key=NOT_JUDGED, level=Level.CAUTION, message=message, detail=detail)]

    def sentences(self) -> Iterator[str]:
        read, engine = self._with_figures, self.engine
        if len(read) < engine.throws:
            unread = set(range(1, engine.throws + 1)) - read
            yield f"No deflection was read for {throw_list(unread)}."
        # A missing difference follows from a missing deflection, which is named already.
        lacking = [r for r in self.unread if r.limit and not r.figure.kind.between_throws]
        for kind in Kind if lacking else ():
            if throws := read & _throws(r for r in lacking if r.figure.kind is kind):
                lack = "No earlier reading gives" if kind.between_surveys else "No figure for"
                yield f"{lack} the {kind.title} of {throw_list(throws)}."
        if cases := self._withheld_cases():
            yield f"The limits for {listed(cases)} were not used: {self._why()}."
        for kind, throws in _without_limit(engine.every_limit_set):
            if bare := read & throws:
                where = "" if bare == read else f" of {throw_list(bare)}"
                yield f"No limit is set for the {kind.title}{where}."
        defaults = [figure.kind for figure, limit, _ in self.read if limit and not limit.stated]
        if planes := [plane for kind, plane in _PLANES if kind in defaults]:
            yield f"The {listed(planes)} limits are defaults (rules of thumb), not the maker's."
        if engine.service and not engine.judges_safety_factor:
            yield "No limit is set for the safety factor."

    def _may_be_outside(self) -> list[Rule]:
        return self.worse_otherwise if self._temperature_c is None else []

    def _withheld_cases(self) -> list[str]:
        rules = [rule for rule in self.read if not rule.limit] + self.worse_otherwise
        cases = {other.case for rule in rules for other in rule.withheld}
        return sorted(cases - {""})

    def _why(self) -> str:
        if (celsius := self._temperature_c) is None:
            return "the engine's temperature is not given"
        limits = self.engine.limits
        return (
            f"the engine was {limits.warmth(celsius)} "
            f"({celsius:g} °C; hot is {limits.hot_from_c:g} °C or more)"
        )


def _throws(rules: Iterable[Rule]) -> set[int]:
    return {throw for rule in rules for throw in rule.figure.throws}


@lru_cache
def _without_limit(sets: tuple[Limits, ...]) -> tuple[tuple[Kind, set[int]], ...]:
    """By plane, the throws that have none in any case. One on the dial's movement holds both."""

    def bare(key: str) -> set[int]:
        return {n for n in sets[0].vertical_mm if not any(getattr(one, key)[n] for one in sets)}

    return tuple((kind, bare(kind.limits_field) & bare("movement_mm")) for kind, _ in _PLANES)
