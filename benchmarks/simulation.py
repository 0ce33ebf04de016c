"""Sampling overhead, scaling over cores, memory, the paper's figures and the census."""

import tracemalloc
from functools import partial

import numpy as np

from benchmarks.common import report, wall_timed
from dsbp_gui import decode_batch
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation import paper
from dsbp_gui.simulation.census import take_census
from dsbp_gui.simulation.chunks import run_chunk
from dsbp_gui.simulation.estimates import estimate
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.noise import draw
from dsbp_gui.simulation.planning import Chunk, chunk_size
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import MOST_ERRORS, Goal
from dsbp_gui.simulation.trials import warm_up

CURVE = Curve(model=catalogue_model("hp129-ds"), eps_s_multiple=1.0)
(TASK,) = Experiment(curves=(CURVE,), eps_values=(0.01,), method="direct").tasks


def sample(shots, workers):
    return Run([TASK], Goal(MOST_ERRORS, shots), workers=workers).wait()


def median_ratio(first, second, turns):
    """The ratio of two times, taken in turns so that a change in the load hits both alike."""
    return float(np.median([wall_timed(first)[0] / wall_timed(second)[0] for _ in range(turns)]))


def overhead():
    model, count = TASK.model, chunk_size(TASK.model, TASK.settings)
    shots = draw(model, TASK.channel, count, np.random.default_rng(0))
    syndromes = np.array(
        [model.syndrome(model.values(f)) for f in shots.faults(np.arange(shots.count))]
    )
    whole = partial(run_chunk, TASK, Chunk("direct", 0, 0, count))
    extra = median_ratio(whole, partial(decode_batch, model, syndromes, TASK.settings), 60) - 1
    report("sampling and judging, on top of decoding", f"{extra:.0%}", "≤ 30%", extra <= 0.3)


def cores():
    gain = median_ratio(partial(sample, 1_000_000, 1), partial(sample, 1_000_000, 2), 7)
    report("two cores over one", f"{gain:.2f}×", "≥ 1.7", gain >= 1.7)


def memory():
    peaks = []
    for shots in (200_000, 2_000_000):
        tracemalloc.start()
        sample(shots, 1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    growth = peaks[1] / peaks[0]
    report(
        f"peak memory at ten times the shots ({peaks[1] / 1e6:.0f} MB)",
        f"{growth:.2f}×",
        "≤ 1.1",
        growth <= 1.1,
    )


def figures():
    tasks = [task for experiment in paper.experiments().values() for task in experiment.tasks]
    seconds, status = wall_timed(lambda: Run(tasks, Goal(), workers=2).wait())
    found = [estimate(task, status.counts[task.key]) for task in tasks]
    worst = max(each.standard_error / each.rate for each in found)
    report("the three figures, on two cores", f"{seconds:.2f} s", "< 10 s", seconds < 10)
    report("  their worst relative standard error", f"{worst:.1%}", "≤ 10%", worst <= 0.1005)


def census():
    seconds, found = wall_timed(
        partial(take_census, CURVE.model, CURVE.settings(0.001), 2, workers=2)
    )
    report(
        f"census of {found.patterns:,} patterns of weight 2",
        f"{seconds:.2f} s",
        "about 1 s",
        seconds < 1.5,
    )


if __name__ == "__main__":
    warm_up()
    for part in (figures, census, overhead, cores, memory):
        part()
