"""A forward solve and a whole assessment, against one PyCBA solve of the same beam.

PyCBA is AGPL. It is used here alone, and is no dependency of the product or its tests.
"""

import json
import sys
import timeit
from pathlib import Path

import numpy as np
import pycba

from crankmodel import InfiniteBeam
from crankmodel.infinite import BeamConstants, round_bar_stiffness_nmm2
from crankwatch import assess
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.simulation.shaft import simulated_readings
from crankwatch.times import utc_now
from tests import ships
from tests.benchmarks.rig import MAIN, SAG_MM, verdict

OFFSETS_MM = np.array([0, 0, 0, -0.1, 0, 0, 0])


def fastest_s(jobs):
    """In turns, so that a busy moment spoils all alike."""
    rounds = [[timeit.timeit(job, number=30) / 30 for job in jobs] for _ in range(30)]
    return np.min(rounds, axis=0)


def assessment(model):
    """With a reference, masses and a wiped bearing: the longest path."""
    config, rng = ships.config(Path(), MAIN | {"model": model}), np.random.default_rng(1)
    engine = config.engines["main"]

    def survey(name, up_mm):
        payload = json.dumps({"readings": simulated_readings(engine, up_mm, rng=rng)}).encode()
        return assemble(name, [(parse_message(payload, engine), utc_now())])

    reference, today = survey("trial", SAG_MM), survey("today", SAG_MM + 5 * OFFSETS_MM)
    assert assess(config, today, references=[reference]).findings[0].bearing == 4
    return lambda: assess(config, today, references=[reference])


def main():
    shaft = ships.engine().shaft
    span_mm, modulus = shaft.throws[0].span_mm, shaft.youngs_modulus_mpa
    stiffness = round_bar_stiffness_nmm2(0.8 * 480, modulus)
    derived = BeamConstants.derived(shaft.throws[0], modulus)
    beam = InfiniteBeam(shaft, derived.with_stiffness(stiffness))
    settlements = [value for offset in OFFSETS_MM for value in (offset, None)]
    other = pycba.BeamAnalysis([span_mm] * 6, stiffness, [-1, 0] * 7, [], D=settlements)

    other.analyze()
    arms_mm = span_mm * np.maximum(np.subtract.outer(np.arange(7), np.arange(7)), 0)
    moments = beam.bearing_moments(OFFSETS_MM)
    np.testing.assert_allclose(moments, arms_mm @ other.beam_results.R, atol=1e-6 * max(moments))

    theirs, forward, infinite, frame = fastest_s(
        [
            other.analyze,
            lambda: beam.bearing_moments(OFFSETS_MM),
            *map(assessment, ["infinite", "frame"]),
        ]
    )
    print(f"PyCBA {theirs * 1e6:.0f} µs, our forward solve {forward * 1e6:.1f} µs")
    return all(
        [
            verdict("PyCBA over our forward solve", theirs / forward, at_least=20),
            verdict("An assessment over PyCBA, infinite beam", infinite / theirs, at_most=1),
            verdict("An assessment over PyCBA, frame", frame / theirs, at_most=1),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
