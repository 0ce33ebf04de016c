"""CSS codes built from classical ones: hypergraph products and bivariate bicycle codes."""

from collections.abc import Sequence

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats
from dsbp_gui.codes.code import CheckMatrix, Code, Geometry, Place
from dsbp_gui.codes.limits import require_size
from dsbp_gui.codes.pauli import X, Z

Monomial = tuple[int, int]


def hypergraph_product(a: Bits, b: Bits, name: str, description: str = "") -> Code:
    """Hx = [A⊗I | I⊗Bᵀ], then Hz = [I⊗B | Aᵀ⊗I], for classical check matrices A and B."""
    (ma, na), (mb, nb) = a.shape, b.shape
    n, m = na * nb + ma * mb, ma * nb + na * mb
    edges = np.count_nonzero(a) * (nb + mb) + np.count_nonzero(b) * (na + ma)
    require_size(qubits=n, checks=m, edges=int(edges))
    left, right = np.arange(na * nb).reshape(na, nb), np.arange(na * nb, n).reshape(ma, mb)
    x_checks, z_checks = np.arange(ma * nb).reshape(ma, nb), np.arange(ma * nb, m).reshape(na, mb)
    (a_check, a_bit), (b_check, b_bit) = np.nonzero(a), np.nonzero(b)
    blocks = [
        (x_checks[a_check], left[a_bit], X),
        (x_checks[:, b_bit], right[:, b_check], X),
        (z_checks[:, b_check], left[:, b_bit], Z),
        (z_checks[a_bit], right[a_check], Z),
    ]
    matrix = CheckMatrix.from_entries(
        n,
        m,
        np.concatenate([checks.ravel() for checks, _, _ in blocks]),
        np.concatenate([qubits.ravel() for _, qubits, _ in blocks]),
        np.concatenate([np.full(checks.size, value) for checks, _, value in blocks]),
    )
    (a_bits, a_checks), (b_bits, b_checks) = _on_a_line(a), _on_a_line(b)
    geometry = Geometry(
        qubits=_grid(b_bits, a_bits) + _grid(b_checks, a_checks),
        checks=_grid(b_bits, a_checks) + _grid(b_checks, a_bits),
    )
    return matrix.as_code(name, description, geometry)


def _on_a_line(classical: Bits) -> tuple[Floats, Floats]:
    """Places for a classical code's bits and checks, each check amid its bits."""
    m, n = classical.shape
    centres = np.zeros(m)
    for check, row in enumerate(classical):
        bits = np.flatnonzero(row)
        wraps = n > 2 and bits.tolist() == [0, n - 1]
        centres[check] = n if wraps or not bits.size else bits.mean()
    order = np.argsort(np.concatenate([np.arange(n), centres]), kind="stable")
    places = np.argsort(order).astype(np.float64)
    return places[:n], places[n:]


def _grid(xs: Floats, ys: Floats) -> tuple[Place, ...]:
    return tuple((x, y) for y in ys.tolist() for x in xs.tolist())


def bivariate_bicycle(
    orders: tuple[int, int],
    a: Sequence[Monomial],
    b: Sequence[Monomial],
    name: str,
    description: str = "",
) -> Code:
    """Hx = [A | B] and Hz = [Bᵀ | Aᵀ], with A and B sums of monomials xⁱyʲ given as (i, j)."""
    width, height = orders
    cells = width * height
    require_size(qubits=2 * cells, edges=2 * cells * (len(a) + len(b)))
    cell = np.arange(cells)
    column, row = np.divmod(cell, height)
    checks, qubits, paulis = [], [], []
    for half, monomials in enumerate((a, b)):
        for i, j in monomials:
            shifted = (column + i) % width * height + (row + j) % height
            checks += [cell, cells + shifted]
            qubits += [half * cells + shifted, (1 - half) * cells + cell]
            paulis += [np.full(cells, X), np.full(cells, Z)]
    matrix = CheckMatrix.from_entries(
        2 * cells, 2 * cells, np.concatenate(checks), np.concatenate(qubits), np.concatenate(paulis)
    )

    def sites(dx: int, dy: int) -> tuple[Place, ...]:
        return tuple((2.0 * x + dx, 2.0 * y + dy) for x in range(width) for y in range(height))

    geometry = Geometry(qubits=sites(0, 0) + sites(1, 1), checks=sites(0, 1) + sites(1, 0))
    return matrix.as_code(name, description, geometry)
