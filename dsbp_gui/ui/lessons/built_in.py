"""The built-in lessons: their menu, their order, and which are done."""

import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.preferences import Preferences


class BuiltInLessons:
    def __init__(
        self, commands: Commands, preferences: Preferences, start: Callable[[Path], None]
    ) -> None:
        self._preferences = preferences
        self.paths = sorted((RESOURCES / "lessons").glob("*.toml"))
        self.titles = {
            path: f"{number}. {tomllib.loads(path.read_text('utf-8'))['title']}"
            for number, path in enumerate(self.paths, 1)
        }
        tip = "Start this lesson. Your own work is set aside until it ends"
        self._actions = {
            path: commands.add("Lessons", title, tip, partial(start, path))
            for path, title in self.titles.items()
        }
        commands.menu("Lessons").aboutToShow.connect(self._show)
        self._show()

    def after(self, path: Path) -> Path | None:
        return dict(zip(self.paths, self.paths[1:], strict=False)).get(path)

    def mark_done(self, path: Path) -> None:
        if path in self.titles:
            self._preferences.set(f"done_{_name(path)}", True)
            self._show()

    def mark_place(self, path: Path, page: int, steps: int) -> None:
        if path in self.titles:
            place = f"step {page + 1} of {steps}" if page else ""
            self._preferences.set_quietly(f"place_{_name(path)}", place)
            self._show()

    def _show(self) -> None:
        for path, action in self._actions.items():
            if self._preferences.get(f"done_{_name(path)}", False):
                state = "✓ done"
            else:
                state = self._preferences.get(f"place_{_name(path)}", "")
            action.setText(f"{self.titles[path]}\t{state}" if state else self.titles[path])


def _name(path: Path) -> str:
    """A lesson's name in the preferences. Its number is left out, since that can change."""
    return path.stem.partition("-")[2]
