"""The constants that follow from an engine's config."""

import math
from dataclasses import dataclass
from functools import lru_cache

from crankmodel.estimator import Estimator
from crankmodel.fillet import FilletFactors
from crankmodel.lift_off import lift_off_drops_mm, lift_off_signals_mm
from crankwatch.assessment.deflections import CONVENTIONAL_SHARE, SD_PER_RESOLUTION
from crankwatch.assessment.stress import clamp_remark
from crankwatch.config import Engine

# The variance of a vertical deflection from five positions, in that of one reading.
_FIVE_POSITION_VARIANCE = 1.7
# How far the weakest bearing's signal must stand above the gauge's noise: to be found with few
# misses, and for a survey without it to be evidence that the bearing is loaded.
_SURE_SDS, _TELLING_SDS = 9.0, 4.5


@dataclass(frozen=True, slots=True, kw_only=True)
class DerivedConstants:
    """Tuples run in the user's bearing order, and are None without masses."""

    equivalent_diameter_mm: float
    decay: float
    """The factor by which a moment passes from one bearing to the next."""
    deflection_mm_per_knm: float
    """2c: top less true bottom, per moment at mid-pin."""
    pin_stress_mpa_per_mm: float
    """Nominal stress per mm of `vertical_mm`."""
    fillets: FilletFactors
    static_loads_kn: tuple[float, ...] | None
    lift_off_drops_mm: tuple[float, ...] | None
    """How far each journal of a straight shaft follows its bearing down."""
    coarsest_gauge_mm: float | None
    """The coarsest resolution that plainly shows any one bearing becoming unloaded."""
    gauge_too_coarse: bool
    remarks: tuple[str, ...]
    """Clamped fillet factors and a coarse gauge, in words."""


def derived_constants(engine: Engine) -> DerivedConstants:
    influence, beam = engine.estimator.influence, engine.beam_constants
    per_moment = 2 * float(influence.opening_per_moment[0])
    modulus = engine.shaft.throws[0].pin_modulus_mm3
    loads = drops = None
    if engine.shaft.running_gear_mass_kg is not None:
        order = [engine.bearing_index(number + 1) for number in range(influence.bearings)]
        loads = tuple((influence.static_load_n[order] / 1000).tolist())
        drops = tuple(lift_off_drops_mm(influence)[order].tolist())
    coarse = coarse_gauge_remark(engine)
    return DerivedConstants(
        equivalent_diameter_mm=beam.equivalent_diameter_mm(engine.youngs_modulus_mpa),
        decay=beam.decay,
        deflection_mm_per_knm=per_moment * 1e6,
        pin_stress_mpa_per_mm=1 / (CONVENTIONAL_SHARE * per_moment * modulus),
        fillets=engine.fillets,
        static_loads_kn=loads,
        lift_off_drops_mm=drops,
        coarsest_gauge_mm=coarsest_gauge_mm(engine.estimator),
        gauge_too_coarse=coarse is not None,
        remarks=tuple(filter(None, (clamp_remark(engine.fillets), coarse))),
    )


@lru_cache(maxsize=64)
def coarsest_gauge_mm(estimator: Estimator) -> float | None:
    """None without masses, or where no bearing can come unloaded."""
    if estimator.influence.shaft.running_gear_mass_kg is None:
        return None
    signals = lift_off_signals_mm(estimator.influence)
    if not signals.any():
        return None
    # A change carries the noise of two surveys.
    noise_per_resolution = SD_PER_RESOLUTION * math.sqrt(2 * _FIVE_POSITION_VARIANCE)
    return float(signals[signals > 0].min()) / (_SURE_SDS * noise_per_resolution)


def gauge_could_show_unloading(engine: Engine) -> bool:
    sure_mm = coarsest_gauge_mm(engine.estimator)
    return sure_mm is None or engine.gauge.resolution_mm <= sure_mm * _SURE_SDS / _TELLING_SDS


def coarse_gauge_remark(engine: Engine) -> str | None:
    needed, resolution = coarsest_gauge_mm(engine.estimator), engine.gauge.resolution_mm
    if needed is None or resolution <= needed:
        return None
    return (
        f"The gauge is too coarse to tell an unloaded bearing reliably on this shaft: its "
        f"resolution is {resolution:g} mm, and that takes {needed:.2g} mm or finer. "
        "Measure the bearing clearances too."
    )
