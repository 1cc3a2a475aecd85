"""Settles which of the config's engines a survey belongs to."""

from collections.abc import Iterable, Sequence
from itertools import combinations, islice

from crankwatch.config import Config
from crankwatch.sheets.account import Setting, Source
from crankwatch.sheets.meaning.ownership import Claim
from crankwatch.sheets.meaning.told import CONFIG, Given, Told, ask, from_cell
from crankwatch.sheets.questions import DoubtError, LeftOutError
from crankwatch.sheets.vocabulary.words import plain

_NONE_OF_THESE = "other"
_MOST_NAMES = 100


def rival_names(pages: Iterable[Iterable[Sequence[Claim]]], wanted: str | None) -> set[str]:
    """Of the claims of each table on each page, those that the config cannot tell apart."""
    rivals: set[str] = set()
    named: dict[str, Claim] = {}
    for page in pages:
        tables = [
            own for own in page if own and not any(wanted and c.excludes(wanted) for c in own)
        ]
        named.update((one.text, one) for own in tables for one in own if one.name)
        # A name that is not understood may be the engine's type, which the years spell anew. So
        # it has rivals only on its own page.
        if len({own[0].text for own in tables}) > 1:
            rivals |= {own[0].text for own in tables if all(c.engines is None for c in own)}
    for one, other in combinations(islice(named.values(), _MOST_NAMES), 2):
        are_apart = one.name and other.name and not one.name.fits(other.name)
        if are_apart and set(one.engines or ()) & set(other.engines or ()):
            rivals |= {one.text, other.text}
    return rivals


def settle_engine(
    claims: Sequence[Claim],
    above: Sequence[Claim],
    wanted: str | None,
    rivals: set[str],
    config: Config,
    told: Told,
) -> Setting:
    """`above` are the claims of the table before it, which it does not inherit."""
    offered = {engine: engine for engine in config.engines}
    change = ask(told.survey_id("engine"), "Which engine is it?", offered)
    given = told.of_survey("engine", offered)
    if given is None and (
        known := [c for c in claims if c.engines is not None or c.text in rivals]
    ):
        given = _by_claims(known, wanted, rivals, offered, told)
    if given is None:
        if wanted is None and len(offered) > 1:
            cause = "the sheet does not say which engine it is"
            cure = f"add --engine with one of {', '.join(offered)}"
            raise DoubtError(f"{cause}; {cure}", ask(change.id, f"{cause}. Which is it?", offered))
        source = CONFIG if len(offered) == 1 else Source("flag", "your choice")
        given = Given(wanted or min(offered), source)
        others = [c.cell for c in above if c.excludes(given.value)]
        if others and not claims:
            cause = f"it names no engine, and follows the table of {others[0].quoted}"
            raise LeftOutError(cause, ask(change.id, f"{cause}. {change.ask}", offered))
    if wanted not in (None, given.value):
        cause = f"{given.source.words} points to the engine {given.value}"
        raise LeftOutError(f"{cause}; read it with --engine {given.value}")
    is_open = len(offered) > 1 and wanted is None
    return Setting(
        "engine", "Engine", given.value, given.value, given.source, change if is_open else None
    )


def check_mentions(owner: Setting, mentioned: Sequence[Claim], config: Config, told: Told) -> None:
    """A remark cannot send a sheet to another engine, but it can raise the question."""
    cell = next((one.cell for one in mentioned if one.excludes(owner.value)), None)
    if cell and not told.of_survey("engine"):
        cause = f"{cell.quoted} names another engine than {owner.value}"
        offered = {engine: engine for engine in config.engines}
        question = ask(told.survey_id("engine"), f"{cause}. Whose are the readings?", offered, cell)
        raise DoubtError(f"{cause}; say at the head whose the readings are", question)


def _by_claims(
    claims: Sequence[Claim],
    wanted: str | None,
    rivals: set[str],
    offered: dict[str, str],
    told: Told,
) -> Given:
    fitting = set(offered).intersection(*(c.engines for c in claims if c.engines is not None))
    witness = max(claims, key=lambda one: (one.text in rivals, -len(one.engines or ())))
    cell, offered = witness.cell, offered | {_NONE_OF_THESE: "none of these"}
    key = f"engine:{plain(cell.text[:200])}"
    answer = told.of_form(key, offered)
    question = ask(key, f"Which engine does {cell.quoted} name?", offered, cell)
    if answer and answer.value != _NONE_OF_THESE:
        return answer
    if answer or all(one.engines == frozenset() for one in claims):
        cause = f"{cell.quoted} names an engine that the config does not have; add that engine"
        raise LeftOutError(cause, question)
    is_settled = wanted in fitting or len(fitting) == 1
    if (is_settled and witness.text not in rivals) or (
        fitting and wanted and wanted not in fitting
    ):
        source = from_cell(cell) if cell.row else Source("name", cell.quoted)
        return Given(wanted if wanted in fitting else min(fitting), source)
    cure = "write the engine's id from the config in that place"
    raise DoubtError(f"{cell.quoted} leaves in doubt which engine this is; {cure}", question)
