"""A survey, and how messages add up to one. Throws carry the user's numbers."""

from dataclasses import dataclass, fields, replace
from datetime import datetime
from typing import NamedTuple

from crankwatch.intake.stated_time import Vagueness


class Reading(NamedTuple):
    """With the gauge's unit, sign, labels and distance already allowed for."""

    throw: int
    angle_deg: float
    """Where the crankpin is: 0 top, 90 starboard; from 0 up to 360."""
    opening_mm: float
    stated_micros: int | None = None
    """The time its message stated, which orders corrections that arrive out of order."""


class Measured(NamedTuple):
    """One quantity at one bearing, which a later message may correct by itself."""

    bearing: int
    quantity: str
    """A field of `BearingMeasurement`."""
    value: float
    stated_micros: int | None = None


@dataclass(frozen=True, slots=True)
class BearingMeasurement:
    """What was measured at one main bearing, which carries the user's number."""

    bearing: int
    top_clearance_mm: float | None = None
    bottom_clearance_mm: float | None = None
    """The thickest feeler that passes under the journal; zero where none does."""
    bridge_gauge_mm: float | None = None
    """The gap from the bridge down to the journal, which grows as the shell wears."""
    jack_load_kn: float | None = None
    """Already corrected to the bearing's centre."""


@dataclass(frozen=True, slots=True)
class Condition:
    draught_aft_m: float | None = None
    draught_fore_m: float | None = None
    engine_temperature_c: float | None = None
    running_hours: float | None = None
    speed_rpm: float | None = None
    voyage: str | None = None

    @property
    def draught_m(self) -> float | None:
        """The draught nearest the engine room that is known."""
        return self.draught_fore_m if self.draught_aft_m is None else self.draught_aft_m

    def updated(self, newer: "Condition") -> "Condition":
        if newer is NO_CONDITION or newer == self:
            return self
        stated = {field.name: getattr(newer, field.name) for field in fields(newer)}
        return replace(self, **{name: value for name, value in stated.items() if value is not None})


NO_CONDITION = Condition()


@dataclass(frozen=True, slots=True)
class Survey:
    id: str
    time: datetime
    readings: tuple[Reading, ...]
    """At most one for each throw and angle."""
    condition: Condition = NO_CONDITION
    running: bool = False
    note: str | None = None
    remarks: tuple[str, ...] = ()
    """What was noticed while reading it, such as a slip in a sheet's own arithmetic."""
    dated: bool = True
    """Its time was stated, not taken from its arrival."""
    bearings: tuple[BearingMeasurement, ...] = ()
    """At most one for each bearing, in order."""
    bearings_stated: tuple[Measured, ...] = ()
    """Those of `bearings` whose messages stated a time, which orders their corrections."""
    vague: Vagueness | None = None
    """What its stated time left out."""
    clock_unset: bool = False
    """Its last message stated a time at which clocks start, which was set aside."""
    place: str | None = None
    measured_by: str | None = None
    carried_from: Condition | None = None
    """Of a reference corrected to another condition: the one it was taken in. Never stored."""
