"""The File ▸ Export menu."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.export_options import ExportOptions, Look, Stops
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.ui.widgets.drawing import PICTURE_KINDS, Drawing
from dsbp_gui.ui.widgets.tab import Tab
from dsbp_gui.ui.widgets.theme import Theme
from dsbp_gui.wording import listing

CSV = {".csv": "CSV table"}


class Exports(QObject):
    """Each tab adds its own entries, and this asks for a file and writes it."""

    def __init__(
        self, window: QWidget, session: Session, commands: Commands, page: Callable[[], Tab]
    ) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self._writing: dict[Job, Path] = {}
        self._theme: Theme | None = None  # of the last export
        self.add = partial(commands.add, "File/Export")
        self.add(
            "This graph or plot…",
            "Save this tab's graph or plot as PNG, SVG or PDF",
            lambda: self.save_picture(page().subject, page().drawing),
            "Ctrl+E",
        )
        commands.add(
            "Edit",
            "Copy the picture",
            "Copy this tab's graph or plot",
            lambda: self._copy(page().drawing()),
            "Ctrl+Shift+C",
        )

    def save_picture(self, name: str, draw: Callable[[Theme], Drawing]) -> None:
        def save(look: Look) -> None:
            if path := self._ask(name, PICTURE_KINDS):
                try:
                    draw(look.theme).save(path, look.scale)  # plots paint only on this thread
                    self._session.noticed.emit(f"Saved {path}.")
                except InputError as error:
                    dialogs.complain(self._window, str(error))

        self.ask_for_look(draw, save)

    def ask_for_look(
        self,
        draw: Callable[[Theme], Drawing],
        chosen: Callable[[Look], None],
        stops: Stops | None = None,
    ) -> None:
        def remember(look: Look) -> None:
            self._theme = look.theme
            chosen(look)

        theme = self._theme or self._session.preferences.theme
        ExportOptions(self._window, draw, remember, theme, stops).open()

    def write(
        self, name: str, kinds: Mapping[str, str], write: Callable[[Path, Checkpoint], None]
    ) -> None:
        """`write` runs in the background."""
        if path := self._ask(name, kinds):
            self._session.noticed.emit(f"Writing {path.name}…")
            job = Job(self)  # its own, so that a second export does not cancel this one

            self._writing[job] = path
            progress = dialogs.progress(self._window, f"Writing {path.name}…")

            def finish(tell: Callable[[str], None], text: str) -> None:
                if self._writing.pop(job, None):
                    job.cancel()
                    job.deleteLater()
                    progress.hide()
                    progress.deleteLater()
                    tell(text)

            progress.canceled.connect(
                partial(finish, self._session.noticed.emit, f"Stopped writing {path.name}.")
            )
            job.start(
                partial(write, path),
                lambda _: finish(self._session.noticed.emit, f"Saved {path}."),
                partial(finish, self._complain),
            )

    def may_abandon(self) -> bool:
        names = listing(path.name for path in self._writing.values())
        return not names or dialogs.ask_to_close(self._window, f"Still writing {names}.")

    def _complain(self, text: str) -> None:
        self._session.noticed.emit("")
        dialogs.complain(self._window, text)

    def _copy(self, drawing: Drawing) -> None:
        QApplication.clipboard().setImage(drawing.image())
        self._session.noticed.emit("Copied the picture.")

    def _ask(self, name: str, kinds: Mapping[str, str]) -> Path | None:
        return dialogs.ask_where_to_save(self._window, "Export", name, kinds)
