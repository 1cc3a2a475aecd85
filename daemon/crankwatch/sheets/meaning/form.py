"""A table with the text around it: what holds for every survey in it, worked out once."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from crankwatch.config import Config
from crankwatch.sheets.decoding.cells import Cell, Row, row_number
from crankwatch.sheets.layout.blocks import Block
from crankwatch.sheets.meaning.condition import Head, read_head
from crankwatch.sheets.meaning.conventions import as_doubts, distinct, statements_in
from crankwatch.sheets.meaning.numbering import ends_marked, numbering_stated
from crankwatch.sheets.meaning.ownership import Claim, claims_in, other_ship
from crankwatch.sheets.meaning.phrases import Phrase, of_this_occasion, phrase, phrases_in
from crankwatch.sheets.meaning.sides import heads_positions, legend_in, whose_positions
from crankwatch.sheets.meaning.signs import signs_stated
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.survey_time import (
    Zones,
    labelled_times,
    telling_of_time,
    tells_when_read,
)
from crankwatch.sheets.meaning.told import Told
from crankwatch.sheets.meaning.unit_text import unit_named
from crankwatch.sheets.options import NO_OPTIONS
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.formulas import Formula
from crankwatch.sheets.vocabulary.units import parse_value
from crankwatch.sheets.vocabulary.words import any_of, is_foreign, mentions

_GAUGE_POSITION = re.compile(r"(ga?uge|dial|indicator) (pos|loc)|position of (the )?(dial|gauge)")
_A_YEAR = re.compile(r"\b(19|20)\d\d\b")
_EARLIER = re.compile(rf"\b{any_of('earlier')}\b")


@dataclass(frozen=True, eq=False)
class Form:
    block: Block
    number: int
    """Among its worksheet's tables, from 1."""
    comments: Mapping[tuple[int, int], list[Cell]]
    """Of its worksheet, by row and column."""
    config: Config

    @cached_property
    def head(self) -> list[Phrase]:
        block = self.block
        if block.topic != "earlier" or block.caption is None:
            return list(phrases_in(of_this_occasion([*block.above, *block.table.asides])))
        # For a table of earlier readings it is the earlier date that is its own.
        title = block.caption.cell
        named = title._replace(folded=f"survey {_EARLIER.sub('', title.folded)}")
        rows = (row for row in block.around if row_number(row) >= title.row)
        return list(
            phrases_in(
                [row | {title.column: named} if title in row.values() else row for row in rows]
            )
        )

    @cached_property
    def foot(self) -> list[Phrase]:
        return list(phrases_in(of_this_occasion(self.block.below)))

    @cached_property
    def dates(self) -> Zones:
        own = telling_of_time(self.head)
        # A comment on the date may correct it, and so may a remark.
        notes = [
            note for one in own for cell in one.cells for note in self.comments.get(cell[:2], ())
        ]
        notes += (one.cells[0] for one in self.foot if tells_when_read(one.cells[0]))
        rivals = (
            n._replace(folded=re.sub(r"^\D*", "date ", n.folded))
            for n in notes
            if holds_date(n.folded) or _A_YEAR.search(n.folded)
        )
        return [[*own, *(phrase([rival]) for rival in rivals)], labelled_times(self.foot)]

    @cached_property
    def condition(self) -> Head | None:
        """None where a value is in doubt, which each survey's own answer must settle."""
        try:
            return read_head([*self.head, *self.foot], Told(NO_OPTIONS, "", frozenset()))
        except DoubtError:
            return None

    @cached_property
    def strange_labels(self) -> list[Cell]:
        """Those that are not understood, and have a figure or a date beside them."""
        found = {}
        for label, *beside in (one.cells for one in (*self.head, *self.foot)):
            words, _, rest = label.folded.partition(":")
            value = beside[0].folded if beside else rest.strip()
            if is_foreign(words) and (parse_value(value) or holds_date(value)):
                found[words] = label
        return list(found.values())

    @cached_property
    def claims(self) -> list[Claim]:
        return claims_in(self.head, self.config)

    @cached_property
    def warnings(self) -> list[str]:
        return other_ship([*self.head, *self.foot], self.config)

    @cached_property
    def legend(self) -> dict[str, str]:
        return legend_in(self.block.around)

    @cached_property
    def statements(self) -> list[Statement]:
        table, around = self.block.table, self.block.around
        by_place = [*whose_positions(around, table), *ends_marked(around, table)]
        found = statements_in(around)
        worded = {said.cell for said in found if said.setting == "numbered_from" and said.value}
        by_place = [s for s in by_place if s.setting != "numbered_from" or s.cell not in worded]
        placed = {(said.setting, said.cell) for said in by_place if said.value}
        found = [said for said in found if (said.setting, said.cell) not in placed]
        return distinct([*by_place, *self._where_they_stand(found), *self._in_the_table()])

    def _where_they_stand(self, found: list[Statement]) -> Iterator[Statement]:
        table = self.block.table
        rows = {row_number(row): row for row in self.block.around}
        throw_rows = {cell.row for cell in table.throws.values()} - {row_number(table.header)}
        corner = next(iter(table.header.values()))
        for said in found:
            if said.setting == "sign" and said.cell.row in throw_rows:
                # Beside one throw's readings, "closing, positive" may tell of that throw alone.
                yield from as_doubts([said])
            elif said.setting == "unit" and said.cell == corner and said.strength == "likely":
                # A unit that heads the table is that of its readings.
                yield said._replace(strength="plain")
            elif said.setting != "unit" or not _GAUGE_POSITION.search(said.cell.folded):
                yield said
            elif heads_positions(said.cell, rows[said.cell.row], table):
                # In the head, "Gauge position (mm)" tells where on the web the gauge sat.
                yield said

    def _in_the_table(self) -> Iterator[Statement]:
        table = self.block.table
        sums = {e.heading.cell for e in table.entries if isinstance(e.heading.meaning, Formula)}
        for cell in {cell.folded: cell for cell in reversed(table.captions)}.values():
            if (cell not in sums or not table.positions) and (unit := unit_named(cell)):
                yield unit
            if cell not in sums or mentions(cell.folded, "opens", "closes", "polarity"):
                yield from signs_stated([{cell.column: cell}])
        for throw, cell in table.throws.items():
            # A comment on a throw's heading need not say which throw it is about.
            notes = self.comments.get(cell[:2], ())
            rows = ({0: note._replace(folded=f"throw {throw} {note.folded}")} for note in notes)
            yield from as_doubts(said for row in rows for said in numbering_stated(row))
        facts = (f for entry in table.entries for f in entry.facts if f.kind in ("remarks", "text"))
        remarks: dict[str, Row] = {c.folded: {0: c} for fact in facts for c in fact[1:]}
        for bearings in self.block.bearings:
            beside = statements_in([*bearings.caption, bearings.header])
            yield from as_doubts(said for said in beside if said.setting != "unit")
        yield from as_doubts(said for row in remarks.values() for said in statements_in([row]))
