"""Buttons, lists and fields, each with a name and a tooltip."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLineEdit,
    QMenu,
    QPushButton,
    QToolButton,
)

from dsbp_gui.ui.widgets.labels import Complaint, described


def button(text: str, tip: str, pressed: Callable[[], object], role: str = "") -> QPushButton:
    widget = described(QPushButton(text), text.rstrip("…"), tip)
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    # A click leaves the focus on the graph, so that Space and the arrows keep stepping.
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda: pressed())
    return widget


def action_button(action: QAction, role: str = "") -> QToolButton:
    widget = QToolButton()
    widget.setDefaultAction(action)
    widget.setAccessibleName(action.iconText())
    widget.setProperty("role", role)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return widget


def menu_button(text: str, tip: str, menu: QMenu) -> QToolButton:
    widget = described(QToolButton(), text, tip)
    widget.setText(f"{text} ▾")
    widget.setMenu(menu)
    widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return widget


def check_box(text: str, tip: str, toggled: Callable[[bool], object]) -> QCheckBox:
    widget = described(QCheckBox(text), text, tip)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda: toggled(widget.isChecked()))
    return widget


class Choice(QComboBox):
    """A drop-down list of values. `chosen` hears only the user, never `show_value`."""

    def __init__(
        self, name: str, tip: str, options: Mapping[Any, str], chosen: Callable[[Any], object]
    ) -> None:
        super().__init__()
        described(self, name, tip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(7)
        self.setMaxVisibleItems(30)
        self._values: list[Any] = []
        self.set_options(options)
        self.activated.connect(lambda index: chosen(self._values[index]))

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()]

    def set_options(self, options: Mapping[Any, str]) -> None:
        self.clear()
        self._values = list(options)
        self.addItems(list(options.values()))
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 500))

    def show_value(self, value: object) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def fit_contents(self) -> "Choice":
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        return self


def is_undo_key(event: QEvent) -> bool:
    """Whether the event asks a text box if it wants the Undo or Redo key before the window."""
    keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
    is_offer = event.type() == QEvent.Type.ShortcutOverride
    return is_offer and isinstance(event, QKeyEvent) and any(map(event.matches, keys))


class Field(QLineEdit):
    """Text that is applied on Enter or on leaving. If it is refused, it stays to be corrected."""

    def __init__(
        self, name: str, tip: str, complaint: Complaint, apply: Callable[[str], object]
    ) -> None:
        super().__init__()
        described(self, name, tip)
        self.setMaxLength(1_000_000)
        self.setMinimumWidth(40)
        self._complaint, self._apply, self._shown = complaint, apply, ""
        self.editingFinished.connect(self.commit)

    def event(self, event: QEvent) -> bool:
        return not (is_undo_key(event) and not self.isModified()) and super().event(event)

    def sizeHint(self) -> QSize:
        return QSize(70, super().sizeHint().height())

    def show_value(self, value: object) -> None:
        text = f"{value:.12g}" if isinstance(value, float) else str(value)
        if text != self._shown:
            self._shown = text
            self.revert()

    def revert(self) -> None:
        """Show the value that is in use, in place of anything typed over it."""
        if self.isModified():
            self._complaint.say("")
        self.setText(self._shown)
        self.setCursorPosition(0)

    def commit(self) -> str:
        """Apply whatever has been typed. Returns why it was refused, or "" if it was not."""
        if not self.isModified():
            return ""
        if not self._complaint.attempt(lambda: self._apply(self.text())):
            return self._complaint.text()
        self.setText(self._shown)
        return ""
