"""The states that an engine may be in, apart from a local fault.

Sizes are standard deviations, in u = stroke/10,000 unless stated. Shares are relative.
"""

from typing import NamedTuple

from crankmodel.installed import seats


class State(NamedTuple):
    share: float
    sag: float
    """On six throws, as are the other shapes of the hull."""
    s_bend: float
    wave: float
    """A loaded beam or a half sine differs from a parabola by 4 % of its sag in this shape."""
    each_bearing: float = 0.01
    """Of the journals themselves."""
    end_moment: float = 0.005
    """In u/c."""
    installed: bool = True
    """Otherwise held fast, as on a test bed."""
    drive_end: float = 0.0
    """How far the driven shaft's load varies, over what is usual."""
    uneven: float = 0.0
    """Each seat, as a share of the drop that would unload it."""
    with_faults: bool = True
    sideways: float = 0.5
    """The size of bends, moments and unevenness sideways, over the vertical one."""
    settled: bool = False
    """The shaft rests on all its bearings, so no fault is much more than would unload one."""


# Straight, bent in a parabola, and with an S-bend too.
_TEST_BED = (
    State(0.02, 0.1, 0.02, 0.002, installed=False),
    State(0.06, 5.0, 0.05, 0.005, installed=False, sideways=0.1),
    State(0.10, 5.0, 1.0, 0.2, installed=False, sideways=0.1),
)
# Where every bearing may be anywhere, no single one stands out. This one stays last.
_FREE = State(0.08, 5.0, 1.0, 0.2, 1.0, 0.3, installed=False, drive_end=1.0, with_faults=False)
OF_A_SURVEY = (
    *_TEST_BED,
    State(0.45, 0.5, 0.05, 0.02, drive_end=1.0, uneven=0.15, settled=True),
    State(0.27, 2.0, 0.3, 0.08, drive_end=1.0, uneven=0.12, settled=True),
    State(0.15, 5.0, 1.0, 0.2, 0.15, 0.1, drive_end=1.5, uneven=0.12),  # roughly built
    _FREE,
)
OF_A_CHANGE = (
    *_TEST_BED,
    # A fuller sag. With a fault as well, this would rival a plain S-bend on a short engine.
    State(0.03, 5.0, 0.05, 0.2, installed=False, with_faults=False, sideways=0.1),
    State(0.05, 0.2, 0.03, 0.005, drive_end=0.2, settled=True),  # in a like condition
    State(0.33, 0.4, 0.05, 0.015, drive_end=1.3, settled=True),
    State(0.30, 1.5, 0.2, 0.06, drive_end=1.3, settled=True),
    State(0.15, 5.0, 1.0, 0.2, 0.02, 0.3, drive_end=2.0),
    State(0.02, 5.0, 1.0, 0.2, 0.15, 0.1, drive_end=1.4),  # every bearing a little
    _FREE,
)


class Weight(NamedTuple):
    """How much of the model's own weight the readings show."""

    share: float
    mean: float
    sd: float
    test_bed: float = 1.0
    """A factor on the test bed's states: figures with no weight in them are often calculated."""


# Makers' forms often have a straight shaft's own deflection already taken off.
WITH_MASSES = (Weight(0.8, 1.0, 0.3), Weight(0.2, 0.0, 0.0, test_bed=1.5))
BARE_SHAFT = (
    Weight(0.8, seats.USUAL_WEIGHT, 0.7),
    Weight(0.2, 0.0, 0.0, test_bed=10.0),
)
CANCELLED = (Weight(1.0, 0.0, 0.0),)
