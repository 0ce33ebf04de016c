"""The variables' side of the paper's Algorithms 1 and 2, in float64. `rules` has the checks' side.

A message is kept as a log-likelihood ratio L, which is the paper's d or δ = tanh(L/2) without its
loss of digits near ±1: ln q^(0)/q^(1) towards a check, and ln r^(0)/r^(1) back, which this code
calls the check's *answer*. A belief is the logarithms of (q^I, q^X, q^Y, q^Z), unnormalised.
"""

import math
from functools import lru_cache, reduce

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.numerics import TIE_TOLERANCE
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.models.model import FaultModel

# For each edge type: the two Paulis that commute with it, then the two that do not.
_COMMUTING_FIRST = np.argsort(ANTICOMMUTES, axis=1, kind="stable")


def log_priors(model: FaultModel, settings: DecoderSettings) -> Floats:
    """The priors, a row for each variable. What cannot happen is −∞, whatever the messages."""
    with np.errstate(divide="ignore"):
        return np.log(priors_on(model, settings))


def belief_slots(model: FaultModel, edges: Indices) -> Indices:
    """For each edge a column of places in the flattened beliefs, commuting Paulis first.

    There are four, or just those of I and X if the model has only bits.
    """
    slots = 4 * model.edge_variable[edges] + _COMMUTING_FIRST[model.edge_pauli[edges]].T
    return np.ascontiguousarray(slots[::2] if model.is_binary else slots)


def anticommuting(slots: Indices) -> Indices:
    return slots[len(slots) // 2 :]


@lru_cache(maxsize=8)
def all_slots(model: FaultModel) -> Indices:
    return belief_slots(model, np.arange(model.edges))


def log_beliefs(priors: Floats, slots: Indices, weighted_answers: Floats) -> Floats:
    """The products of the hard decision: q^W = p^W ∏ r^⟨W,S⟩, with every r divided by its r^(0)."""
    rows = anticommuting(slots)
    against = np.bincount(rows.ravel(), np.tile(weighted_answers, len(rows)), priors.size)
    return priors - against.reshape(priors.shape)


def vertical_step(beliefs: Floats, slots: Indices, answers: Floats, limit: float) -> Floats:
    """Algorithm 1's vertical step, from variable to check: d = q^(0) − q^(1).

    The product over the other checks, q_mn^W = p_n^W ∏ r_m'n, is the belief with this check's own
    answer divided out. With no answers yet, this is the initialisation.
    """
    q = beliefs.take(slots)
    halves = np.logaddexp(q[0::2], q[1::2]) if len(q) == 4 else q
    ratio: Floats = halves[0] - halves[1] - answers
    return np.minimum(np.maximum(ratio, -limit), limit)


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
    """The maximum along the last axis, which is so short that `max` takes ten times as long."""
    greatest: Floats = reduce(np.maximum, np.moveaxis(beliefs, -1, 0))
    return greatest


def difference(ratio: float) -> float:
    """The paper's d or δ, from a log-likelihood ratio."""
    return math.tanh(ratio / 2) if abs(ratio) > 1e-15 else 0.0


def chance_of_one(ratio: float) -> float:
    """The paper's q^(1) or r^(1), from a log-likelihood ratio."""
    return 1 / (1 + math.exp(ratio)) if ratio < 700 else math.exp(-ratio)


def gap_to_certainty(ratio: float) -> float:
    """1 − |d|, without the digits that the subtraction would lose."""
    return 2 * chance_of_one(abs(ratio))
