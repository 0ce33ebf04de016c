"""Choices that belong to the person, not to a workspace. All windows share them."""

from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QByteArray, QObject, QSettings, Qt, Signal
from PySide6.QtGui import QGuiApplication

from dsbp_gui.storage import state_folder
from dsbp_gui.ui.widgets.theme import DARK, LIGHT, Theme, apply_theme

_Value = TypeVar("_Value", str, bool, float, QByteArray)
_RECENT_FILES = 8
FIRST_LESSON_DONE = "done_flipped-bit"


class Preferences(QObject):
    changed = Signal()
    themed = Signal()  # before `changed`, if the theme is another

    def __init__(self) -> None:
        super().__init__()
        self._store = QSettings(str(state_folder() / "preferences.ini"), QSettings.Format.IniFormat)
        self.theme: Theme = LIGHT
        self._refresh()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._refresh)

    def get(self, key: str, default: _Value) -> _Value:
        stored = self._store.value(key, default)
        if isinstance(default, bool):
            return str(stored).lower() == "true"
        if isinstance(default, float):
            try:
                return float(str(stored))
            except ValueError:
                return default
        return stored if isinstance(stored, type(default)) else default

    def set(self, key: str, value: _Value) -> None:
        self._store.setValue(key, value)
        self._refresh()

    def set_quietly(self, key: str, value: _Value) -> None:
        """Store a value on which nothing in the windows depends."""
        self._store.setValue(key, value)

    def flush(self) -> None:
        self._store.sync()

    @property
    def recent_files(self) -> list[Path]:
        return [Path(line) for line in self.get("recent", "").split("\n") if line]

    def remember_file(self, path: Path) -> None:
        paths = list(dict.fromkeys([path.absolute(), *self.recent_files]))[:_RECENT_FILES]
        self.set("recent", "\n".join(map(str, paths)))

    def _refresh(self) -> None:
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        system = DARK if system_is_dark else LIGHT
        before = self.theme
        self.theme = {"light": LIGHT, "dark": DARK}.get(self.get("theme", "system"), system)
        self.motion, self.log_scale = self.get("motion", True), self.get("log_scale", False)
        self.early_verdict = self.get("early_verdict", False)
        apply_theme(self.theme)
        if self.theme is not before:
            self.themed.emit()
        self.changed.emit()
