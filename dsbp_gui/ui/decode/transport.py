"""Moving through the steps, and the sentence that tells what each one did."""

import math
from collections.abc import Callable

from PySide6.QtCore import (
    QEasingCurve,
    QSignalBlocker,
    QSize,
    Qt,
    QTimer,
    QVariantAnimation,
    Signal,
)
from PySide6.QtGui import QAction, QColor, QIcon, QMouseEvent, QPainter
from PySide6.QtWidgets import QSizePolicy, QSlider, QStyle, QWidget

from dsbp_gui.analysis.narration import narrate, position
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.workspace.state import END

# Seconds for each step.
_SPEEDS = {2.5: "Slow", 1.2: "Normal", 0.5: "Fast", 0.12: "Faster", 0.016: "Fastest"}
_LONGEST_TRAVEL = 0.8
_HANDLE = 14
_Icon = QStyle.StandardPixmap


class _Scrubber(QSlider):
    """Goes to the place that is clicked, not one page towards it."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons():
            x, span = round(event.position().x()) - _HANDLE // 2, self.width() - _HANDLE
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), x, span))


class Transport(QWidget):
    travelled = Signal(float)  # how far this step's messages have come, from 0 to 1

    def __init__(self, state: DecodeState, commands: Commands) -> None:
        super().__init__()
        self._state, self._preferences = state, state.session.preferences
        self._presenting = False
        self._clock = QTimer(self)
        self._clock.timeout.connect(self._tick)
        self._travel = QVariantAnimation(self, startValue=0.0, endValue=1.0)
        self._travel.setEasingCurve(QEasingCurve.Type.OutCubic)
        self._travel.valueChanged.connect(lambda share: self.travelled.emit(share))

        def add(text: str, tip: str, run: Callable[[], object], *keys: str) -> QAction:
            return commands.add("Decode", text, tip, run, *keys)

        self._play = add("Play", "Play or pause", self._toggle, "Space", ".")
        forward = add("Step forward", "One step forward", lambda: self._step(1), "Right", "PgDown")
        back = add("Step back", "One step back", lambda: self._step(-1), "Left", "PgUp")
        later = add(
            "Next iteration", "To the next hard decision", lambda: self._jump(1), "Shift+Right"
        )
        earlier = add(
            "Previous iteration",
            "To the previous hard decision",
            lambda: self._jump(-1),
            "Shift+Left",
        )
        start = add("Go to the start", "To the start", lambda: self._go_to(0), "Home")
        end = add("Go to the end", "To the end", lambda: self._go_to(END), "End")
        add("Play faster", "Play faster", lambda: self._shift_speed(1), "]")
        add("Play slower", "Play slower", lambda: self._shift_speed(-1), "[")
        commands.separate("Decode")
        self._icons = {
            start: _Icon.SP_MediaSkipBackward,
            earlier: _Icon.SP_MediaSeekBackward,
            later: _Icon.SP_MediaSeekForward,
            end: _Icon.SP_MediaSkipForward,
        }
        back.setIconText("‹ Back")
        forward.setIconText("Step ›")
        self.play_button, self.forward_button = (
            w.action_button(self._play, "primary"),
            w.action_button(forward),
        )
        self.play_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.play_button.setMinimumWidth(self.fontMetrics().horizontalAdvance("Pause") + 42)

        self.slider = w.described(
            _Scrubber(Qt.Orientation.Horizontal), "Timeline", "Drag to move through the steps."
        )
        self.slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.slider.valueChanged.connect(self._go_to)
        self._speed = w.Choice("Speed", "How fast Play goes.", _SPEEDS, self._set_speed)
        self._speed.show_value(self._seconds)
        self._position = w.label(role="heading")
        self.narration = w.label(role="narration", wrap=True)
        self.narration.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.narration.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._position.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        before = [w.action_button(action, "quiet") for action in (start, earlier)]
        after = [w.action_button(action, "quiet") for action in (later, end)]
        controls = w.row(
            *before,
            w.action_button(back),
            self.play_button,
            self.forward_button,
            *after,
            self.slider,
            self._speed,
            spacing=4,
        )
        self.setLayout(w.column(controls, self._position, self.narration, margin=8, spacing=2))
        state.decoded.connect(self._reset)
        state.stepped.connect(self._show)
        self._preferences.changed.connect(self._show_icons)
        self.set_presenting(False)
        self._reset()

    @property
    def playing(self) -> bool:
        return self._clock.isActive()

    def pause(self) -> None:
        if self.playing:
            self._clock.stop()
            self._show_icons()

    def set_presenting(self, presenting: bool) -> None:
        self._presenting = presenting
        w.set_role(self.narration, "projected" if presenting else "narration")
        w.set_role(self._position, "projected-heading" if presenting else "heading")
        self.narration.ensurePolished()
        # A fixed height, or the graph would jump as sentences wrap.
        self.narration.setFixedHeight(2 * self.narration.fontMetrics().lineSpacing() + 4)
        self._show_icons()
        self._show()

    @property
    def _seconds(self) -> float:
        seconds = self._preferences.get("seconds_per_step", 1.2)
        return seconds if seconds in _SPEEDS else 1.2

    def _set_speed(self, seconds: float) -> None:
        self._preferences.set("seconds_per_step", seconds)
        self._speed.show_value(seconds)
        self._clock.setInterval(round(1000 * seconds))

    def _shift_speed(self, by: int) -> None:
        speeds = list(_SPEEDS)
        self._set_speed(speeds[min(max(speeds.index(self._seconds) + by, 0), len(speeds) - 1)])

    def _toggle(self) -> None:
        if self.playing:
            self.pause()
        elif self._state.lead:
            if self._state.at_end:
                self._state.go_to(0)
            self._clock.start(round(1000 * self._seconds))
            self._show_icons()
            self._tick()

    def _tick(self) -> None:
        self._advance(1, 0.8 * self._seconds)
        if self._state.at_end:
            self.pause()

    def _step(self, by: int) -> None:
        self.pause()
        self._advance(by, _LONGEST_TRAVEL)

    def _advance(self, by: int, seconds: float) -> None:
        if lead := self._state.lead:
            self._state.go_to(lead.frame.step.index + by)
            if self._preferences.motion and by > 0 and seconds > 0.05:
                self._travel.setDuration(round(1000 * min(seconds, _LONGEST_TRAVEL)))
                self._travel.start()
                self.travelled.emit(0.0)

    def _jump(self, by: int) -> None:
        if lead := self._state.lead:
            time = lead.timeline.time(lead.frame.step.index)
            self._go_to(
                lead.timeline.end_of(math.floor(time) + 1 if by > 0 else math.ceil(time) - 1)
            )

    def _go_to(self, index: int) -> None:
        self.pause()
        self._state.go_to(index)

    def _reset(self) -> None:
        self.pause()
        self._show()

    def _show(self) -> None:
        self._travel.stop()
        self.travelled.emit(1.0)
        state = self._state
        if not (lead := state.lead) or not (side := state.watched):
            self._position.setText("")
            self.narration.setText(state.refusal or "Decoding…")
            return
        if side.frame.step.index == side.timeline.last:
            side = lead  # the watched side has finished, so follow the one that goes on
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, lead.timeline.last)
            self.slider.setValue(lead.frame.step.index)
        whose = state.side_prefix(side)
        count = f"step {side.frame.step.index:,} of {side.timeline.last:,}"
        ending = side.outcome.headline if self._presenting and state.at_end else count
        self._position.setText(f"{whose}{position(side.timeline, side.frame)} · {ending}")
        self.narration.setText(narrate(side.timeline, side.frame))

    def _show_icons(self) -> None:
        theme = self._preferences.theme
        for action, icon in self._icons.items():
            action.setIcon(self._tinted(icon, theme.text))
        self._play.setIcon(
            self._tinted(
                _Icon.SP_MediaPause if self.playing else _Icon.SP_MediaPlay, theme.on_accent
            )
        )
        self._play.setIconText("Pause" if self.playing else "Play")
        for action in (self._play, *self._icons):
            action.setIconVisibleInMenu(False)

    def _tinted(self, icon: _Icon, colour: str) -> QIcon:
        pixmap = self.style().standardIcon(icon).pixmap(QSize(32, 32))
        with QPainter(pixmap) as painter:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
            painter.fillRect(pixmap.rect(), QColor(colour))
        return QIcon(pixmap)
