"""The whole check matrix at a glance, with a frame around the part that the grid shows."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractItemView, QSizePolicy, QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.code.grid import MatrixGrid

_HEIGHT = 170


class MatrixOverview(QWidget):
    def __init__(self, grid: MatrixGrid) -> None:
        super().__init__()
        w.described(
            self,
            "Overview of the matrix",
            "The whole matrix. Click or drag to scroll the grid there.",
        )
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(50)
        self.setMaximumHeight(_HEIGHT)
        self._grid = grid
        self._drawn: tuple[object, QImage] = (None, QImage())
        for bar in (grid.horizontalScrollBar(), grid.verticalScrollBar()):
            bar.valueChanged.connect(self.update)
            bar.rangeChanged.connect(self.update)

    @property
    def area(self) -> QRectF:
        matrix = self._grid.cells.matrix
        scale = min((self.width() - 2) / matrix.n, (self.height() - 2) / matrix.m)
        area = QRectF(0, 0, max(scale * matrix.n, 24), max(scale * matrix.m, 24))
        area.moveCenter(QRectF(self.rect()).center())
        return area

    def paintEvent(self, event: QPaintEvent) -> None:
        grid, area = self._grid, self.area
        matrix, theme, view = grid.cells.matrix, grid.cells.theme, grid.viewport().rect()
        if self._drawn[0] != (key := (matrix, theme, area)):
            self._drawn = key, self._image(area)
        left, top = max(grid.columnAt(0), 0), max(grid.rowAt(0), 0)
        # Past the last row or column Qt says −1.
        right, bottom = (
            grid.columnAt(view.right()) % matrix.n + 1,
            grid.rowAt(view.bottom()) % matrix.m + 1,
        )
        x, y = area.width() / matrix.n, area.height() / matrix.m
        with QPainter(self) as painter:
            painter.drawImage(area, self._drawn[1])
            painter.setPen(QColor(theme.border))
            painter.drawRect(area)
            painter.setPen(QPen(QColor(theme.accent), 2))
            painter.drawRect(
                QRectF(
                    area.left() + x * left,
                    area.top() + y * top,
                    x * (right - left),
                    y * (bottom - top),
                )
            )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            area, matrix, place = (
                self.area,
                self._grid.cells.matrix,
                event.position() - self.area.topLeft(),
            )
            row = int(np.clip(place.y() / area.height() * matrix.m, 0, matrix.m - 1))
            column = int(np.clip(place.x() / area.width() * matrix.n, 0, matrix.n - 1))
            self._grid.scrollTo(
                self._grid.cells.index(row, column), QAbstractItemView.ScrollHint.PositionAtCenter
            )

    def _image(self, area: QRectF) -> QImage:
        """The matrix as an image, with at most a cell for each pixel so that no entry is lost."""
        matrix, theme = self._grid.cells.matrix, self._grid.cells.theme
        width, height = min(matrix.n, int(area.width())), min(matrix.m, int(area.height()))
        cells = np.zeros((height, width), dtype=np.uint8)
        cells[matrix.edge_check * height // matrix.m, matrix.edge_qubit * width // matrix.n] = (
            matrix.edge_pauli
        )
        colours = np.array(
            [QColor(each).rgb() for each in (theme.canvas, *theme.paulis[1:])], dtype=np.uint32
        )
        return QImage(colours[cells].tobytes(), width, height, QImage.Format.Format_RGB32).copy()
