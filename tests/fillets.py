"""Throws solved as 3-D solids with their fillets, and each formula's error against them.

`python -m tests.fillets` prints the errors, and the coefficients that the tuning throws give.
"""

import csv
import math
from typing import NamedTuple

import numpy as np

from crankmodel.fillet import Ratios, iki_factors
from crankmodel.fillet_fitted import JOURNAL_TERMS, PIN_TERMS, fitted_factors, shape
from crankmodel.fillet_m53 import m53_factors
from crankmodel.geometry import Throw
from tests.ships import DATA

METHODS = {"fitted": fitted_factors, "m53": m53_factors, "iki": iki_factors}


class Filleted(NamedTuple):
    throw: Throw
    pin: float
    journal: float


def solids(*uses):
    with (DATA / "solid/fillets.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["use"] in uses]
    return [
        Filleted(
            Throw(span_mm=math.inf, **{k: float(v) for k, v in row.items() if k.endswith("_mm")}),
            float(row["pin_factor"]),
            float(row["journal_factor"]),
        )
        for row in rows
    ]


def over_solid(method, filleted):
    """(throw, fillet): the formula's factor over the solid's."""
    found = [method(one.throw) for one in filleted]
    return np.divide([(f.pin, f.journal) for f in found], [one[1:] for one in filleted])


def coefficients(terms, fillet):
    tuning = solids("tuning")
    shapes = [shape(one.throw, Ratios(one.throw)) for one in tuning]
    rows = [[math.prod(each[name] for name in term) for term in terms] for each in shapes]
    wanted = [math.log(getattr(one, fillet) / Ratios(one.throw).pin_per_web) for one in tuning]
    return dict(zip(terms, np.linalg.lstsq(rows, wanted)[0].round(4).tolist(), strict=True))


if __name__ == "__main__":
    for uses in ["engine"], ["typical"], ["random"], ["engine", "typical", "random"], ["tuning"]:
        for name, method in METHODS.items():
            ratios = over_solid(method, solids(*uses))
            print(
                f"{' and '.join(uses)} ({len(ratios)}), {name}: {ratios.min():.2f} to "
                f"{ratios.max():.2f}, rms {np.sqrt(np.mean(np.log(ratios) ** 2)):.1%}, both "
                f"fillets within 15 % on {np.mean(np.abs(ratios - 1).max(axis=1) <= 0.15):.0%}"
            )
    print(coefficients(PIN_TERMS, "pin"), coefficients(JOURNAL_TERMS, "journal"), sep="\n")
