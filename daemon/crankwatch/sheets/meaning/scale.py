"""Settles the readings' unit, and queries values that do not suit it."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.sheets.account import Setting, Source
from crankwatch.sheets.decoding.cells import Cell
from crankwatch.sheets.meaning.readings import Written
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.told import CONFIG, Given, Told, ask, from_cell
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.units import MM_PER_UNIT, UNIT_WORDS

_QUESTION = "In which unit are the readings?"
_ADD_UNIT = f"add --unit with one of {', '.join(UNIT_WORDS)}"
# Ten and four times the default alarm limit. An ordinary sheet in the wrong unit is beyond them.
_REFUSED_SWING_PER_STROKE = 0.002
_QUERIED_SWING_PER_STROKE = 0.0008
_STROKE_IF_UNKNOWN_MM = 2500.0
_FINER_UNIT = {"mm": "0.01mm", "in": "thou", "0.1mm": "0.01mm", "thou": "0.0001in"}
_COARSER_UNIT = {"0.01mm": "mm", "um": "mm", "thou": "in", "0.0001in": "in"}


class Scale(NamedTuple):
    units: list[str]
    """Of each reading."""
    setting: Setting
    remarks: list[str]


class _UnitError(Exception):
    def __init__(self, cause: str, cure: str, cell: Cell | None, *, of_size: bool = False) -> None:
        self.cause, self.cure, self.cell, self.of_size = cause, cure, cell, of_size


def settle_units(
    readings: Sequence[Written], stated: Sequence[Statement], engine: Engine, told: Told
) -> Scale:
    """`stated` are the statements that cover the whole table."""
    said, flag = [one for one in stated if one.setting == "unit"], told.options.unit
    cells = [one.cell for one in said]
    question = ask(told.form_id("unit", cells), _QUESTION, UNIT_WORDS)
    answer, confirmed = told.of_form("unit", UNIT_WORDS, cells), told.of_survey("scale", UNIT_WORDS)
    given = confirmed or (Given(flag, Source("flag", "a flag")) if flag else None)
    try:
        if answer is None and told.has_lapsed("unit"):
            raise _UnitError(
                "the form's words on the unit have changed", _ADD_UNIT, next(iter(cells), None)
            )
        own, units = (
            (answer, [answer.value] * len(readings))
            if answer
            else _as_stated(readings, said, engine)
        )
        remarks = _query_sizes(readings, units, engine)
    except _UnitError as error:
        if given is None:
            key = told.survey_id("scale") if error.of_size else question.id
            asked = ask(key, f"{error.cause}. {_QUESTION}", UNIT_WORDS, error.cell)
            raise DoubtError(f"{error.cause}; {error.cure}", asked) from None
    else:
        if given is None or (set(units) == {given.value} and not confirmed):
            return Scale(units, _setting(own, question.id), remarks)
        if flag and own.source.kind == "cell" and not told.options.overrule and not remarks:
            raise DoubtError(
                f"{own.source.words} gives the unit as {own.value} but --unit says {flag}; "
                "leave out --unit, or add --overrule"
            )
    if confirmed:
        told.keep("unit", confirmed.value, cells)
    swing, how = _widest_swing(readings)
    remarks = [
        f"Read in {given.value} as {'--unit' if flag else given.source.words} says, and not as {one.cell.quoted} says."
        for one in said
        if one.value != given.value and one.strength == "plain"
    ]
    remarks += query_swing(how, swing * MM_PER_UNIT[given.value], given.value, engine)
    key = told.survey_id("scale") if confirmed else question.id
    return Scale([given.value] * len(readings), _setting(given, key), remarks)


def query_swing(said: str, swing_mm: float, unit: str, engine: Engine) -> list[str]:
    """A remark if a throw's swing is possible, but more likely a wrong unit."""
    if swing_mm <= _QUERIED_SWING_PER_STROKE * (engine.stroke_mm or _STROKE_IF_UNKNOWN_MM):
        return []
    return [f"Check the unit ({unit}): {said} by {swing_mm:.3g} mm, very large for this engine."]


def _setting(given: Given, question_id: str) -> Setting:
    question = ask(question_id, _QUESTION, UNIT_WORDS)
    return Setting("unit", "Unit", given.value, UNIT_WORDS[given.value], given.source, question)


