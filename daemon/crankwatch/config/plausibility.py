"""Rules that catch a config in the wrong units, which is valid key by key and still wrong.

Each rule has a usual range, drawn round engines from small gensets to the longest-stroke
two-strokes, and a far wider range outside which no engine can be built.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from crankmodel.geometry import Throw
from crankmodel.service import gas_force_n
from crankmodel.sizing import journal_torsion_mpa, pin_bending_mpa
from crankwatch.config.engine import Engine
from crankwatch.config.firing import ServiceSettings
from crankwatch.config.ship import Config
from crankwatch.errors import InputError

_ANY = (0, math.inf)
_MOST_FAULTS = 3
_IN_MM = "give every length in millimetres, not metres, centimetres or inches"
_BOTH_IN_MM = "check that both are in millimetres"
_WHOLE_STROKE = f"{_BOTH_IN_MM}, and that the stroke is twice the crank radius"
_IN_KG = "give the mass in kilograms, not tonnes"
_IN_MPA = "give it in MPa (N/mm²), not Pa, GPa or kgf/mm²"


class _Rule(NamedTuple):
    figure: str
    value: float
    usual: tuple[float, float]
    possible: tuple[float, float]
    cure: str

    def within(self, bounds: tuple[float, float]) -> bool:
        return bounds[0] <= self.value <= bounds[1]

    def __str__(self) -> str:
        low, high = self.usual
        return f"{self.figure} is {self.value:.3g}, where {low:g} to {high:g} is usual; {self.cure}"


def check_plausibility(config: Config) -> list[str]:
    """A warning for each unusual figure. Raises `InputError` for what cannot be a real engine."""
    warnings = []
    for engine_id, engine in config.engines.items():
        of_the_shaft = _sizes, _main_figures, _proportions, _masses_and_reach, _service, _sizing
        # Stage by stage, because one wrong length breaks every later rule as well.
        for stage in *(of_the_shaft if engine.has_mechanics else ()), _gauge_and_limits:
            broken = {r.figure: r for r in stage(engine) if not r.within(r.usual)}.values()
            if faults := [str(rule) for rule in broken if not rule.within(rule.possible)]:
                listed = ". ".join(faults[:_MOST_FAULTS])
                raise InputError(f"engines.{engine_id} cannot be a real engine: {listed}")
            warnings += [f"engines.{engine_id}: {rule}" for rule in broken]
    return warnings


def _sizes(engine: Engine) -> Iterator[_Rule]:
    # A large two-stroke given in centimetres has the size of a lorry engine.
    strokes = (250, 3800) if engine.cycle == "two-stroke" else (130, 1000)
    for throw in engine.shaft.throws:
        yield _Rule("stroke_mm", throw.stroke_mm, strokes, (60, 5000), _IN_MM)
        yield _Rule(_diameter(engine), throw.pin_diameter_mm, (75, 1300), (30, 2000), _IN_MM)
    modulus = engine.youngs_modulus_mpa
    yield _Rule("youngs_modulus_mpa", modulus, (160_000, 220_000), (80_000, 300_000), _IN_MPA)


def _diameter(engine: Engine) -> str:
    """The key to blame for the pin's diameter."""
    if engine.pin_diameter_mm is None:
        return "the pin diameter that journal_diameter_mm implies"
    return "pin_diameter_mm"


def _main_figures(engine: Engine) -> Iterator[_Rule]:
    if (bore := engine.bore_mm) is None:
        return
    per_bore = engine.shaft.throws[0].stroke_mm / bore
    yield _Rule("stroke_mm over bore_mm", per_bore, (0.9, 5.2), (0.4, 8), _WHOLE_STROKE)
    if engine.service:
        same = "give the cylinder's bore in both"
        yield _Rule(
            "service.bore_mm over bore_mm", engine.service.bore_mm / bore, (1, 1), _ANY, same
        )


def _proportions(engine: Engine) -> Iterator[_Rule]:
    strokes = (1.7, 4.8) if engine.cycle == "two-stroke" else (1.05, 3)
    for throw in engine.shaft.throws:
        for key, length, usual, possible in (
            ("stroke_mm", throw.stroke_mm, strokes, (0.45, 9)),
            ("bearing_span_mm", throw.span_mm, (1.1, 4.5), (0.6, 12)),
            ("journal_diameter_mm", throw.journal_diameter_mm, (0.8, 1.6), (0.45, 2.4)),
            ("pin_length_mm", throw.pin_length_mm, (0.2, 1.6), (0.12, 4)),
            ("web_thickness_mm", throw.web_thickness_mm, (0.18, 0.8), (0.08, 1.6)),
            ("web_width_mm", throw.web_width_mm, (1.05, 2.4), (0.6, 5)),
            ("fillet_radius_mm", throw.fillet_radius_mm, (0.015, 0.15), (0.002, 0.35)),
        ):
            cure = _WHOLE_STROKE if key == "stroke_mm" else _BOTH_IN_MM
            ratio = length / throw.pin_diameter_mm
            if key not in engine.estimated:
                yield _Rule(f"{key} over {_diameter(engine)}", ratio, usual, possible, cure)
        yield _Rule(
            "the share of bearing_span_mm that pin_length_mm and two of web_thickness_mm take",
            2 * throw.half_length_mm / throw.span_mm,
            (0.4, 0.92),
            (0.1, 1),
            "measure the span between bearing centres, and the pin between the webs",
        )


