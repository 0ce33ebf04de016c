"""Moving through the steps, and the sentence that tells what each one did."""

from collections.abc import Callable

from PySide6.QtCore import (
    QEasingCurve,
    QElapsedTimer,
    QSize,
    Qt,
    QTimer,
    QVariantAnimation,
    Signal,
)
from PySide6.QtGui import QAction, QColor, QIcon, QPainter
from PySide6.QtWidgets import QStyle, QWidget

from dsbp_gui.analysis.narration import position
from dsbp_gui.analysis.playback import Grain
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode.scrubber import Scrubber
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.verdict import SIDE_NAMES

# Seconds for each stop.
_SPEEDS = {2.5: "Slow", 1.2: "Normal", 0.5: "Fast", 0.12: "Faster", 0.016: "Fastest"}
# Any decoding plays through in the time of this many stops: 42 s at normal speed.
_MOST_STOPS = 35
# A key moment has more to be read than a message, where time allows.
_PATIENCE_WITH_MOMENTS = 2.5
_LONGEST_TRAVEL, _SHORTEST_FRAME = 0.8, 0.016
GRAINS: dict[Grain, tuple[str, str]] = {
    "message": ("Messages", "Step through every message, in the order of the paper's figures"),
    "moment": ("Key moments", "Step to whatever changes a decision or moves a belief markedly"),
    "iteration": ("Iterations", "Step from one hard decision to the next"),
}
_Icon = QStyle.StandardPixmap


def seconds_per_stop(speed: float, stops: int, grain: Grain) -> float:
    return speed * min(
        _PATIENCE_WITH_MOMENTS if grain == "moment" else 1, _MOST_STOPS / max(stops, 1)
    )


