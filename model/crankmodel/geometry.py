"""The shape of a crankshaft. Lengths in mm, masses in kg, stresses in MPa.

Throws and bearings are indexed from 0 at the free end; throw k lies between bearings k and k + 1.
An outboard bearing comes last. Positions x run from the first bearing towards the drive end.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise


@dataclass(frozen=True)
class Segment:
    """A cylinder or cone on the shaft's axis."""

    start_mm: float
    end_mm: float
    start_diameter_mm: float
    end_diameter_mm: float
    bore_mm: float = 0.0

    def diameter_at(self, x_mm: float) -> float:
        share = (x_mm - self.start_mm) / (self.end_mm - self.start_mm)
        return self.start_diameter_mm + share * (self.end_diameter_mm - self.start_diameter_mm)

    def cut(self, at_mm: Iterable[float]) -> list["Segment"]:
        """The pieces between those of the positions that fall inside."""
        inside = sorted({x for x in at_mm if self.start_mm < x < self.end_mm})
        return [
            Segment(start, end, self.diameter_at(start), self.diameter_at(end), self.bore_mm)
            for start, end in pairwise([self.start_mm, *inside, self.end_mm])
        ]

    def moved(self, by_mm: float) -> "Segment":
        return replace(self, start_mm=self.start_mm + by_mm, end_mm=self.end_mm + by_mm)

    def mirrored(self) -> "Segment":
        """The same segment with x running the other way."""
        diameters = self.end_diameter_mm, self.start_diameter_mm
        return Segment(-self.end_mm, -self.start_mm, *diameters, self.bore_mm)


@dataclass(frozen=True)
class PointMass:
    """A flywheel, damper, rotor or gear, with its centre on the shaft's axis."""

    x_mm: float
    mass_kg: float


@dataclass(frozen=True)
class Throw:
    """One crank throw, with the span that carries it."""

    stroke_mm: float
    span_mm: float
    pin_diameter_mm: float
    journal_diameter_mm: float
    pin_length_mm: float
    """Between the webs' inner faces."""
    web_thickness_mm: float
    web_width_mm: float
    fillet_radius_mm: float
    pin_bore_mm: float = 0.0
    journal_bore_mm: float = 0.0
    off_centre_mm: float = 0.0
    """How far mid-pin lies from mid-span, towards the drive end."""
    steps: tuple[Segment, ...] = ()
    """Where the shaft differs from the journal, in order, with x from the span's first bearing."""

    @property
    def pin_x_mm(self) -> float:
        """From the span's first bearing to mid-pin."""
        return self.span_mm / 2 + self.off_centre_mm

    @property
    def half_length_mm(self) -> float:
        """From mid-pin to a web's outer face."""
        return self.pin_length_mm / 2 + self.web_thickness_mm

    @property
    def radius_mm(self) -> float:
        return self.stroke_mm / 2

    @property
    def gauge_distance_mm(self) -> float:
        """From the pin's axis to the standard gauge points, at the journal's far edge."""
        return self.radius_mm + self.journal_diameter_mm / 2

    @property
    def pin_inertia_mm4(self) -> float:
        return math.pi * (self.pin_diameter_mm**4 - self.pin_bore_mm**4) / 64

    @property
    def pin_modulus_mm3(self) -> float:
        return 2 * self.pin_inertia_mm4 / self.pin_diameter_mm

    @property
    def web_inertia_mm4(self) -> float:
        """For bending in the crank's plane."""
        return self.web_width_mm * self.web_thickness_mm**3 / 12

    def journal(self, start_mm: float, end_mm: float) -> Segment:
        diameter = self.journal_diameter_mm
        return Segment(start_mm, end_mm, diameter, diameter, self.journal_bore_mm)

    def pin(self, reach_mm: float = 0.0) -> Segment:
        """The pin, taken to reach so far into each web."""
        middle, half = self.pin_x_mm, self.pin_length_mm / 2 + reach_mm
        diameter = self.pin_diameter_mm
        return Segment(middle - half, middle + half, diameter, diameter, self.pin_bore_mm)

    def journals(self, reach_mm: float = 0.0) -> list[Segment]:
        """The shaft on both sides of the throw, taken to reach so far into each web."""
        gap = self.half_length_mm - reach_mm
        segments = []
        for start, end in (0.0, self.pin_x_mm - gap), (self.pin_x_mm + gap, self.span_mm):
            reached = start
            for step in self.steps:
                if start <= (step.start_mm + step.end_mm) / 2 <= end:
                    segments += [self.journal(reached, step.start_mm), step]
                    reached = step.end_mm
            segments.append(self.journal(reached, end))
        return [segment for segment in segments if segment.end_mm > segment.start_mm]


@dataclass(frozen=True)
class Crankshaft:
    throws: tuple[Throw, ...]
    crank_angles_deg: tuple[float, ...] | None = None
    """Each pin's angle while the first is at top; 90 is starboard."""
    youngs_modulus_mpa: float = 206_000.0
    running_gear_mass_kg: float | None = None
    """Carried by each pin. None when unknown."""
    free_end: tuple[Segment, ...] = ()
    """The shaft beyond the first bearing, in order, with x outwards from that bearing."""
    drive_end: tuple[Segment, ...] = ()
    """The shaft beyond the last main bearing, in order, with x outwards from that bearing."""
    outboard_span_mm: float | None = None
    """From the last main bearing to an outboard bearing, where there is one."""
    point_masses: tuple[PointMass, ...] = ()
    bearing_stiffness_n_per_mm: tuple[float, ...] | None = None
    """Of every bearing, alike in all radial directions. None when they are rigid."""
    density_kg_per_m3: float = 7850.0

    @property
    def main_bearing_x_mm(self) -> tuple[float, ...]:
        return (0.0, *accumulate(throw.span_mm for throw in self.throws))

    @property
    def bearing_x_mm(self) -> tuple[float, ...]:
        main = self.main_bearing_x_mm
        return main if self.outboard_span_mm is None else (*main, main[-1] + self.outboard_span_mm)

    @property
    def pin_x_mm(self) -> tuple[float, ...]:
        starts = self.main_bearing_x_mm
        return tuple(starts[index] + throw.pin_x_mm for index, throw in enumerate(self.throws))

    @property
    def extent_mm(self) -> tuple[float, float]:
        """The x of both tips of the shaft."""
        reached = [x for segment in self.ends() for x in (segment.start_mm, segment.end_mm)]
        return min(0.0, *reached), max(self.bearing_x_mm[-1], *reached)

    def ends(self) -> list[Segment]:
        """The shaft outside the main bearings, cut at an outboard bearing.

        An end that is not described is the other half of its journal, drawn out as far as an
        outboard bearing or a point mass needs it.
        """
        first, last, length = self.throws[0], self.throws[-1], self.main_bearing_x_mm[-1]
        carried = [*self.bearing_x_mm, *(mass.x_mm for mass in self.point_masses)]
        fore = max(first.pin_x_mm - first.half_length_mm, -min(carried))
        aft = max(last.span_mm - last.pin_x_mm - last.half_length_mm, max(carried) - length)
        segments = [segment.mirrored() for segment in self.free_end or [first.journal(0, fore)]]
        segments += [segment.moved(length) for segment in self.drive_end or [last.journal(0, aft)]]
        real = [segment for segment in segments if segment.end_mm > segment.start_mm]
        return [piece for segment in real for piece in segment.cut(self.bearing_x_mm)]
