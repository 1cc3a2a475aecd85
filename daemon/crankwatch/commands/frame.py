"""`crankwatch frame`: the cranked frame's forward solution at one shaft angle."""

import json
import math
from collections.abc import Sequence
from typing import Any

import click
import numpy as np
from rich.console import Console

from crankmodel.frame import CrankedFrame, FrameState
from crankmodel.frame_loads import LoadCase, PointLoad, RodLoad
from crankmodel.response import Array
from crankwatch.commands.options import config_option, engine_option, json_option
from crankwatch.commands.terminal import console, figure, show_rows
from crankwatch.config import Config, Engine
from crankwatch.errors import InputError

Row = dict[str, Any]
_PLANES = ("vertical", "horizontal")
_LARGEST = 1e9


class _Finite(click.ParamType[float]):
    name = "number"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        if math.isnan(number) or abs(number) > _LARGEST:
            self.fail(f"{value!r} should be a number within ±{_LARGEST:g}", param, ctx)
        return number


_NUMBER = _Finite()


@click.command()
@config_option
@engine_option
@click.option("--angle-deg", type=_NUMBER, default=0.0, help="Of throw 1: 0 is top, 90 starboard.")
@click.option(
    "--offset",
    "offsets",
    type=(int, _NUMBER, _NUMBER),
    multiple=True,
    metavar="BEARING UP_MM STARBOARD_MM",
    help="Move a bearing. May be repeated, as may the loads.",
)
@click.option(
    "--rod-load",
    "rod_loads",
    type=(int, _NUMBER, _NUMBER),
    multiple=True,
    metavar="THROW UP_KN STARBOARD_KN",
    help="A rod's force on its pin. Firing pushes down, so UP_KN is negative.",
)
@click.option(
    "--point-load",
    "point_loads",
    type=(int, _NUMBER, _NUMBER, _NUMBER),
    multiple=True,
    metavar="BEARING DISTANCE_MM UP_KN STARBOARD_KN",
    help="A force on the shaft, so far from a bearing towards the drive end.",
)
@click.option(
    "--torque-knm",
    type=_NUMBER,
    default=0.0,
    help="Passed from the free end to the drive end; positive from top to starboard.",
)
@click.option("--weight/--no-weight", default=True, help="Count gravity (the default) or not.")
@json_option
def frame(
    config: Config,
    engine_id: str | None,
    angle_deg: float,
    offsets: Sequence[tuple[int, float, float]],
    rod_loads: Sequence[tuple[int, float, float]],
    point_loads: Sequence[tuple[int, float, float, float]],
    torque_knm: float,
    weight: bool,
    as_json: bool,
) -> None:
    """Bearing loads, moments, slopes, sag and the influence matrix."""
    engine_id = config.engine_id(engine_id)
    engine = config.engines[engine_id]
    if engine.shaft.crank_angles_deg is None:
        raise InputError(
            f"engines.{engine_id}: the frame needs the crank angles; "
            "add crank_angles_deg, or firing_order and rotation"
        )
    model = CrankedFrame(engine.shaft)
    case = LoadCase(
        turn_deg=angle_deg - model.pin_angles_deg[engine.throw_index(1)],
        gravity=weight,
        offsets=_offsets(engine, offsets),
        point_loads=[_point_load(engine, *load) for load in point_loads],
        rod_loads=[_rod_load(engine, *load) for load in rod_loads],
        torque_nmm=torque_knm * 1e6,
    )
    result = {"vessel": config.vessel, "engine": engine_id, "angle_deg": angle_deg}
    result |= _solve(engine, model, case)
    if as_json:
        click.echo(json.dumps(result, indent=2))
    else:
        _show(result)


def _require(option: str, part: str, number: int, count: int) -> int:
    if not 1 <= number <= count:
        raise InputError(f"{option}: there is no {part} {number}; use a number from 1 to {count}")
    return number


def _offsets(engine: Engine, moves: Sequence[tuple[int, float, float]]) -> Array:
    offsets = np.zeros((2, engine.bearings))
    for bearing, *move in moves:
        index = engine.bearing_index(_require("--offset", "bearing", bearing, engine.bearings))
        offsets[:, index] += move
    return offsets


def _rod_load(engine: Engine, throw: int, up_kn: float, starboard_kn: float) -> RodLoad:
    index = engine.throw_index(_require("--rod-load", "throw", throw, engine.throws))
    return RodLoad(index, up_kn * 1000, starboard_kn * 1000)


def _point_load(
    engine: Engine, bearing: int, distance_mm: float, up_kn: float, starboard_kn: float
) -> PointLoad:
    index = engine.bearing_index(_require("--point-load", "bearing", bearing, engine.bearings))
    origin, (start, end) = engine.shaft.bearing_x_mm[index], engine.shaft.extent_mm
    if not start <= origin + distance_mm <= end:
        raise InputError(
            f"--point-load: the shaft reaches from {start - origin:g} to {end - origin:g} mm of "
            f"bearing {bearing}, not to {distance_mm:g}; "
            "describe more of it in free_end_shaft or drive_end_shaft"
        )
    return PointLoad(origin + distance_mm, up_kn * 1000, starboard_kn * 1000)


