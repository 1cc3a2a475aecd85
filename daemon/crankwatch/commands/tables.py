"""Plain tables and paragraphs for the terminal, safe for users' text."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from crankwatch.commands.display import printable


def say(out: Console, text: str, style: str = "") -> None:
    out.print(printable(text, out.encoding), style=style)


def figure(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def show_rows(
    out: Console, title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]
) -> None:
    """A column with nothing in it is left out."""
    filled = [n for n in range(len(headings)) if any(row[n] for row in rows)]
    if len(filled) < 2:
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for n in filled:
        table.add_column(headings[n], justify="right" if n else "left", overflow="fold")
    for row in rows:
        table.add_row(*(printable(row[n], out.encoding) for n in filled))
    out.print()
    say(out, title, "bold")
    out.print(table)
