"""The window in which a teacher reads a class's hand-ins."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QFileDialog, QPlainTextEdit, QTableView, QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.wording import counted
from dsbp_gui.workspace.class_results import FIRST_COLUMNS, Cell, ClassResults, gather
from dsbp_gui.workspace.hand_ins import ON_TRUST

_WIDEST_COLUMN = 260


class ResultsWindow(QWidget):
    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("A class's results")
        self._preferences, self._job, self._results = preferences, Job(self), ClassResults()
        self.students = _Table("By student", "A row for each hand-in. Click a heading to sort.")
        self.students.setSortingEnabled(True)
        self.questions = _Table("By question", "How the class did on each question.")
        self.summary, self._complaint = w.OneLine("title"), w.Complaint()
        self.left_out = w.described(QPlainTextEdit(readOnly=True), "Left out", "What was not read.")
        self.left_out.setFixedHeight(4 * self.fontMetrics().height() + 10)
        self._export = w.button("Save as CSV…", "For a spreadsheet.", self._save, "primary")
        top = w.row(
            self.summary, w.button("Open a folder…", "Read other hand-ins.", self.ask), self._export
        )
        top.setStretch(0, 1)
        layout = w.column(
            top,
            self._complaint,
            w.label("By student", "heading"),
            self.students,
            w.label("By question", "heading"),
            self.questions,
            self.left_out,
            w.label(ON_TRUST, "muted"),
            margin=10,
        )
        layout.setStretchFactor(self.students, 3)
        layout.setStretchFactor(self.questions, 2)
        self.setLayout(layout)
        self.resize(parent.size() * 0.92)
        preferences.themed.connect(self._colour)
        for keys in ("Ctrl+W", "Esc"):
            QShortcut(QKeySequence(keys), self).activated.connect(self.close)

    def ask(self) -> None:
        asker = self if self.isVisible() else self.parentWidget()
        if folder := QFileDialog.getExistingDirectory(asker, "Open a folder of hand-ins"):
            self.read([Path(folder)])

    def read(self, sources: Sequence[Path]) -> None:
        self._show(ClassResults())
        self.summary.say("Reading…")
        self.show()
        self.raise_()
        self._job.start(partial(gather, sources), self._show, patience=0.05)

    def _show(self, results: ClassResults) -> None:
        self._results = results
        self._complaint.say("")
        count, names = len(results.hand_ins), {each.name for _, each in results.hand_ins}
        self.summary.say(
            f"{counted(count, 'hand-in')} under {counted(len(names), 'name')}"
            if count
            else "No hand-in was found."
        )
        self.students.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.students.fill(results.columns, results.rows)
        self.questions.fill(
            ("Question", "Right at first", "Wrong answers", "Its words"), results.by_question
        )
        self.left_out.setPlainText("\n".join(f"Left out: {each}" for each in results.problems))
        self.left_out.setVisible(bool(results.problems))
        self._export.setEnabled(bool(count))
        self._colour()

    def _colour(self) -> None:
        theme, cells = self._preferences.theme, self.students.cells
        colours = {"right": theme.good, "wrong": theme.bad}
        for question in range(len(self._results.questions)):
            for row in range(cells.rowCount()):
                cell = cells.item(row, len(FIRST_COLUMNS) + question)
                cell.setForeground(QColor(colours.get(cell.text()[:5], theme.muted)))

    def _save(self) -> None:
        if path := dialogs.ask_where_to_save(self, "Save the table", "results", {".csv": "CSV"}):
            self._complaint.attempt(partial(self._results.save_csv, path))


class _Table(QTableView):
    def __init__(self, name: str, tip: str) -> None:
        super().__init__()
        w.described(self, name, tip)
        self.cells = QStandardItemModel(self)
        self.setModel(self.cells)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)

    def fill(self, columns: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        self.cells.clear()
        self.cells.setHorizontalHeaderLabels(list(columns))
        for row in rows:
            self.cells.appendRow([_item(cell) for cell in row])
        for column in range(len(columns) - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column), _WIDEST_COLUMN))


def _item(cell: Cell) -> QStandardItem:
    item = QStandardItem()
    item.setData(cell, Qt.ItemDataRole.DisplayRole)  # so that numbers sort as numbers
    item.setToolTip(w.tooltip(str(cell)))
    return item
