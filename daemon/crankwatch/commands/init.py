"""`crankwatch init`: a ship's first config, from questions or from flags."""

import shutil
import sys
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

import click

from crankwatch.commands.config_review import review_config
from crankwatch.commands.interview import ask, ask_about_engine, ask_all, choose
from crankwatch.config import questions
from crankwatch.config.answers import band
from crankwatch.config.questions import ABOUT_AN_ENGINE, ENGINE_ID, SHIP, Answers, Question
from crankwatch.config.ship import parse_config, read_config_text
from crankwatch.config.writing import Tables, engine_tables, engine_text, ship_text
from crankwatch.errors import InputError

_FLAGGED = (*SHIP, ENGINE_ID, *ABOUT_AN_ENGINE)
_WELCOME = """\
Have the engine's manual and the ship's deflection form at hand.
Press Enter to leave out what you do not know. Nothing is written until the end.
"""
_METAVARS = {"mm": "MM", "throws": "N"}
_PORT = click.IntRange(1, 65535)


@dataclass
class _Draft:
    file: Path
    text: str
    """So far: the ship's own keys, and the engines that are settled."""
    engines: dict[str, Tables] = field(default_factory=dict)

    def review(self, engine_id: str, tables: Tables) -> list[str]:
        """The warnings about this engine. Raises `InputError` for what `check` would refuse."""
        config = parse_config(self.text + engine_text(engine_id, tables), self.file)
        return review_config(config, only=engine_id)

    def add(self, engine_id: str, tables: Tables) -> None:
        self.text += engine_text(engine_id, tables)
        self.engines[engine_id] = tables

    def free_id(self, engine_id: str) -> str:
        if engine_id in self.engines:
            raise InputError(f"{self.file} has an engine {engine_id} already; choose another name")
        return engine_id


def _question_flags(command: Callable[..., None]) -> Callable[..., None]:
    for question in reversed(_FLAGGED):
        names = "|".join(str(value).lower() for value in question.choices)
        command = click.option(
            question.flag,
            _parameter(question),
            type=question.parse,
            metavar=f"[{names}]" if names else _METAVARS.get(question.key.split("_")[-1], "TEXT"),
            help=question.ask if question.ask.endswith("?") else f"{question.ask}.",
        )(command)
    return command


def _parameter(question: Question) -> str:
    return question.key.replace(".", "__")


@click.command()
@click.option(
    "--config",
    "--out",
    "file",
    type=Path,
    default="ship.toml",
    show_default=True,
    metavar="FILE",
    help="The file to write.",
)
@click.option("--add", is_flag=True, help="Add an engine to the config that is there.")
@click.option("--force", is_flag=True, help="Replace the config that is there, and keep a copy.")
@click.option("--like", metavar="ID", help="Copy this sister engine, but for its serial numbers.")
@click.option("--from", "sister", type=Path, metavar="FILE", help="Copy a sister ship's engines.")
@_question_flags
@click.option(
    "--throw-alarm-mm",
    type=(click.IntRange(min=1), band),
    multiple=True,
    metavar="THROW MM",
    help="One crank's own vertical limit. Repeat it for another.",
)
@click.option("--web-port", type=_PORT, default=8080, show_default=True, help="Of the page.")
@click.option("--mqtt-port", type=_PORT, default=1883, show_default=True, help="Of the broker.")
def init(
    file: Path, add: bool, force: bool, like: str | None, sister: Path | None, **flags: Any
) -> None:
    """Write the ship's config, from the engine's manual and the ship's form.

    It asks in plain words. Given --vessel and --throws, or a sister to copy, it asks nothing.
    """
    ship, given = _answered(SHIP, flags), _answered(ABOUT_AN_ENGINE, flags)
    given |= {questions.own_limit_key(throw): mm for throw, mm in flags["throw_alarm_mm"]}
    engine_id, described = flags[ENGINE_ID.key], bool(like or sister or "throws" in given)
    asking = not (described and (add or "vessel" in ship))
    try:
        if file.exists() and not (add or force):
            add = _may_add(file, asking)
            force = not add
        if asking:
            click.echo(_WELCOME)
        if add:
            draft = _existing(file)
        else:
            ask_all(SHIP if asking else (), ship, dict(ship))
            ports = {key: flags[key] for key in ("mqtt_port", "web_port")}
            draft = _Draft(file, ship_text(ship, file.name, **ports))
        warnings = []
        if described:
            sisters = _existing(sister).engines if sister else draft.engines
            for new_id, copied in _to_copy(sisters, engine_id, like, bool(sister)).items():
                tables = engine_tables(given, copied)
                warnings += draft.review(draft.free_id(new_id), tables)
                if copied:
                    warnings += _about_copied_limits(new_id, given)
                draft.add(new_id, tables)
        else:
            _ask_for_engines(draft, engine_id, given)
    except click.Abort:
        raise InputError(
            "stopped before the last answer, so nothing was written; run it again, or give "
            "--vessel, --throws and the limits as flags (see crankwatch init --help)"
        ) from None
    _write(file, draft.text, add=add, force=force)
    for warning in warnings:
        click.echo(f"Warning: {warning}")
    click.echo(f"\nWrote {click.format_filename(file)}, with {', '.join(draft.engines)}. Next:")
    for command in "check", "run":
        click.echo(f"    {_program()} {command} --config {_quoted(file)}")


