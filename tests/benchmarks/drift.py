"""How well drift is told on the solid shafts: `python -m tests.benchmarks.drift`.

A run's seed chooses its shaft, gauge, model, bearing and number of surveys.
"""

import sys
from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from crankwatch.drift.rates import drift_of
from tests import histories, solid

_SHAFTS = ("slow6", "long7", "medium8", "genset6", "vee6", "overlap6")
_CASES = list(product((16, 24), ("infinite", "frame"), (0.01, 0.001), _SHAFTS))
_DAYS = 3 * 365
_RUNS = 960


class Run(NamedTuple):
    covered: bool
    margin: float
    """Half the interval, as a share of the true drift."""
    cautioned: bool
    others_cautioned: bool


@cache
def _case(number):
    surveys, model, resolution_mm, name = _CASES[number]
    life = histories.Life(name, surveys, _DAYS / surveys, resolution_mm)
    return life, life.config(model=model)


def sinking_run(seed):
    """In three years one inner bearing sinks by 1.5 × stroke/10,000."""
    life, config = _case(seed % len(_CASES))
    shaft = solid.shaft(life.shaft)
    rate = -1.5 * shaft.unit_mm / (_DAYS * histories.HOURS_A_DAY / 1000)
    number = int(np.random.default_rng(seed).integers(2, shaft.bearings))
    life = replace(life, bearing=number, rate_mm=rate, seed=seed)
    drift = drift_of(histories.assessed(config, life.messages()), config.engines["main"])
    if drift.unknown:
        return Run(covered=False, margin=np.inf, cautioned=False, others_cautioned=False)
    bearing = drift.bearings[number - 2]
    return Run(
        abs(bearing.vertical.mm - rate) <= bearing.vertical.margin_mm,
        bearing.vertical.margin_mm / -rate,
        bearing.drifts,
        any(other is not bearing for other in drift.drifting),
    )


def healthy_run(seed):
    """Whether there is ever a caution, looking after every survey as the daemon does."""
    life, config = _case(seed % len(_CASES))
    surveys = histories.assessed(config, replace(life, seed=10**6 + seed).messages())
    looks = (surveys[:count] for count in range(6, len(surveys) + 1))
    return any(drift_of(look, config.engines["main"]).drifting for look in looks)


def main():
    met = True
    for resolution_mm in 0.01, 0.001:
        seeds = [seed for seed in range(_RUNS) if _CASES[seed % len(_CASES)][2] == resolution_mm]
        covered, margins, cautioned, others = np.array([sinking_run(seed) for seed in seeds]).T
        false = np.mean([healthy_run(seed) for seed in seeds])
        met &= covered.mean() >= 0.9 and false < 0.05
        print(
            f"{resolution_mm} mm gauge, {len(seeds)} runs of each kind: "
            f"true drift in the interval {covered.mean():.1%}, "
            f"median interval ±{np.median(margins):.0%}, "
            f"caution on the bearing {cautioned.mean():.1%}, on another {others.mean():.1%}, "
            f"on a healthy engine {false:.1%}"
        )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
