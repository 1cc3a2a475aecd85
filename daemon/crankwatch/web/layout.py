"""What the page needs from an engine's config to draw it and to lay out its form."""

from dataclasses import dataclass

from crankmodel.fillet_m53 import MISALIGNMENT_ALLOWANCE_MPA
from crankwatch.assessment.stress import ALLOWANCE_NOTE
from crankwatch.config import Engine
from crankwatch.config.limits import Limits
from crankwatch.intake.positions import five_labels, label_angles


@dataclass(frozen=True, slots=True, kw_only=True)
class ThrowLayout:
    throw: int
    x_mm: float | None = None
    """Of mid-pin, from the bearing at the free end."""
    crank_angle_deg: float | None = None
    pin_length_mm: float | None = None
    pin_diameter_mm: float | None = None
    journal_diameter_mm: float | None = None
    web_thickness_mm: float | None = None


@dataclass(frozen=True, slots=True)
class BearingLayout:
    bearing: int
    x_mm: float | None = None


@dataclass(frozen=True, slots=True)
class Position:
    label: str
    angle_deg: float
    """Of the crankpin or of the gauge, as `position_of` says."""


@dataclass(frozen=True, slots=True, kw_only=True)
class GaugeLayout:
    unit: str | None
    scheme: str
    positions: tuple[Position, ...]
    position_of: str
    closing_positive: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    """Throws and bearings run from the free end, and carry the user's numbers."""

    numbered_from: str
    stroke_mm: float | None
    throws: tuple[ThrowLayout, ...]
    bearings: tuple[BearingLayout, ...]
    lacking: tuple[str, ...]
    """The config keys that would give more than a limit check. With any, no length is known."""
    estimated: tuple[str, ...]
    gauge: GaugeLayout
    limits: Limits
    limits_need_temperature: bool
    overdue_days: float
    stress_allowance_mpa: float = MISALIGNMENT_ALLOWANCE_MPA
    stress_allowance_note: str = ALLOWANCE_NOTE


def layout_of(engine: Engine) -> Layout:
    return Layout(
        numbered_from=engine.numbered_from,
        stroke_mm=engine.stroke_mm,
        throws=tuple(_throw_layout(engine, index) for index in range(engine.throws)),
        bearings=tuple(
            BearingLayout(
                engine.bearing_number(index),
                engine.shaft.bearing_x_mm[index] if engine.has_mechanics else None,
            )
            for index in range(engine.bearings)
        ),
        lacking=engine.lacking,
        estimated=engine.estimated,
        gauge=gauge_layout(engine),
        limits=engine.resolved_limits,
        limits_need_temperature=engine.limits.depend_on_temperature,
        overdue_days=engine.surveys.overdue_days,
    )


def _throw_layout(engine: Engine, index: int) -> ThrowLayout:
    if not engine.has_mechanics:
        return ThrowLayout(throw=engine.throw_number(index))
    shaft = engine.shaft
    throw = shaft.throws[index]
    return ThrowLayout(
        throw=engine.throw_number(index),
        x_mm=shaft.bearing_x_mm[index] + throw.pin_x_mm,
        crank_angle_deg=shaft.crank_angles_deg[index] if shaft.crank_angles_deg else None,
        pin_length_mm=throw.pin_length_mm,
        pin_diameter_mm=throw.pin_diameter_mm,
        journal_diameter_mm=throw.journal_diameter_mm,
        web_thickness_mm=throw.web_thickness_mm,
    )


def gauge_layout(engine: Engine) -> GaugeLayout:
    gauge = engine.gauge
    scheme = gauge.positions or "port-starboard"
    angles = label_angles(scheme, gauge.first_side)
    first, side, top, other_side, last = five_labels(scheme)
    # P and S name their own sides, so where the pin passes starboard first they change places.
    if (angles[first] > 180) != (angles[side] > 180):
        side, other_side = other_side, side
    return GaugeLayout(
        unit=gauge.unit,
        scheme=scheme,
        positions=tuple(Position(p, angles[p]) for p in (first, side, top, other_side, last)),
        position_of=gauge.position_of,
        closing_positive=gauge.closing_positive,
    )
