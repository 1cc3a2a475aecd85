"""A file's worksheets, laid out, and what the text anywhere in the file says for each table."""

import re
from collections.abc import Sequence
from functools import cached_property

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.sheets.decoding.cells import Cell, Row, Worksheet, is_number, make_notes, row_number
from crankwatch.sheets.layout.blocks import find_blocks, topic_of
from crankwatch.sheets.meaning.conventions import as_doubts, distinct, statements_in
from crankwatch.sheets.meaning.form import Form
from crankwatch.sheets.meaning.ownership import Claim, claim_of_name, claims_in, other_ship
from crankwatch.sheets.meaning.phrases import Phrase, phrase, phrases_in
from crankwatch.sheets.meaning.sides import legend_in
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.survey_time import written_time
from crankwatch.sheets.meaning.told import Told
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.profiles import Profile, fixed_text
from crankwatch.sheets.vocabulary.words import fold

# A cover page has fewer numbers than this, and a survey has more.
_FEWEST_NUMBERS_OF_A_SURVEY = 12
_ENCLOSURE = re.compile(r"\b(calibrat|revision|permit\b|(gauge|instrument) cert)")


class Page:
    def __init__(
        self, sheet: Worksheet, config: Config, options: SheetOptions, profiles: Sequence[Profile]
    ) -> None:
        self.title, self.is_hidden, self.config = sheet.title, sheet.is_hidden, config
        self.told = Told(options, sheet.title, frozenset())
        self.rows: list[Row] = []
        self.notes: list[Cell] = []
        self.forms: list[Form] = []
        self.error: InputError | None = None
        comments: dict[tuple[int, int], list[Cell]] = {}
        try:
            rows, self.notes = sheet.read()
            for note in self.notes:
                comments.setdefault(note[:2], []).append(note)
            self.told.recognise(fixed_text(rows, [config.vessel, *config.engines]), rows, profiles)
            self.rows = [self.told.retold(row) for row in rows]
            blocks = enumerate(find_blocks(self.rows), 1)
            self.forms = [Form(block, number, comments, config) for number, block in blocks]
        except InputError as error:
            self.error = error
        self.surveys = [form for form in self.forms if form.block.topic == "survey"]

    @cached_property
    def is_cover(self) -> bool:
        """It holds text and no table, so that what it says is meant for the other worksheets."""
        numbers = sum(is_number(cell) for row in self.rows for cell in row.values())
        return not self.forms and not self.error and numbers < _FEWEST_NUMBERS_OF_A_SURVEY

    @property
    def is_of_other_things(self) -> bool:
        return any(topic_of(title) in ("part", "derived") for title in self._titles)

    @property
    def is_an_enclosure(self) -> bool:
        """Such as the gauge's certificate, whose date and fields are its own."""
        return self.is_of_other_things or any(map(_ENCLOSURE.search, self._titles))

    @property
    def _titles(self) -> list[str]:
        return [fold(self.title), *(next(iter(row.values())).folded for row in self.rows[:1])]

    @cached_property
    def margins(self) -> list[Phrase]:
        """The page's header, footer and text boxes."""
        return [phrase([note]) for note in self.notes if not note.row]

    @cached_property
    def claims(self) -> list[Claim]:
        """Those that hold for all its tables: its name, and the foot of a single one."""
        foot = self.surveys[0].foot if len(self.surveys) == 1 else []
        named = claim_of_name(self.title, self.config)
        return [*named, *claims_in(foot, self.config, in_foot=True)]

    @cached_property
    def warnings(self) -> list[str]:
        first = [warning for form in self.surveys[:1] for warning in form.warnings]
        return first or other_ship(self.margins, self.config)

    @cached_property
    def legend(self) -> dict[str, str]:
        rows = [*self.rows * self.is_cover, *({0: note} for note in self.notes)]
        return legend_in(rows) | {k: v for form in self.surveys for k, v in form.legend.items()}

    @cached_property
    def in_notes(self) -> list[Statement]:
        readings = {entry.cell[:2] for form in self.forms for entry in form.block.table.entries}
        name = statements_in([{0: one} for one in make_notes("the worksheet's name", self.title)])
        found = list(as_doubts(said for said in name if said.value or "=" in self.title))
        for note in {note.folded: note for note in self.notes}.values():
            said = statements_in([{0: note}])
            found += as_doubts(said) if note[:2] in readings else said
        return found

    @cached_property
    def shared(self) -> list[Statement]:
        """The head of the first table and the foot of the last speak for all."""
        if not self.surveys:
            return []
        top = self.surveys[-1].block.below[:1]
        foot = [
            s for s in self.surveys[-1].statements for row in top if s.cell >= min(row.values())
        ]
        return [*self.surveys[0].statements, *foot]

    @cached_property
    def apart(self) -> list[Statement]:
        """By tables that are no surveys. Other measurements have units of their own."""
        others = (
            (form, s)
            for form in self.forms
            if form.block.topic != "survey"
            for s in form.statements
        )
        return distinct(
            as_doubts(s for f, s in others if s.setting != "unit" or f.block.topic != "part")
        )

    @cached_property
    def statements(self) -> list[Statement]:
        """All that it says of deflections, as another worksheet would cite it."""
        own = [said for form in self.surveys for said in form.statements]
        if not self.forms:
            own = [s for s in statements_in(self.rows) if self.is_cover or s.setting != "unit"]
        return [s._replace(cell=self.cited(s.cell)) for s in distinct([*own, *self.in_notes])]

    def cited(self, cell: Cell) -> Cell:
        where = f" of worksheet {self.title!r}" if self.title else ""
        return cell._replace(where=cell.where + where)


