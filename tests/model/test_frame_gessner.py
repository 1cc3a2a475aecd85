"""The nine worked examples of Gessner, Mehrfach gelagerte Kurbelwellen (Springer, 1926).

The figures are his, in cm and kgf; without gravity the frame works in any consistent units.
He counts loads positive downwards and to the right (our starboard), and bearing forces the
other way. docs/validation-frame.md explains where the book departs from its own arithmetic.
"""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from crankmodel.effective_lengths import EffectiveLengths
from crankmodel.frame import CrankedFrame
from crankmodel.frame_equations import Hinged, Spans, close_hinges
from crankmodel.frame_loads import LoadCase, PointLoad, RodLoad
from crankmodel.frame_sections import (
    end_moment_resultants,
    rotation,
    round_sections,
    throw_sections,
)
from crankmodel.frame_statics import Loads, hinged_loads, hinged_resultants
from crankmodel.geometry import Crankshaft, Segment, Throw

E = 2.1e6
BOOK_SIGNS = np.array([[1], [-1]])


def assert_agrees(ours, book):
    """Within 1 % of the largest value, which is what his slide rule and rounding allow."""
    book = np.array(book, dtype=float)
    np.testing.assert_allclose(ours, book, rtol=0, atol=0.01 * abs(book).max())


def book_lengths(free_web):
    """His throw: pin and journals bend up to mid-web, and nothing shears or stretches."""
    return lambda throw: EffectiveLengths(
        reach=throw.web_thickness_mm / 2,
        web_bending=free_web,
        web_twist=free_web,
        pin_twist=throw.pin_length_mm,
    )


def crank(span, pin_x, radius, diameter, pin_length, thickness, width, steps=()):
    dimensions = (2 * radius, span, diameter, diameter, pin_length, thickness, width, 1)
    return Throw(*dimensions, off_centre_mm=pin_x - span / 2, steps=steps)


def loads_at(*loads):
    """From rows of x, force down, force to the right, and clockwise torque."""
    rows = np.array(loads, dtype=float).reshape(-1, 4)
    return Loads(rows[:, 0], rows[:, 0], (rows[:, 1:] * [-1, 1, 1])[..., None])


@dataclass(frozen=True)
class Span:
    """One loaded span, with its influence numbers as he prints them: times 1000 E."""

    length: float
    loads: Loads
    flexibility: np.ndarray
    rotation: np.ndarray


def measured(sections, length, loads):
    unit = end_moment_resultants(sections.x_mm, 0, length)
    loaded = hinged_resultants(loads, np.array([0, length]), sections.x_mm)
    turned = sections.work(unit, loaded).reshape(2, 2)
    return Span(length, loads, 1000 * sections.work(unit, unit), 1000 * turned)


def plain(segments, *loads):
    sections = round_sections(segments, [load[0] for load in loads], shear=False)
    return measured(sections, segments[-1].end_mm, loads_at(*loads))


def cranked(throw, free_web, angle=0, down=0, right=0, torque_in=0):
    sections = throw_sections(throw, book_lengths(free_web)(throw), [throw.pin_x_mm])
    own_torque = throw.radius_mm * rotation(angle)[:, 1] @ [-down, right]
    loads = loads_at((0, 0, 0, torque_in), (throw.pin_x_mm, down, right, own_torque))
    return measured(sections.placed(0, angle), throw.span_mm, loads)


def tabulated(length, numbers, *loads):
    """A plain span whose drawing is lost. A load is x, down, right and its two numbers."""
    first, mutual, last = numbers
    flexibility = np.kron(np.eye(2), [[first, mutual], [mutual, last]])
    turned = sum((np.outer([down, -right], own) for _, down, right, own in loads), np.zeros((2, 2)))
    return Span(length, loads_at(*[(*load[:3], 0) for load in loads]), flexibility, turned)


def assemble(spans, offsets=0):
    """Bearing forces, hogging moments and slopes, each (plane, bearing) and in his signs."""
    x = np.cumsum([0] + [span.length for span in spans])
    load = np.zeros((2, len(x), 1))
    for index, span in enumerate(spans):
        load[:, index : index + 2] += hinged_loads(span.loads, np.array([0, span.length]))
    flexibility = np.array([span.flexibility for span in spans]).reshape(-1, 2, 2, 2, 2)
    turned = np.array([span.rotation for span in spans])[..., None]
    moved = np.broadcast_to(offsets, (2, len(x)))[..., None]
    solved = close_hinges(
        Spans(x, flexibility / (1000 * E), np.zeros(len(x))),
        Hinged(turned / (1000 * E), load, moved, np.zeros((2, 1))),
    )
    return [BOOK_SIGNS * a[..., 0] for a in (solved.load, -solved.moment, -solved.slope)]


