"""Which of a worksheet's tables are surveys. Any but the first must prove that it is one."""

import re
from dataclasses import dataclass
from functools import cached_property

from crankwatch.sheets.decoding.cells import Cell, row_number
from crankwatch.sheets.layout.blocks import Caption, topic_of
from crankwatch.sheets.layout.groups import Group, split_surveys
from crankwatch.sheets.meaning.book import Book, Page
from crankwatch.sheets.meaning.form import Form
from crankwatch.sheets.meaning.ownership import Claim, claim, claims_in, mentions_in, other_ship
from crankwatch.sheets.meaning.phrases import Phrase, phrase
from crankwatch.sheets.meaning.survey_time import Zones, states_date, telling_of_time, written_time
from crankwatch.sheets.meaning.told import IGNORE, Told, ask
from crankwatch.sheets.questions import DoubtError, LeftOutError
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.words import fold, mentions, unknown_words

_HOLDS = {
    "earlier": "earlier readings with no date of their own",
    "derived": "no readings",
    "part": "other measurements",
}
_ANSWERS = {IGNORE: "no: pass it over", "survey": "yes, a survey of this engine"}
_LATER_ANSWERS = _ANSWERS | {
    "same-day": "yes, another survey on the day of the first table",
    "instead": "yes, and the first table is to be passed over",
}
_OF_THESE_READINGS = re.compile(r"\b(above|these|this is|readings|figures|measured|taken)\b")
_SIGNATURE = re.compile(r"engineer|sign|master|captain|approved|\bc/e\b")


@dataclass(eq=False)
class Candidate:
    """A table, or those of its rows that have one date, name and engine."""

    book: Book
    page: Page
    form: Form
    group: Group
    row: int

    @property
    def is_first(self) -> bool:
        return self.form is (self.page.surveys or self.page.forms)[0]

    @cached_property
    def facts(self) -> list[Phrase]:
        return [phrase((fact.heading, fact.cell)) for fact in self.group.facts.values()]

    @cached_property
    def dates(self) -> Zones:
        own = [telling_of_time(self.facts), *self.form.dates]
        if self.is_first and not states_date(own):
            own.append([one for one in self.page.margins if "date" in one.text])
        return own

    @cached_property
    def claims(self) -> list[Claim]:
        """The nearest text that names an engine: its own columns, its head, or else the margins."""
        config, columns = self.page.config, []
        for kind, _, cell in self.group.facts.values():
            named = claim(cell.folded, cell, config) if kind in ("engine", "text") else None
            if named and (kind == "engine" or (named.engines and not named.name)):
                columns.append(named)
        own = columns or [*self.form.claims, *self.page.claims]
        if any(one.engines is not None for one in own):
            return own
        shared = claims_in(self.page.margins, config) or self.book.claims
        return own + shared * (len({one.engines for one in shared}) == 1)

    @property
    def mentioned(self) -> list[Claim]:
        """Where the form names its engine, only words on the readings can cast doubt on that."""
        found = mentions_in(
            [*self.form.head, *self.form.foot, *self.page.margins], self.page.config
        )
        is_named = any(one.engines is not None for one in self.claims)
        claimed = {one.cell for one in self.claims}
        return [
            one
            for one in found
            if one.cell not in claimed and (not is_named or _OF_THESE_READINGS.search(one.text))
        ]

    @property
    def warnings(self) -> list[str]:
        own = other_ship(self.facts, self.page.config) or self.form.warnings
        return own or self.page.warnings or self.book.warnings


def candidates_on(page: Page, book: Book) -> list[Candidate]:
    found: list[Candidate] = []
    for form in page.forms:
        table = form.block.table
        is_faulty = table.unknown or table.faults
        groups = [] if is_faulty else split_surveys(table)
        if len(groups) > 1:
            found += (Candidate(book, page, form, one, one.entries[0].cell.row) for one in groups)
        elif groups or is_faulty or any(one.measures for one in form.block.bearings):
            group = groups[0] if groups else Group()
            found.append(Candidate(book, page, form, group, row_number(table.header)))
    return found


