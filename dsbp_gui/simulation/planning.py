"""Which shots a task needs next.

A task advances in rounds of chunks. A round depends on the counts so far and on nothing else, such
as time or the number of workers, so a seed fixes the whole run and any run can be continued.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.estimates import Estimate, estimate, stratum_size, visited_strata
from dsbp_gui.simulation.noise import weight_distribution
from dsbp_gui.simulation.tasks import MOST_SHOTS, Goal, Task

_FIRST_SHOTS = 128
_GROWTH = 3
_CHUNKS_PER_ROUND = 32
_LISTED_AT_ONCE = 2048
# At most this many edge updates and bytes a chunk: a fraction of a second, and a few megabytes.
_CHUNK_WORK, _CHUNK_BYTES = 150_000_000, 4_000_000
# Strata are visited until the rest could add no more than this share of the standard error.
_NEGLIGIBLE = 0.05


@dataclass(frozen=True)
class Chunk:
    """Shots start to start + count of one stream: a pure function of these and the task."""

    stream: Literal["direct", "drawn", "listed"]
    weight: int
    start: int
    count: int


def chunk_size(model: FaultModel, settings: DecoderSettings) -> int:
    work = model.edges * settings.max_iterations * min(len(settings.alphas), 2)
    return max(64, min(_CHUNK_WORK // max(work, 1), _CHUNK_BYTES // model.nodes))


def next_round(task: Task, counts: Counts, goal: Goal) -> list[Chunk]:
    """The chunks that a task needs next; none once its goal is reached."""
    budget = goal.max_shots - counts.overall.shots
    size = chunk_size(task.model, task.settings)
    if task.estimator == "direct":
        faulty = decoded_share(task)
        size = int(size / faulty)
        wanted = _direct(counts.direct, goal, math.ceil(_FIRST_SHOTS / faulty))
    else:
        wanted = _stratified(task, counts, goal, budget)
    chunks = []
    for want in wanted:
        count = min(want.count, budget, _CHUNKS_PER_ROUND * size)
        budget -= count
        starts = range(want.start, want.start + count, size)
        chunks += [Chunk(want.stream, want.weight, s, min(size, starts.stop - s)) for s in starts]
    return chunks


def has_reached(task: Task, counts: Counts, goal: Goal) -> bool:
    """Whether the counts are as precise as was asked, whatever the shot limit."""
    if task.estimator == "direct":
        return counts.direct.errors >= goal.max_errors
    return not _stratified(task, counts, goal, MOST_SHOTS)


def effort(task: Task, counts: Counts) -> float:
    """About how many shots have been decoded."""
    return counts.overall.shots * decoded_share(task)


def progress(current: Estimate | None, goal: Goal) -> float:
    """Roughly which share of a task's work is done."""
    if current is None:
        return 0.0
    if current.estimator == "direct":
        precision = current.errors / goal.max_errors
    else:
        uncertainty = current.standard_error + current.unvisited
        precision = (
            min(goal.relative_error * current.rate / uncertainty, 1.0) ** 2 if uncertainty else 1.0
        )
    return min(max(precision, current.shots / goal.max_shots), 1.0)


def decoded_share(task: Task) -> float:
    """The share of shots that take work: direct sampling skips those that have no fault."""
    if not task.model.can.draw_faults:
        return 1.0
    faulty = float(weight_distribution(task.model, task.channel)[1:].sum())
    return max(faulty, 1e-8) if task.estimator == "direct" else 1.0


def _direct(tally: Tally, goal: Goal, first: int) -> list[Chunk]:
    missing = goal.max_errors - tally.errors
    if missing <= 0:
        return []
    likely = math.ceil((missing + 1) * tally.shots / (tally.errors + 1))
    return [Chunk("direct", 0, tally.shots, max(first, min(likely, _GROWTH * tally.shots)))]


def _stratified(task: Task, counts: Counts, goal: Goal, budget: int) -> list[Chunk]:
    current = estimate(task, counts)
    allowed = goal.relative_error * current.rate if current else 0.0
    wanted = _new_strata(task, counts, _NEGLIGIBLE * allowed, budget)
    if current is None or current.standard_error <= allowed:
        return wanted
    uncertain = [stratum for stratum in visited_strata(task, counts) if not stratum.exact]
    spreads = sum(stratum.spread for stratum in uncertain)
    for stratum in uncertain:
        weight, shots = stratum.weight or 0, stratum.tally.shots
        # Neyman's allocation, with a margin so that the goal is not approached in tiny steps.
        ideal = 1.1 * (stratum.spread / allowed) * (spreads / allowed) if allowed else math.inf
        if ideal <= shots:
            continue
        more = math.ceil(max(min(ideal - shots, _GROWTH * shots), _FIRST_SHOTS))
        size = stratum_size(task.model, task.channel, weight)
        listed = counts.listed.get(weight, Tally()).shots
        if (listed or 2 * (shots + more) >= size) and size - listed <= budget:
            wanted.append(Chunk("listed", weight, listed, size - listed))
        else:
            wanted.append(Chunk("drawn", weight, shots, more))
    return wanted


def _new_strata(task: Task, counts: Counts, negligible: float, budget: int) -> list[Chunk]:
    chances = weight_distribution(task.model, task.channel).copy()
    chances[[stratum.weight or 0 for stratum in visited_strata(task, counts)]] = 0
    order = np.argsort(-chances, kind="stable")
    left = np.cumsum(chances[order][::-1])[::-1]
    # With no failure seen yet there is no scale, so look a good way further.
    weights = order[left > (negligible or left[0] * 1e-3)].tolist()
    share = max(budget // max(len(weights), 1), 1)
    wanted = []
    for weight in weights:
        size = stratum_size(task.model, task.channel, weight)
        listed = counts.listed.get(weight, Tally()).shots
        if size <= min(_LISTED_AT_ONCE, share):
            wanted.append(Chunk("listed", weight, listed, size - listed))
        else:
            wanted.append(Chunk("drawn", weight, 0, min(_FIRST_SHOTS, share)))
    return wanted
