"""Misalignment on top of the firing loads: stress in service, safety factor and life.

Arrays end in the axes (side, fillet): the free-end and the drive-end side of a throw, and on each
the pin's and the journal's fillet.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankmodel.fatigue import Strength, damage_per_cycle, fatigue_strength_mpa, safety_factor
from crankmodel.fillet import FilletFactors
from crankmodel.geometry import Throw
from crankmodel.response import Array
from crankmodel.service import (
    Cycle,
    RunningGear,
    cycles_per_hour,
    pin_forces,
    rod_levers_mm,
    stress_cycle,
)
from crankwatch.assessment.result import Assessment, ThrowResult
from crankwatch.config import Engine
from crankwatch.config.firing import MANUFACTURE_FACTORS, ServiceSettings

DEFINITIONS = {
    "proportional": "the factor by which mean stress and amplitude may grow together",
    "amplitude": "the factor by which the amplitude may grow at a constant mean stress",
}
_SIDES = np.array([[-1.0], [1.0]])
_FILLETS = (-2, -1)


class Misalignment(NamedTuple):
    """Fillet stresses in MPa, a row for each throw's result; see `stress_cycle` for the signs."""

    places: list[int]
    """Each row's throw, counted from the free end."""
    sag: Array
    sideways: Array
    sd: Array

    def bounds(self) -> tuple[Array, Array]:
        """Sag and sideways, on a new first axis: as found, two sd to each side, and aligned."""
        sag, sideways, reach = self.sag, self.sideways, 2 * self.sd
        return (
            np.array([sag, sag + reach, sag - reach, 0 * sag]),
            np.array([sideways, sideways + reach, sideways + reach, 0 * sideways]),
        )


@dataclass(frozen=True, eq=False)
class Service:
    """An engine's firing loads and strength. Arrays have a row for each throw from the free end."""

    settings: ServiceSettings
    four_stroke: bool
    radius_mm: float
    mpa_per_newton: Array
    """Of the throw's own rod."""
    mpa_per_knm: Array
    """Of misalignment."""
    reach: Array
    """Each fillet's signed distance from mid-pin, in that of mid-web."""
    fatigue_mpa: Array | None
    doubt: Array | float = 0.0
    """Of the misalignment stress at each fillet, beyond that of the moment, as a share."""
    margin: float = 1.0
    """By how much two sd of the estimated dimensions could lower the aligned safety factor."""

    def cycle(
        self,
        places: list[int],
        sag: Array | float,
        sideways: Array | float,
        *,
        pressure_bar: float | None = None,
        speed_rpm: float | None = None,
    ) -> Cycle:
        """At the configured pressure and speed, unless others are given."""
        given = self.settings
        forces = pin_forces(
            RunningGear(
                given.bore_mm, given.rod_ratio, given.reciprocating_mass_kg, given.rotating_mass_kg
            ),
            self.radius_mm,
            given.firing_pressure_bar if pressure_bar is None else pressure_bar,
            given.speed_rpm if speed_rpm is None else speed_rpm,
        )
        stresses = forces.times(self.mpa_per_newton[places])
        return stress_cycle(stresses, sag, sideways, four_stroke=self.four_stroke)

    def strength(self, places: list[int]) -> Strength | None:
        tensile = self.settings.tensile_strength_mpa
        if self.fatigue_mpa is None or tensile is None:
            return None
        return Strength(self.fatigue_mpa[places], tensile)

    def factor(self, cycle: Cycle, strength: Strength) -> Array:
        """Of each row's worst fillet."""
        factors = safety_factor(cycle, strength, self.settings.safety_factor_definition)
        return np.asarray(factors.min(axis=_FILLETS))

    def damage_per_hour(self, cycle: Cycle, strength: Strength) -> Array:
        """Of each row's worst fillet."""
        cycles = cycles_per_hour(self.settings.speed_rpm, four_stroke=self.four_stroke)
        return np.asarray(damage_per_cycle(cycle, strength).max(axis=_FILLETS) * cycles)


def service_of(engine: Engine) -> Service | None:
    if engine.service is None:
        return None
    best, *doubted = (
        _service(engine.service, engine.cycle == "four-stroke", shaft.throws, engine.fillets)
        for shaft in (engine.shaft, *engine.doubted_shafts.values())
    )
    shifts = [np.abs(np.log(_usage(other) / _usage(best))).max() for other in doubted]
    return replace(best, doubt=engine.stress_doubts[1:], margin=math.exp(2 * math.hypot(*shifts)))


def _usage(service: Service) -> Array:
    return service.mpa_per_newton / (1.0 if service.fatigue_mpa is None else service.fatigue_mpa)


