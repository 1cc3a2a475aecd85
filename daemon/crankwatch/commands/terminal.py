"""Plain tables and paragraphs for any terminal, safe for users' text."""

import unicodedata
from collections.abc import Container, Sequence

from rich.box import Box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_PLAIN_SPELLINGS = {"−": "-", "–": "-", "—": "-", "±": "+/-", "×": "x", "°": "deg ", "’": "'"}
# In ASCII, so that the table looks the same on every terminal.
_RULED_HEAD = Box("    \n    \n -- \n" + "    \n" * 5, ascii=True)

Column = tuple[str, Sequence[str | Text]]


def console() -> Console:
    """Markup is off, so that a user's text is printed as it is."""
    return Console(markup=False, highlight=False, emoji=False)


def printable(text: str, encoding: str) -> str:
    """Text that this encoding can carry, without the control codes that a terminal would obey."""
    return "".join(_printable_character(character, encoding) for character in text)


def _printable_character(character: str, encoding: str) -> str:
    if not character.isprintable():
        return " "
    if character.encode(encoding, errors="ignore"):
        return character
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", errors="ignore").decode()
    return _PLAIN_SPELLINGS.get(character, unaccented or "?")


def say(out: Console, text: str, style: str = "") -> None:
    out.print(printable(text, out.encoding), style=style)


def figure(value: float | None, form: str) -> str:
    """`form` is such as `+.2f`. A value that rounds to zero shows no minus."""
    return "" if value is None else format(value, form.replace(".", "z."))


def show_table(
    out: Console, title: str, columns: Sequence[Column], left: Container[str] = ()
) -> None:
    """Empty columns are left out, and so is a table with nothing beside its first column."""
    filled = [(heading, cells) for heading, cells in columns if any(cells)]
    if len(filled) < 2:
        return
    table = Table(box=_RULED_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, _ in filled:
        table.add_column(heading, justify="left" if heading in left else "right", overflow="fold")
    for row in zip(*(cells for _, cells in filled), strict=True):
        table.add_row(*(printable(c, out.encoding) if isinstance(c, str) else c for c in row))
    out.print()
    say(out, title, "bold")
    out.print(table)


def show_rows(
    out: Console, title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]
) -> None:
    """A table whose first column names its rows."""
    columns = [(heading, [row[n] for row in rows]) for n, heading in enumerate(headings)]
    show_table(out, title, columns, left=headings[:1])


def show_list(out: Console, title: str, items: Sequence[tuple[Text, str]]) -> None:
    if not items:
        return
    grid = Table.grid(padding=(0, 1))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for mark, message in items:
        grid.add_row(mark, Text(printable(message, out.encoding)))
    out.print(f"\n{title}", style="bold")
    out.print(grid)
