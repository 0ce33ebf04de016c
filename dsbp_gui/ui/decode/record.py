"""The strip under a graph in time."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph.painting import paint_shapes
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.graph.record import HEIGHT, RecordStrip, strip_of


class RecordView(QWidget):
    node_clicked = Signal(int)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        w.described(
            self,
            "Measurement record",
            "Above: what each check measured in each cycle. Below: where that changed, which is "
            "all that the decoder reads.\nA data error stays, so it makes one change. A wrong "
            "measurement "
            "(thick frame) goes away again, so it makes two.\nClick a cell to find its check.",
        )
        self.setFixedHeight(HEIGHT)
        self._preferences = preferences
        self._picture: Picture | None = None
        preferences.themed.connect(self.update)

    @property
    def strip(self) -> RecordStrip | None:
        return strip_of(self._picture, self.width()) if self._picture else None

    def show_picture(self, picture: Picture) -> None:
        old, self._picture = self._picture, picture
        if not old or old.shot is not picture.shot or old.placement is not picture.placement:
            self.setVisible(self.strip is not None)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if strip := self.strip:
            with QPainter(self) as painter:
                theme = self._preferences.theme
                painter.fillRect(self.rect(), QColor(theme.canvas))
                paint_shapes(painter, strip.shapes, theme, self.devicePixelRatioF())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (strip := self.strip) and (check := strip.check_at(event.position())) is not None:
            self.node_clicked.emit(strip.shot.model.check_node(check))
