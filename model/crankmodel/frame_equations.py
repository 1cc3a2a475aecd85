"""The three-moment equations of a shaft whose spans couple the two planes.

The shaft is first taken as hinged over every bearing; the moments that close those hinges are the
unknowns. Units and signs are those of `response`. The last axis of an array runs over load cases.
"""

from dataclasses import dataclass

import numpy as np

from crankmodel.response import Array


@dataclass(frozen=True)
class Spans:
    bearing_x_mm: Array
    flexibility: Array
    """(span, plane, end, plane, end): end rotation per end moment, both positive when sagging."""
    bearing_compliance: Array
    """(bearing): mm per N."""


@dataclass(frozen=True)
class Hinged:
    """The state of the hinged shaft."""

    rotation: Array
    """(span, plane, end, case): of each end against the span's chord, positive when sagging."""
    load: Array
    """(plane, bearing, case)"""
    offset: Array
    """(plane, bearing, case): of each bearing while it carries nothing."""
    drive_end_moment: Array
    """(plane, case): a couple applied over the last bearing."""


@dataclass(frozen=True)
class Continuous:
    """The state with the hinges closed. Every array is (plane, bearing, case)."""

    moment: Array
    """Added to the hinged shaft's own, which is that of an overhang."""
    load: Array
    journal: Array
    slope: Array
    """Of the journal, positive where the shaft rises towards the drive end."""


def at_span_ends(at_bearings: Array) -> Array:
    """(span, plane, end, case) from (plane, bearing, case)."""
    return np.stack([at_bearings[:, :-1], at_bearings[:, 1:]], axis=2).swapaxes(0, 1)


def close_hinges(spans: Spans, hinged: Hinged) -> Continuous:
    count, cases = hinged.load.shape[1:]
    steps = np.diff(np.eye(count), axis=0)
    chord = steps / np.diff(spans.bearing_x_mm)[:, None]
    # Gives the kink at each bearing from the offsets, and also the loads from the moments.
    kink = -steps.T @ chord
    give = spans.bearing_compliance[:, None]

    flexibility = np.zeros((2, count, 2, count))
    gap = kink @ (hinged.offset - give * hinged.load)
    for index, span in enumerate(spans.flexibility):
        ends = slice(index, index + 2)
        flexibility[:, ends, :, ends] += span
        gap[:, ends] -= hinged.rotation[index]
    for plane in 0, 1:
        flexibility[plane, :, plane] += kink @ (give * kink)

    moment = np.zeros((2, count, cases))
    moment[:, -1] = hinged.drive_end_moment
    gap -= np.tensordot(flexibility, moment)
    unknowns = 2 * (count - 2)
    moment[:, 1:-1] = np.linalg.solve(
        flexibility[:, 1:-1, :, 1:-1].reshape(unknowns, unknowns),
        gap[:, 1:-1].reshape(unknowns, cases),
    ).reshape(2, count - 2, cases)

    load = hinged.load + kink @ moment
    journal = hinged.offset - give * load
    turned = hinged.rotation + np.einsum(
        "speqf,sqfc->spec", spans.flexibility, at_span_ends(moment)
    )
    tilt = chord @ journal
    starts, last = tilt - turned[:, :, 0].swapaxes(0, 1), tilt[:, -1] + turned[-1, :, 1]
    return Continuous(moment, load, journal, np.concatenate([starts, last[:, None]], axis=1))
