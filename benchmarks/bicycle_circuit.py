"""A memory experiment on a bivariate bicycle code, with the depth-8 cycle of Bravyi et al."""

import numpy as np
import stim
from ldpc import mod2

# The neighbour that each X check and each Z check meets, layer by layer.
X_ORDER, Z_ORDER = (None, 1, 4, 3, 5, 0, 2), (3, 5, 0, 1, 2, 4, None)
HEIGHT = 6
A, B = [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]


def shifted(monomial, sign, width):
    x, y = np.divmod(np.arange(width * HEIGHT), HEIGHT)
    return (x + sign * monomial[0]) % width * HEIGHT + (y + sign * monomial[1]) % HEIGHT


def bicycle_memory(rounds, noise, width=12):
    """A width of 12 gives the [[144,12,12]] code, and 6 the [[72,12,6]] code."""
    half = width * HEIGHT
    of_x = [*(shifted(m, 1, width) for m in A), *(half + shifted(m, 1, width) for m in B)]
    of_z = [*(shifted(m, -1, width) for m in B), *(half + shifted(m, -1, width) for m in A)]
    data, x_checks, z_checks = np.split(np.arange(4 * half), [2 * half, 3 * half])
    circuit = stim.Circuit()
    circuit.append("R", data)
    for cycle in range(rounds):
        circuit.append("RX", x_checks)
        circuit.append("R", z_checks)
        circuit.append("Z_ERROR", x_checks, noise)
        circuit.append("X_ERROR", z_checks, noise)
        for x, z in zip(X_ORDER, Z_ORDER, strict=True):
            pairs = [np.column_stack([x_checks, of_x[x]])] if x is not None else []
            pairs += [np.column_stack([of_z[z], z_checks])] if z is not None else []
            circuit.append("CX", targets := np.ravel(pairs))
            circuit.append("DEPOLARIZE2", targets, noise)
            circuit.append("DEPOLARIZE1", np.setdiff1d(data, targets), noise)
            circuit.append("TICK")
        circuit.append("MX", x_checks, noise)
        circuit.append("M", z_checks, noise)
        for back in range(-2 * half if cycle else -half, 0):
            records = [back, back - 2 * half] if cycle else [back]
            circuit.append("DETECTOR", [*map(stim.target_rec, records)])
    circuit.append("M", data, noise)
    hx, hz = np.zeros((2, half, 2 * half), dtype=np.uint8)
    hx[np.arange(half), of_x], hz[np.arange(half), of_z] = 1, 1
    for check, row in enumerate(hz):
        records = [*(np.flatnonzero(row) - 2 * half).tolist(), check - 3 * half]
        circuit.append("DETECTOR", [*map(stim.target_rec, records)])
    both = np.vstack([hz, mod2.nullspace(hx).toarray()])
    for number, row in enumerate(both[[r for r in mod2.pivot_rows(both) if r >= half]]):
        records = (np.flatnonzero(row) - 2 * half).tolist()
        circuit.append("OBSERVABLE_INCLUDE", [*map(stim.target_rec, records)], number)
    return circuit
