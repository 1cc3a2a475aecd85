"""A file's worksheets, laid out, and what the text anywhere in the file says for each table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.sheets.decoding.cells import Cell, Row, Worksheet, is_number, make_notes
from crankwatch.sheets.layout.blocks import find_blocks, topic_of
from crankwatch.sheets.meaning.conventions import as_doubts, distinct, statements_in
from crankwatch.sheets.meaning.form import Form
from crankwatch.sheets.meaning.phrases import Phrase, phrase, phrases_in
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.survey_time import written_time
from crankwatch.sheets.meaning.told import Told, ask
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.profiles import Profile, digest, find_profile, fixed_text
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.words import fold

# A cover page has fewer numbers than this, and a survey has more.
_FEWEST_NUMBERS_OF_A_SURVEY = 12


@dataclass(eq=False)
class Page:
    title: str
    is_hidden: bool
    told: Told
    rows: list[Row] = field(default_factory=list)
    notes: list[Cell] = field(default_factory=list)
    forms: list[Form] = field(default_factory=list)
    error: InputError | None = None

    @cached_property
    def is_cover(self) -> bool:
        """It holds text and no table, so that what it says is meant for the other worksheets."""
        numbers = sum(is_number(cell) for row in self.rows for cell in row.values())
        return not self.forms and not self.error and numbers < _FEWEST_NUMBERS_OF_A_SURVEY

    @property
    def is_of_other_things(self) -> bool:
        titles = (self.title, *(next(iter(row.values())).text for row in self.rows[:1]))
        return any(topic_of(fold(title)) in ("part", "derived") for title in titles)

    @cached_property
    def surveys(self) -> list[Form]:
        return [form for form in self.forms if form.block.topic == "survey"]

    @cached_property
    def margins(self) -> list[Phrase]:
        """The page's header, footer and text boxes."""
        return [phrase([note]) for note in self.notes if not note.row]

    @cached_property
    def in_notes(self) -> list[Statement]:
        readings = {entry.cell[:2] for form in self.forms for entry in form.block.table.entries}
        found: list[Statement] = []
        for note in {note.folded: note for note in self.notes}.values():
            said = statements_in([{note.column: note}])
            found += as_doubts(said) if note[:2] in readings else said
        names = make_notes("the worksheet's name", self.title)
        return [*found, *as_doubts(s for s in statements_in([{0: n} for n in names]) if s.value)]

    @cached_property
    def statements(self) -> list[Statement]:
        """All that it says, as another worksheet would cite it."""
        own = [said for form in self.forms for said in form.statements] or statements_in(
            self.rows * (not self.forms)
        )
        where = f" of worksheet {self.title!r}"
        return [
            s._replace(cell=s.cell._replace(where=s.cell.where + where))
            for s in distinct([*own, *self.in_notes])
        ]


def open_page(
    sheet: Worksheet, config: Config, options: SheetOptions, profiles: Sequence[Profile]
) -> Page:
    page = Page(sheet.title, sheet.is_hidden, Told(options, sheet.title, frozenset()))
    try:
        rows, page.notes = sheet.read()
        page.told.fixed = fixed_text(rows, [config.vessel, *config.engines])
        _apply_profile(page.told, rows, profiles)
        page.rows = [page.told.retold(row) for row in rows]
        page.forms = [Form(block, page.notes) for block in find_blocks(page.rows)]
    except InputError as error:
        page.error = error
    return page


class Book:
    def __init__(self, pages: list[Page]) -> None:
        self.pages = pages
        self._join_bearings()
        is_alone = sum(len(page.forms) for page in pages) <= 1
        for page in pages:
            page.told.is_alone = is_alone

    @cached_property
    def covers(self) -> list[Phrase]:
        shown = (page for page in self.pages if page.is_cover and not page.is_hidden)
        return [one for page in shown for one in phrases_in(page.rows)]

    def stated_for(self, form: Form, page: Page) -> list[Statement]:
        """Its own words, or else its worksheet's; the cover's; and whatever else may apply."""
        found = [*form.statements, *page.in_notes, *self._on_covers]
        first, last = (page.surveys or [form])[0], (page.surveys or [form])[-1]
        foot = [
            s
            for s in last.statements
            if s.cell.row > max(c.row for c in last.block.table.header.values())
            and any(s.cell in row.values() for row in last.block.below[:200])
        ]
        apart = (
            [
                s
                for other in page.forms
                if other.block.topic != "survey" and other is not form
                for s in other.statements
                if s.setting != "unit"
            ]
            if len(page.forms) > len(page.surveys)
            else []
        )
        for others in ([*first.statements, *foot], list(as_doubts(apart)), self._elsewhere):
            settled = {said.setting for said in found if said.strength == "plain"}
            found += [said for said in others if said.setting not in settled]
        return distinct(found)

    @cached_property
    def _on_covers(self) -> list[Statement]:
        found: list[Statement] = []
        for page in (page for page in self.pages if page.is_cover):
            found += as_doubts(page.statements) if page.is_hidden else page.statements
        return distinct(found)

    @cached_property
    def _elsewhere(self) -> list[Statement]:
        """What is said plainly for some other table. A silent one may have been read alike."""
        found = {}
        for page in (page for page in self.pages if not page.is_cover):
            for said in page.statements:
                if said.strength in ("plain", "aft") and (
                    said.setting != "unit"
                    or (
                        page.surveys
                        and said.value in {s.value for f in page.surveys[:1] for s in f.statements}
                    )
                ):
                    found[said.setting, said.value, said.only_for] = said
        return list(as_doubts(found.values()))

    def _join_bearings(self) -> None:
        """A worksheet of bearings goes with the survey of its date, or with the only one."""
        forms = [(page, form) for page in self.pages if not page.is_hidden for form in page.surveys]
        alone = [
            (page, form)
            for page, form in forms
            if form.block.bearings and not form.block.table.throws
        ]
        read = [form for _, form in forms if form.block.table.entries]
        by_day = {written_time(form.dates, ())[:10]: form for form in read} if alone else {}
        for page, form in alone:
            day = written_time(form.dates, ())[:10]
            if (
                host := by_day.get(day)
                if day
                else read[0]
                if len(read) == 1 and page.title
                else None
            ):
                host.block.bearings += form.block.bearings
                self.pages.remove(page)


def _apply_profile(told: Told, rows: Sequence[Row], profiles: Sequence[Profile]) -> None:
    if not profiles:
        return
    labels = {told.label_id(cell) for row in rows for cell in row.values() if not is_number(cell)}
    profile, is_same = find_profile(profiles, told.fixed, labels)
    if profile and not is_same:
        key, answers = f"form@{digest(told.fixed)}", told.options.answers
        answer = answers.get(key) or answers.get("form")
        if answer not in ("same", "other"):
            changed = sorted(told.fixed - profile.form.fixed) or sorted(
                profile.form.fixed - told.fixed
            )
            cause = f"the sheet is like the form {profile.name}, but its text differs in {changed[0][:60]!r}"
            offered = {"same": "yes, read it in the same way", "other": "no, it is another form"}
            raise DoubtError(
                f"{cause}; say whether it is the same form",
                ask(key, f"{cause}. Is it the same form?", offered),
            )
        told.has_changed = True
        profile = profile if answer == "same" else None
    told.profile = profile
