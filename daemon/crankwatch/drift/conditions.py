"""The conditions that bend a shaft and let it go again, and which of them a history states."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankmodel.response import Array
from crankmodel.trend import surveys_needed
from crankwatch.intake.survey import Condition

# Below this share, to allow for a condition would cost more surveys than it is worth.
_LEAST_SHARE_STATED = 0.6


class Influencer(NamedTuple):
    name: str
    step: float
    """Its effect is given for this much of it."""
    unit: str
    steady_within: float
    fields: tuple[str, ...]
    """Of `Condition`: its value, less that of a second where there is one."""

    def of(self, conditions: Sequence[Condition]) -> Array:
        """NaN where it is not stated."""
        first, *others = (
            np.array([getattr(one, field) for one in conditions], dtype=float)
            for field in self.fields
        )
        return first - others[0] if others else first


_AFT = Influencer("draught", 1, "m", 0.1, ("draught_aft_m",))
_FORE = _AFT._replace(fields=("draught_fore_m",))
_TRIM = Influencer("trim", 1, "m", 0.1, ("draught_aft_m", "draught_fore_m"))
_TEMPERATURE = Influencer("engine temperature", 10, "°C", 1, ("engine_temperature_c",))


def in_steps(influencers: Sequence[Influencer], conditions: Sequence[Condition]) -> Array:
    """(condition, influencer)"""
    columns = [one.of(conditions) / one.step for one in influencers]
    return np.array(columns).reshape(len(influencers), len(conditions)).T


def names(influencers: Sequence[Influencer]) -> str:
    return " and ".join(influencer.name for influencer in influencers)


def influencers_in(conditions: Sequence[Condition]) -> tuple[tuple[Influencer, ...], list[str]]:
    """Those that vary and are stated often enough, with a remark on each that is not stated."""
    draught = min((_AFT, _FORE), key=lambda one: np.isnan(one.of(conditions)).sum())
    found: list[Influencer] = []
    remarks, usable = [], np.ones(len(conditions), bool)
    for influencer in draught, _TEMPERATURE, _TRIM:
        values = influencer.of(conditions)
        left = usable & ~np.isnan(values)
        if influencer is _TRIM:
            # A refinement, which must cost no survey and leave enough to spare.
            if left.sum() < max(usable.sum(), 2 * surveys_needed(len(found) + 1)):
                continue
        elif left.mean() < _LEAST_SHARE_STATED:
            remarks.append(
                f"Too few surveys state the {influencer.name}, so its effect is not taken out. "
                "A lasting change in it would look like drift."
            )
            continue
        if np.ptp(values[left]) > influencer.steady_within:
            found.append(influencer)
            usable = left
    return tuple(found), remarks
