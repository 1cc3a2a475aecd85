"""What the page needs from an engine's config to draw it and to lay out its form."""

from dataclasses import dataclass

from crankwatch.config import Engine
from crankwatch.config.limits import Limits
from crankwatch.intake.positions import five_labels, label_angles


@dataclass(frozen=True, slots=True, kw_only=True)
class ThrowLayout:
    throw: int
    x_mm: float
    """Of mid-pin, from the bearing at the free end."""
    crank_angle_deg: float | None
    pin_length_mm: float
    pin_diameter_mm: float
    journal_diameter_mm: float
    web_thickness_mm: float


@dataclass(frozen=True, slots=True)
class BearingLayout:
    bearing: int
    x_mm: float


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
    stroke_mm: float
    throws: tuple[ThrowLayout, ...]
    bearings: tuple[BearingLayout, ...]
    gauge: GaugeLayout
    limits: Limits
    overdue_days: float


def layout_of(engine: Engine) -> Layout:
    shaft = engine.shaft
    throws = tuple(
        ThrowLayout(
            throw=engine.throw_number(index),
            x_mm=shaft.bearing_x_mm[index] + throw.pin_x_mm,
            crank_angle_deg=shaft.crank_angles_deg[index] if shaft.crank_angles_deg else None,
            pin_length_mm=throw.pin_length_mm,
            pin_diameter_mm=throw.pin_diameter_mm,
            journal_diameter_mm=throw.journal_diameter_mm,
            web_thickness_mm=throw.web_thickness_mm,
        )
        for index, throw in enumerate(shaft.throws)
    )
    return Layout(
        numbered_from=engine.numbered_from,
        stroke_mm=engine.stroke_mm,
        throws=throws,
        bearings=tuple(
            BearingLayout(engine.bearing_number(index), x_mm)
            for index, x_mm in enumerate(shaft.bearing_x_mm)
        ),
        gauge=_gauge_layout(engine),
        limits=engine.resolved_limits,
        overdue_days=engine.surveys.overdue_days,
    )


def _gauge_layout(engine: Engine) -> GaugeLayout:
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
