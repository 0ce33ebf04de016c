"""The teacher's entries in the Lessons menu. What they open is loaded on first use."""

from __future__ import annotations

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMainWindow

from dsbp_gui.errors import InputError
from dsbp_gui.storage import state_folder
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode.tab import DecodeTab
from dsbp_gui.ui.documents.typed_text import TypedText
from dsbp_gui.ui.lessons.player import LessonPlayer

if TYPE_CHECKING:
    from collections.abc import Callable

    from dsbp_gui.ui.lessons.builder import LessonBuilder
    from dsbp_gui.ui.lessons.results import ResultsWindow
    from dsbp_gui.workspace.lesson_screens import Screen


def copies_folder() -> Path:
    """Where each window keeps a copy of the unsaved lesson that is being built in it."""
    return state_folder() / "lesson-drafts"


class TeachersDesk:
    def __init__(
        self,
        window: QMainWindow,
        commands: Commands,
        player: LessonPlayer,
        decode: DecodeTab,
        typed: TypedText,
        tab: Callable[[], str],
    ) -> None:
        self._window, self._player, self._decode = window, player, decode
        self._typed, self._tab = typed, tab
        self._builder: LessonBuilder | None = None
        self._was_building = False
        commands.separate("Lessons")
        add = partial(commands.add, "Lessons")
        add(
            "Add this screen as a step",
            "Build a lesson of your own from what the window shows",
            lambda: self.builder.add_step(),
            "Ctrl+L",
        )
        add("Edit a lesson…", "Change a lesson's file", lambda: self.builder.ask_to_open())
        self._reopen = add(
            "Show the lesson being built", "Bring its panel back", lambda: self.builder.show()
        )
        self._reopen.setVisible(False)
        add(
            "A class's results…",
            "Put a folder of hand-ins into one table",
            lambda: self.results.ask(),
        )

    @property
    def builder(self) -> LessonBuilder:
        from dsbp_gui.ui.lessons.builder import LessonBuilder

        if not self._builder:
            self._builder = LessonBuilder(self._window, self._player, self._screen)
            self._reopen.setVisible(True)
        return self._builder

    @cached_property
    def results(self) -> ResultsWindow:
        from dsbp_gui.ui.lessons.results import ResultsWindow

        return ResultsWindow(self._window, self._decode.state.session.preferences)

    def recover(self) -> None:
        if any(copies_folder().glob("*.toml")):
            self.builder.recover()

    def set_presenting(self, presenting: bool) -> None:
        if self._builder:
            if presenting:
                self._was_building = self._builder.isVisible()
            self._builder.setVisible(self._was_building and not presenting)

    def may_discard(self) -> bool:
        return not self._builder or self._builder.may_discard()

    def shut_down(self) -> None:
        if self._builder:
            self._builder.shut_down()

    def _screen(self) -> Screen:
        from dsbp_gui.workspace.lesson_screens import Screen

        if refused := self._typed.take():
            raise InputError(refused)
        decode = self._decode
        shown = [name for name, toggle in decode.tools.toggles.items() if toggle.isChecked()]
        return Screen(
            decode.state.session.workspace,
            tab=self._tab(),
            tool=next((name for name in shown if name != "history"), "none"),
            history="history" in shown,
            selected=decode.selected_name,
            at_end=decode.state.at_end,
        )
