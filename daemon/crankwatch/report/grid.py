"""A survey laid out as on the ship's own form: throws across, positions down."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crankwatch.assessment.limited_figures import Kind, figures_of, limits_of
from crankwatch.assessment.result import Assessment, ThrowResult
from crankwatch.assessment.wording import throw_list
from crankwatch.config import Engine
from crankwatch.config.gauge import MM_PER_UNIT
from crankwatch.config.limits import Band, Limit
from crankwatch.intake.positions import label_angles
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level
from crankwatch.report.formats import figure

_UNITS = {"mm": "mm", "0.01mm": "1/100 mm", "um": "µm", "in": "inches", "thou": "1/1000 inch"}
# Down to about a micron.
_DECIMALS = {"mm": 3, "0.01mm": 1, "um": 0, "in": 5, "thou": 2}
_PLACES = {
    180: "bottom",
    210: "bottom, port",
    270: "port",
    0: "top",
    90: "starboard",
    150: "bottom, starboard",
}
_MOST_POSITIONS = 12
_ALWAYS_SHOWN = (Kind.VERTICAL, Kind.HORIZONTAL, Kind.CLOSURE)
_NAMES = {
    Kind.VERTICAL: "Vertical (+ is sag)",
    Kind.HORIZONTAL: "Horizontal (+ is stbd)",
    Kind.MOVEMENT: "Dial movement",
    Kind.STRESS: "Pin stress, MPa",
    Kind.NEIGHBOURS: "Vertical, to next throw",
    Kind.HORIZONTAL_NEIGHBOURS: "Horizontal, to next throw",
}


class Cell(NamedTuple):
    text: str
    level: Level = Level.NORMAL


class Row(NamedTuple):
    name: str
    cells: Sequence[Cell]
    """One for each of the engine's throws."""


class LimitRow(NamedTuple):
    figure: str
    ranges: str
    """Warning, then alarm, for each group of throws."""
    origin: str


@dataclass(frozen=True)
class Grid:
    assessment: Assessment
    unit: str
    caption: str
    throws: list[ThrowResult]
    """One for each of the engine's throws, empty where it was not read."""
    readings: list[Row]
    """As the gauge showed them. Empty for a dense sweep, or where the store gave them up."""
    figures: list[Row]
    limits: list[LimitRow]


def every_throw(assessment: Assessment, engine: Engine) -> list[ThrowResult]:
    read = {throw.throw: throw for throw in assessment.throws}
    return [read.get(n, ThrowResult(throw=n)) for n in range(1, engine.throws + 1)]


def unit_of(engine: Engine) -> tuple[str, float]:
    """The name and the size in mm of the ship's unit. Most forms are in hundredths."""
    unit = engine.gauge.unit or "0.01mm"
    return _UNITS[unit], MM_PER_UNIT[unit]


def in_unit(mm: float | None, engine: Engine, sign: str = "+") -> str:
    unit = engine.gauge.unit or "0.01mm"
    return figure(None if mm is None else mm / MM_PER_UNIT[unit], f"{sign}.{_DECIMALS[unit]}f")


def grid_of(assessment: Assessment, survey: Survey | None, engine: Engine) -> Grid:
    readings, limits = _readings(survey, engine), limits_of(assessment, engine)
    by_kind: dict[Kind, dict[int, Limit]] = {kind: {} for kind in Kind}
    for one in figures_of(engine.throws):
        if limit := one.limit(limits):
            by_kind[one.kind][one.throws[0]] = limit
    return Grid(
        assessment,
        unit_of(engine)[0],
        " ".join(_caption(engine, by_kind, survey, shown=bool(readings))),
        every_throw(assessment, engine),
        readings,
        [
            _figures(kind, assessment, engine, _scale(limited))
            for kind, limited in by_kind.items()
            if kind in _ALWAYS_SHOWN or (limited and not kind.between_surveys)
        ],
        [_limits(kind, limited, engine) for kind, limited in by_kind.items() if limited],
    )


