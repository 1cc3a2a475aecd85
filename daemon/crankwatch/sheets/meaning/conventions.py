"""Settles a form's sign, numbering and positions, from its own words, the config and the user."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.sheets.account import Setting
from crankwatch.sheets.decoding.cells import Cell, Row
from crankwatch.sheets.meaning.numbering import numbering_stated
from crankwatch.sheets.meaning.sides import places_stated
from crankwatch.sheets.meaning.signs import signs_stated
from crankwatch.sheets.meaning.statements import Statement, with_long_cells_whole
from crankwatch.sheets.meaning.told import CONFIG, DEFAULT, FLAG, Given, Told, ask, from_cell
from crankwatch.sheets.meaning.unit_text import units_stated
from crankwatch.sheets.questions import DoubtError


class _Matter(NamedTuple):
    title: str
    subject: str
    question: str
    values: dict[str, str]
    flags: str


_MATTERS = {
    "sign": _Matter(
        "Sign",
        "the gauge's sign",
        "What does a positive reading mean?",
        {"opening": "plus means that the webs open", "closing": "plus means that the webs close"},
        "--closing-positive or --opening-positive",
    ),
    "numbered_from": _Matter(
        "Numbering",
        "the throws' numbering",
        "At which end is number 1 on this sheet?",
        {"free-end": "number 1 is at the free end", "drive-end": "number 1 is at the flywheel end"},
        "--numbered-from free-end or --numbered-from drive-end",
    ),
    "position_of": _Matter(
        "Position of",
        "whose positions are named",
        "What do the positions name? Angles with the crankpin at the bottom at 0° are the gauge's.",
        {
            "crankpin": "positions are the crankpin's",
            "gauge": "positions are the gauge's, opposite the crankpin",
        },
        "--position-of crankpin or --position-of gauge (also if 0° has the crankpin at the bottom)",
    ),
    "first_side": _Matter(
        "Sides",
        "the sides",
        "Which side does the crankpin pass first, on its way up?",
        {"port": "the first side is port", "starboard": "the first side is starboard"},
        "--first-side port or --first-side starboard",
    ),
}


def statements_in(rows: Sequence[Row]) -> list[Statement]:
    """All that these rows say or may say, wherever they stand."""
    rows = list(with_long_cells_whole(rows))
    found = list(signs_stated(rows))
    for row in rows:
        found += (*numbering_stated(row), *places_stated(row), *units_stated(row))
    return distinct(found)


def distinct(statements: Iterable[Statement]) -> list[Statement]:
    first: dict[object, Statement] = {}
    for said in statements:
        first.setdefault((said.setting, said.value, said.cell.folded, *said[3:]), said)
    return list(first.values())


def as_doubts(statements: Iterable[Statement]) -> Iterator[Statement]:
    """For text that may not be meant for these readings."""
    return (
        s._replace(strength="likely") if s.strength in ("plain", "aft") else s for s in statements
    )


def settle(
    key: str, stated: Sequence[Statement], scheme: str, engine: Engine, told: Told
) -> Setting:
    """A flag or an answer goes before the sheet's word, and that before the config's."""
    matter = _MATTERS[key]
    said = [s for s in stated if s.setting == key and s.only_for in (None, scheme, engine.throws)]
    cells = [one.cell for one in said]
    question = ask(told.form_id(key, cells), matter.question, matter.values)

    def doubt(cause: str, cell: Cell | None) -> DoubtError:
        asked = ask(question.id, f"{cause}. {matter.question}", matter.values, cell)
        return DoubtError(f"{cause}; add {matter.flags}", asked)

    given = _flag(key, told) or told.of_form(key, matter.values, cells)
    if given is None and told.has_lapsed(key):
        raise doubt(f"the form's words on {matter.subject} have changed", next(iter(cells), None))
    if given is None:
        usual = configured(key, engine)
        # A two-stroke engine drives the propeller, but a generator may stand either way round.
        sure = ("plain", "aft") if engine.cycle == "two-stroke" else ("plain",)
        plain = [one for one in said if one.strength in sure]
        given = Given(plain[0].value or "", from_cell(plain[0].cell)) if plain else usual
        for one in said:
            if one.value != given.value and one in plain:
                raise doubt(
                    f"{plain[0].cell.quoted} and {one.cell.quoted} contradict each other", one.cell
                )
            if one.value != given.value and not (plain and one.strength == "label"):
                cause = f"{one.cell.quoted} may tell of {matter.subject}"
                raise doubt(f"{cause}, but is not plain enough to be followed", one.cell)
        # The config's numbering is how results are shown, which a sheet cannot contradict.
        if given.value != usual.value and usual.source is CONFIG and key != "numbered_from":
            name = "closing_positive" if key == "sign" else key
            raise doubt(
                f"{plain[0].cell.quoted} contradicts gauge.{name} in the config", plain[0].cell
            )
    return Setting(
        key, matter.title, given.value, matter.values[given.value], given.source, question
    )


def configured(key: str, engine: Engine) -> Given:
    table = engine if key == "numbered_from" else engine.gauge
    name = "closing_positive" if key == "sign" else key
    return Given(
        _as_value(getattr(table, name)), CONFIG if name in table.model_fields_set else DEFAULT
    )


def as_overrides(
    settings: Iterable[Setting], engine: Engine
) -> tuple[dict[str, str | bool], list[str]]:
    """The payload's `gauge`, and a remark on each departure that the sheet itself makes."""
    overrides: dict[str, str | bool] = {}
    remarks = []
    for key, _, value, words, source, _ in (one for one in settings if one.key in _MATTERS):
        departs = value != configured(key, engine).value
        if departs or source.kind in ("flag", "answer"):
            overrides |= {"closing_positive": value == "closing"} if key == "sign" else {key: value}
        if departs and source.kind in ("cell", "profile"):
            renumbered = ", so the throws are renumbered" * (key == "numbered_from")
            remarks.append(f"By {source.words}, {words}{renumbered}.")
    return overrides, remarks


def _flag(key: str, told: Told) -> Given | None:
    flag = getattr(told.options, "closing_positive" if key == "sign" else key)
    return None if flag is None else Given(_as_value(flag), FLAG)


def _as_value(setting: str | bool) -> str:
    return setting if isinstance(setting, str) else "closing" if setting else "opening"
