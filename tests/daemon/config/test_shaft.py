import pytest

from crankmodel.geometry import PointMass, Segment
from crankwatch.config import load_config
from crankwatch.errors import InputError
from tests import ships

FIRING = {"crank_angles_deg": None, "firing_order": [1, 5, 3, 4, 2, 6], "rotation": "top-to-port"}
STEP = {"throw": 2, "start_mm": 20, "length_mm": 100, "diameter_mm": 600}


def test_lists_follow_the_users_numbering_and_the_shaft_runs_from_the_free_end():
    engine = ships.engine(
        model="frame",
        numbered_from="drive-end",
        bearing_span_mm=[1500, 1250, 1250, 1250, 1250, 1300],
        pin_bore_mm=[0, 100, 0, 0, 0, 0],
        off_centre_mm=[80, 0, 0, 0, 0, 0],
        shaft_steps=[STEP],
        outboard_span_mm=2000,
        bearing_stiffness_kn_per_mm=[1, 2, 3, 4, 5, 6, 7, 8],
        point_masses=[{"bearing": 2, "distance_mm": -50, "mass_kg": 700}],
    )
    shaft = engine.shaft
    assert shaft.bearing_x_mm == (0, 1300, 2550, 3800, 5050, 6300, 7800, 9800)
    assert [throw.pin_bore_mm for throw in shaft.throws] == [0, 0, 0, 0, 100, 0]
    assert shaft.pin_x_mm[-1] == 6300 + 750 + 80
    assert shaft.throws[4].steps == (Segment(20, 120, 600, 600),)
    assert shaft.crank_angles_deg == (0, 120, 240, 180, 300, 60)
    assert shaft.bearing_stiffness_n_per_mm == (7e3, 6e3, 5e3, 4e3, 3e3, 2e3, 1e3, 8e3)
    assert shaft.point_masses == (PointMass(6250, 700),)


@pytest.mark.parametrize("numbered_from", ["free-end", "drive-end"])
def test_throw_k_lies_between_bearings_k_and_k_plus_1_and_the_outboard_is_last(numbered_from):
    engine = ships.engine(model="frame", numbered_from=numbered_from, outboard_span_mm=2000)
    for throw in range(1, 7):
        index = engine.throw_index(throw)
        assert {engine.bearing_number(index), engine.bearing_number(index + 1)} == {
            throw,
            throw + 1,
        }
    assert (engine.bearings, engine.bearing_number(7)) == (8, 8)
    assert [engine.bearing_index(engine.bearing_number(i)) for i in range(8)] == list(range(8))


@pytest.mark.parametrize(
    ("changes", "angles"),
    [
        ({}, (0, 240, 120, 180, 60, 300)),
        ({"firing_order": [3, 4, 2, 6, 1, 5]}, (0, 240, 120, 180, 60, 300)),
        ({"rotation": "top-to-starboard"}, (0, 120, 240, 180, 300, 60)),
        ({"cycle": "four-stroke", "firing_order": [1, 5, 3, 6, 2, 4]}, (0, 120, 240, 240, 120, 0)),
    ],
)
def test_a_firing_order_gives_the_crank_angles(changes, angles):
    assert ships.engine(**FIRING | changes).shaft.crank_angles_deg == angles


def test_the_ends_are_measured_outwards_from_their_bearings():
    shaft = ships.engine(
        free_end_shaft=[{"length_mm": 600, "diameter_mm": 480, "end_diameter_mm": 300}],
        drive_end_shaft=[
            {"length_mm": 200, "diameter_mm": 480},
            {"length_mm": 900, "diameter_mm": 520, "bore_mm": 100},
        ],
        damper={"mass_kg": 900, "overhang_mm": 550},
        flywheel={"mass_kg": 8000, "overhang_mm": 700},
    ).shaft
    assert shaft.point_masses == (PointMass(-550, 900), PointMass(8200, 8000))
    assert shaft.ends() == [
        Segment(-600, 0, 300, 480),
        Segment(7500, 7700, 480, 480),
        Segment(7700, 8600, 520, 520, 100),
    ]


def test_an_undescribed_end_is_the_journal_drawn_out_to_the_flywheel():
    shaft = ships.engine(flywheel={"mass_kg": 8000, "overhang_mm": 700}).shaft
    assert shaft.ends() == [Segment(-170, 0, 480, 480), Segment(7500, 8200, 480, 480)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bearing_span_mm": 900}, "come to 910 at throw 1, which leaves no journal"),
        ({"web_thickness_mm": [260] * 5 + [500], "numbered_from": "drive-end"}, "at throw 6"),
        ({"bearing_span_mm": [1250] * 7}, "bearing_span_mm lists 7 values.* 6 throws"),
        ({"web_width_mm": [800, 0, 800, 800, 800, 800]}, r"web_width_mm\[1\]: should be greater"),
        ({"pin_length_mm": True}, "pin_length_mm: should be a number, not true$"),
        ({"pin_diameter_mm": 1e200}, "pin_diameter_mm: should be less"),
        ({"pin_bore_mm": 480}, "pin_bore_mm 480 at throw 1 should be less"),
        ({"journal_bore_mm": 500}, "journal_bore_mm 500"),
        ({"off_centre_mm": -170}, "less than 170 either way"),
        ({"crank_angles_deg": [0, 120, 240]}, "crank_angles_deg lists 3 values"),
        ({"crank_angles_deg": []}, "crank_angles_deg lists 0 values"),
        (FIRING | {"rotation": None}, "add rotation"),
        (FIRING | {"firing_order": [1, 5, 3, 4, 2, 2]}, "each throw from 1 to 6 once"),
        (FIRING | {"crank_angles_deg": [0] * 6}, "keep one of them"),
        ({"bearing_stiffness_kn_per_mm": [1] * 7, "outboard_span_mm": 900}, "8 bearings"),
        ({"shaft_steps": [STEP | {"throw": 7}]}, "shaft_steps names throw 7"),
        ({"shaft_steps": [STEP | {"length_mm": 200}]}, "from 20 to 220 mm at throw 2 does not fit"),
        ({"shaft_steps": [STEP, STEP]}, "keep steps apart"),
        ({"shaft_steps": [STEP | {"bore_mm": 600}]}, "bore_mm 600 should be less"),
        ({"point_masses": [{"bearing": 8, "distance_mm": 0, "mass_kg": 1}]}, "names bearing 8"),
        (
            {"drive_end_shaft": [{"length_mm": 500, "diameter_mm": 480}], "outboard_span_mm": 900},
            "drive_end_shaft is 500 mm long, but a mass or bearing lies 900 mm out",
        ),
    ],
)
def test_an_impossible_shaft_is_refused_by_key(tmp_path, changes, message):
    with pytest.raises(InputError, match=f"engines.main.*{message}"):
        load_config(ships.write_config(tmp_path, changes))
