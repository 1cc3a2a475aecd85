"""Every figure of an assessment. Levels are left normal, for `judge` to set.

The model counts throws and bearings from the free end; the result carries the user's numbers.
"""

from collections import OrderedDict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from crankmodel.estimator import Estimate, Figure
from crankmodel.inversion import Deflections
from crankwatch.assessment.constants import clamp_remark, coarse_gauge_remark
from crankwatch.assessment.deflections import (
    ThrowFigures,
    fitted_deflections,
    rounded_mm,
    throw_figures,
)
from crankwatch.assessment.findings import diagnose
from crankwatch.assessment.loads import bearing_loads, unloaded_bearings
from crankwatch.assessment.references import choose_reference, unlike_remark
from crankwatch.assessment.result import Assessment, BearingResult, ReferenceUsed, ThrowResult
from crankwatch.assessment.stress import throw_stresses
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level

_ZIGZAG = (
    "Deflections hardly show a zigzag of the bearings, which gives the largest moments. "
    "moment_upper_knm allows for one; only bearing clearances or a sighting can rule it out."
)
_MOST_CACHED_REFERENCES = 32


class Solved(NamedTuple):
    throws: list[ThrowFigures]
    deflections: Deflections
    estimate: Estimate | None
    """None where no deflection can be had yet."""
    complete: bool


def solve(engine: Engine, survey: Survey) -> Solved:
    throws = throw_figures(engine, survey)
    deflections = fitted_deflections(engine, throws)
    usable = not survey.running and _any_read(deflections)
    complete = sum(throw.complete for throw in throws) == engine.throws
    found = engine.estimator.survey(deflections) if usable else None
    return Solved(throws, deflections, found, complete)


def estimate(
    vessel: str, engine_id: str, engine: Engine, survey: Survey, references: Sequence[Survey] = ()
) -> Assessment:
    now = solve(engine, survey)
    assessment = partial(
        Assessment,
        vessel=vessel,
        engine=engine_id,
        survey=survey.id,
        time=survey.time,
        model=engine.model,
        level=Level.NORMAL,
        running=survey.running,
        complete=now.complete,
        condition=survey.condition,
        note=survey.note,
    )
    if now.estimate is None:
        return assessment(throws=tuple(t.result() for t in now.throws), remarks=survey.remarks)

    remarks: list[str | None] = [*survey.remarks]
    used = then = change = None
    if chosen := choose_reference(survey, references, engine.surveys):
        reference, like = chosen
        then = _solved_reference(engine, reference)
        if _any_read(difference := now.deflections.since(then.deflections)):
            change = engine.estimator.change(difference)
            used = ReferenceUsed(survey=reference.id, time=reference.time, like=like)
            remarks.append(None if like else unlike_remark(survey, reference, engine.surveys))
        else:
            remarks.append("The reference has no figures for these throws, so it was not used.")

    influence, loads, unloaded = engine.estimator.influence, None, []
    if influence.shaft.running_gear_mass_kg is not None:
        # Against a reference, the error in the model's picture of own weight mostly cancels.
        against = then and then.complete and then.estimate and change and (then.estimate, change)
        loads = bearing_loads(influence, *(against or (now.estimate,)))
        unloaded = unloaded_bearings(influence, loads) if now.complete else []
    diagnosis = diagnose(engine, change or now.estimate, unloaded, change=change is not None)

    coarse = coarse_gauge_remark(engine)
    if not now.complete:
        remarks.append("Not every throw was read all the way round, so the bands are wider.")
    remarks += [*diagnosis.remarks, coarse, clamp_remark(engine.fillets), _ZIGZAG]
    trusted = now.complete and not any(throw.doubtful for throw in now.throws)
    return assessment(
        can_tell_unloaded=trusted and loads is not None and coarse is None,
        reference=used,
        throws=_throws(engine, now.throws, now.estimate, then.throws if then else []),
        bearings=_bearings(engine, now.estimate, change, loads),
        findings=diagnosis.findings,
        remarks=tuple(filter(None, remarks)),
    )


def _any_read(deflections: Deflections) -> bool:
    return bool(np.isfinite(deflections.variance_mm2).any())


# Keyed by identity, since an engine cannot be hashed; an entry keeps its key's objects alive.
_references: OrderedDict[tuple[int, int], tuple[Engine, Survey, Solved]] = OrderedDict()


def _solved_reference(engine: Engine, reference: Survey) -> Solved:
    key = id(engine), id(reference)
    entry = _references.pop(key, None) or (engine, reference, solve(engine, reference))
    _references[key] = entry
    if len(_references) > _MOST_CACHED_REFERENCES:
        _references.popitem(last=False)
    return entry[2]


def _throws(
    engine: Engine, throws: list[ThrowFigures], found: Estimate, reference: list[ThrowFigures]
) -> tuple[ThrowResult, ...]:
    stresses = throw_stresses(engine.shaft.throws, engine.fillets, found)
    before = {throw.throw: throw for throw in reference}
    results = []
    for throw in throws:
        read = throw.vertical_mm is not None or throw.horizontal_mm is not None
        more = stresses[engine.throw_index(throw.throw)] if read else {}
        if old := before.get(throw.throw):
            more["vertical_change_mm"] = _change(throw.vertical_mm, old.vertical_mm)
            more["horizontal_change_mm"] = _change(throw.horizontal_mm, old.horizontal_mm)
        results.append(throw.result(**more))
    return tuple(results)


def _change(new: float | None, old: float | None) -> float | None:
    return None if new is None or old is None else rounded_mm(new - old)


def _bearings(
    engine: Engine, found: Estimate, change: Estimate | None, loads: Figure | None
) -> tuple[BearingResult, ...]:
    offset = found.offset_mm
    columns = {
        "vertical_offset_mm": offset.value[0],
        "vertical_sd_mm": offset.sd[0],
        "horizontal_offset_mm": offset.value[1],
        "horizontal_sd_mm": offset.sd[1],
        "moment_knm": found.moment_nmm / 1e6,
        "moment_upper_knm": found.moment_upper_nmm / 1e6,
    }
    if change is not None:
        columns["vertical_change_mm"], columns["horizontal_change_mm"] = change.offset_mm.value
        columns["vertical_change_sd_mm"], columns["horizontal_change_sd_mm"] = change.offset_mm.sd
    if loads is not None:
        columns["load_kn"] = np.maximum(loads.value, 0) / 1000
        columns["load_sd_kn"] = loads.sd / 1000
    rows = (np.array(list(columns.values())).round(5) + 0.0).T.tolist()
    return tuple(
        BearingResult(
            bearing=number, **dict(zip(columns, rows[engine.bearing_index(number)], strict=True))
        )
        for number in range(1, len(rows) + 1)
    )
