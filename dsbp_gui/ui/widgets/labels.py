"""Text on screen. A user's words always show as plain text."""

import html
import re
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QLabel,
    QSizePolicy,
    QWidget,
)

from dsbp_gui.errors import InputError
from dsbp_gui.ui.widgets.keys import with_native_keys

_Widget = TypeVar("_Widget", bound=QWidget)


def tooltip(text: str) -> str:
    """HTML that shows exactly this text, since Qt would guess whether a tooltip is HTML."""
    return f"<qt>{subscripts(html.escape(text)).replace(chr(10), '<br>')}</qt>"


def subscripts(markup: str) -> str:
    return re.sub(r"ε_([DS])", r"ε<sub>\1</sub>", markup)


def described(widget: _Widget, name: str, tip: str) -> _Widget:
    tip = with_native_keys(tip)
    widget.setAccessibleName(name)
    widget.setAccessibleDescription(tip)
    widget.setToolTip(tooltip(tip))
    return widget


def set_role(widget: QWidget, role: str) -> None:
    """Choose one of the looks that the theme's style sheet defines."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    widget.setIndent(0)
    if wrap:
        # A long word from a file must not widen the window.
        widget.setMinimumWidth(1)
    return widget


class Complaint(QLabel):
    """A line beside a field that says what is wrong with it, and is hidden otherwise."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", "problem")
        self.setMinimumWidth(1)
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))

    def attempt(self, action: Callable[[], object]) -> bool:
        try:
            action()
        except InputError as error:
            self.say(str(error))
            return False
        self.say("")
        return True


class OneLine(QLabel):
    """A label that ends in an ellipsis instead of pushing its neighbours aside."""

    def __init__(self, role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setIndent(0)
        self.full_text = ""

    def say(self, text: str) -> None:
        self.full_text = text
        self.setToolTip(tooltip(text) if text else "")
        self.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.say(self.full_text)
