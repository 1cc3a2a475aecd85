"""Puts a sheet's questions on a terminal, and prints how the sheet was read."""

import shlex
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from crankwatch.commands.terminal import printable
from crankwatch.config import Config
from crankwatch.sheets import Account, Question, SheetOptions, SheetSurvey, save_profile

_STOP = "q"
_REMEMBER = "Remember these answers for this form?"
_MOST_CHOICES_NAMED = 9
_MOST_GRID_ROWS = 12


def can_ask() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


def say(line: str, *, err: bool = False, loud: bool = False) -> None:
    text = printable(line, (sys.stderr if err else sys.stdout).encoding)
    click.secho(text, err=err, bold=loud or None, fg="red" if loud else None)


def answered(
    source: str, questions: Sequence[Question], options: SheetOptions
) -> SheetOptions | None:
    """With the user's answers. None in a script, or if the user gives up."""
    if not questions or not can_ask():
        return None
    say(f"{source}:", err=True)
    answers = dict(options.answers)
    for question in questions:
        if (answer := _ask(question)) is None:
            return None
        answers[question.id] = answer
    return replace(options, answers=answers)


def with_cure(message: str, questions: Sequence[Question]) -> str:
    """For a script, which cannot be asked. A message that offers a flag has its cure already."""
    if not questions or " --" in message:
        return message
    question = questions[0]
    values = [choice.value for choice in question.choices[:_MOST_CHOICES_NAMED]]
    values += [question.kind.upper()] * (question.kind != "choice")
    answer = shlex.quote(f"{question.id}=VALUE")
    cure = f"Or run this on a terminal, or add --answer {answer} with one of: {', '.join(values)}"
    return f"{message}. {cure}"


def offer_to_save(config: Config, sheet: SheetSurvey, *, is_wanted: bool, was_asked: bool) -> None:
    if sheet.account is None or not sheet.account.can_be_saved:
        return
    if is_wanted or (was_asked and click.confirm(_REMEMBER, default=True, err=True)):
        path = save_profile(config, sheet, Path(sheet.source.partition(", ")[0]).stem)
        say(f"Saved the form's answers in {path}", err=True)


def show_account(account: Account, *, err: bool = False, grid: bool = True) -> None:
    """The readings as written, and each setting with its source."""
    if grid and 0 < len(account.grid.rows) <= _MOST_GRID_ROWS:
        stubs = [f"{row.label[:16]} ({row.words})" for row in account.grid.rows]
        lines = [
            ["" if value is None else f"{value:g}" for value in row.values]
            for row in account.grid.rows
        ]
        lines, stubs = [[str(throw) for throw in account.grid.throws], *lines], ["Throw", *stubs]
        stub, width = max(map(len, stubs)), max(len(text) for line in lines for text in line) + 1
        for label, line in zip(stubs, lines, strict=True):
            say(
                f"  {label:{stub}}{''.join(f'{text:>{max(width, 4)}}' for text in line)}".rstrip(),
                err=err,
            )
    for setting in account.settings:
        if setting.key != "first_side" or setting.source.kind != "default":
            # The cell's own text is left out, to keep each to one line.
            source = (
                setting.source.words.partition(" ('")[0]
                if setting.source.cell
                else setting.source.words
            )
            say(f"  {setting.title + ':':13}{setting.words} ({source})", err=err)
    if account.passed_over:
        say(
            f"  {'Not used:':13}{', '.join(one.text[:20] for one in account.passed_over[:5])}",
            err=err,
        )


def _ask(question: Question) -> str | None:
    say(question.ask, err=True)
    numbered = {str(n): choice for n, choice in enumerate(question.choices, 1)}
    # A typed number must not be taken for a choice.
    keys = (
        numbered
        if question.kind != "number"
        else dict(zip("abcdefgh", question.choices, strict=False))
    )
    for key, choice in keys.items():
        say(f"  {key}  {choice.words}", err=True)
    typed = {"date": "A date such as 2026-11-14", "number": "A number", "choice": "Choose"}[
        question.kind
    ]
    while (reply := click.prompt(f"{typed} ({_STOP} to stop)", err=True).strip()) != _STOP:
        if reply in keys or question.kind != "choice":
            return keys[reply].value if reply in keys else str(reply)
    return None
