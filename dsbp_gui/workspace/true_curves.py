"""Going on from curves that release 0.1 counted under an approximation of their circuit."""

from dataclasses import replace

from dsbp_gui.models.detectors import sampled_from_circuit
from dsbp_gui.simulation.experiment import Curve
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.own_models import with_free_name
from dsbp_gui.workspace.state import Workspace


def with_true_curves(work: Workspace) -> Workspace:
    """Each approximate curve that is shown gets a twin, whose shots come from the circuit itself.

    The approximate curve stays if it has counts.
    """
    experiment = work.experiment
    present = [replace(curve, visible=True) for curve in experiment.curves]
    curves, twins = list[Curve](), list[Curve]()
    for curve, tasks in zip(experiment.curves, experiment.curve_tasks, strict=True):
        if not (curve.visible and tasks and curve.is_approximate):
            curves.append(curve)
            continue
        if any(task.key in work.results for task in tasks):
            curves.append(curve)
        model = with_free_name(sampled_from_circuit(curve.model), work.own_models)
        if (twin := replace(curve, model=model)) not in (*present, *twins):
            twins.append(twin)
    if (*curves, *twins) == experiment.curves:
        return work
    return edits.with_experiment(work, curves=(*curves, *twins))
