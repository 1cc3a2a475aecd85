"""An assessment, as published and stored. Throws and bearings carry the user's numbers.

A figure that cannot be known is None here and absent from the JSON.
"""

from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Annotated

from pydantic import Field, TypeAdapter

from crankwatch.intake.survey import NO_CONDITION, BearingMeasurement, Condition
from crankwatch.levels import Level

_NOT_PUBLISHED = Field(exclude=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class ThrowResult:
    throw: int
    vertical_mm: float | None = None
    """T − B: positive means sag."""
    horizontal_mm: float | None = None
    """P − S: positive means the shaft bows to starboard."""
    closure_mm: float | None = None
    movement_mm: float | None = None
    """The dial's whole movement: the largest reading less the smallest."""
    level: Level = Level.NORMAL
    readings: int = 0
    complete: bool = False
    """Read all the way round. An incomplete throw can raise an alert but never clear one."""
    residual_mm: float | None = None
    """Scatter of the readings about the fitted harmonic."""
    doubtful: bool = False
    """The readings fit each other, or the other throws, worse than gauge and handling explain."""
    mishap: str | None = None
    """Of a doubtful throw, the likeliest: reading, slip, sides, sign, stray or unknown."""
    suspect_angles_deg: tuple[float, ...] | None = None
    """The crankpin's angle at the readings in doubt, or either side of a slip."""
    vertical_change_mm: float | None = None
    horizontal_change_mm: float | None = None
    pin_stress_mpa: float | None = None
    pin_stress_sd_mpa: float | None = None
    pin_fillet_stress_mpa: float | None = None
    pin_fillet_stress_sd_mpa: float | None = None
    journal_fillet_stress_mpa: float | None = None
    journal_fillet_stress_sd_mpa: float | None = None
    top_centre_moments_knm: tuple[float, float] | None = None
    """Moment from misalignment at the free-end and drive-end web, pin at top; sag is positive."""
    top_centre_moment_sd_knm: float | None = None
    pin_service_amplitude_mpa: float | None = None
    journal_service_amplitude_mpa: float | None = None
    safety_factor: float | None = None
    safety_factor_low: float | None = None
    safety_factor_aligned: float | None = None
    life_hours: float | None = None

    @property
    def sound(self) -> bool:
        """Good enough to end an alert on its own limits. A stray figure may be true, and stay."""
        return self.complete and (not self.doubtful or self.mishap == "stray")


@dataclass(frozen=True, slots=True, kw_only=True)
class BearingResult:
    bearing: int
    vertical_offset_mm: float
    vertical_sd_mm: float
    horizontal_offset_mm: float
    horizontal_sd_mm: float
    moment_knm: float
    moment_upper_knm: float
    vertical_change_mm: float | None = None
    vertical_change_sd_mm: float | None = None
    horizontal_change_mm: float | None = None
    horizontal_change_sd_mm: float | None = None
    load_kn: float | None = None
    load_sd_kn: float | None = None
    seat_offset_mm: float | None = None
    """Where the unloaded shell lies, vertically; the offsets above are the journal's."""
    seat_sd_mm: float | None = None
    seat_change_mm: float | None = None
    seat_change_sd_mm: float | None = None
    wear_mm: float | None = None
    """How far the shell has worn since the reference, from clearances or the bridge gauge."""
    wear_sd_mm: float | None = None
    disagreement: str | None = None
    """How a measurement here contradicts the deflections."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    cause: str
    bearing: int | None = None
    second_bearing: int | None = None
    throw: int | None = None
    origin: str | None = None
    """Of a low bearing, where measurements tell: shell or chock."""
    size_mm: float | None = None
    """Of a bearing, its seat's move."""
    size_sd_mm: float | None = None
    moment_knm: float | None = None
    """Of a moment at the drive end: positive if sagging, or concave to starboard."""
    moment_sd_knm: float | None = None
    probability: float
    message: str
    """A short title and one action."""
    detail: str | None = None
    """The reasoning behind the message."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Check:
    """The verdict on one situation. Where data is missing there is no check, not a normal one."""

    key: str
    level: Level
    message: str = ""
    holds: Annotated[Level, _NOT_PUBLISHED] = field(default=Level.NORMAL, compare=False)
    """The highest level that an alert already raised may keep: this is the hysteresis."""
    weak: Annotated[bool, _NOT_PUBLISHED] = field(default=False, compare=False)
    """The best evidence that this gauge can give, but enough only once a person has looked."""
    throw: int | None = None
    bearing: int | None = None
    detail: str | None = None
    """The reasoning behind `message`, which is a short title and one action."""
    part_of: str | None = None
    """The key of the check for its cause."""


# Nearly every check is one of these, and making them anew took a tenth of an assessment's time.
@lru_cache(maxsize=1024)
def normal_check(key: str, *, sound: bool = True) -> Check:
    return Check(key=key, level=Level.NORMAL, holds=Level.NORMAL if sound else Level.ALARM)


@dataclass(frozen=True, slots=True, kw_only=True)
class ReferenceUsed:
    survey: str
    time: datetime
    like: bool
    """Taken at a like draught and temperature."""
    learnt: bool = False
    """Corrected to this survey's condition, as the engine's own history shows."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Assessment:
    vessel: str
    engine: str
    survey: str
    time: datetime
    model: str
    level: Level
    running: bool = False
    complete: bool = False
    """Every throw was read all the way round."""
    can_tell_unloaded: bool = False
    """This survey could have shown an unloaded bearing, so the lack of that finding counts."""
    new_alignment: bool = False
    """Judged by the limits for a new alignment."""
    condition: Condition = NO_CONDITION
    note: str | None = None
    reference: ReferenceUsed | None = None
    throws: tuple[ThrowResult, ...] = ()
    """Only those that were read."""
    bearings: tuple[BearingResult, ...] = ()
    measured: tuple[BearingMeasurement, ...] = ()
    """At the bearings, as given."""
    findings: tuple[Finding, ...] = ()
    concerns: tuple[Check, ...] = ()
    """The checks that are not normal, worst first."""
    not_judged: tuple[str, ...] = ()
    """What `level` does not cover, each as a short sentence."""
    estimated: tuple[str, ...] = ()
    """The config keys that were left out and estimated."""
    remarks: tuple[str, ...] = ()
    """What limits the result: clamped factors, a coarse gauge, an unlike reference."""

    def to_json(self, indent: int | None = None) -> str:
        return _ADAPTER.dump_json(self, exclude_none=True, indent=indent).decode()

    @staticmethod
    def from_json(text: str | bytes) -> "Assessment":
        return _ADAPTER.validate_json(text)


_ADAPTER = TypeAdapter(Assessment)
