"""Counts that release 0.1 left of a circuit whose channels it took as independent."""

from dataclasses import replace

from dsbp_gui.cli.keeping import Store
from dsbp_gui.models.detectors import approximated
from dsbp_gui.simulation.counts import furthest
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.simulation.journal import Journal


def approximate_counts_note(experiment: Experiment, store: Store | None) -> str:
    """What the same command counted under the approximation; "" if there is nothing."""
    (curve,) = experiment.curves
    if curve.model.can.draw_faults:
        return ""
    earlier = replace(experiment, curves=(replace(curve, model=approximated(curve.model)),))
    if store:
        unwritten = Journal(earlier.tasks, store.path.resolve()).counts
        counts, place = furthest(store.counts_of(earlier.tasks), unwritten), str(store.path)
    else:
        counts, place = Journal(earlier.tasks, earlier.goal).counts, "An unfinished run"
    if not (points := earlier.points(0, counts)):
        return ""
    found = points[0].estimate
    return (
        f"{place} also has {found.shots:,} approximate shots (rate {found.rate:.3g}), drawn as if "
        "the channels were independent. They are kept apart from these."
    )
