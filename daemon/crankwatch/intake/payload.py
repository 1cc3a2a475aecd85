"""The JSON that gauges send, as written: its shape and its stated limits."""

import json
from datetime import datetime
from typing import Annotated, Any, ClassVar, Self, TypeVar

import pydantic_core
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictBool,
    ValidationError,
    model_validator,
)

from crankwatch.config.gauge import PositionOf, Scheme, Side, Unit
from crankwatch.config.shaft import NumberedFrom
from crankwatch.config.table import Count, Number
from crankwatch.errors import InputError, closest, explain
from crankwatch.intake.stated_time import StatedTime, stated_time
from crankwatch.text import decode

MOST_BYTES = 2**20
MOST_NESTING = 8
MOST_READINGS = 20_000


def _name(value: object) -> object:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    return value.strip() if isinstance(value, str) else value


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


Stated = Annotated[StatedTime, PlainValidator(stated_time)]
Time = Annotated[datetime, PlainValidator(lambda value: stated_time(value).time)]
Name = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_name)]
Note = Annotated[str, Field(max_length=2000)]
Text = Annotated[str, Field(max_length=200), BeforeValidator(_name)]
Numbers = Annotated[list[Number], BeforeValidator(_as_list), Field(min_length=1)]
Values = Annotated[list[Number | None], BeforeValidator(_as_list), Field(min_length=1)]


class JsonObject(BaseModel):
    """Unknown fields are ignored, because gauges add their own.

    One that looks like a slip for ours is refused: ignoring "units" would misread every value.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)
    _known: ClassVar[frozenset[str]] = frozenset()

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        cls._known = frozenset(field.alias or name for name, field in cls.model_fields.items())

    @model_validator(mode="before")
    @classmethod
    def _refuse_slips(cls, data: Any) -> Any:
        if isinstance(data, dict) and not data.keys() <= cls._known:
            absent = cls._known - data.keys()
            for key in list(data.keys() - cls._known)[:20]:
                if guess := closest(key[:40], absent, cutoff=0.85):
                    raise ValueError(f"unknown field {key[:40]!r}; did you mean {guess!r}?")
        return data


class ReadingPayload(JsonObject):
    throw: Count
    position: Annotated[str, Field(max_length=40)] | None = None
    angle_deg: Numbers | None = None
    value: Values
    """None where the gauge gave no value."""
    unit: Unit | None = None
    timestamp: Stated | None = None

    @model_validator(mode="after")
    def _one_place_for_each_value(self) -> Self:
        if (self.position is None) == (self.angle_deg is None):
            raise ValueError("give either position or angle_deg")
        places = 1 if self.angle_deg is None else len(self.angle_deg)
        if len(self.value) != places and self.value != [None]:
            raise ValueError(f"has {len(self.value)} values for {places} positions; give one each")
        return self


class BearingPayload(JsonObject):
    """Always in the units that the names give, whatever the gauge's unit."""

    bearing: Count
    top_clearance_mm: Number | None = None
    bottom_clearance_mm: Number | None = None
    bridge_gauge_mm: Number | None = None
    jack_load_kn: Number | None = None


class ConditionPayload(JsonObject):
    draught_aft_m: Annotated[Number, Field(ge=0, le=40)] | None = None
    draught_fore_m: Annotated[Number, Field(ge=0, le=40)] | None = None
    engine_temperature_c: Annotated[Number, Field(ge=-50, le=200)] | None = None
    running_hours: Annotated[Number, Field(ge=0, le=1e6)] | None = None
    speed_rpm: Annotated[Number, Field(ge=0, le=10_000)] | None = None
    voyage: Name | None = None


class GaugePayload(JsonObject):
    """Overrides the engine's settings for one message."""

    positions: Scheme | None = None
    first_side: Side | None = None
    position_of: PositionOf | None = None
    closing_positive: StrictBool | None = None
    numbered_from: NumberedFrom | None = None


class Payload(JsonObject):
    readings: Annotated[list[ReadingPayload], Field(max_length=MOST_READINGS)] = []
    bearings: Annotated[list[BearingPayload], Field(max_length=1000)] | None = None
    survey: Name | None = None
    stated: Annotated[Stated | None, Field(alias="time")] = None
    timestamp: Stated | None = None
    unit: Unit | None = None
    running: StrictBool = False
    reference: StrictBool = False
    replace: StrictBool = False
    """The message is the whole survey: what it leaves out is taken out."""
    condition: ConditionPayload | None = None
    gauge: GaugePayload | None = None
    note: Note | None = None
    place: Text | None = None
    measured_by: Text | None = None
    remarks: Annotated[list[Note], BeforeValidator(_as_list), Field(max_length=100)] | None = None

    @property
    def when(self) -> StatedTime | None:
        """`time`, or else the message's `timestamp`, or else the earliest of its readings'."""
        if stated := self.stated or self.timestamp:
            return stated
        stamps = [reading.timestamp for reading in self.readings if reading.timestamp]
        return min(stamps, key=lambda stamp: stamp.time, default=None)

    @property
    def time(self) -> datetime | None:
        return when.time if (when := self.when) else None

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not (self.readings or self.bearings):
            raise ValueError("readings: is missing or empty; give at least 1, or give bearings")
        if self.replace and self.survey is None:
            raise ValueError("replace needs the id of the survey to replace; add survey")
        return self


Shape = TypeVar("Shape", bound=JsonObject)


def parse_json(data: bytes, shape: type[Shape]) -> Shape:
    """Raises `InputError`, and nothing else, whatever the bytes are."""
    if len(data) > MOST_BYTES:
        raise InputError(
            f"{len(data)} bytes is over the size limit of {MOST_BYTES}; send one throw a message"
        )
    document = _load(data)
    if data.count(b"[") + data.count(b"{") > MOST_NESTING and _nested_too_deeply(document):
        raise _too_deep()
    try:
        return shape.model_validate(document)
    except ValidationError as error:
        raise InputError(explain(error)) from None


def _load(data: bytes) -> object:
    try:
        # A program in C often sends the zero that ends its string.
        return pydantic_core.from_json(data.rstrip(b"\0"))
    except ValueError:
        pass
    # The slower path: another encoding, or an error to be worded with its line and column.
    text = decode(data).rstrip("\0")
    try:
        json.loads(text)
        return pydantic_core.from_json(text)
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        if "recursion" in str(error):
            raise _too_deep() from None
        raise InputError(f"not JSON: {error}; send an object as in docs/mqtt.md") from None


def _too_deep() -> InputError:
    return InputError(f"nesting is deeper than the limit of {MOST_NESTING} levels; flatten it")


def _nested_too_deeply(document: object) -> bool:
    level = [document]
    for _ in range(MOST_NESTING):
        level = [
            child
            for node in level
            if isinstance(node, dict | list)
            for child in (node.values() if isinstance(node, dict) else node)
            if isinstance(child, dict | list)
        ]
    return bool(level)
