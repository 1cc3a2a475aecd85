"""How a sheet was read, for the user to check and to put right."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from crankwatch.sheets.questions import Question


class Source(NamedTuple):
    kind: Literal["cell", "name", "config", "flag", "answer", "profile", "default"]
    words: str
    """Such as "cell A3 ('Readings in mm')" or "the config"."""
    cell: str | None = None


class Setting(NamedTuple):
    key: str
    """unit, sign, numbered_from, position_of, first_side, positions, engine or date."""
    title: str
    value: str
    words: str
    source: Source
    change: Question | None
    """Answer it to have the sheet read another way."""


class GridRow(NamedTuple):
    label: str
    """As the sheet writes it."""
    words: str
    """What it was taken for, such as "top"."""
    values: tuple[float | None, ...]
    """As written, one for each of the grid's throws."""
    cells: tuple[str | None, ...]
    change: Question | None = None


class Grid(NamedTuple):
    throws: tuple[int, ...]
    """By the sheet's own numbers."""
    rows: tuple[GridRow, ...]


class FormText(NamedTuple):
    """What a form profile keeps."""

    fixed: frozenset[str]
    answers: Mapping[str, str]
    statements: frozenset[str] = frozenset()
    """The form's words on each matter that was answered."""


@dataclass(frozen=True, slots=True)
class Account:
    grid: Grid
    settings: tuple[Setting, ...]
    form: FormText
    passed_over: tuple[Question, ...] = ()
    """Labels with figures that were not used. These need no answer, but may be given one."""
    warnings: tuple[str, ...] = ()
    """Those of the survey's remarks that must not be missed, such as another ship's name."""
    profile: str | None = None
    """The name of the form profile that applied."""
    can_be_saved: bool = False
    """Some answer holds for the next sheet on this form too, and no profile has it yet."""
