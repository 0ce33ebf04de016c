"""Decoding every error of one weight, to find those that fail."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from dsbp_gui.codes.arrays import Indices
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.validation import checked_count
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.patterns import Patterns
from dsbp_gui.simulation.planning import chunk_size
from dsbp_gui.simulation.runner import thread_count
from dsbp_gui.simulation.tasks import LARGEST_SEED

DEFAULT_PATTERNS = 1_000_000
MOST_PATTERNS = 10**8
MAX_WEIGHT = 100
LISTED_FAILURES = 10_000


@dataclass(frozen=True)
class Failure:
    faults: Faults
    verdict: Verdict
    iterations: int

    @property
    def order(self) -> tuple[int, Faults]:
        return self.faults.weight, self.faults


@dataclass(frozen=True, eq=False)
class Census:
    weight: int
    patterns: int  # decoded
    possible: int
    verdicts: Mapping[Verdict, int]
    listed: tuple[Failure, ...]  # the first LISTED_FAILURES
    involvement: Indices  # for each variable, the failures that have a fault on it
    typical_involvement: float

    def suspects(self, most: int) -> list[int]:
        """The variables that stand out in failures, not an arbitrary few of many equals."""
        ranked = np.argsort(-self.involvement, kind="stable")[:most]
        suspects: list[int] = ranked[self.involvement[ranked] > self.typical_involvement].tolist()
        return suspects

    @property
    def sampled(self) -> bool:
        return self.patterns < self.possible

    @property
    def failures(self) -> int:
        return sum(count for verdict, count in self.verdicts.items() if not verdict.is_success)

    @property
    def not_converged(self) -> int:
        return self.verdicts[Verdict.NOT_CONVERGED]

    @property
    def summary(self) -> str:
        if not self.sampled:
            return (
                f"{self.failures:,} of all {self.patterns:,} errors of weight {self.weight} fail."
            )
        possible = f"{self.possible:,}" if self.possible < 10**12 else "over 10¹²"
        return (
            f"{self.failures:,} of a random sample of {self.patterns:,} fail; "
            f"there are {possible} errors of weight {self.weight}."
        )


def take_census(
    model: FaultModel,
    settings: DecoderSettings,
    weight: int,
    *,
    max_patterns: int = DEFAULT_PATTERNS,
    seed: int = 0,
    workers: int | None = None,
    checkpoint: Checkpoint = never_cancel,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Census:
    """Decode the errors of one weight. Only the faults that the prior allows are tried."""
    # Imported here so that numba loads on the thread that does the work.
    from dsbp_gui.simulation.trials import run_trials

    patterns = Patterns.equally_likely(model, settings, weight)
    checked_count(weight, "weight", min(patterns.heaviest, MAX_WEIGHT))
    checked_count(max_patterns, "max_patterns", MOST_PATTERNS)
    checked_count(seed, "seed", LARGEST_SEED, least=0)
    threads = thread_count(workers)
    total, size = min(patterns.size, max_patterns), chunk_size(model, settings)
    stop = np.zeros(1, dtype=np.bool_)
    verdicts, listed = np.zeros(len(Verdict), dtype=np.intp), list[Failure]()
    involvement = np.zeros(model.variables, dtype=np.intp)

    def examine(start: int) -> tuple[Indices, Indices, list[Failure]]:
        count = min(size, total - start)
        if total == patterns.size:
            shots = patterns.listed(start, count)[0]
        else:
            shots = patterns.drawn(count, np.random.default_rng([seed, start]))
        outcomes = run_trials(model, settings, shots, stop)
        failed = np.flatnonzero(outcomes.failed)[: max(LISTED_FAILURES - len(listed), 0)]
        failures = [
            Failure(faults, list(Verdict)[outcomes.verdicts[shot]], int(outcomes.iterations[shot]))
            for shot, faults in zip(failed, shots.faults(failed), strict=True)
        ]
        blamed = shots.variable[outcomes.failed[shots.shot]]
        by_verdict = np.bincount(outcomes.verdicts, minlength=verdicts.size)
        return by_verdict, np.bincount(blamed, minlength=involvement.size), failures

    pool = ThreadPoolExecutor(threads, thread_name_prefix="census")
    try:
        futures = [pool.submit(examine, start) for start in range(0, total, size)]
        futures.reverse()
        while futures:
            checkpoint()
            try:
                by_verdict, blamed, failures = futures[-1].result(timeout=0.05)
            except TimeoutError:
                continue
            futures.pop()
            verdicts += by_verdict
            involvement += blamed
            listed += failures[: LISTED_FAILURES - len(listed)]
            progress(int(verdicts.sum()), total)
    finally:
        stop[0] = True
        pool.shutdown(cancel_futures=True)
    typical = float(np.median(involvement[patterns.groups[0].variables]))
    by_name = dict(zip(Verdict, verdicts.tolist(), strict=True))
    return Census(weight, total, patterns.size, by_name, tuple(listed), involvement, typical)
