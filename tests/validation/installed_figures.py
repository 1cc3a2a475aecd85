"""Prints the tables of installed engines in docs/validation.md.

Run it as `python -m tests.validation.installed_figures [ENGINES_PER_SHAFT]`.
"""

import sys
from functools import partial

import numpy as np

from tests import solid
from tests.validation import installed_trials as trials
from tests.validation.figures import MODELS, table

TRIALS = {
    "Healthy, with a reference": partial(trials.healthy, reference=True),
    "Healthy, no reference": partial(trials.healthy, reference=False),
    "Wiped": trials.wiped,
    "Settled": trials.settled,
    "Jacked, with a reference": partial(trials.jacked, reference=True),
    "Jacked, no reference": partial(trials.jacked, reference=False),
    "One wrong reading": partial(trials.misread, mishap="reading"),
    "A slipped gauge": partial(trials.misread, mishap="slip"),
    "A wrong sign": partial(trials.misread, mishap="sign"),
    "A wrong sign, no reference": partial(trials.misread, mishap="sign", reference=False),
    "Wiped, and a wrong reading beside it": trials.wiped_and_misread,
}
FROM_THE_MANUAL = ("Healthy, with a reference", "Wiped")


def fleet(names, count, model, *, manual=False):
    rng, found = np.random.default_rng(1), []
    for shaft in map(solid.shaft, names):
        left_out = trials.from_the_manual(shaft, model) if manual else {}
        found += trials.ships(shaft, count, rng, model=model, **left_out)
    return found


def cell(key, values):
    is_size = key.endswith(("sd", "error")) or key.startswith("cut")
    return f"{100 * (np.median(values) if is_size else values.mean()):.1f} %"


def rows(names, fleets):
    for name in names:
        found = [trials.pooled(map(TRIALS[name], trials.reseeded(ships))) for ships in fleets]
        for key in found[0]:
            yield [name, key, *(cell(key, one[key]) for one in found)]


if __name__ == "__main__":
    count, headings = int(sys.argv[1]) if sys.argv[1:] else 60, ["Trial", "Figure", *MODELS]
    too_stiff = sorted(set(solid.HELD_OUT) - set(trials.FINE_ENOUGH))
    for title, shafts, names, manual in (
        ("As installed", trials.FINE_ENOUGH, TRIALS, False),
        ("From the manual", trials.FINE_ENOUGH, FROM_THE_MANUAL, True),
        ("Too stiff for the gauge", too_stiff, FROM_THE_MANUAL, False),
    ):
        fleets = [fleet(shafts, count, model, manual=manual) for model in MODELS]
        table(title, headings, rows(names, fleets))
