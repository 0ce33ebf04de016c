"""What a lesson does to the window."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QObject, QTimer, Signal, SignalInstance
from PySide6.QtWidgets import QAbstractButton, QWidget

from dsbp_gui.errors import InputError
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.lessons.pointer import Pointer
from dsbp_gui.workspace.state import END, Workspace

if TYPE_CHECKING:
    from dsbp_gui.workspace.lessons import LessonStep, Setup

# “Show me” takes at most this many steps in view, and passes over the rest.
_MOST_STEPS_SHOWN = 24


class Scene(Protocol):
    """What a lesson can do on the Decode tab, beyond editing the workspace."""

    @property
    def selection_changed(self) -> SignalInstance: ...
    @property
    def selected_name(self) -> str: ...
    def select_named(self, *names: str) -> None: ...
    def point_at_nodes(self, *names: str) -> None: ...
    def uncover(self, control: QWidget) -> None: ...
    def conceal_verdict(self, concealed: bool) -> None: ...
    def show_tool(self, name: str) -> None: ...
    def show_history(self, shown: bool) -> None: ...


class Stagehand(QObject):
    """Sets steps up, points at what they mean, and steps through a decoding for “Show me”."""

    arrived = Signal()  # a walk has come to its end

    def __init__(
        self, parent: QObject, session: Session, scene: Scene, control: Callable[[str], QWidget]
    ) -> None:
        super().__init__(parent)
        self._session, self._scene, self._control = session, scene, control
        self.pointer = Pointer(self)
        self._goal = self._steps_left = 0
        self._clock = QTimer(self)
        self._clock.timeout.connect(self._walk_on)

    def set_up(self, setup: Setup, workspace: Workspace) -> None:
        try:
            workspace = setup.applied(workspace)
        except InputError as error:  # the student may have moved to a code that it does not fit
            self._session.noticed.emit(f"This step could not be set up. {error}")
        self._session.edit("lesson step", workspace, step=workspace.step)
        self._open_panels(setup)
        if setup.select:
            self._scene.select_named(setup.select)
        if setup.press:
            self._press(setup.press)

    def open_panels_after(self, steps: Iterable[LessonStep]) -> None:
        """Show the tab and the tools that these steps leave open."""
        self._show_first_panels()
        for step in steps:
            for setup in (step.setup, step.predict and step.predict.then, step.solution):
                if setup:
                    self._open_panels(setup)

    def close_tools(self) -> None:
        self._scene.show_tool("none")
        self._scene.show_history(False)

    def point_for(self, step: LessonStep | None) -> None:
        point = step.point if step else None
        control = self._control(point) if isinstance(point, str) else None
        if control:
            self._scene.uncover(control)
        self.pointer.point_at(control)
        self._scene.point_at_nodes(*(point if isinstance(point, list) else []))

    @property
    def is_walking(self) -> bool:
        return self._clock.isActive()

    def walk_to(self, step: int | str) -> None:
        """Step forward at the pace of Play, so that the way there can be watched."""
        self._goal = step if isinstance(step, int) else END
        self._steps_left = _MOST_STEPS_SHOWN
        seconds = self._session.preferences.get("seconds_per_step", 1.2)
        self._clock.start(round(1000 * min(max(seconds, 0.01), 3)))
        self.step_towards(self._goal)

    def stop_walking(self) -> None:
        self._clock.stop()

    def step_towards(self, goal: int) -> bool:
        """Take one step, if the goal still lies ahead. Returns whether the timeline moved."""
        before = self._session.workspace
        if before.step < goal:
            self._press("forward")
        after = self._session.workspace
        return (after.step, after.between) != (before.step, before.between)

    def _walk_on(self) -> None:
        self._steps_left -= 1
        if not (self._steps_left and self.step_towards(self._goal)):
            self.stop_walking()
            self.arrived.emit()

    def _press(self, name: str) -> None:
        if isinstance(button := self._control(name), QAbstractButton):
            button.click()

    def _show_first_panels(self) -> None:
        self.close_tools()
        self._session.wanted.emit("decode")

    def _open_panels(self, setup: Setup) -> None:
        if setup.is_whole:
            self._show_first_panels()
        if setup.tab:
            self._session.wanted.emit(setup.tab)
        if setup.tool:
            self._scene.show_tool(setup.tool)
        if setup.history is not None:
            self._scene.show_history(setup.history)
