"""A program written for release 0.1.0 keeps working."""

from tests import ships
from tests.surface import NEEDS, surface

RELEASED = set((ships.DATA / "surface-0.1.0.txt").read_text("utf-8").splitlines())


def test_every_name_argument_command_flag_key_and_field_is_still_there():
    assert {line for line in RELEASED if NEEDS not in line} - set(surface()) == set()


def test_nothing_that_was_there_asks_for_more():
    demands = {line for line in surface() if NEEDS in line and line.split(NEEDS)[0] in RELEASED}
    assert demands - RELEASED == set()
