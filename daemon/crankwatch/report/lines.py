"""Charts along the shaft. Those that stand side by side share a scale."""

from collections.abc import Container, Sequence

import numpy as np

from crankmodel.response import Array
from crankwatch.assessment.limited_figures import limits_of
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.drift.rates import BearingRates
from crankwatch.drift.series import by_bearing, by_throw
from crankwatch.report.charts import Axis, Chart, Tick, limit_edges, value_axis
from crankwatch.report.grid import unit_of

_PLANES = {"vertical": "Vertical, mm (up is +)", "horizontal": "Horizontal, mm (starboard is +)"}
_WIDE = 342, 150
_MOST_TICKS = 11


def bearing_lines(
    last: Assessment, first: Assessment | None, engine: Engine, size: tuple[int, int] = _WIDE
) -> list[Chart]:
    """The journals' line with its band and the seats beside it, over the line of an earlier day."""
    if not engine.has_mechanics:
        return []
    places, axis = _bearing_axis(engine)
    order = np.argsort(places)

    def of(survey: Assessment, field: str) -> Array:
        return np.asarray(by_bearing([survey], engine, field)[0, order])

    now, then, sds = (
        np.array([of(survey, f"{plane}_{figure}") for plane in _PLANES])
        for survey, figure in ((last, "offset_mm"), (first or last, "offset_mm"), (last, "sd_mm"))
    )
    if np.isnan(now).any():
        return []
    x, seats = places[order], of(last, "seat_offset_mm")
    scale = value_axis(then, now - 2 * sds, now + 2 * sds, seats)
    charts = [Chart(title, axis, scale, *size) for title in _PLANES.values()]
    for plane, chart in enumerate(charts):
        chart.band("first", x, now[plane] - 2 * sds[plane], now[plane] + 2 * sds[plane])
        if first and first.survey != last.survey and not np.isnan(then).any():
            chart.line("earlier", x, then[plane])
        chart.line("first", x, now[plane])
        chart.dots("first large", x, now[plane])
    charts[0].dashes("seat", x, seats, 0.025 * np.ptp(x))
    return charts


def deflection_curves(survey: Assessment, engine: Engine, size: tuple[int, int]) -> list[Chart]:
    """Each throw's figure between its limits, in the ship's unit."""
    limits, (unit, mm) = limits_of(survey, engine), unit_of(engine)
    x = np.arange(1.0, engine.throws + 1)
    axis = Axis(0.5, engine.throws + 0.5, _numbered(x))
    charts: list[Chart] = []
    for plane, given in zip(_PLANES, (limits.vertical_mm, limits.horizontal_mm), strict=True):
        unit_mm = mm * next((one.gauge_scale for one in given.values() if one), 1.0)
        values = by_throw([survey], engine, f"{plane}_mm")[0] / unit_mm
        edges = limit_edges(list(given.values())) / unit_mm
        # Without limits of its own, the gauge's last digit would fill the chart.
        beside = np.array(charts[0].y[:2]) if charts and np.isnan(edges).all() else edges
        chart = Chart(f"{plane.capitalize()}, {unit}", axis, value_axis(values, beside), *size)
        for style, ends in zip(("warning", "alarm"), edges.transpose(1, 2, 0), strict=True):
            for end in ends:
                chart.dashes(style, x, end, 0.5)
        chart.series("first", x, values, 0.0, gap=1)
        charts.append(chart)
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
    return places, Axis(places.min() - margin, places.max() + margin, _numbered(places))


def _numbered(places: Array) -> list[Tick]:
    ticks = [Tick(place, str(number)) for number, place in enumerate(places.tolist(), 1)]
    return ticks[:: 1 + (len(ticks) - 1) // _MOST_TICKS]
