"""A table with one reading a row."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from crankwatch.sheets.decoding.cells import Row, is_number, is_value
from crankwatch.sheets.layout.columns import Columns
from crankwatch.sheets.layout.table import Heading, Table, parse_heading, tells_occasion, throw_in
from crankwatch.sheets.vocabulary.labels import NUMBER_WORD, THROW_WORD, Label, parse_angle
from crankwatch.sheets.vocabulary.units import without_unit
from crankwatch.sheets.vocabulary.words import mentions

MOST_ROWS_UNDER_HEADER = 3
# The surer heading comes first: a "No." may only count the rows.
_THROW_HEADINGS = (
    re.compile(rf"({NUMBER_WORD}\W*)?{THROW_WORD}(\W*{NUMBER_WORD})?\W*(\(.*\)|from .*)?"),
    re.compile(rf"unit(\W*{NUMBER_WORD})?\W*"),
    re.compile(rf"{NUMBER_WORD}\W*"),
)
PLACE_HEADING = re.compile(
    r"((crankpin|crank|pin|dial gauge|gauge|dial|indicator) )?"
    r"(pos\.?|position|location|angle|deg|degrees)( of .*|\W*(deg|degrees)?\W*)"
)
VALUE_HEADING = re.compile(
    r"((dial|gauge|web|measured|present|current|actual) )*"
    r"(value|reading|deflection|measurement|opening|closing|dial)s?( today| now)?\W*(\(.*\))?|"
)


class _LogColumns(NamedTuple):
    places: list[int]
    values: list[int]


def read_log(rows: Sequence[Row], start: int) -> Table | None:
    """The log whose headings are in `rows[start]`, if there is one."""
    header = rows[start]
    if (columns := log_columns(header)) is None:
        return None
    under = rows[start + 1 : start + 1 + MOST_ROWS_UNDER_HEADER]
    candidates = [c for row in under for c, cell in row.items() if throw_in(cell) is not None]
    if not (throw_column := headed_as_throws(header, candidates)):
        return None
    value_column, *rivals = columns.values
    table = Table(header, captions=[header[value_column]], is_log=True)
    if rivals:
        table.unknown = {header[column]: "column" for column in columns.values}
    lines = _lines(table, rows, start, throw_column, columns)
    labels = [throw_column, *columns.places]
    others = Columns(table, [row for row, _, _ in lines], [value_column], labels)
    table.set_aside(header, others.used)
    for row, throw, heading in lines:
        facts = others.facts(row)
        earlier = next((fact.cell for fact in facts if tells_occasion(fact.cell)), None)
        if earlier and all(fact.kind != "date" for fact in facts):
            table.passed_over[earlier._replace(row=0, column=0, where="each row marked so")] = None
            continue
        table.throws.setdefault(throw, row.get(throw_column, heading.cell))
        table.add(throw, heading, others.value(row, value_column), facts)
        table.set_aside(row, [*others.used, *labels])
    others.account_for_the_rest("column")
    headings = dict.fromkeys(heading for _, _, heading in lines)
    table.positions = [heading for heading in headings if isinstance(heading.meaning, Label)]
    table.captions += [heading.cell for heading in headings]
    return table if table.end else None


def log_columns(header: Row) -> _LogColumns | None:
    words = {c: without_unit(cell.folded) for c, cell in header.items() if not is_number(cell)}
    if not any(form.fullmatch(word) for word in words.values() for form in _THROW_HEADINGS):
        return None
    places = [column for column, word in words.items() if PLACE_HEADING.fullmatch(word)]
    values = [column for column, word in words.items() if VALUE_HEADING.fullmatch(word)]
    values = [column for column in values if not mentions(words[column], "earlier")]
    return _LogColumns(places, values) if places and values else None


def headed_as_throws(header: Row, columns: Sequence[int]) -> int | None:
    headings = {
        column: without_unit(header[column].folded) for column in columns if column in header
    }
    found = (c for form in _THROW_HEADINGS for c, text in headings.items() if form.fullmatch(text))
    return next(found, None)


def _lines(
    table: Table, rows: Sequence[Row], start: int, throw_column: int, columns: _LogColumns
) -> list[tuple[Row, int, Heading]]:
    lines, throw = [], None
    known: dict[str, Heading | None] = {}
    for index in range(start + 1, len(rows)):
        row = rows[index]
        if log_columns(row) or (table.end and _heads_another_table(row, throw_column)):
            break
        # A row may give both a position and its angle. The position counts.
        place = min((row[c] for c in columns.places if c in row), key=is_number, default=None)
        if place and place.folded not in known:
            angle = parse_angle(place.folded)
            known[place.folded] = Heading(place, angle) if angle else parse_heading(place)
        heading, value = place and known[place.folded], row.get(columns.values[0])
        # A blank throw is the one above it, as merged cells leave it.
        named = row.get(throw_column)
        throw = throw_in(named) if named else throw
        if heading and throw is not None:
            lines.append((row, throw, heading))
        elif value and is_value(value) and (heading or throw_in(named) is not None):
            table.account_for(
                named if heading else place, [value], "throw" if heading else "position"
            )
        else:
            continue
        table.asides += [rows[i] for i in range(max(table.end, start + 1), index)]
        table.end = index + 1
    return lines


def _heads_another_table(row: Row, throw_column: int) -> bool:
    first, *others = row.values()
    if len(others) < 2 or throw_column not in row or throw_in(row[throw_column]) is not None:
        return False
    numbers = [throw_in(cell) for cell in others]
    return numbers[:2] == [1, 2] or not any(map(is_value, (first, *others)))
