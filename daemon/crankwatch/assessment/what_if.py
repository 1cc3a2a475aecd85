"""What given moves of the bearings' seats would do, and which moves to make."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import TypeAdapter

from crankmodel.diagnosis import Cause
from crankmodel.estimator import Figure
from crankmodel.response import Array
from crankwatch.assessment.firing import with_service_stress
from crankwatch.assessment.judge import judge
from crankwatch.assessment.loads import Unloaded, unloaded_bearings
from crankwatch.assessment.prediction import State, moved, predicted_throws, straight, surveyed
from crankwatch.assessment.proposal import proposed_moves
from crankwatch.assessment.resolution import as_read
from crankwatch.assessment.result import Assessment, Finding
from crankwatch.assessment.rows import bearing_rows, throw_rows
from crankwatch.assessment.stress import clamp_remark
from crankwatch.config import Config, Engine
from crankwatch.errors import InputError
from crankwatch.intake.survey import NO_CONDITION, Survey
from crankwatch.levels import Level
from crankwatch.times import utc_now

# A hundred times the default warning limit: such a move was typed in another unit.
_LARGEST_MOVE_PER_STROKE = 0.01
_NO_CORRECTION = (
    "No moves of the bearings that may be moved meet the limits with every bearing loaded. "
    "Free more bearings, or look for the cause in the coupling or in the readings."
)
_READ_AGAIN = (
    "Read the deflections again after any move. The prediction takes the load from the driven "
    "shaft as unchanged."
)
_SEATS_YIELD = (
    "A journal follows only part of its seat's move, because the seats yield. The bands allow for "
    "seats half or twice as stiff as usual; bearing_stiffness_kn_per_mm narrows them."
)
_SIDEWAYS = (
    "Sideways, a journal rolls in its clearance, so the deflections show little of one seat's move."
)
_NO_MASSES = (
    "The bearing loads are not known, so no journal is taken to leave its bearing. "
    "Add running_gear_mass_kg or bore_mm to the config."
)


@dataclass(frozen=True, slots=True)
class Move:
    """Of a bearing's seat, as by a shim or a chock. Its journal follows only in part."""

    bearing: int
    up_mm: float = 0.0
    starboard_mm: float = 0.0


@dataclass(frozen=True, slots=True)
class ThrowBand:
    """The standard deviations of a throw's predicted changes."""

    throw: int
    vertical_sd_mm: float
    horizontal_sd_mm: float


@dataclass(frozen=True, slots=True, kw_only=True)
class WhatIf:
    moves: tuple[Move, ...]
    """Those that were asked for."""
    proposal: tuple[Move, ...] | None
    """On top of them. Empty where none is needed; None where not asked for or none exists."""
    prediction: Assessment
    """After both; its changes are from the present state."""
    bands: tuple[ThrowBand, ...]

    def to_json(self) -> bytes:
        return TypeAdapter(WhatIf).dump_json(self, exclude_none=True, indent=2)


def what_if_after(
    config: Config,
    engine_id: str,
    survey: Survey | None,
    references: Sequence[Survey] = (),
    moves: Sequence[Move] = (),
    *,
    propose: bool = False,
    keep: Collection[int] = (),
) -> WhatIf:
    """From a survey, or without one from seats in line. A survey without moves gets a proposal.

    A proposal leaves the bearings in `keep` alone.
    """
    engine = config.engines[engine_id]
    engine.require_mechanics("A prediction")
    _refuse_impossible(engine, [*moves, *map(Move, keep)])
    if survey is None:
        present, name, time = straight(engine), "straight shaft", utc_now()
    else:
        references = [reference for reference in references if reference != survey]
        engine = as_read(engine, [survey, *references])
        present, name, time = surveyed(engine, survey, references), survey.id, survey.time
    propose = proposes(survey, moves, keep, asked=propose)
    asked = _as_array(engine, moves)
    correction = proposed_moves(engine, present, asked, keep) if propose else None
    uncorrected = moved(engine, present, asked)
    total = asked if correction is None else asked + correction
    predicted = uncorrected if correction is None else moved(engine, present, total)

    remarks = [_NO_CORRECTION] if propose and correction is None else []
    remarks += _remarks(engine, present, uncorrected.state if propose else present, total)
    after, estimator = predicted.state, engine.estimator
    moments = estimator.moments(after.belief, after.fitted)
    shift = after.seats_mm.value - present.seats_mm.value
    prediction = Assessment(
        vessel=config.vessel,
        engine=engine_id,
        survey=name,
        time=time,
        model=engine.model,
        level=Level.NORMAL,
        complete=True,
        condition=survey.condition if survey else NO_CONDITION,
        throws=throw_rows(
            engine, predicted_throws(engine, after), moments, predicted_throws(engine, present)
        ),
        bearings=bearing_rows(
            engine,
            after.offsets_mm,
            moments,
            predicted.change_mm,
            after.loads_n,
            after.seats_mm,
            Figure(shift, 0 * shift),
        ),
        findings=tuple(_would_hang(engine, found) for found in _unloaded(engine, after)),
        estimated=engine.estimated,
        remarks=tuple(remarks),
    )
    sds = predicted.conventional_sd_mm.T.round(5).tolist()
    return WhatIf(
        moves=_as_moves(engine, asked),
        proposal=None if correction is None else _as_moves(engine, correction),
        prediction=judge(with_service_stress(prediction, engine), engine)[0],
        bands=tuple(ThrowBand(n, *sds[engine.throw_index(n)]) for n in range(1, len(sds) + 1)),
    )


