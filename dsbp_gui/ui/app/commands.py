"""One factory for every action, so that each has a menu entry, a tooltip and a listed key."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from dsbp_gui.ui.widgets import tooltip

# The letter after & opens the menu with Alt.
_MENUS = ("&File", "&Edit", "&View", "&Decode", "&Simulate", "&Code", "&Lessons", "&Help")


class Commands:
    """A window's menus and keys.

    A plain key, such as Space, acts only if the focused control has no use for it.
    """

    def __init__(self, window: QWidget, bar: QMenuBar, show_tab: Callable[[str], None]) -> None:
        self._window, self._show_tab = window, show_tab
        self._menus = {name[1:]: bar.addMenu(name) for name in _MENUS}
        self._plain_keys: dict[str, QAction] = {}
        self.listed: list[tuple[str, str]] = []  # keys, and what they do
        for menu in self._menus.values():
            menu.setToolTipsVisible(True)

    def menu(self, path: str) -> QMenu:
        """The menu at a path such as `View` or `View/Theme`. A submenu is made on first use."""
        if path not in self._menus:
            parent, _, name = path.rpartition("/")
            self._menus[path] = self.menu(parent).addMenu(name)
            self._menus[path].setToolTipsVisible(True)
        return self._menus[path]

    def add(
        self, path: str, text: str, tip: str, run: Callable[[], object], *keys: str, short: str = ""
    ) -> QAction:
        """Add a menu entry. One in a tab's menu also brings that tab forward.

        `short` is its text on a button.
        """
        action = QAction(text, self._window)
        action.setIconText(short or text.rstrip("…"))
        sequences = [QKeySequence(key) for key in keys]
        shown = ", ".join(s.toString(QKeySequence.SequenceFormat.NativeText) for s in sequences)
        action.setToolTip(tooltip(f"{tip} ({shown})" if keys else tip))
        if keys:
            self.listed.append((shown, tip))
        if keys and not _is_plain(sequences[0]):
            action.setShortcuts(sequences)
        elif keys:
            action.setText(f"{text}\t{shown.split(', ')[0]}")
            self._plain_keys |= {sequence.toString(): action for sequence in sequences}
        if (tab := path.partition("/")[0]) in ("Decode", "Simulate", "Code"):
            action.triggered.connect(lambda: self._show_tab(tab.lower()))
        action.triggered.connect(lambda: run())
        self.menu(path).addAction(action)
        # Shortcuts must work while the menu bar is hidden, too.
        self._window.addAction(action)
        return action

    def toggle(
        self,
        path: str,
        text: str,
        tip: str,
        run: Callable[[bool], object],
        *keys: str,
        short: str = "",
    ) -> QAction:
        action: QAction = self.add(
            path, text, tip, lambda: run(action.isChecked()), *keys, short=short
        )
        action.setCheckable(True)
        return action

    def one_of(
        self, path: str, options: Mapping[Any, tuple[str, str]], chosen: Callable[[Any], object]
    ) -> dict[Any, QAction]:
        """Add entries of which one is ticked. `options` gives each value its text and tooltip."""
        group = QActionGroup(self._window)
        actions = {
            value: self.add(path, *words, partial(chosen, value))
            for value, words in options.items()
        }
        for action in actions.values():
            action.setCheckable(True)
            group.addAction(action)
        return actions

    def claim_key(self, action: QAction, key: str, tip: str) -> None:
        """Give an action a plain key before any control or other action, while it is enabled."""
        sequence = QKeySequence(key)
        action.setShortcuts([*action.shortcuts(), sequence])
        action.setAutoRepeat(False)
        self.listed.append((sequence.toString(QKeySequence.SequenceFormat.NativeText), tip))

    def separate(self, path: str) -> None:
        self.menu(path).addSeparator()

    def press(self, event: QKeyEvent) -> None:
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        key = Qt.Key(event.key())
        # A sign such as + needs Shift on some keyboards and not on others.
        names = (QKeySequence(QKeyCombination(modifiers, key)).toString(), event.text())
        action = next((self._plain_keys[name] for name in names if name in self._plain_keys), None)
        if action:
            action.trigger()


def _is_plain(sequence: QKeySequence) -> bool:
    return not re.match(r"Ctrl|Alt|F[0-9]", sequence.toString())
