"""The model's arrays, which run from the free end, as rows that carry the user's numbers."""

import math
from collections.abc import Sequence

import numpy as np

from crankmodel.estimator import Figure, Moments
from crankwatch.assessment.deflections import ThrowFigures, rounded_mm
from crankwatch.assessment.result import BearingResult, ThrowResult
from crankwatch.assessment.stress import Stresses, throw_stresses
from crankwatch.config import Engine

_DECIMALS = 5


def throw_rows(
    engine: Engine, throws: Sequence[ThrowFigures], moments: Moments, before: Sequence[ThrowFigures]
) -> tuple[ThrowResult, ...]:
    """With each throw's change since `before`, where that holds it too."""
    stresses = throw_stresses(
        engine.estimator.influence, engine.fillets, moments, engine.stress_doubts
    )
    earlier = {throw.throw: throw for throw in before}
    return tuple(
        _throw_row(throw, stresses[engine.throw_index(throw.throw)], earlier.get(throw.throw))
        for throw in throws
    )


def _throw_row(now: ThrowFigures, stresses: Stresses, old: ThrowFigures | None) -> ThrowResult:
    if min(now.fit.vertical_variance, now.fit.horizontal_variance) == math.inf:
        return now.result()
    return now.result(
        vertical_change_mm=_change(now.vertical_mm, old.vertical_mm) if old else None,
        horizontal_change_mm=_change(now.horizontal_mm, old.horizontal_mm) if old else None,
        pin_stress_mpa=stresses.pin,
        pin_stress_sd_mpa=stresses.pin_sd,
        pin_fillet_stress_mpa=stresses.pin_fillet,
        pin_fillet_stress_sd_mpa=stresses.pin_fillet_sd,
        journal_fillet_stress_mpa=stresses.journal_fillet,
        journal_fillet_stress_sd_mpa=stresses.journal_fillet_sd,
        top_centre_moments_knm=(stresses.free_end_web, stresses.drive_end_web),
        top_centre_moment_sd_knm=stresses.web_sd,
    )


def bearing_rows(
    engine: Engine,
    offsets_mm: Figure,
    moments: Moments,
    change_mm: Figure | None,
    loads_n: Figure | None,
    seats_mm: Figure | None = None,
    seat_change_mm: Figure | None = None,
) -> tuple[BearingResult, ...]:
    columns = {
        "vertical_offset_mm": offsets_mm.value[0],
        "vertical_sd_mm": offsets_mm.sd[0],
        "horizontal_offset_mm": offsets_mm.value[1],
        "horizontal_sd_mm": offsets_mm.sd[1],
        "moment_knm": moments.peak_nmm / 1e6,
        "moment_upper_knm": moments.upper_nmm / 1e6,
    }
    if change_mm:
        columns["vertical_change_mm"], columns["horizontal_change_mm"] = change_mm.value
        columns["vertical_change_sd_mm"], columns["horizontal_change_sd_mm"] = change_mm.sd
    if loads_n:
        pull_n = np.maximum(-loads_n.value, 0)
        # Only a cap can pull, which the line does not prove. So it is shown in the band alone.
        columns["load_kn"] = (loads_n.value + pull_n) / 1000
        columns["load_sd_kn"] = (loads_n.sd + pull_n / 2) / 1000
    if seats_mm:
        columns["seat_offset_mm"], columns["seat_sd_mm"] = seats_mm
    if seat_change_mm:
        columns["seat_change_mm"], columns["seat_change_sd_mm"] = seat_change_mm
    # Adding zero turns a negative zero into a plain one.
    rows = (np.array(list(columns.values())).round(_DECIMALS) + 0.0).T.tolist()
    return tuple(
        BearingResult(bearing=n, **dict(zip(columns, rows[engine.bearing_index(n)], strict=True)))
        for n in range(1, len(rows) + 1)
    )


def _change(new: float | None, old: float | None) -> float | None:
    return None if new is None or old is None else rounded_mm(new - old)
