"""What the page is told of an uploaded file."""

import re
from dataclasses import dataclass, field
from typing import Any

from pydantic import TypeAdapter

from crankwatch.assessment.result import Assessment
from crankwatch.sheets import Account, Question
from crankwatch.web.queries import SheetQuery

_FLAG = re.compile(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)")
_WITHDRAW_COMMAND = re.compile(r"run `crankwatch withdraw ([^`]+)`")

Json = dict[str, Any]


@dataclass(frozen=True, slots=True, kw_only=True)
class Taken:
    survey: str
    source: str
    change: str
    """new, correction, known or superseded."""
    remarks: tuple[str, ...]
    words: list[str]
    """The remarks for someone with no command line."""
    account: Json | None
    assessment: Assessment | None = None
    """Of these readings alone, in a preview."""


@dataclass(frozen=True, slots=True)
class Fault:
    message: str
    options: list[str]
    """The parameters that the message offers as a cure."""
    words: str
    questions: list[Json]
    account: Json | None


@dataclass(slots=True)
class Receipt:
    surveys: list[Taken] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    """Cover pages, blank forms, hidden worksheets and those of other engines."""
    skipped_words: list[str] = field(default_factory=list)
    profiles: list[str] = field(default_factory=list)
    """The names of the form profiles that were saved."""

    def add_fault(
        self, message: str, questions: tuple[Question, ...] = (), account: Account | None = None
    ) -> None:
        named = dict.fromkeys(flag.replace("-", "_") for flag in _FLAG.findall(message))
        options = [name for name in named if name in SheetQuery.model_fields]
        asked = [_plain(one) for one in questions]
        self.faults.append(Fault(message, options, without_flags(message), asked, shown(account)))

    def add_skipped(self, message: str) -> None:
        self.skipped.append(message)
        self.skipped_words.append(without_flags(message))

    def to_json(self) -> bytes:
        return _RECEIPT.dump_json(self, exclude_none=True)


_RECEIPT = TypeAdapter(Receipt)


def without_flags(message: str) -> str:
    """A message gives its cause first, and then cures of which some need a command line."""
    cause, *cures = _WITHDRAW_COMMAND.sub(r"withdraw survey \1", message).split("; ")
    parts = (re.split(r",? or ", cure) for cure in cures)
    kept = (" or ".join(one for one in ways if not _FLAG.search(one)) for ways in parts)
    return "; ".join([cause, *filter(None, kept)])


def shown(account: Account | None) -> Json | None:
    if account is None:
        return None
    return {
        "grid": _plain(account.grid),
        "settings": _plain(account.settings),
        "passed_over": _plain(account.passed_over),
        "warnings": [without_flags(one) for one in account.warnings],
        "profile": account.profile,
        "can_be_saved": account.can_be_saved,
    }


def _plain(value: Any) -> Any:
    """Named tuples as objects, where JSON would make lists of them."""
    if hasattr(value, "_asdict"):
        return {name: _plain(part) for name, part in value._asdict().items()}
    return [_plain(part) for part in value] if isinstance(value, tuple) else value
