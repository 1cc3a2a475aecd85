"""How much of a stubby crank throw really yields, in the terms of beam theory."""

from dataclasses import dataclass

from crankmodel.geometry import Throw


@dataclass(frozen=True)
class EffectiveLengths:
    """The length over which each part of a throw yields in each way, in mm."""

    reach: float
    """How far pin and journals go on bending inside each web."""
    web_bending: float
    web_twist: float
    web_edgewise: float
    """Bending of a web across the crank's plane."""
    pin_twist: float
    web_stretch: float = 0.0
    web_shear: float = 0.0
    rounds_shear: bool = False
    """Whether pin and journals shear as well as bend."""


def effective_lengths(throw: Throw) -> EffectiveLengths:
    free = max(throw.radius_mm - 0.2 * (throw.pin_diameter_mm + throw.journal_diameter_mm), 0)
    return EffectiveLengths(
        throw.web_thickness_mm / 6,
        free,
        free,
        free,
        throw.pin_length_mm,
        throw.radius_mm,
        free,
        True,
    )
