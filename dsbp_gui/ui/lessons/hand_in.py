"""The box in which a student puts their name to a lesson or a puzzle."""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from dsbp_gui.errors import InputError
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.wording import counted, one_line
from dsbp_gui.workspace.hand_in_names import SUFFIX
from dsbp_gui.workspace.hand_ins import ON_TRUST, Item, save_hand_in, score_of


class HandInDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        preferences: Preferences,
        kind: Literal["lesson", "puzzle"],
        title: str,
        items: list[Item],
        attempt: int,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Hand in")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._preferences, self._title, self._items = preferences, title, items
        self._kind: Literal["lesson", "puzzle"] = kind
        self._attempt, self._complaint = attempt, w.Complaint()
        self._name = w.described(
            QLineEdit(preferences.get("student", ""), maxLength=200),
            "Your name",
            "As your teacher knows you.",
        )
        self._name.selectAll()
        if kind == "lesson":
            helps = f"{counted(sum(item.show_me for item in items), 'use')} of “Show me”"
        else:
            helps = counted(sum(item.hints for item in items), "hint")
        score = f"{score_of(items)} of {len(items)} right at the first try, with {helps}."
        holds = "The file holds your name, your first answers and these counts. Nothing is sent."
        save = w.button(
            "Save the hand-in…", "Choose where to save the file.", self._save, "primary"
        )
        save.setDefault(True)
        self.setLayout(
            w.column(
                w.label(one_line(title), "title", wrap=True),
                w.label(score, wrap=True),
                w.form({"Your name": self._name}),
                self._complaint,
                w.label(f"{holds} {ON_TRUST}", "muted", wrap=True),
                w.row(w.STRETCH, w.button("Cancel", "Your answers are kept.", self.reject), save),
                margin=14,
                spacing=10,
            )
        )
        self.setMinimumWidth(460)

    def _save(self) -> None:
        if self._complaint.attempt(self._write):
            self._preferences.set("student", one_line(self._name.text()))

    def _write(self) -> None:
        if not (name := one_line(self._name.text())):
            raise InputError("Type your name first.")
        stem = "-".join(f"{name[:40]} {self._title[:60]}".replace(".", " ").split())
        if path := dialogs.ask_where_to_save(self, "Hand in", stem, {SUFFIX: "Hand-in"}):
            save_hand_in(path, name, self._kind, self._title, self._items, self._attempt)
            self.accept()
