"""A memory experiment on the [[144,12,12]] code, with the depth-8 cycle of Bravyi et al."""

import numpy as np
import stim
from ldpc import mod2

# The neighbour that each X check and each Z check meets, layer by layer.
X_ORDER, Z_ORDER = (None, 1, 4, 3, 5, 0, 2), (3, 5, 0, 1, 2, 4, None)
WIDTH, HEIGHT = 12, 6
HALF = WIDTH * HEIGHT
A, B = [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]


def shifted(monomial, sign):
    x, y = np.divmod(np.arange(HALF), HEIGHT)
    return (x + sign * monomial[0]) % WIDTH * HEIGHT + (y + sign * monomial[1]) % HEIGHT


def bicycle_memory(rounds, noise):
    of_x = [*(shifted(m, 1) for m in A), *(HALF + shifted(m, 1) for m in B)]
    of_z = [*(shifted(m, -1) for m in B), *(HALF + shifted(m, -1) for m in A)]
    data, x_checks, z_checks = np.split(np.arange(4 * HALF), [2 * HALF, 3 * HALF])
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
        for back in range(-2 * HALF if cycle else -HALF, 0):
            records = [back, back - 2 * HALF] if cycle else [back]
            circuit.append("DETECTOR", [*map(stim.target_rec, records)])
    circuit.append("M", data, noise)
    hx, hz = np.zeros((2, HALF, 2 * HALF), dtype=np.uint8)
    hx[np.arange(HALF), of_x], hz[np.arange(HALF), of_z] = 1, 1
    for check, row in enumerate(hz):
        records = [*(np.flatnonzero(row) - 2 * HALF).tolist(), check - 3 * HALF]
        circuit.append("DETECTOR", [*map(stim.target_rec, records)])
    both = np.vstack([hz, mod2.nullspace(hx).toarray()])
    for number, row in enumerate(both[[r for r in mod2.pivot_rows(both) if r >= HALF]]):
        records = (np.flatnonzero(row) - 2 * HALF).tolist()
        circuit.append("OBSERVABLE_INCLUDE", [*map(stim.target_rec, records)], number)
    return circuit
