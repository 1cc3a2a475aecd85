"""How well drift is told on installed solid shafts: `python -m tests.benchmarks.drift [RUNS]`.

A run's seed chooses its shaft, model, seats, bearing and number of surveys.
"""

import sys
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from crankwatch.assessment.assess import assess
from crankwatch.drift.rates import drift_of
from crankwatch.drift.response import carried, teaching_stretch
from tests import histories, solid
from tests.lives import BALLAST_M, LADEN_M, InstalledLife

SHAFTS = ("slow5", "long5", "medium9", "genset7", "overlap6", "vee8")
_DAYS = 3 * 365
_RUNS = 96


class Sinking(NamedTuple):
    """The last three are NaN without a caution, or where no time is given."""

    cautioned: bool
    other_cautioned: bool
    cautioned_or_blind: bool
    rate_covered: float = np.nan
    time_covered: float = np.nan
    time_ratio: float = np.nan
    """From the first survey, over the truth."""


@cache
def _config(shaft, resolution_mm, model, known):
    life = InstalledLife(shaft, resolution_mm=resolution_mm)
    if known != "manual":
        return life.config(model=model, masses=known == "masses")
    size = solid.shaft(shaft).dimensions
    crank = "pin_diameter", "pin_length", "web_thickness", "web_width", "fillet_radius"
    bore_mm = round(size["span"] / (1.75 if size["stroke"] > 1000 else 1.6), -1)
    left_out = {f"{name}_mm": None for name in crank}
    return life.config(model=model, masses=False, bore_mm=bore_mm, **left_out)


@lru_cache(maxsize=_RUNS)
def _messages(life):
    return list(life.messages())


def _life(seed, resolution_mm, surveys=None, **faults):
    rng, shaft = np.random.default_rng(seed), SHAFTS[seed % len(SHAFTS)]
    surveys = surveys or int(rng.choice([16, 24, 36]))
    return replace(
        InstalledLife(shaft, surveys, _DAYS / surveys, resolution_mm, seed=seed),
        n_per_mm2=8000 * 2 ** rng.uniform(-1, 1),
        bearing=int(rng.integers(2, solid.shaft(shaft).bearings)),
        **{name: rng.uniform(*ends) for name, ends in faults.items()},
    )


def _lived(seed, resolution_mm, *, known="masses", **faults):
    life, model = (
        _life(seed, resolution_mm, **faults),
        ("infinite", "frame")[seed // len(SHAFTS) % 2],
    )
    config = _config(life.shaft, resolution_mm, model, known)
    return life, histories.assessed(config, _messages(life)), config.engines["main"]


def sinking_run(seed, resolution_mm, *, known="masses", lost=(0.4, 0.9)):
    life, surveys, engine = _lived(seed, resolution_mm, known=known, lost=lost)
    drift = drift_of(surveys, engine)
    own = [m for m in drift.moves if m.bearing == life.bearing and m.kind in ("sinking", "stopped")]
    run = Sinking(bool(own), len(own) < len(drift.moves), bool(own) or drift.blind)
    if not own or not own[0].unloading:
        return run
    rate, time, true = own[0].rate_mm, own[0].unloading, life.hours_until_unloaded
    latest = np.inf if time.latest_hours is None else time.latest_hours
    return run._replace(
        rate_covered=abs(rate.value - life.seat_rate_mm) <= rate.margin,
        time_covered=time.soonest_hours <= true <= latest,
        time_ratio=(time.hours + life.hours[-1]) / (true + life.hours[-1]),
    )


def healthy_run(seed, resolution_mm):
    """Whether there is ever a caution, looking after every survey as the daemon does."""
    _, surveys, engine = _lived(10**6 + seed, resolution_mm)
    return any(drift_of(surveys[:count], engine).moves for count in range(6, len(surveys) + 1))


def unlike_run(seed, resolution_mm, *, wiped):
    """Whether a laden survey accuses the bearing: against a ballast reference, then a learnt one.

    The bearing gives way under cargo and comes back, as it may over a hot tank or a bulkhead.
    """
    life = _life(seed, resolution_mm, surveys=14, kink=(0, 0.5))
    config = _config(life.shaft, resolution_mm, "infinite", "masses")
    wipe_mm = wiped * solid.shaft(life.shaft).dimensions["journal"] / 1000
    fields = list(life.messages(lambda n: wipe_mm * (n == 13), [BALLAST_M, LADEN_M] * 7))
    first, last = (
        solid.survey(config, survey_id=f["survey"], **f) for f in (fields[0], fields[-1])
    )
    stretch = teaching_stretch(histories.assessed(config, fields[:-1]), config.engines["main"])
    learnt = (stretch and carried(first, last.condition, stretch)) or first
    return [
        any(f.bearing == life.bearing and f.probability >= 0.5 for f in found.findings)
        for found in (assess(config, last, references=[one]) for one in (first, learnt))
    ]


def main(runs=_RUNS):
    met = True
    for resolution_mm in 0.01, 0.001:
        print(f"{resolution_mm} mm gauge, {runs} runs of each kind")
        for known in "masses", "dimensions", "manual":
            found = np.array([sinking_run(n, resolution_mm, known=known) for n in range(runs)])
            mean, ratios = Sinking(*np.nanmean(found, axis=0)), found[:, -1]
            met &= min(mean.rate_covered, mean.time_covered) >= 0.9
            print(
                f"  Sinking, from {known}: caution {mean.cautioned:.1%}, "
                f"or said to be out of reach {mean.cautioned_or_blind:.1%}, "
                f"another caution {mean.other_cautioned:.1%}; in the interval: "
                f"rate {mean.rate_covered:.1%}, time {mean.time_covered:.1%}; "
                f"time over the truth, 5/50/95 %: {np.nanpercentile(ratios, [5, 50, 95]).round(2)}"
            )
        hangs = np.mean([sinking_run(n, resolution_mm, lost=(1.3, 3))[0] for n in range(runs)])
        false = np.mean([healthy_run(seed, resolution_mm) for seed in range(runs)])
        met &= false < 0.05
        print(
            f"  Caution on a journal that hangs {hangs:.1%}, ever on a healthy engine {false:.1%}"
        )
        for wiped in False, True:
            plain, learnt = np.mean(
                [unlike_run(n, resolution_mm, wiped=wiped) for n in range(runs)], 0
            )
            print(
                f"  Unlike reference, {'wiped' if wiped else 'sound'} bearing accused: "
                f"{plain:.1%} as it is, {learnt:.1%} with the learnt response"
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