@lru_cache(maxsize=64)
def _service(
    given: ServiceSettings, four_stroke: bool, throws: tuple[Throw, ...], fillets: FilletFactors
) -> Service:
    modulus = np.array([throw.pin_modulus_mm3 for throw in throws])[:, None, None]
    # The rod's moment is taken at the pin's fillet for the journal's too. It is smaller there, but
    # the web then carries the rod's force in compression, and the journal's fillet measures more.
    levers = np.array([rod_levers_mm(throw) for throw in throws])[:, :, None]
    arms = np.array([[[throw.pin_length_mm / 2, throw.half_length_mm]] for throw in throws])
    return Service(
        settings=given,
        four_stroke=four_stroke,
        radius_mm=throws[0].radius_mm,
        mpa_per_newton=levers * [given.pin_firing_factor, given.journal_firing_factor] / modulus,
        mpa_per_knm=np.array([fillets.pin, fillets.journal]) * 1e6 / modulus,
        reach=_SIDES * arms / arms.mean(axis=-1, keepdims=True),
        fatigue_mpa=_fatigue_strengths(given, throws),
    )


def _fatigue_strengths(given: ServiceSettings, throws: tuple[Throw, ...]) -> Array | None:
    if given.fatigue_strength_mpa is not None:
        return np.full((len(throws), 1, 2), given.fatigue_strength_mpa)
    if given.tensile_strength_mpa is None or given.manufacture is None:
        return None
    factor = MANUFACTURE_FACTORS[given.manufacture]
    strengths = [
        fatigue_strength_mpa(given.tensile_strength_mpa, diameter, throw.fillet_radius_mm, factor)
        for throw in throws
        for diameter in (throw.pin_diameter_mm, throw.journal_diameter_mm)
    ]
    return np.reshape(strengths, (-1, 1, 2))


def stressed(throws: Sequence[ThrowResult], engine: Engine) -> list[ThrowResult]:
    """Those whose moments are known. A stored one may outlive a config that had more throws."""
    return [t for t in throws if t.top_centre_moments_knm and t.throw <= engine.throws]


def misalignment(throws: Sequence[ThrowResult], engine: Engine, service: Service) -> Misalignment:
    """For throws that are `stressed`."""
    places = [engine.throw_index(throw.throw) for throw in throws]
    fore, aft = np.array([t.top_centre_moments_knm for t in throws]).T[:, :, None, None]
    sd = np.array([t.top_centre_moment_sd_knm for t in throws], dtype=float)[:, None, None]
    whole = np.array([[[t.pin_fillet_stress_mpa, t.journal_fillet_stress_mpa]] for t in throws])
    per_knm = service.mpa_per_knm[places]
    sag = ((fore + aft) / 2 + (aft - fore) / 2 * service.reach[places]) * per_knm
    # What the amplitude over a revolution has beyond the top-centre stress is sideways bending.
    sideways = np.sqrt(np.maximum(whole**2 - (sag**2).max(axis=1, keepdims=True), 0))
    return Misalignment(places, sag, sideways, np.hypot(sd * per_knm, service.doubt * whole))


def with_service_stress(assessment: Assessment, engine: Engine) -> Assessment:
    service = service_of(engine)
    if service is None or not (throws := stressed(assessment.throws, engine)):
        return assessment
    filled = {throw.throw: throw for throw in in_service(throws, engine, service)}
    return replace(assessment, throws=tuple(filled.get(t.throw, t) for t in assessment.throws))


def in_service(
    throws: Sequence[ThrowResult], engine: Engine, service: Service
) -> list[ThrowResult]:
    """Throws that are `stressed`, with their service figures set afresh."""
    bent = misalignment(throws, engine, service)
    cycles = service.cycle(bent.places, *bent.bounds())
    found = Cycle(cycles.amplitude[0], cycles.mean[0])
    amplitudes = found.amplitude.max(axis=1).round(2).tolist()
    factors, damages = [[None] * 3] * len(throws), [0.0] * len(throws)
    if strength := service.strength(bent.places):
        each = service.factor(cycles, strength)
        lowest = each[:-1].min(axis=0) / service.margin
        factors = np.column_stack([each[0], lowest, each[-1]]).round(3).tolist()
        damages = service.damage_per_hour(found, strength).tolist()
    return [
        replace(
            throw,
            pin_service_amplitude_mpa=pin,
            journal_service_amplitude_mpa=journal,
            safety_factor=factor,
            safety_factor_low=low,
            safety_factor_aligned=aligned,
            life_hours=float(f"{1 / damage:.3g}") if damage else None,
        )
        for throw, (pin, journal), (factor, low, aligned), damage in zip(
            throws, amplitudes, factors, damages, strict=True
        )
    ]
