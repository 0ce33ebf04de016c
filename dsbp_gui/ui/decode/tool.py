"""A side panel that works only while it is in view, or while the Inspector covers it."""

from typing import ClassVar

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.state import DecodeState, Side


class Tool(QWidget):
    NAME: ClassVar[str]  # in lessons, and in `Session.wanted`
    TITLE: ClassVar[str]
    TIP: ClassVar[str]
    KEY: ClassVar[str]
    IS_FOR_AN_AUDIENCE: ClassVar[bool] = False  # so it stays open when a presentation starts

    def __init__(self, state: DecodeState) -> None:
        """`job` is cancelled, and the tool's marks withdrawn, before each `examine`."""
        super().__init__()
        self.state, self.job = state, Job(self)
        self._is_covered = self._is_working = False
        state.decoded.connect(self._restart)
        state.session.preferences.themed.connect(self._restart)

    @property
    def is_offered(self) -> bool:
        """Whether it has a tab before it is asked for."""
        return True

    def examine(self, side: Side | None) -> None:
        """Show what the tool makes of a decoding. `side` is None while one is under way."""
        raise NotImplementedError

    def set_aside(self) -> None:
        """Stop any further jobs. This comes before each `examine`, and when the tool is hidden."""

    def add_commands(self, commands: Commands) -> None:
        """Menu entries for what the tool's buttons do."""

    def set_covered(self, covered: bool) -> None:
        """While the Inspector covers a tool, that tool's marks and close-up stay on the graph."""
        self._is_covered = covered
        self._follow_visibility()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_visibility()

    def hideEvent(self, event: QHideEvent) -> None:
        self._follow_visibility()

    def _follow_visibility(self) -> None:
        if self._is_working != (self.isVisible() or self._is_covered):
            self._restart()

    def _restart(self) -> None:
        self.job.cancel()
        self.set_aside()
        self.state.highlight(self)
        self._is_working = self.isVisible() or self._is_covered
        if self._is_working:
            self.examine(self.state.watched)
