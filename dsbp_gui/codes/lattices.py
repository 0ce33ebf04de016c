"""Codes on a square lattice."""

import itertools

import numpy as np

from dsbp_gui.codes.code import CheckMatrix, Code, Geometry
from dsbp_gui.codes.limits import require_size
from dsbp_gui.codes.pauli import X, Z
from dsbp_gui.codes.products import hypergraph_product
from dsbp_gui.errors import InputError


def surface(distance: int) -> Code:
    description = f"The rotated surface code of distance {distance}: local and highly degenerate."
    return _rotated(distance, f"surface-{distance}", description, twisted=False)


def xzzx(distance: int) -> Code:
    description = f"The XZZX surface code of distance {distance}, suited to biased noise."
    return _rotated(distance, f"xzzx-{distance}", description, twisted=True)


def toric(size: int) -> Code:
    _require_side(size, qubits=2 * size**2)
    ring = np.eye(size, dtype=np.uint8) + np.roll(np.eye(size, dtype=np.uint8), 1, axis=1)
    description = f"Kitaev's toric code on a {size}×{size} torus, with two redundant checks."
    return hypergraph_product(ring, ring, f"toric-{size}", description)


def _require_side(side: int, *, qubits: int) -> None:
    if side < 2:
        raise InputError(f"A lattice code needs a size of 2 or more, not {side}.")
    require_size(qubits=qubits)


def _rotated(side: int, name: str, description: str, *, twisted: bool) -> Code:
    _require_side(side, qubits=side**2)
    inside = range(side - 1)
    faces = [
        (row, column, value)
        for parity, value in enumerate((X, Z))
        for row in range(-1, side)
        for column in range(-1, side)
        if (row + column) % 2 == parity and (column if value == X else row) in inside
    ]
    # Numbered one sublattice after another, so that neighbours are far apart in a serial schedule.
    # Memory BP gains from that; BP + OSD hardly does (see the benchmarks).
    sites = sorted(itertools.product(range(side), repeat=2), key=lambda s: (s[0] % 2, s[1] % 2))
    number = {site: qubit for qubit, site in enumerate(sites)}
    entries = [
        # XZZX is the surface code with a Hadamard on every other qubit.
        (check, number[r, c], X + Z - value if twisted and (r + c) % 2 else value)
        for check, (row, column, value) in enumerate(faces)
        for r in (row, row + 1)
        for c in (column, column + 1)
        if (r, c) in number
    ]
    pitch = 1.5
    geometry = Geometry(
        qubits=tuple((pitch * c, pitch * r) for r, c in sites),
        checks=tuple((pitch * (c + 0.5), pitch * (r + 0.5)) for r, c, _ in faces),
    )
    matrix = CheckMatrix.from_entries(side**2, len(faces), *np.transpose(entries))
    return matrix.as_code(name, description, geometry)
