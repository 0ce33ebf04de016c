"""The float64 decoder, which can keep a snapshot of every iteration. It does not need numba."""

from collections.abc import Iterator
from dataclasses import InitVar, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Bits, Floats, Paulis
from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.osd import OsdSolution, ordered_statistics
from dsbp_gui.decoding.schedules import Propagation
from dsbp_gui.decoding.settings import DecoderSettings, required_settings
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import as_model

MAX_TRACE_BYTES = 1_000_000_000


@dataclass(frozen=True, eq=False)
class Decoding:
    """The answer for one syndrome. Data are the quaternary variables, and flips the binary ones."""

    converged: bool  # the estimate explains the syndrome, whichever stage found it
    iterations: int  # summed over the tries of an adaptive α
    data_error: Paulis
    syndrome_error: Bits
    data_beliefs: Floats  # [n, 4]: I, X, Y, Z
    flip_beliefs: Floats  # [m]
    alpha: float  # of the last try
    used_osd: bool
    values: Paulis  # the estimate of every variable
    model: InitVar[FaultModel | None] = None

    def __post_init__(self, model: FaultModel | None) -> None:
        vars(self)["_model"] = model

    @cached_property
    def observables(self) -> Bits:
        """Those that the estimate flips. A large code's take a while to find, so only on demand."""
        model: FaultModel = vars(self)["_model"]
        return model.observables.of(self.values)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The decoder after a whole iteration. Messages and beliefs are as `messages` keeps them."""

    attempt: int  # which try, from 0
    alpha: float
    number: int  # within its try, from 1
    to_check: Floats
    to_variable: Floats
    log_beliefs: Floats
    decision: Paulis
    unexplained: int


@dataclass(frozen=True, eq=False)
class Trace:
    model: FaultModel
    settings: DecoderSettings
    syndrome: Bits
    log_priors: Floats
    snapshots: tuple[Snapshot, ...]
    osd: OsdSolution | None
    result: Decoding


def decode(
    code: Code | FaultModel, syndrome: ArrayLike | str, settings: DecoderSettings
) -> Decoding:
    """Decode one measured syndrome, in float64.

    Args:
        code: A code from `load_code`, or a fault model.
        syndrome: What each check reads: an array of 0 and 1, or text such as `"0110"`.
        settings: The prior and the decoder.

    Returns:
        `converged`, whether the estimate explains the syndrome, and `iterations`, over all tries.
        The estimate: `data_error` (0, 1, 2, 3 = I, X, Y, Z for each qubit), `syndrome_error`, and
        `values` for all variables together, with the `observables` that it flips. BP's last
        beliefs: `data_beliefs` shaped [n, 4] and `flip_beliefs`. `alpha` of the last try, and
        `used_osd`.

    Raises:
        ValueError: If the syndrome or a single prior does not fit the code.

    >>> from dsbp_gui.codes.catalogue import catalogue_code
    >>> one = decode(catalogue_code("five-qubit"), [1, 1, 1, 1], DecoderSettings(eps_d=0.01))
    >>> one.converged, one.iterations, one.data_error.tolist()
    (True, 1, [0, 0, 0, 2, 0])
    """
    return decode_one(as_model(code), syndrome, required_settings(settings), never_cancel)


def decode_one(
    model: FaultModel, syndrome: ArrayLike | str, settings: DecoderSettings, checkpoint: Checkpoint
) -> Decoding:
    bits, priors = _prepare(model, syndrome, settings)
    iterations = 0
    for last in _iterate(model, bits, priors, settings, past_convergence=False):  # noqa: B007
        checkpoint()
        iterations += 1
    return _conclude(model, bits, priors, settings, last, iterations)[0]


def run_trace(
    model: FaultModel,
    syndrome: ArrayLike | str,
    settings: DecoderSettings,
    *,
    past_convergence: bool = False,
    checkpoint: Checkpoint = never_cancel,
) -> Trace:
    """Decode and keep every iteration. Going past convergence does not change the result."""
    bits, priors = _prepare(model, syndrome, settings)
    most = MAX_TRACE_BYTES // (16 * model.edges + 33 * model.variables)
    snapshots: list[Snapshot] = []
    for snapshot in _iterate(model, bits, priors, settings, past_convergence=past_convergence):
        checkpoint()
        if len(snapshots) == most:
            raise InputError(
                f"Only {most:,} iterations of this code fit in the {MAX_TRACE_BYTES / 1e9:g} GB "
                "kept for stepping. Lower the iteration limit."
            )
        snapshots.append(snapshot)
    iterations = next((i for i, s in enumerate(snapshots, 1) if not s.unexplained), len(snapshots))
    result, osd = _conclude(model, bits, priors, settings, snapshots[iterations - 1], iterations)
    return Trace(model, settings, bits, priors, tuple(snapshots), osd, result)


def _prepare(
    model: FaultModel, syndrome: ArrayLike | str, settings: DecoderSettings
) -> tuple[Bits, Floats]:
    return as_syndromes(syndrome, model.checks, dimensions=1), messages.log_priors(model, settings)


def _iterate(
    model: FaultModel,
    syndrome: Bits,
    priors: Floats,
    settings: DecoderSettings,
    *,
    past_convergence: bool,
) -> Iterator[Snapshot]:
    for attempt, alpha in enumerate(settings.alphas):
        state = Propagation(model, settings, priors, syndrome, alpha)
        converged = False
        for number in range(1, settings.max_iterations + 1):
            state.iterate()
            decision = messages.hard_decision(state.beliefs, model.binary)
            unexplained = int(np.count_nonzero(model.syndrome(decision) != syndrome))
            sent = (state.to_check, state.to_variable, state.beliefs.copy())
            yield Snapshot(attempt, alpha, number, *sent, decision, unexplained)
            converged = converged or not unexplained
            if converged and not past_convergence:
                break
        if converged:
            return


def _conclude(
    model: FaultModel,
    syndrome: Bits,
    priors: Floats,
    settings: DecoderSettings,
    last: Snapshot,
    iterations: int,
) -> tuple[Decoding, OsdSolution | None]:
    osd = None
    if settings.osd and last.unexplained:
        osd = ordered_statistics(model.matrix, syndrome, last.log_beliefs, priors)
    values = (osd.values if osd else last.decision).copy()
    beliefs = messages.probabilities(last.log_beliefs)
    result = Decoding(
        converged=osd is not None or not last.unexplained,
        iterations=iterations,
        data_error=values[~model.binary],
        syndrome_error=values[model.binary],
        data_beliefs=beliefs[~model.binary],
        flip_beliefs=beliefs[model.binary, 1],
        alpha=last.alpha,
        used_osd=osd is not None,
        values=values,
        model=model,
    )
    return result, osd