def prove_survey(candidate: Candidate, told: Told, *, is_named_apart: bool) -> str:
    """How the table is to be taken, as one of the answers on it. Raises unless it is a survey.

    `is_named_apart` says that it names another engine than the first table does.
    """
    form, caption = candidate.form, _caption(candidate)
    corner = next(iter(form.block.table.header.values()))
    if caption:
        cell, cause = (
            caption.cell,
            f"{caption.cell.quoted} says that it holds {_HOLDS[caption.topic]}",
        )
    elif candidate.is_first or form.block.topic != "survey":
        return "survey"
    elif title := _unexplained_title(candidate):
        cell, cause = title, f"{title.quoted} is not understood as the title of a survey"
    elif is_named_apart or told.options.sheet or told.options.date or _has_own_date(candidate):
        return "survey"
    else:
        cell, cause = corner, f"the table from {corner.name} on has no date of its own"
    key = f"table:{form.number}"
    if (answer := told.of_form(key, _LATER_ANSWERS)) and answer.value != IGNORE:
        return answer.value
    offered = _LATER_ANSWERS if candidate.page.surveys and not candidate.is_first else _ANSWERS
    question = ask(told.form_id(key), f"{cause}. Is it a survey of deflections?", offered, cell)
    if answer:
        raise LeftOutError(f"{answer.source.words} says so", question)
    # A table that looks more like a survey than the one that is read may have a false title.
    table, others = form.block.table, candidate.page.surveys[:1]
    is_likelier = any(
        other is not form and not other.block.table.has_near_bottoms for other in others
    )
    if caption and not (table.has_near_bottoms and (caption.topic == "part" or is_likelier)):
        raise LeftOutError(cause, question)
    cure = "write its date and its engine above it, or head it 'Previous readings'"
    raise DoubtError(f"{cause}; {cure}", question)


def _caption(candidate: Candidate) -> Caption | None:
    """The title or the worksheet's name, if it says that the table is no survey to be read."""
    page, block = candidate.page, candidate.form.block
    caption, is_alone = block.caption, len(page.forms) == 1
    named = topic_of(fold(page.title)) if len(candidate.book.pages) > 1 else None
    if block.topic == "survey":
        is_named = named in ("earlier", "derived") or (named == "part" and caption is None)
        name = Cell(0, 0, page.title, fold(page.title), "the worksheet's name")
        caption = Caption(named, name) if named and is_named else None
    # Only a crank is read twice near the bottom, so that title must belong to something else.
    elif block.topic == "part" and is_alone and block.table.has_near_bottoms:
        return None
    if caption and caption.topic == "earlier" and (len(candidate.book.pages) > 1 or not is_alone):
        day = written_time(candidate.dates, [page.title])[:10]
        return None if day and day not in candidate.book.days else caption
    return caption


def _has_own_date(candidate: Candidate) -> bool:
    """The date beside a signature belongs to the table above."""
    usual = {one.cells[0].folded for one in candidate.page.surveys[0].head}
    labels = (one.cells[0] for one in candidate.form.head if one.cells[0].folded not in usual)
    signed = {cell.row for cell in labels if _SIGNATURE.search(cell.folded)}
    return states_date(
        [[p for p in zone if p.cells[0].row not in signed] for zone in candidate.dates[:2]]
    )


def _unexplained_title(candidate: Candidate) -> Cell | None:
    """A line over the table that is no field, statement or remark, nor on the first form."""
    form, surveys = candidate.form, candidate.page.surveys
    explained = {one.cell for one in form.statements} | {one.cell for one in candidate.claims}
    for row in form.block.above:
        cell, *others = row.values()
        text = cell.folded
        is_line = all(holds_date(one.folded) for one in others) and ":" not in text.rstrip(":")
        is_title = is_line and (unknown_words(text) or mentions(text, "part"))
        is_known = mentions(text, "event", "person") or (
            mentions(text, "deflection") and holds_date(text)
        )
        if is_title and not is_known and cell not in explained:
            usual = (one.cells[0].folded for one in (*surveys[0].head, *surveys[-1].foot))
            if re.sub(r"\d", "", text) not in (re.sub(r"\d", "", other) for other in usual):
                return cell
    return None
