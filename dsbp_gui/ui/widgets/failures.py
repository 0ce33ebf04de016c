"""A table of failing shots, for a census, a point of a curve and a file of shots."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from dsbp_gui.simulation.census import Failure
from dsbp_gui.simulation.recorded import RecordedShot
from dsbp_gui.ui.widgets.labels import described, tooltip

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_Row = Failure | RecordedShot


def _confidence(row: _Row) -> float | None:
    """An ensemble's confidence takes the place of its iterations, which say little."""
    return row.confidence if isinstance(row, RecordedShot) else None


_ORDERS: tuple[Callable[[_Row], Any], ...] = (
    lambda row: row.order,
    lambda row: row.verdict or "",
    lambda row: row.iterations,
    lambda row: _confidence(row) or 0.0,
)


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QWidget, subject: str, verdict: str) -> None:
        super().__init__(parent)
        self._titles = (subject, verdict, "Iterations")
        self.rows: Sequence[_Row] = ()
        self._has_confidences = False
        self.describe: Callable[[Any], str] = str

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(self._titles)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> str | None:
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        failure = self.rows[index.row()]
        verdict = (failure.verdict or "explained").replace("-", " ")
        last = f"{failure.iterations}"
        if self._has_confidences:
            confidence = _confidence(failure)
            last = "none" if confidence is None else f"{100 * confidence:.0f} %"
        cells = (self.describe(failure) or "no fault", verdict, last)
        text = str(cells[index.column()])
        return text if role == _Role.DisplayRole else tooltip(text)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> str | None:
        is_title = role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        if is_title and section == 2 and self._has_confidences:
            return "Confidence"
        return self._titles[section] if is_title else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        descending = order == Qt.SortOrder.DescendingOrder
        self._has_confidences = any(_confidence(row) is not None for row in self.rows)
        key = _ORDERS[3 if column == 2 and self._has_confidences else column]
        self.rows = sorted(self.rows, key=key, reverse=descending)
        self.endResetModel()


class FailureTable(QTableView):
    opened = Signal(object)  # the row that was clicked

    def __init__(self, name: str, subject: str = "Error", verdict: str = "Verdict") -> None:
        """`subject` and `verdict` are the titles of the first two columns."""
        super().__init__()
        described(self, name, "Click a failure to open it. Click a heading to sort.")
        self._rows = _Rows(self, subject, verdict)
        self.setModel(self._rows)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column, widest in ((1, "not-converged"), (2, "Confidence")):
            header.resizeSection(column, self.fontMetrics().horizontalAdvance(widest) + 14)
        self.setSortingEnabled(True)
        self.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        for signal in (self.clicked, self.activated):
            signal.connect(lambda index: self.opened.emit(self._rows.rows[index.row()]))

    def show_failures(self, rows: Sequence[_Row], describe: Callable[[Any], str]) -> None:
        self._rows.rows, self._rows.describe, header = rows, describe, self.horizontalHeader()
        self._rows.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
