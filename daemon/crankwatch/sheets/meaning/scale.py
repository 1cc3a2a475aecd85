"""Settles the readings' unit, and queries values that do not suit it."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.sheets.account import Setting
from crankwatch.sheets.decoding.cells import Cell
from crankwatch.sheets.meaning.readings import Written
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.told import CONFIG, FLAG, Given, Told, ask, from_cell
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
    def __init__(self, cause: str, cell: Cell | None, cure: str = _ADD_UNIT) -> None:
        self.cause, self.cell, self.cure = cause, cell, cure


class _SizeError(_UnitError):
    """The doubt is in one survey's values, and not in the form."""


def settle_units(
    readings: Sequence[Written], stated: Sequence[Statement], engine: Engine, told: Told
) -> Scale:
    """`stated` are the statements that cover the whole table."""
    said, flag = [one for one in stated if one.setting == "unit"], told.options.unit
    cells = [one.cell for one in said]
    form_id, survey_id = told.form_id("unit", cells), told.survey_id("scale")
    if confirmed := told.of_survey("scale", UNIT_WORDS):
        told.keep("unit", confirmed.value, cells)
        return _as_given(confirmed, survey_id, readings, said, engine)
    try:
        if own := told.of_form("unit", UNIT_WORDS, cells):
            units = [own.value] * len(readings)
        elif told.has_lapsed("unit"):
            raise _UnitError("the form's words on the unit have changed", next(iter(cells), None))
        else:
            own = _as_stated(readings, said, engine)
            units = [(reading.unit and reading.unit.value) or own.value for reading in readings]
        remarks = [r for unit in set(units) for r in _query_size(readings, units, unit, engine)]
    except _UnitError as error:
        if flag:
            return _as_given(Given(flag, FLAG), form_id, readings, said, engine)
        key = survey_id if isinstance(error, _SizeError) else form_id
        question = ask(key, f"{error.cause}. {_QUESTION}", UNIT_WORDS, error.cell)
        raise DoubtError(f"{error.cause}; {error.cure}", question) from None
    if flag is None or set(units) == {flag}:
        return Scale(units, _setting(Given(flag, FLAG) if flag else own, form_id), remarks)
    if own.source.kind == "cell" and not told.options.overrule and not remarks:
        raise DoubtError(
            f"{own.source.words} gives the unit as {own.value} but --unit says {flag}; "
            "leave out --unit, or add --overrule"
        )
    return _as_given(Given(flag, FLAG), form_id, readings, said, engine)


def query_swing(said: str, swing_mm: float, unit: str, engine: Engine) -> list[str]:
    """A remark if a throw's swing is possible, but more likely a wrong unit."""
    if swing_mm <= _QUERIED_SWING_PER_STROKE * (engine.stroke_mm or _STROKE_IF_UNKNOWN_MM):
        return []
    return [f"Check the unit ({unit}): {said} by {swing_mm:.3g} mm, very large for this engine."]


def _as_given(
    given: Given, key: str, readings: Sequence[Written], said: Sequence[Statement], engine: Engine
) -> Scale:
    unit, (swing, _, how) = given.value, _widest_swing(readings)
    others = (one.cell for one in said if one.value != unit and one.strength == "plain")
    remarks = [f"Read in {unit} as you said, and not as {cell.quoted} says." for cell in others]
    remarks += query_swing(how, swing * MM_PER_UNIT[unit], unit, engine)
    return Scale([unit] * len(readings), _setting(given, key), remarks)


def _setting(given: Given, key: str) -> Setting:
    question = ask(key, _QUESTION, UNIT_WORDS)
    return Setting("unit", "Unit", given.value, UNIT_WORDS[given.value], given.source, question)


