"""A side panel that works only while it is in view."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.ui.decode.model import DecodeModel, Side
from dsbp_gui.ui.jobs import Job


class Tool(QWidget):
    def __init__(self, model: DecodeModel) -> None:
        super().__init__()
        self.model, self.job = model, Job(self)
        model.decoded.connect(self._restart)
        model.session.preferences.themed.connect(self._restart)

    def examine(self, side: Side | None) -> None:
        """Called for each decoding; with None while one is under way."""
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._restart()

    def hideEvent(self, event: QHideEvent) -> None:
        self._restart()

    def _restart(self) -> None:
        self.job.cancel()
        self.model.ring(self)
        if self.isVisible():
            self.examine(self.model.watched)
