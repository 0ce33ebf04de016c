"""The decoding loop: iterate all lanes, and refill each lane as soon as its shot is finished."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Mask, Paulis
from dsbp_gui.decoding.batch.arithmetic import IMPOSSIBLE, LINEAR, LOGARITHMIC, MIN_SUM, TIE
from dsbp_gui.decoding.batch.compiler import inlined, kernel
from dsbp_gui.decoding.batch.lanes import (
    LANES,
    Lanes,
    Rows,
    as_signs,
    by_sign,
    greater,
    load,
    splat,
    store,
)
from dsbp_gui.decoding.batch.sweeps import along_checks, along_variables, belief_row
from dsbp_gui.decoding.batch.tables import PARALLEL, SERIAL_VARIABLE, Scratch, Singles, Tables


class Outputs(NamedTuple):
    converged: Mask
    iterations: NDArray[np.int32]
    values: Paulis  # [shots, variables]
    # [shots, value − 1, variables] in bits, for the shots that fail. Empty if nobody needs them.
    log_beliefs: Singles


@kernel
def run(tables: Tables, state: Scratch, syndromes: Bits, out: Outputs, stop: Mask) -> None:
    """Decode every syndrome, unless another thread sets stop[0]."""
    shot_in = np.full(LANES, -1)
    done_in = np.zeros(LANES, dtype=np.int64)  # iterations, over all runs
    limit = tables.max_iterations
    waiting, busy, fresh, finished = 0, 0, 0, (1 << LANES) - 1
    while not stop[0]:
        for lane in range(LANES):
            if finished >> lane & 1 and waiting < len(syndromes):
                _fill(state, syndromes, waiting, lane)
                state.weight[0, lane] = tables.weights[0]
                shot_in[lane], done_in[lane] = waiting, 0
                waiting += 1
                busy |= 1 << lane
        if not busy:
            return
        _iterate(tables, state, as_signs(fresh | finished))
        unexplained = _decide(tables, state)
        fresh = finished = 0
        for lane in range(LANES):
            if not busy >> lane & 1:
                continue
            done_in[lane] += 1
            converged = not unexplained >> lane & 1
            if converged or done_in[lane] == limit * tables.weights.size:
                shot = shot_in[lane]
                out.converged[shot], out.iterations[shot] = converged, done_in[lane]
                _report(state, out.values[shot], lane)
                if not converged and len(out.log_beliefs):
                    _report_beliefs(tables, state, out, shot, lane)
                finished |= 1 << lane
            elif tables.weights.size > 1 and done_in[lane] % limit == 0:
                state.weight[0, lane] = tables.weights[done_in[lane] // limit]
                fresh |= 1 << lane
        busy &= ~finished


@inlined
def _iterate(tables: Tables, state: Scratch, fresh: Lanes) -> None:
    parallel = tables.schedule == PARALLEL
    for row in range(tables.priors.size):
        belief = by_sign(fresh, splat(tables.priors[row]), load(state.beliefs, row))
        store(state.beliefs, row, belief)
        if parallel:
            store(state.earlier_beliefs, row, belief)
    heard = state.earlier_beliefs if parallel else state.beliefs
    if tables.form == LINEAR:
        _sweep(LINEAR, tables, state, heard, fresh)
    elif tables.form == LOGARITHMIC:
        _sweep(LOGARITHMIC, tables, state, heard, fresh)
    else:
        _sweep(MIN_SUM, tables, state, heard, fresh)


@inlined
def _sweep(form: int, tables: Tables, state: Scratch, heard: Rows, fresh: Lanes) -> None:
    if tables.schedule == SERIAL_VARIABLE:
        along_variables(form, tables, state, fresh)
    else:
        along_checks(form, tables, state, heard, fresh)


@inlined
def _decide(tables: Tables, state: Scratch) -> int:
    """Make Algorithm 1's hard decision, and return the lanes in which a check is unexplained."""
    for qubit in range(tables.qubits):
        row = tables.width * qubit
        i, x = splat(tables.deciding_identity[qubit]), load(state.beliefs, row)
        if tables.width == 1:
            state.anticommutes[row] = state.low_bits[qubit] = i < x - splat(TIE)
            continue
        y, z = load(state.beliefs, row + 1), load(state.beliefs, row + 2)
        best = greater(greater(i, x), greater(y, z))
        tied = best * splat(2.0**-TIE) if tables.form == LINEAR else best - splat(TIE)
        not_i = i < tied
        y_or_z = not_i & (x < tied)
        x_or_z = not_i ^ (y_or_z & (y >= tied))
        state.anticommutes[row] = state.high_bits[qubit] = y_or_z
        state.anticommutes[row + 1] = state.low_bits[qubit] = x_or_z
        state.anticommutes[row + 2] = y_or_z ^ x_or_z
    # One running sum over all edges is quicker than a short loop for each check.
    running = unexplained = 0
    for edge in range(tables.edge_check.size):
        running ^= state.anticommutes[np.uint64(belief_row(tables, edge, 0))]
        state.running_parity[edge + 1] = running
    for check in range(tables.flip_ratios.size):
        belief = splat(tables.flip_ratios[check]) + load(state.flip_answers, check)
        state.flipped[check] = splat(TIE) >= belief
        start, end = tables.check_start[check], tables.check_start[check + 1]
        parity = state.running_parity[start] ^ state.running_parity[end]
        unexplained |= int(parity ^ state.syndrome[check] ^ state.flipped[check])
    for flip in range(tables.folded_checks.size):
        state.low_bits[np.uint64(tables.qubits + flip)] = state.flipped[tables.folded_checks[flip]]
    return unexplained


@inlined
def _fill(state: Scratch, syndromes: Bits, shot: int, lane: int) -> None:
    bit = np.uint32(1 << lane)
    for check in range(state.syndrome.size):
        own = bit if syndromes[shot, check] else 0
        state.syndrome[check] = state.syndrome[check] & ~bit | own


@inlined
def _report(state: Scratch, values: Paulis, lane: int) -> None:
    bit = np.uint32(1 << lane)
    for variable in range(values.size):
        high = 2 if state.high_bits[variable] & bit else 0
        values[variable] = high | (1 if state.low_bits[variable] & bit else 0)


@inlined
def _report_beliefs(tables: Tables, state: Scratch, out: Outputs, shot: int, lane: int) -> None:
    n, beliefs = tables.qubits, out.log_beliefs[shot]
    for value in range(tables.width):
        for qubit in range(n):
            beliefs[value, qubit] = state.beliefs[np.uint64(tables.width * qubit + value), lane]
    beliefs[1:, n:] = IMPOSSIBLE
    for flip in range(tables.folded_checks.size):
        answer = state.flip_answers[tables.folded_checks[flip], lane]
        beliefs[0, np.uint64(n + flip)] = tables.flip_priors[flip] - answer
