"""Which of a file's tables are surveys, and of which engine. A table must prove both."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from crankwatch.config import Config
from crankwatch.sheets.account import Setting, Source
from crankwatch.sheets.decoding.cells import Cell, row_number
from crankwatch.sheets.layout.blocks import Caption, topic_of
from crankwatch.sheets.layout.groups import Group, split_surveys
from crankwatch.sheets.meaning.form import Form
from crankwatch.sheets.meaning.ownership import Claim, claim, claim_of_name, claims_in
from crankwatch.sheets.meaning.phrases import Phrase, phrase
from crankwatch.sheets.meaning.sides import has_near_bottoms
from crankwatch.sheets.meaning.survey_time import Zones, states_date, telling_of_time
from crankwatch.sheets.meaning.told import CONFIG, IGNORE, Given, Told, ask, from_cell
from crankwatch.sheets.pages import Book, Page
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.words import fold, mentions, plain, unknown_words

_HOLDS = {
    "earlier": "earlier readings with no date of their own",
    "derived": "no readings",
    "part": "other measurements",
}
_OTHER_ENGINE = "other"
_TABLE_ANSWERS = {
    IGNORE: "no: pass it over",
    "survey": "yes, another survey of this engine",
    "same-day": "yes, another survey on the day of the first table",
    "instead": "yes, and the first table is to be passed over",
}


class LeftOutError(DoubtError):
    """No fault, unless the file holds nothing else. An answer may still bring it in."""


@dataclass(eq=False)
class Candidate:
    """A table, or those of its rows that have one date, name and engine."""

    book: Book
    page: Page
    form: Form
    group: Group
    row: int
    config: Config

    @cached_property
    def facts(self) -> list[Phrase]:
        return [
            phrase(
                (
                    heading._replace(folded=kind)
                    if kind == "date"
                    and not heading.folded.startswith(("date", "time"))
                    and "date" not in heading.folded
                    else heading,
                    cell,
                )
            )
            for kind, heading, cell in self.group.facts.values()
        ]

    @cached_property
    def is_first(self) -> bool:
        return self.form is (self.page.surveys or self.page.forms)[0]

    @cached_property
    def dates(self) -> Zones:
        margins = [p for p in self.page.margins if "date" in p.text] if self.is_first else []
        own = [telling_of_time(self.facts), *self.form.dates]
        return own if states_date(own) else [*own, margins]

    @cached_property
    def has_date(self) -> bool:
        return states_date(self.dates)

    @cached_property
    def claims(self) -> list[Claim]:
        config, page = self.config, self.page
        columns = [
            (f.kind, claim(f.cell.folded, f.cell, config))
            for f in self.group.facts.values()
            if f.kind in ("engine", "text")
        ]
        if own := [
            one for kind, one in columns if kind == "engine" or (one.engines and not one.name)
        ]:
            return own
        own = [*claims_in(self.form.head, config), *claim_of_name(page.title, config)]
        if self.is_first and len(page.surveys) < 2:
            own += claims_in(self.form.below[:200], config, fields_only=True)
        if any(one.engines is not None for one in own):
            return own
        shared = claims_in(page.margins, config) or claims_in(self.book.covers[:200], config)
        return own + shared * (len({one.engines for one in shared}) == 1)


def candidates_on(page: Page, book: Book, config: Config) -> list[Candidate]:
    found = []
    for form in page.forms:
        table, top = form.block.table, row_number(form.block.table.header)
        groups = [] if table.unknown or table.faults else split_surveys(table)
        if not groups and (
            table.unknown or table.faults or any(t.measures for t in form.block.bearings)
        ):
            groups = [Group()]
        rows = (
            [group.entries[0].cell.row for group in groups]
            if len(groups) > 1
            else [top] * len(groups)
        )
        found += (
            Candidate(book, page, form, group, row, config)
            for group, row in zip(groups, rows, strict=True)
        )
    return found


def rival_names(candidates: Sequence[Candidate]) -> set[str]:
    """Names that differ, and that the config's engines cannot tell apart."""
    claims = {
        (one.text, c.page.title * (one.engines is None)): one
        for c in candidates
        for one in c.claims
    }
    claims = dict(list(claims.items())[:100])
    return {
        one.text
        for (_, page), one in claims.items()
        for (_, other_page), other in claims.items()
        if one.text != other.text
        and (
            (
                one.name
                and other.name
                and not one.name.fits(other.name)
                and (one.engines or frozenset()) & (other.engines or frozenset())
            )
            or (
                one.engines is None
                and other.engines is None
                and page == other_page
                and not any({one, other} <= set(c.claims) for c in candidates[:100])
            )
        )
    }


