"""`crankwatch check`: validate a config, and show what follows from it."""

import json
from typing import Any

import click
from rich.console import Console

from crankwatch.assessment.constants import derived_constants
from crankwatch.assessment.measuring import estimates_of
from crankwatch.assessment.wording import listed
from crankwatch.commands.check_limits import limits_summary, show_limits
from crankwatch.commands.config_review import aligned_safety_factor, review_config
from crankwatch.commands.options import blaming_the_config, config_file, config_option, json_option
from crankwatch.commands.terminal import console, say, show_rows
from crankwatch.config import Config, Engine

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


@click.command()
@config_option
@json_option
def check(config: Config, as_json: bool) -> None:
    """Check the config, and show each engine's limits and what was estimated."""
    with blaming_the_config():
        warnings = review_config(config)
    engines = {engine_id: _summary(engine) for engine_id, engine in config.engines.items()}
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


def _summary(engine: Engine) -> Summary:
    summary = {
        "model": engine.model,
        "limits": limits_summary(engine),
        "lacking": engine.lacking,
        "estimated": engine.estimated,
        "estimates": [
            {"key": one.key, "value": one.value, "doubt": one.doubt, "how": one.how}
            for one in estimates_of(engine)
        ],
    }
    if engine.has_mechanics:
        return summary | _mechanics(engine)
    remark = (
        "Only the limits are checked. To estimate where the bearings lie and what they carry, "
        f"add {listed(engine.lacking)}."
    )
    bare = {"constants": {}, "bearings": [], "gauge_too_coarse": False, "remarks": [remark]}
    return summary | bare


def _mechanics(engine: Engine) -> Summary:
    derived = derived_constants(engine)
    constants = {
        "equivalent_diameter_mm": derived.equivalent_diameter_mm,
        "decay": derived.decay,
        "deflection_mm_per_knm": derived.deflection_mm_per_knm,
        "pin_stress_mpa_per_mm": derived.pin_stress_mpa_per_mm,
        "pin_fillet_factor": derived.fillets.pin,
        "journal_fillet_factor": derived.fillets.journal,
        "coarsest_gauge_mm": derived.coarsest_gauge_mm,
        "safety_factor_aligned": aligned_safety_factor(engine),
    }
    supports = zip(derived.static_loads_kn or (), derived.lift_off_drops_mm or (), strict=True)
    return {
        "constants": {key: value for key, value in constants.items() if value is not None},
        "bearings": [
            {"bearing": number, "static_load_kn": load, "lift_off_drop_mm": drop}
            for number, (load, drop) in enumerate(supports, 1)
        ],
        "gauge_too_coarse": derived.gauge_too_coarse,
        "remarks": [*derived.remarks, *_absent_figures(engine)],
    }


def _absent_figures(engine: Engine) -> list[str]:
    remarks = []
    if engine.shaft.running_gear_mass_kg is None:
        remarks.append(
            "Without running_gear_mass_kg or bore_mm there are no bearing loads, so a wiped "
            "bearing may go unseen."
        )
    if engine.service is None:
        remarks.append("Without a service table there is no stress in service and no fatigue.")
    elif engine.service.tensile_strength_mpa is None:
        remarks.append("Without service.tensile_strength_mpa there is no safety factor.")
    return remarks


def _show(out: Console, engine_id: str, engine: Engine, summary: Summary) -> None:
    out.print()
    out.rule()
    facts = (
        engine.type,
        engine.cycle,
        f"{engine.throws} throws from the {engine.numbered_from.replace('-', ' ')}",
        f"{engine.model} model" if engine.has_mechanics else None,
    )
    say(out, f"Engine {engine_id}: {', '.join(filter(None, facts))}", "bold")
    show_limits(out, engine)
    rows = [[_CONSTANT_NAMES[key], f"{value:.4g}"] for key, value in summary["constants"].items()]
    show_rows(out, "Derived constants", ["Constant", "Value"], rows)
    rows = [
        [str(one["bearing"]), f"{one['static_load_kn']:.1f}", f"{one['lift_off_drop_mm']:.4f}"]
        for one in summary["bearings"]
    ]
    headings = ["Bearing", "Static load\nkN", "Unloaded after\nsinking, mm"]
    show_rows(out, "Bearings of a straight shaft", headings, rows)
    _show_estimates(out, engine)
    out.print()
    for remark in summary["remarks"]:
        say(out, remark)


def _show_estimates(out: Console, engine: Engine) -> None:
    if not (estimates := estimates_of(engine)):
        return
    rows = [[one.key, f"{one.value:g}", f"±{2 * one.doubt:.0%}"] for one in estimates]
    show_rows(out, "Left out, and estimated", ["Key", "Value", "Doubt, 2 sd"], rows)
    out.print()
    say(out, estimates[0].advice)
    if sketch := estimates[0].sketch:
        out.print()
        for line in sketch.splitlines():
            say(out, line)
