"""`[engines.<id>]`: one engine."""

from functools import cached_property
from typing import Protocol, Self

from pydantic import model_validator

from crankwatch.config.firing import ServiceSettings
from crankwatch.config.gauge import FINE_RESOLUTION_MM, GaugeSettings
from crankwatch.config.limit_choice import LimitChoice
from crankwatch.config.limit_tables import WARMTHS, LimitSettings, Warmth
from crankwatch.config.limits import Limits
from crankwatch.config.mechanics import MechanicsSettings
from crankwatch.config.table import Label, Positive, Table


class _Condition(Protocol):
    @property
    def engine_temperature_c(self) -> float | None: ...


class SurveySettings(Table):
    pause_s: Positive = 1800.0
    longest_s: Positive = 6 * 3600.0
    running_window_s: Positive = 600.0
    overdue_days: Positive = 180.0
    like_draught_m: Positive = 1.0
    like_temperature_c: Positive = 10.0


class Engine(MechanicsSettings):
    type: Label | None = None
    serial: Label | None = None
    gauge: GaugeSettings = GaugeSettings()
    limits: LimitSettings = LimitSettings()
    surveys: SurveySettings = SurveySettings()
    service: ServiceSettings | None = None

    @cached_property
    def resolved_limits(self) -> Limits:
        """Those for service: for a hot engine, unless the maker gives only cold ones."""
        return self.limits_when("cold" if self.limits.cold and not self.limits.hot else "hot")

    def limits_for(self, condition: _Condition, *, new_alignment: bool = False) -> Limits:
        """Those that judge a survey taken in this condition."""
        warmth = self.limits.warmth(condition.engine_temperature_c)
        return self.limits_when(warmth, new_alignment=new_alignment)

    def limits_when(self, warmth: Warmth | None, *, new_alignment: bool = False) -> Limits:
        case = warmth if self.limits.depend_on_temperature else None, new_alignment
        if case not in self._limit_sets:
            choice = LimitChoice(self.limits, *case, self.gauge_scale)
            self._limit_sets[case] = choice.limits(
                self.throws, self.stroke_mm, has_stress=self.has_mechanics
            )
        return self._limit_sets[case]

    @cached_property
    def every_limit_set(self) -> tuple[Limits, ...]:
        """Hot and cold, in service and for a new alignment."""
        return tuple(
            self.limits_when(warmth, new_alignment=new)
            for new in (False, True)
            for warmth in WARMTHS
        )

    @property
    def judges_safety_factor(self) -> bool:
        """Its limits have defaults, which `only_stated` turns off like any other."""
        written = self.service.model_fields_set if self.service else set()
        stated = written & {"safety_factor_warning", "safety_factor_alarm"}
        return bool(stated) or not self.limits.only_stated

    @cached_property
    def _limit_sets(self) -> dict[tuple[Warmth | None, bool], Limits]:
        return {}

    @cached_property
    def gauge_scale(self) -> float:
        """From what the gauge shows to the opening at the standard gauge points."""
        if self.gauge.distance_mm is None or not self.has_mechanics:
            return 1.0
        return self.shaft.throws[0].gauge_distance_mm / self.gauge.distance_mm

    @cached_property
    def with_fine_gauge(self) -> Self:
        gauge = self.gauge.model_copy(update={"resolution_mm": FINE_RESOLUTION_MM})
        return self.model_copy(update={"gauge": gauge})

    @model_validator(mode="after")
    def _tables_fit_the_engine(self) -> Self:
        self.limits.require_throws(self.throws)
        if self.service and not self.has_mechanics:
            raise ValueError(
                f"the service table needs the shaft's dimensions; add {', '.join(self.lacking)}"
            )
        return self