class Transport(QWidget):
    travelled = Signal(float)  # how far this step's messages have come, from 0 to 1

    def __init__(self, state: DecodeState, commands: Commands) -> None:
        super().__init__()
        self._state, self._preferences = state, state.session.preferences
        self._magnification = 1.0
        self._clock = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._clock.timeout.connect(self._tick)
        # Play follows the wall clock, and passes over stops if drawing cannot keep up.
        self._elapsed, self._played = QElapsedTimer(), 0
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
        end = add(
            "Go to the end",
            "To the end",
            lambda: self._go_to(state.playback.end if state.playback else 0),
            "End",
        )
        add("Play faster", "Play faster", lambda: self._shift_speed(1), "]")
        add("Play slower", "Play slower", lambda: self._shift_speed(-1), "[")
        self._grain_actions = commands.one_of("Decode/Step by", GRAINS, self._set_grain)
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

        self.slider = Scrubber(state)
        self.slider.moved.connect(self._go_to)
        self._speed = w.Choice(
            "Speed", "How fast Play goes.", _SPEEDS, self._set_speed
        ).fit_contents()
        self._speed.show_value(self._speed_chosen)
        self._grain = w.Choice(
            "Step by",
            "\n".join(f"{name}: {tip[0].lower()}{tip[1:]}." for name, tip in GRAINS.values()),
            {grain: name for grain, (name, _) in GRAINS.items()},
            self._set_grain,
        ).fit_contents()
        self.captions = [w.Fitted(2), w.Fitted(2)]
        before = [w.action_button(action, "quiet") for action in (start, earlier)]
        after = [w.action_button(action, "quiet") for action in (later, end)]
        controls = w.row(
            *before,
            w.action_button(back),
            self.play_button,
            self.forward_button,
            *after,
            self.slider,
            self._grain,
            self._speed,
            spacing=3,
        )
        self._column = w.column(controls, w.row(*self.captions, spacing=18), spacing=1)
        self.setLayout(self._column)
        state.decoded.connect(self._reset)
        state.stepped.connect(self._show)
        self._preferences.themed.connect(self._show_icons)
        self._preferences.themed.connect(self._show)
        self.set_magnification(1.0)
        self._reset()

    @property
    def playing(self) -> bool:
        return self._clock.isActive()

    def pause(self) -> None:
        if self.playing:
            self._clock.stop()
            self._show_icons()

    def set_magnification(self, magnification: float) -> None:
        self._magnification, presenting = magnification, magnification > 1
        self._column.setContentsMargins(*((24, 1, 24, 2) if presenting else (8, 2, 8, 1)))
        self._show_icons()
        self._reset()

    @property
    def _speed_chosen(self) -> float:
        seconds = self._preferences.get("seconds_per_step", 1.2)
        return seconds if seconds in _SPEEDS else 1.2

    @property
    def _seconds(self) -> float:
        state = self._state
        stops = len(state.playback.stops(state.grain)) - 1 if state.playback else 1
        return seconds_per_stop(self._speed_chosen, stops, state.grain)

    def _set_speed(self, seconds: float) -> None:
        self._preferences.set("seconds_per_step", seconds)
        self._speed.show_value(seconds)
        if self.playing:
            self._start_clock()

    def _set_grain(self, grain: Grain) -> None:
        self._state.look(grain=grain)
        self._show()
        if self.playing:
            self._start_clock()

    def _shift_speed(self, by: int) -> None:
        speeds = list(_SPEEDS)
        self._set_speed(speeds[min(max(speeds.index(self._speed_chosen) + by, 0), len(speeds) - 1)])

    def _toggle(self) -> None:
        if self.playing:
            self.pause()
        elif self._state.playback:
            if self._state.at_end:
                self._state.go_to(0)
            self._start_clock()
            self._show_icons()
            self._advance(1, 0.8 * self._seconds)

    def _start_clock(self) -> None:
        self._played = 0
        self._elapsed.start()
        self._clock.start(round(1000 * max(self._seconds, _SHORTEST_FRAME)))

    def _tick(self) -> None:
        due = max(round(self._elapsed.elapsed() / 1000 / self._seconds) - self._played, 1)
        self._played += due
        self._advance(due, 0.8 * self._seconds)

    def _step(self, by: int) -> None:
        self.pause()
        self._advance(by, _LONGEST_TRAVEL)

    def _advance(self, by: int, seconds: float) -> None:
        state = self._state
        if state.playback:
            state.go_to(state.playback.stop_after(state.tick, state.grain, by))
            if state.at_end:
                self.pause()
            if self._preferences.motion and by > 0 and seconds > 0.05:
                self._travel.setDuration(round(1000 * min(seconds, _LONGEST_TRAVEL)))
                self._travel.start()
                self.travelled.emit(0.0)

    def _jump(self, by: int) -> None:
        if playback := self._state.playback:
            self._go_to(playback.stop_after(self._state.tick, "iteration", by))

    def _go_to(self, tick: int) -> None:
        self.pause()
        self._state.go_to(tick)

    def _reset(self) -> None:
        self.pause()
        comparing = len(self._state.session.workspace.decoders) == 2
        self.captions[1].setVisible(comparing)
        lines, scale = (3, 1.0) if comparing else (2, 1.1)
        if self._magnification > 1 and self._state.session.in_lesson:
            scale *= 1.15  # it is the lesson's text that the room must read
        elif self._magnification > 1:
            scale = self._magnification * (0.87 if comparing else 1.06)
        for caption in self.captions:
            caption.set_room(lines, scale)
        self._show()

    def _show(self) -> None:
        self._travel.stop()
        self.travelled.emit(1.0)
        state, theme = self._state, self._preferences.theme
        self._grain.show_value(state.grain)
        self._grain_actions[state.grain].setChecked(True)
        for caption in () if state.sides else self.captions:
            caption.say((state.refusal or "Decoding…", ""))
        for caption, side in zip(self.captions, state.sides, strict=False):
            whose = f"{SIDE_NAMES[side.index]} · " if len(state.sides) == 2 else ""
            caption.say(
                (
                    f"{whose}{position(side.timeline, side.frame.step)}",
                    f"font-weight: 600; color: {theme.accent}",
                ),
                (f"{_count(side)}{w.WIDE_SPACE}", f"color: {theme.muted}"),
                (side.caption.sentence, ""),
                (f" {side.caption.aside}", f"color: {theme.muted}"),
            )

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


def _count(side: Side) -> str:
    index, moments = side.frame.step.index, side.decoding.moments
    if side.grain == "moment" and index in moments:
        return f" · moment {moments.searchsorted(index)} of {moments.size - 1}"
    return f" · step {index:,} of {side.timeline.last:,}"
