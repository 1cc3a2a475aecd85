"""The fleet as one HTML file, with no script and nothing to fetch."""

import gc
import os
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path

from crankwatch.fleet.engines import DRIFT, EngineBrief
from crankwatch.fleet.folder import Unread, files_by_ship
from crankwatch.fleet.ships import Ship, ship_of
from crankwatch.fleet.sisters import families
from crankwatch.report import formats
from crankwatch.report.rendering import environment_for

_SHIPS_WORTH_A_PROCESS, _MOST_PROCESSES = 8, 8
_LONGEST_TEXT = 1000
_TREND_WIDTH, _TREND_HEIGHT = 240, 48


@dataclass(frozen=True)
class Fleet:
    ships: list[Ship]
    """Those that need attention first."""
    unread: list[Unread]


def read_fleet(folder: Path, now: datetime, reports: Path | None = None) -> Fleet:
    """With `reports`, each ship's full report is written into that folder."""
    unread: list[Unread] = []
    groups, read = files_by_ship(folder, now, unread), partial(ship_of, now=now, reports=reports)
    workers = min(len(groups) // _SHIPS_WORTH_A_PROCESS, os.cpu_count() or 1, _MOST_PROCESSES)
    if workers > 1:
        with ProcessPoolExecutor(workers, initializer=_collect_rarely) as pool:
            found = list(pool.map(read, groups))
    else:
        found = list(map(read, groups))
    unread += [one for _, faults in found for one in faults]
    by_name = sorted((ship for ship, _ in found if ship), key=lambda ship: ship.name.casefold())
    return Fleet(sorted(by_name, key=lambda ship: ship.urgency, reverse=True), sorted(unread))


def _collect_rarely() -> None:
    """By default the collector walks each ship's thousands of rows many times over."""
    gc.freeze()
    gc.set_threshold(50_000)


def fleet_page(fleet: Fleet, now: datetime) -> str:
    environment = environment_for(__package__)
    environment.finalize = _shortened
    environment.filters |= {
        "hundredths": _hundredths,
        "trend": _trend,
        "trend_top": _trend_top,
    }
    engines = [(n, ship, one) for n, ship in enumerate(fleet.ships, 1) for one in ship.engines]
    overdue = [row for row in engines if row[2].overdue]
    return environment.get_template("fleet.html").render(
        ships=fleet.ships,
        unread=fleet.unread,
        levels=Counter(ship.level for ship in fleet.ships),
        overdue=sorted(overdue, key=lambda row: row[2].due or now),
        drifting=[row for row in engines if drift_of(row[2])],
        drift_of=drift_of,
        drift_unknown=sum(not one.outlook or bool(one.outlook.unknown) for *_, one in engines),
        engine_count=len(engines),
        families=families(fleet.ships),
        now=now,
        version=version("crankwatch"),
    )


def drift_of(brief: EngineBrief) -> list[tuple[str, str | None]]:
    """Each message with its detail: as worked out here, or else as the ship raised it."""
    if brief.outlook and brief.outlook.bearings:
        return [(one.message, one.detail) for one in brief.outlook.bearings]
    return [(one.message, one.detail) for one in brief.concerns if one.key.startswith(DRIFT)]


def _shortened(value: object) -> object:
    """A ship's text is cut to length. Markup, which is a subclass, is our own."""
    if type(value) is str and len(value) > _LONGEST_TEXT:
        return value[:_LONGEST_TEXT] + "…"
    return value


def _hundredths(millimetres: float | None) -> str:
    """One unit for every ship, whatever its gauge, so that they can be compared."""
    return formats.figure(None if millimetres is None else 100 * millimetres, "+.1f")


def _trend_top(brief: EngineBrief) -> float:
    """At least the usual limit, so that the scatter of a sound engine looks as small as it is."""
    usual_mm = ((brief.design and brief.design.stroke_mm) or 0) / 10_000
    return max(usual_mm, *(value for _, value in brief.largest_mm)) or 1


def _trend(points: Sequence[tuple[datetime, float]], top: float) -> str:
    """The points of an SVG line, on a scale from zero to `top`."""
    start = points[0][0]
    span_s = (points[-1][0] - start).total_seconds() or 1
    return " ".join(
        f"{(time - start).total_seconds() / span_s * _TREND_WIDTH:.0f},"
        f"{(1 - value / top) * _TREND_HEIGHT:.0f}"
        for time, value in points
    )