def numbers(span, plane=0):
    """α₁, α₂ = β₁ and β₂."""
    block = span.flexibility[2 * plane : 2 * plane + 2, 2 * plane : 2 * plane + 2]
    return [block[0, 0], block[0, 1], block[1, 1]]


def assert_table(throw, free_web, cylinders, in_plane, across, torque_leaves_left=False):
    """Each row of his table is three numbers for the end moments and two for the rod."""
    torque_in = throw.radius_mm if torque_leaves_left else 0
    span = cranked(throw, free_web, down=1, right=-1, torque_in=torque_in)
    for plane, webs in enumerate([in_plane, across]):
        book = np.add(cylinders, webs)
        assert_agrees(numbers(span, plane), book[:3])
        assert_agrees(span.rotation[plane], book[3:])


MOTOR_SHAFT = [
    Segment(0, 15, 11, 11),
    Segment(15, 58, 11, 17),
    Segment(58, 112, 17, 17),
    Segment(112, 150, 13, 13),
]


def motor(loaded=1):
    armature = plain(MOTOR_SHAFT, (85, 1500 * loaded, 0, 0))
    pulley = (50, 125 * loaded, 1530 * loaded, (324.2, 358.4))
    return [armature, tabulated(100, (20.59, 9.69, 30.09), pulley)]


def test_example_1_influence_numbers_of_a_stepped_and_conical_span():
    span = plain(MOTOR_SHAFT, (85, 1, 0, 0))
    assert_agrees(numbers(span), [39.2, 11.07, 26.59])
    # The book prints 560 for the second, as a small difference of large slide-rule products.
    assert_agrees(span.rotation[0], [556.4, 552])


def test_example_1_loads_moments_and_slopes():
    load, moment, slope = assemble(motor())
    assert_agrees(load, [[525, 1224, -124], [-70, 940, 660]])
    assert_agrees(moment[:, 1], [(552 * 1500 + 324.2 * 125) / 47.18, 10_510])
    assert_agrees(slope * 1e6, [[299, -164, 65], [-55, 133, -212]])


def test_example_1_sag_under_the_armature():
    sections = round_sections(MOTOR_SHAFT, [85], shear=False)
    unit = hinged_resultants(loads_at((85, 1, 0, 0)), np.array([0, 150]), sections.x_mm)
    own = sections.work(unit, unit).item()
    per_moment = plain(MOTOR_SHAFT, (85, 1, 0, 0)).rotation[0, 1] / 1000
    hogging = assemble(motor())[1][:, 1]
    sag = (np.array([1500, 0]) * own - hogging * per_moment) / E
    # His eq. 28 with 552 in place of 560, which lowers the printed 0.0111 cm.
    vertical = (1500 * (85 * 556.4 + 65 * 552 - 85 * 65 * 11.07) - 552 * 18_409) / (1000 * E)
    assert_agrees(sag, [vertical, -0.00282])


DIESEL_THROW = crank(68, 34, 23, 16, 18, 8.5, 20)
DIESEL = CrankedFrame(Crankshaft((DIESEL_THROW,), (0,), E, outboard_span_mm=138), book_lengths(10))
DIESEL_AT_TOP = LoadCase(
    gravity=False,
    rod_loads=[RodLoad(0, -21_200)],
    point_loads=[PointLoad(68 + 56, -1600), PointLoad(68 + 88, -500)],
)


def test_example_2_influence_numbers():
    cylinders = [7.06, 3.53, 7.06, 90, 90]
    in_plane, across = [5.62, 4.14, 5.62, 101.3, 101.3], [6.112, 2.875, 6.112, 58.3, 128.3]
    assert_table(DIESEL_THROW, 10, cylinders, in_plane, across)


def test_example_2_at_top_centre():
    state = DIESEL.state(DIESEL_AT_TOP)
    assert_agrees(state.load[0], [7979, 15_659, -338])
    assert_agrees(state.moment[0], [0, -178_580, 0])
    assert_agrees(state.slope[0] * 1e6, [-1279, 853, -264])


def test_example_2_at_35_degrees():
    case = LoadCase(
        gravity=False,
        rod_loads=[RodLoad(0, -14_000, 12_200)],
        point_loads=[PointLoad(68 + 56, -1300, 920), PointLoad(68 + 88, -410, 285)],
    )
    assert_agrees(BOOK_SIGNS * DIESEL.state(case).load, [[5206, 10_610, -106], [4439, 9234, -268]])


