"""How the tries of an ensemble differ and when they stop, for the trace and the kernel alike."""

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Floats, Indices, Mask

# Saved counts are filed under `tries` alone, so a change of these numbers needs a new option.
# σ: a try multiplies the prior of each fault by exp(σ · a number of mean 0 and variance 1).
JITTER = 0.7
# The tally is clear once its likeliest class has been found by this many more tries than all other
# classes together; or by fewer, on a shot so easy that BP has converged in every try.
CLEAR_LEAD, CLEAR_LEAD_IF_EASY = 6, 2


def is_clear(lead: Indices | int, always_converged: Mask | bool) -> Mask:
    """Whether no more tries are needed, for one shot or for many."""
    return np.asarray(lead >= np.where(always_converged, CLEAR_LEAD_IF_EASY, CLEAR_LEAD))


def hashed(numbers: NDArray[np.integer], stream: int) -> NDArray[np.uint64]:
    """64 well-mixed bits for each number below 2^40, the same on any machine (SplitMix64)."""
    bits: NDArray[np.uint64] = numbers.astype(np.uint64) + np.uint64((stream << 40) + 1)
    bits *= np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return bits


def priors_of_try(log_priors: Floats, index: int) -> Floats:
    """The priors that a try starts from. The first, of index 0, has the true ones."""
    if index == 0:
        return log_priors
    bits = hashed(np.arange(log_priors.size), index).reshape(log_priors.shape)
    # The sum of four uniform numbers is nearly normal, and needs no function that rounds.
    total = sum((bits >> np.uint64(shift)) & np.uint64(0xFFFF) for shift in (0, 16, 32, 48))
    normal = (total / 0xFFFF - 2) * np.sqrt(3)
    jittered: Floats = log_priors + JITTER * normal * np.array([0, 1, 1, 1])
    jittered -= np.logaddexp.reduce(jittered, axis=1, keepdims=True)
    return jittered
