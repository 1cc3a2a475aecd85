"""`crankwatch analyse`: assess one survey file, with no servers and no store."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from crankwatch.assessment.assess import assess
from crankwatch.commands.display import show_assessment
from crankwatch.commands.options import config_option, engine_option, json_option
from crankwatch.commands.sheet_options import sheet_options
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level
from crankwatch.sheets import SheetOptions, read_survey, read_surveys


@click.command()
@click.argument("path", metavar="SURVEY", type=click.Path(path_type=Path))
@config_option
@engine_option
@click.option(
    "--reference",
    "reference_paths",
    metavar="SURVEY",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Report the change since this survey. Of several, the most like in condition is used.",
)
@click.option("--reference-sheet", metavar="NAME", help="As --sheet, for the reference.")
@json_option
@click.option(
    "--fail-on",
    type=click.Choice([level.value for level in Level if level.rank], case_sensitive=False),
    help="Exit with status 1 at this level or above.",
)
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
    for_references = replace(options, date=None, sheet=reference_sheet)
    references = [
        reference
        for file in reference_paths
        for reference in _references(file, survey, config, engine_id, for_references)
    ]
    assessment = assess(config, survey, engine=engine_id, references=references)
    if as_json:
        # As bytes, because JSON is UTF-8 whatever the terminal's encoding is.
        click.echo(assessment.to_json(indent=2).encode())
    else:
        show_assessment(assessment, config.engines[engine_id])
    if fail_on is not None and assessment.level.rank >= Level(fail_on).rank:
        sys.exit(1)


def _references(
    file: Path, survey: Survey, config: Config, engine_id: str, options: SheetOptions
) -> list[Survey]:
    found = read_surveys(file, config, engine_id, options)
    if any(reference.running for reference in found):
        raise InputError(f"{file}: running readings cannot be a reference; give a static survey")
    # A workbook may hold the survey itself, which would always be the most like.
    return [reference for reference in found if reference.id != survey.id] or found
