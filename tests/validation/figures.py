"""Prints the tables of docs/validation.md. Run it as `python -m tests.validation.figures`."""

import numpy as np

from crankwatch.assessment.constants import derived_constants
from tests import solid
from tests.validation import trials

MODELS = ("infinite", "frame")
ENGINES = {
    "infinite": {},
    "infinite, no crank angles": {"crank_angles_deg": None},
    "frame": {"model": "frame"},
}
GROUPS = {"tuning": solid.TUNING, "held out": solid.HELD_OUT}
CONDITIONS = {
    "Weightless": {},
    "Own weight, masses given": {"weight": 2.5, "masses": True},
    "Own weight, no masses": {"weight": 2.5},
    "Weightless, masses given": {"masses": True},
    "Own weight, 0.01 mm dial": {"weight": 2.5, "resolution_mm": trials.DIAL_MM},
}


def table(title, headings, rows):
    print(f"\n## {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def percent(share):
    return f"{100 * share:.0f} %"


def count(hits):
    return f"{np.sum(hits)} of {len(hits):,}"


def accuracy_cells(found):
    def joined(field):
        return np.concatenate([getattr(one, field) for one in found])

    return [
        percent(joined("offset_error").max()),
        percent(np.median(joined("offset_error"))),
        f"{100 * joined('covered').mean():.1f} %",
        percent(np.median(joined("sd"))),
        f"{joined('peak_moment').min():.2f}–{joined('peak_moment').max():.2f}",
        f"{joined('least_bound').min():.2f}",
        f"{np.median(joined('peak_bound')):.2f}",
    ]


def offsets():
    shared = ["Worst", "Median", "Covered", "sd", "Peak moment", "Least bound", "Usual bound"]
    held_out, rows = list(map(solid.shaft, solid.HELD_OUT)), []
    for label, keys in ENGINES.items():
        for group, names in GROUPS.items():
            shafts = map(solid.shaft, names)
            found = [trials.accuracy(s, trials.standard_cases(s), **keys) for s in shafts]
            sag = percent(max(one.offset_error[0] for one in found))
            rows.append([label, group, sag, *accuracy_cells(found)])
    table("Offsets and moments", ["Model", "Shafts", "Sag", *shared], rows)

    rows = []
    for model in MODELS:
        rng = np.random.default_rng(0)
        for name, keys in CONDITIONS.items():
            found = [
                trials.accuracy(s, trials.standard_cases(s), model=model, rng=rng, **keys)
                for s in held_out
            ]
            rows.append([model, name, *accuracy_cells(found)])
        found = [
            trials.accuracy(s, trials.random_cases(s, 30, rng), model=model, rng=rng)
            for s in held_out
        ]
        rows.append([model, "Every bearing astray", *accuracy_cells(found)])
    table("Harder cases", ["Model", "Readings", *shared], rows)


def diagnosis():
    long = [s for s in map(solid.shaft, solid.HELD_OUT) if s.throws > 4]
    short = [s for s in map(solid.shaft, solid.HELD_OUT + solid.TUNING) if s.throws == 4]
    dial = {"resolution_mm": trials.DIAL_MM}
    runs = {
        "Right bearing first": (trials.right_bearing, {"repeats": 5}),
        "Right bearing first, 0.01 mm dial": (trials.right_bearing, {"repeats": 5, **dial}),
        "A bearing listed under sag alone": (
            trials.accused,
            {"count": 40, "reference": True, "s_bend": False},
        ),
        "Under a sag fuller than a parabola": (
            trials.accused,
            {"count": 40, "reference": True, "s_bend": False, "fuller": True},
        ),
        "Under a fuller sag and S-bend": (
            trials.accused,
            {"count": 40, "reference": True, "fuller": True},
        ),
        "Under sag and S-bend": (trials.accused, {"count": 40, "reference": True}),
        "Under sag and S-bend, 0.01 mm dial": (
            trials.accused,
            {"count": 40, "reference": True, **dial},
        ),
        "Under sag and S-bend, no reference": (trials.accused, {"count": 40, "reference": False}),
    }
    columns = [(model, shafts) for shafts in (long, short) for model in MODELS]
    rng = np.random.default_rng(0)
    table(
        "Diagnosis",
        ["Trial", "Infinite", "Frame", "Infinite, 4 throws", "Frame, 4 throws"],
        (
            [
                name,
                *(
                    count(np.concatenate([trial(s, rng, model=model, **keys) for s in shafts]))
                    for model, shafts in columns
                ),
            ]
            for name, (trial, keys) in runs.items()
        ),
    )


def lift_off_row(name):
    shaft, rng = solid.shaft(name), np.random.default_rng(0)
    needed = derived_constants(shaft.config(masses=True).engines["main"]).coarsest_gauge_mm
    numbers = list(range(1, shaft.bearings + 1)) * 5
    found = [
        count([n in trials.unloaded(trials.wiped(shaft, n, rng, model=model)) for n in numbers])
        for model in MODELS
    ]
    false = [
        trials.false_unloaded(shaft, rng, 100, reference=reference, model=model)
        for model in MODELS
        for reference in (True, False)
    ]
    return [name, f"{needed:.2g} mm", *found, count(np.concatenate(false))]


if __name__ == "__main__":
    offsets()
    diagnosis()
    table(
        "Unloaded bearings",
        ["Shaft", "Gauge needed", "Found, infinite", "Found, frame", "False findings"],
        map(lift_off_row, ["slow6", "long7", "medium8", "genset6", *solid.HELD_OUT]),
    )
