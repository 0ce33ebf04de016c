"""A workspace file as the place where a run's counts are kept."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import read_file
from dsbp_gui.simulation.counts import Counts, furthest
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.simulation.tasks import Task
from dsbp_gui.storage import digest, locked
from dsbp_gui.workspace.links import folder_of
from dsbp_gui.workspace.merging import joined
from dsbp_gui.workspace.opening import parse_workspace
from dsbp_gui.workspace.saving import save_workspace
from dsbp_gui.workspace.state import Workspace


class WorkspaceStore:
    """A workspace file. At each write the experiment's curves and points join those it has."""

    def __init__(self, path: Path, experiment: Experiment) -> None:
        self.path, self._experiment = path, experiment
        self._work = Workspace(model=experiment.curves[0].model, experiment=experiment)
        self._digest = ""
        with locked(path):
            self._catch_up()
            old = self._work.experiment
            if (old.method, old.seed) != (experiment.method, experiment.seed):
                raise InputError(
                    f"{path} holds counts for --method {old.method} --seed {old.seed}; "
                    "give the same."
                )
            self._write(replace(self._work, experiment=replace(old, goal=experiment.goal)))

    def unsaved(self, results: Mapping[str, Counts]) -> Mapping[str, Counts]:
        return results

    def including(self, unsaved: Mapping[str, Counts]) -> dict[str, Counts]:
        known = furthest(self._work.results, unsaved)
        return {task.key: known[task.key] for task in self._experiment.tasks if task.key in known}

    def counts_of(self, tasks: Sequence[Task]) -> dict[str, Counts]:
        results = self._work.results
        return {task.key: results[task.key] for task in tasks if task.key in results}

    def record(self, results: Mapping[str, Counts]) -> None:
        with locked(self.path):
            self._catch_up()
            counted = {key: counts for key, counts in results.items() if counts.overall.shots}
            self._write(replace(self._work, results=furthest(self._work.results, counted)))

    def _catch_up(self) -> None:
        """Take in whatever another writer has done to the file."""
        if self.path.exists() and digest(content := read_file(self.path)) != self._digest:
            theirs = parse_workspace(content, self.path.name, folder_of(self.path))
            self._work = replace(
                theirs,
                experiment=joined(theirs.experiment, self._experiment),
                results=furthest(theirs.results, self._work.results),
            )

    def _write(self, work: Workspace) -> None:
        self._work, self._digest = work, save_workspace(work, self.path)
