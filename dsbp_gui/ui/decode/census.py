"""Every error of one weight, and a table of those that fail."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QProgressBar, QSpinBox, QTableView, QWidget

from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.simulation.census import MAX_WEIGHT, Census, Failure, take_census
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.model import DecodeModel
from dsbp_gui.ui.decode.stage import decoder_name
from dsbp_gui.ui.jobs import Job
from dsbp_gui.wording import listing
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import END

_Index = QModelIndex | QPersistentModelIndex
_COLUMNS: dict[str, Callable[[Failure], Any]] = {
    "Error": lambda failure: failure.faults,
    "Verdict": lambda failure: failure.verdict,
    "Iterations": lambda failure: failure.iterations,
}
_MARKED = 8


class _Failures(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: list[Failure] = []

    def show(self, rows: list[Failure]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(_COLUMNS)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role == Qt.ItemDataRole.DisplayRole:
            return str(list(_COLUMNS.values())[index.column()](self.rows[index.row()]))
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> str | None:
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return list(_COLUMNS)[section] if is_title else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        descending = order == Qt.SortOrder.DescendingOrder
        self.show(sorted(self.rows, key=list(_COLUMNS.values())[column], reverse=descending))


class CensusPanel(QWidget):
    def __init__(self, model: DecodeModel) -> None:
        super().__init__()
        self._model, self._session, self.job = model, model.session, Job(self)
        self._subject = self._present_subject()
        self._suspects: list[int] = []
        self._weight = w.described(
            QSpinBox(minimum=1, maximum=MAX_WEIGHT),
            "Census weight",
            "The number of faults in each error.",
        )
        self._weight.setPrefix("weight ")
        self._run = w.button(
            "Run census",
            "Decode every error of this weight with the present settings.",
            self.toggle,
            "primary",
        )
        self._progress = QProgressBar(textVisible=False)
        self._progress.setAccessibleName("Census progress")
        self._share = [0.0]
        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show_progress)
        self.summary = w.label(wrap=True)
        self._failures = _Failures(self)
        self.table = w.described(
            QTableView(), "Failures", "Click a failure to open it. Click a heading to sort."
        )
        self.table.setModel(self._failures)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.setTabKeyNavigation(False)
        self.table.setShowGrid(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setSortingEnabled(True)
        self.table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
        self.table.clicked.connect(self._open)
        self.table.activated.connect(self._open)
        self.setLayout(
            w.column(
                w.row(self._weight, self._run), self._progress, self.summary, self.table, margin=10
            )
        )
        model.decoded.connect(self._follow)
        self._finish()

    def toggle(self) -> None:
        was_running = self.job.running
        self._finish()
        if was_running:
            return
        (code, settings), weight = self._subject, self._weight.value()
        self._share = share = [0.0]

        def advance(done: int, total: int) -> None:
            share[0] = done / total

        self._run.setText("Stop")
        self._progress.show()
        self._poll.start()
        self.job.start(
            lambda checkpoint: take_census(
                code, settings, weight, checkpoint=checkpoint, progress=advance
            ),
            self._arrive,
            self._finish,
        )
        self._show_progress()

    def showEvent(self, event: QShowEvent) -> None:
        self._model.ring(self, self._suspects, "often in a failure")

    def hideEvent(self, event: QHideEvent) -> None:
        self._model.ring(self)

    def _show_progress(self) -> None:
        self._progress.setValue(round(100 * self._share[0]))
        self.summary.setText(
            "Decoding…"
            if self._share[0]
            else "Starting the fast decoder. The first time, it has to be compiled."
        )

    def _finish(
        self, words: str = "Find every error of one weight that this decoder fails on."
    ) -> None:
        self.job.cancel()
        self._poll.stop()
        self._run.setText("Run census")
        self._progress.hide()
        self.summary.setText(words)
        self._failures.show([])
        self._suspects = []
        self._model.ring(self)

    def _arrive(self, census: Census) -> None:
        settings, graph = self._subject[1], self._model.shot.graph
        counts = [
            f"{count:,} {v}" for v, count in census.verdicts.items() if count and not v.is_success
        ]
        ranked = np.argsort(-census.involvement, kind="stable")[:_MARKED]
        # Those that stand out, not an arbitrary few of many equals.
        suspects = ranked[
            census.involvement[ranked] > np.median(census.involvement[: graph.code.n])
        ].tolist()
        lines = [
            census.summary,
            f"Of those, {listing(counts)}." if counts else "",
            f"Most involved: {listing(map(graph.variable_name, suspects), _MARKED)}."
            if suspects
            else "",
            f"The first {len(census.listed):,} are listed."
            if len(census.listed) < census.failures
            else "",
        ]
        rates = f"{settings.eps_d:g} for qubits and {settings.eps_s:g} for bits"
        self._finish(
            " ".join(filter(None, lines)) + f"\n{decoder_name(settings)}, with priors {rates}."
        )
        self._suspects = suspects
        self._failures.show(list(census.listed))
        header = self.table.horizontalHeader()
        self._failures.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        if self.isVisible():
            self._model.ring(self, suspects, "often in a failure")

    def _open(self, index: QModelIndex) -> None:
        case = edits.with_faults(self._session.workspace, self._failures.rows[index.row()].faults)
        self._session.edit("open failure", case, step=END)

    def _present_subject(self) -> tuple[Code, DecoderSettings]:
        return self._session.workspace.code, self._model.watched_settings

    def _follow(self) -> None:
        if self._subject != (subject := self._present_subject()):
            self._subject = subject
            self._finish()
