"""Fatigue over a history: where each throw stands, the life it has used, and what it may bear.

Everything is worked out afresh from the stored moments, so it follows today's config.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from crankmodel.fatigue import Strength, highest_safe_load
from crankmodel.response import Array
from crankwatch.assessment.firing import (
    DEFINITIONS,
    Service,
    in_service,
    misalignment,
    service_of,
    stressed,
)
from crankwatch.assessment.result import Assessment, ThrowResult
from crankwatch.config import Engine
from crankwatch.drift.hours import hours_of

_SPEED_SHARES = (0.3, 0.5, 0.7, 0.85, 1.0, 1.1)
_HIGHEST_PRESSURE_BAR = 500.0
_SCOPE = (
    "Bending only, each throw alone, at the configured pressure and speed. Torsional and axial "
    "vibration are not modelled, so this is no class calculation, and the maker's limit on the "
    "firing pressure stands."
)


@dataclass(frozen=True, kw_only=True)
class ThrowFatigue:
    """Amplitudes are those of the worse side. Without a survey only the aligned figures exist."""

    throw: int
    survey: str | None = None
    time: datetime | None = None
    pin_service_amplitude_mpa: float | None = None
    journal_service_amplitude_mpa: float | None = None
    pin_aligned_amplitude_mpa: float
    journal_aligned_amplitude_mpa: float
    pin_fatigue_strength_mpa: float | None = None
    journal_fatigue_strength_mpa: float | None = None
    safety_factor: float | None = None
    safety_factor_low: float | None = None
    safety_factor_aligned: float | None = None
    life_hours: float | None = None
    """None beside a safety factor means unlimited."""
    damage: float | None = None
    """Miner's sum over the history; 1 is the whole life."""

    @property
    def life(self) -> str:
        if self.life_hours is None:
            return "" if self.safety_factor is None else "unlimited"
        return f"{self.life_hours:,.0f}" if self.life_hours >= 1 else "under 1"


@dataclass(frozen=True)
class PermittedPressure:
    """For the warning limit of the safety factor; None where no pressure keeps it."""

    speed_rpm: float
    aligned_bar: float | None
    misaligned_bar: float | None
    """With the misalignment two sd worse than found. None also where there is no survey."""


@dataclass(frozen=True, kw_only=True)
class Fatigue:
    firing_pressure_bar: float
    speed_rpm: float
    definition: str
    required_factor: float
    throws: tuple[ThrowFatigue, ...]
    damage_hours: float | None
    """The running hours that `damage` covers."""
    permitted_pressures: tuple[PermittedPressure, ...]
    remarks: tuple[str, ...]

    @property
    def surveyed(self) -> bool:
        return any(throw.survey is not None for throw in self.throws)


def fatigue_of(assessments: Sequence[Assessment], engine: Engine) -> Fatigue | None:
    """From static surveys, oldest first. None where the config has no service figures."""
    service = service_of(engine)
    if service is None:
        return None
    latest = _latest_by_throw(assessments, engine)
    results = [result for _, result in latest.values()]
    now = {t.throw: t for t in in_service(results, engine, service)} if results else {}
    hours, damage = _damage(assessments, engine, service) if results else (None, {})
    throws = tuple(
        _throw(n, engine, service, latest[n][0] if n in now else None, now.get(n), damage.get(n))
        for n in range(1, engine.throws + 1)
    )
    given = service.settings
    return Fatigue(
        firing_pressure_bar=given.firing_pressure_bar,
        speed_rpm=given.speed_rpm,
        definition=DEFINITIONS[given.safety_factor_definition],
        required_factor=given.safety_factor_warning,
        throws=throws,
        damage_hours=hours,
        permitted_pressures=_permitted(results, engine, service),
        remarks=(*_gaps(throws, hours, engine), _SCOPE),
    )


def _gaps(throws: Sequence[ThrowFatigue], damage_hours: float | None, engine: Engine) -> list[str]:
    gaps = []
    if any(key.endswith("_mm") for key in engine.estimated):
        gaps.append("Some dimensions are estimated. The figures at worst allow for that.")
    unread = [str(throw.throw) for throw in throws if throw.survey is None]
    if len(unread) == len(throws):
        gaps.append("There is no survey, so only the figures of an aligned shaft are known.")
    elif unread:
        gaps.append(f"No survey covers throw {', '.join(unread)}; its misalignment is left out.")
    if throws[0].safety_factor_aligned is None:
        gaps.append("The config gives no tensile_strength_mpa, so there is no factor and no life.")
    elif damage_hours is None:
        gaps.append("Damage needs two or more surveys that state their running hours.")
    return gaps