class Book:
    def __init__(self, pages: list[Page], config: Config) -> None:
        self.pages = _with_bearings_joined(pages)
        is_alone = sum(len(page.forms) for page in self.pages) <= 1
        for page in self.pages:
            page.told.is_alone = is_alone
        covers = [page for page in self.pages if page.is_cover]
        seen = (page for page in covers if not page.is_hidden and not page.is_an_enclosure)
        rows = ([{n: page.cited(c) for n, c in row.items()} for row in page.rows] for page in seen)
        shown = [one for own in rows for one in phrases_in(own)]
        self.claims, self.warnings = claims_in(shown, config), other_ship(shown, config)
        # With several surveys, the cover's date and draughts may be those of any.
        is_only = sum(len(page.surveys) for page in self.pages) == 1
        self.head = shown if is_only else []
        self.legend = {key: words for page in covers for key, words in page.legend.items()}
        self._on_covers = distinct(
            said
            for page in covers
            for said in (as_doubts(page.statements) if page.is_hidden else page.statements)
        )

    def stated_for(self, form: Form, page: Page) -> list[Statement]:
        """Its own words and the cover's; and where those are silent, whatever else may apply."""
        found = [*form.statements, *page.in_notes, *self._on_covers]
        # The head of the next table may as well be the foot of this one.
        for following in page.forms[form.number : form.number + 1]:
            top = row_number(following.block.table.header)
            unclear = (
                s for s in following.statements if s.strength != "plain" and s.cell.row < top
            )
            found += as_doubts(
                s for s in unclear if s.setting != "unit" or following.block.topic != "part"
            )
        if any(table.measures for table in form.block.bearings):
            found += [s._replace(only_for=None) for s in found if s.only_for == "bearings"]
        for others in (page.shared, page.apart, self._elsewhere):
            settled = {said.setting for said in found if said.strength == "plain"}
            found += [said for said in others if said.setting not in settled]
        return distinct(found)

    @cached_property
    def days(self) -> set[str]:
        """Those that the cells give for the tables that are not said to be earlier ones."""
        present = (page for page in self.pages if topic_of(fold(page.title)) != "earlier")
        return {written_time(f.dates, ())[:10] for page in present for f in page.surveys} - {""}

    @cached_property
    def _elsewhere(self) -> list[Statement]:
        """What is said plainly for some other table. A silent one may have been read alike."""
        said = (one for page in self.pages if not page.is_cover for one in page.statements)
        plain = {
            (s.setting, s.value, s.only_for): s for s in said if s.strength in ("plain", "aft")
        }
        return list(as_doubts(plain.values()))


def _with_bearings_joined(pages: list[Page]) -> list[Page]:
    """A worksheet of bearings alone goes with the survey of its date, or with the only one."""
    forms = [(page, form) for page in pages if not page.is_hidden for form in page.surveys]
    alone = [
        (p, f)
        for p, f in forms
        if f.block.bearings and not (f.block.table.throws or f.block.table.unknown)
    ]
    read = [form for _, form in forms if form.block.table.entries] if alone else []
    hosts = {written_time(form.dates, ())[:10]: form for form in read}
    hosts |= {"": read[0]} if len(read) == 1 else {}
    for page, form in alone:
        if host := hosts.get(written_time(form.dates, ())[:10]):
            host.block.bearings += form.block.bearings
            pages = [other for other in pages if other is not page]
    return pages