def _program() -> str:
    """As it must be typed: the bundle puts nothing on the PATH."""
    here = Path(sys.argv[0]).resolve().parent == Path.cwd()
    return "./crankwatch" if here else "crankwatch"


def _quoted(file: Path) -> str:
    name = click.format_filename(file)
    return f'"{name}"' if " " in name else name


def _answered(some: tuple[Question, ...], flags: dict[str, Any]) -> Answers:
    return {q.key: flags[_parameter(q)] for q in some if flags[_parameter(q)] is not None}


def _may_add(file: Path, asking: bool) -> bool:
    """Whether to add to the file rather than replace it. Raises where neither is wanted."""
    choices = {"stop": "Leave it as it is", "add": "Add an engine", "replace": "Start again"}
    wanted = choose(f"{file} is there already. What now?", choices, "stop") if asking else "stop"
    if wanted == "stop":
        raise InputError(
            f"{file}: is there already, and was left as it is; use --add for another engine, "
            "or --config for another file"
        )
    return wanted == "add"


def _existing(file: Path) -> _Draft:
    text = read_config_text(file)
    parse_config(text, file)
    return _Draft(file, text.rstrip("\n") + "\n", tomllib.loads(text)["engines"])


def _to_copy(
    sisters: dict[str, Tables], engine_id: str | None, like: str | None, from_ship: bool
) -> dict[str, Tables | None]:
    """The engines to write, each with the sister that it starts from."""
    if from_ship and not like:
        if engine_id is None:
            return dict(sisters)
        like = next(iter(sisters)) if len(sisters) == 1 else engine_id
    if like is None:
        return {engine_id or "main": None}
    if like not in sisters:
        cure = f"use one of {', '.join(sisters)}" if sisters else "add --add, or --from FILE"
        raise InputError(f"--like: there is no engine {like!r} to copy; {cure}")
    return {engine_id or like: sisters[like]}


def _about_copied_limits(engine_id: str, given: Answers) -> list[str]:
    if any(key.startswith("limits.") for key in given):
        return [f"{engine_id} has only the limits given here, and none of its sister's"]
    if questions.LIMITS_WHEN.key in given:
        return [f"{engine_id} keeps its sister's limits; --limits-when is for limits given here"]
    return []


def _ask_for_engines(draft: _Draft, engine_id: str | None, settled: Answers) -> None:
    naming = Question(
        "", ENGINE_ID.ask, "", lambda text: draft.free_id(ENGINE_ID.parse(text)), required=True
    )
    while True:
        click.echo()
        name = draft.free_id(engine_id or ask(naming, None if draft.engines else "main"))
        # An id cannot hold a slash, so no engine can be taken for this answer.
        choices = {"/": "No"} | {other: f"Yes, the same as {other}" for other in draft.engines}
        like = choose("Is it a sister of another engine?", choices, "/") if draft.engines else "/"
        if like == "/":
            draft.add(name, _ask_until_right(draft, name, settled))
        else:
            answers = dict(settled)
            ask_all([questions.SERIAL], answers, settled)
            draft.review(name, tables := engine_tables(answers, draft.engines[like]))
            draft.add(name, tables)
        if not click.confirm("\nAdd another engine?"):
            return
        engine_id, settled = None, {}


def _ask_until_right(draft: _Draft, engine_id: str, settled: Answers) -> Tables:
    answers: Answers = {}
    while True:
        ask_about_engine(answers, settled)
        tables = engine_tables(answers)
        try:
            warnings = draft.review(engine_id, tables)
        except InputError as error:
            click.echo(f"\nThis cannot be right: {error}.")
        else:
            for warning in warnings:
                click.echo(f"\nWarning: {warning}.")
            if not warnings or click.confirm("Keep these answers?"):
                return tables
        click.echo("\nOnce more. Press Enter to keep an answer, or type - to remove it.")
        settled = {}


def _write(file: Path, text: str, *, add: bool, force: bool) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        if (add or force) and file.exists():
            copies = (file.with_name(f"{file.name}.{n}.old") for n in count(1))
            kept = shutil.copy2(file, next(copy for copy in copies if not copy.exists()))
            click.echo(f"The config as it was is kept in {click.format_filename(kept)}.")
        with file.open("w" if add or force else "x", encoding="utf-8") as out:
            out.write(text)
    except OSError as error:
        raise InputError(f"{file}: cannot be written ({error.strerror}); check --config") from None
