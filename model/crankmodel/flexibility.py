"""How a crank throw yields to bending moments. Units are mm, N and radians."""

from dataclasses import dataclass

import numpy as np

from crankmodel.effective_lengths import effective_lengths
from crankmodel.frame_sections import end_moment_resultants, throw_sections
from crankmodel.geometry import Throw
from crankmodel.response import Array


@dataclass(frozen=True)
class SpanFlexibility:
    """End rotations per unit end moment of a simply supported span, free end first."""

    in_plane: Array
    across: Array


def span_flexibility(throw: Throw, youngs_modulus_mpa: float) -> SpanFlexibility:
    sections = throw_sections(throw, effective_lengths(throw))
    unit = end_moment_resultants(sections.x_mm, 0, throw.span_mm)
    both = sections.work(unit, unit) / youngs_modulus_mpa
    return SpanFlexibility(both[:2, :2], both[2:, 2:])


def opening_per_moment(throw: Throw, youngs_modulus_mpa: float) -> float:
    """The webs' opening at the standard gauge points per N mm of moment at mid-pin."""
    return float(opening_influence(throw, youngs_modulus_mpa)[1].sum())


def opening_influence(throw: Throw, youngs_modulus_mpa: float) -> tuple[Array, Array]:
    """Positions in the span, and the opening per N mm of moment at each, in the crank's plane."""
    lengths, lever = effective_lengths(throw), throw.gauge_distance_mm
    pin = (throw.pin_length_mm / 2 + lengths.reach) * lever / throw.pin_inertia_mm4
    web = lengths.web_bending * (lever - throw.radius_mm / 2) / throw.web_inertia_mm4
    to_pin, to_web = throw.pin_length_mm / 4, (throw.pin_length_mm + throw.web_thickness_mm) / 2
    x = throw.pin_x_mm + np.array([-to_web, -to_pin, to_pin, to_web])
    return x, np.array([web, pin, pin, web]) / youngs_modulus_mpa