def _latest_by_throw(
    assessments: Sequence[Assessment], engine: Engine
) -> dict[int, tuple[Assessment, ThrowResult]]:
    """A partial survey says nothing of the other throws, so theirs come from earlier ones.

    A throw that was read only in part replaces its last complete reading only if it is worse.
    """
    since: dict[int, list[tuple[Assessment, ThrowResult]]] = {}
    settled: set[int] = set()
    for assessment in reversed(assessments):
        for throw in stressed(assessment.throws, engine):
            if throw.throw not in settled:
                since.setdefault(throw.throw, []).append((assessment, throw))
            if throw.complete:
                settled.add(throw.throw)
        if len(settled) == engine.throws:
            break
    return {
        number: max(found, key=lambda pair: pair[1].pin_fillet_stress_mpa or 0)
        for number, found in since.items()
    }


def _throw(
    number: int,
    engine: Engine,
    service: Service,
    source: Assessment | None,
    now: ThrowResult | None,
    damage: float | None,
) -> ThrowFatigue:
    places, now = [engine.throw_index(number)], now or ThrowResult(throw=number)
    aligned = service.cycle(places, 0.0, 0.0)
    pin, journal = aligned.amplitude[0].max(axis=0).round(2).tolist()
    pin_strength = journal_strength = factor = None
    if strength := service.strength(places):
        pin_strength, journal_strength = np.ravel(strength.fatigue_mpa).round(1).tolist()
        factor = round(service.factor(aligned, strength).item(), 3)
    return ThrowFatigue(
        throw=number,
        survey=source.survey if source else None,
        time=source.time if source else None,
        pin_service_amplitude_mpa=now.pin_service_amplitude_mpa,
        journal_service_amplitude_mpa=now.journal_service_amplitude_mpa,
        pin_aligned_amplitude_mpa=pin,
        journal_aligned_amplitude_mpa=journal,
        pin_fatigue_strength_mpa=pin_strength,
        journal_fatigue_strength_mpa=journal_strength,
        safety_factor=now.safety_factor,
        safety_factor_low=now.safety_factor_low,
        safety_factor_aligned=factor,
        life_hours=now.life_hours,
        damage=damage,
    )


def _damage(
    assessments: Sequence[Assessment], engine: Engine, service: Service
) -> tuple[float | None, dict[int, float]]:
    """The hours covered, and each throw's sum.

    The line may have changed at any time between two surveys, so the worse of them counts.
    """
    hours = hours_of(assessments)
    rows = [(n, t) for n, one in enumerate(assessments) for t in stressed(one.throws, engine)]
    bent = misalignment([throw for _, throw in rows], engine, service)
    strength = service.strength(bent.places)
    if strength is None or not hours.running:
        return None, {}
    rates = service.damage_per_hour(service.cycle(bent.places, bent.sag, bent.sideways), strength)
    at, numbers = hours.elapsed[[n for n, _ in rows]], np.array([t.throw for _, t in rows])
    total, damage = float(hours.elapsed[-1]), {}
    for number in np.unique(numbers).tolist():
        own = np.pad(rates[numbers == number], 1, mode="edge")
        spans = np.diff(at[numbers == number], prepend=0, append=total)
        damage[number] = float(f"{spans @ np.maximum(own[:-1], own[1:]):.3g}")
    return round(total), damage


def _permitted(
    results: Sequence[ThrowResult], engine: Engine, service: Service
) -> tuple[PermittedPressure, ...]:
    every = list(range(engine.throws))
    # A throw that was not read stays aligned.
    sag, sideways = np.zeros((2, 4, engine.throws, 2, 2))
    if results:
        bent = misalignment(results, engine, service)
        sag[:, bent.places], sideways[:, bent.places] = bent.bounds()

    def highest(
        speed: float, sag: Array, sideways: Array, strength: Strength, margin: float = 1.0
    ) -> float | None:
        def factor_at(bar: float) -> float:
            cycle = service.cycle(every, sag, sideways, pressure_bar=bar, speed_rpm=speed)
            return float(service.factor(cycle, strength).min())

        required = service.settings.safety_factor_warning * margin
        bar = highest_safe_load(factor_at, required, _HIGHEST_PRESSURE_BAR)
        return None if bar is None else int(10 * bar) / 10

    if (strength := service.strength(every)) is None:
        return ()
    return tuple(
        PermittedPressure(
            speed,
            highest(speed, sag[-1], sideways[-1], strength),
            highest(speed, sag[:-1], sideways[:-1], strength, service.margin) if results else None,
        )
        for speed in (round(share * service.settings.speed_rpm, 1) for share in _SPEED_SHARES)
    )
