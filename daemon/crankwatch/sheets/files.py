"""From a file's bytes to its surveys, whatever its format."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.sheets.account import Setting
from crankwatch.sheets.decoding.cells import Contents, Worksheet
from crankwatch.sheets.decoding.delimited import decode_text, delimited_rows
from crankwatch.sheets.decoding.formats import workbook_in
from crankwatch.sheets.identity import Draft, SheetSurvey, identify
from crankwatch.sheets.json_file import json_draft
from crankwatch.sheets.meaning.book import Book, Page
from crankwatch.sheets.meaning.candidates import Candidate, candidates_on, prove_survey
from crankwatch.sheets.meaning.owner import check_mentions, rival_names, settle_engine
from crankwatch.sheets.meaning.ownership import Claim, claim_of_name
from crankwatch.sheets.meaning.payload import read_table
from crankwatch.sheets.meaning.survey_time import (
    date_question,
    labelled_times,
    settle_time,
    written_time,
)
from crankwatch.sheets.meaning.told import Told
from crankwatch.sheets.options import NO_OPTIONS, SheetOptions
from crankwatch.sheets.profiles import load_profiles
from crankwatch.sheets.questions import DoubtError, LeftOutError, Question
from crankwatch.sheets.vocabulary.words import plain


@dataclass(frozen=True, slots=True)
class Unread:
    """A file, a worksheet or a table that gave no survey."""

    message: str
    part: str = ""
    is_fault: bool = True
    """False for a cover page or a blank form in a workbook."""
    is_withheld: bool = False
    """It is hidden, another engine's or no survey: a fault only if the file has nothing else."""
    questions: tuple[Question, ...] = ()
    """Answer them, and read the file again. Only those of a fault must be answered."""


Outcome = SheetSurvey | Unread


@dataclass(frozen=True, slots=True)
class _Request:
    name: str
    config: Config
    engine: str | None
    options: SheetOptions
    for_history: bool


class _Proven(NamedTuple):
    table: Candidate
    place: str
    part: str
    told: Told
    owner: Setting
    taken: str


def read_file(
    name: str,
    data: bytes,
    config: Config,
    engine: str | None = None,
    options: SheetOptions = NO_OPTIONS,
    *,
    for_history: bool = False,
) -> Iterator[Outcome]:
    """Each survey in a file, and each part that gave none. There is always a survey or a fault.

    Without `engine`, each survey goes to the engine that it names. The history needs a date.
    """
    settled, withheld = False, []
    try:
        for outcome in _read_file(data, _Request(name, config, engine, options, for_history)):
            if isinstance(outcome, Unread) and outcome.is_withheld:
                withheld.append(outcome)
                continue
            settled = settled or isinstance(outcome, SheetSurvey) or outcome.is_fault
            yield outcome
    except InputError as error:
        yield _unread(name, "", error)
    else:
        yield from (replace(part, is_fault=not settled) for part in withheld)
        if not settled and not withheld:
            yield Unread(f"{name}: no worksheet has readings; fill in a `crankwatch template`")


def _read_file(data: bytes, request: _Request) -> Iterator[Outcome]:
    if (sheets := workbook_in(data)) is None:
        text = decode_text(data, request.options.encoding)
        if not text.strip():
            raise InputError("is empty; check that it is the right file")
        if text.lstrip().startswith("{") or request.name.lower().endswith(".json"):
            yield _read_json(text, request)
            return
        sheets = [Worksheet("", partial(Contents, delimited_rows(text), []))]
    profiles = load_profiles(request.config)
    pages = [Page(sheet, request.config, request.options, profiles) for sheet in sheets]
    yield from _read_chosen(Book(pages, request.config), request)


def _read_json(text: str, request: _Request) -> SheetSurvey:
    config, options = request.config, request.options
    engine = config.engine_id(request.engine or _named_by_file(request))
    draft = json_draft(text, config.engines[engine], options)
    if request.for_history and not draft.is_dated:
        raise _undated(Told(options, "", frozenset()))
    return identify(request.name, "", draft, engine, config, options)


def _read_chosen(book: Book, request: _Request) -> Iterator[Outcome]:
    """`--sheet` names a worksheet, one of several surveys on it, or a survey's date."""
    wanted = plain(request.options.sheet or "")
    titled = [page for page in book.pages if wanted and plain(page.title) == wanted]
    shown = titled or [page for page in book.pages if not page.is_hidden]
    tables = {page: candidates_on(page, book) for page in shown}
    rivals = rival_names(([one.claims for one in own] for own in tables.values()), request.engine)
    parts, chosen = [], False
    for page in titled or book.pages:
        source = f"{request.name}, worksheet {page.title!r}" if page.title else request.name
        if page not in tables:
            cause = f"it is hidden; read it with --sheet {page.title!r}"
            outcomes: Iterable[Outcome] = [_unread(source, page.title, LeftOutError(cause))]
        elif tables[page]:
            outcomes = _read_page(tables[page], source, rivals, request)
        else:
            outcomes = [_no_survey(page, source, is_only=len(titled or book.pages) == 1)]
        for outcome in outcomes:
            parts.append(outcome.part)
            day = isinstance(outcome, SheetSurvey) and outcome.document.get("time", "")[:10]
            if titled or not wanted or not outcome.part or wanted in (plain(outcome.part), day):
                chosen = True
                yield outcome
    if wanted and not chosen:
        name, listed = request.options.sheet, ", ".join(map(repr, parts[:12]))
        raise InputError(f"has no readable survey {name!r}; --sheet may name {listed}")


