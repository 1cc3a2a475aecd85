"""The report's charts. Charts that stand side by side share a scale."""

from collections.abc import Container, Sequence

import numpy as np

from crankmodel.response import Array
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.config.limits import Limit
from crankwatch.drift.rates import BearingRates
from crankwatch.drift.series import by_bearing, by_survey, by_throw
from crankwatch.report.charts import Axis, Chart, Tick, time_axis, value_axis

_PLANES = {"vertical": "Vertical, mm (up is +)", "horizontal": "Horizontal, mm (starboard is +)"}
_WIDE = 342, 150


class Timeline:
    """Charts over the times of at least one assessment, oldest first."""

    def __init__(self, assessments: Sequence[Assessment], engine: Engine) -> None:
        self._assessments, self._engine = assessments, engine
        self._times = np.array([one.time.timestamp() for one in assessments])
        self._axis = time_axis(assessments[0].time, assessments[-1].time)
        self._gap_s = engine.surveys.overdue_days * 86_400

    def deflections(self) -> list[Chart]:
        limits = list(self._engine.resolved_limits.vertical_mm.values())
        return self._throws(limits, "vertical_mm", "horizontal_mm")

    def stresses(self) -> list[Chart]:
        limits = [self._engine.resolved_limits.stress_mpa] * self._engine.throws
        return self._throws(limits, "pin_stress_mpa", signed=False)

    def running_changes(self) -> list[Chart]:
        limits = [self._engine.resolved_limits.running_drift_mm] * self._engine.throws
        return self._throws(limits, "vertical_change_mm", "horizontal_change_mm")

    def offsets(self) -> list[Chart]:
        up, sd, sideways = (
            by_bearing(self._assessments, self._engine, field).T
            for field in ("vertical_offset_mm", "vertical_sd_mm", "horizontal_offset_mm")
        )
        scale = value_axis(up - 2 * sd, up + 2 * sd, sideways)
        charts = []
        for n in range(1, self._engine.bearings):
            # The end bearings define the line, so they never leave it.
            if n != self._engine.throws:
                charts.append(chart := Chart(f"Bearing {n + 1}", self._axis, scale))
                self._draw(chart, "second", sideways[n])
                self._draw(chart, "first", up[n], 2 * sd[n])
        return charts

    def conditions(self) -> list[Chart]:
        charts = []
        for title, field in (
            ("Draught aft, m", "draught_aft_m"),
            ("Engine temperature, °C", "engine_temperature_c"),
        ):
            values = by_survey(self._assessments, field)
            if not np.isnan(values).all():
                charts.append(chart := Chart(title, self._axis, value_axis(values)))
                self._draw(chart, "first", values)
        return charts

    def _throws(
        self, limits: Sequence[Limit | None], *fields: str, signed: bool = True
    ) -> list[Chart]:
        tables = [by_throw(self._assessments, self._engine, field).T for field in fields]
        none = np.full((2, 2), np.nan)
        edges = np.array([[one.warning, one.alarm] if one else none for one in limits])
        edges = edges if signed else edges[..., 1:]
        scale = value_axis(*tables, edges[:, 0])
        charts = [Chart(f"Throw {n}", self._axis, scale) for n in range(1, len(limits) + 1)]
        for n, chart in enumerate(charts):
            for warning, alarm in edges[n].T.tolist():
                chart.level("warning", warning)
                chart.level("alarm", alarm)
            for style, table in reversed(list(zip(("first", "second"), tables, strict=False))):
                self._draw(chart, style, table[n])
        return charts

    def _draw(self, chart: Chart, style: str, values: Array, reach: Array | float = 0.0) -> None:
        chart.series(style, self._times, values, reach, self._gap_s)


def bearing_lines(first: Assessment, last: Assessment, engine: Engine) -> list[Chart]:
    """The last survey's line with its band, over that of the first."""
    places, axis = _bearing_axis(engine)
    order = np.argsort(places)
    offsets, sds = (
        np.array([by_bearing([first, last], engine, f"{plane}_{figure}") for plane in _PLANES])
        for figure in ("offset_mm", "sd_mm")
    )
    if np.isnan(offsets).any():
        return []
    low, high = (offsets[:, 1] + sign * 2 * sds[:, 1] for sign in (-1, 1))
    scale = value_axis(offsets, low, high)
    charts = [Chart(title, axis, scale, *_WIDE) for title in _PLANES.values()]
    for plane, chart in enumerate(charts):
        x, (then, now) = places[order], offsets[plane][:, order]
        chart.band("first", x, low[plane, order], high[plane, order])
        if first is not last:
            chart.line("earlier", x, then)
        chart.line("first", x, now)
        chart.dots("first large", x, now)
    return charts


def drift_intervals(
    bearings: Sequence[BearingRates], drifting: Container[int], engine: Engine
) -> list[Chart]:
    if not bearings:
        return []
    places, axis = _bearing_axis(engine)
    rates = np.array([[getattr(one, f"{plane}_mm") for one in bearings] for plane in _PLANES])
    ends = rates[..., :1] + rates[..., 1:] * [-1, 1]
    charts = [Chart(title, axis, value_axis(ends), *_WIDE) for title in _PLANES.values()]
    for chart, spans in zip(charts, ends, strict=True):
        for one, span in zip(bearings, spans, strict=True):
            x, style = places[[one.bearing - 1]], "first" if one.bearing in drifting else "second"
            chart.line(f"{style} bar", np.repeat(x, 2), span)
            chart.dots(f"{style} large", x, span.mean(keepdims=True))
    return charts


def _bearing_axis(engine: Engine) -> tuple[Array, Axis]:
    """Each bearing's place, in the user's order and with the numbers rising to the right."""
    indices = [engine.bearing_index(n + 1) for n in range(engine.bearings)]
    places = np.array(engine.shaft.bearing_x_mm)[indices]
    places = places if engine.numbered_from == "free-end" else -places
    margin = 0.04 * np.ptp(places)
    ticks = [Tick(place, str(number)) for number, place in enumerate(places.tolist(), 1)]
    return places, Axis(places.min() - margin, places.max() + margin, ticks)
