"""The File ▸ Export menu."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.export_options import ExportOptions, Look, Stops
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.documents.typed_text import TypedText
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.ui.widgets.drawing import PICTURE_KINDS, Drawing
from dsbp_gui.ui.widgets.tab import Tab
from dsbp_gui.wording import listing

CSV = {".csv": "CSV table"}
_RETRY_MS = 30
_COPIED_DPI = 300


class Exports(QObject):
    """The export menu. Each tab adds its entries, and this asks for a file and writes it."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        commands: Commands,
        typed: TypedText,
        page: Callable[[], Tab],
        is_pending: Callable[[], bool],
    ) -> None:
        """`is_pending` tells whether the screen has yet to catch up with the workspace."""
        super().__init__(window)
        self._commands, self._typed, self._is_pending = commands, typed, is_pending
        self._refused = ""  # sentences on typed text that the export is without
        self._waiting: Callable[[], object] | None = None
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._retry.timeout.connect(self._go_on)
        self._window, self._session = window, session
        self._writing: dict[Job, Path] = {}
        self._style: Style | None = None  # of the last export
        self.add(
            "This graph or plot…",
            "Save this tab's graph or plot for a paper or a slide, as PDF, SVG or PNG",
            lambda: self.save_picture(page().subject, page().drawing()),
            "Ctrl+E",
        )
        commands.add(
            "Edit",
            "Copy the picture",
            "Copy this tab's graph or plot",
            partial(self._begin, lambda: self._copy(page().drawing())),
            "Ctrl+Shift+C",
        )

    @property
    def is_waiting(self) -> bool:
        """Whether an export is waiting for the decoding or the plot that it is to show."""
        return self._waiting is not None

    def add(self, text: str, tip: str, export: Callable[[], object], *keys: str) -> None:
        self._commands.add("File/Export", text, tip, partial(self._begin, export), *keys)

    def _begin(self, export: Callable[[], object]) -> None:
        self._refused, self._waiting = self._typed.take(), export
        if self._is_pending():
            self._session.noticed.emit("The export will begin once the screen is up to date.")
        self._go_on()

    def _go_on(self) -> None:
        if self._is_pending():
            self._retry.start()
        elif export := self._waiting:
            self._waiting = None
            export()

    def _saved(self, path: Path) -> str:
        return f"Saved {path.name}. {self._refused}" if self._refused else f"Saved {path}."

    def save_picture(self, name: str, drawing: Drawing) -> None:
        def save(look: Look) -> None:
            if path := self._ask(name, PICTURE_KINDS):
                try:
                    drawing.restyled(look.style).save(path, look.scale)
                    self._session.noticed.emit(self._saved(path))
                except InputError as error:
                    dialogs.complain(self._window, str(error))

        self.ask_for_look(drawing, save)

    def ask_for_look(
        self, drawing: Drawing, chosen: Callable[[Look], None], stops: Stops | None = None
    ) -> None:
        style = self._style or Style(theme=self._session.preferences.theme)

        def remember(look: Look) -> None:
            # Steps are always slides, which says nothing of the next figure.
            self._style = replace(look.style, sheet=style.sheet) if stops else look.style
            chosen(look)

        ExportOptions(self._window, drawing, remember, style, stops).open()

    def write(
        self, name: str, kinds: Mapping[str, str], write: Callable[[Path, Checkpoint], None]
    ) -> None:
        """Ask for a file, and run `write` on it in the background."""
        if path := self._ask(name, kinds):
            self._session.noticed.emit(f"Writing {path.name}…")
            job = Job(self)  # its own, so that a second export does not cancel this one

            self._writing[job], saved = path, self._saved(path)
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
                lambda _: finish(self._session.noticed.emit, saved),
                partial(finish, self._complain),
            )

    def may_abandon(self) -> bool:
        names = listing(path.name for path in self._writing.values())
        return not names or dialogs.ask_to_close(self._window, f"Still writing {names}.")

    def _complain(self, text: str) -> None:
        self._session.noticed.emit("")
        dialogs.complain(self._window, text)

    def _copy(self, drawing: Drawing) -> None:
        """Copy a picture, in the style of the last export if there was one."""
        styled = drawing.restyled(self._style) if self._style else drawing
        QApplication.clipboard().setImage(styled.image(styled.scale_at(_COPIED_DPI)))
        self._session.noticed.emit(f"Copied the picture. {self._refused}".strip())

    def _ask(self, name: str, kinds: Mapping[str, str]) -> Path | None:
        return dialogs.ask_where_to_save(self._window, "Export", name, kinds)
