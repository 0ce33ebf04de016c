"""Small parts that every tab is built from. All show a user's text as plain text."""

import html
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from dsbp_gui.errors import InputError, excerpt

STRETCH = None
Part = QWidget | QLayout | None
_Widget = TypeVar("_Widget", bound=QWidget)
_Box = TypeVar("_Box", bound=QBoxLayout)


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so make it HTML that shows exactly this text."""
    return f"<qt>{subscripts(html.escape(text)).replace(chr(10), '<br>')}</qt>"


def subscripts(markup: str) -> str:
    return re.sub(r"ε_([DS])", r"ε<sub>\1</sub>", markup)


def in_words(text: str) -> str:
    """For menus and lists, which cannot show a subscript."""
    return (
        re.sub(r"ε_S = 0(?![.0-9])", "no flips", text).replace("ε_S", "flips").replace("ε_D", "ε")
    )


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


class Problem(QLabel):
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
    """Whether a text box is being asked to keep Undo or Redo from the window."""
    keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
    is_offer = event.type() == QEvent.Type.ShortcutOverride
    return is_offer and isinstance(event, QKeyEvent) and any(map(event.matches, keys))


class Field(QLineEdit):
    """Text that is applied on Enter or on leaving. If it is refused, it stays to be corrected."""

    def __init__(
        self, name: str, tip: str, problem: Problem, apply: Callable[[str], object]
    ) -> None:
        super().__init__()
        described(self, name, tip)
        self.setMaxLength(1_000_000)
        self.setMinimumWidth(40)
        self._problem, self._apply, self._shown = problem, apply, ""
        self.editingFinished.connect(self._commit)

    def event(self, event: QEvent) -> bool:
        return not (is_undo_key(event) and not self.isModified()) and super().event(event)

    def sizeHint(self) -> QSize:
        return QSize(70, super().sizeHint().height())

    def show_value(self, value: object) -> None:
        text = f"{value:.12g}" if isinstance(value, float) else str(value)
        if text != self._shown:
            if self.isModified():
                self._problem.say("")
            self._shown = text
            self.setText(text)
            self.setCursorPosition(0)

    def _commit(self) -> None:
        if self.isModified() and self._problem.attempt(lambda: self._apply(self.text())):
            self.setText(self._shown)


def number(text: str) -> float:
    """Also with a decimal comma, or as a percentage."""
    plain = text.strip().replace(",", ".").replace("−", "-")
    try:
        return float(plain[:-1]) / 100 if plain.endswith("%") else float(plain)
    except ValueError:
        raise InputError(f"{excerpt(text)} is not a number.") from None


def whole_number(text: str) -> int:
    digits = re.sub(r"[,\s_](?=[0-9]{3}\b)", "", text.strip())
    value = int(digits) if re.fullmatch(r"[0-9]{1,30}", digits) else number(digits)
    if not float(value).is_integer():
        raise InputError(f"{excerpt(text)} is not a whole number.")
    return int(value)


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
