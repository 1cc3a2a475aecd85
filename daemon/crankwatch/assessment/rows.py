"""The model's arrays, which run from the free end, as rows that carry the user's numbers."""

import math
from collections.abc import Sequence

import numpy as np

from crankmodel.estimator import Figure, Moments
from crankmodel.response import Array
from crankwatch.assessment.deflections import ThrowFigures, rounded_mm
from crankwatch.assessment.result import BearingResult, ThrowResult
from crankwatch.assessment.stress import Stresses, throw_stresses
from crankwatch.config import Engine

_DECIMALS = 5


def throw_rows(
    engine: Engine, throws: Sequence[ThrowFigures], moments: Moments, before: Sequence[ThrowFigures]
) -> tuple[ThrowResult, ...]:
    """With each throw's change since `before`, where that holds it too."""
    stresses = throw_stresses(engine.estimator.influence, engine.fillets, moments)
    earlier = {throw.throw: throw for throw in before}
    return tuple(
        _throw_row(throw, stresses[engine.throw_index(throw.throw)], earlier.get(throw.throw))
        for throw in throws
    )


def _throw_row(now: ThrowFigures, stresses: Stresses, old: ThrowFigures | None) -> ThrowResult:
    if min(now.fit.vertical_variance, now.fit.horizontal_variance) == math.inf:
        return now.result()
    return ThrowResult(
        throw=now.throw,
        vertical_mm=now.vertical_mm,
        horizontal_mm=now.horizontal_mm,
        closure_mm=now.closure_mm,
        movement_mm=now.movement_mm,
        readings=now.readings,
        complete=now.complete,
        residual_mm=now.residual_mm,
        doubtful=now.doubtful,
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
) -> tuple[BearingResult, ...]:
    unknown: list[float | None] = [None] * len(moments.peak_nmm)
    knm = moments.peak_nmm / 1e6, moments.upper_nmm / 1e6
    up, side, up_sd, side_sd, peak, upper = _lists(*offsets_mm.value, *offsets_mm.sd, *knm)
    rise, shift, rise_sd, shift_sd = (
        _lists(*change_mm.value, *change_mm.sd) if change_mm else [unknown] * 4
    )
    load, load_sd = (
        _lists(np.maximum(loads_n.value, 0) / 1000, loads_n.sd / 1000) if loads_n else [unknown] * 2
    )
    return tuple(
        BearingResult(
            bearing=number,
            vertical_offset_mm=up[index],
            vertical_sd_mm=up_sd[index],
            horizontal_offset_mm=side[index],
            horizontal_sd_mm=side_sd[index],
            moment_knm=peak[index],
            moment_upper_knm=upper[index],
            vertical_change_mm=rise[index],
            vertical_change_sd_mm=rise_sd[index],
            horizontal_change_mm=shift[index],
            horizontal_change_sd_mm=shift_sd[index],
            load_kn=load[index],
            load_sd_kn=load_sd[index],
        )
        for number, index in enumerate(map(engine.bearing_index, range(1, len(up) + 1)), 1)
    )


def _lists(*columns: Array) -> list[list[float]]:
    # Adding zero turns a negative zero into a plain one.
    rounded: list[list[float]] = (np.array(columns).round(_DECIMALS) + 0.0).tolist()
    return rounded


def _change(new: float | None, old: float | None) -> float | None:
    return None if new is None or old is None else rounded_mm(new - old)
