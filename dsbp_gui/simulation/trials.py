"""From faults to verdicts, many shots at a time. Importing this module loads numba."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Indices, Mask, Paulis
from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.batch.compiler import kernel
from dsbp_gui.decoding.batch.decoder import BatchDecoder
from dsbp_gui.decoding.batch.tables import Problem
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.verdicts import Verdict
from dsbp_gui.errors import Cancelled
from dsbp_gui.simulation.noise import Channel, Shots, draw

_CORRECTED, _DEGENERATE, _LOGICAL, _RESIDUAL, _NOT_CONVERGED = range(len(Verdict))


@dataclass(frozen=True, eq=False)
class Outcomes:
    verdicts: NDArray[np.uint8]  # places in `Verdict`
    iterations: NDArray[np.int32]
    used_osd: Mask

    @property
    def failed(self) -> Mask:
        return self.verdicts > _DEGENERATE


def run_trials(
    code: Code, settings: DecoderSettings, shots: Shots, stop: Mask | None = None
) -> Outcomes:
    decoder = _decoder(code, settings)
    faults = (shots.shot, shots.variable, shots.value)
    syndromes = np.zeros((shots.count, code.m), dtype=np.uint8)
    _measure(decoder.problem, faults, syndromes)
    result = decoder.decode(syndromes, stop)
    if stop is not None and stop[0]:
        raise Cancelled
    verdicts = _judge(
        decoder.problem, faults, result.data_errors, result.converged, _logicals(code)
    )
    return Outcomes(verdicts, result.iterations, result.used_osd)


def warm_up() -> None:
    """Load the kernels from disk, or compile them if this is the first time."""
    code = catalogue_code("example")
    run_trials(code, DecoderSettings(), draw(code, Channel(0.5), 4, np.random.default_rng(0)))


@lru_cache(maxsize=128)
def _decoder(code: Code, settings: DecoderSettings) -> BatchDecoder:
    return BatchDecoder(code, settings)


@lru_cache(maxsize=8)
def _logicals(code: Code) -> Paulis:
    return code.logicals.T.copy()


@kernel
def _measure(problem: Problem, faults: tuple[Indices, Indices, Paulis], syndromes: Bits) -> None:
    n = len(problem.priors)
    for index in range(faults[0].size):
        shot, variable, value = faults[0][index], faults[1][index], faults[2][index]
        if variable >= n:
            syndromes[shot, variable - n] ^= 1
            continue
        for place in range(problem.qubit_start[variable], problem.qubit_start[variable + 1]):
            edge = problem.qubit_edges[place]
            syndromes[shot, problem.edge_check[edge]] ^= problem.edge_pauli[edge] != value


@kernel
def _judge(
    problem: Problem,
    faults: tuple[Indices, Indices, Paulis],
    left_over: Paulis,
    converged: Mask,
    logicals: Paulis,
) -> NDArray[np.uint8]:
    """`left_over` comes in as the estimates, and is multiplied by the errors in place."""
    n = len(problem.priors)
    for index in range(faults[0].size):
        if faults[1][index] < n:
            left_over[faults[0][index], faults[1][index]] ^= faults[2][index]
    verdicts = np.full(converged.size, _NOT_CONVERGED, dtype=np.uint8)
    lit = np.zeros(problem.flip_ratios.size, dtype=np.uint8)
    moved = np.zeros(logicals.shape[1], dtype=np.uint8)
    for shot in range(converged.size):
        if not converged[shot]:
            continue
        verdicts[shot], anything = _CORRECTED, np.uint8(0)
        for qubit in range(n):
            anything = max(anything, left_over[shot, qubit])
        if not anything:
            continue
        lit.fill(0)
        moved.fill(0)
        for qubit in range(n):
            value = left_over[shot, qubit]
            if value:
                for place in range(problem.qubit_start[qubit], problem.qubit_start[qubit + 1]):
                    edge = problem.qubit_edges[place]
                    lit[problem.edge_check[edge]] ^= problem.edge_pauli[edge] != value
                for logical in range(moved.size):
                    own = logicals[qubit, logical]
                    moved[logical] ^= (own != 0) & (own != value)
        verdicts[shot] = _RESIDUAL if lit.any() else _LOGICAL if moved.any() else _DEGENERATE
    return verdicts
