"""The questions of `crankwatch init`, put on a terminal."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import click

from crankwatch.config import questions
from crankwatch.config.answers import band, throw_count
from crankwatch.config.questions import Answers, Question

_ERASE = "-"
_DIMENSIONS = """
The next figures are in the engine's manual. With all of them crankwatch also estimates
where the bearings lie and what they carry. Without them it checks the limits only."""
_LIMITS = """
The maker's limits, in millimetres: type 0.12 for 12/100. One number counts for plus and
minus. For two, type them like +0.03/-0.06, where plus means that the webs are further
apart with the crankpin at the top."""
_FORM = "\nThe ship's deflection form."


def ask(question: Question, earlier: Any = None) -> Any:
    """The answer, asked until it can be read. None where there is none."""
    numbered = {str(n): value for n, value in enumerate(question.choices, 1)}
    prompt = question.ask
    if numbered:
        click.echo(prompt)
        for n, value in numbered.items():
            click.echo(f"  {n}  {question.choices[value]}")
        prompt = "Type the number"
    if earlier is not None:
        prompt += f" [{question.choices[earlier] if numbered else earlier}]"
    while True:
        text = click.prompt(prompt, default="", show_default=False).strip()
        if text in numbered:
            return numbered[text]
        if text not in ("", _ERASE):
            try:
                return question.parse(text)
            except ValueError as error:
                click.echo(f"  {error}.")
        elif (answer := None if text else earlier) is not None or not question.required:
            return answer
        else:
            click.echo("  This one is needed.")


def choose(text: str, choices: Mapping[str, str], default: str) -> str:
    answer: str = ask(questions.choice("", text, "", choices, required=True), default)
    return answer


def ask_all(some: Iterable[Question], answers: Answers, settled: Answers) -> None:
    """Fills in `answers`, whose earlier values are the defaults. `settled` ones are not asked."""
    for question in some:
        earlier = answers.pop(question.key, None)
        if question.key in settled:
            answers[question.key] = settled[question.key]
        elif question.applies(answers) and (answer := ask(question, earlier)) is not None:
            answers[question.key] = answer


def ask_about_engine(answers: Answers, settled: Answers) -> None:
    ask_all(questions.ENGINE, answers, settled)
    click.echo(_DIMENSIONS)
    ask_all(questions.DIMENSIONS, answers, settled)
    click.echo(_LIMITS)
    ask_all(questions.LIMITS, answers, settled)
    own = {key: value for key, value in settled.items() if key.startswith("limits.throws.")}
    earlier = {key: answers.pop(key) for key in list(answers) if key.startswith("limits.throws.")}
    answers |= own or _ask_own_limits(answers["throws"], earlier)
    ask_all([questions.LIMITS_WHEN], answers, settled)
    click.echo(_FORM)
    ask_all(questions.FORM, answers, settled)


def _ask_own_limits(throws: int, earlier: Answers) -> Answers:
    own: Answers = {}
    for throw in _throws_with_own_limits(throws, earlier):
        key = questions.own_limit_key(throw)
        limit = Question("", f"Largest deflection allowed at crank {throw}, mm", "", band)
        if (answer := ask(limit, earlier.get(key))) is not None:
            own[key] = answer
    return own


def _throws_with_own_limits(throws: int, earlier: Answers) -> Iterator[int]:
    """Those that had one in the earlier answers, and then those that the user names."""
    yield from (n for n in range(1, throws + 1) if questions.own_limit_key(n) in earlier)
    first = "If a crank has a vertical limit of its own, its number"
    another = "If another crank has its own limit, its number"
    text = another if earlier else first
    while throw := ask(Question("", text, "", lambda typed: throw_count(typed, throws))):
        yield throw
        text = another
