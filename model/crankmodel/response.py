"""What every beam model of a crankshaft offers: its linear response to the causes of bending.

Units are mm, N and N mm. Plane 0 is vertical (positive up), plane 1 horizontal (positive to
starboard). A moment is positive where the shaft is concave towards the plane's positive side,
so a positive vertical moment is sagging.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from crankmodel.geometry import Crankshaft

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Response:
    """Matrices whose last axis runs over the causes, for a shaft with b bearings.

    The causes, in order: b bearing offsets upwards, b to starboard, the vertical and the
    horizontal moment at the drive-end bearing, and gravity (1 is the shaft's own weight, with the
    running gear and flywheel where they are known).
    """

    opening: Array
    """(throw, cause): how far the webs open at the standard gauge points."""
    moment: Array
    """(plane, bearing, cause): bending moment over each bearing."""
    load: Array
    """(plane, bearing, cause): force of each bearing on the shaft."""

    def journals(self, yield_mm_per_n: Array) -> Array:
        """(cause, cause): from the seats' offsets to the journals', on seats that yield so much.

        The yield is (plane, bearing). The other causes pass unchanged.
        """
        pushed = np.eye(self.load.shape[-1])
        pushed[: yield_mm_per_n.size] += np.concatenate(yield_mm_per_n[..., None] * self.load)
        return np.linalg.inv(pushed).astype(np.float64, copy=False)

    def on_seats(self, yield_mm_per_n: Array) -> "Response":
        """The response to the offsets of seats that yield so much."""
        journals = self.journals(yield_mm_per_n)
        return Response(self.opening @ journals, self.moment @ journals, self.load @ journals)


class ShaftModel(Protocol):
    @property
    def shaft(self) -> Crankshaft: ...

    @property
    def bearing_x_mm(self) -> Array:
        """Distance of every bearing from the first."""

    @property
    def pin_angles_deg(self) -> Array:
        """Each pin's angle at a turn of zero. All zero in a model that ignores crank angles."""

    def response(self, turn_deg: float) -> Response:
        """The response with the shaft turned from top towards starboard."""
