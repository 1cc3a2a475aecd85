"""The model's arrays, which run from the free end, as rows that carry the user's numbers."""

import math
from collections.abc import Sequence

import numpy as np

from crankmodel.estimator import Figure, Moments
from crankwatch.assessment.deflections import ThrowFigures, rounded_mm
from crankwatch.assessment.result import BearingResult, ThrowResult
from crankwatch.assessment.stress import throw_stresses
from crankwatch.config import Engine

_DECIMALS = 5


def throw_rows(
    engine: Engine, throws: Sequence[ThrowFigures], moments: Moments, before: Sequence[ThrowFigures]
) -> tuple[ThrowResult, ...]:
    """With each throw's change since `before`, where that holds it too."""
    stresses = throw_stresses(engine.shaft.throws, engine.fillets, moments)
    earlier = {throw.throw: throw for throw in before}
    rows = []
    for throw in throws:
        fitted = min(throw.fit.vertical_variance, throw.fit.horizontal_variance) < math.inf
        more = stresses[engine.throw_index(throw.throw)] if fitted else {}
        if old := earlier.get(throw.throw):
            more["vertical_change_mm"] = _change(throw.vertical_mm, old.vertical_mm)
            more["horizontal_change_mm"] = _change(throw.horizontal_mm, old.horizontal_mm)
        rows.append(throw.result(**more))
    return tuple(rows)


def bearing_rows(
    engine: Engine,
    offsets_mm: Figure,
    moments: Moments,
    change_mm: Figure | None,
    loads_n: Figure | None,
) -> tuple[BearingResult, ...]:
    columns = {
        "vertical_offset_mm": offsets_mm.value[0],
        "vertical_sd_mm": offsets_mm.sd[0],
        "horizontal_offset_mm": offsets_mm.value[1],
        "horizontal_sd_mm": offsets_mm.sd[1],
        "moment_knm": moments.peak_nmm / 1e6,
        "moment_upper_knm": moments.upper_nmm / 1e6,
    }
    if change_mm is not None:
        columns["vertical_change_mm"], columns["horizontal_change_mm"] = change_mm.value
        columns["vertical_change_sd_mm"], columns["horizontal_change_sd_mm"] = change_mm.sd
    if loads_n is not None:
        columns["load_kn"] = np.maximum(loads_n.value, 0) / 1000
        columns["load_sd_kn"] = loads_n.sd / 1000
    # Adding zero turns a negative zero into a plain one.
    rows = (np.array(list(columns.values())).round(_DECIMALS) + 0.0).T.tolist()
    return tuple(
        BearingResult(
            bearing=number, **dict(zip(columns, rows[engine.bearing_index(number)], strict=True))
        )
        for number in range(1, len(rows) + 1)
    )


def _change(new: float | None, old: float | None) -> float | None:
    return None if new is None or old is None else rounded_mm(new - old)
