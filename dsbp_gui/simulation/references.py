"""Curves that are calculated, not simulated."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from dsbp_gui.codes import gf2, pauli
from dsbp_gui.codes.code import Code
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.model import required_code
from dsbp_gui.simulation.experiment import Curve
from dsbp_gui.simulation.noise import binomial
from dsbp_gui.simulation.optimum import optimal_failure_rate

MAX_TABLE_ENTRIES = 1_000_000
_DRAWN_POINTS = 33


def bounded_distance_rate(n: int, gammas: Sequence[float], eps: float) -> float:
    """The paper's P_e,BDD for γ1 … γt, summed over the failures so that nothing cancels."""
    chances = binomial(n, eps)[1:]
    missed = np.ones(chances.size)
    missed[: len(gammas)] -= np.array(gammas)[: chances.size]
    return float((chances * missed).sum())


@lru_cache(maxsize=16)
def lookup_table(code: Code, radius: int) -> tuple[tuple[int, int], ...]:
    """(corrected, all) errors of weight 1 … t, when each syndrome is given its lightest error."""
    sizes = [math.comb(code.n, weight) * 3**weight for weight in range(1, radius + 1)]
    if sum(sizes) > MAX_TABLE_ENTRIES:
        raise InputError(
            f"A lookup table with t = {radius} is too large for {code.name}; "
            f"the limit is {MAX_TABLE_ENTRIES:,} errors."
        )
    # Errors with one syndrome differ by a stabilizer if they agree on every logical operator.
    on_logicals = pauli.ANTICOMMUTES[1:, code.logicals]
    effects = [
        [(syndromes[w + 1], gf2.pack(on_logicals[w, :, qubit])) for w in range(3)]
        for qubit, syndromes in enumerate(code.fault_syndromes)
    ]
    table, corrected = {0: 0}, [0] * radius
    for weight in range(1, radius + 1):
        for qubits in itertools.combinations(effects, weight):
            for faults in itertools.product(*qubits):
                syndrome = action = 0
                for lit, moved in faults:
                    syndrome, action = syndrome ^ lit, action ^ moved
                corrected[weight - 1] += table.setdefault(syndrome, action) == action
    return tuple(zip(corrected, sizes, strict=True))


def reference_rate(curve: Curve, eps_d: float, checkpoint: Checkpoint = never_cancel) -> float:
    checkpoint()
    code = required_code(curve.model)
    if curve.kind == "optimal":
        prior = curve.settings(eps_d).pauli_prior
        return optimal_failure_rate(code, prior, curve.channel(eps_d).flip_rate, checkpoint)
    if curve.kind == "lookup-table":
        gammas = [corrected / size for corrected, size in lookup_table(code, curve.radius)]
    else:
        gammas = [*curve.gammas, *[1.0] * (curve.radius - len(curve.gammas))]
    return bounded_distance_rate(code.n, gammas, eps_d)


def reference_line(
    curve: Curve, eps_values: Sequence[float], checkpoint: Checkpoint = never_cancel
) -> list[tuple[float, float]]:
    """(ε_D, rate) closely enough spaced to draw, across the positive `eps_values`."""
    positive = [eps_d for eps_d in eps_values if eps_d > 0]
    line = []
    for eps_d in np.geomspace(min(positive), max(positive), _DRAWN_POINTS) if positive else ():
        line.append((float(eps_d), reference_rate(curve, float(eps_d), checkpoint)))
    return line