def _solve(engine: Engine, model: CrankedFrame, case: LoadCase) -> Row:
    places = _places(engine, case)
    state = model.state(case, [x for x, _ in places])
    order = [engine.bearing_index(number) for number in range(1, engine.bearings + 1)]
    # (plane of the load, bearing, plane of the move, bearing), in kN per mm.
    influence = model.response(case.turn_deg).load[..., :-3].reshape(2, len(order), 2, -1) / 1000
    return {
        "bearings": [_bearing(engine, state, index) for index in order],
        "throws": [
            {
                "throw": number,
                "pin_angle_deg": (case.turn_deg + model.pin_angles_deg[index]) % 360,
                "opening_mm": state.opening[index],
            }
            for number in range(1, engine.throws + 1)
            for index in [engine.throw_index(number)]
        ],
        "sag": [
            {"place": name, "x_mm": x, "down_mm": -up, "starboard_mm": starboard}
            for (x, name), (up, starboard) in zip(places, state.displacement.T, strict=True)
        ],
        "influence_kn_per_mm": {
            f"{loaded}_from_{moved}": influence[row, :, column][np.ix_(order, order)].tolist()
            for row, loaded in enumerate(_PLANES)
            for column, moved in enumerate(_PLANES)
        },
    }


def _places(engine: Engine, case: LoadCase) -> list[tuple[float, str]]:
    """Where sag is given, from the free end on."""
    shaft = engine.shaft
    places = list(zip(shaft.extent_mm, ("free end", "drive end"), strict=True))
    places += [(x, f"throw {engine.throw_number(i)}") for i, x in enumerate(shaft.pin_x_mm)]
    places += [(mass.x_mm, f"mass of {mass.mass_kg:g} kg") for mass in shaft.point_masses]
    places += [(load.x_mm, "point load") for load in case.point_loads]
    if shaft.outboard_span_mm is not None:
        places.append((sum(shaft.bearing_x_mm[-2:]) / 2, "middle of the outboard span"))
    return sorted(places)


def _bearing(engine: Engine, state: FrameState, index: int) -> Row:
    row: Row = {"bearing": engine.bearing_number(index), "x_mm": engine.shaft.bearing_x_mm[index]}
    for name, values in (
        ("load_kn", state.load / 1000),
        ("moment_knm", state.moment / 1e6),
        ("slope_mrad", state.slope * 1000),
        ("journal_mm", state.journal),
    ):
        row |= {f"{plane}_{name}": values[at, index] for at, plane in enumerate(_PLANES)}
    return row


def _show(result: Row) -> None:
    out, bearings = console(), result["bearings"]
    out.print(f"{result['vessel']}, {result['engine']}: throw 1 at {result['angle_deg']:g} degrees")
    out.print("Up and starboard are positive; a positive vertical moment sags.")
    columns = {
        f"{name} {unit}\n{plane}": (f"{plane}_{name.lower()}_{unit.lower()}", digits)
        for name, unit, digits in (("Load", "kN", 2), ("Moment", "kNm", 2), ("Slope", "mrad", 4))
        for plane in _PLANES
    }
    _show_rows(out, "At the bearings", "bearing", bearings, columns)
    pulling = [str(row["bearing"]) for row in bearings if round(row["vertical_load_kn"], 2) < 0]
    if pulling:
        out.print(
            f"Bearings that hold the shaft down here: {', '.join(pulling)}. "
            "A real journal lifts through its clearance first."
        )
    columns = {"Pin at deg": ("pin_angle_deg", 1), "Webs open mm": ("opening_mm", 4)}
    _show_rows(out, "Throws", "throw", result["throws"], columns)
    columns = {"x mm": ("x_mm", 0), "Down mm": ("down_mm", 4), "Starboard mm": ("starboard_mm", 4)}
    _show_rows(out, "Sag", "place", result["sag"], columns)
    out.print("\nInfluence: kN more on a bearing (row) when one (column) is raised by 1 mm")
    matrix = result["influence_kn_per_mm"]["vertical_from_vertical"]
    # As plain lines, because a table would cut figures short to fit a narrow terminal.
    cells = [[figure(value, ".1f") for value in row] for row in matrix]
    width = max(len(cell) for row in cells for cell in row) + 2
    for label, row in [("", range(1, len(cells) + 1)), *enumerate(cells, 1)]:
        click.echo(f"{label:>3}" + "".join(f"{cell:>{width}}" for cell in row))


def _show_rows(
    out: Console, title: str, key: str, rows: list[Row], columns: dict[str, tuple[str, int]]
) -> None:
    cells = [
        [str(row[key]), *(figure(row[name], f".{digits}f") for name, digits in columns.values())]
        for row in rows
    ]
    show_rows(out, title, [key.capitalize(), *columns], cells)
