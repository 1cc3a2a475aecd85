"""Charts over time. Those that stand side by side share a scale."""

from collections.abc import Sequence

import numpy as np

from crankmodel.response import Array
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.config.limits import Limit
from crankwatch.drift.series import by_bearing, by_survey, by_throw
from crankwatch.report.charts import Axis, Chart, limit_edges, time_axis, value_axis
from crankwatch.store.changes import Change

# Three to a row, or four on a long engine.
_USUAL, _SMALL, _LONG_FROM = (226, 112), (172, 104), 7


class Timeline:
    """Charts over the times of at least one assessment, oldest first."""

    def __init__(
        self, assessments: Sequence[Assessment], engine: Engine, works: Sequence[Change] = ()
    ) -> None:
        self._assessments, self._engine = assessments, engine
        self._times = np.array([one.time.timestamp() for one in assessments])
        self._axis = time_axis(assessments[0].time, assessments[-1].time)
        self._works = [work.time.timestamp() for work in works]
        self._gap_s = engine.surveys.overdue_days * 86_400

    def deflections(self) -> list[Chart]:
        limits = list(self._engine.resolved_limits.vertical_mm.values())
        return self._throws(limits, "vertical_mm", "horizontal_mm")

    def changes(self) -> list[Chart]:
        """Of each throw since its early readings, on a scale that lets a drift be seen."""
        tables = [
            by_throw(self._assessments, self._engine, field).T
            for field in ("vertical_mm", "horizontal_mm")
        ]
        for values in (row for table in tables for row in table):
            if len(known := values[~np.isnan(values)]):
                values -= known[: max(len(known) // 5, 1)].mean()
        return self._by_throw([None] * self._engine.throws, tables)

    def stresses(self) -> list[Chart]:
        limits = [self._engine.resolved_limits.stress_mpa] * self._engine.throws
        return self._throws(limits, "pin_stress_mpa", signed=False)

    def running_changes(self) -> list[Chart]:
        limits = [self._engine.resolved_limits.running_drift_mm] * self._engine.throws
        return self._throws(limits, "vertical_change_mm", "horizontal_change_mm")

    def offsets(self) -> list[Chart]:
        up, sd, sideways, seat = (
            by_bearing(self._assessments, self._engine, field).T
            for field in (
                "vertical_offset_mm",
                "vertical_sd_mm",
                "horizontal_offset_mm",
                "seat_offset_mm",
            )
        )
        if np.isnan(up).all():
            return []
        scale = value_axis(up - 2 * sd, up + 2 * sd, sideways, seat)
        charts = []
        for n in range(1, self._engine.bearings):
            # The end bearings define the line, so they never leave it.
            if n != self._engine.throws:
                charts.append(chart := self._chart(f"Bearing {n + 1}", scale))
                self._draw(chart, "seat thin", seat[n])
                self._draw(chart, "second", sideways[n])
                self._draw(chart, "first", up[n], 2 * sd[n])
        return charts

    def loads(self) -> list[Chart]:
        load, sd = (
            by_bearing(self._assessments, self._engine, field).T
            for field in ("load_kn", "load_sd_kn")
        )
        if np.isnan(load).all():
            return []
        scale = value_axis(load + 2 * sd, load)
        charts = [self._chart(f"Bearing {n}", scale) for n in range(1, len(load) + 1)]
        for chart, own, own_sd in zip(charts, load, sd, strict=True):
            self._draw(chart, "first", own, 2 * own_sd)
        return charts

    def conditions(self) -> list[Chart]:
        charts = []
        for title, field in (
            ("Draught aft, m", "draught_aft_m"),
            ("Engine, °C", "engine_temperature_c"),
        ):
            values = by_survey(self._assessments, field)
            if not np.isnan(values).all():
                charts.append(chart := self._chart(title, value_axis(values)))
                self._draw(chart, "first", values)
        return charts

    def _throws(
        self, limits: Sequence[Limit | None], *fields: str, signed: bool = True
    ) -> list[Chart]:
        tables = [by_throw(self._assessments, self._engine, field).T for field in fields]
        return [] if np.isnan(tables).all() else self._by_throw(limits, tables, signed=signed)

    def _by_throw(
        self, limits: Sequence[Limit | None], tables: Sequence[Array], *, signed: bool = True
    ) -> list[Chart]:
        edges = limit_edges(limits)
        edges = edges if signed else edges[..., 1:]
        scale = value_axis(*tables, edges[:, 0])
        charts = [self._chart(f"Throw {n}", scale) for n in range(1, len(limits) + 1)]
        for n, chart in enumerate(charts):
            for warning, alarm in edges[n].T.tolist():
                chart.level("warning", warning)
                chart.level("alarm", alarm)
            for style, table in reversed(list(zip(("first", "second"), tables, strict=False))):
                self._draw(chart, style, table[n])
        return charts

    def _chart(self, title: str, scale: Axis) -> Chart:
        size = _SMALL if self._engine.throws >= _LONG_FROM else _USUAL
        chart = Chart(title, self._axis, scale, *size)
        for time in self._works:
            if self._axis.low < time < self._axis.high:
                chart.line("work", np.array([time, time]), np.array([scale.low, scale.high]))
        return chart

    def _draw(self, chart: Chart, style: str, values: Array, reach: Array | float = 0.0) -> None:
        chart.series(style, self._times, values, reach, self._gap_s)