LOCOMOBILE = (crank(115, 80, 27.5, 18, 18, 13, 22), crank(101, 35, 27.5, 18, 18, 13, 22))


def test_example_3_influence_numbers_of_off_centre_throws():
    cylinders = [7.44, 3.72, 7.44, 118.2, 153.7]
    in_plane, across = [1.27, 2.21, 5.74, 62.3, 127.6], [1.67, 1.99, 6.37, 94.7, 105]
    assert_table(LOCOMOBILE[0], 23, cylinders, in_plane, across, torque_leaves_left=True)
    cylinders = [6.54, 3.27, 6.54, 123.7, 100.7]
    in_plane, across = [5.15, 2.32, 1.64, 108.7, 64], [5.85, 2.01, 2.16, 83.2, 98.4]
    assert_table(LOCOMOBILE[1], 23, cylinders, in_plane, across)


def test_example_3_two_overhung_flywheels_that_each_take_one_throws_torque():
    stub = (Segment(0, 41.5, 18, 18),)
    shaft = Crankshaft(LOCOMOBILE, (90, 270), E, free_end=stub, drive_end=stub)
    case = LoadCase(
        gravity=False,
        rod_loads=[RodLoad(0, -5800, -820), RodLoad(1, 4000, -1185)],
        point_loads=[PointLoad(-41.5, 1800, 2000), PointLoad(216 + 41.5, 1800, 2000)],
        torque_nmm=-5800 * 27.5,
    )
    load = CrankedFrame(shaft, book_lengths(23)).state(case).load
    assert_agrees(abs(load), [[1170, 3846, 4476], [2984, 3983, 2994]])


TWIN = (crank(86, 43, 30, 25, 30, 11, 30), crank(103, 43, 30, 25, 30, 11, 30))


def twin(loaded=1):
    first = cranked(TWIN[0], 10, down=-11_600 * loaded, right=-3700 * loaded)
    second = cranked(TWIN[1], 10, 0, 24_700 * loaded, 22_600 * loaded, -111_000 * loaded)
    rotor = (125, 8700 * loaded, 5000 * loaded, (116.8, 141.9))
    return [first, second, tabulated(230, (3.291, 1.581, 5.376), rotor)]


def test_example_4_influence_numbers():
    cylinders = [1.498, 0.749, 1.498, 24.13, 24.13]
    in_plane, across = [1.843, 1.163, 1.843, 33.8, 33.8], [1.904, 0.756, 1.904, 17.15, 42.67]
    assert_table(TWIN[0], 10, cylinders, in_plane, across)
    assert_agrees(cranked(TWIN[1], 10, torque_in=1).rotation[1], [0.71, -0.71])


def test_example_4_torque_passing_through_a_throw():
    first, second, rotor = twin()
    # He takes the rod term of a centred throw for this off-centre one; follow him in that.
    exact = plain([Segment(0, 103, 25, 25)], (43, 1, 0, 0)).rotation[0]
    slip = np.outer([24_700, -22_600], 34.63 - exact)
    load, moment, _ = assemble([first, replace(second, rotation=second.rotation + slip), rotor])
    assert_agrees(load, [[-6615, 5990, 19_535, 2890], [-2996, 10_137, 15_517, 1242]])
    assert_agrees(moment[:, 1:3], [[70_100, 422_300], [98_300, 338_500]])


COMPOUND = (
    crank(162, 108.5, 40, 26, 24.5, 17.5, 35, steps=(Segment(22.5, 87.5, 31, 31),)),
    crank(162, 53.5, 40, 26, 24.5, 17.5, 35, steps=(Segment(74.5, 139.5, 31, 31),)),
)
FLYWHEEL_SHAFT = [
    Segment(0, 22.5, 26, 26),
    Segment(22.5, 82, 32, 32),
    Segment(82, 178, 40, 40),
    Segment(178, 198, 40, 30),
    Segment(198, 229, 30, 30),
]


def test_example_5_influence_numbers():
    span = cranked(COMPOUND[0], 20)
    cylinders = [1.752, 0.895, 2.223]
    assert_agrees(numbers(span), np.add(cylinders, [0.322, 0.523, 1.192]))
    assert_agrees(numbers(span, 1), np.add(cylinders, [0.411, 0.413, 1.259]))
    span = plain(FLYWHEEL_SHAFT, (130, 1, 0, 0))
    assert_agrees(numbers(span), [1.776, 0.506, 1.21])
    assert_agrees(span.rotation[0], [40.4, 37.7])


