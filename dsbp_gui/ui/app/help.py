"""The Help menu: keys and a glossary."""

import html
from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.widgets.glossary import entries
from dsbp_gui.ui.widgets.pages import Page

_PAPER = (
    "K.-Y. Kuo, I-C. Chern and C.-Y. Lai, “Decoding of Quantum Data-Syndrome Codes via Belief "
    "Propagation”, arXiv:2102.01984."
)


def add_help(window: QWidget, commands: Commands, preferences: Preferences) -> None:
    def show(title: str, entries: Iterable[tuple[str, str]]) -> None:
        dialog = QDialog(window)
        dialog.setWindowTitle(title)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        page = Page(title)
        rows = (
            f"<tr><td><b>{html.escape(term)}</b></td><td>{html.escape(words)}</td></tr>"
            for term, words in entries
        )
        page.show_markup(
            w.subscripts(f"<table cellpadding=4>{''.join(rows)}</table>"), preferences.theme
        )
        dialog.setLayout(
            w.column(
                page,
                w.row(w.STRETCH, w.button("Close", "Close this page.", dialog.accept), margin=8),
                spacing=0,
            )
        )
        dialog.resize(680, 560 if title != "About" else 220)
        dialog.show()

    def glossary() -> None:
        show("Glossary", ((entry.term, entry.text) for entry in entries()))

    def about() -> None:
        from importlib.metadata import version  # slow to import, so not at start-up

        show(
            "About",
            [
                ("dsbp-gui", f"Version {version('dsbp-gui')}, under the MIT licence."),
                ("Decoder", _PAPER),
            ],
        )

    commands.add(
        "Help",
        "Keyboard shortcuts",
        "List the keyboard shortcuts",
        lambda: show("Keyboard shortcuts", commands.listed),
        "F1",
    )
    commands.add("Help", "Glossary", "The words that this program uses", glossary)
    commands.add("Help", "About", "The version, and the paper", about)
