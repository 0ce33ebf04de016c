"""A workspace file as the place where a run's counts are kept."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from dsbp_gui.errors import InputError
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import save_workspace
from dsbp_gui.workspace.state import Workspace


class WorkspaceStore:
    """The experiment's curves and points join those that the file already has."""

    def __init__(self, path: Path, experiment: Experiment) -> None:
        new = Workspace(code=experiment.curves[0].code, experiment=experiment)
        work = open_workspace(path) if path.exists() else new
        old = work.experiment
        if (old.method, old.seed) != (experiment.method, experiment.seed):
            raise InputError(
                f"{path} holds counts for --method {old.method} --seed {old.seed}; give the same."
            )
        joined = replace(
            old,
            curves=(
                *old.curves,
                *(curve for curve in experiment.curves if curve not in old.curves),
            ),
            eps_values=tuple(sorted({*old.eps_values, *experiment.eps_values})),
            goal=experiment.goal,
        )
        self._path, self._work = path, replace(work, experiment=joined)
        self.counts = {
            t.key: work.results[t.key] for t in experiment.tasks if t.key in work.results
        }
        self.record({})

    def record(self, results: Mapping[str, Counts]) -> None:
        save_workspace(replace(self._work, results={**self._work.results, **results}), self._path)
