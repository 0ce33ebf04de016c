"""The check matrix as a coloured grid."""

from functools import lru_cache

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.pauli import LETTERS, Z
from dsbp_gui.ui.widgets import described
from dsbp_gui.ui.widgets.theme import LIGHT, Theme, blend

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole


class _Cells(QAbstractTableModel):
    def __init__(self, parent: QWidget, matrix: CheckMatrix) -> None:
        super().__init__(parent)
        self.matrix, self.theme = matrix, LIGHT
        self.shows_bits = False  # a Z is then a 1
        self.clashing, self.offending = frozenset[int](), frozenset[int]()

    def value(self, index: _Index) -> int:
        return int(_row(self.matrix, index.row())[index.column()])

    def rowCount(self, parent: _Index | None = None) -> int:
        return self.matrix.m

    def columnCount(self, parent: _Index | None = None) -> int:
        return self.matrix.n

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        if role == _TEXT:
            return ("·111" if self.shows_bits else "·XYZ")[self.value(index)]
        if role == _BACKGROUND:
            value, theme = self.value(index), self.theme
            if value and self.shows_bits:
                return QColor(theme.muted)
            if value:
                return QColor(theme.paulis[value])
            return blend(
                theme.warning, theme.canvas, 0.8 if index.column() in self.offending else 1
            )
        if role == _FOREGROUND:
            return QColor(self.theme.canvas if self.value(index) else self.theme.muted)
        return Qt.AlignmentFlag.AlignCenter if role == _ALIGNMENT else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> object:
        is_row = orientation == Qt.Orientation.Vertical
        marked = section in (self.clashing if is_row else self.offending)
        if role == _TEXT:
            number = section + 1
            if is_row:
                return f"✗ {number} " if marked else f"{number} "
            return f"{number}!" if marked else str(number)
        return QColor(self.theme.bad) if role == _FOREGROUND and marked else None


# Looking up a Qt enum is slow, and a view asks for seven roles of every cell.
_TEXT, _BACKGROUND, _FOREGROUND, _ALIGNMENT = map(
    int, (_Role.DisplayRole, _Role.BackgroundRole, _Role.ForegroundRole, _Role.TextAlignmentRole)
)
_row = lru_cache(maxsize=128)(CheckMatrix.row)


class MatrixGrid(QTableView):
    entered = Signal(int, int, int)  # check, qubit, Pauli

    def __init__(self, matrix: CheckMatrix) -> None:
        super().__init__()
        described(
            self,
            "Check matrix",
            (
                "Type X, Y, Z or I in a cell (0 or 1 in a classical code), or double-click it. "
                "Click row numbers to select rows; Ctrl adds more."
            ),
        )
        self.cells = _Cells(self, matrix)
        self.setModel(self.cells)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setMinimumSectionSize(10)
        self.doubleClicked.connect(self._cycle)

    @property
    def chosen_rows(self) -> list[int]:
        """The selected rows, in the order in which they were selected."""
        selection = self.selectionModel().selection()
        ranges = map(selection.at, range(selection.count()))
        return list(
            dict.fromkeys(row for part in ranges for row in range(part.top(), part.bottom() + 1))
        )

    def show_matrix(
        self, matrix: CheckMatrix, clashing: frozenset[int], offending: frozenset[int], theme: Theme
    ) -> None:
        cells = self.cells
        resized = (matrix.n, matrix.m) != (cells.matrix.n, cells.matrix.m)
        if resized:
            cells.beginResetModel()
        cells.matrix, cells.clashing, cells.offending, cells.theme = (
            matrix,
            clashing,
            offending,
            theme,
        )
        if resized:
            cells.endResetModel()
        metrics = self.fontMetrics()
        side = metrics.height() + (18 if max(matrix.n, matrix.m) <= 12 else 8)
        self.horizontalHeader().setDefaultSectionSize(
            max(side, metrics.horizontalAdvance(f"{matrix.n}!") + 8)
        )
        self.verticalHeader().setDefaultSectionSize(side)
        self.verticalHeader().setFixedWidth(metrics.horizontalAdvance(f"✗ {matrix.m} ") + 12)
        for part in (self, self.horizontalHeader(), self.verticalHeader()):
            part.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        letter = (
            "I"
            if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
            else event.text().upper()
        )
        values = (
            {"I": 0, "0": 0, "1": Z}
            if self.cells.shows_bits
            else {c: v for v, c in enumerate(LETTERS)}
        )
        if letter in values and self.currentIndex().isValid():
            self._enter(values[letter])
        else:
            super().keyPressEvent(event)

    def _cycle(self, index: QModelIndex) -> None:
        value = self.cells.value(index)
        self._enter(value ^ Z if self.cells.shows_bits else (value + 1) % 4)

    def _enter(self, value: int) -> None:
        self.entered.emit(self.currentIndex().row(), self.currentIndex().column(), value)
