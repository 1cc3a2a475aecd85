"""The files given as `--reference`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.intake.survey import Survey
from crankwatch.sheets import SheetOptions, read_surveys
from crankwatch.standing.joining import joined_references


def read_references(
    files: Sequence[Path], survey: Survey, config: Config, engine_id: str, options: SheetOptions
) -> list[Survey]:
    references = []
    for file in files:
        found = read_surveys(file, config, engine_id, replace(options, date=None))
        if any(reference.running for reference in found):
            raise InputError(
                f"{file}: running readings cannot be a reference; give a static survey"
            )
        # A workbook may hold the survey itself, which would always be the most like.
        references += [reference for reference in found if reference.id != survey.id] or found
    return joined_references(references, config.engines[engine_id])
