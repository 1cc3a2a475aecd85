"""The cranked frame against Pynite, which builds every pin and web as a member in space."""

import math
from itertools import pairwise

import numpy as np
import pytest
from Pynite import FEModel3D

from crankmodel.effective_lengths import EffectiveLengths
from crankmodel.frame import CrankedFrame
from crankmodel.frame_loads import LoadCase, PointLoad, RodLoad
from crankmodel.geometry import Crankshaft, Segment, Throw

E = 206_000
THROWS = (
    Throw(600, 900, 260, 300, 220, 120, 400, 15, pin_bore_mm=90),
    Throw(600, 1200, 280, 300, 240, 130, 420, 15, 0, 0, 140, (Segment(150, 400, 360, 360),)),
    Throw(600, 950, 260, 320, 220, 120, 400, 15, journal_bore_mm=110, off_centre_mm=-60),
)
ENDS = {
    "free_end": (Segment(0, 500, 200, 200),),
    "drive_end": (Segment(0, 600, 340, 340), Segment(600, 2300, 250, 250, 80)),
    "outboard_span_mm": 1800,
}
LOADS = {
    "turn_deg": 25,
    "gravity": False,
    "rod_loads": [RodLoad(0, -4e5, 5e4), RodLoad(1, 1e5, -3e4), RodLoad(2, -2e5, 8e4)],
    "point_loads": [PointLoad(-500, -2e4), PointLoad(1150, 3e4, 1e4), PointLoad(3900, -9e4, 4e4)],
    "torque_nmm": 7e7,
}
PROBES = [-500, 1150, 3900, 5350]


def centre_line(throw):
    """Slender members that meet at their centre lines, and do not shear."""
    radius, thickness = throw.radius_mm, throw.web_thickness_mm
    return EffectiveLengths(
        reach=thickness / 2,
        web_bending=radius,
        web_twist=radius,
        pin_twist=throw.pin_length_mm + thickness,
        web_stretch=radius,
    )


class SpaceFrame:
    """Built in the shaft's position of the load case: X along it, Y up, Z to starboard."""

    def __init__(self, shaft, case):
        self.model = FEModel3D()
        self.model.add_material("steel", E, E / 2.6, 0.3, 0)
        self.cuts = [*shaft.bearing_x_mm, *PROBES]
        for segment in shaft.ends():
            self.add_round(segment)
        self.pins = [
            self.add_throw(throw, x, math.radians(angle + case.turn_deg))
            for throw, x, angle in zip(
                shaft.throws, shaft.bearing_x_mm, shaft.crank_angles_deg, strict=False
            )
        ]
        self.bearings = [self.node(x) for x in shaft.bearing_x_mm]
        self.support(shaft, case)
        self.load(shaft, case)
        self.model.analyze_linear(check_stability=False)

    def node(self, x, y=0.0, z=0.0):
        name = f"{x:z.3f} {y:z.3f} {z:z.3f}"
        if name not in self.model.nodes:
            self.model.add_node(name, x, y, z)
        return name

    def add_member(self, start, end, area, inertia_y, inertia_z, torsion):
        name = f"member {len(self.model.members)}"
        self.model.add_section(name, area, inertia_y, inertia_z, torsion)
        return self.model.members[self.model.add_member(name, start, end, "steel", name)]

    def add_round(self, segment, y=0.0, z=0.0, cuts=None):
        outer, bore = segment.start_diameter_mm, segment.bore_mm
        area, inertia = math.pi * (outer**2 - bore**2) / 4, math.pi * (outer**4 - bore**4) / 64
        inside = sorted(x for x in cuts or self.cuts if segment.start_mm < x < segment.end_mm)
        for start, end in pairwise([segment.start_mm, *inside, segment.end_mm]):
            ends = self.node(start, y, z), self.node(end, y, z)
            self.add_member(*ends, area, inertia, inertia, 2 * inertia)

    def add_throw(self, throw, x, angle):
        thickness, width = throw.web_thickness_mm, throw.web_width_mm
        y, z = throw.radius_mm * math.cos(angle), throw.radius_mm * math.sin(angle)
        for journal in throw.journals(thickness / 2):
            self.add_round(journal.moved(x))
        pin = throw.pin(thickness / 2).moved(x)
        self.add_round(pin, y, z, [x + throw.pin_x_mm])
        flat, edge = width * thickness**3 / 12, thickness * width**3 / 12
        torsion = 1 / (0.3 * (1 / flat + 1 / edge))
        for at in pin.start_mm, pin.end_mm:
            ends = self.node(at), self.node(at, y, z)
            web = self.add_member(*ends, thickness * width, flat, edge, torsion)
            # The web is stiff about the shaft's direction, which must be its local z.
            assert abs(web.T()[2, 0]) == pytest.approx(1)
        return self.node(x + throw.pin_x_mm, y, z)

    def support(self, shaft, case):
        rigid = shaft.bearing_stiffness_n_per_mm is None
        for index, name in enumerate(self.bearings):
            last = name == self.bearings[-1]
            self.model.def_support(name, last, rigid, rigid, last)
            for plane, direction in enumerate(["DY", "DZ"]):
                if rigid:
                    self.model.def_node_disp(name, direction, case.offsets[plane, index])
                else:
                    stiffness = shaft.bearing_stiffness_n_per_mm[index]
                    self.model.def_support_spring(name, direction, stiffness)

    def load(self, shaft, case):
        self.model.add_node_load(self.node(shaft.extent_mm[0]), "MX", case.torque_nmm)
        places = [(self.pins[rod.throw], rod) for rod in case.rod_loads]
        for name, force in places + [(self.node(p.x_mm), p) for p in case.point_loads]:
            self.model.add_node_load(name, "FY", force.up_n)
            self.model.add_node_load(name, "FZ", force.starboard_n)

    def results(self, names, *quantities):
        nodes = [self.model.nodes[name] for name in names]
        return np.array([[getattr(node, q)["Combo 1"] for node in nodes] for q in quantities])

    def axis_at_pins(self):
        """The displacement of the point on the shaft's axis that each mid-pin carries along."""
        y, z = np.array([(self.model.nodes[p].Y, self.model.nodes[p].Z) for p in self.pins]).T
        return self.results(self.pins, "DY", "DZ") + self.results(self.pins, "RX") * [z, -y]


def assert_same(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-6 * abs(theirs).max())


@pytest.mark.parametrize(
    ("stiffness", "offsets"),
    [
        (None, np.array([[0.1, -0.2, 0.05, 0, 0.3], [0, 0.1, -0.1, 0.2, 0]])),
        ((2e6, 4e6, 3e6, 5e6, 5e5), None),
    ],
    ids=["rigid bearings out of line", "elastic bearings"],
)
def test_an_irregular_shaft_under_every_kind_of_load(stiffness, offsets):
    shaft = Crankshaft(THROWS, (0, 130, 250), E, bearing_stiffness_n_per_mm=stiffness, **ENDS)
    case = LoadCase(offsets=offsets, **LOADS)
    ours = CrankedFrame(shaft, centre_line).state(case, [*PROBES, *shaft.pin_x_mm])
    theirs = SpaceFrame(shaft, case)

    assert_same(ours.load, theirs.results(theirs.bearings, "RxnFY", "RxnFZ"))
    assert_same(ours.journal, theirs.results(theirs.bearings, "DY", "DZ"))
    assert_same(ours.slope, theirs.results(theirs.bearings, "RZ", "RY") * [[1], [-1]])
    on_the_axis = theirs.results(map(theirs.node, PROBES), "DY", "DZ")
    assert_same(ours.displacement, np.hstack([on_the_axis, theirs.axis_at_pins()]))
