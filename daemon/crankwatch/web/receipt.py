"""What the page is told of an uploaded file."""

import re
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from pydantic import TypeAdapter

from crankwatch.assessment.result import Assessment
from crankwatch.sheets import Account, Question
from crankwatch.web.queries import SheetQuery

_FLAG_NAMES = (*SheetQuery.model_fields, "engine", "opening_positive", "answer")
_FLAG = re.compile(rf"--({'|'.join(_FLAG_NAMES).replace('_', '-')})(?![\w-])")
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
    left_out: list[Fault] = field(default_factory=list)
    """The same, with what would have them read after all."""
    profiles: list[str] = field(default_factory=list)
    """The names of the form profiles that were saved."""

    def add_fault(
        self, message: str, questions: tuple[Question, ...] = (), account: Account | None = None
    ) -> None:
        self.faults.append(_fault(message, questions, account))

    def add_skipped(self, message: str, questions: tuple[Question, ...]) -> None:
        self.skipped.append(message)
        self.left_out.append(_fault(message, questions, None))

    def to_json(self) -> bytes:
        return _RECEIPT.dump_json(self, exclude_none=True)


_RECEIPT = TypeAdapter(Receipt)


def _fault(message: str, questions: tuple[Question, ...], account: Account | None) -> Fault:
    named = dict.fromkeys(flag.replace("-", "_") for flag in _FLAG.findall(message))
    options = [name for name in named if name in SheetQuery.model_fields]
    return Fault(message, options, without_flags(message), _plain(questions), shown(account))


def without_flags(message: str) -> str:
    """A message gives its cause first, and then cures of which some need a command line."""
    cause, *cures = _WITHDRAW_COMMAND.sub(r"withdraw survey \1", message).split("; ")
    cause = _FLAG.sub(lambda flag: f"the {flag[1].replace('-', ' ')} that you gave", cause)
    return "; ".join([cause, *filter(None, map(_cure_without_flags, cures))])


def _cure_without_flags(cure: str) -> str:
    if not _FLAG.search(cure):
        return cure
    return " or ".join(takewhile(lambda way: not _FLAG.search(way), re.split(",? or |, ", cure)))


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