def proposes(
    survey: Survey | None, moves: Sequence[Move], keep: Collection[int], *, asked: bool
) -> bool:
    return asked or bool(keep) or (survey is not None and not moves)


def _refuse_impossible(engine: Engine, moves: Sequence[Move]) -> None:
    largest = _LARGEST_MOVE_PER_STROKE * engine.shaft.throws[0].stroke_mm
    for move in moves:
        if not 1 <= move.bearing <= engine.bearings:
            raise InputError(f"there is no bearing {move.bearing}; use 1 to {engine.bearings}")
        if not (size := math.hypot(move.up_mm, move.starboard_mm)) <= largest:
            raise InputError(
                f"bearing {move.bearing}: a move of {size:g} mm is too large for this engine "
                f"(the limit is {largest:g} mm); give it in millimetres"
            )


def _remarks(engine: Engine, present: State, before_correction: State, moves: Array) -> list[str]:
    hanging = {one.bearing for s in (present, before_correction) for one in _unloaded(engine, s)}
    measured = set(np.flatnonzero(present.gaps_mm).tolist())
    remarks = [
        f"Read throw {number} again before you move any bearing: its readings do not fit."
        for number in present.doubtful
    ]
    remarks += [
        f"There is a gap under the journal of bearing {number}. Look at its shell first: "
        "a move includes the gap, which is right only if the shell is sound."
        for number in sorted(map(engine.bearing_number, measured))
    ]
    remarks += [
        f"The journal may hang free in bearing {number}. Restore its clearance first: "
        "a move counts only from where the bearing touches the journal."
        for number in sorted(map(engine.bearing_number, hanging - measured))
    ]
    said = {
        _READ_AGAIN: True,
        _SEATS_YIELD: engine.shaft.bearing_stiffness_n_per_mm is None,
        _SIDEWAYS: moves[1].any(),
        _NO_MASSES: present.loads_n is None,
    }
    remarks += [remark for remark, applies in said.items() if applies]
    return [*remarks, *filter(None, [clamp_remark(engine.fillets)])]


def _unloaded(engine: Engine, state: State) -> list[Unloaded]:
    loads = state.loads_n
    return [] if loads is None else unloaded_bearings(engine, loads)


def _would_hang(engine: Engine, found: Unloaded) -> Finding:
    number = engine.bearing_number(found.bearing)
    return Finding(
        cause=Cause.BEARING_UNLOADED.value,
        bearing=number,
        probability=min(round(found.probability, 2), 0.99),
        message=f"Main bearing {number} would carry little or no load. Set it higher.",
    )


def _as_array(engine: Engine, moves: Sequence[Move]) -> Array:
    array = np.zeros((2, engine.bearings))
    for move in moves:
        array[:, engine.bearing_index(move.bearing)] += move.up_mm, move.starboard_mm
    return array


def _as_moves(engine: Engine, array: Array) -> tuple[Move, ...]:
    moves = (
        Move(number, *array[:, engine.bearing_index(number)].round(6).tolist())
        for number in range(1, engine.bearings + 1)
    )
    return tuple(move for move in moves if move.up_mm or move.starboard_mm)
