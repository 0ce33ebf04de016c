"""Text in a box of fixed height, whose terms can lead to the glossary."""

import html
import math

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFontMetricsF,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QTextDocument,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from dsbp_gui.ui.widgets.glossary import Glossing, glossed, open_entry
from dsbp_gui.ui.widgets.labels import subscripts

# Rich text runs ordinary spaces together.
WIDE_SPACE = 3 * "\N{NO-BREAK SPACE}" + " "


class Fitted(QWidget):
    """Wrapped text in a fixed number of lines, set smaller if need be, so that nothing jumps."""

    asked = Signal()  # the link at the end was clicked

    def __init__(self, lines: int, scale: float = 1.0, glossing: Glossing | None = None) -> None:
        super().__init__()
        self._glossing, self._link = glossing, ""
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._parts: tuple[tuple[str, str], ...] = ()
        self._document = QTextDocument(self, documentMargin=0, undoRedoEnabled=False)
        self._markup = ""
        self._setting: object = None  # all that the document was last laid out from
        self.set_room(lines, scale)

    def link_at(self, position: QPointF) -> str:
        return self._laid_out().documentLayout().anchorAt(position)

    @property
    def full_text(self) -> str:
        return "".join(text for text, _ in self._parts)

    @property
    def fits(self) -> bool:
        return self._laid_out().size().height() <= self.height()

    @property
    def markup(self) -> str:
        self._laid_out()
        return self._markup

    def set_room(self, lines: int, scale: float) -> None:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        self._points = font.pointSizeF()
        self.setFixedHeight(math.ceil(lines * (QFontMetricsF(font).height() + 0.9)))
        self.update()

    def say(self, *parts: tuple[str, str], link: str = "") -> None:
        """Show the parts, and then `link`. Each part is plain text with our own CSS for it."""
        if (parts, link) != (self._parts, self._link):
            self._parts, self._link = parts, link
            self.setAccessibleName(self.full_text)
            self.update()

    def _laid_out(self) -> QTextDocument:
        """The document, set only when it is needed: one input can bring several texts in turn."""
        setting = (
            self._parts,
            self._link,
            self.size(),
            self._points,
            self.palette().text().color(),
        )
        if setting != self._setting:
            self._setting = setting
            self._lay_out()
        return self._document

    def _lay_out(self) -> None:
        spans, seen = [], set[str]()
        for text, style in self._parts:
            markup = html.escape(text)
            if self._glossing:
                ink = f"color: {self.palette().text().color().name()}; {style}"
                markup = glossed(markup, self._glossing, seen, ink)
            spans.append(f'<span style="{style}">{markup}</span>')
        if self._link:
            spans.append(f' <a href="ask:">{html.escape(self._link)}</a>')
        body = subscripts("".join(spans)).replace("\n", "<br>")
        if self._document.textWidth() != self.width():
            self._document.setTextWidth(self.width())
        for share in (1, 0.9, 0.82, 0.74, 0.66, 0.58, 0.5):
            self._markup = f'<div style="font-size: {share * self._points:.1f}pt">{body}</div>'
            self._document.setHtml(self._markup)
            if self._document.size().height() <= self.height():
                break

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        shapes = Qt.CursorShape
        self.setCursor(
            shapes.PointingHandCursor if self.link_at(event.position()) else shapes.ArrowCursor
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (link := self.link_at(event.position())) and not open_entry(self, link):
            self.asked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette = self.palette()
        with QPainter(self) as painter:
            self._laid_out().documentLayout().draw(painter, context)
