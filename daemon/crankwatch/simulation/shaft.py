"""What a gauge would read on an installed engine whose seats stand at given offsets."""

from collections.abc import Sequence

import numpy as np

from crankmodel.installed.forward import FREE, DriveEnd, InstalledShaft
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
    drive_end: DriveEnd = FREE,
    installed: InstalledShaft | None = None,
) -> list[dict[str, int | float | str]]:
    """The `readings` of a payload, in mm, as this engine's gauge settings expect them.

    Offsets are those of the seats, in the user's bearing order. The seats' stiffness and the
    clearance are the usual ones, unless `installed` has others.
    """
    gauge, installed = engine.gauge, installed or InstalledShaft.usual(engine.shaft_model)
    order = [engine.bearing_number(index) - 1 for index in range(engine.bearings)]
    sideways = np.zeros(engine.bearings) if starboard_mm is None else starboard_mm
    seats = np.array([up_mm, sideways], dtype=float)[:, order]

    scheme = gauge.positions or "port-starboard"
    labels = five_labels(scheme)
    angles = np.array([label_angles(scheme, gauge.first_side)[label] for label in labels])
    shown = installed.openings_mm(seats, drive_end, angles + gauge.pin_turn_deg)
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
