"""A payload made plain: millimetres, opening positive, crankpin angles, the engine's numbering."""

from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.config.gauge import MM_PER_UNIT
from crankwatch.errors import InputError
from crankwatch.intake.payload import MOST_READINGS, GaugePayload, Payload, parse_json
from crankwatch.intake.positions import detect_scheme, five_labels, label_angles
from crankwatch.intake.survey import NO_CONDITION, Condition, Reading
from crankwatch.times import to_micros

# The longest dial gauges travel this far, and the zero may sit anywhere on the way.
LARGEST_VALUE_MM = 50.0
# Twenty-five times the default alarm limit: no shaft bends so far and stays whole.
LARGEST_SWING_PER_STROKE = 0.005
_NO_OVERRIDES = GaugePayload()
_detected = lru_cache(detect_scheme)


class Message(NamedTuple):
    readings: tuple[Reading, ...]
    survey: str | None = None
    time: datetime | None = None
    condition: Condition = NO_CONDITION
    running: bool = False
    reference: bool = False
    note: str | None = None
    remarks: tuple[str, ...] = ()
    clock_unset: bool = False
    """It stated a time at which clocks start, which was set aside."""


def parse_message(data: bytes, engine: Engine) -> Message:
    """Raises `InputError`, and nothing else, whatever the bytes are."""
    payload = parse_json(data, Payload)
    time, remarks = payload.time, tuple(payload.remarks or ())
    clock_unset = False
    if time is not None and _from_an_unset_clock(time):
        # Filed under that year it would count as old history, and its alarm would be lost.
        remarks += ("The gauge's clock is not set, so the time of arrival is used.",)
        time, clock_unset = None, True
    if not (payload.unit or engine.gauge.unit or all(r.unit for r in payload.readings)):
        remarks += ("No unit is stated in the message or the config, so millimetres are assumed.",)
    if payload.reference and payload.running:
        raise InputError("running readings cannot be a reference; leave out one of the two")
    return Message(
        _readings(payload, engine, None if time is None else to_micros(time)),
        payload.survey,
        time,
        NO_CONDITION if payload.condition is None else Condition(**payload.condition.__dict__),
        payload.running,
        payload.reference,
        payload.note,
        remarks,
        clock_unset,
    )


def _from_an_unset_clock(stated: datetime) -> bool:
    """Clocks start in 1970, 1980 or 2000. A bare date of those years is an old sheet's."""
    if stated.year in (1980, 2000) and stated.month == 1:
        return stated != stated.replace(hour=0, minute=0, second=0, microsecond=0)
    return stated.year <= 1970


def _readings(payload: Payload, engine: Engine, stated_micros: int | None) -> tuple[Reading, ...]:
    gauge, override = engine.gauge, payload.gauge or _NO_OVERRIDES
    closing = override.closing_positive
    sign = -1.0 if (gauge.closing_positive if closing is None else closing) else 1.0
    scale = sign * engine.gauge_scale
    turn = 180.0 if (override.position_of or gauge.position_of) == "gauge" else 0.0
    renumber = override.numbered_from not in (None, engine.numbered_from)
    scheme = override.positions or gauge.positions or _scheme_of(payload)
    angle_of = label_angles(scheme, override.first_side or gauge.first_side)

    readings = []
    for index, entry in enumerate(payload.readings):
        if entry.throw > engine.throws:
            raise InputError(
                f"readings[{index}].throw: unknown throw {entry.throw}; "
                f"the engine has throws 1 to {engine.throws}"
            )
        angles = entry.angle_deg
        if angles is None:
            label = (entry.position or "").strip().upper()
            if label not in angle_of:
                raise InputError(
                    f"readings[{index}].position: unknown position {entry.position!r} in the "
                    f"{scheme} scheme; use {', '.join(five_labels(scheme))}, or set gauge.positions"
                )
            angles = [angle_of[label]]
        unit = entry.unit or payload.unit or gauge.unit or "mm"
        throw = engine.throws + 1 - entry.throw if renumber else entry.throw
        for angle, value in zip(angles, entry.value, strict=True):
            millimetres = value * MM_PER_UNIT[unit]
            if abs(millimetres) > LARGEST_VALUE_MM:
                raise InputError(
                    f"readings[{index}].value: {value:g} {unit} is absurd, beyond any gauge's "
                    f"travel of {LARGEST_VALUE_MM:g} mm; check the value and its unit"
                )
            if abs(angle) > 720:
                raise InputError(f"readings[{index}].angle_deg: {angle:g} is absurd; use 0 to 360")
            # A tenth of a degree is one position, which bounds the size of a survey.
            place = round((angle + turn) * 10) % 3600 / 10
            readings.append(Reading(throw, place, millimetres * scale, stated_micros))
    if len(readings) > MOST_READINGS:
        raise InputError(f"over the limit of {MOST_READINGS} values; send one throw a message")
    if len(readings) > 1:
        _refuse_absurd_swings(readings, engine)
    return tuple(readings)


def _scheme_of(payload: Payload) -> str:
    labels = [r.position.strip().upper() for r in payload.readings if r.position is not None]
    return _detected(frozenset(labels))


def _refuse_absurd_swings(readings: list[Reading], engine: Engine) -> None:
    by_throw: dict[int, list[float]] = {}
    for reading in readings:
        by_throw.setdefault(reading.throw, []).append(reading.opening_mm)
    largest = LARGEST_SWING_PER_STROKE * engine.stroke_mm
    for throw, values in by_throw.items():
        if (swing := max(values) - min(values)) > largest:
            raise InputError(
                f"throw {throw}: a swing of {swing:g} mm is absurd for this engine "
                f"(the limit is {largest:g} mm); check the values and their unit"
            )
