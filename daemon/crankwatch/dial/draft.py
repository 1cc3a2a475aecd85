"""A survey that is being taken: the places to read, in order, and the values so far."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated, Any, NamedTuple

from pydantic import AwareDatetime

from crankwatch.assessment.assess import assess
from crankwatch.assessment.result import Assessment
from crankwatch.config import Config, Engine
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.intake.positions import five_labels, label_angles
from crankwatch.times import iso


class Step(NamedTuple):
    throw: int
    angle_deg: float
    """Of the crankpin."""


@dataclass(frozen=True, slots=True)
class Draft:
    time: Annotated[datetime, AwareDatetime]
    steps: tuple[Step, ...]
    closing_positive: bool
    fields: dict[str, Any]
    """More of the message: its condition, note and so on."""
    values_mm: tuple[float | None, ...] = ()
    """For the first steps, as the dial showed them. None for a step that was skipped."""

    @property
    def id(self) -> str:
        return f"{self.time:%Y-%m-%d-%H%M%S}-dial"

    @property
    def next_step(self) -> Step | None:
        return next(iter(self.steps[len(self.values_mm) :]), None)

    @property
    def last_step(self) -> Step | None:
        return self.steps[len(self.values_mm) - 1] if self.values_mm else None

    @property
    def has_readings(self) -> bool:
        return any(value is not None for value in self.values_mm)

    def taking(self, value_mm: float | None) -> "Draft":
        return replace(self, values_mm=(*self.values_mm, value_mm))

    def back(self) -> "Draft":
        return replace(self, values_mm=self.values_mm[:-1])

    def before_throw(self) -> "Draft":
        """Without the values of the throw that was read last."""
        last, draft = self.last_step, self
        while last and draft.last_step and draft.last_step.throw == last.throw:
            draft = draft.back()
        return draft

    def message(self) -> bytes:
        """The whole survey so far, so that sending it twice, or late, does no harm."""
        readings = [
            step._asdict() | {"value": value}
            for step, value in zip(self.steps, self.values_mm, strict=False)
            if value is not None
        ]
        gauge = {"position_of": "crankpin", "closing_positive": self.closing_positive}
        head = {"survey": self.id, "time": iso(self.time), "replace": True, "unit": "mm"}
        return json.dumps(head | self.fields | {"gauge": gauge, "readings": readings}).encode()

    def assessed(self, config: Config, engine_id: str) -> Assessment:
        """As the daemon will, but with no reference. Raises `InputError` where it would refuse."""
        message = parse_message(self.message(), config.engines[engine_id])
        return assess(config, assemble(self.id, [(message, self.time)]), engine=engine_id)


def steps_of(engine: Engine, throws: Sequence[int]) -> tuple[Step, ...]:
    """Each throw's five places, in the order in which its pin passes them."""
    # Letters that name no side follow the way in which the shaft turns.
    angles = label_angles("lettered", engine.gauge.first_side)
    return tuple(
        Step(throw, angles[label]) for throw in throws for label in five_labels("lettered")
    )
