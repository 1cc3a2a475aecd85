"""The stresses in one throw, from the moments at its pin and fillets."""

import math
from collections.abc import Sequence
from typing import Any

from crankmodel.estimator import Moments
from crankmodel.fillet import FilletFactors
from crankmodel.geometry import Throw


def throw_stresses(
    throws: Sequence[Throw], factors: FilletFactors, moments: Moments
) -> list[dict[str, Any]]:
    """For each throw from the free end, the stress fields of its `ThrowResult`."""
    moment, shear = moments.mid_pin_nmm, moments.shear_n
    rows = (figures.T.tolist() for figures in (moment.value, moment.sd, shear.value, shear.sd))
    return [_stresses(throw, factors, *row) for throw, *row in zip(throws, *rows, strict=True)]


def _stresses(
    throw: Throw,
    factors: FilletFactors,
    moment: list[float],
    moment_sd: list[float],
    shear: list[float],
    shear_sd: list[float],
) -> dict[str, Any]:
    """Each list holds the figure with the pin at top, and at the side."""
    modulus = throw.pin_modulus_mm3

    def at(arm_mm: float, factor: float) -> tuple[float, float]:
        """The amplitude over a revolution, on the worse side of mid-pin, and its sd."""
        top, side = shear[0] * arm_mm, shear[1] * arm_mm
        amplitude = max(
            math.hypot(moment[0] + top, moment[1] + side),
            math.hypot(moment[0] - top, moment[1] - side),
        )
        sd = max(
            math.hypot(moment_sd[0], shear_sd[0] * arm_mm),
            math.hypot(moment_sd[1], shear_sd[1] * arm_mm),
        )
        return round(factor * amplitude / modulus, 3), round(factor * sd / modulus, 3)

    pin, pin_fillet = at(0, 1), at(throw.pin_length_mm / 2, factors.pin)
    journal_fillet = at(throw.half_length_mm, factors.journal)
    web_mm = (throw.pin_length_mm + throw.web_thickness_mm) / 2
    return {
        "pin_stress_mpa": pin[0],
        "pin_stress_sd_mpa": pin[1],
        "pin_fillet_stress_mpa": pin_fillet[0],
        "pin_fillet_stress_sd_mpa": pin_fillet[1],
        "journal_fillet_stress_mpa": journal_fillet[0],
        "journal_fillet_stress_sd_mpa": journal_fillet[1],
        "top_centre_moments_knm": (
            round((moment[0] - shear[0] * web_mm) / 1e6, 4) + 0.0,
            round((moment[0] + shear[0] * web_mm) / 1e6, 4) + 0.0,
        ),
        "top_centre_moment_sd_knm": round(math.hypot(moment_sd[0], shear_sd[0] * web_mm) / 1e6, 4),
    }
