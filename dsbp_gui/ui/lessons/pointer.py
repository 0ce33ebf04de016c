"""A frame around the control that a lesson means."""

from PySide6.QtCore import QObject, QPoint, QRect, Qt, QTimer
from PySide6.QtWidgets import QFrame, QWidget


class Pointer(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.target: QWidget | None = None
        self._frame: QFrame | None = None
        # A control moves whenever any of its ancestors does, so its place is polled.
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._follow)

    def point_at(self, target: QWidget | None) -> None:
        self.target = target
        if target and not self._frame:
            self._frame = QFrame(target.window())
            self._frame.setObjectName("pointer")
            self._frame.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        if target:
            self._timer.start()
        else:
            self._timer.stop()
        self._follow()

    def _follow(self) -> None:
        target, frame = self.target, self._frame
        if not frame:
            return
        # A container may be covered by its own parts, and is in view all the same.
        is_seen = (
            target
            and target.isVisible()
            and (target.layout() or target.visibleRegion().rectCount())
        )
        frame.setVisible(bool(is_seen))
        if target:
            area = QRect(target.mapTo(target.window(), QPoint()), target.size()).adjusted(
                -4, -4, 4, 4
            )
            frame.setGeometry(area.intersected(target.window().rect()))
            frame.raise_()
