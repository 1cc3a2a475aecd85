"""What a sheet leaves in doubt, as questions that a terminal and the page can both put."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from crankwatch.errors import InputError


class Choice(NamedTuple):
    value: str
    words: str


class Question(NamedTuple):
    id: str
    """The key of its answer in `SheetOptions.answers`."""
    ask: str
    """Whole sentences, which name the cell and no flag."""
    choices: tuple[Choice, ...] = ()
    kind: Literal["choice", "date", "number"] = "choice"
    """A date is answered as 2026-11-14, and a number with a decimal point."""
    cell: str | None = None
    """Such as "B7"."""
    text: str = ""
    """What that cell holds."""


class DoubtError(InputError):
    """The reading stops until these are answered. The message offers flags instead."""

    def __init__(self, message: str, *questions: Question) -> None:
        super().__init__(message)
        self.questions = questions


class LeftOutError(DoubtError):
    """No fault, unless the file holds nothing else. An answer may still bring it in."""

    def __init__(self, cause: str, *questions: Question) -> None:
        super().__init__(f"is left out, because {cause}", *questions)


def choices(words_by_value: Mapping[str, str]) -> tuple[Choice, ...]:
    return tuple(Choice(value, words) for value, words in words_by_value.items())