def _no_survey(page: Page, source: str, *, is_only: bool) -> Unread:
    if page.error:
        return _unread(source, page.title, page.error)
    if page.forms:
        return Unread(f"{source}: the table has no readings; fill it in", page.title, is_only)
    return Unread(
        f"{source}: no table of readings was found; head the throws 1, 2, 3 and so on, and "
        "the positions like B1, P, T, S, B2, as `crankwatch template` does",
        page.title,
        is_fault=is_only or not (page.is_cover or page.is_of_other_things),
    )


def _read_page(
    tables: list[Candidate], source: str, rivals: set[str], request: _Request
) -> Iterator[Outcome]:
    """A table that may be the survey of the first table's date holds that one back too."""
    page, several = tables[0].page, len(tables) > 1
    first = next((one for one in tables if one.is_first), tables[0])
    proven: list[_Proven] = []
    unread: list[Unread] = []
    above: Sequence[Claim] = ()
    is_held = False
    for one in tables:
        place = f"{source}, row {one.row}" if several else source
        part = f"{page.title} row {one.row}".strip() if several else page.title
        told, owner = page.told.for_survey(part * (several or len(one.book.pages) > 1)), None
        try:
            if one.form.block.topic != "survey":
                prove_survey(one, told, is_named_apart=False)
            wanted = request.engine or (None if one.claims else _named_by_file(request))
            owner = settle_engine(one.claims, above, wanted, rivals, request.config, told)
            check_mentions(owner, one.mentioned, request.config, told)
            is_apart = any(c.excludes(owner.value) or c.text in rivals for c in first.claims)
            taken = prove_survey(one, told, is_named_apart=is_apart and bool(one.claims))
            proven.append(_Proven(one, place, part, told, owner, taken))
            is_held = is_held or taken == "instead"
        except InputError as error:
            unread.append(_unread(place, part, error))
            is_in_doubt = owner or one.form.block.topic != "survey"
            is_held = is_held or bool(is_in_doubt and not unread[-1].is_withheld)
        page.told.kept |= told.kept
        above = one.claims or above
    reported = set()
    for survey in (one for one in proven if not (is_held and one.table.is_first)):
        try:
            survey.told.kept |= page.told.kept
            yield _read_survey(survey, first, request)
        except InputError as error:
            # A fault in the headings is reported once, and not for each survey under them.
            if (fault := (survey.table.form, str(error))) not in reported:
                reported.add(fault)
                yield _unread(survey.place, survey.part, error)
    yield from unread


def _read_survey(proven: _Proven, first: Candidate, request: _Request) -> SheetSurvey:
    table, place, part, told, owner, taken = proven
    page, config = table.page, request.config
    dated_by = table if taken == "survey" else first
    names = [page.title] if dated_by.is_first else []
    # Where another worksheet is dated, the file's name may give that one's date.
    if names and (len(table.book.pages) == 1 or not table.book.days):
        names.append(PurePath(request.name).stem)
    zones = dated_by.dates
    if table.book.head and not written_time(zones, names):
        zones = [labelled_times(table.book.head)]
    dated = settle_time(zones, names, told)
    headed_by = first.form if taken == "instead" else table.form
    document, account = read_table(table, headed_by, dated, owner, told)
    if request.for_history and dated is None:
        raise _undated(told)
    draft = Draft(document, written_time(zones, names), dated is not None, account)
    return identify(place, part, draft, owner.value, config, request.options)


def _named_by_file(request: _Request) -> str | None:
    """Only where neither the user nor the cells say which of several engines it is."""
    named = claim_of_name(PurePath(request.name).stem, request.config)
    engines = named[0].engines if named else None
    return min(engines) if engines and len(engines) == 1 else None


def _undated(told: Told) -> DoubtError:
    return DoubtError(
        "states no date, which the history needs; write one in the file or add --date YYYY-MM-DD",
        date_question(told, "The sheet states no date."),
    )


def _unread(place: str, part: str, error: InputError) -> Unread:
    questions = error.questions if isinstance(error, DoubtError) else ()
    return Unread(
        f"{place}: {error}", part, is_withheld=isinstance(error, LeftOutError), questions=questions
    )
