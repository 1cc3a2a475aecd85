"""The stresses in each throw, from the moments at its pin and fillets."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankmodel.estimator import Moments
from crankmodel.fillet import FilletFactors
from crankmodel.fillet_m53 import MISALIGNMENT_ALLOWANCE_MPA
from crankmodel.influence import Influence
from crankmodel.response import Array

ALLOWANCE_NOTE = (
    f"Class rules (IACS UR M53) set aside ±{MISALIGNMENT_ALLOWANCE_MPA:g} MPa at a fillet for "
    "misalignment. This is no limit: a sound engine can be above it."
)
_DECIMALS = 4


class Stresses(NamedTuple):
    """Amplitudes in MPa, and then the moments at the webs with the pin at top, in kN m."""

    pin: float
    pin_fillet: float
    journal_fillet: float
    pin_sd: float
    pin_fillet_sd: float
    journal_fillet_sd: float
    free_end_web: float
    drive_end_web: float
    web_sd: float


def throw_stresses(
    influence: Influence, factors: FilletFactors, moments: Moments, doubts: Array
) -> list[Stresses]:
    """From the free end. `doubts` are the engine's `stress_doubts`."""
    arms_mm, mpa_per_nmm = _places(influence, factors)
    mid_pin, shear = moments.mid_pin_nmm, moments.shear_n
    # (place, plane, throw)
    step = arms_mm * shear.value
    fore, aft = mid_pin.value - step, mid_pin.value + step
    sd = np.hypot(mid_pin.sd, arms_mm * shear.sd)
    # Both planes count over a revolution, on the worse side of mid-pin.
    amplitude = np.maximum(np.hypot(fore[:3, 0], fore[:3, 1]), np.hypot(aft[:3, 0], aft[:3, 1]))
    amplitude_sd = np.hypot(np.maximum(sd[:3, 0], sd[:3, 1]), doubts[:, None] * amplitude)
    stresses = amplitude * mpa_per_nmm, amplitude_sd * mpa_per_nmm
    at_webs = np.array([fore[3, 0], aft[3, 0], sd[3, 0]]) / 1e6
    columns = np.concatenate([*stresses, at_webs]).round(_DECIMALS) + 0.0
    return [Stresses(*row) for row in columns.T.tolist()]


@lru_cache(maxsize=64)
def clamp_remark(factors: FilletFactors) -> str | None:
    if not factors.clamped:
        return None
    clamps = "; ".join(
        f"{c.name} {c.ratio:.3g}, range ends at {c.used:.3g}" for c in factors.clamped
    )
    return (
        "The fillet stress is less sure on this throw. Give the maker's pin_fillet_factor if you "
        f"have it. The throw lies outside the range of the formula (in pin diameters: {clamps})."
    )


@lru_cache(maxsize=64)
def _places(influence: Influence, factors: FilletFactors) -> tuple[Array, Array]:
    """From mid-pin to itself, the two fillets and the webs; and α/Z at the first three."""
    throws = influence.shaft.throws
    pin = np.array([throw.pin_length_mm / 2 for throw in throws])
    journal = np.array([throw.half_length_mm for throw in throws])
    arms = np.array([0 * pin, pin, journal, (pin + journal) / 2])
    per_modulus = [1 / throw.pin_modulus_mm3 for throw in throws]
    return arms[:, None, :], np.outer([1, factors.pin, factors.journal], per_modulus)
