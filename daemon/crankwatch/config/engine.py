"""`[engines.<id>]`: one engine."""

from functools import cached_property
from typing import Self

from pydantic import model_validator

from crankwatch.config.firing import ServiceSettings
from crankwatch.config.gauge import FINE_RESOLUTION_MM, GaugeSettings
from crankwatch.config.limits import Limits, LimitSettings
from crankwatch.config.mechanics import MechanicsSettings
from crankwatch.config.table import Label, Positive, Table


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
        return self.limits.resolved(self.throws, self.stroke_mm)

    @cached_property
    def gauge_scale(self) -> float:
        """From what the gauge shows to the opening at the standard gauge points."""
        standard_mm = self.shaft.throws[0].gauge_distance_mm
        return standard_mm / (self.gauge.distance_mm or standard_mm)

    @cached_property
    def with_fine_gauge(self) -> Self:
        gauge = self.gauge.model_copy(update={"resolution_mm": FINE_RESOLUTION_MM})
        return self.model_copy(update={"gauge": gauge})

    @model_validator(mode="after")
    def _limits_resolve(self) -> Self:
        _ = self.resolved_limits
        return self
