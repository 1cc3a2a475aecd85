"""Trials of the product on the solid shafts, shared by the tests and the validation script."""

from dataclasses import dataclass

import numpy as np

from tests import solid

DIAL_MM = 0.01


def column(assessment, field):
    return np.array([getattr(bearing, field) for bearing in assessment.bearings])


def named(assessment):
    """The findings that name a bearing."""
    return [finding for finding in assessment.findings if finding.bearing is not None]


def unloaded(assessment):
    return [f.bearing for f in assessment.findings if f.cause == "bearing-unloaded"]


@dataclass(frozen=True)
class Accuracy:
    """One entry for each case, except `covered`, which has one for each inner bearing and plane."""

    offset_error: np.ndarray
    """The largest error, as a share of the largest offset."""
    covered: np.ndarray
    sd: np.ndarray
    """The median vertical sd of the inner bearings, as a share of the largest offset."""
    peak_moment: np.ndarray
    """Estimated over true."""
    least_bound: np.ndarray
    """The least ratio of bound to truth at any inner bearing."""
    peak_bound: np.ndarray


def standard_cases(shaft):
    """Sag first, then an S-bend, then each inner bearing lowered; as (up, starboard)."""
    size = shaft.unit_mm
    lowered = [shaft.lowered(number, size) for number in range(2, shaft.bearings)]
    lines = [shaft.sag(4 * size), shaft.s_bend(4 * size), *lowered]
    return [(up, shaft.straight) for up in lines]


def random_cases(shaft, count, rng):
    """Lines that none of the simple explanations fits: every bearing astray, in both planes."""
    size = shaft.unit_mm

    def line():
        bend = shaft.sag(rng.normal(0, 2 * size)) + shaft.s_bend(rng.normal(0, 2 * size))
        return bend + rng.normal(0, rng.choice([0.2, 0.6]) * size, shaft.bearings)

    return [(line(), line() / 2) for _ in range(count)]


def accuracy(shaft, cases, *, weight=0.0, rng=None, resolution_mm=0.001, **engine):
    config, rows, covered = shaft.config(resolution_mm=resolution_mm, **engine), [], []
    for up, starboard in cases:
        readings = shaft.readings(
            up, starboard, weight=weight, rng=rng, resolution_mm=resolution_mm
        )
        found = solid.assessed(config, readings)
        truth = np.array([solid.off_chord(up), solid.off_chord(starboard)])
        offset, sd = (
            np.array([column(found, f"{plane}_{field}_mm") for plane in ("vertical", "horizontal")])
            for field in ("offset", "sd")
        )
        error, peak = np.abs(offset - truth), np.abs(truth).max()
        covered += list((error <= 2 * sd)[:, 1:-1].ravel())
        moment, bound = shaft.moments_knm(up, starboard), column(found, "moment_upper_knm")
        rows.append(
            (
                error.max() / peak,
                np.median(sd[0, 1:-1]) / peak,
                column(found, "moment_knm").max() / moment.max(),
                (bound[1:-1] / moment[1:-1]).min(),
                bound.max() / moment.max(),
            )
        )
    errors, *others = np.array(rows).T
    return Accuracy(errors, np.array(covered), *others)


def pair(shaft, before, after, rng, *, resolution_mm=0.001, **loads):
    """The readings of a survey and of its reference, as `solid.assessed` takes them."""
    return [
        shaft.readings(up, resolution_mm=resolution_mm, rng=rng, **loads) for up in (after, before)
    ]


def hull(shaft, rng, size, *, s_bend=True, fuller=True):
    """A sag or hog of up to `size` × stroke/10,000, and an S-bend of up to an eighth of that."""
    sag, cubic = rng.uniform(-size, size, 2) * shaft.unit_mm
    # From a parabola to a little past a half sine; an evenly loaded beam lies between.
    fullness = 1 - fuller * rng.uniform(0, 0.25) * np.linspace(-1, 1, shaft.bearings) ** 2
    return shaft.sag(sag) * fullness + shaft.s_bend(s_bend * cubic / 3)


def right_bearing(shaft, rng, *, repeats=1, resolution_mm=0.001, **engine):
    """For each inner bearing lowered by 1.5 × stroke/10,000 as the sag changes: is it first?"""
    config, hits = shaft.config(resolution_mm=resolution_mm, **engine), []
    for number in list(range(2, shaft.bearings)) * repeats:
        before = hull(shaft, rng, 2)
        after = before + shaft.unit_mm * (
            shaft.sag(rng.uniform(-5, 5)) + shaft.lowered(number, 1.5)
        )
        readings = pair(shaft, before, after, rng, resolution_mm=resolution_mm, weight=2.5)
        first = solid.assessed(config, *readings).findings[:1]
        hits.append([(f.cause, f.bearing) for f in first] == [("bearing-low", number)])
    return np.array(hits)


def accused(
    shaft, rng, count, *, reference, s_bend=True, fuller=False, resolution_mm=0.001, **engine
):
    """For each survey in which only the hull bends: is any bearing listed at all?"""
    config, found = shaft.config(resolution_mm=resolution_mm, **engine), []
    for _ in range(count):
        lines = [hull(shaft, rng, size, s_bend=s_bend, fuller=fuller) for size in (2, 5)]
        now, then = pair(shaft, *lines, rng, resolution_mm=resolution_mm, weight=2.5)
        found.append(bool(named(solid.assessed(config, now, then if reference else None))))
    return np.array(found)


def wiped(shaft, number, rng, *, reference=True, **engine):
    """The assessment with one bearing 0.5 mm low, on one-way bearings."""
    before = hull(shaft, rng, 0.5)
    after = before + hull(shaft, rng, 0.5) + shaft.lowered(number, 0.5)
    now, then = pair(shaft, before, after, rng, weight=solid.WITH_RUNNING_GEAR, lift_off=True)
    return solid.assessed(shaft.config(masses=True, **engine), now, then if reference else None)


def false_unloaded(shaft, rng, count, *, reference, resolution_mm=DIAL_MM, **engine):
    """For each survey of a healthy engine: is a bearing called unloaded?

    Healthy means that the hull bends and the bearings are a little uneven, but each carries at
    least half of what it would under a straight shaft.
    """
    config, found = shaft.config(masses=True, resolution_mm=resolution_mm, **engine), []
    weight = solid.WITH_RUNNING_GEAR
    least = shaft.loads_n(shaft.straight, weight=weight) / 2
    while len(found) < count:
        uneven = rng.normal(0, 0.02 * shaft.unit_mm, shaft.bearings)
        lines = [uneven + hull(shaft, rng, rng.uniform(0, 3)) for _ in range(2)]
        if all((shaft.loads_n(up, weight=weight) > least).all() for up in lines):
            now, then = pair(shaft, *lines, rng, resolution_mm=resolution_mm, weight=weight)
            found.append(bool(unloaded(solid.assessed(config, now, then if reference else None))))
    return np.array(found)
