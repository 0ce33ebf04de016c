"""The arrays that the kernel reads and writes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Floats, Paulis
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.batch import lanes
from dsbp_gui.decoding.batch.arithmetic import BITS_PER_NAT, IMPOSSIBLE
from dsbp_gui.decoding.schedules import all_slots
from dsbp_gui.decoding.settings import SCHEDULES, DecoderSettings
from dsbp_gui.decoding.tanner import tanner_graph

Unsigned = NDArray[np.uint32]
Singles = NDArray[np.float32]

PARALLEL, SERIAL_VARIABLE = SCHEDULES.index("parallel"), SCHEDULES.index("serial-variable")

# Normal float32 numbers reach from 2^−126 to 2^127.
_PLAIN_OCTAVES = 120


class Problem(NamedTuple):
    """A code and a decoder's settings. Edges are those to data nodes, sorted by check.

    Indices are unsigned, which spares numba its test for negative ones.
    """

    check_start: Unsigned
    qubit_start: Unsigned
    qubit_edges: Unsigned  # the edges again, sorted by qubit
    edge_check: Unsigned
    edge_pauli: Paulis
    edge_rows: Unsigned  # [edge, 3]: rows of `beliefs` for the edge's Pauli and the other two
    plain: bool  # whether beliefs are plain weights, not logarithms
    priors: Singles  # [qubit, 4], in that form
    edge_identity: Singles  # the prior of I at the edge's qubit
    flip_ratios: Singles  # log2 of the prior odds against each flip
    first_doubts: Singles  # each edge's message at the initialisation
    flip_doubts: Singles  # each syndrome node's message, which never changes
    weights: Singles  # 1/α of each try
    schedule: int
    max_iterations: int


class Scratch(NamedTuple):
    """The state of the shots that are in the lanes."""

    beliefs: lanes.Rows  # row 3 · qubit + Pauli − 1; the belief in I stays at its prior
    earlier_beliefs: lanes.Rows
    answers: lanes.Rows  # by edge
    flip_answers: lanes.Rows  # by check
    doubts: lanes.Rows  # by edge
    edge_pairs: lanes.Rows  # two rows an edge: (even, odd) of the edges on one side of it
    check_pairs: lanes.Rows  # three rows a check: even, odd, parity
    weight: lanes.Rows  # one row: 1/α
    syndrome: Unsigned  # a mask for each check
    anticommutes: Unsigned  # a mask for each row of `beliefs`: the decision against that Pauli
    flipped: Unsigned  # a mask for each check


def problem(code: Code, settings: DecoderSettings, log_priors: Floats) -> Problem:
    bits = np.maximum(log_priors * BITS_PER_NAT, IMPOSSIBLE)
    flip_ratios = bits[code.n :, 0] - bits[code.n :, 1]
    graph = tanner_graph(code)
    initial = messages.vertical_step(log_priors, all_slots(graph), np.zeros(graph.edges))
    doubts = np.copysign(np.exp(-np.abs(initial)), initial).astype(np.float32)
    # Memory BP takes powers and OSD ranks logarithms.
    plain = settings.alpha == 1 and not settings.osd and _fits_plainly(code, bits)
    priors = (np.exp2(bits[: code.n]) if plain else bits[: code.n]).astype(np.float32)
    by_qubit = np.argsort(code.edge_qubit, kind="stable")
    rotations = (code.edge_pauli[:, None] - 1 + np.arange(3)) % 3
    return Problem(
        check_start=code.check_start.astype(np.uint32),
        qubit_start=code.edge_qubit[by_qubit].searchsorted(range(code.n + 1)).astype(np.uint32),
        qubit_edges=by_qubit.astype(np.uint32),
        edge_check=code.edge_check.astype(np.uint32),
        edge_pauli=code.edge_pauli.copy(),
        edge_rows=(3 * code.edge_qubit[:, None] + rotations).astype(np.uint32),
        plain=plain,
        priors=priors,
        edge_identity=priors[code.edge_qubit, 0],
        flip_ratios=flip_ratios.astype(np.float32),
        first_doubts=doubts[graph.edge_variable < code.n],
        flip_doubts=doubts[graph.edge_variable >= code.n],
        weights=np.reciprocal(settings.alphas).astype(np.float32),
        schedule=SCHEDULES.index(settings.schedule),
        max_iterations=settings.max_iterations,
    )


def _fits_plainly(code: Code, log2_priors: Floats) -> bool:
    """A check is never surer than its own measurement, which bounds every belief."""
    data, flips = log2_priors[: code.n], log2_priors[code.n :]
    surest = np.abs(flips[:, 0] - flips[:, 1])
    reach = np.bincount(code.edge_qubit, surest[code.edge_check], minlength=code.n)
    least_prior = np.where(data > IMPOSSIBLE, data, 0).min(axis=1)
    return bool((reach - least_prior).max() < _PLAIN_OCTAVES and surest.max() < _PLAIN_OCTAVES / 4)


def scratch(code: Code) -> Scratch:
    """Pages that a schedule never touches cost nothing."""
    rows = (3 * code.n, 3 * code.n, code.edges, code.m, code.edges, 2 * code.edges, 3 * code.m, 1)
    masks = (np.zeros(size, dtype=np.uint32) for size in (code.m, 3 * code.n, code.m))
    return Scratch._make([*map(lanes.allocate, rows), *masks])
