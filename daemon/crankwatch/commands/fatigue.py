"""`crankwatch fatigue`: stress in service, safety factor, life and permitted firing pressure."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import click
from pydantic import TypeAdapter
from rich.console import Console

from crankwatch.assessment.assess import assess
from crankwatch.assessment.result import Assessment
from crankwatch.assessment.stress import ALLOWANCE_NOTE
from crankwatch.commands.options import (
    blaming_the_config,
    config_option,
    engine_option,
    from_option,
    json_option,
    to_option,
)
from crankwatch.commands.sheet_options import sheet_options
from crankwatch.commands.terminal import console, figure, say, show_rows
from crankwatch.config import Config
from crankwatch.config.plausibility import check_plausibility
from crankwatch.errors import InputError
from crankwatch.report.fatigue import Fatigue, fatigue_of
from crankwatch.report.period import require_order
from crankwatch.sheets import SheetOptions, read_survey
from crankwatch.store.history import open_history


@click.command()
@click.argument("path", metavar="[SURVEY]", required=False, type=click.Path(path_type=Path))
@config_option
@engine_option
@from_option
@to_option
@json_option
@sheet_options
def fatigue(
    path: Path | None,
    config: Config,
    engine_id: str | None,
    start: datetime | None,
    end: datetime | None,
    as_json: bool,
    options: SheetOptions,
) -> None:
    """Show the stress at the fillets and the safety against fatigue.

    It works from the stored history, or from one SURVEY file.
    """
    engine_id = config.engine_id(engine_id)
    require_order(start, end)
    with blaming_the_config():
        config.engines[engine_id].require_mechanics("Fatigue")
        warnings = check_plausibility(config)
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
    if path is None:
        with open_history(config) as history:
            assessments = list(history.assessments(engine_id, start, end))
    elif start or end:
        raise InputError("--from and --to choose from the history; leave out them or the file")
    else:
        survey = read_survey(path, config, engine_id, options)
        if survey.running:
            raise InputError(f"{path}: running readings give no moments; give a static survey")
        assessments = [assess(config, survey, engine=engine_id)]
    found = fatigue_of(assessments, config.engines[engine_id])
    if found is None:
        raise InputError(
            f"the config has no [engines.{engine_id}.service], and fatigue is never guessed; add "
            "that table with the bore, firing pressure, speed, masses and material"
        )
    if as_json:
        click.echo(TypeAdapter(Fatigue).dump_json(found, exclude_none=True, indent=2))
        return
    out = console()
    rating = f"{found.firing_pressure_bar:g} bar and {found.speed_rpm:g} rpm"
    say(out, f"{config.vessel}, engine {engine_id}: fatigue at {rating}", "bold")
    _show_amplitudes(out, found)
    _show_misalignment(out, found, assessments)
    if found.permitted_pressures:
        _show_factors(out, found)
        _show_pressures(out, found)
    out.print()
    for remark in found.remarks:
        say(out, remark)


def _show_amplitudes(out: Console, found: Fatigue) -> None:
    headings = [
        f"{at}\n{what}" for at in ("Pin", "Journal") for what in ("found", "aligned", "strength")
    ]
    rows = [
        [
            str(throw.throw),
            figure(throw.pin_service_amplitude_mpa, ".1f"),
            figure(throw.pin_aligned_amplitude_mpa, ".1f"),
            figure(throw.pin_fatigue_strength_mpa, ".0f"),
            figure(throw.journal_service_amplitude_mpa, ".1f"),
            figure(throw.journal_aligned_amplitude_mpa, ".1f"),
            figure(throw.journal_fatigue_strength_mpa, ".0f"),
            f"{throw.time:%Y-%m-%d}" if throw.time else "",
        ]
        for throw in found.throws
    ]
    show_rows(out, "Stress amplitude at the fillets, MPa", ["Throw", *headings, "Surveyed"], rows)


def _show_misalignment(out: Console, found: Fatigue, assessments: Sequence[Assessment]) -> None:
    sources = {(throw.survey, throw.throw) for throw in found.throws}
    results = {t.throw: t for a in assessments for t in a.throws if (a.survey, t.throw) in sources}
    rows = [
        [
            str(number),
            figure(throw.pin_fillet_stress_mpa, ".1f"),
            figure(throw.pin_fillet_stress_sd_mpa, ".1f"),
            figure(throw.journal_fillet_stress_mpa, ".1f"),
            figure(throw.journal_fillet_stress_sd_mpa, ".1f"),
        ]
        for number, throw in sorted(results.items())
    ]
    if rows:
        headings = ["Throw", "Pin", "Pin\nsd", "Journal", "Journal\nsd"]
        show_rows(out, "From misalignment alone, MPa", headings, rows)
        say(out, ALLOWANCE_NOTE)


def _show_factors(out: Console, found: Fatigue) -> None:
    damage = f"Miner damage\nin {found.damage_hours or 0:,.0f} hours"
    headings = ["Throw", "Safety\nfactor", "At\nworst", "If\naligned", "Life\nhours", damage]
    rows = [
        [
            str(throw.throw),
            figure(throw.safety_factor, ".2f"),
            figure(throw.safety_factor_low, ".2f"),
            figure(throw.safety_factor_aligned, ".2f"),
            throw.life,
            figure(throw.damage, ".3g"),
        ]
        for throw in found.throws
    ]
    show_rows(out, "Safety and life at the worst fillet", headings, rows)
    say(out, f"The safety factor is {found.definition} up to Goodman's line.")


def _show_pressures(out: Console, found: Fatigue) -> None:
    rows = [
        [
            f"{one.speed_rpm:g}",
            figure(one.aligned_bar, ".1f") or "none",
            (figure(one.misaligned_bar, ".1f") or "none") if found.surveyed else "",
        ]
        for one in found.permitted_pressures
    ]
    title = f"Firing pressure that keeps a factor of {found.required_factor:g}, bar"
    show_rows(out, title, ["Speed\nrpm", "If\naligned", "As surveyed,\nat worst"], rows)
