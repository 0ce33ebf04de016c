"""The check matrix as a grid and as text, with the paper's design moves."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QSignalBlocker, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QFontDatabase, QShowEvent, QTextCursor, QTextFormat
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QTextEdit, QWidget

from dsbp_gui.codes import design
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.models.model import required_code
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.code.grid import MatrixGrid
from dsbp_gui.ui.code.overview import MatrixOverview
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.widgets.theme import blend
from dsbp_gui.workspace import drafting

_Move = Callable[[CheckMatrix, list[int]], CheckMatrix]
_INSTANT_CHARACTERS = 3000
_FITS_THE_GRID = 12
# What stands in for a mistyped file, by the description of its code.
_IN_USE = {
    drafting.COMMUTING_PART: "Only the rows that commute are in use.",
    drafting.ONE_ROW: "Only one of its rows is in use.",
}


def _multiply(matrix: CheckMatrix, rows: list[int]) -> CheckMatrix:
    for source in rows[1:]:
        matrix = design.multiply_into(matrix, source, rows[0])
    return matrix


class _MatrixText(QPlainTextEdit):
    left = Signal()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()

    def event(self, event: QEvent) -> bool:
        return not w.is_undo_key(event) and super().event(event)


class MatrixEditor(QWidget):
    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session = session
        self._offending = frozenset[int]()
        self._shown: object = None
        self._typing = False
        self.grid = MatrixGrid(required_code(session.workspace.model))
        self.grid.entered.connect(self._enter)
        self.text = w.described(
            _MatrixText(),
            "Check matrix as text",
            "One check on each line, as XZZXI or X1 Z2 Z3 X4; for a classical code, as 0110.",
        )
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setTabChangesFocus(True)
        self.text.setUndoRedoEnabled(False)
        self._settle = QTimer(self, singleShot=True, interval=250)
        self._settle.timeout.connect(self.commit)
        self.text.textChanged.connect(self._typed)
        self.text.left.connect(self.commit_pending)
        self.views = QTabWidget()
        self.views.setAccessibleName("Matrix views")
        self.overview = MatrixOverview(self.grid)
        grid = w.column(self.grid, self.overview)
        grid.setStretch(0, 2)
        grid.setStretch(1, 1)
        self.views.addTab(w.boxed(grid), "Grid")
        self.views.addTab(self.text, "Text")
        self.buttons = self._row_buttons(commands)
        self._discard = commands.add(
            "Code",
            "Discard the draft",
            "Go back to the last valid code",
            lambda: session.edit("discard draft", replace(session.workspace, draft=None)),
        )
        self._discard_button = w.action_button(self._discard)
        self.complaint = w.Complaint()
        moves = w.row(w.label("Rows:"), *self.buttons.values(), w.STRETCH, spacing=4)
        self.setLayout(
            w.column(
                self.views, moves, self.complaint, w.row(self._discard_button, w.STRETCH), margin=10
            )
        )
        session.changed.connect(self._show)
        session.preferences.changed.connect(self._show)

    def mark_columns(self, columns: frozenset[int]) -> None:
        self._offending = columns
        self._show()

    def commit(self) -> None:
        """Take what has been typed into the workspace."""
        self._settle.stop()
        self._typing = True
        try:
            self._session.edit(
                "type checks",
                drafting.with_text(self._session.workspace, self.text.toPlainText()),
                merge=True,
            )
        finally:
            self._typing = False

    def commit_pending(self) -> None:
        """Take a long text now, which is otherwise taken only after a pause in the typing."""
        if self._settle.isActive():
            self.commit()

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _typed(self) -> None:
        if self.text.document().characterCount() <= _INSTANT_CHARACTERS:
            self.commit()
        else:
            self._settle.start()

    def _matrix(self) -> CheckMatrix:
        matrix = drafting.draft_of(self._session.workspace).matrix
        if matrix is None:
            raise InputError("Correct the text first, or discard the draft.")
        return matrix

    def _apply(self, label: str, matrix: CheckMatrix) -> None:
        work = self._session.workspace
        is_classical = drafting.draft_of(work).is_classical
        self._session.edit(label, drafting.with_matrix(work, matrix, classical=is_classical))

    def _enter(self, check: int, qubit: int, value: int) -> None:
        self._attempt(
            lambda: self._apply(
                "change entry", design.set_entry(self._matrix(), check, qubit, value)
            )
        )

    def _row_buttons(self, commands: Commands) -> dict[str, QWidget]:
        def add(text: str, short: str, tip: str, move: Callable[[], None]) -> tuple[str, QWidget]:
            action = commands.add("Code", text, tip, partial(self._attempt, move), short=short)
            return short, w.action_button(action)

        def apply(label: str, move: _Move, needed: int = 1) -> Callable[[], None]:
            return lambda: self._apply(label, move(self._matrix(), self._rows(needed)))

        return dict(
            [
                add(
                    "Multiply rows",
                    "Multiply",
                    "Multiply the row selected first by the other selected rows",
                    apply("multiply rows", _multiply, 2),
                ),
                add(
                    "Add the product as a check",
                    "Add product",
                    "Add a redundant check: the product of the selected rows",
                    apply("add check", design.add_product),
                ),
                add(
                    "Delete rows",
                    "Delete",
                    "Delete the selected rows",
                    apply("delete rows", design.delete_rows),
                ),
                add(
                    "Move the row up",
                    "Up",
                    "Move the selected row earlier in the serial schedule",
                    partial(self._shift, -1),
                ),
                add(
                    "Move the row down",
                    "Down",
                    "Move the selected row later in the serial schedule",
                    partial(self._shift, 1),
                ),
            ]
        )

    def _rows(self, needed: int) -> list[int]:
        if len(rows := self.grid.chosen_rows) < needed:
            self.views.setCurrentIndex(0)
            wanted = "a row" if needed == 1 else "two rows"
            advice = f"Select {wanted} first: click a row's number, and Ctrl+click for more."
            raise InputError(w.with_native_keys(advice))
        return rows

    def _shift(self, by: int) -> None:
        matrix, row = self._matrix(), self._rows(1)[0]
        place = min(max(row + by, 0), matrix.m - 1)
        self._apply("move row", design.move_row(matrix, row, place))
        self.grid.selectRow(place)

    def _attempt(self, action: Callable[[], None]) -> None:
        try:
            action()
        except InputError as error:
            self.complaint.say(str(error))

    def _show(self) -> None:
        work, theme = self._session.workspace, self._session.preferences.theme
        self._discard.setEnabled(work.draft is not None)
        code = drafting.matrix_of(work.model)
        content = (code, work.draft, work.model.can.hold_paulis)
        self.setVisible(code is not None or work.draft is not None)
        code = code or drafting.draft_of(work).matrix or self.grid.cells.matrix
        if not self.isVisible() or (content, theme, self._offending) == self._shown:
            return
        is_new = not isinstance(self._shown, tuple) or self._shown[0] != content
        self._shown, draft = (content, theme, self._offending), drafting.draft_of(work)
        offending = self._offending if work.draft is None else frozenset()
        if draft.matrix:
            self.grid.cells.shows_bits = draft.is_classical
        else:  # the text cannot be read, so the grid has the last valid code
            self.grid.cells.shows_bits = not work.model.can.hold_paulis
        self.grid.show_matrix(draft.matrix or code, draft.clashing_rows, offending, theme)
        self.overview.setVisible(max(code.n, code.m) > _FITS_THE_GRID)
        self.overview.update()
        self._discard_button.setVisible(work.draft is not None)
        meanwhile = _IN_USE.get(work.model.base.description, "The last valid code stays in use.")
        self.complaint.say(f"{draft.complaint} {meanwhile}" if draft.complaint else "")
        if is_new and not self._typing:
            self._settle.stop()
            with QSignalBlocker(self.text):
                self.text.setPlainText(
                    drafting.text_of(work.model, code) if work.draft is None else work.draft
                )
        self._mark_lines(draft)

    def _mark_lines(self, draft: drafting.Draft) -> None:
        theme, marks = self._session.preferences.theme, []
        for number in draft.faulty_lines:
            mark = QTextEdit.ExtraSelection()
            mark.cursor = QTextCursor(self.text.document().findBlockByNumber(number - 1))
            mark.format.setBackground(blend(theme.bad, theme.canvas, 0.75))
            mark.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
            marks.append(mark)
        self.text.setExtraSelections(marks)
