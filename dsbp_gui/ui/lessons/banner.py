"""What a lesson says. Its height is fixed, so that the graph below it stays still."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QFrame, QPushButton, QStackedWidget, QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.preferences import Preferences

Tone = Literal["right", "wrong", "plain"]


class Banner(QFrame):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.setObjectName("lesson")
        self.setAccessibleName("Lesson")
        self._preferences = preferences
        self.title = w.OneLine("heading")
        self.text, self.feedback = w.Fitted(2, 1.2, "all"), w.Fitted(2, 1.0, "advanced")
        self.choice_buttons: list[QPushButton] = []
        self.is_led_by_keys = (
            False  # a button was pressed with Enter, so the next one wants the focus
        )
        self._said: tuple[str, str, str, Tone] = ("", "", "", "plain")
        self._choices, self._top = w.row(w.STRETCH), w.row(self.title)
        self._top.setStretch(0, 1)
        self._answers = QStackedWidget()
        self._answers.addWidget(self.feedback)
        self._answers.addWidget(w.boxed(self._choices))
        self._column = w.column(self._top, self.text, self._answers, spacing=2)
        self.setLayout(self._column)
        self.set_large(False)
        preferences.themed.connect(lambda: self.say(*self._said))

    @property
    def has_focus_within(self) -> bool:
        focused = self.window().focusWidget()
        return focused is not None and self.isAncestorOf(focused)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        button = self.window().focusWidget()
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and isinstance(button, QAbstractButton)):
            event.ignore()
        elif not event.isAutoRepeat():  # a held key must not answer the next question
            self.is_led_by_keys = True
            button.click()

    def add_buttons(self, *buttons: QWidget) -> None:
        for button in buttons:
            self._top.addWidget(button)

    def set_large(self, large: bool) -> None:
        self.text.set_room(2, 1.9 if large else 1.2)
        self.feedback.set_room(2, 1.45 if large else 1.0)
        self._answers.setFixedHeight(self.feedback.height())
        self._answers.setStyleSheet("QPushButton { font-size: 16pt; }" if large else "")
        side = 24 if large else 14
        self._column.setContentsMargins(side, 3, side, 4)

    def say(self, text: str, result: str = "", explanation: str = "", tone: Tone = "plain") -> None:
        self._said, theme = (text, result, explanation, tone), self._preferences.theme
        colour = {"right": theme.good, "wrong": theme.bad, "plain": theme.accent}[tone]
        self.text.say((text, ""))
        self.feedback.say(
            (result, f"color: {colour}; font-weight: {400 if tone == 'plain' else 600};"),
            (f" {explanation}" if explanation else "", ""),
        )

    def offer(self, choices: Sequence[str], chosen: Callable[[str], None]) -> None:
        for button in self.choice_buttons:
            button.hide()
            button.deleteLater()
        self.choice_buttons = [
            w.button(text.replace("&", "&&"), "Give this answer.", partial(chosen, text))
            for text in choices
        ]
        for index, button in enumerate(self.choice_buttons):
            button.setMinimumWidth(1)  # long choices must not widen the window
            button.setToolTip(w.tooltip(choices[index]))
            self._choices.insertWidget(index, button)
            button.show()
        self._answers.setCurrentIndex(1 if choices else 0)
        if choices:
            self.is_led_by_keys = False
            self.choice_buttons[0].setFocus()
