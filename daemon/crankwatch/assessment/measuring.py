"""The figures that were estimated for an engine, and which of them is most worth measuring."""

import math
from dataclasses import dataclass

import numpy as np

from crankmodel.geometry import Crankshaft
from crankmodel.infinite import BeamConstants
from crankmodel.response import Array
from crankmodel.weights import span_weights
from crankwatch.assessment.sketches import SKETCHES
from crankwatch.config import Engine

# Of offset, load and stress. The first two decide whether a bearing is opened.
_WEIGHTS = 2, 2, 1
_WORDS = {
    "pin_diameter_mm": (
        "crankpin diameter",
        "Look up the crankpin bearing in the manual, or measure inside a spare one.",
    ),
    "pin_length_mm": (
        "crankpin length",
        "Measure between the two webs of one throw, just below the crankpin.",
    ),
    "web_thickness_mm": (
        "web thickness",
        "Measure one web along the shaft, halfway between crankpin and journal.",
    ),
    "web_width_mm": (
        "web width",
        "Measure across one web, halfway between crankpin and journal. Leave out a counterweight.",
    ),
    "fillet_radius_mm": (
        "fillet radius",
        "Hold a radius gauge in the corner between crankpin and web, or ask the maker.",
    ),
    "running_gear_mass_kg": (
        "running gear mass",
        "Add up piston, rods, crosshead and counterweights of one throw from the manual's weights.",
    ),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Estimate:
    key: str
    name: str
    value: float
    unit: str
    doubt: float
    """One standard deviation, as a share of the value."""
    effect: float
    """What that does to the results, as a share: the root mean square over line, load, stress."""
    how: str
    sketch: str | None
    """Plain text, for a font of fixed width. None where no tape is needed."""
    svg: str | None

    @property
    def advice(self) -> str:
        return f"The {self.name} would help most. {self.how} Enter it as {self.key}."


def estimates_of(engine: Engine) -> tuple[Estimate, ...]:
    """The one that is most worth finding out comes first."""
    found = []
    for key, (value, doubt) in engine.estimates.items():
        ratios = _results(engine, engine.doubted_shafts[key]) / _results(engine, engine.shaft)
        (name, how), (sketch, svg) = _WORDS[key], SKETCHES.get(key, (None, None))
        found.append(
            Estimate(
                key=key,
                name=name,
                value=value,
                unit=key.rpartition("_")[2],
                doubt=doubt,
                effect=round(math.sqrt(np.average(np.log(ratios) ** 2, weights=_WEIGHTS)), 3),
                how=how,
                sketch=sketch,
                svg=svg,
            )
        )
    return tuple(sorted(found, key=lambda estimate: -estimate.effect))


def _results(engine: Engine, shaft: Crankshaft) -> Array:
    """What a deflection means: a bearing's offset, the share of its load, and fillet stress."""
    throw = shaft.throws[0]
    beam = BeamConstants.derived(throw, shaft.youngs_modulus_mpa)
    per_moment = [
        beam.near + beam.far,
        1 / span_weights(shaft).spans_n.mean(),
        engine.fillets_of(shaft).pin / throw.pin_modulus_mm3,
    ]
    return np.array([result / beam.opening_per_moment for result in per_moment])
