"""The update rules of the paper's Algorithms 1 and 2, in float64.

A message is kept as a log-likelihood ratio L, which is the paper's d or δ = tanh(L/2) without its
loss of digits near ±1: ln q^(0)/q^(1) towards a check, and ln r^(0)/r^(1) back, which this code
calls the check's *answer*. A belief is the logarithms of (q^I, q^X, q^Y, q^Z), unnormalised.
"""

from functools import reduce

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.numerics import MESSAGE_LIMIT, MIN_SUM_LIMIT, TIE_TOLERANCE
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.models.model import FaultModel

# For each edge type: the two Paulis that commute with it, then the two that do not.
_COMMUTING_FIRST = np.argsort(ANTICOMMUTES, axis=1, kind="stable")
_WEAKEST = float(np.log1p(2 / np.expm1(MESSAGE_LIMIT)))


def log_priors(model: FaultModel, settings: DecoderSettings) -> Floats:
    """One row for each variable. What cannot happen is −∞, and no message changes that."""
    with np.errstate(divide="ignore"):
        return np.log(priors_on(model, settings))


def message_limit(settings: DecoderSettings) -> float:
    return MIN_SUM_LIMIT if settings.rule == "min-sum" else MESSAGE_LIMIT


def belief_slots(model: FaultModel, edges: Indices) -> Indices:
    """For each edge a column of four places in the flattened beliefs, commuting Paulis first."""
    slots = 4 * model.edge_variable[edges] + _COMMUTING_FIRST[model.edge_pauli[edges]].T
    return np.ascontiguousarray(slots)


def memory_weights(model: FaultModel, alpha: float, edges: Indices | slice = slice(None)) -> Floats:
    """The power of each edge's r in its variable's belief: 1/α, but 1 for a lone flip."""
    return np.where(model.host_check[model.edge_variable[edges]] < 0, 1 / alpha, 1.0)


def log_beliefs(priors: Floats, slots: Indices, weighted_answers: Floats) -> Floats:
    """The products of the hard decision: q^W = p^W ∏ r^⟨W,S⟩, with every r divided by its r^(0)."""
    against = np.bincount(slots[2:].ravel(), np.tile(weighted_answers, 2), minlength=priors.size)
    return priors - against.reshape(priors.shape)


def vertical_step(beliefs: Floats, slots: Indices, answers: Floats, limit: float) -> Floats:
    """Algorithm 1's vertical step, from variable to check: d = q^(0) − q^(1).

    The product over the other checks, q_mn^W = p_n^W ∏ r_m'n, is the belief with this check's own
    answer divided out. With no answers yet, this is the initialisation.
    """
    q = beliefs.take(slots)
    halves = np.logaddexp(q[0::2], q[1::2])
    ratio: Floats = halves[0] - halves[1] - answers
    return np.minimum(np.maximum(ratio, -limit), limit)


def horizontal_step(incoming: Floats, starts: Indices, owner: Indices, syndrome: Bits) -> Floats:
    """Algorithm 1's horizontal step, for several checks: δ = (−1)^z ∏ d over the other edges.

    `incoming` lists the checks' edges in runs that begin at `starts`; `owner` is each edge's run.
    """
    weakness = _phi(np.abs(incoming))
    total = np.add.reduceat(weakness, starts)[owner]
    # Subtracting a term that is most of its sum would cancel, so its fellows are summed apart.
    dominant = weakness > 0.75 * total
    others = np.where(
        dominant, np.add.reduceat(weakness * ~dominant, starts)[owner], total - weakness
    )
    return _signed(_phi(others), incoming, starts, owner, syndrome)


def min_sum_step(incoming: Floats, starts: Indices, owner: Indices, syndrome: Bits) -> Floats:
    """In place of the horizontal step: the same sign, and the least size among the other edges."""
    size = np.abs(incoming)
    least = np.minimum.reduceat(size, starts)[owner]
    is_alone_least = (size == least) & (np.add.reduceat(size == least, starts) == 1)[owner]
    second = np.minimum.reduceat(np.where(is_alone_least, MIN_SUM_LIMIT, size), starts)[owner]
    return _signed(np.where(is_alone_least, second, least), incoming, starts, owner, syndrome)


def _signed(
    strength: Floats, incoming: Floats, starts: Indices, owner: Indices, syndrome: Bits
) -> Floats:
    negative = incoming < 0
    odd = (np.logical_xor.reduceat(negative, starts) != syndrome)[owner] != negative
    return np.where(odd, -strength, strength)


def _phi(x: Floats) -> Floats:
    """−ln tanh(x/2), which is its own inverse and turns the product of d into a sum."""
    return np.log1p(2 / np.expm1(np.minimum(np.maximum(x, _WEAKEST), MESSAGE_LIMIT)))


def hard_decision(beliefs: Floats, binary: Mask) -> Paulis:
    """Algorithm 1's Ê and ê. A tie goes to the first of I, X, Y, Z; a tied bit is 1."""
    i, x, y, _ = beliefs.T
    tied = _greatest(beliefs) - TIE_TOLERANCE
    not_i, not_x = i < tied, x < tied
    first = not_i.astype(np.uint8) + (not_i & not_x) + (not_i & not_x & (y < tied))
    decision: Paulis = np.where(binary, ~not_x, first)
    return decision


def probabilities(beliefs: Floats) -> Floats:
    weights = np.exp(beliefs - _greatest(beliefs)[..., None])
    normalised: Floats = weights / (weights @ np.ones(weights.shape[-1]))[..., None]
    return normalised


def _greatest(beliefs: Floats) -> Floats:
    """Along the last axis, which is so short that `max` would take ten times as long."""
    greatest: Floats = reduce(np.maximum, np.moveaxis(beliefs, -1, 0))
    return greatest
