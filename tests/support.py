"""Independent, deliberately naive counterparts of the product, and shared test data."""

import itertools
import math
import time
from pathlib import Path

import numpy as np

from dsbp_gui import DecoderSettings
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.one_shot import as_model

DATA = Path(__file__).parent / "data"


def anticommute(a, b):
    return int(a != 0 and b != 0 and a != b)


def code_of(rows):
    return CheckMatrix.from_rows(rows.split()).as_code("test")


def random_code(rng, n, m):
    """Random commuting rows, CSS or not, possibly redundant."""
    rows = []
    while len(rows) < m:
        row = rng.integers(1, 4, n) * (rng.random(n) < min(0.7, 4 / n))
        if row.any() and not any(sum(map(anticommute, row, other)) % 2 for other in rows):
            rows.append(row)
    return CheckMatrix.from_dense(rows).as_code("random")


def single_faults(code, *, flips):
    """(data error, measured syndrome) of every fault of weight one."""
    for qubit, value in itertools.product(range(code.n), (1, 2, 3)):
        error = np.zeros(code.n, dtype=np.uint8)
        error[qubit] = value
        yield error, code.syndrome(error)
    if flips:
        for syndrome in np.eye(code.m, dtype=np.uint8):
            yield np.zeros(code.n, dtype=np.uint8), syndrome


def brute_force_marginals(code, syndrome, data_priors, flip_priors):
    matrix = code.dense()
    data, flips = np.zeros((code.n, 4)), np.zeros(code.m)
    for error in itertools.product(range(4), repeat=code.n):
        flipped = np.array([sum(map(anticommute, error, row)) % 2 for row in matrix]) ^ syndrome
        weight = np.prod(data_priors[range(code.n), error])
        weight *= np.prod(np.where(flipped, flip_priors, 1 - flip_priors))
        data[range(code.n), error] += weight
        flips += weight * flipped
    return data / data[0].sum(), flips / data[0].sum()


def literal_beliefs(code, syndrome, eps_d, eps_s, schedule, alpha, iterations):
    """Algorithms 1 and 2 as printed, with memory: the data nodes' beliefs after each iteration."""
    rows, prior = code.dense().tolist(), [1 - eps_d, *[eps_d / 3] * 3]
    edges = [(m, n) for m in range(code.m) for n in range(code.n) if rows[m][n]]
    of_check = [[edge for edge in edges if edge[0] == m] for m in range(code.m)]
    of_qubit = [[edge for edge in edges if edge[1] == n] for n in range(code.n)]
    d, delta = {}, dict.fromkeys(edges, 0.0)

    def r(edge, w):
        return (1 + (-1) ** anticommute(w, rows[edge[0]][edge[1]]) * delta[edge]) / 2

    def belief(n):
        return [prior[w] * math.prod(r(e, w) for e in of_qubit[n]) ** (1 / alpha) for w in range(4)]

    def vertical(some):
        for m, n in some:
            q = [value / r((m, n), w) for w, value in enumerate(belief(n))]
            d[m, n] = 2 * (q[0] + q[rows[m][n]]) / sum(q) - 1

    def horizontal(some):
        for m, n in some:
            others = math.prod(d[edge] for edge in of_check[m] if edge != (m, n))
            delta[m, n] = (-1) ** int(syndrome[m]) * (1 - 2 * eps_s) * others

    vertical(edges)
    groups = {"parallel": [edges], "serial": of_check, "serial-variable": of_qubit}[schedule]
    steps = (horizontal, vertical) if schedule == "serial-variable" else (vertical, horizontal)
    for _ in range(iterations):
        for group, step in itertools.product(groups, steps):
            step(group)
        q = np.array([belief(n) for n in range(code.n)])
        yield q / q.sum(axis=1, keepdims=True)


# Code, prior ε_S, errors tried, and how many fail under parallel, serial and serial-variable.
SINGLE_ERROR_TABLE = [
    ("hp129", 0.0, 387, (30, 0, 0)),
    ("hp129", 0.001, 488, (110, 80, 80)),
    ("hp129-ds", 0.0, 387, (1, 0, 1)),
    ("hp129-ds", 0.001, 488, (1, 0, 0)),
]


def eventually(condition):
    deadline = time.monotonic() + 100
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def judged(code, error, estimate, *, converged):
    """The paper's verdict, from the code alone."""
    left = error ^ estimate
    if not converged:
        return Verdict.NOT_CONVERGED
    if code.syndrome(left).any():
        return Verdict.RESIDUAL
    if not code.is_stabilizer(left):
        return Verdict.LOGICAL
    return Verdict.DEGENERATE if left.any() else Verdict.CORRECTED


def model_of(rows):
    return as_model(code_of(rows))


def errors_of(workspace):
    return workspace.model.describe(workspace.faults)


def case(name, error, flips=(), cycles=0, **options):
    model = in_cycles(catalogue_model(name), cycles)
    faults = model.parse(" ".join([error, *(f"e{check + 1}" for check in flips)]))
    syndrome = model.syndrome(model.values(faults))
    return run_trace(model, syndrome, DecoderSettings(**options)), faults
