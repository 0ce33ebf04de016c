"""A preview of the ways in which a file can be read, for the user to choose from."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QListWidget, QPlainTextEdit, QWidget

from dsbp_gui.codes import pauli
from dsbp_gui.formats.opening import Reading
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui import widgets as w

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 40, 300


class ReadingsDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        question: str,
        readings: Sequence[Reading],
        chosen: Callable[[FaultModel], object],
        find_partner: Callable[[], object] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("How should this be read?")
        self.setMinimumWidth(560)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._readings = readings
        self.options = w.described(
            QListWidget(), "Readings", "Each of these readings gives checks that commute."
        )
        self.options.addItems([f"{r.description}:  {r.model.summary}" for r in readings])
        self.options.setFixedHeight(4 * (self.fontMetrics().height() + 6))
        self.preview = w.described(
            QPlainTextEdit(readOnly=True), "Preview", "The first checks, read this way."
        )
        self.preview.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.preview.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.options.currentRowChanged.connect(self._show)
        self.options.setCurrentRow(0)

        def closing(action: Callable[[], object]) -> Callable[[], None]:
            def run() -> None:
                self.accept()
                action()

            return run

        buttons = [w.button("Cancel", "Open nothing.", self.reject)]
        if readings:
            use = closing(lambda: chosen(readings[self.options.currentRow()].model))
            buttons.append(w.button("Use this reading", "Open the code as previewed.", use))
        if find_partner:
            buttons.append(
                w.button(
                    "Choose the other file…",
                    "Pick the file with the other half of the code.",
                    closing(find_partner),
                )
            )
        w.set_role(buttons[-1], "primary")
        buttons[-1].setDefault(True)
        self.question = w.label(question, wrap=True)
        self.setLayout(
            w.column(
                self.question,
                self.options,
                self.preview,
                w.row(w.STRETCH, *buttons),
                margin=12,
                spacing=10,
            )
        )
        for widget in (self.options, self.preview):
            widget.setVisible(bool(readings))

    def _show(self, index: int) -> None:
        model = self._readings[index].model
        shown = np.flatnonzero(model.beside_check < 0)[:_PREVIEW_COLUMNS]
        rows = (
            model.matrix.operator(check)[shown] for check in range(min(model.checks, _PREVIEW_ROWS))
        )
        self.preview.setPlainText("\n".join(map(pauli.to_string, rows)))
