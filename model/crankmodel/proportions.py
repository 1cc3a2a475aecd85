"""A throw's dimensions and running gear, from the few that an instruction manual gives.

Units are mm and kg. The proportions are judgement, set beside the tuning shafts of the solid
model; they are not taken from any maker. Each comes with its scatter between engines.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

EngineClass = Literal["two-stroke", "four-stroke", "in-line four-stroke", "v four-stroke"]


class Guess(NamedTuple):
    value: float
    doubt: float
    """The standard deviation of its logarithm, which is nearly its relative one."""

    def times(self, factor: float) -> "Guess":
        return Guess(self.value * factor, self.doubt)


@dataclass(frozen=True)
class _Proportions:
    pin_per_journal: Guess
    pin_length_per_span: Guess
    web_thickness_per_span: Guess
    web_width_per_pin: Guess


_CLASSES: dict[EngineClass, _Proportions] = {
    "two-stroke": _Proportions(
        Guess(0.99, 0.04), Guess(0.26, 0.16), Guess(0.245, 0.13), Guess(1.70, 0.08)
    ),
    "in-line four-stroke": _Proportions(
        Guess(0.89, 0.08), Guess(0.28, 0.11), Guess(0.19, 0.13), Guess(1.50, 0.10)
    ),
    # Two rods share the pin, which leaves less for the webs.
    "v four-stroke": _Proportions(
        Guess(0.88, 0.08), Guess(0.39, 0.09), Guess(0.15, 0.13), Guess(1.58, 0.10)
    ),
    "four-stroke": _Proportions(
        Guess(0.89, 0.08), Guess(0.305, 0.18), Guess(0.18, 0.17), Guess(1.52, 0.10)
    ),
}
_FILLET_PER_PIN = Guess(0.06, 0.30)
# Piston, rods and counterweights grow with the cylinder, and the throw is sized to carry them.
_GEAR_KG_PER_BORE2_STROKE = 1.3e-5
_GEAR_PER_THROW = 1.35
_GEAR_DOUBT = 0.35
_STEEL_KG_PER_MM3 = 7850e-9


def guess_dimensions(kind: EngineClass, known: Mapping[str, float]) -> dict[str, Guess]:
    """Those of a throw's dimensions that `known` lacks, by the names of `Throw`'s fields.

    `known` holds `span_mm` and `journal_diameter_mm` at least.
    """
    usual, span = _CLASSES[kind], known["span_mm"]
    pin = usual.pin_per_journal.times(known["journal_diameter_mm"])
    pin_mm = known.get("pin_diameter_mm", pin.value)
    length, thickness = usual.pin_length_per_span, usual.web_thickness_per_span
    # Pin, webs and journal share the span, so a known part leaves the rest to the others.
    beside_webs = span - 2 * known.get("web_thickness_mm", thickness.value * span)
    beside_pin = span - known.get("pin_length_mm", length.value * span)
    guesses = {
        "pin_diameter_mm": pin,
        "pin_length_mm": length.times(max(beside_webs, 0) / (1 - 2 * thickness.value)),
        "web_thickness_mm": thickness.times(max(beside_pin, 0) / (1 - length.value)),
        "web_width_mm": usual.web_width_per_pin.times(pin_mm),
        "fillet_radius_mm": _FILLET_PER_PIN.times(pin_mm),
    }
    return {name: guess for name, guess in guesses.items() if name not in known}


def guess_running_gear(bore_mm: float, size: Mapping[str, float], cylinders: int = 1) -> Guess:
    """The mass that one pin carries. `size` holds all of the throw's dimensions."""
    pin, journal = size["pin_diameter_mm"], size["journal_diameter_mm"]
    web_height = (size["stroke_mm"] + pin + journal) / 2
    webs = 2 * size["web_thickness_mm"] * size["web_width_mm"] * web_height
    bars = math.pi / 4 * pin**2 * max(size["span_mm"] - 2 * size["web_thickness_mm"], 0)
    by_throw = _GEAR_PER_THROW * _STEEL_KG_PER_MM3 * (webs + bars)
    by_cylinder = _GEAR_KG_PER_BORE2_STROKE * cylinders * bore_mm**2 * size["stroke_mm"]
    return Guess(math.sqrt(by_throw * by_cylinder), _GEAR_DOUBT)
