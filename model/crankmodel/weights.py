"""What a crankshaft and the parts on it weigh, and where. Units are mm and N."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from crankmodel.geometry import Crankshaft, Segment, Throw
from crankmodel.response import Array

GRAVITY_M_PER_S2 = 9.80665
_WEB_RIM = 0.12
"""How far a web is taken to stand out beyond pin and journal, in pin diameters."""
_WEB_CORE_MM = 1e-4
"""A web's weight runs along its middle plane, and the section there carries half of it."""
_CONE_SLICES = 8


@dataclass(frozen=True)
class Weight:
    """A weight spread evenly from start to end; these are equal for a point mass."""

    start_mm: float
    end_mm: float
    force_n: float
    radius_mm: float = 0.0
    """From the shaft's axis to the centre of gravity, towards the pin of `throw`."""
    throw: int = 0

    @property
    def centre_mm(self) -> float:
        return (self.start_mm + self.end_mm) / 2


@dataclass(frozen=True)
class Overhang:
    """All that lies outside an end bearing. Both figures are sizes, never negative."""

    force_n: float
    moment_nmm: float


@dataclass(frozen=True)
class SpanWeights:
    """The weights summed between the main bearings, and outside them."""

    spans_n: Array
    free_end: Overhang
    drive_end: Overhang


def weights(shaft: Crankshaft) -> list[Weight]:
    """The shaft's own weight, the running gear at the pins, and the point masses."""
    per_mm3 = shaft.density_kg_per_m3 * 1e-9 * GRAVITY_M_PER_S2
    gear_n = (shaft.running_gear_mass_kg or 0.0) * GRAVITY_M_PER_S2
    found = [weight for segment in shaft.ends() for weight in _of_segment(segment, per_mm3)]
    found += [Weight(m.x_mm, m.x_mm, m.mass_kg * GRAVITY_M_PER_S2) for m in shaft.point_masses]
    for index, (throw, x) in enumerate(zip(shaft.throws, shaft.main_bearing_x_mm, strict=False)):
        found += [
            replace(weight, start_mm=x + weight.start_mm, end_mm=x + weight.end_mm, throw=index)
            for weight in _of_throw(throw, per_mm3, gear_n)
        ]
    return found


def span_weights(shaft: Crankshaft) -> SpanWeights:
    """For a model that knows only the main bearings, and so ignores an outboard one."""
    parts, bearings = weights(shaft), shaft.main_bearing_x_mm
    centres = np.array([part.centre_mm for part in parts])
    forces = np.array([part.force_n for part in parts])

    def overhang(arms: Array) -> Overhang:
        outside = arms > 0
        return Overhang(float(forces[outside].sum()), float(forces[outside] @ arms[outside]))

    spans = np.histogram(centres, bearings, weights=forces)[0]
    return SpanWeights(spans, overhang(-centres), overhang(centres - bearings[-1]))


def _of_throw(throw: Throw, per_mm3: float, gear_n: float) -> Iterator[Weight]:
    for journal in throw.journals():
        yield from _of_segment(journal, per_mm3)
    pin, radius, thickness = throw.pin(), throw.radius_mm, throw.web_thickness_mm
    for weight in _of_segment(pin, per_mm3):
        yield replace(weight, radius_mm=radius)
    yield Weight(throw.pin_x_mm, throw.pin_x_mm, gear_n, radius)

    rim = _WEB_RIM * throw.pin_diameter_mm
    top, bottom = radius + throw.pin_diameter_mm / 2 + rim, -throw.journal_diameter_mm / 2 - rim
    web_n = per_mm3 * thickness * throw.web_width_mm * (top - bottom)
    for middle in pin.start_mm - thickness / 2, pin.end_mm + thickness / 2:
        yield Weight(middle - _WEB_CORE_MM, middle + _WEB_CORE_MM, web_n, (top + bottom) / 2)


def _of_segment(segment: Segment, per_mm3: float) -> Iterator[Weight]:
    slices = 1 if segment.start_diameter_mm == segment.end_diameter_mm else _CONE_SLICES
    for piece in segment.cut(np.linspace(segment.start_mm, segment.end_mm, slices + 1).tolist()):
        near, far = piece.start_diameter_mm, piece.end_diameter_mm
        area = math.pi / 4 * ((near**2 + near * far + far**2) / 3 - segment.bore_mm**2)
        yield Weight(piece.start_mm, piece.end_mm, per_mm3 * area * (piece.end_mm - piece.start_mm))
