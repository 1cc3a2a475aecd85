"""An engine's limits, as `crankwatch check` prints them."""

from collections.abc import Iterator
from typing import Any

from rich.console import Console

from crankwatch.assessment.limited_figures import Kind, figures_of
from crankwatch.assessment.wording import listed, throw_list
from crankwatch.commands.terminal import say, show_table
from crankwatch.config import Engine
from crankwatch.config.limit_tables import WARMTHS
from crankwatch.config.limits import Limit, Limits

_BY_THROW = [kind.limits_field for kind in Kind if kind is not Kind.STRESS]
_FOR_ALL = ("neighbour_mm", "stress_mpa", "running_drift_mm")


def limits_summary(engine: Engine) -> dict[str, Any]:
    """Those for service, and under `cases` every set that a survey can be judged by."""
    cases = {title: _as_json(limits) for title, limits in _cases(engine)}
    return _as_json(engine.resolved_limits) | {"cases": cases}


def show_limits(out: Console, engine: Engine) -> None:
    marked = False
    for title, limits in _cases(engine):
        rows = list(_rows(engine, limits))
        if not rows:
            out.print()
            say(out, f"Limits {title}: none.", "bold")
        headings = ("Figure", "Where", "Warning", "Alarm")
        columns = [(heading, [row[n] for row in rows]) for n, heading in enumerate(headings)]
        show_table(out, f"Limits {title}", columns, left=headings[:2])
        marked |= any(cell.endswith("*") for row in rows for cell in row)
    if marked:
        say(out, "* A default (a rule of thumb), not the maker's limit.")
    if engine.limits.depend_on_temperature:
        say(out, f"The engine counts as hot from {engine.limits.hot_from_c:g} °C.")
    if engine.limits.as_read:
        say(out, "The limits are for the readings as the gauge shows them.")


def _cases(engine: Engine) -> Iterator[tuple[str, Limits]]:
    by_warmth = engine.limits.depend_on_temperature
    for warmth in WARMTHS if by_warmth else (None,):
        when = f", engine {warmth}" if warmth else ""
        yield f"in service{when}", (service := engine.limits_when(warmth))
        if vars(new := engine.limits_when(warmth, new_alignment=True)) != vars(service):
            yield f"for a new alignment{when}", new


def _as_json(limits: Limits) -> dict[str, Any]:
    def bands(limit: Limit | None) -> dict[str, Any] | None:
        if limit is None:
            return None
        return {"warning": limit.warning, "alarm": limit.alarm, "stated": limit.stated}

    throws = [
        {"throw": number} | {key: bands(getattr(limits, key).get(number)) for key in _BY_THROW}
        for number in limits.vertical_mm
    ]
    return {"throws": throws} | {key: bands(getattr(limits, key)) for key in _FOR_ALL}


def _rows(engine: Engine, limits: Limits) -> Iterator[list[str]]:
    for kind in Kind:
        figures = [figure for figure in figures_of(engine.throws) if figure.kind is kind]
        sharing: dict[Limit, list[int]] = {}
        for figure in figures:
            if limit := figure.limit(limits):
                sharing.setdefault(limit, []).append(figure.throws[0])
        name = f"{kind.title.capitalize()}, {'MPa' if kind is Kind.STRESS else 'mm'}"
        signed = not (kind.between_throws or kind in (Kind.MOVEMENT, Kind.STRESS))
        for limit, firsts in sharing.items():
            where = throw_list(firsts)
            if kind.between_throws:
                pairs = listed(f"{n}-{n + 1}" for n in firsts)
                where = "all neighbours" if len(firsts) == len(figures) else f"neighbours {pairs}"
            yield [name, where, *_cells(limit, signed=signed)]
    if limits.running_drift_mm:
        yield ["Running drift, mm", "", *_cells(limits.running_drift_mm, signed=True)]
    if (given := engine.service) and given.tensile_strength_mpa and engine.judges_safety_factor:
        keys = "safety_factor_warning", "safety_factor_alarm"
        cells = (f"{getattr(given, key):g}{_mark(key in given.model_fields_set)}" for key in keys)
        yield ["Safety factor, at least", "", *cells]


def _cells(limit: Limit, *, signed: bool) -> Iterator[str]:
    for name, band in ("warning", limit.warning), ("alarm", limit.alarm):
        written = band.times(1 / limit.gauge_scale)
        yield (str(written) if signed else f"{written.high:.4g}") + _mark(name in limit.stated)


def _mark(stated: bool) -> str:
    return "" if stated else "*"
