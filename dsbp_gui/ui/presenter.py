"""The bar that stands in for the menus and the sidebar in a presentation."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QFrame, QWidget

from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.decoding.settings import SCHEDULES, preset_of
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode.tab import DecodeTab
from dsbp_gui.ui.widgets.forms import CodeChoice, preset_choice
from dsbp_gui.workspace import edits


class PresenterBar(QFrame):
    def __init__(self, decode: DecodeTab, commands: Commands, leave: Callable[[], None]) -> None:
        super().__init__()
        self.setObjectName("presenter")
        self._state = state = decode.state
        self._code = CodeChoice("Choose another code.", decode.sidebar.choose)
        self._preset = preset_choice(self._change)
        self._schedule = w.Choice(
            "Schedule",
            "The order of the messages.",
            {each: each for each in SCHEDULES},
            lambda each: self._change(schedule=each),
        )
        self._code.setMinimumContentsLength(16)
        self._new = w.button("New error", "Draw a random error (R)", decode.sidebar.draw_error)
        failing = w.button(
            "Next failure", "Draw a shot that the decoder fails on.", decode.sidebar.draw_failure
        )
        why = w.button(
            "Why?", "Explain how it ended (W)", lambda: state.session.wanted.emit("diagnosis")
        )
        compare = w.menu_button(
            "Compare",
            "Show the same error under a second setting, side by side.",
            commands.menu("Decode/Compare with"),
        )
        self.name = w.OneLine("title")
        self._choices = w.boxed(
            w.row(
                self._code,
                self._preset.fit_contents(),
                self._schedule.fit_contents(),
                self._new,
                failing,
                why,
                compare,
            )
        )
        way_out = w.button("Stop presenting (Esc)", "Back to the ordinary window.", leave, "quiet")
        layout = w.row(
            self._choices,
            self.name,
            w.menu_button("Lessons", "Start a lesson, or the game.", commands.menu("Lessons")),
            way_out,
            spacing=16,
        )
        layout.setStretch(1, 1)
        layout.setContentsMargins(20, 2, 14, 2)
        self.setLayout(layout)
        self._is_decoding, self._omitted = True, ""
        decode.toolbar.omitted.connect(self._note_omitted)
        state.edited.connect(self._show)
        self.hide()

    def controls(self) -> dict[str, QWidget]:
        return {
            "code": self._code,
            "preset": self._preset,
            "schedule": self._schedule,
            "error": self._new,
        }

    def show_tab(self, name: str) -> None:
        self._is_decoding = name == DecodeTab.NAME
        self._show()

    def showEvent(self, event: object) -> None:
        self._show()

    def _note_omitted(self, remark: str) -> None:
        if remark != self._omitted:
            self._omitted = remark
            self._show()

    def _change(self, **changes: Any) -> None:
        work = self._state.session.workspace
        self._state.edit("change decoder", edits.with_settings(work, **changes))

    def _show(self) -> None:
        if self.isVisible():
            work = self._state.session.workspace
            self._choices.setVisible(self._is_decoding)
            self._code.show_model(work.model, work.own_models)
            self._preset.show_value(preset_of(work.settings))
            self._schedule.show_value(work.settings.schedule)
            names = (decoder_name(each, work.model) for each in work.decoders)
            # The verdict names the decoder too, but nothing else says what the graph leaves out.
            words = self._omitted or f"Decoder: {' beside '.join(names)}"
            self.name.say(words if self._is_decoding else "")