def _readings(survey: Survey | None, engine: Engine) -> list[Row]:
    gauge = engine.gauge
    turn = gauge.pin_turn_deg
    scale = (-1 if gauge.closing_positive else 1) / engine.gauge_scale
    shown = {
        (one.throw, (one.angle_deg - turn) % 360): scale * one.opening_mm
        for one in (survey.readings if survey else ())
    }
    # In the order in which they are passed, from the bottom.
    way = 1 if gauge.first_side == "port" else -1
    angles = sorted({angle for _, angle in shown}, key=lambda angle: way * (angle - 180) % 360)
    labelled = label_angles(gauge.positions or "port-starboard", gauge.first_side)
    labels = {angle: label for label, angle in reversed(labelled.items())}
    throws = range(1, engine.throws + 1)
    return [
        Row(
            _position(angle, labels.get(angle)),
            [Cell(in_unit(shown.get((throw, angle)), engine)) for throw in throws],
        )
        for angle in (angles if len(angles) <= _MOST_POSITIONS else ())
    ]


def _position(angle_deg: float, label: str | None) -> str:
    place = _PLACES[int(angle_deg)] if angle_deg in _PLACES else f"{angle_deg:g}° from top"
    return f"{label} ({place})" if label else place.capitalize()


def _scale(limited: dict[int, Limit]) -> float:
    """A figure is shown on the scale that its limits were written in."""
    return next((limit.gauge_scale for limit in limited.values()), 1.0)


def _caption(
    engine: Engine, by_kind: dict[Kind, dict[int, Limit]], survey: Survey | None, *, shown: bool
) -> Iterator[str]:
    gauge = engine.gauge
    yield f"Throw 1 is at the {engine.numbered_from.replace('-', ' ')}."
    if shown:
        sign = "close" if gauge.closing_positive else "open"
        yield f"Positions are the {gauge.position_of}'s. A reading is + when the webs {sign}."
    elif survey is None:
        yield "The readings are no longer stored."
    elif survey.readings:
        yield "There are too many readings to list; the figures come from their curve."
    if engine.gauge_scale != _scale(by_kind[Kind.VERTICAL]):
        yield f"Figures are at the standard gauge points: readings × {engine.gauge_scale:.2f}."


def _figures(kind: Kind, assessment: Assessment, engine: Engine, scale: float) -> Row:
    now = {throw.throw: throw for throw in assessment.throws}
    levels = {concern.key: concern.level for concern in assessment.concerns}
    sign = "" if kind.between_throws or kind is Kind.MOVEMENT else "+"
    cells = []
    for one in figures_of(engine.throws):
        if one.kind is kind:
            value = reading[0] / scale if (reading := one.read(now)) else None
            text = figure(value, ".1f") if kind is Kind.STRESS else in_unit(value, engine, sign)
            cells.append(Cell(text, levels.get(one.key, Level.NORMAL)))
    name = _NAMES.get(kind, kind.title.capitalize())
    return Row(name, [*cells, Cell("")] if kind.between_throws else cells)


def _limits(kind: Kind, limited: dict[int, Limit], engine: Engine) -> LimitRow:
    size = 1.0 if kind is Kind.STRESS else unit_of(engine)[1]
    unsigned = kind.between_throws or kind in (Kind.MOVEMENT, Kind.STRESS)

    def written(band: Band, limit: Limit) -> str:
        low, high = (float(f"{edge / size / limit.gauge_scale:.3g}") for edge in band)
        if unsigned or low == -high:
            return f"{'' if unsigned else '±'}{high:g}"
        return f"{figure(low, '+g')} to {figure(high, '+g')}"

    groups: dict[str, list[int]] = {}
    for throw, limit in limited.items():
        text = f"{written(limit.warning, limit)} / {written(limit.alarm, limit)}"
        groups.setdefault(text, []).append(throw)
    alike = len(groups) == 1 and len(limited) == engine.throws - kind.between_throws
    ranges = "; ".join(
        text if alike else f"{throw_list(throws)}: {text}" for text, throws in groups.items()
    )
    origins = dict.fromkeys(map(_origin, limited.values()))
    name = _NAMES[kind] if kind is Kind.STRESS else kind.title.capitalize()
    return LimitRow(name, ranges, "; ".join(origins))


def _origin(limit: Limit) -> str:
    if not limit.stated:
        return "default, not the maker's"
    given = "as configured" if len(limit.stated) > 1 else f"{limit.stated[0]} as configured"
    return f"{given}, for {limit.case}" if limit.case else given
