"""Rows, columns, forms and the containers made of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from dsbp_gui.ui.widgets.controls import button
from dsbp_gui.ui.widgets.labels import subscripts

STRETCH = None
Part = QWidget | QLayout | None
_Box = TypeVar("_Box", bound=QBoxLayout)


def _filled(box: _Box, parts: Iterable[Part], margin: int, spacing: int) -> _Box:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def form(fields: Mapping[str, QWidget | QLayout]) -> QFormLayout:
    """A form of captions and fields. The captions are markup, so never a user's words."""
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(5)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for name, field in fields.items():
        caption = QLabel(subscripts(name), textFormat=Qt.TextFormat.RichText)
        caption.setMinimumSize(62, min(field.sizeHint().height(), 30))
        layout.addRow(caption, field)
    return layout


def retitle(layout: QFormLayout, field: QWidget, name: str) -> None:
    if isinstance(caption := layout.labelForField(field), QLabel):
        caption.setText(subscripts(name))


def boxed(layout: QLayout, name: str = "") -> QWidget:
    widget = QWidget()
    widget.setObjectName(name)
    widget.setLayout(layout)
    return widget


class Fold(QWidget):
    """Controls that a first-time user does not need, behind one line."""

    def __init__(self, title: str, tip: str, content: QLayout) -> None:
        super().__init__()
        self._title, self._content = title, boxed(content)
        self._button = button(title, tip, lambda: self.set_open(self._content.isHidden()), "fold")
        self.setLayout(column(self._button, self._content, spacing=2))
        self.set_open(False)

    def set_open(self, is_open: bool) -> None:
        self._content.setVisible(is_open)
        self._button.setText(f"{'▾' if is_open else '▸'} {self._title}")


class Sidebar(QScrollArea):
    """A column of controls that scrolls when the window is short."""

    def __init__(self, *parts: Part, characters: int = 34) -> None:
        super().__init__(widgetResizable=True)
        self._column = column(*parts, STRETCH, margin=8)
        self.setWidget(boxed(self._column))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._width = max(self.fontMetrics().horizontalAdvance("x" * characters), 7 * characters)
        self.setMinimumWidth(self._width)

    def fill_with(self, part: QWidget) -> None:
        """Give the spare height to one part, instead of leaving it empty."""
        self._column.setStretch(self._column.count() - 1, 0)
        self._column.setStretchFactor(part, 1)

    def sizeHint(self) -> QSize:
        return QSize(self._width, 100)

    def viewportEvent(self, event: QEvent) -> bool:
        """Widen the sidebar when a scroll bar appears, so that no control hides behind it."""
        if isinstance(event, QResizeEvent) and (inside := self.widget()):
            self.setMinimumWidth(self._width + self.width() - event.size().width())
            inside.setFixedWidth(max(event.size().width(), self._width))
        return super().viewportEvent(event)


class Split(QSplitter):
    """Panels side by side that can be resized. One of them takes whatever room is spare."""

    def __init__(self, name: str, panels: Sequence[QWidget], main: QWidget) -> None:
        """The widths of the panels are remembered under `name`."""
        super().__init__(childrenCollapsible=False, handleWidth=2)
        self.setObjectName(name)
        for index, panel in enumerate(panels):
            self.addWidget(panel)
            self.setStretchFactor(index, 1 if panel is main else 0)
        self._main = panels.index(main)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """As the window narrows, a side panel gives way before it takes half of the room."""
        super().resizeEvent(event)
        most = round(0.4 * self.width())
        sizes = [min(size, most) for size in self.sizes()]
        sizes[self._main] += sum(self.sizes()) - sum(sizes)
        if event.size().width() < event.oldSize().width() and sizes != self.sizes():
            self.setSizes(sizes)


def fold_button(sidebar: QWidget) -> QPushButton:
    def fold() -> None:
        sidebar.setVisible(sidebar.isHidden())
        widget.setText("»" if sidebar.isHidden() else "«")

    widget = button("«", "Fold the sidebar away, or bring it back (Ctrl+B)", fold, "quiet")
    widget.setAccessibleName("Fold the sidebar")
    widget.setFixedWidth(28)
    return widget
