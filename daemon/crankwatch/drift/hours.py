"""One running-hours scale for a history whose counter may be missing, mistyped or reset."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crankmodel.response import Array
from crankwatch.assessment.result import Assessment

# A sheet often gives only the date, so the counter may run this far ahead of the clock.
_SLACK_HOURS = 24.0


@dataclass(frozen=True)
class Hours:
    elapsed: Array
    """Since the first survey, never decreasing."""
    running: bool
    """False where too few surveys state running hours, and these are calendar hours."""
    estimated: int = 0
    """Surveys that state no running hours."""
    jumps: int = 0
    """Times the counter went backwards, or forwards faster than the clock."""

    @property
    def name(self) -> str:
        return "running hours" if self.running else "calendar hours"

    @property
    def remarks(self) -> list[str]:
        if not self.running:
            return ["Too few surveys state running hours, so calendar hours stand in for them."]
        remarks = []
        if self.estimated:
            remarks.append(
                f"Running hours are missing from {self.estimated} of the surveys, and were "
                "estimated from the dates."
            )
        if self.jumps:
            remarks.append(
                f"The running-hours counter was reset or misread at {self.jumps} of the surveys; "
                "the engine's usual use stands in there."
            )
        return remarks


def rough(hours: float) -> float:
    """To two digits and to whole hundreds, as befits a forecast."""
    return round(float(f"{hours:.2g}"), -2)


def hours_of(assessments: Sequence[Assessment]) -> Hours:
    """For at least one assessment, oldest first."""
    clock = np.array([(a.time - assessments[0].time).total_seconds() / 3600 for a in assessments])
    counter = np.array([a.condition.running_hours for a in assessments], dtype=float)
    stated = ~np.isnan(counter)
    times, ran = clock[stated], np.diff(counter[stated])
    passed = np.diff(times)
    sound = ran >= 0
    too_fast = ran > passed + _SLACK_HOURS
    # Where the counter mostly outruns the clock it is the dates that are wrong.
    if too_fast.sum() <= max(1, len(ran) / 3):
        sound &= ~too_fast
    if not sound.any() or np.ptp(times) < clock[-1] / 2:
        return Hours(clock, running=False)
    use = min(ran[sound].sum() / max(passed[sound].sum(), 1e-9), 1.0)
    mended = np.concatenate([[0], np.cumsum(np.where(sound, ran, use * passed))])
    elapsed = np.interp(clock, times, mended) + use * (clock - np.clip(clock, times[0], times[-1]))
    elapsed[stated] = mended
    elapsed = np.maximum.accumulate(elapsed - elapsed[0])
    return Hours(elapsed, True, int((~stated).sum()), int((~sound).sum()))
