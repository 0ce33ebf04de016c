"""A preview of the ways in which a file can be read, for the user to choose from."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QListWidget, QPlainTextEdit, QWidget

from dsbp_gui.codes import pauli
from dsbp_gui.formats.readings import Reading
from dsbp_gui.ui import widgets as w

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 40, 300


WHICH = "This can be read in more than one way. The first is the usual one."


class ReadingsDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        question: str,
        readings: Sequence[Reading],
        chosen: Callable[[Reading], object],
        find_partner: Callable[[], object] | None = None,
        correct: Callable[[], object] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("How should this be read?")
        self.setMinimumWidth(680)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._readings = readings
        self.options = w.described(
            QListWidget(), "Readings", "Each of these readings gives a valid code."
        )
        self.options.addItems([f"{r.description}:  {r.model.summary}" for r in readings])
        self.options.setFixedHeight(5 * (self.fontMetrics().height() + 6))
        self.preview = w.described(
            QPlainTextEdit(readOnly=True), "Preview", "The first checks, read this way."
        )
        self.preview.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.preview.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.options.setWordWrap(True)
        self.remark = w.label(role="hint", wrap=True)
        self.options.currentRowChanged.connect(self._show)
        self.options.setCurrentRow(0)

        def closing(action: Callable[[], object]) -> Callable[[], None]:
            def run() -> None:
                self.accept()
                action()

            return run

        buttons = [w.button("Cancel", "Open nothing.", self.reject)]
        if readings:
            use = closing(lambda: chosen(readings[self.options.currentRow()]))
            buttons.append(w.button("Use this reading", "Open the code as previewed.", use))
        if find_partner:
            buttons.append(
                w.button(
                    "Choose the other file…",
                    "Pick the file with the other half of the code.",
                    closing(find_partner),
                )
            )
        if correct:
            tip = "Open it in the Code tab as a draft, with the rows that anticommute marked."
            buttons.append(w.button("Correct it…", tip, closing(correct)))
        w.set_role(buttons[-1], "primary")
        buttons[-1].setDefault(True)
        self.question = w.label(question, wrap=True)
        self.setLayout(
            w.column(
                self.question,
                self.options,
                self.remark,
                self.preview,
                w.row(w.STRETCH, *buttons),
                margin=12,
                spacing=10,
            )
        )
        for widget in (self.options, self.preview):
            widget.setVisible(bool(readings))

    def _show(self, index: int) -> None:
        reading = self._readings[index]
        model = reading.model
        self.remark.setText(f"{reading.reason} {reading.remark}".strip())
        self.remark.setVisible(bool(self.remark.text()))
        shown = np.flatnonzero(model.beside_check < 0)[:_PREVIEW_COLUMNS]
        rows = (
            model.matrix.operator(check)[shown] for check in range(min(model.checks, _PREVIEW_ROWS))
        )
        text = "\n".join(map(pauli.to_string, rows))
        if not model.can.hold_paulis:
            text = text.replace("I", "0").replace("Z", "1")
        self.preview.setPlainText(text)
