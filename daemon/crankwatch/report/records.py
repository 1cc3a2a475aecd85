"""Surveys laid out as a surveyor expects them: throws across, positions down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crankwatch.assessment.result import Assessment, ThrowResult
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

MOST_LISTED = 50
_POSITIONS = {
    180: "Bottom",
    210: "Near bottom, port (B1)",
    270: "Port (P)",
    0: "Top (T)",
    90: "Starboard (S)",
    150: "Near bottom, starboard (B2)",
}
_MOST_POSITIONS = 12


@dataclass(frozen=True)
class Record:
    assessment: Assessment
    throws: list[ThrowResult]
    """One for each of the engine's throws, empty where it was not read."""
    readings: dict[str, list[float | None]]
    """By the crankpin's position. Empty for a dense sweep, or where the store gave them up."""


def record_of(assessment: Assessment, survey: Survey | None, engine: Engine) -> Record:
    numbers = range(1, engine.throws + 1)
    read = {throw.throw: throw for throw in assessment.throws}
    values = {(r.throw, r.angle_deg): r.opening_mm for r in survey.readings} if survey else {}
    # In the order in which the pin passes them, from the bottom.
    angles = sorted({angle for _, angle in values}, key=lambda angle: (angle - 180) % 360)
    readings = {
        _position(angle): [values.get((number, angle)) for number in numbers]
        for angle in (angles if len(angles) <= _MOST_POSITIONS else ())
    }
    return Record(assessment, [read.get(n, ThrowResult(throw=n)) for n in numbers], readings)


def _position(angle_deg: float) -> str:
    return _POSITIONS[int(angle_deg)] if angle_deg in _POSITIONS else f"{angle_deg:g}° from top"


def selection(surveys: Sequence[Assessment]) -> list[Assessment]:
    """All where they fit on a page; else the worst, those with a note, and an even spread."""
    if len(surveys) <= MOST_LISTED:
        return list(surveys)
    everyone = range(len(surveys))
    chosen = {max(everyone, key=lambda n: (surveys[n].level.rank, n))}
    chosen.update([n for n in everyone if surveys[n].note][-MOST_LISTED // 5 :])
    spread = np.linspace(0, len(surveys) - 1, MOST_LISTED - len(chosen))
    chosen.update(spread.round().astype(int).tolist())
    return [surveys[n] for n in sorted(chosen)]