def _as_stated(readings: Sequence[Written], said: Sequence[Statement], engine: Engine) -> Given:
    general = [one for one in said if one.strength == "plain"]
    own = [reading.unit for reading in readings if reading.unit]
    plain = sorted({s.value: s for s in reversed([*general, *own])}.values(), key=lambda s: s.cell)
    if unknown := next((one.cell for one in plain if one.value is None), None):
        raise _UnitError(f"{unknown.quoted} names an unknown unit", unknown)
    # Rows may each have their own unit, if nothing speaks for all of them.
    if len(plain) > 1 and (general or len(own) < len(readings)):
        first, second = (f"{one.cell.quoted} says {one.value}" for one in plain[:2])
        cure = "correct one, or add --unit with the right one"
        raise _UnitError(f"the units conflict: {first} but {second}", plain[1].cell, cure)
    if not plain and engine.gauge.unit is None:
        cause = f"no unit is stated for the readings from {readings[0].cell.name} on"
        raise _UnitError(cause, readings[0].cell, f"{_ADD_UNIT}, or set gauge.unit in the config")
    unit = (plain[0].value if plain else engine.gauge.unit) or ""
    source = from_cell(plain[0].cell) if plain else CONFIG
    # A gauge that shows millimetres in steps of a micron is still read in millimetres.
    passing = ("plain", "gauge") if plain or unit in ("mm", "in") else ("plain",)
    if other := next((s.cell for s in said if s.value != unit and s.strength not in passing), None):
        cause = (
            f"{other.quoted} may give another unit than the {UNIT_WORDS[unit]} of {source.words}"
        )
        raise _UnitError(cause, other)
    return Given(unit, source)


def _query_size(
    written: Sequence[Written], units: Sequence[str], unit: str, engine: Engine
) -> list[str]:
    readings = [reading for reading, own in zip(written, units, strict=True) if own == unit]
    swing, cell, said = _widest_swing(readings)
    millimetres = swing * MM_PER_UNIT[unit]
    how_far = f"{said} by {millimetres:.3g} mm"
    cure = f"add --unit {{}} if that is the sheet's unit, or confirm the values with --unit {unit}"
    # A dial's divisions are whole or half numbers; millimetres and inches never are.
    figures = {reading.cell: abs(reading.figure) for reading in readings}
    odd = [cell for cell, figure in figures.items() if not _is_multiple(figure, 0.5)]
    most_mm = _REFUSED_SWING_PER_STROKE * (engine.stroke_mm or _STROKE_IF_UNKNOWN_MM)
    if millimetres > most_mm or (unit in ("mm", "in") and swing >= 1 and not odd):
        cause = f"{how_far}, perhaps a hundred times too large for the unit {unit}"
        raise _SizeError(
            cause, cell, "correct the cell, " + cure.format(_FINER_UNIT.get(unit, "um"))
        )
    if coarser := _COARSER_UNIT.get(unit):
        if odd and 0 < swing < (0.05 if unit == "thou" else 1.0):
            cause = f"{how_far} and no throw swings more, which is finer than a gauge reads"
            raise _SizeError(cause, cell, cure.format(coarser))
        is_on_the_face = all(0 <= r.figure < 30 or 70 < r.figure < 100 for r in readings)
        if unit == "0.01mm" and is_on_the_face and swing > 70:
            cause = f"{cell.quoted} may be the dial's face just below zero, where 95 means -5"
            raise _SizeError(
                cause, cell, f"write it with its sign, or confirm it with --unit {unit}"
            )
        stray = [c for c in odd if not _is_multiple(figures[c], 0.05 if unit == "thou" else 0.25)]
        are_few = len(stray) <= sum(map(bool, figures.values())) / 3
        if stray and are_few and max(map(figures.__getitem__, stray)) < 1:
            cause = f"{stray[0].quoted} looks like {coarser} among readings in {UNIT_WORDS[unit]}"
            raise _SizeError(cause, stray[0], f"correct the cell, or confirm it with --unit {unit}")
    return query_swing(said, millimetres, unit, engine)


def _widest_swing(readings: Sequence[Written]) -> tuple[float, Cell, str]:
    """The widest range of one throw's values, the cell behind it, and words that name that."""
    by_throw: dict[int, list[Written]] = {}
    for reading in readings:
        by_throw.setdefault(reading.throw, []).append(reading)
    swings = {n: max(r.value for r in rs) - min(r.value for r in rs) for n, rs in by_throw.items()}
    widest = by_throw[max(swings, key=swings.__getitem__)]
    middle = median(reading.value for reading in widest)
    extreme = max(widest, key=lambda reading: abs(reading.value - middle))
    words = f"{extreme.cell.quoted} makes throw {extreme.throw} swing"
    return max(swings.values()), extreme.cell, words


def _is_multiple(figure: float, step: float) -> bool:
    return abs(figure / step - round(figure / step)) < 1e-6
