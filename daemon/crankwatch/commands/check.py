"""`crankwatch check`: validate a config, and show what follows from it."""

import json
from typing import Any

import click
from rich.console import Console

from crankwatch.assessment.constants import derived_constants
from crankwatch.commands.options import blaming_the_config, config_file, config_option, json_option
from crankwatch.commands.terminal import console, say, show_rows
from crankwatch.config import Config, Engine
from crankwatch.config.limits import Band, Limit
from crankwatch.config.plausibility import check_plausibility
from crankwatch.errors import InputError
from crankwatch.report.fatigue import fatigue_of
from crankwatch.runtime.tls import tls_context

Summary = dict[str, Any]

_CONSTANT_NAMES = {
    "equivalent_diameter_mm": "Equivalent diameter, mm",
    "decay": "Decay of a moment from bearing to bearing",
    "deflection_mm_per_knm": "Deflection per moment, mm/kNm",
    "pin_stress_mpa_per_mm": "Nominal pin stress per deflection, MPa/mm",
    "pin_fillet_factor": "Fillet factor at the pin",
    "journal_fillet_factor": "Fillet factor at the journal",
    "coarsest_gauge_mm": "Coarsest gauge that shows an unloaded bearing, mm",
    "safety_factor_aligned": "Safety factor of the aligned shaft",
}
_LIMIT_NAMES = {
    "neighbour_mm": "Difference between neighbouring throws, mm",
    "stress_mpa": "Nominal pin stress, MPa",
    "running_drift_mm": "Running drift from the baseline, mm",
}


@click.command()
@config_option
@json_option
def check(config: Config, as_json: bool) -> None:
    """Validate the config, and print each engine's derived constants and limits."""
    with blaming_the_config():
        warnings = check_plausibility(config)
        _try_secrets(config)
    engines = {engine_id: _summary(engine) for engine_id, engine in config.engines.items()}
    for engine_id, engine in config.engines.items():
        warnings += _blind_spots(f"engines.{engine_id}", engine, engines[engine_id])
    if as_json:
        summary = {"vessel": config.vessel, "engines": engines, "warnings": warnings}
        click.echo(json.dumps(summary, indent=2))
        return
    out = console()
    say(
        out,
        f"{config_file()}: a valid config for {config.vessel}. Its data is in {config.data_dir}.",
    )
    for engine_id, engine in config.engines.items():
        _show(out, engine_id, engine, engines[engine_id])
    for warning in warnings:
        out.print()
        say(out, f"Warning: {warning}", "yellow")


def _try_secrets(config: Config) -> None:
    """Read each as the daemon would, and drop it."""
    mqtt, influx = config.mqtt, config.influxdb
    readers = [("mqtt", mqtt.password)]
    if config.web.enabled:
        readers.append(("web", config.web.password))
    if influx:
        readers += [("influxdb", influx.password), ("influxdb", influx.api_token)]
    for table, read in readers:
        try:
            read()
        except InputError as error:
            raise InputError(f"{table}.{error}") from None
    if mqtt.tls:
        tls_context("mqtt", mqtt.ca_file, mqtt.cert_file, mqtt.key_file)
    if influx and influx.ca_file:
        tls_context("influxdb", influx.ca_file)


