"""How much of a stubby crank throw really yields, in the terms of beam theory. Lengths in mm.

The constants are a least-squares fit to crankshafts solved as 3-D solids. The range of proportions
and the result on other shafts are in docs/validation-frame.md. Outside that range every length
stays positive, and a web's grows with the crank radius as a slender arm's does.
"""

import math
from dataclasses import dataclass

import numpy as np

from crankmodel.geometry import Throw


@dataclass(frozen=True)
class EffectiveLengths:
    """The length over which each part of a throw yields in each way."""

    reach: float
    """How far pin and journals go on bending inside each web."""
    web_bending: float
    web_twist: float
    pin_twist: float
    web_stretch: float = 0.0
    rounds_shear: bool = False
    """Whether pin and journals shear as well as bend."""


@dataclass(frozen=True)
class OpeningLengths:
    """What of a throw's bending the gauge between its webs sees."""

    pin: float
    web_lever: float
    """From the gauge to where the webs bend."""
    moment_at: float
    """From mid-pin to the two sections whose mean moment the gauge follows."""


def effective_lengths(throw: Throw) -> EffectiveLengths:
    pin, thickness = throw.pin_diameter_mm, throw.web_thickness_mm
    # A web of small section lets the pin's end turn in it, which acts like more pin.
    socket = 0.379 * pin * math.pow(pin**2 / (thickness * throw.web_width_mm), 0.622)
    return EffectiveLengths(
        reach=0.157 * thickness,
        web_bending=_free_web(throw, 0.581, 0.505, 1.054, 0.141, rounding=0.291),
        web_twist=_free_web(throw, 0.853, 0.591, 1.164, 0.131, rounding=0.503),
        pin_twist=throw.pin_length_mm + socket,
        web_stretch=0.861 * throw.radius_mm,
        rounds_shear=True,
    )


def opening_lengths(throw: Throw) -> OpeningLengths:
    pin, radius = throw.pin_diameter_mm, throw.radius_mm
    # A web bends midway between the edge of the pin and the edge of the journal.
    pin_to_hinge = min(radius / 2 + (pin - throw.journal_diameter_mm) / 4, radius)
    return OpeningLengths(
        pin=throw.pin_length_mm + 0.206 * pin,
        web_lever=throw.gauge_distance_mm - pin_to_hinge,
        moment_at=throw.pin_length_mm / 2 + 0.304 * throw.web_thickness_mm,
    )


def _free_web(
    throw: Throw, pin: float, journal: float, thickness: float, width: float, rounding: float
) -> float:
    """The crank radius, less what pin and journal stiffen, plus what a load needs to spread out.

    Where pin and journal overlap this would pass through zero, so the corner is rounded off.
    """
    stiffened = pin * throw.pin_diameter_mm + journal * throw.journal_diameter_mm
    spreading = thickness * throw.web_thickness_mm + width * throw.web_width_mm
    # A bore through the pin takes its share of the web too.
    stiffened -= 0.285 * throw.pin_bore_mm**2 / throw.pin_diameter_mm
    corner = rounding * math.sqrt(throw.pin_diameter_mm * throw.web_thickness_mm)
    return corner * float(np.logaddexp(0, (throw.radius_mm - stiffened + spreading) / corner))
