"""`crankwatch analyse`: assess one survey file, with no servers and no store."""

from dataclasses import replace
from pathlib import Path

import click

from crankwatch.assessment.assess import assess
from crankwatch.commands.display import show_assessment
from crankwatch.commands.options import (
    config_option,
    engine_option,
    exit_if_reached,
    fail_on_option,
    json_option,
    reference_option,
)
from crankwatch.commands.references import read_references
from crankwatch.commands.sheet_options import sheet_options
from crankwatch.config import Config
from crankwatch.sheets import SheetOptions, read_survey


@click.command()
@click.argument("path", metavar="SURVEY", type=click.Path(path_type=Path))
@config_option
@engine_option
@reference_option
@click.option("--reference-sheet", metavar="NAME", help="As --sheet, for the reference.")
@json_option
@fail_on_option
@sheet_options
def analyse(
    path: Path,
    config: Config,
    engine_id: str | None,
    reference_paths: tuple[Path, ...],
    reference_sheet: str | None,
    as_json: bool,
    fail_on: str | None,
    options: SheetOptions,
) -> None:
    """Assess one survey: a CSV, TSV, XLSX or JSON file."""
    engine_id = config.engine_id(engine_id)
    survey = read_survey(path, config, engine_id, options)
    options = replace(options, sheet=reference_sheet)
    references = read_references(reference_paths, survey, config, engine_id, options)
    assessment = assess(config, survey, engine=engine_id, references=references)
    if as_json:
        # As bytes, because JSON is UTF-8 whatever the terminal's encoding is.
        click.echo(assessment.to_json(indent=2).encode())
    else:
        show_assessment(assessment, config.engines[engine_id])
    exit_if_reached(assessment.level, fail_on)
