"""How a crank throw yields to bending moments. Units are mm, N and radians."""

from dataclasses import dataclass

from crankmodel.effective_lengths import effective_lengths, opening_lengths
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
    seen = opening_lengths(throw)
    pin = seen.pin * throw.gauge_distance_mm / throw.pin_inertia_mm4
    webs = 2 * effective_lengths(throw).web_bending * seen.web_lever / throw.web_inertia_mm4
    return (pin + webs) / youngs_modulus_mpa