def settle_engine(
    candidate: Candidate, earlier: Sequence[Claim], wanted: str | None, rivals: set[str], told: Told
) -> Setting:
    """`earlier` are the claims of the table above it, which it does not inherit."""
    config, claims = candidate.config, candidate.claims
    offered = {engine: engine for engine in config.engines}
    change = ask(told.survey_id("engine"), "Which engine is it?", offered)
    given = told.of_survey("engine", offered)
    known = [one for one in claims if one.engines is not None or one.text in rivals]
    if given is None and known:
        given = _by_claims(known, wanted, rivals, config, told)
    if given is None and wanted is None and len(offered) > 1:
        cause = "the sheet does not say which engine it is"
        question = ask(change.id, f"{cause}. Which is it?", offered)
        raise DoubtError(
            f"{cause}, and the config has several; add --engine with one of {', '.join(offered)}",
            question,
        )
    engine = wanted or next(iter(offered))
    if (
        given is None
        and not claims
        and (
            other := next(
                (c for c in earlier if c.engines is not None and engine not in c.engines), None
            )
        )
    ):
        cause = f"it names no engine, and follows the table of {other.cell.quoted}"
        raise LeftOutError(
            f"is left out, because {cause}; write its engine above it",
            ask(change.id, f"{cause}. Which engine is it?", offered),
        )
    given = given or Given(engine, CONFIG if len(offered) == 1 else Source("flag", "your choice"))
    if wanted and given.value != wanted:
        raise LeftOutError(
            f"is left out, because {given.source.words} points to the engine {given.value}; "
            f"read it with --engine {given.value}"
        )
    return Setting(
        "engine",
        "Engine",
        given.value,
        given.value,
        given.source,
        change if len(offered) > 1 and not wanted else None,
    )


def _by_claims(
    claims: Sequence[Claim], wanted: str | None, rivals: set[str], config: Config, told: Told
) -> Given:
    fitting = set(config.engines).intersection(
        *(one.engines for one in claims if one.engines is not None)
    )
    witness = max(claims, key=lambda one: (one.text in rivals, -len(one.engines or ())))
    key = f"engine:{plain(witness.cell.text[:200])}"
    offered = {engine: engine for engine in config.engines} | {_OTHER_ENGINE: "none of these"}
    answer = told.of_form(key, offered)
    if answer and answer.value == _OTHER_ENGINE:
        raise LeftOutError(
            f"is left out, because {witness.cell.quoted} names an engine that the config does not have"
        )
    if answer:
        return answer
    if (
        fitting
        and (witness.text not in rivals or (wanted and wanted not in fitting))
        and (wanted or len(fitting) == 1)
    ):
        source = (
            from_cell(witness.cell) if witness.cell.row else Source("name", witness.cell.quoted)
        )
        return Given(wanted if wanted in fitting else min(fitting), source)
    question = ask(key, f"Which engine does {witness.cell.quoted} name?", offered, witness.cell)
    cure = f"write the engine's id from the config ({', '.join(config.engines)}) in that place"
    if (
        all(one.engines == frozenset() or one.engines is None for one in claims)
        and witness.engines is not None
    ):
        raise LeftOutError(
            f"is left out, because {witness.cell.quoted} names an engine that the config does not have; add that engine, or {cure}",
            question,
        )
    raise DoubtError(
        f"{witness.cell.quoted} leaves in doubt which engine this is; {cure}", question
    )


