"""The File ▸ Export menu."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from dsbp_gui.decoding.trace_export import save_trace
from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.formats.saving import FORMATS, save_matrix
from dsbp_gui.simulation.export import results_csv
from dsbp_gui.simulation.sinter_csv import sinter_text
from dsbp_gui.storage import write_atomically
from dsbp_gui.ui import dialogs
from dsbp_gui.ui.commands import Commands
from dsbp_gui.ui.decode.stage import decoder_name
from dsbp_gui.ui.decode.tab import DecodeTab
from dsbp_gui.ui.drawing import PICTURE_KINDS, Drawing
from dsbp_gui.ui.graph.figure import save_animation
from dsbp_gui.ui.jobs import Job
from dsbp_gui.ui.session import Session

_CSV = {".csv": "CSV table"}


class Exports(QObject):
    def __init__(
        self,
        window: QWidget,
        session: Session,
        commands: Commands,
        decode: DecodeTab,
        drawing: Callable[[], Drawing],
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._decode = window, session, decode
        add = partial(commands.add, "File/Export")
        add(
            "This graph or plot…",
            "Save this tab's graph or plot as PNG, SVG or PDF",
            partial(self._picture, drawing),
            "Ctrl+E",
        )
        add(
            "History plots…",
            "Save the beliefs against time as PNG, SVG or PDF",
            partial(self._picture, decode.history.drawing),
        )
        add("Decoding as an animation…", "Save the steps as an animated GIF", self._animation)
        add(
            "Messages and beliefs…",
            "Save every message and belief of this decoding as CSV or JSON",
            self._trace,
        )
        add(
            "Check matrix…",
            "Save the code as Pauli strings, alist, Matrix Market or npz",
            self._matrix,
        )
        add("Curves as CSV…", "Save every point of the plot", self._curves)
        add(
            "Direct counts for sinter…",
            "Save the directly sampled points in sinter's CSV format",
            self._sinter,
        )
        commands.add(
            "Edit",
            "Copy the picture",
            "Copy this tab's graph or plot",
            partial(self._copy, drawing),
            "Ctrl+Shift+C",
        )

    def _copy(self, drawing: Callable[[], Drawing]) -> None:
        QApplication.clipboard().setImage(drawing().image())
        self._session.noticed.emit("Copied the picture.")

    def _picture(self, make: Callable[[], Drawing | None]) -> None:
        if (drawing := make()) and (path := self._ask("picture", PICTURE_KINDS)):
            try:
                drawing.save(path)  # plots can be painted only on this thread
                self._session.noticed.emit(f"Saved {path}.")
            except InputError as error:
                dialogs.complain(self._window, str(error))

    def _animation(self) -> None:
        if side := self._decode.model.watched:
            picture, ending = (
                self._decode.stage.pictures()[self._decode.model.watched_side],
                f"{side.outcome.headline} ({decoder_name(side.timeline.trace.settings)}).",
            )
            self._write(
                "decoding",
                {".gif": "Animated GIF"},
                partial(save_animation, picture, side.timeline, ending),
            )

    def _trace(self) -> None:
        if side := self._decode.model.watched:
            self._write(
                "trace",
                {**_CSV, ".json": "JSON"},
                lambda path, _: save_trace(side.timeline.trace, path),
            )

    def _matrix(self) -> None:
        code = self._session.workspace.code
        self._write("checks", FORMATS, lambda path, _: save_matrix(code, path))

    def _curves(self) -> None:
        work = self._session.workspace
        self._write(
            "curves",
            _CSV,
            lambda path, checkpoint: write_atomically(
                path, results_csv(work.experiment, work.results, checkpoint).encode("utf-8-sig")
            ),
        )

    def _sinter(self) -> None:
        work = self._session.workspace
        text = sinter_text(work.experiment.tasks, work.results)
        if text.count("\n") < 2:
            self._session.noticed.emit(
                "No point has been sampled directly. Choose the direct estimator under Precision."
            )
        else:
            self._write("sinter", _CSV, lambda path, _: write_atomically(path, text.encode()))

    def _ask(self, what: str, kinds: Mapping[str, str]) -> Path | None:
        return dialogs.ask_where_to_save(
            self._window, "Export", f"{self._session.workspace.code.name}-{what}", kinds
        )

    def _write(
        self, what: str, kinds: Mapping[str, str], write: Callable[[Path, Checkpoint], None]
    ) -> None:
        if path := self._ask(what, kinds):
            self._session.noticed.emit(f"Writing {path.name}…")
            job = Job(self)  # its own, so that a second export does not cancel this one

            def finish(tell: Callable[[str], None], text: str) -> None:
                job.deleteLater()
                tell(text)

            job.start(
                partial(write, path),
                lambda _: finish(self._session.noticed.emit, f"Saved {path}."),
                partial(finish, partial(dialogs.complain, self._window)),
            )
