"""A table with the text around it: what holds for every survey in it, worked out once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from crankwatch.sheets.decoding.cells import Cell, Row, row_number
from crankwatch.sheets.layout.blocks import Block
from crankwatch.sheets.layout.table import Heading
from crankwatch.sheets.meaning.conventions import as_doubts, distinct, statements_in
from crankwatch.sheets.meaning.numbering import ends_marked
from crankwatch.sheets.meaning.phrases import Phrase, of_this_occasion, phrase, phrases_in
from crankwatch.sheets.meaning.sides import heads_positions, whose_positions, with_legend
from crankwatch.sheets.meaning.signs import signs_stated
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.survey_time import Zones, labelled_times, telling_of_time
from crankwatch.sheets.meaning.unit_text import unit_named
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.formulas import Formula
from crankwatch.sheets.vocabulary.words import mentions

_GAUGE_POSITION = re.compile(
    r"(gauge|gage|dial|indicator) (pos|loc)|position of (the )?(dial|gauge)"
)


@dataclass(frozen=True, eq=False)
class Form:
    block: Block
    notes: Sequence[Cell]
    """Of its worksheet."""

    @cached_property
    def above(self) -> list[Phrase]:
        return list(phrases_in(of_this_occasion([*self.block.above, *self.block.table.asides])))

    @cached_property
    def below(self) -> list[Phrase]:
        return list(phrases_in(of_this_occasion(self.block.below)))

    @cached_property
    def head(self) -> list[Phrase]:
        """As `above`, for a table whose title says that it is an earlier survey."""
        if self.block.topic != "earlier" or self.block.caption is None:
            return self.above
        title = self.block.caption.cell
        days = re.sub(
            r"[^\W\d]+", lambda word: word[0] * (not mentions(word[0], "earlier")), title.folded
        )
        rows = [
            {
                c: cell._replace(folded=f"survey {days}") if cell == title else cell
                for c, cell in row.items()
            }
            for row in self.block.around
            if row_number(row) >= title.row
        ]
        return list(phrases_in(rows))

    @cached_property
    def dates(self) -> Zones:
        dated = {cell[:2] for p in self.head for cell in p.cells if holds_date(cell.folded)}
        # A comment on the date may correct it.
        remarked = [
            n._replace(folded=f"date {n.folded[re.search(r'[0-9]|$', n.folded).start() :]}")
            for n in self.notes
            if n[:2] in dated and holds_date(n.folded)
        ]
        return [
            [*telling_of_time(self.head), *(phrase([note]) for note in remarked)],
            labelled_times(self.below),
        ]

    @cached_property
    def positions(self) -> list[Heading]:
        rows = [*self.block.around, *({note.column: note} for note in self.notes)]
        return with_legend(self.block.table.positions, rows)

    @cached_property
    def statements(self) -> list[Statement]:
        table, around = self.block.table, self.block.around
        by_place = [*whose_positions(around, table), *ends_marked(around, table)]
        placed = {(said.setting, said.cell) for said in by_place}
        rows = {row_number(row): row for row in around}
        # Beside one throw's readings, "closing, positive" may tell of that throw alone.
        throw_rows = {cell.row for cell in table.throws.values()} - {row_number(table.header)}
        found = []
        for said in statements_in(around):
            is_field = said.setting == "unit" and _GAUGE_POSITION.search(said.cell.folded)
            if is_field and not heads_positions(said.cell, rows[said.cell.row], table):
                continue
            if (said.setting, said.cell) not in placed:
                found += (
                    as_doubts([said])
                    if said.setting == "sign" and said.cell.row in throw_rows
                    else [said]
                )
        return distinct([*by_place, *found, *self._in_headings(), *self._in_remarks()])

    def _in_headings(self) -> list[Statement]:
        table = self.block.table
        sums = {
            entry.heading.cell
            for entry in table.entries
            if isinstance(entry.heading.meaning, Formula)
        }
        cells = {cell.folded: cell for cell in reversed(table.captions)}.values()
        worded = [
            c for c in cells if c not in sums or mentions(c.folded, "opens", "closes", "polarity")
        ]
        units = (unit_named(cell) for cell in cells if cell not in sums or not table.positions)
        return [
            *filter(None, units),
            *(said for c in worded for said in signs_stated([{c.column: c}])),
        ]

    def _in_remarks(self) -> list[Statement]:
        facts = (fact for entry in self.block.table.entries for fact in entry.facts)
        cells = {f.cell.folded: f.cell for f in facts if f.kind in ("remarks", "text")}
        headings = [
            cell
            for cell in self.block.table.header.values()
            if any(c.column == cell.column for c in cells.values())
        ]
        rows: list[Row] = [{0: cell} for cell in (*headings, *cells.values())]
        return list(as_doubts(said for row in rows for said in statements_in([row])))
