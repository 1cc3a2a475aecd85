"""What the user has told of a worksheet: by a flag, by an answer, or in the form's profile."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from crankwatch.errors import InputError
from crankwatch.sheets.account import FormText, Source
from crankwatch.sheets.decoding.cells import PASSED_OVER, Cell, Row, is_number
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.profiles import Profile, digest, find_profile
from crankwatch.sheets.questions import DoubtError, Question, choices
from crankwatch.sheets.vocabulary.units import UNIT_WORDS, unit_in
from crankwatch.sheets.vocabulary.words import fold, plain, words

IGNORE = "ignore"
CONFIG, DEFAULT = Source("config", "the config"), Source("default", "default")
FLAG, _ANSWER = Source("flag", "a flag"), Source("answer", "your answer")
_SAME_FORM = {"same": "yes, read it in the same way", "other": "no, it is another form"}


class Given(NamedTuple):
    value: str
    source: Source


def from_cell(cell: Cell) -> Source:
    return Source("cell", cell.quoted, cell.address)


def ask(key: str, question: str, offered: Mapping[str, str], cell: Cell | None = None) -> Question:
    question = question[0].upper() + question[1:]
    return Question(
        key,
        question,
        choices(offered),
        "choice",
        cell and cell.address,
        cell.text[:200] if cell else "",
    )


@dataclass
class Told:
    options: SheetOptions
    title: str
    fixed: frozenset[str]
    profile: Profile | None = None
    is_alone: bool = True
    """The file has one table, so that an answer needs no mark of which it is meant for."""
    has_changed: bool = False
    """The form is like one that has a profile, and the user has said what to make of that."""
    survey: str = ""
    """Marks the answers for one of several surveys."""
    kept: dict[str, str] = field(default_factory=dict)
    heard: set[str] = field(default_factory=set)
    """The answers that hold for the form, and the statements which they settled."""

    def recognise(
        self, fixed: frozenset[str], rows: Sequence[Row], profiles: Sequence[Profile]
    ) -> None:
        """Finds the form's profile. One that is only like it applies if the user says so."""
        self.fixed = fixed
        cells = (cell for row in rows for cell in row.values()) if profiles else ()
        labels = {self.label_id(cell) for cell in cells if not is_number(cell)}
        self.profile = like = find_profile(profiles, fixed, labels)
        if like is None or like.form.fixed == fixed:
            return
        key = f"form@{digest(fixed)}"
        if (answer := self._answer("form", key)) is None:
            changed = min(fixed - like.form.fixed or like.form.fixed - fixed)
            cause = f"the sheet is like the form {like.name}, but differs in {changed[:60]!r}"
            question = ask(key, f"{cause}. Is it the same form?", _SAME_FORM)
            raise DoubtError(f"{cause}; say whether it is the same form", question)
        _check("form", answer, _SAME_FORM)
        self.has_changed, self.profile = True, like if answer.value == "same" else None

    def for_survey(self, mark: str) -> "Told":
        return replace(self, survey=mark, kept=dict(self.kept), heard=set(self.heard))

    @property
    def form(self) -> FormText:
        known = self.profile.form if self.profile else FormText(self.fixed, {})
        still = {text for text in known.statements if text.partition(": ")[0] not in self.kept}
        return FormText(self.fixed, {**known.answers, **self.kept}, frozenset(self.heard | still))

    @property
    def is_news(self) -> bool:
        """Whether saving a profile would spare a question."""
        known = self.profile.form if self.profile else FormText(self.fixed, {})
        is_known = self.kept.items() <= known.answers.items() and self.heard <= known.statements
        return bool(self.fixed) and (self.has_changed or not is_known)

    def form_id(self, key: str, statements: Iterable[Cell] = ()) -> str:
        """Worksheets on the same form share an answer."""
        texts = [*self.fixed, *_heard(key, statements)]
        return key if self.is_alone else f"{key}@{digest(texts)}"

    def survey_id(self, key: str) -> str:
        return f"{key}@{self.survey}" if self.survey else key

    def of_form(
        self, key: str, allowed: Collection[str], statements: Collection[Cell] = ()
    ) -> Given | None:
        """A profile holds only while the form says on the matter what it said then."""
        heard = _heard(key, statements)
        given = self._answer(key, self.form_id(key, statements))
        if given is None and self.profile and key in self.profile.form.answers:
            then = {text for text in self.profile.form.statements if text.startswith(f"{key}: ")}
            source = Source("profile", f"the form profile {self.profile.name}")
            given = Given(self.profile.form.answers[key], source) if then == heard else None
        if given:
            _check(key, given, allowed)
            self.keep(key, given.value, statements)
        return given

    def keep(self, key: str, value: str, statements: Iterable[Cell] = ()) -> None:
        self.kept[key] = value
        self.heard |= _heard(key, statements)

    def has_lapsed(self, key: str) -> bool:
        """The profile answers this, but the form's words on it have changed."""
        return bool(self.profile and key in self.profile.form.answers and key not in self.kept)

    def of_survey(self, key: str, allowed: Collection[str] = ()) -> Given | None:
        given = self._answer(key, self.survey_id(key))
        if given and allowed:
            _check(key, given, allowed)
        return given

    def label_id(self, cell: Cell, *, by_place: bool = False) -> str:
        """A heading is known by its text, unless that is a bare number."""
        text = plain(cell.text[:200]).partition(":")[0].strip()
        if words(text) and not by_place:
            return f"label:{text}"
        return f"cell:{cell.address}" + f"@{digest(self.fixed)}" * bool(self.title)

    def value_id(self, cell: Cell) -> str:
        return f"value:{cell.address}" + f"@{self.title}" * bool(self.title)

    def retold(self, row: Row) -> Row:
        """With each cell that the user has explained put into words that the reader knows."""
        if not self.options.answers and not self.profile:
            return row
        return {column: self.retold_cell(cell) for column, cell in row.items()}

    def retold_cell(self, cell: Cell) -> Cell:
        answers = self.options.answers
        saved = self.profile.form.answers if self.profile else {}
        if (value := answers.get(self.value_id(cell))) is not None:
            return cell._replace(folded=PASSED_OVER if value == IGNORE else fold(value) or "?")
        label = self.label_id(cell)
        for key in (self.label_id(cell, by_place=True), label, re.sub(r"\d+", "#", label)):
            bare = key.partition("@")[0] if key.startswith("cell:") else key
            if meaning := answers.get(key) or answers.get(bare) or saved.get(bare):
                self.kept[bare] = meaning
                return cell._replace(
                    folded=_as_known(cell, meaning, is_numbered=key.count("#") > label.count("#"))
                )
        return cell

    def _answer(self, key: str, marked: str) -> Given | None:
        value = self.options.answers.get(marked) or self.options.answers.get(key)
        return None if value is None else Given(value, _ANSWER)


def _as_known(cell: Cell, meaning: str, *, is_numbered: bool) -> str:
    if meaning == IGNORE:
        return PASSED_OVER
    label, colon, value = cell.folded.partition(":")
    number = re.search(r"\d+", label) if is_numbered else None
    unit = unit_in(label)
    stated = f" ({UNIT_WORDS[unit].partition(' (')[0]})" if unit else ""
    return f"{fold(meaning)}{f' {number[0]}' if number else ''}{stated}{colon}{value}"


def _heard(key: str, statements: Iterable[Cell]) -> set[str]:
    return {f"{key}: {plain(cell.text[:200])}" for cell in statements}


def _check(key: str, given: Given, allowed: Collection[str]) -> None:
    if given.value not in allowed:
        cause = f"{given.source.words} gives {key} as {given.value[:40]!r}"
        raise InputError(f"{cause}; use one of {', '.join(allowed)}")
