"""`crankwatch analyse`: assess one survey file, with no servers and no store."""

from dataclasses import replace
from pathlib import Path

import click

from crankwatch.assessment.assess import assess
from crankwatch.commands.asking import answered, offer_to_save, say, show_account, with_cure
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
from crankwatch.commands.sheet_options import save_form_option, sheet_options
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.importing.past import query_against
from crankwatch.sheets import DoubtError, SheetOptions, SheetSurvey, read_newest


@click.command()
@click.argument("path", metavar="SURVEY", type=click.Path(path_type=Path))
@config_option
@engine_option
@reference_option
@click.option("--reference-sheet", metavar="NAME", help="As --sheet, for the reference.")
@click.option(
    "--previous",
    "previous_path",
    metavar="SURVEY",
    type=click.Path(path_type=Path),
    help="The survey before this one, for limits on the change since then.",
)
@click.option("--new-alignment", is_flag=True, help="Judge by the limits for a new alignment.")
@json_option
@fail_on_option
@save_form_option
@sheet_options
def analyse(
    path: Path,
    config: Config,
    engine_id: str | None,
    reference_paths: tuple[Path, ...],
    reference_sheet: str | None,
    previous_path: Path | None,
    new_alignment: bool,
    as_json: bool,
    fail_on: str | None,
    save_form: bool,
    options: SheetOptions,
) -> None:
    """Assess one survey: a CSV, TSV, XLSX, XLS, ODS or JSON file."""
    sheet = _read(
        path, config, engine_id and config.engine_id(engine_id), options, save_form=save_form
    )
    engine_id, others = (
        sheet.engine,
        replace(options, sheet=reference_sheet, answers=_for_other_files(sheet, options)),
    )
    references = read_references(reference_paths, sheet.survey, config, engine_id, others)
    previous = None
    if previous_path:
        previous = [
            _read(previous_path, config, engine_id, replace(others, sheet=None, date=None)).survey
        ]
    if query := query_against(sheet, [*references, *(previous or ())]):
        sheet = sheet.warned(query.warning)
    assessment = assess(
        config,
        sheet.survey,
        engine=engine_id,
        references=references,
        previous=previous,
        new_alignment=new_alignment,
    )
    warnings = sheet.account.warnings if sheet.account else ()
    if as_json:
        # As bytes, because JSON is UTF-8 whatever the terminal's encoding is.
        click.echo(assessment.to_json(indent=2).encode())
    else:
        if sheet.account:
            say("Read as")
            show_account(sheet.account)
            say("")
        show_assessment(assessment, config.engines[engine_id])
    # Last and on standard error, so that neither a long table nor a pipe hides them.
    for warning in warnings:
        say(warning, err=True, loud=True)
    exit_if_reached(assessment.level, fail_on)


def _read(
    path: Path,
    config: Config,
    engine_id: str | None,
    given: SheetOptions,
    *,
    save_form: bool = False,
) -> SheetSurvey:
    options: SheetOptions | None = given
    while options:
        try:
            sheet = read_newest(path, config, engine_id, options)
        except DoubtError as error:
            refusal = InputError(with_cure(str(error), error.questions))
            options = answered(str(path), error.questions, options)
        else:
            offer_to_save(config, sheet, is_wanted=save_form, was_asked=options is not given)
            return sheet
    raise refusal


def _for_other_files(sheet: SheetSurvey, given: SheetOptions) -> dict[str, str]:
    """They may be on the same form, so its labels hold for them too. Its date does not."""
    answers = sheet.account.form.answers if sheet.account else {}
    labels = {key: value for key, value in answers.items() if key.startswith("label:")}
    return labels | {key: value for key, value in given.answers.items() if key != "date"}
