"""The float64 decoder, which can keep a snapshot of every iteration. It does not need numba."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Bits, Floats, Paulis
from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.osd import OsdSolution, ordered_statistics
from dsbp_gui.decoding.schedules import Propagation
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.tanner import TannerGraph, tanner_graph
from dsbp_gui.errors import Checkpoint, InputError, never_cancel

MAX_TRACE_BYTES = 1_000_000_000


@dataclass(frozen=True, eq=False)
class Decoding:
    """The answer for one syndrome."""

    converged: bool  # the estimate explains the syndrome, whichever stage found it
    iterations: int  # summed over the tries of an adaptive α
    data_error: Paulis
    syndrome_error: Bits
    data_beliefs: Floats  # [n, 4]: I, X, Y, Z
    flip_beliefs: Floats  # [m]
    alpha: float  # of the last try
    used_osd: bool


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
    graph: TannerGraph
    settings: DecoderSettings
    syndrome: Bits
    log_priors: Floats
    snapshots: tuple[Snapshot, ...]
    osd: OsdSolution | None
    result: Decoding


def decode(code: Code, syndrome: ArrayLike | str, settings: DecoderSettings) -> Decoding:
    """Decode one measured syndrome.

    >>> from dsbp_gui.codes.catalogue import catalogue_code
    >>> one = decode(catalogue_code("five-qubit"), [1, 1, 1, 1], DecoderSettings(eps_d=0.01))
    >>> one.converged, one.iterations, one.data_error.tolist()
    (True, 1, [0, 0, 0, 2, 0])
    """
    graph, bits, priors = _prepare(code, syndrome, settings)
    snapshots = enumerate(_iterate(graph, bits, priors, settings, past_convergence=False), 1)
    iterations, last = max(snapshots, key=lambda numbered: numbered[0])
    return _conclude(code, bits, priors, settings, last, iterations)[0]


def run_trace(
    code: Code,
    syndrome: ArrayLike | str,
    settings: DecoderSettings,
    *,
    past_convergence: bool = False,
    checkpoint: Checkpoint = never_cancel,
) -> Trace:
    """Decode and keep every iteration. Going past convergence does not change the result."""
    graph, bits, priors = _prepare(code, syndrome, settings)
    most = MAX_TRACE_BYTES // (16 * graph.edges + 33 * graph.variables)
    snapshots: list[Snapshot] = []
    for snapshot in _iterate(graph, bits, priors, settings, past_convergence=past_convergence):
        checkpoint()
        if len(snapshots) == most:
            raise InputError(
                f"Only {most:,} iterations of this code fit in the {MAX_TRACE_BYTES / 1e9:g} GB "
                "kept for stepping. Lower the iteration limit."
            )
        snapshots.append(snapshot)
    iterations = next((i for i, s in enumerate(snapshots, 1) if not s.unexplained), len(snapshots))
    result, osd = _conclude(code, bits, priors, settings, snapshots[iterations - 1], iterations)
    return Trace(graph, settings, bits, priors, tuple(snapshots), osd, result)


def _prepare(
    code: Code, syndrome: ArrayLike | str, settings: DecoderSettings
) -> tuple[TannerGraph, Bits, Floats]:
    graph = tanner_graph(code)
    return graph, as_syndromes(syndrome, code.m, dimensions=1), messages.log_priors(graph, settings)


def _iterate(
    graph: TannerGraph,
    syndrome: Bits,
    priors: Floats,
    settings: DecoderSettings,
    *,
    past_convergence: bool,
) -> Iterator[Snapshot]:
    for attempt, alpha in enumerate(settings.alphas):
        state = Propagation(graph, settings.schedule, priors, syndrome, alpha)
        converged = False
        for number in range(1, settings.max_iterations + 1):
            state.iterate()
            decision = messages.hard_decision(state.beliefs, graph.code.n)
            unexplained = int(np.count_nonzero(graph.syndrome(decision) != syndrome))
            sent = (state.to_check, state.to_variable, state.beliefs.copy())
            yield Snapshot(attempt, alpha, number, *sent, decision, unexplained)
            converged = converged or not unexplained
            if converged and not past_convergence:
                break
        if converged:
            return


def _conclude(
    code: Code,
    syndrome: Bits,
    priors: Floats,
    settings: DecoderSettings,
    last: Snapshot,
    iterations: int,
) -> tuple[Decoding, OsdSolution | None]:
    osd = None
    if settings.osd and last.unexplained:
        osd = ordered_statistics(code, syndrome, last.log_beliefs, priors)
    values = (osd.values if osd else last.decision).copy()
    beliefs = messages.probabilities(last.log_beliefs)
    result = Decoding(
        converged=osd is not None or not last.unexplained,
        iterations=iterations,
        data_error=values[: code.n],
        syndrome_error=values[code.n :],
        data_beliefs=beliefs[: code.n],
        flip_beliefs=beliefs[code.n :, 1],
        alpha=last.alpha,
        used_osd=osd is not None,
    )
    return result, osd