def prove_survey(candidate: Candidate, told: Told, *, is_named_apart: bool) -> str:
    """How the table is to be taken, as a key of the answers on it. Raises unless it is a survey.

    `is_named_apart` says that it names another engine than the first table does.
    """
    page, form = candidate.page, candidate.form
    key = (
        f"table:{page.forms.index(form) + 1}"
        if len(page.forms) < 50
        else f"table:row {candidate.row}"
    )
    caption, is_dated = _caption(candidate), candidate.has_date
    is_chosen = told.options.sheet is not None or (told.options.date and form.head)
    corner = next(iter(form.block.table.header.values()))
    offered = (
        _TABLE_ANSWERS
        if page.surveys and not candidate.is_first
        else dict(list(_TABLE_ANSWERS.items())[:2])
    )
    if caption and not (
        caption.topic == "earlier"
        and (
            (is_dated and len(page.forms) > 1)
            or (not caption.cell.row and is_dated)
            or (not caption.cell.row and holds_date(caption.cell.folded))
        )
    ):
        cell, cause = (
            caption.cell,
            f"{caption.cell.quoted} says that it holds {_HOLDS[caption.topic]}",
        )
        is_doubt = caption.topic == "part" and has_near_bottoms(form.block.table)
        if is_doubt and len(page.forms) == 1:
            return "survey"
    elif candidate.is_first or caption:
        return "survey"
    elif title := _unexplained_title(candidate):
        cell, cause, is_doubt = (
            title,
            f"{title.quoted} is not understood as the title of a survey",
            True,
        )
    elif not (is_dated or is_named_apart or is_chosen):
        cell, cause, is_doubt = (
            corner,
            f"the table from {corner.name} on has no date of its own",
            True,
        )
    else:
        return "survey"
    answer = told.of_form(key, _TABLE_ANSWERS)
    if answer and answer.value != IGNORE:
        return answer.value
    question = ask(
        told.form_id(key), f"{cause}. Is it a survey of crankshaft deflections?", offered, cell
    )
    if answer or not is_doubt:
        raise LeftOutError(
            f"is left out, because {f'{answer.source.words} says so' if answer else cause}",
            question,
        )
    raise DoubtError(
        f"{cause}; write its date and its engine above it, or head it 'Previous readings'", question
    )


def _caption(candidate: Candidate) -> Caption | None:
    """The title or the worksheet's name, if it says that the table is no survey of the present."""
    own, title = candidate.form.block.caption, candidate.page.title
    if own and own.topic != "survey":
        return own
    topic = topic_of(fold(title)) if len(candidate.book.pages) > 1 else None
    if topic in ("earlier", "derived") or (topic == "part" and own is None):
        return Caption(topic, Cell(0, 0, title, fold(title), "the worksheet's name"))
    return None


def _unexplained_title(candidate: Candidate) -> Cell | None:
    """A line over a later table that is no field, statement or remark, and not in the first's head."""
    first = candidate.page.surveys[0].block
    usual = {
        re.sub(r"\d", "", cell.folded)
        for row in (*first.above[:200], *candidate.page.surveys[-1].block.below[:200])
        for cell in row.values()
    }
    explained = {one.cell for one in (*candidate.form.statements, *candidate.claims)}
    for cell in _lone_cells(candidate.form):
        text = cell.folded
        is_title = (unknown_words(text) or mentions(text, "part")) and ":" not in text.rstrip(":")
        is_plain = mentions(text, "event", "person") or (
            mentions(text, "deflection") and holds_date(text)
        )
        if (
            is_title
            and not is_plain
            and cell not in explained
            and re.sub(r"\d", "", text) not in usual
        ):
            return cell
    return None


def _lone_cells(form: Form) -> Iterator[Cell]:
    return (cell for row in form.block.above if len(row) == 1 for cell in row.values())
