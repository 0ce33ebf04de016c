"""Text on screen. A user's words always show as plain text."""

import html
import math
import re
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFontMetricsF,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTextDocument,
)
from PySide6.QtWidgets import (
    QLabel,
    QSizePolicy,
    QWidget,
)

from dsbp_gui.errors import InputError

_Widget = TypeVar("_Widget", bound=QWidget)


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so make it HTML that shows exactly this text."""
    return f"<qt>{subscripts(html.escape(text)).replace(chr(10), '<br>')}</qt>"


def subscripts(markup: str) -> str:
    return re.sub(r"ε_([DS])", r"ε<sub>\1</sub>", markup)


def described(widget: _Widget, name: str, tip: str) -> _Widget:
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


# Rich text runs ordinary spaces together.
WIDE_SPACE = 3 * "\N{NO-BREAK SPACE}" + " "


class Fitted(QWidget):
    """Wrapped text in a fixed number of lines, set smaller if need be, so that nothing jumps."""

    def __init__(self, lines: int, scale: float = 1.0) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._parts: tuple[tuple[str, str], ...] = ()
        self._document = QTextDocument(self, documentMargin=0, undoRedoEnabled=False)
        self.markup = ""
        self.set_room(lines, scale)

    @property
    def full_text(self) -> str:
        return "".join(text for text, _ in self._parts)

    @property
    def fits(self) -> bool:
        return self._document.size().height() <= self.height()

    def set_room(self, lines: int, scale: float) -> None:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        self._points = font.pointSizeF()
        self.setFixedHeight(math.ceil(lines * (QFontMetricsF(font).height() + 0.9)))
        self.say(*self._parts)

    def say(self, *parts: tuple[str, str]) -> None:
        """Each part is plain text, and our own CSS for it."""
        self._parts = parts
        spans = (f'<span style="{style}">{html.escape(text)}</span>' for text, style in parts)
        body = subscripts("".join(spans)).replace("\n", "<br>")
        if self._document.textWidth() != self.width():
            self._document.setTextWidth(self.width())
        for share in (1, 0.9, 0.82, 0.74, 0.66, 0.58, 0.5):
            self.markup = f'<div style="font-size: {share * self._points:.1f}pt">{body}</div>'
            self._document.setHtml(self.markup)
            if self.fits:
                break
        self.setAccessibleName(self.full_text)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.say(*self._parts)

    def paintEvent(self, event: QPaintEvent) -> None:
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette = self.palette()
        with QPainter(self) as painter:
            self._document.documentLayout().draw(painter, context)