def _as_stated(
    readings: Sequence[Written], said: Sequence[Statement], engine: Engine
) -> tuple[Given, list[str]]:
    general = [one for one in said if one.strength == "plain"]
    own = [reading.unit for reading in readings if reading.unit]
    plain = list({one.value: one for one in reversed([*general, *own])}.values())
    if unknown := next((one.cell for one in plain if one.value is None), None):
        raise _UnitError(
            f"{unknown.quoted} names an unknown unit", f"correct it, or {_ADD_UNIT}", unknown
        )
    # Rows may each have their own unit, if nothing speaks for all of them.
    if len(plain) > 1 and (general or len(own) < len(readings)):
        one, other = sorted(plain, key=lambda statement: statement.cell)[:2]
        cause = f"the units conflict: {one.cell.quoted} says {one.value} but {other.cell.quoted} says {other.value}"
        raise _UnitError(cause, "correct one, or add --unit with the right one", other.cell)
    if plain:
        given = Given(plain[-1].value or "", from_cell(plain[-1].cell))
    elif engine.gauge.unit:
        given = Given(engine.gauge.unit, CONFIG)
    else:
        cell = readings[0].cell
        raise _UnitError(
            f"no unit is stated for the readings from {cell.name} on",
            f"{_ADD_UNIT}, or set gauge.unit in the config",
            cell,
        )
    # A gauge that shows millimetres in steps of a micron is still read in millimetres.
    is_explained = bool(plain) or given.value in ("mm", "in")
    for one in said:
        if (
            one.value != given.value
            and one.strength != "plain"
            and not (one.strength == "gauge" and is_explained)
        ):
            cause = f"{one.cell.quoted} may give another unit than the {UNIT_WORDS[given.value]} of {given.source.words}"
            raise _UnitError(cause, _ADD_UNIT, one.cell)
    return given, [(reading.unit and reading.unit.value) or given.value for reading in readings]


def _query_sizes(readings: Sequence[Written], units: Sequence[str], engine: Engine) -> list[str]:
    by_unit: dict[str, list[Written]] = {}
    for reading, unit in zip(readings, units, strict=True):
        by_unit.setdefault(unit, []).append(reading)
    return [remark for unit, some in by_unit.items() for remark in _query_size(some, unit, engine)]


def _query_size(readings: Sequence[Written], unit: str, engine: Engine) -> list[str]:
    swing, said = _widest_swing(readings)
    millimetres = swing * MM_PER_UNIT[unit]
    how_far, confirm = (
        f"{said} by {millimetres:.3g} mm",
        f"or confirm the values with --unit {unit}",
    )
    figures = {reading.cell: abs(reading.figure) for reading in readings}
    # A dial's divisions are whole or half numbers; millimetres and inches never are.
    odd = [cell for cell, figure in figures.items() if not _is_multiple(figure, 0.5)]
    in_divisions = unit in ("mm", "in") and swing >= 1 and not odd
    if in_divisions or millimetres > _REFUSED_SWING_PER_STROKE * (
        engine.stroke_mm or _STROKE_IF_UNKNOWN_MM
    ):
        cure = f"correct the cell, add --unit {_FINER_UNIT.get(unit, 'um')} if that is the sheet's unit, {confirm}"
        raise _UnitError(
            f"{how_far}, perhaps a hundred times too large for the unit {unit}",
            cure,
            None,
            of_size=True,
        )
    if unit in _COARSER_UNIT:
        cure = f"add --unit {_COARSER_UNIT[unit]} if that is the sheet's unit, {confirm}"
        if odd and 0 < swing < (0.05 if unit == "thou" else 1.0):
            raise _UnitError(
                f"{how_far} and no throw swings more, which is finer than a gauge reads",
                cure,
                odd[0],
                of_size=True,
            )
        stray = [
            cell
            for cell in odd
            if not _is_multiple(figures[cell], 0.05 if unit == "thou" else 0.25)
        ]
        is_few = 0 < len(stray) <= sum(map(bool, figures.values())) / 3
        if (
            is_few
            and all(figures[cell] < 1 for cell in stray)
            and not all(_is_multiple(figures[c], 0.1) for c in stray)
        ):
            cause = f"{stray[0].quoted} looks like {_COARSER_UNIT[unit]} among readings in {UNIT_WORDS[unit]}"
            raise _UnitError(cause, f"correct the cell, {confirm}", stray[0], of_size=True)
    return query_swing(said, millimetres, unit, engine)


def _widest_swing(readings: Sequence[Written]) -> tuple[float, str]:
    """The widest range of one throw's values, and words that name the cell behind it."""
    by_throw: dict[int, list[Written]] = {}
    for reading in readings:
        by_throw.setdefault(reading.throw, []).append(reading)
    swings = {n: max(r.value for r in rs) - min(r.value for r in rs) for n, rs in by_throw.items()}
    widest = by_throw[max(swings, key=swings.__getitem__)]
    middle = median(reading.value for reading in widest)
    extreme = max(widest, key=lambda reading: abs(reading.value - middle))
    return max(swings.values()), f"{extreme.cell.quoted} makes throw {extreme.throw} swing"


def _is_multiple(figure: float, step: float) -> bool:
    return abs(figure / step - round(figure / step)) < 1e-6
