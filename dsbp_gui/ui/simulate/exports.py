"""The Simulate tab's entries under File ▸ Export."""

from pathlib import Path

from dsbp_gui.errors import Checkpoint
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.simulation.export import results_csv
from dsbp_gui.simulation.sinter_csv import sinter_text
from dsbp_gui.storage import write_atomically
from dsbp_gui.ui.documents.exports import CSV, Exports
from dsbp_gui.ui.documents.session import Session


def plotted(experiment: Experiment) -> str:
    """The codes of the curves that are shown, for the name of a file."""
    names = dict.fromkeys(curve.model.name for curve in experiment.curves if curve.visible)
    return "-".join(list(names)[:4]) or "empty"


def add_exports(exports: Exports, session: Session) -> None:
    def curves() -> None:
        work = session.workspace

        def write(path: Path, checkpoint: Checkpoint) -> None:
            text = results_csv(work.experiment, work.results, checkpoint)
            write_atomically(path, text.encode("utf-8-sig"))

        exports.write(f"{plotted(work.experiment)}-curves", CSV, write)

    def sinter() -> None:
        text = sinter_text(session.workspace.experiment.tasks, session.workspace.results)
        if text.count("\n") < 2:
            session.noticed.emit(
                "No point has been sampled directly. Choose the direct estimator under Precision."
            )
        else:
            name = f"{plotted(session.workspace.experiment)}-sinter"
            exports.write(name, CSV, lambda path, _: write_atomically(path, text.encode()))

    exports.add("Curves as CSV…", "Save every point of the plot", curves)
    exports.add(
        "Direct counts for sinter…",
        "Save the directly sampled points in sinter's CSV format",
        sinter,
    )
