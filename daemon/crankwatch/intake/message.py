"""A payload made plain: millimetres, opening positive, crankpin angles, the engine's numbering."""

from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.config.gauge import MM_PER_UNIT
from crankwatch.errors import InputError
from crankwatch.intake.payload import MOST_READINGS, GaugePayload, Payload, parse_json
from crankwatch.intake.positions import detect_scheme, five_labels, label_angles
from crankwatch.intake.stated_time import Vagueness
from crankwatch.intake.survey import NO_CONDITION, Condition, Measured, Reading
from crankwatch.times import iso, to_micros

# The longest dial gauges travel this far, and the zero may sit anywhere on the way.
LARGEST_VALUE_MM = 50.0
# Twenty-five times the default alarm limit: no shaft bends so far and stays whole.
LARGEST_SWING_PER_STROKE = 0.005
_LONGEST_STROKE_MM = 3800.0
# Several times what the largest engines show, so that hundredths taken for millimetres stand out.
_LARGEST_MEASURED = {
    "top_clearance_mm": 10.0,
    "bottom_clearance_mm": 10.0,
    "bridge_gauge_mm": LARGEST_VALUE_MM,
    "jack_load_kn": 10_000.0,
}
_NO_OVERRIDES = GaugePayload()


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
    measured: tuple[Measured, ...] = ()
    vague: Vagueness | None = None
    replace: bool = False
    place: str | None = None
    measured_by: str | None = None


def parse_message(data: bytes, engine: Engine) -> Message:
    """Raises `InputError`, and nothing else, whatever the bytes are."""
    payload = parse_json(data, Payload)
    when, remarks = payload.when, tuple(payload.remarks or ())
    clock_unset = False
    if when and payload.timestamp and payload.timestamp.time != when.time:
        remarks += (f"The timestamp {iso(payload.timestamp.time)} is not used: time is stated.",)
    if when and when.from_an_unset_clock:
        # Filed under that year it would count as old history, and its alarm would be lost.
        remarks += ("The gauge's clock is not set, so the time of arrival is used.",)
        when, clock_unset = None, True
    if not (payload.unit or engine.gauge.unit or all(r.unit for r in payload.readings)):
        remarks += ("No unit is stated in the message or the config, so millimetres are assumed.",)
    if payload.reference and payload.running:
        raise InputError("running readings cannot be a reference; leave out one of the two")
    # A date alone cannot say whether a correction came before or after a timed reading.
    micros = to_micros(when.time) if when and when.vague != "no-time" else None
    readings = _readings(payload, engine, micros)
    measured = _measured(payload, engine, micros) if payload.bearings else ()
    if not (readings or measured):
        raise InputError("every value is null or missing; check the gauge, and read again")
    return Message(
        readings,
        payload.survey,
        when.time if when else None,
        NO_CONDITION if payload.condition is None else Condition(**payload.condition.__dict__),
        payload.running,
        payload.reference,
        payload.note,
        remarks,
        clock_unset,
        measured,
        when.vague if when else None,
        payload.replace,
        payload.place,
        payload.measured_by,
    )


def _measured(payload: Payload, engine: Engine, stated_micros: int | None) -> tuple[Measured, ...]:
    renumber = (payload.gauge or _NO_OVERRIDES).numbered_from not in (None, engine.numbered_from)
    count, measured = engine.throws + 1, []
    for index, entry in enumerate(payload.bearings or ()):
        if entry.bearing > count:
            raise InputError(
                f"bearings[{index}].bearing: unknown bearing {entry.bearing}; "
                f"the engine has bearings 1 to {count}"
            )
        if entry.model_fields_set == {"bearing"}:
            raise InputError(
                f"bearings[{index}]: holds no measurement; give {', '.join(_LARGEST_MEASURED)}"
            )
        bearing = count + 1 - entry.bearing if renumber else entry.bearing
        for quantity, largest in _LARGEST_MEASURED.items():
            if (value := getattr(entry, quantity)) is None:
                continue
            if not 0 <= value <= largest:
                raise InputError(
                    f"bearings[{index}].{quantity}: {value:g} is absurd, outside 0 to "
                    f"{largest:g}; check the value and its unit"
                )
            measured.append(Measured(bearing, quantity, value, stated_micros))
    return tuple(measured)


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
        micros = stated_micros
        if entry.timestamp and not entry.timestamp.from_an_unset_clock:
            micros = to_micros(entry.timestamp.time)
        for angle, value in zip(angles, entry.value, strict=False):
            if value is None:
                continue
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
            readings.append(Reading(throw, place, millimetres * scale, micros))
    if len(readings) > MOST_READINGS:
        raise InputError(f"over the limit of {MOST_READINGS} values; send one throw a message")
    if len(readings) > 1:
        _refuse_absurd_swings(readings, engine)
    return tuple(readings)


def _scheme_of(payload: Payload) -> str:
    return _detected(frozenset([reading.position for reading in payload.readings]))


@lru_cache(maxsize=64)
def _detected(labels: frozenset[str | None]) -> str:
    return detect_scheme({label.strip().upper() for label in labels if label is not None})


def _refuse_absurd_swings(readings: list[Reading], engine: Engine) -> None:
    by_throw: dict[int, list[float]] = {}
    for reading in readings:
        by_throw.setdefault(reading.throw, []).append(reading.opening_mm)
    largest = LARGEST_SWING_PER_STROKE * (engine.stroke_mm or _LONGEST_STROKE_MM)
    for throw, values in by_throw.items():
        if (swing := max(values) - min(values)) > largest:
            raise InputError(
                f"throw {throw}: a swing of {swing:g} mm is absurd for this engine "
                f"(the limit is {largest:g} mm); check the values and their unit"
            )
