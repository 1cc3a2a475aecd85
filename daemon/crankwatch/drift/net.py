"""A history as it would have read at one draught and temperature, so that drift can be seen."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crankmodel.response import Array
from crankmodel.trend import fit_trend, surveys_needed
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.drift.conditions import in_steps
from crankwatch.drift.response import teaching_stretch
from crankwatch.drift.series import by_bearing, by_throw
from crankwatch.drift.stretch import Stretch

_OF_THROWS = ("vertical_mm", "horizontal_mm")
_OF_BEARINGS = ("vertical_offset_mm", "horizontal_offset_mm", "seat_offset_mm", "load_kn")
_NOT_LEARNT = (
    "The effect of draught and temperature is not known yet. It takes about seven surveys that "
    "state them, in conditions that go to and fro."
)

_Table = Callable[[Sequence[Assessment], Engine, str], Array]


@dataclass(frozen=True)
class Net:
    assessments: list[Assessment] | None
    """With deflections, offsets and loads changed. None where the response is not known."""
    note: str
    """The condition that they were brought to, or why they could not be."""


def net_of_condition(assessments: Sequence[Assessment], engine: Engine) -> Net:
    """From static surveys, oldest first, to the condition of the last. Levels stay as judged."""
    stretch = teaching_stretch(assessments, engine)
    if stretch is None:
        return Net(None, _NOT_LEARNT)
    steps = in_steps(stretch.influencers, [one.condition for one in assessments])
    stated = np.asarray(~np.isnan(steps).any(axis=1))
    kept = [one for one, known in zip(assessments, stated, strict=True) if known]
    standard = steps[stated][-1]
    throws = _net(by_throw, _OF_THROWS, kept, steps[stated] - standard, stretch)
    bearings = _net(by_bearing, _OF_BEARINGS, kept, steps[stated] - standard, stretch)
    net = [
        replace(
            one,
            throws=tuple(replace(t, **throws(row, t.throw)) for t in one.throws),
            bearings=tuple(replace(b, **bearings(row, b.bearing)) for b in one.bearings),
        )
        for row, one in enumerate(kept)
    ]
    condition = ", ".join(
        f"{one.name} {value * one.step:g} {one.unit}"
        for one, value in zip(stretch.influencers, standard, strict=True)
    )
    note = f"Brought to {condition}, as learnt from {len(stretch.assessments)} surveys."
    if not stated.all():
        note += f" Left out, with no draught or temperature: {(~stated).sum()} surveys."
    return Net(net, note)


def _net(
    table: _Table,
    fields: Sequence[str],
    surveys: Sequence[Assessment],
    away: Array,
    stretch: Stretch,
) -> Callable[[int, int], dict[str, Any]]:
    """From a survey's row and a throw's or bearing's number to its known figures, made net."""

    def of(assessments: Sequence[Assessment]) -> Array:
        return np.stack([table(assessments, stretch.engine, field) for field in fields], axis=-1)

    values, taught = of(surveys), of(stretch.assessments)
    # A partial survey's estimates lean on the prior, and a doubtful throw would teach its slip.
    sound = ~np.isnan(stretch.deflections).any(axis=1)
    if sound.sum() >= surveys_needed(len(stretch.influencers)):
        taught[~sound] = np.nan
    trend = fit_trend(stretch.kilohours, stretch.conditions, taught.reshape(len(taught), -1))
    if trend:
        values.reshape(len(values), -1)[:, trend.series] -= away @ trend.coefficients[2:]
    rows = values.round(6).tolist()

    def figures(row: int, number: int) -> dict[str, Any]:
        # A stored survey may outlive a config that had more throws.
        own = rows[row][number - 1] if number <= len(rows[row]) else ()
        return {field: v for field, v in zip(fields, own, strict=False) if not math.isnan(v)}

    return figures