def compound(first=0, second=0, flywheel=0, torque=0):
    """Equal loads down and to the right, with the rod terms that he puts in his equations."""
    high = cranked(COMPOUND[0], 20, 0, first, first)
    low = cranked(COMPOUND[1], 20, 270, second, second)
    passing = cranked(COMPOUND[1], 20, 270, torque_in=torque).rotation
    return [
        replace(high, rotation=first * BOOK_SIGNS * [[60.6, 101.4], [54.3, 106.3]]),
        replace(low, rotation=second * BOOK_SIGNS * [[106.3, 54.3], [101.4, 70.6]] + passing),
        plain(FLYWHEEL_SHAFT, (130, flywheel, flywheel, 0)),
    ]


@pytest.mark.parametrize(
    ("cause", "vertical", "horizontal"),
    [
        ("first", [0.233, 0.896, -0.152, 0.023], [0.227, 0.914, -0.168, 0.027]),
        ("second", [-0.084, 0.781, 0.343, -0.040], [-0.073, 0.730, 0.404, -0.061]),
        ("flywheel", [0.013, -0.093, 0.560, 0.520], [0.014, -0.099, 0.566, 0.519]),
        # The scan reads -0.002099, with which the four forces would not add up to zero.
        ("torque", [-0.000547, 0.001951, -0.002009, 0.000605], [0, 0, 0, 0]),
    ],
)
def test_example_5_cranks_at_right_angles(cause, vertical, horizontal):
    assert_agrees(assemble(compound(**{cause: 1}))[0], [vertical, horizontal])


# The drawing is lost. Diameter, webs and pin follow from his α, λ and ω; the rest checks them.
TRIPLE_THROW = crank(72, 36, 21.5, 15.5, 17.2, 9.4, 22)


def test_example_6_influence_numbers():
    cylinders = [8.48, 4.24, 8.48, 115, 115]
    in_plane, across = [4.48, 3.4, 4.48, 89.4, 89.4], [4.91, 2.36, 4.91, 52.5, 112.5]
    assert_table(TRIPLE_THROW, 12, cylinders, in_plane, across)


def test_example_6_cranks_at_120_degrees():
    flywheel, pulley = (53, 3000, -5200, (307, 235)), (112, 880, 390, (274, 365))
    spans = [
        cranked(TRIPLE_THROW, 12, -60, 130, -3380),
        cranked(TRIPLE_THROW, 12, 60, 9800, -17_000, torque_in=-38_700),
        cranked(TRIPLE_THROW, 12, 180, 2670, -1430, torque_in=-38_700),
        tabulated(183, (12.97, 5.08, 15.72), flywheel, pulley),
    ]
    book = [[-838, 5898, 6420, 3851, 1149], [110, -12_393, -9659, -3627, -1051]]
    assert_agrees(assemble(spans)[0], book)
    assert_agrees(spans[0].flexibility[0, 2:], [0.186, -0.45])

    # To solve by slide rule he then drops those terms, which couple the planes.
    one_plane = np.kron(np.eye(2), np.ones((2, 2)))
    moment = assemble([replace(s, flexibility=s.flexibility * one_plane) for s in spans])[1]
    assert_agrees(moment[:, 1:4], [[65_000, 62_900, 47_400], [-129_600, -100_600, -39_600]])


def test_example_7_an_end_bearing_sinks():
    lowered = [[-0.1, 0, 0], [0, 0, 0]]
    assert_agrees(assemble(motor(loaded=0), lowered)[0][0], [-198.8, 495.5, -296.7])
    assert_agrees(assemble(motor(), lowered)[0][0], [326, 1720, -421])


def test_example_8_the_middle_bearing_sinks():
    assert_agrees(-0.1 * DIESEL.response(0).load[0, :, 1], [2510, -3747, 1237])
    state = DIESEL.state(replace(DIESEL_AT_TOP, offsets=np.array([[0, -0.1, 0], [0, 0, 0]])))
    assert_agrees(state.load[0], [10_489, 11_912, 899])
    assert_agrees(state.slope[0, 0] * 1e6, -3374)


def test_example_9_a_bearing_sinks_with_the_cranks_at_30_degrees():
    lowered = [[0, -0.0866, 0, 0], [0, 0.05, 0, 0]]
    load = assemble(twin(loaded=0), lowered)[0]
    assert_agrees(load, [[7740, -19_050, 13_480, -2170], [4255, -10_350, 7230, -1135]])