def _summary(engine: Engine) -> Summary:
    derived, limits = derived_constants(engine), engine.resolved_limits
    fatigue = fatigue_of([], engine)
    factors = [throw.safety_factor_aligned for throw in fatigue.throws] if fatigue else []
    constants = {
        "equivalent_diameter_mm": derived.equivalent_diameter_mm,
        "decay": derived.decay,
        "deflection_mm_per_knm": derived.deflection_mm_per_knm,
        "pin_stress_mpa_per_mm": derived.pin_stress_mpa_per_mm,
        "pin_fillet_factor": derived.fillets.pin,
        "journal_fillet_factor": derived.fillets.journal,
        "coarsest_gauge_mm": derived.coarsest_gauge_mm,
        "safety_factor_aligned": min((f for f in factors if f is not None), default=None),
    }
    supports = zip(derived.static_loads_kn or (), derived.lift_off_drops_mm or (), strict=True)
    return {
        "model": engine.model,
        "constants": {key: value for key, value in constants.items() if value is not None},
        "bearings": [
            {"bearing": number, "static_load_kn": load, "lift_off_drop_mm": drop}
            for number, (load, drop) in enumerate(supports, 1)
        ],
        "limits": {
            "throws": [
                {
                    "throw": number,
                    "vertical_mm": _bands(limit),
                    "horizontal_mm": _bands(limits.horizontal_mm[number]),
                }
                for number, limit in limits.vertical_mm.items()
            ],
            **{key: _bands(getattr(limits, key)) for key in _LIMIT_NAMES},
        },
        "gauge_too_coarse": derived.gauge_too_coarse,
        "remarks": [*derived.remarks, *_absent_figures(engine)],
    }


def _bands(limit: Limit) -> dict[str, Band]:
    return {"warning": limit.warning, "alarm": limit.alarm}


def _absent_figures(engine: Engine) -> list[str]:
    remarks = []
    if engine.running_gear_mass_kg is None:
        remarks.append(
            "Without running_gear_mass_kg there are no bearing loads, so a wiped bearing may go "
            "unseen."
        )
    if engine.service is None:
        remarks.append("Without a service table there is no stress in service and no fatigue.")
    elif engine.service.tensile_strength_mpa is None:
        remarks.append("Without service.tensile_strength_mpa there is no safety factor.")
    return remarks


def _blind_spots(table: str, engine: Engine, summary: Summary) -> list[str]:
    warnings = []
    if engine.gauge.unit is None:
        warnings.append(
            f"{table}.gauge.unit is not set, so a message that states no unit is taken as "
            "millimetres and such a sheet is refused; set it to what the gauge shows"
        )
    factor = summary["constants"].get("safety_factor_aligned")
    if engine.service and factor is not None and factor < engine.service.safety_factor_warning:
        warnings.append(
            f"{table}.service: even aligned, the shaft's safety factor is only {factor:.2f}, so "
            "every survey will raise an alert; check the firing factors, loads and material"
        )
    return warnings


def _show(out: Console, engine_id: str, engine: Engine, summary: Summary) -> None:
    out.print()
    out.rule()
    kind = (
        f"{engine.cycle}, {engine.throws} throws from the {engine.numbered_from.replace('-', ' ')}"
    )
    say(out, f"Engine {engine_id}: {kind}, {engine.model} model", "bold")
    rows = [[_CONSTANT_NAMES[key], f"{value:.4g}"] for key, value in summary["constants"].items()]
    show_rows(out, "Derived constants", ["Constant", "Value"], rows)
    rows = [
        [str(one["bearing"]), f"{one['static_load_kn']:.1f}", f"{one['lift_off_drop_mm']:.4f}"]
        for one in summary["bearings"]
    ]
    headings = ["Bearing", "Static load\nkN", "Unloaded after\nsinking, mm"]
    show_rows(out, "Bearings of a straight shaft", headings, rows)

    limits = summary["limits"]
    rows = [
        [
            str(one["throw"]),
            *map(str, [*one["vertical_mm"].values(), *one["horizontal_mm"].values()]),
        ]
        for one in limits["throws"]
    ]
    headings = [
        f"{p}\n{level}" for p in ("Vertical", "Horizontal") for level in ("warning", "alarm")
    ]
    show_rows(out, "Deflection limits, mm", ["Throw", *headings], rows)
    rows = [
        [name, *(f"{band.high:.4g}" for band in limits[key].values())]
        for key, name in _LIMIT_NAMES.items()
    ]
    if (given := engine.service) and given.tensile_strength_mpa:
        factors = given.safety_factor_warning, given.safety_factor_alarm
        rows.append(["Safety factor, at least", *(f"{factor:g}" for factor in factors)])
    show_rows(out, "Other limits", ["Figure", "Warning", "Alarm"], rows)
    out.print()
    for remark in summary["remarks"]:
        say(out, remark)