def _mass_rule(key: str, mass_kg: float, throw: Throw, usual: tuple[float, float]) -> _Rule:
    """Masses scale with a steel cube whose side is the pin's diameter."""
    cube_kg = 7850e-9 * throw.pin_diameter_mm**3
    low, high = (float(f"{share * cube_kg:.2g}") for share in usual)
    return _Rule(key, mass_kg, (low, high), (low / 10, high * 10), f"for this pin, {_IN_KG}")


def _masses_and_reach(engine: Engine) -> Iterator[_Rule]:
    shaft, gauge = engine.shaft, engine.gauge
    throw = shaft.throws[0]
    if engine.running_gear_mass_kg:
        yield _mass_rule("running_gear_mass_kg", engine.running_gear_mass_kg, throw, (0.5, 25))
    if heaviest := max((mass.mass_kg for mass in shaft.point_masses), default=0):
        yield _mass_rule("the heaviest mass on the shaft", heaviest, throw, (0.3, 500))
    if gauge.distance_mm is not None:
        yield _Rule(
            "gauge.distance_mm over the distance from the pin's axis to the journal's far edge",
            gauge.distance_mm / throw.gauge_distance_mm,
            (0.7, 1.6),
            (0.2, 5),
            "measure it from the pin's axis, in millimetres",
        )


def _gauge_and_limits(engine: Engine) -> Iterator[_Rule]:
    yield _Rule(
        "gauge.resolution_mm",
        engine.gauge.resolution_mm,
        (0.0001, 0.03),
        _ANY,
        "give the gauge's smallest step in millimetres, whatever gauge.unit is",
    )
    in_mm = "give limits in millimetres, whatever gauge.unit is"
    for limits in engine.every_limit_set:
        for limit in filter(None, (*limits.vertical_mm.values(), *limits.horizontal_mm.values())):
            alarm_mm = limit.alarm.symmetric().high
            # The limits for a new alignment are far tighter than those for service.
            least = 0.3 if limits is engine.resolved_limits else 0.1
            if engine.stroke_mm is None:
                yield _Rule("a deflection's alarm limit", alarm_mm, (0.005, 2.5), _ANY, in_mm)
            else:
                figure = "a deflection's alarm limit, in units of stroke/10,000,"
                yield _Rule(figure, alarm_mm / engine.stroke_mm * 1e4, (least, 8), _ANY, in_mm)


def _service(engine: Engine) -> Iterator[_Rule]:
    if (service := engine.service) is None:
        return
    throw = engine.shaft.throws[0]
    pressure, in_bar = service.firing_pressure_bar, "give the peak pressure in bar, not Pa or MPa"
    yield _Rule("service.firing_pressure_bar", pressure, (45, 260), (30, 400), in_bar)
    per_bore = throw.stroke_mm / service.bore_mm
    yield _Rule("stroke_mm over service.bore_mm", per_bore, (0.9, 5.2), (0.4, 8), _WHOLE_STROKE)
    yield _Rule(
        "the mean piston speed in m/s",
        throw.stroke_mm * service.speed_rpm / 30_000,
        (4, 14),
        (1, 25),
        "give service.speed_rpm as the crankshaft's revolutions a minute",
    )
    rod = "give the crank radius over the connecting rod's length"
    yield _Rule("service.rod_ratio", service.rod_ratio, (0.16, 0.52), (0.08, 0.7), rod)
    sliding, turning = service.reciprocating_mass_kg, service.rotating_mass_kg
    yield _mass_rule("service.reciprocating_mass_kg", sliding, throw, (0.4, 20))
    if turning:
        yield _mass_rule("service.rotating_mass_kg", turning, throw, (0.15, 20))
    yield from _strength(service)


def _strength(service: ServiceSettings) -> Iterator[_Rule]:
    factor = "give the fillet's stress over the pin's nominal stress"
    yield _Rule("service.pin_firing_factor", service.pin_firing_factor, (1, 9), _ANY, factor)
    yield _Rule(
        "service.journal_firing_factor", service.journal_firing_factor, (1, 9), _ANY, factor
    )
    if tensile := service.tensile_strength_mpa:
        yield _Rule("service.tensile_strength_mpa", tensile, (400, 1300), (250, 2200), _IN_MPA)
    if fatigue := service.fatigue_strength_mpa:
        yield _Rule("service.fatigue_strength_mpa", fatigue, (120, 750), (60, 1200), _IN_MPA)


def _sizing(engine: Engine) -> Iterator[_Rule]:
    """Redtenbacher made pin and journal equally stressed, which needs no load to check."""
    service = engine.service
    for throw in engine.shaft.throws:
        yield _Rule(
            "the pin's bending stress over the journal's torsional stress",
            pin_bending_mpa(throw, 1) / journal_torsion_mpa(throw, 1),
            (0.2, 3.3),
            _ANY,
            "check stroke_mm, bearing_span_mm and both diameters",
        )
        if service is not None:
            force = gas_force_n(service.bore_mm, service.firing_pressure_bar)
            cure = "check service.bore_mm, service.firing_pressure_bar and the diameters"
            for figure, stress in (
                ("the pin's nominal bending stress", pin_bending_mpa(throw, force)),
                ("the journal's nominal torsional stress", journal_torsion_mpa(throw, force)),
            ):
                yield _Rule(f"{figure} in MPa", stress, (15, 250), (3, 800), cure)
