"""`crankwatch what-if`: what moving bearings would do, and the smallest correction."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from crankwatch.assessment.what_if import Move, WhatIf, proposes, what_if_after
from crankwatch.commands.display import show_assessment
from crankwatch.commands.options import (
    blaming_the_config,
    config_option,
    engine_option,
    json_option,
    reference_option,
)
from crankwatch.commands.references import read_references
from crankwatch.commands.sheet_options import sheet_options
from crankwatch.commands.terminal import console, figure, show_rows
from crankwatch.config import Config
from crankwatch.errors import InputError, closest
from crankwatch.intake.survey import Survey
from crankwatch.sheets import SheetOptions, read_survey
from crankwatch.standing import references_of
from crankwatch.store.history import open_history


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
@click.argument("source", metavar="[SURVEY]", required=False)
@config_option
@engine_option
@click.option("--up-mm", multiple=True, type=_MoveType(), help="Raise a seat; minus lowers it.")
@click.option("--starboard-mm", multiple=True, type=_MoveType(), help="Shift it; minus is to port.")
@click.option("--propose", is_flag=True, help="Add the smallest correction that meets the limits.")
@click.option("--keep", multiple=True, type=int, metavar="BEARING", help="Propose no move of it.")
@reference_option
@json_option
@sheet_options
def what_if(
    source: str | None,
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
    """Predict what moving bearings would do, or propose a correction.

    SURVEY is a file, or the id of a stored survey. Without one the seats start in line. Given a
    survey and no moves, it proposes the smallest correction that meets the limits with every
    bearing loaded. A move is that of a bearing's seat, as by a shim or a chock.
    """
    engine_id = config.engine_id(engine_id)
    engine = config.engines[engine_id]
    moves = [Move(bearing, up_mm=size) for bearing, size in up_mm]
    moves += [Move(bearing, starboard_mm=size) for bearing, size in starboard_mm]
    with blaming_the_config():
        engine.require_mechanics("A prediction")
    if source is None and reference_paths:
        raise InputError("--reference needs a SURVEY to compare; give one, or leave it out")
    survey, references = None, list[Survey]()
    if source is not None:
        survey, references = _survey(source, config, engine_id, options)
        if reference_paths:
            options = replace(options, sheet=None)
            references = read_references(reference_paths, survey, config, engine_id, options)
    try:
        outcome = what_if_after(
            config, engine_id, survey, references, moves, propose=propose, keep=keep
        )
    except InputError as error:
        raise InputError(f"{source}: {error}" if source else str(error)) from None
    if as_json:
        click.echo(outcome.to_json())
        return
    _show_moves("Moves", outcome.moves, "none")
    if proposes(survey, moves, keep, asked=propose):
        otherwise = "none exists" if outcome.proposal is None else "none is needed"
        _show_moves("Proposed correction", outcome.proposal or (), otherwise)
    console().print("\nPredicted afterwards\n", style="bold")
    show_assessment(outcome.prediction, engine)
    if outcome.moves or outcome.proposal:
        _show_bands(outcome)


def _survey(
    source: str, config: Config, engine_id: str, options: SheetOptions
) -> tuple[Survey, list[Survey]]:
    """A file, or else a stored survey with the references that it is compared with."""
    # Unlike Path.exists, this takes an id that no file could have as its name.
    if os.path.exists(source):  # noqa: PTH110
        return read_survey(Path(source), config, engine_id, options), []
    with open_history(config) as history:
        if survey := history.survey(engine_id, source):
            return survey, references_of(history, config, engine_id, survey)
        guess = closest(source, history.survey_ids(engine_id))
    cure = f"did you mean {guess!r}?" if guess else "check the name"
    raise InputError(f"{source}: no such file, and no stored survey has this id; {cure}")


def _show_bands(outcome: WhatIf) -> None:
    rows = [
        [
            str(band.throw),
            f"{figure(throw.vertical_change_mm, '+.3f')} ± {2 * band.vertical_sd_mm:.3f}",
            f"{figure(throw.horizontal_change_mm, '+.3f')} ± {2 * band.horizontal_sd_mm:.3f}",
        ]
        for throw, band in zip(outcome.prediction.throws, outcome.bands, strict=True)
    ]
    title = "How much the deflections would change, mm (± 2 sd)"
    show_rows(console(), title, ["Throw", "Vertical", "Horizontal"], rows)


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
