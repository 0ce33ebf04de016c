"""The paper's update rules in float64.

A message is kept as a log-likelihood ratio L, which is the paper's d or δ = tanh(L/2) without its
loss of digits near ±1. A belief is kept as the logarithms of (q^I, q^X, q^Y, q^Z), unnormalised.
"""

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.numerics import MESSAGE_LIMIT, TIE_TOLERANCE
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.tanner import TannerGraph

# For each edge type: the two Paulis that commute with it, then the two that do not.
_COMMUTING_FIRST = np.argsort(ANTICOMMUTES, axis=1, kind="stable")
_WEAKEST = float(np.log1p(2 / np.expm1(MESSAGE_LIMIT)))


def log_priors(graph: TannerGraph, settings: DecoderSettings) -> Floats:
    """One row for each variable. What cannot happen is −∞, and no message changes that."""
    data, flips = settings.priors(graph.code.n, graph.code.m)
    never = np.zeros_like(flips)
    priors: Floats = np.vstack([data, np.column_stack([1 - flips, flips, never, never])])
    with np.errstate(divide="ignore"):
        return np.log(priors)


def belief_slots(graph: TannerGraph, edges: Indices) -> Indices:
    """For each edge a column of four places in the flattened beliefs, commuting Paulis first."""
    slots = 4 * graph.edge_variable[edges] + _COMMUTING_FIRST[graph.edge_pauli[edges]].T
    return np.ascontiguousarray(slots)


def memory_weights(graph: TannerGraph, alpha: float) -> Floats:
    """The power of each edge's r in its variable's belief: 1/α at a data node, else 1."""
    return np.where(graph.edge_variable < graph.code.n, 1 / alpha, 1.0)


def log_beliefs(priors: Floats, slots: Indices, weighted_answers: Floats) -> Floats:
    """q^W = p^W ∏ r^⟨W,S⟩, with every r divided by its r^(0)."""
    against = np.bincount(slots[2:].ravel(), np.tile(weighted_answers, 2), minlength=priors.size)
    return priors - against.reshape(priors.shape)


def vertical_step(beliefs: Floats, slots: Indices, answers: Floats) -> Floats:
    """Variable to check: q^(0)/q^(1) from the belief, with that check's own answer divided out."""
    q = beliefs.take(slots)
    halves = np.logaddexp(q[0::2], q[1::2])
    ratio: Floats = halves[0] - halves[1] - answers
    return ratio.clip(-MESSAGE_LIMIT, MESSAGE_LIMIT)


def horizontal_step(incoming: Floats, starts: Indices, owner: Indices, syndrome: Bits) -> Floats:
    """Check to variable: δ = (−1)^z ∏ d over the other edges, for several checks at once.

    `incoming` lists the checks' edges in runs that begin at `starts`; `owner` is each edge's run.
    """
    doubt = _phi(np.abs(incoming))
    total = np.add.reduceat(doubt, starts)[owner]
    # Subtracting a term that is most of its sum would cancel, so its fellows are summed apart.
    dominant = doubt > 0.75 * total
    others = np.where(dominant, np.add.reduceat(doubt * ~dominant, starts)[owner], total - doubt)
    negative = incoming < 0
    odd = (np.logical_xor.reduceat(negative, starts) != syndrome)[owner] != negative
    strength = _phi(others)
    return np.where(odd, -strength, strength)


def _phi(x: Floats) -> Floats:
    """−ln tanh(x/2), which is its own inverse and turns the product of d into a sum."""
    return np.log1p(2 / np.expm1(np.minimum(np.maximum(x, _WEAKEST), MESSAGE_LIMIT)))


def hard_decision(beliefs: Floats, n: int) -> Paulis:
    """A tie goes to the first of I, X, Y, Z; a tied syndrome bit is taken as flipped."""
    best = beliefs >= beliefs.max(axis=1, keepdims=True) - TIE_TOLERANCE
    return np.concatenate([best[:n].argmax(axis=1), best[n:, 1]]).astype(np.uint8)


def probabilities(beliefs: Floats) -> Floats:
    weights = np.exp(beliefs - beliefs.max(axis=-1, keepdims=True))
    normalised: Floats = weights / weights.sum(axis=-1, keepdims=True)
    return normalised
