"""What a survey and an engineer see of a shaft model, as matrices over its causes.

The causes are those of `crankmodel.response.Response`. Rows that cover both planes hold all the
vertical figures and then all the horizontal ones. Units are mm and N.
"""

from dataclasses import dataclass

import numpy as np

from crankmodel.flexibility import opening_per_moment
from crankmodel.geometry import Crankshaft
from crankmodel.infinite import InfiniteBeam
from crankmodel.response import Array, ShaftModel

GRAVITY = -1
"""Where gravity stands among the causes."""


@dataclass(frozen=True, eq=False)
class Influence:
    shaft: Crankshaft
    bearing_x_mm: Array
    deflection: Array
    """(2 × throw, cause): top less bottom, then port less starboard, at the true angles."""
    offset: Array
    """(2 × bearing, cause): from the line through the first and the last main bearing."""
    steady_moment: Array
    """(2 × bearing, cause): the moment over each bearing, as the mean of a revolution."""
    turning_moment: Array
    """(2 × bearing, cause): the rest, which circles about that mean twice a revolution."""
    load: Array
    """(bearing, cause): upward force, as the mean of a revolution."""
    shear: Array
    """(2 × throw, cause): slope of the moment in the crank's plane; pin at top, then to port."""
    opening_per_moment: Array
    """(throw): c, so that a deflection is 2 c times the moment at mid-pin."""
    model: ShaftModel | None = None
    """Where it came from. Without it, the shaft cannot be set on yielding seats."""

    @property
    def throws(self) -> int:
        return len(self.shaft.throws)

    @property
    def bearings(self) -> int:
        return len(self.bearing_x_mm)

    @property
    def static_load_n(self) -> Array:
        """What each bearing of a straight shaft carries."""
        return self.load[:, GRAVITY]

    @property
    def unit_mm(self) -> float:
        """Stroke/10,000: the size of deflection, and of offset, that matters on this engine."""
        return self.shaft.throws[0].stroke_mm / 10_000

    def causes(self, up_mm: Array, starboard_mm: Array, gravity: float = 0.0) -> Array:
        return np.concatenate([up_mm, starboard_mm, [0.0, 0.0, gravity]])


def influence_of(model: ShaftModel) -> Influence:
    x = model.bearing_x_mm
    throws = [_at_quarters(model, throw) for throw in range(len(model.shaft.throws))]
    deflection, shear = np.array(throws).transpose(1, 2, 0, 3)
    top, side = model.response(0.0), model.response(90.0)
    causes = top.load.shape[-1]
    return Influence(
        shaft=model.shaft,
        bearing_x_mm=x,
        deflection=deflection.reshape(-1, causes),
        offset=_off_chord(x, len(throws), causes),
        steady_moment=(top.moment + side.moment).reshape(-1, causes) / 2,
        turning_moment=(top.moment - side.moment).reshape(-1, causes) / 2,
        load=(top.load[0] + side.load[0]) / 2,
        shear=shear.reshape(-1, causes),
        opening_per_moment=_opening_per_moment(model),
        model=model,
    )


def _at_quarters(model: ShaftModel, throw: int) -> Array:
    """(deflection or shear, plane, cause), with this throw's pin turned round."""
    own, geometry = float(model.pin_angles_deg[throw]), model.shaft.throws[throw]
    top, starboard, bottom, port = (model.response(angle - own) for angle in (0, 90, 180, 270))
    deflection = [
        top.opening[throw] - bottom.opening[throw],
        port.opening[throw] - starboard.opening[throw],
    ]
    fore, aft = np.stack([top.moment[0], -port.moment[1]], axis=1)[throw : throw + 2]
    return np.array([deflection, (aft - fore) / geometry.span_mm])


def _opening_per_moment(model: ShaftModel) -> Array:
    shaft = model.shaft
    if isinstance(model, InfiniteBeam):
        return np.full(len(shaft.throws), model.constants.opening_per_moment)
    return np.array([opening_per_moment(throw, shaft.youngs_modulus_mpa) for throw in shaft.throws])


def _off_chord(x: Array, last_main: int, causes: int) -> Array:
    in_plane, along = np.eye(len(x)), x / x[last_main]
    in_plane[:, 0] -= 1 - along
    in_plane[:, last_main] -= along
    both = np.kron(np.eye(2), in_plane)
    return np.pad(both, ((0, 0), (0, causes - len(both))))
