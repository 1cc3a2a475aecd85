"""Finds the tables on a worksheet, what each is said to hold, and the text that goes with it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from crankwatch.errors import InputError
from crankwatch.sheets.decoding.cells import Cell, Row, is_value, row_number
from crankwatch.sheets.layout.across import read_across
from crankwatch.sheets.layout.bearings import BearingTable, read_bearings
from crankwatch.sheets.layout.down import read_by_throw
from crankwatch.sheets.layout.log import read_log
from crankwatch.sheets.layout.table import Table
from crankwatch.sheets.layout.unknown import FEWEST_LINES, read_unknown
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.engines import engines_named
from crankwatch.sheets.vocabulary.labels import parse_pair, throws_of_pairs
from crankwatch.sheets.vocabulary.units import without_unit
from crankwatch.sheets.vocabulary.words import holds_only, mentions, words

Topic = Literal["survey", "earlier", "derived", "part"]
_Piece = tuple[list[Row], Table | BearingTable]
_TITLE_WORDS = ("reading", "title", "occasion", "earlier", "plain")
_TITLE_NOUNS = ("reading", "occasion")
_LONGEST_CAPTION_WORDS = 9
_MOST_CAPTION_ROWS = 4
_NO_TITLE = re.compile(
    r"^(remark|note|comment)|\b(date of|is|are|was|were|has|have|than|within|no change|be)\b"
)


class Caption(NamedTuple):
    topic: Topic
    cell: Cell


@dataclass(slots=True)
class Block:
    """A table with the text around it."""

    table: Table
    above: list[Row]
    caption: Caption | None = None
    below: list[Row] = field(default_factory=list)
    bearings: list[BearingTable] = field(default_factory=list)

    @property
    def topic(self) -> Topic:
        return self.caption.topic if self.caption else "survey"

    @property
    def around(self) -> list[Row]:
        return [*self.above, *self.table.asides, *self.below]


def find_blocks(rows: Sequence[Row]) -> list[Block]:
    """Text between two tables is the head of the second, unless that one is no survey."""
    rows = _with_pairs_as_throws(rows)
    pieces, foot = _pieces(rows, FEWEST_LINES)
    if not pieces:
        pieces, foot = _pieces(rows, 1)
    tables = [(text, table) for text, table in pieces if isinstance(table, Table)]
    captions = (_caption(*one, several=True, is_first=not n)[0] for n, one in enumerate(tables))
    several = len(tables) > 1 and any(not one or one.topic == "survey" for one in captions)
    blocks: list[Block] = []
    surveys: list[Block] = []
    bearings: list[BearingTable] = []
    waiting: list[Row] = []
    for text, table in pieces:
        if isinstance(table, BearingTable):
            waiting += text[: len(text) - len(table.caption)]
            (surveys[-1].bearings if surveys else bearings).append(table)
            continue
        caption, start = _caption(text, table, several=several, is_first=not blocks)
        if caption and blocks and _hangs_under(caption, rows, blocks[-1].table):
            caption = None
        is_other = caption and caption.topic != "survey"
        if is_other and several:
            waiting += text[:start]
            blocks.append(Block(table, text[start:], caption))
        elif blocks and not is_other and _continues(blocks[-1].table, table, text):
            _join(blocks[-1].table, table, text)
        else:
            surveys.append(Block(table, waiting + text, caption, bearings=bearings))
            blocks.append(surveys[-1])
            waiting, bearings = [], []
    if bearings:
        head = sorted([*waiting, *(row for one in bearings for row in one.caption)], key=row_number)
        surveys = [Block(Table(bearings[0].header), head, bearings=bearings)]
        blocks, waiting = [*surveys, *blocks], []
    if surveys and blocks[-1].topic == "earlier" and blocks[-1] is not surveys[-1]:
        blocks[-1].below, foot = _touching(foot, rows[blocks[-1].table.end - 1])
    if surveys:
        surveys[-1].below = waiting + foot
    if len(surveys) > 1 and _is_dated(foot) and not _is_dated(surveys[0].above):
        raise InputError(
            "has several tables with dates under them, so which date is whose is in doubt; "
            "move each date above its table, or give each table a worksheet"
        )
    return blocks


def topic_of(folded: str) -> Topic | None:
    """What a title says that the table under it holds. None for a remark or a field."""
    text = without_unit(re.sub(r"\(.*(?:max|limit|last|prev).*\d.*\)", "", folded))
    if mentions(text, "deflection"):
        # "Before sea trial" tells why they were read, and not that they are old.
        text = re.sub(r"\b(before|after) (sea |the )*(trials?|delivery)\b", "", text)
    if not 0 < len(words(text)) <= _LONGEST_CAPTION_WORDS or _NO_TITLE.search(text):
        return None
    has_figure = re.search(r"\d", text) and not holds_date(text)
    if mentions(text, "derived") and holds_only(text, "derived", *_TITLE_WORDS) and not has_figure:
        return "derived"
    if mentions(text, "earlier") and not mentions(text, "present", "part", "subject"):
        return "earlier" if mentions(text, *_TITLE_NOUNS) or holds_only(text, "earlier") else None
    if mentions(text, "event"):
        return None
    if mentions(text, "deflection") and not re.search(r"\b(coupling|shaft) alignment", text):
        return "survey"
    is_measured = mentions(text, "measure", "reading") or holds_only(text, "part", "title")
    if mentions(text, "part") and is_measured and not has_figure:
        return "part"
    is_present = mentions(text, "present") and holds_only(text, "present", "occasion", "reading")
    return "survey" if is_present else None


def _pieces(rows: Sequence[Row], fewest_unknown: int) -> tuple[list[_Piece], list[Row]]:
    """Each table with the text before it, and the text after them all."""
    pieces: list[_Piece] = []
    start = index = 0
    while index < len(rows):
        found = any(len(row) > 1 for row in rows[index : index + 2]) and (
            read_bearings(
                rows, index, _bearings_caption(rows[max(start, index - _MOST_CAPTION_ROWS) : index])
            )
            or read_log(rows, index)
            or read_by_throw(rows, index)
            or read_across(rows, index)
            or read_unknown(rows, index, fewest_unknown)
        )
        if found:
            pieces.append((list(rows[start:index]), found))
            start = found.end
        index = max(index + 1, start)
    return pieces, list(rows[start:])


def _bearings_caption(text: Sequence[Row]) -> Sequence[Row]:
    for count, row in enumerate(reversed(text), 1):
        title = next(iter(row.values())).folded
        if mentions(title, "deflection") and count > 1:
            break
        if len(row) == 1 and mentions(title, "part") and not mentions(title, "event"):
            is_whole_title = mentions(title, "deflection")
            return () if is_whole_title else text[-count:]
    return ()


def _caption(
    text: Sequence[Row], table: Table, *, several: bool, is_first: bool
) -> tuple[Caption | None, int]:
    """The nearest title that names a topic, and where in `text` the table's own head starts."""
    corner = next(iter(table.header.values()))
    topic = None if corner in table.captions else topic_of(corner.folded)
    if topic and topic != "survey":
        return Caption(topic, corner), len(text)
    dates = sum(holds_date(cell.folded) for row in text for cell in row.values())
    for index in reversed(range(len(text))):
        first, *others = text[index].values()
        if (topic := topic_of(first.folded)) is None or any(map(is_value, others)):
            continue
        distance = len(text) - index
        names_readings = mentions(first.folded, "reading") and not first.folded.endswith("ment")
        if topic == "earlier" and _is_dated([text[index]]):
            # "Last survey" with a date is a field of the head, unless the table has no other date.
            is_caption = several and (names_readings and distance == 1 if is_first else dates == 1)
        elif topic == "earlier":
            is_caption = several or (names_readings and not others)
        else:
            is_near = distance <= _MOST_CAPTION_ROWS or index == 0
            is_caption = topic == "survey" or (is_near and (not others or _is_dated([text[index]])))
        if is_caption:
            return Caption(topic, first), index
    return None, len(text)


