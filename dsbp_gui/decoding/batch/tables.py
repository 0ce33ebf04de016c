"""A model compiled into the arrays that the kernel reads and writes.

A binary variable on one check always sends the same message, so it is *folded* into that check, as
its flip. Every other variable is a *qubit* to the kernel, a binary one with pY = pZ = 0. Where all
are binary, each has one belief in place of three.

The kernels import this module, so their cache is keyed on whatever it imports at run time.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Floats, Paulis
from dsbp_gui.decoding.batch.arithmetic import (
    BITS_PER_NAT,
    IMPOSSIBLE,
    LEAST_DOUBT,
    LINEAR,
    LOGARITHMIC,
    MIN_SUM,
    SUREST,
    TIE,
)
from dsbp_gui.decoding.batch.lanes import Rows, allocate

if TYPE_CHECKING:
    from dsbp_gui.decoding.bp_setup import BpSetup
    from dsbp_gui.decoding.settings import DecoderSettings
    from dsbp_gui.models.model import FaultModel
    from dsbp_gui.models.parities import Parities

Unsigned = NDArray[np.uint32]
Singles = NDArray[np.float32]

PARALLEL, SERIAL, SERIAL_VARIABLE = range(3)
_SWEEPS = {"parallel": PARALLEL, "serial": SERIAL, "serial-variable": SERIAL_VARIABLE}
# Normal float32 numbers reach from 2^−126 to 2^127.
_LINEAR_OCTAVES = 120

# What each form of the arithmetic can do, the quickest first: for each option, the values that it
# handles. An option that is not named must be at its default, so a new one is refused until it is
# entered here. The linear form lacks whatever takes powers of its odds, or ranks logarithms,
# and an ensemble, whose answers must not depend on how the processor estimates a quotient.
_ANY = None
_IN_EVERY_FORM = {"schedule": tuple(_SWEEPS), "max_iterations": _ANY, "bias": _ANY}
_IN_LOGARITHMS = {**_IN_EVERY_FORM, "alpha": _ANY, "osd": _ANY, "damping": _ANY, "tries": _ANY}
ABILITIES: dict[int, Mapping[str, tuple[object, ...] | None]] = {
    LINEAR: _IN_EVERY_FORM,
    LOGARITHMIC: _IN_LOGARITHMS,
    MIN_SUM: {**_IN_LOGARITHMS, "rule": ("min-sum",), "scaling": _ANY},
}


class Columns(NamedTuple):
    """`Parities` by variable: the entries of variable v are start[v] to start[v + 1]."""

    rows: int
    start: Unsigned
    row: Unsigned
    pauli: Paulis


class Tables(NamedTuple):
    """A model and a decoder's settings. Edges are those to qubits, sorted by check.

    Indices are unsigned, which spares numba its test for negative ones.
    """

    check_start: Unsigned
    qubit_start: Unsigned
    qubit_edges: Unsigned  # the edges again, sorted by qubit
    edge_check: Unsigned
    edge_rows: Unsigned  # three an edge: rows of `beliefs` for the edge's Pauli and the other two
    edge_weight_row: Paulis  # 0 where memory applies, else 1
    folded_checks: Unsigned  # the check of each variable that comes after the qubits
    qubits: int
    width: int  # rows of `beliefs` for each qubit: 3, or 1
    form: int  # of the arithmetic
    scaling: float
    damping: float
    priors: Singles  # for each row of `beliefs`, in that form
    deciding_identity: Singles  # the prior of I, a little lower where a tie must go against it
    edge_identity: Singles  # the prior of I at the edge's qubit
    flip_priors: Singles  # log2 of the prior of each variable that comes after the qubits
    flip_ratios: Singles  # log2 of the prior odds against each check's flip
    first_doubts: Singles  # each edge's message at the initialisation
    flip_doubts: Singles  # each flip's message, which never changes
    weights: Singles  # 1/α of each run
    schedule: int
    max_iterations: int


class Scratch(NamedTuple):
    """The state of the shots that are in the lanes."""

    beliefs: Rows  # row width · qubit + Pauli − 1; the belief in I stays at its prior
    earlier_beliefs: Rows
    answers: Rows  # by edge
    flip_answers: Rows  # by check
    doubts: Rows  # by edge
    edge_pairs: Rows  # two rows an edge: (even, odd) of the edges on one side of it
    check_pairs: Rows  # three rows a check: even, odd, parity
    weight: Rows  # two rows: 1/α, and 1
    syndrome: Unsigned  # a mask for each check
    anticommutes: Unsigned  # a mask for each row of `beliefs`: the decision against that Pauli
    flipped: Unsigned  # a mask for each check
    running_parity: Unsigned  # a mask for each edge, and one more: of all the edges before it
    low_bits: Unsigned  # a mask for each variable: the decision is X or Z, or a fault is present
    high_bits: Unsigned  # a mask for each variable: the decision is Y or Z


def columns_of(parities: Parities) -> Columns:
    order, start = parities.by_variable
    rows = parities.row[order].astype(np.uint32)
    return Columns(parities.rows, start.astype(np.uint32), rows, parities.pauli[order])


def beyond(form: int, settings: DecoderSettings) -> list[str]:
    """The options that a form cannot do at the values that these settings give them."""
    lacking = []
    for option in fields(settings):
        is_option = bool(option.metadata)  # the other fields are priors
        handled = ABILITIES[form].get(option.name, (option.default,))
        if is_option and handled is not _ANY and getattr(settings, option.name) not in handled:
            lacking.append(option.name)
    return lacking


def compiled(setup: BpSetup, settings: DecoderSettings, forms: list[int]) -> Tables:
    """The tables for a decoder whose first run is `setup`, in the quickest of the `forms`."""
    model = setup.model
    qubits = _unfolded(model)
    kept = model.edge_variable < qubits
    check, qubit = model.edge_check[kept], model.edge_variable[kept]
    form = forms[-1]
    if LINEAR in forms and model.can.hold_paulis and _fits_linearly(setup, qubits):
        form = LINEAR
    by_qubit = np.argsort(qubit, kind="stable")
    width = 3 if model.can.hold_paulis else 1
    rotations = (model.edge_pauli[kept, None] - 1 + np.arange(3)) % width
    return Tables(
        check_start=check.searchsorted(np.arange(model.checks + 1)).astype(np.uint32),
        qubit_start=qubit[by_qubit].searchsorted(np.arange(qubits + 1)).astype(np.uint32),
        qubit_edges=by_qubit.astype(np.uint32),
        edge_check=check.astype(np.uint32),
        edge_rows=(width * qubit[:, None] + rotations).astype(np.uint32).ravel(),
        edge_weight_row=(model.host_check[qubit] >= 0).astype(np.uint8),
        folded_checks=model.host_check[qubits:].astype(np.uint32),
        qubits=qubits,
        width=width,
        form=form,
        scaling=settings.scaling,
        damping=settings.damping,
        weights=np.reciprocal(settings.alphas).astype(np.float32),
        schedule=_SWEEPS[settings.schedule],
        max_iterations=settings.max_iterations,
        **_prior_tables(setup, qubits, width, form),
    )


def with_priors_of(setup: BpSetup, tables: Tables) -> Tables:
    """Tables for other priors, which share all else. The linear form may not fit them."""
    return tables._replace(**_prior_tables(setup, tables.qubits, tables.width, tables.form))


def log2_priors(setup: BpSetup) -> Floats:
    return np.maximum(setup.log_priors * BITS_PER_NAT, IMPOSSIBLE)


def _prior_tables(setup: BpSetup, qubits: int, width: int, form: int) -> dict[str, Any]:
    """The fields of `Tables` that depend on the priors."""
    model, bits, initial = setup.model, log2_priors(setup), setup.first_messages
    if form == MIN_SUM:
        doubts, no_doubt = initial * BITS_PER_NAT, SUREST
    else:
        doubts, no_doubt = np.copysign(np.exp(-np.abs(initial)), initial), LEAST_DOUBT
    kept = model.edge_variable < qubits
    flip_doubts = np.full(model.checks, no_doubt)
    flip_doubts[model.edge_check[~kept]] = doubts[~kept]
    priors = bits[:qubits]
    deciding_identity = priors[:, 0] - np.where(model.binary[:qubits], 2 * TIE, 0.0)
    if form == LINEAR:
        priors, deciding_identity = np.exp2(priors), np.exp2(deciding_identity)
    arrays = {
        "priors": priors[:, 1 : 1 + width].ravel(),
        "deciding_identity": deciding_identity,
        "edge_identity": priors[model.edge_variable[kept], 0],
        "flip_priors": bits[qubits:, 1],
        "flip_ratios": _flip_ratios(model, bits, qubits),
        "first_doubts": doubts[kept],
        "flip_doubts": flip_doubts,
    }
    return {name: array.astype(np.float32) for name, array in arrays.items()}


def _flip_ratios(model: FaultModel, bits: Floats, qubits: int) -> Floats:
    ratios = np.full(model.checks, -IMPOSSIBLE)
    ratios[model.host_check[qubits:]] = bits[qubits:, 0] - bits[qubits:, 1]
    return ratios


def _unfolded(model: FaultModel) -> int:
    """How many variables are not folded.

    Only the last variables are folded, one to a check, since a flip takes its turn last.
    """
    hosts = model.host_check[::-1]
    is_first = np.zeros(hosts.size, dtype=np.bool_)
    is_first[np.unique(hosts, return_index=True)[1]] = True
    return model.variables - int(np.logical_and.accumulate(is_first & (hosts >= 0)).sum())


def _fits_linearly(setup: BpSetup, qubits: int) -> bool:
    """Whether every belief is sure to fit a float32 without logarithms.

    A check is never surer than its own measurement, so `reach` bounds every belief.
    """
    model, bits = setup.model, log2_priors(setup)
    sureness = np.abs(_flip_ratios(model, bits, qubits))
    reach = np.bincount(model.edge_variable, sureness[model.edge_check], minlength=model.variables)
    least_prior = np.where(bits > IMPOSSIBLE, bits, 0).min(axis=1)
    widest = (reach - least_prior)[:qubits].max(initial=0)
    return bool(widest < _LINEAR_OCTAVES and sureness.max() < _LINEAR_OCTAVES / 4)


def scratch(tables: Tables) -> Scratch:
    """Room for the state of any schedule. Pages that one never touches cost nothing."""
    n, m, edges = tables.priors.size, tables.flip_ratios.size, tables.edge_check.size
    rows = (n, n, edges, m, edges, 2 * edges, 3 * m, 2)
    variables = tables.qubits + tables.folded_checks.size
    masks = (np.zeros(size, dtype=np.uint32) for size in (m, n, m, edges + 1, variables, variables))
    state = Scratch._make([*map(allocate, rows), *masks])
    state.weight[1] = 1
    return state
