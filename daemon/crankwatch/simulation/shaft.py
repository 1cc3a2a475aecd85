"""What a gauge would read on an engine whose bearings stand at given offsets."""

from collections.abc import Sequence

import numpy as np

from crankmodel.contact import openings_mm
from crankmodel.response import Array
from crankwatch.config import Engine
from crankwatch.intake.positions import five_labels, label_angles

# With the rounding, this makes up the half resolution that the assessment allows a reading.
_SCATTER_PER_RESOLUTION = 0.4


def simulated_readings(
    engine: Engine,
    up_mm: Sequence[float] | Array,
    starboard_mm: Sequence[float] | Array | None = None,
    *,
    rng: np.random.Generator,
) -> list[dict[str, int | float | str]]:
    """The `readings` of a payload, in mm, as this engine's gauge settings expect them.

    Offsets are in the user's bearing order. With masses in the config the shaft has its weight
    and the bearings can only push; without, it is weightless and held in every bearing.
    """
    gauge, influence = engine.gauge, engine.estimator.influence
    order = [engine.bearing_number(index) - 1 for index in range(influence.bearings)]
    up = np.asarray(up_mm, dtype=float)[order]
    starboard = 0 * up if starboard_mm is None else np.asarray(starboard_mm, dtype=float)[order]
    heavy = engine.shaft.running_gear_mass_kg is not None

    scheme = gauge.positions or "port-starboard"
    labels = five_labels(scheme)
    angles = np.array([label_angles(scheme, gauge.first_side)[label] for label in labels])
    if gauge.position_of == "gauge":
        angles += 180
    causes = influence.causes(up, starboard, gravity=float(heavy))
    shown = openings_mm(engine.shaft_model, causes, angles, one_way=heavy)
    if gauge.closing_positive:
        shown = -shown
    shown = shown / engine.gauge_scale

    steps = shown / gauge.resolution_mm + rng.normal(0, _SCATTER_PER_RESOLUTION, shown.shape)
    values = (np.round(steps - steps[:, :1]) * gauge.resolution_mm).round(9) + 0.0
    return [
        {"throw": number, "position": label, "value": value, "unit": "mm"}
        for number in range(1, engine.throws + 1)
        for label, value in zip(labels, values[engine.throw_index(number)].tolist(), strict=True)
    ]