def _hangs_under(caption: Caption, rows: Sequence[Row], above: Table) -> bool:
    """A title that touches the table above, and not its own, may be that one's."""
    before, after = (row_number(rows[above.end + step]) for step in (-1, 1))
    return before + 1 == caption.cell.row < after - 1


def _touching(text: Sequence[Row], last: Row) -> tuple[list[Row], list[Row]]:
    """The rows that follow a table with no blank line, and the rest."""
    count = sum(row_number(row) == row_number(last) + n for n, row in enumerate(text, 1))
    return list(text[:count]), list(text[count:])


def _continues(first: Table, second: Table, between: list[Row]) -> bool:
    """A long engine's form breaks its table in two, and a log repeats its headings on each page."""
    if first.is_log and second.is_log and not between:
        return True
    names_engine = any(engines_named(cell.folded) for row in between for cell in row.values())
    are_halves = bool(first.throws and second.throws) and first.throws.keys().isdisjoint(
        second.throws
    )
    return are_halves and not _is_dated(between) and not names_engine


def _join(first: Table, second: Table, between: list[Row]) -> None:
    first.throws |= second.throws
    first.positions += second.positions
    first.entries += second.entries
    first.captions += second.captions
    first.asides += between + second.asides
    first.passed_over |= second.passed_over
    first.unknown |= second.unknown
    first.faults += second.faults


def _is_dated(rows: Sequence[Row]) -> bool:
    return any(holds_date(cell.folded) for row in rows for cell in row.values())


def _with_pairs_as_throws(rows: Sequence[Row]) -> Sequence[Row]:
    """A V engine's headings name two cylinders, and only all of them together tell the throws."""
    lines: dict[tuple[str, int], dict[Cell, tuple[int, int]]] = {}
    for cell in (cell for row in rows for cell in row.values() if len(cell.folded) > 2):
        if not is_value(cell) and (pair := parse_pair(cell.folded)):
            lines.setdefault(("row", cell.row), {})[cell] = pair
            lines.setdefault(("column", cell.column), {})[cell] = pair
    renamed = {
        cell: cell._replace(folded=f"throw {throw}")
        for pairs in lines.values()
        if len(set(pairs.values())) > 1
        for cell, throw in zip(pairs, throws_of_pairs(list(pairs.values())) or (), strict=False)
    }
    return (
        [{c: renamed.get(cell, cell) for c, cell in row.items()} for row in rows]
        if renamed
        else rows
    )
