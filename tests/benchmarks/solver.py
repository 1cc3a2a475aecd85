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
from crankmodel.weights import span_weights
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


def pycba_beam(shaft, stiffness, *, loaded):
    """With the offsets and, if loaded, the shaft's own weight and the running gear at each pin."""
    span_mm, pin_n = shaft.throws[0].span_mm, 9.81 * shaft.running_gear_mass_kg
    loads = [
        load
        for span, total_n in enumerate(span_weights(shaft).spans_n, 1)
        for load in ([span, 1, (total_n - pin_n) / span_mm, 0, 0], [span, 2, pin_n, span_mm / 2, 0])
    ]
    settlements = [value for offset in OFFSETS_MM for value in (offset, None)]
    return pycba.BeamAnalysis(
        [span_mm] * 6, stiffness, [-1, 0] * 7, loads if loaded else [], D=settlements
    )


def main():
    shaft = ships.engine(**MAIN).shaft
    throw, modulus = shaft.throws[0], shaft.youngs_modulus_mpa
    stiffness = round_bar_stiffness_nmm2(0.8 * throw.pin_diameter_mm, modulus)
    beam = InfiniteBeam(shaft, BeamConstants.derived(throw, modulus).with_stiffness(stiffness))
    bare, loaded = (pycba_beam(shaft, stiffness, loaded=loaded) for loaded in (False, True))

    bare.analyze()
    arms_mm = throw.span_mm * np.maximum(np.subtract.outer(np.arange(7), np.arange(7)), 0)
    moments = beam.bearing_moments(OFFSETS_MM)
    np.testing.assert_allclose(moments, arms_mm @ bare.beam_results.R, atol=1e-6 * max(moments))

    jobs = [bare.analyze, loaded.analyze, lambda: beam.bearing_moments(OFFSETS_MM)]
    bare_s, loaded_s, forward_s, *wholes_s = fastest_s(
        [*jobs, *map(assessment, ["infinite", "frame"])]
    )
    whole_s = max(wholes_s)
    print(
        f"PyCBA {bare_s * 1e6:.0f} µs with offsets alone, {loaded_s * 1e6:.0f} µs with weights too"
    )
    print(f"Our forward solve {forward_s * 1e6:.1f} µs, a whole assessment {whole_s * 1e6:.0f} µs")
    print(f"An assessment with weights over PyCBA without them: {whole_s / bare_s:.3g}")
    return all(
        [
            verdict("PyCBA over our forward solve, offsets alone", bare_s / forward_s, at_least=20),
            verdict("An assessment over PyCBA, both with weights", whole_s / loaded_s, at_most=1),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
