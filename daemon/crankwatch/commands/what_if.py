"""`crankwatch what-if`: what moving bearings would do, and the smallest correction."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click

from crankwatch.assessment import what_if as planning
from crankwatch.assessment.prediction import straight, surveyed
from crankwatch.assessment.resolution import as_read
from crankwatch.assessment.what_if import Move
from crankwatch.commands.display import show_assessment
from crankwatch.commands.options import config_option, engine_option, json_option, reference_option
from crankwatch.commands.references import read_references
from crankwatch.commands.sheet_options import sheet_options
from crankwatch.commands.terminal import console
from crankwatch.config import Config, Engine
from crankwatch.errors import InputError
from crankwatch.sheets import SheetOptions, read_survey

# A hundred times the default warning limit: such a move was typed in another unit.
_LARGEST_MOVE_PER_STROKE = 0.01


class _MoveType(click.ParamType[tuple[int, float]]):
    name = "BEARING=MM"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[int, float]:
        bearing, _, size = str(value).replace("−", "-").replace(",", ".").partition("=")
        try:
            if math.isfinite(float(size)):
                return int(bearing), float(size)
        except ValueError:
            pass
        cure = f"{value!r} should be a bearing and millimetres, such as 4=-0.05"
        raise click.BadParameter(cure, ctx, param)


@click.command("what-if")
@click.argument("path", metavar="[SURVEY]", required=False, type=click.Path(path_type=Path))
@config_option
@engine_option
@click.option("--up-mm", multiple=True, type=_MoveType(), help="Raise a bearing; minus lowers it.")
@click.option("--starboard-mm", multiple=True, type=_MoveType(), help="Shift it; minus is to port.")
@click.option("--propose", is_flag=True, help="Add the smallest correction that meets the limits.")
@click.option("--keep", multiple=True, type=int, metavar="BEARING", help="Propose no move of it.")
@reference_option
@json_option
@sheet_options
def what_if(
    path: Path | None,
    config: Config,
    engine_id: str | None,
    up_mm: tuple[tuple[int, float], ...],
    starboard_mm: tuple[tuple[int, float], ...],
    propose: bool,
    keep: tuple[int, ...],
    reference_paths: tuple[Path, ...],
    as_json: bool,
    options: SheetOptions,
) -> None:
    """Predict deflections, loads and stress after moving bearings.

    Starts from SURVEY, or without one from a straight shaft. Given a survey and no moves, it
    proposes the smallest correction that meets the limits with every bearing loaded.
    """
    engine_id = config.engine_id(engine_id)
    engine = config.engines[engine_id]
    moves = [Move(bearing, up_mm=size) for bearing, size in up_mm]
    moves += [Move(bearing, starboard_mm=size) for bearing, size in starboard_mm]
    _refuse_impossible(engine, [*moves, *map(Move, keep)])
    if path is None:
        if reference_paths:
            raise InputError("--reference needs a SURVEY to compare; give one, or leave it out")
        present, name, time = straight(engine), "straight shaft", datetime.now(UTC)
    else:
        survey = read_survey(path, config, engine_id, options)
        options = replace(options, sheet=None)
        references = read_references(reference_paths, survey, config, engine_id, options)
        engine = as_read(engine, [survey, *references])
        try:
            present, name, time = surveyed(engine, survey, references), survey.id, survey.time
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    propose = propose or bool(keep) or (path is not None and not moves)
    outcome = planning.what_if(
        config, engine_id, present, moves, name=name, time=time, propose=propose, keep=keep
    )
    if as_json:
        click.echo(outcome.to_json())
        return
    _show_moves("Moves", outcome.moves, "none")
    if propose:
        otherwise = "none exists" if outcome.proposal is None else "none is needed"
        _show_moves("Proposed correction", outcome.proposal or (), otherwise)
    console().print("\nPredicted afterwards\n", style="bold")
    show_assessment(outcome.prediction, engine)


def _refuse_impossible(engine: Engine, moves: Sequence[Move]) -> None:
    largest = _LARGEST_MOVE_PER_STROKE * engine.stroke_mm
    for move in moves:
        if not 1 <= move.bearing <= engine.bearings:
            raise InputError(f"there is no bearing {move.bearing}; use 1 to {engine.bearings}")
        if (size := math.hypot(move.up_mm, move.starboard_mm)) > largest:
            raise InputError(
                f"bearing {move.bearing}: a move of {size:g} mm is absurd for this engine "
                f"(the limit is {largest:g} mm); give it in millimetres"
            )


def _show_moves(title: str, moves: Sequence[Move], otherwise: str) -> None:
    out = console()
    out.print(f"{title}:" if moves else f"{title}: {otherwise}", style="bold")
    for move in moves:
        parts = (
            f"{abs(size):g} mm {positive if size > 0 else negative}"
            for size, positive, negative in (
                (move.up_mm, "up", "down"),
                (move.starboard_mm, "to starboard", "to port"),
            )
            if size
        )
        out.print(f"  bearing {move.bearing}: {', '.join(parts)}")
