"""Crankshaft mechanics: no I/O, no clock, no config file.

Describe a `Crankshaft`, choose `InfiniteBeam` or `CrankedFrame`, and take `influence_of` the model
to go from bearing offsets to deflections, moments and loads. An `Estimator` goes the other way.
Units are mm, N and MPa; indices run from 0 at the free end.

Where things are:
- Beams: `geometry`, `weights`, `flexibility`, `effective_lengths`, `infinite`, `frame*`,
  `response`, `influence`, `contact`; and `installed`, for the shaft as it lies in a ship.
- Inference: `harmonic`, `misreads`, `prior`, `inversion`, `mixture`, `estimator`, `diagnosis`,
  `lift_off`, `correction`.
- Strength: `fillet*`, `service`, `fatigue`, `sizing`, `proportions`.
- Trends: `trend`, `breaks`, `drift`.
"""

from crankmodel.diagnosis import Cause, Explanation, bends, moved_bearings
from crankmodel.estimator import FRAME_ERROR, INFINITE_ERROR, Estimator
from crankmodel.fillet import FilletFactors, iki_factors
from crankmodel.fillet_fitted import fitted_factors
from crankmodel.fillet_m53 import m53_factors
from crankmodel.frame import CrankedFrame
from crankmodel.geometry import Crankshaft, Throw
from crankmodel.harmonic import HarmonicFit, fit_harmonics
from crankmodel.infinite import BeamConstants, InfiniteBeam
from crankmodel.influence import Influence, influence_of
from crankmodel.inversion import Deflections, ModelError
from crankmodel.response import Response, ShaftModel

__all__ = [
    "FRAME_ERROR",
    "INFINITE_ERROR",
    "BeamConstants",
    "Cause",
    "CrankedFrame",
    "Crankshaft",
    "Deflections",
    "Estimator",
    "Explanation",
    "FilletFactors",
    "HarmonicFit",
    "InfiniteBeam",
    "Influence",
    "ModelError",
    "Response",
    "ShaftModel",
    "Throw",
    "bends",
    "fit_harmonics",
    "fitted_factors",
    "iki_factors",
    "influence_of",
    "m53_factors",
    "moved_bearings",
]
