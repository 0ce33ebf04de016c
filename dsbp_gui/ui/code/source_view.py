"""A circuit or an error model as text, to read and not to edit."""

import itertools

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QWidget

from dsbp_gui.models.detectors import DetectorModel
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui import widgets as w

_MOST_LINES, _LONGEST_LINE = 5000, 2000


class SourceView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown: FaultModel | None = None
        self._about, self._pages = w.label(wrap=True), QTabWidget()
        self._pages.setAccessibleName("Source of the model")
        self.circuit, self.faults = (
            self._page("Circuit", "The circuit, as Stim prints it."),
            self._page(
                "Faults", "Each distinct fault: its prior, its detectors and its observables."
            ),
        )
        self.setLayout(w.column(self._about, self._pages, margin=10))
        self.hide()

    def show_model(self, model: FaultModel | None) -> None:
        self.setVisible(isinstance(model, DetectorModel))
        if isinstance(model, DetectorModel) and model is not self._shown:
            self._shown = model
            self._about.setText(
                f"{model.summary}, {model.edges:,} edges. {model.description[:300]} To change it, "
                "open another file, or make another circuit with New…."
            )
            faults = (f"F{i:<6}{model.node_note(i)}" for i in range(model.variables))
            self.faults.setPlainText(_head(list(itertools.islice(faults, _MOST_LINES + 1))))
            self.circuit.setPlainText(_head(model.circuit.split("\n", _MOST_LINES)))
            self._pages.setTabVisible(0, bool(model.circuit))

    def find_fault(self, fault: int) -> None:
        self._pages.setCurrentWidget(self.faults)
        cursor = self.faults.textCursor()
        cursor.setPosition(
            self.faults.document().findBlockByNumber(min(fault, _MOST_LINES)).position()
        )
        cursor.select(cursor.SelectionType.LineUnderCursor)
        self.faults.setTextCursor(cursor)

    def _page(self, title: str, tip: str) -> QPlainTextEdit:
        page = w.described(QPlainTextEdit(readOnly=True), title, tip)
        page.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        page.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self._pages.addTab(page, title)
        return page


def _head(lines: list[str]) -> str:
    shown = [
        line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}…"
        for line in lines[:_MOST_LINES]
    ]
    if len(lines) > _MOST_LINES:
        shown.append(f"… only {_MOST_LINES:,} lines are shown")
    return "\n".join(shown)
