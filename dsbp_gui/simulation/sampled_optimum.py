"""The block error rate of the best possible decoder, where it cannot be summed.

Syndromes are sampled, and each counts with the exact chance that the best answer to it is wrong.
That has far less variance than counting failures.
"""

import math
from dataclasses import dataclass

import numpy as np

from dsbp_gui.codes.arrays import Floats, Paulis
from dsbp_gui.decoding.exact import Posterior, class_chances
from dsbp_gui.decoding.trellis import Trellis, trellis_of
from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.tasks import Goal

# A point gets this many visits of a state for each error of the goal: 100 take some seconds.
_WORK_PER_ERROR = 4_000_000
# With wrong measurements each shot needs a search of its own, at about this cost for a stage.
_SEARCH_STAGE_COST, _SEARCH_PASSES = 6000, 8
_BATCH, _BATCH_STATES, _FEWEST_SHOTS = 512, 4_000_000, 200
# A mean that rests on fewer shots than this says nothing of its own error.
_FEWEST_EFFECTIVE = 10


@dataclass(frozen=True)
class SampledRate:
    rate: float
    standard_error: float
    shots: int


def sampled_optimum(
    model: FaultModel, priors: Floats, goal: Goal, seed: int, checkpoint: Checkpoint
) -> SampledRate | None:
    """The best decoder's rate, or None if failures are too rare.

    It is sampled to half of the goal's relative error, if the work allows.
    """
    trellis = trellis_of(model, priors, checkpoint)
    if not trellis.has_classes:
        raise InputError(
            f"The optimum is limited to codes with few logical qubits; {model.name} has too many."
        )
    searches = bool(priors[model.must_vanish, 1].any())
    cost = trellis.states + 30 * len(trellis.stages)
    if searches:
        cost = _SEARCH_PASSES * trellis.states + _SEARCH_STAGE_COST * len(trellis.stages)
    most = min(max(_WORK_PER_ERROR * goal.max_errors // cost, _FEWEST_SHOTS), goal.max_shots)
    size = min(max(_BATCH_STATES // cost, 4), _BATCH)
    rng, bounds = np.random.default_rng(seed), priors.cumsum(axis=1)[:, :3]
    shots, total, squares, error = 0, 0.0, 0.0, 0.0
    while shots < most:
        draws = rng.random((min(size, most - shots), model.variables, 1))
        faults = (draws >= bounds).sum(axis=2, dtype=np.uint8)
        risks = _risks(model, trellis, priors, faults, searches, checkpoint)
        shots, total = shots + risks.size, total + float(risks.sum())
        squares += float(risks @ risks)
        error = math.sqrt(max(squares - total**2 / shots, 0)) / shots
        is_sound = shots >= _FEWEST_SHOTS and total**2 > _FEWEST_EFFECTIVE * squares
        if is_sound and error <= goal.relative_error / 2 * total / shots:
            break
    is_sound = total**2 > _FEWEST_EFFECTIVE * squares
    return SampledRate(total / shots, error, shots) if is_sound else None


def _risks(
    model: FaultModel,
    trellis: Trellis,
    priors: Floats,
    faults: Paulis,
    searches: bool,
    checkpoint: Checkpoint,
) -> Floats:
    if not searches:
        chances = np.sort(class_chances(trellis, priors, faults, checkpoint), axis=1)
        return np.asarray(chances[:, :-1].sum(axis=1))
    risks = []
    for own in faults:
        posterior = Posterior(model, model.syndrome(own), priors, checkpoint)
        best = posterior.best_class(posterior.likeliest())
        if not best.proved:
            raise InputError(f"The optimum of {model.name} is out of reach at this high an ε_S.")
        risks.append(1 - best.chance)
    return np.array(risks)
