"""The frame's matrices against those of crankshafts solved as 3-D solids."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crankmodel.flexibility import opening_per_moment, span_flexibility
from crankmodel.frame import CrankedFrame
from crankmodel.geometry import Crankshaft, Throw
from tests.ships import DATA

COMPARED = [
    f"{effect} from {cause}"
    for cause in ("offsets", "own weight", "drive-end moment")
    for effect in ("opening", "load")
]


def frame_matrices(size):
    """Opening and reaction, with the rows and columns of a solid shaft's file."""
    keys = "stroke", "span", "pin", "journal", "pin_length", "web_thickness", "web_width"
    throw = Throw(*(size[key] for key in keys), 1, pin_bore_mm=size.get("pin_bore", 0))
    frame = CrankedFrame(Crankshaft((throw,) * len(size["angles"]), tuple(size["angles"])))

    def rows(turn_deg):
        response = frame.response(turn_deg)
        own_axes = (response.load[0] + 1j * response.load[1]) * np.exp(-1j * np.radians(turn_deg))
        load = np.stack([own_axes.real, own_axes.imag], axis=1)
        return np.vstack([response.opening, *load])

    upright = rows(0)
    offsets = upright[:, :-3].reshape(len(upright), 2, -1).swapaxes(1, 2).reshape(len(upright), -1)
    # Gravity points along u with the first crank at the bottom, and along w with it to starboard.
    weight = np.column_stack([rows(180)[:, -1], rows(90)[:, -1]])
    return np.split(np.hstack([offsets, weight, 1e6 * upright[:, -3:-1]]), [len(size["angles"])])


def errors(path):
    """For each of `COMPARED`, the norm of the difference as a share of the solid's own norm."""
    solid = json.loads(path.read_text())
    truths = np.array(solid["opening_mm"]), np.array(solid["reaction_n"])
    return [
        np.linalg.norm((ours - truth)[:, causes]) / np.linalg.norm(truth[:, causes])
        for causes in (slice(-4), slice(-4, -2), slice(-2, None))
        for ours, truth in zip(frame_matrices(solid["shaft"]), truths, strict=True)
    ]


@pytest.mark.parametrize(
    ("folder", "most"),
    [
        ("held-out", [0.03, 0.03, 0.06, 0.03, 0.02, 0.02]),
        (".", [0.03, 0.03, 0.08, 0.03, 0.02, 0.02]),
        ("tuning", [0.03, 0.08, 0.10, 0.03, 0.08, 0.03]),
        ("hollow/held-out", [0.08, 0.05, 0.10, 0.05, 0.06, 0.06]),
        ("hollow", [0.08, 0.05, 0.10, 0.05, 0.06, 0.06]),
    ],
)
def test_the_frame_responds_as_the_solids_do(folder, most):
    found = np.array([errors(path) for path in (DATA / "solid" / folder).glob("*.json")])
    for name, column in zip(COMPARED, found.T, strict=True):
        print(f"{name}: median {np.median(column):.1%}, worst {column.max():.1%} of {len(column)}")
    np.testing.assert_array_less(found.max(axis=0), most)


def proportion(least, most):
    return st.floats(least * 200, most * 200)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    radius=proportion(0.2, 6),
    journal=proportion(0.6, 2),
    pin_length=proportion(0.1, 2),
    thickness=proportion(0.1, 1.2),
    width=proportion(0.8, 3),
    journal_length=proportion(0.05, 5),
    bore=proportion(0, 0.8),
)
def test_far_outside_the_fitted_range_a_throw_still_yields_with_its_load(
    radius, journal, pin_length, thickness, width, journal_length, bore
):
    def yielding(stroke):
        span = pin_length + 2 * thickness + journal_length
        throw = Throw(stroke, span, 200, journal, pin_length, thickness, width, 10, bore)
        flexibility = span_flexibility(throw, 206_000)
        modes = np.linalg.eigvalsh([flexibility.in_plane, flexibility.across])
        return np.append(modes, opening_per_moment(throw, 206_000))

    assert (yielding(2 * radius) > 0).all()
    assert (yielding(2.5 * radius) > yielding(2 * radius)).all()
