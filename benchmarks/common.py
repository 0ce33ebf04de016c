"""Shots, timing and judging that the benchmarks share."""

import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pymatching
import stim
from ldpc import BpDecoder

from dsbp_gui.codes.pauli import X, Z


def draw_shots(code, eps_d, eps_s, shots, seed=1):
    """Data errors and their measured syndromes."""
    rng = np.random.default_rng(seed)
    hit = rng.random((shots, code.n)) < eps_d
    errors = (rng.integers(1, 4, hit.shape) * hit).astype(np.uint8)
    flips = rng.random((shots, code.m)) < eps_s
    return errors, np.array([code.syndrome(error) for error in errors]) ^ flips


def timed(work: Callable, clock=time.process_time):
    """The seconds that some work takes, and its result.

    Processor time is the steadier clock on a busy machine.
    """
    start = clock()
    result = work()
    return clock() - start, result


def wall_timed(work: Callable):
    """Seconds by the wall clock, for work on several cores, and the result."""
    return timed(work, time.perf_counter)


def block_errors(code, errors, estimates, converged):
    return sum(
        not (done and code.is_stabilizer(error ^ estimate))
        for error, estimate, done in zip(errors, estimates, converged, strict=True)
    )


def css_halves(code):
    """For the X checks and the Z checks: their rows, their matrix, and the Pauli they detect."""
    matrix = code.dense()
    for kind, detects in ((X, Z), (Z, X)):
        rows = np.flatnonzero(matrix.max(axis=1) == kind)
        yield rows, (matrix[rows] != 0).astype(np.uint8), detects


def ldpc_decoder(code, eps_d, eps_s, syndromes, kind=BpDecoder, **options):
    """A function that decodes the syndromes with two binary decoders. Its set-up is not timed."""
    halves = []
    for rows, matrix, detects in css_halves(code):
        channel = [2 * eps_d / 3] * code.n
        if eps_s:
            matrix = np.hstack([matrix, np.eye(len(rows), dtype=np.uint8)])
            channel += [eps_s] * len(rows)
        decoder = kind(matrix, error_channel=channel, **options)
        halves.append((decoder, np.ascontiguousarray(syndromes[:, rows]), detects))

    def decode():
        estimates = np.zeros((len(syndromes), code.n), dtype=np.uint8)
        converged = np.ones(len(syndromes), dtype=bool)
        for decoder, bits, detects in halves:
            answers = [(decoder.decode(shot), decoder.converge) for shot in bits]
            estimates ^= np.array([answer for answer, _ in answers])[:, : code.n] * np.uint8(
                detects
            )
            if kind is BpDecoder:
                converged &= np.array([done for _, done in answers]) | ~bits.any(axis=1)
        return estimates, converged

    return decode


def correlated_matching(model, eps_d, eps_s, *, correlated=True):
    """A function from syndromes to observables. A Y is `X ^ Z`, and the noise is exactly ours."""
    each_pauli, lines = (1 - math.sqrt(1 - 4 * eps_d / 3)) / 2, []
    for variable in range(model.variables):
        x, z = (
            " ".join(
                f"{letter}{row}"
                for letter, rows in (("D", model.matrix), ("L", model.observables))
                for row in rows.rows_lit_by(variable, value)
            )
            for value in (X, Z)
        )
        if not model.binary[variable]:
            lines += [f"error({each_pauli}) {targets}" for targets in (x, z, f"{x} ^ {z}")]
        elif eps_s:
            lines.append(f"error({eps_s}) {x}")
    errors = stim.DetectorErrorModel("\n".join(lines))
    matcher = pymatching.Matching.from_detector_error_model(errors, enable_correlations=correlated)
    return partial(matcher.decode_batch, enable_correlations=correlated)


def report(label, value, target, met):
    print(f"{label:<66}{value:>14}   target {target:<12}{'met' if met else 'MISSED'}")
