"""Rows, columns, forms and the containers made of them."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QScrollArea,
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
    """The keys are our own words, never a user's."""
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(5)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for name, field in fields.items():
        caption = QLabel(subscripts(name), textFormat=Qt.TextFormat.RichText)
        caption.setMinimumSize(68, min(field.sizeHint().height(), 30))
        layout.addRow(caption, field)
    return layout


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

    def __init__(self, *parts: Part, characters: int = 38) -> None:
        super().__init__(widgetResizable=True)
        self.setWidget(boxed(column(*parts, STRETCH, margin=10)))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(
            max(self.fontMetrics().horizontalAdvance("x" * characters), 7 * characters)
        )
