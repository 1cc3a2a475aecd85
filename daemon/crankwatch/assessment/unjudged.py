"""What a survey's level does not cover: figures not read, and limits missing or not in force."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from crankwatch.assessment.limited_figures import Figure, Kind
from crankwatch.assessment.result import Assessment, Check, ThrowResult, normal_check
from crankwatch.assessment.wording import listed, throw_list
from crankwatch.config import Engine
from crankwatch.config.limits import Limit
from crankwatch.levels import Level

NOT_JUDGED = "not-judged"
_PLANES = {Kind.VERTICAL: "vertical", Kind.HORIZONTAL: "horizontal"}
# These say how far the shaft is bent. The others can all be small on a badly bent one.
_SIZE_OF_BEND = (Kind.VERTICAL, Kind.MOVEMENT)


@dataclass
class Coverage:
    """Told about each figure that has a limit, it words what was left out."""

    assessment: Assessment
    engine: Engine
    _judged: set[int] = field(default_factory=set)
    _unread: dict[Kind, set[int]] = field(default_factory=dict)
    _on_defaults: dict[str, None] = field(default_factory=dict)
    _withheld_cases: dict[str, None] = field(default_factory=dict)
    _bend_withheld: set[int] = field(default_factory=set)
    _may_be_outside: set[int] = field(default_factory=set)

    def unread(self, figure: Figure, limit: Limit | None) -> None:
        # A missing difference follows from a missing deflection, which is named already.
        if limit and not figure.kind.between_throws:
            self._unread.setdefault(figure.kind, set()).update(figure.throws)

    def read(
        self, figure: Figure, limit: Limit | None, withheld: list[Limit], *, passed: bool
    ) -> None:
        """`passed` says that one of the withheld limits would have given a worse level."""
        if limit:
            self._judged.update(figure.throws)
            if not limit.stated and figure.kind in _PLANES:
                self._on_defaults[_PLANES[figure.kind]] = None
        elif figure.kind in _SIZE_OF_BEND:
            self._bend_withheld.update(figure.throws)
        if passed or not limit:
            self._withheld_cases |= dict.fromkeys(other.case for other in withheld if other.case)
        if passed and self._temperature_c is None:
            self._may_be_outside.update(figure.throws)

    def checks(self) -> list[Check]:
        """A caution where `normal` would not be earned."""
        if not self._with_figures:
            return []
        if not self._not_earned():
            return [normal_check(NOT_JUDGED)]
        if self._may_be_outside:
            throws = throw_list(self._may_be_outside).capitalize()
            message = f"{throws} may be outside the limits. Add the engine's temperature."
        elif self._withheld_cases and self._temperature_c is None:
            message = "The limits depend on the engine's temperature. Add it to the survey."
        elif self._withheld_cases:
            other = "hot" if self.engine.limits.warmth(self._temperature_c) == "cold" else "cold"
            message = f"The limits are for a {other} engine. Read it again when it is {other}."
        else:
            message = "No limit applies to these readings. Put the maker's limits in the config."
        detail = " ".join(self.sentences())
        return [Check(key=NOT_JUDGED, level=Level.CAUTION, message=message, detail=detail)]

    def marked_throws(self) -> tuple[ThrowResult, ...]:
        unearned = self._not_earned()
        return tuple(
            replace(throw, level=Level.CAUTION) if throw.throw in unearned else throw
            for throw in self.assessment.throws
        )

    def sentences(self) -> Iterator[str]:
        read, engine = self._with_figures, self.engine
        if unread := set(range(1, engine.throws + 1)) - read:
            yield f"No deflection was read for {throw_list(unread)}."
        for kind, throws in self._unread.items():
            if throws & read:
                lack = "No earlier reading gives" if kind.between_surveys else "No figure for"
                yield f"{lack} the {kind.title} of {throw_list(throws & read)}."
        if self._withheld_cases:
            yield f"The limits for {listed(self._withheld_cases)} were not used: {self._why()}."
        for kind in _PLANES:
            if bare := [n for n in read if not self._has_limit(kind, n)]:
                where = "" if len(bare) == len(read) else f" of {throw_list(bare)}"
                yield f"No limit is set for the {kind.title}{where}."
        if self._on_defaults:
            planes = listed(self._on_defaults)
            yield f"The {planes} limits are defaults (rules of thumb), not the maker's."
        if engine.service and not engine.judges_safety_factor:
            yield "No limit is set for the safety factor."

    @property
    def _temperature_c(self) -> float | None:
        return self.assessment.condition.engine_temperature_c

    @cached_property
    def _with_figures(self) -> set[int]:
        throws = self.assessment.throws
        return {t.throw for t in throws if (t.vertical_mm, t.horizontal_mm) != (None, None)}

    def _not_earned(self) -> set[int]:
        doubted = self._bend_withheld | self._may_be_outside
        return doubted if self._judged else doubted | self._with_figures

    def _has_limit(self, kind: Kind, throw: int) -> bool:
        """In some case. One on the dial's movement holds both planes."""
        return any(
            getattr(limits, kind.limits_field)[throw] or limits.movement_mm[throw]
            for limits in self.engine.every_limit_set
        )

    def _why(self) -> str:
        if (celsius := self._temperature_c) is None:
            return "the engine's temperature is not given"
        limits = self.engine.limits
        return (
            f"the engine was {limits.warmth(celsius)} "
            f"({celsius:g} °C; hot is {limits.hot_from_c:g} °C or more)"
        )
