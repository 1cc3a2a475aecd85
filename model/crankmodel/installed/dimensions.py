"""What dimensions that were only estimated add to a model's error."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from crankmodel.geometry import Crankshaft
from crankmodel.infinite import BeamConstants
from crankmodel.inversion import ModelError
from crankmodel.response import Array
from crankmodel.weights import span_weights


def with_doubt(error: ModelError, shaft: Crankshaft, doubted: Iterable[Crankshaft]) -> ModelError:
    """Each of `doubted` is the shaft with one estimate a standard deviation larger."""
    shifts = np.array([_logs(other) - _logs(shaft) for other in doubted]).reshape(-1, 6)
    sag, one_bearing, decay, moment, mass, unloading = np.sqrt((shifts**2).sum(axis=0)).tolist()
    return replace(
        error,
        step=math.hypot(error.step, decay / 2),
        scale=math.hypot(error.scale, max(sag, one_bearing)),
        moment=math.hypot(error.moment, moment),
        mass=math.hypot(error.mass, mass),
        unloading=math.hypot(error.unloading, unloading),
    )


def _logs(shaft: Crankshaft) -> Array:
    beam = BeamConstants.derived(shaft.throws[0], shaft.youngs_modulus_mpa)
    opening, load_n = beam.opening_per_moment, float(span_weights(shaft).spans_n.mean())
    per_sag, per_bearing = (
        opening / (beam.near + beam.far),
        opening * float(beam.kernel(np.zeros(1))[0]),
    )
    return np.log([per_sag, per_bearing, 1 - beam.decay, opening, load_n, opening * load_n])
