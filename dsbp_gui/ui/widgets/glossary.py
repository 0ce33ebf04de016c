"""The glossary, and links from a text to its entries."""

import html
import re
import tomllib
from functools import cache
from typing import Literal, NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QLabel, QWidget

from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.ui.widgets.labels import subscripts

Glossing = Literal["advanced", "all"]
_SCHEME = "term:"


class Entry(NamedTuple):
    term: str
    text: str
    words: str = ""
    basic: bool = False


@cache
def entries() -> list[Entry]:
    table = tomllib.loads((RESOURCES / "glossary.toml").read_text("utf-8"))
    return [Entry(term, **fields) for term, fields in table.items()]


def glossed(markup: str, which: Glossing, seen: set[str], style: str = "") -> str:
    """The markup with a link on each term that is not in `seen`. Tags are left alone.

    The terms that get a link are added to `seen`.
    """

    def link(match: re.Match[str]) -> str:
        if not (key := match.lastgroup) or key in seen:
            return match[0]
        seen.add(key)
        look = f"{style}; text-decoration: underline"
        return f'<a href="{_SCHEME}{key[1:]}" style="{look}">{match[0]}</a>'

    return _pattern(which).sub(link, markup)


def open_entry(parent: QWidget, link: str) -> bool:
    """Show a link's glossary entry in a box at the pointer, which any click or key closes.

    Returns False if the link leads somewhere else.
    """
    if not link.startswith(_SCHEME):
        return False
    entry = entries()[int(link.removeprefix(_SCHEME))]
    words = subscripts(f"<b>{html.escape(entry.term)}</b><br>{html.escape(entry.text)}")
    box = _Box(words, parent.window(), Qt.WindowType.Popup)
    box.setObjectName("entry")
    box.setAccessibleName("Glossary entry")
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWordWrap(True)
    box.ensurePolished()
    width = box.fontMetrics().horizontalAdvance("x" * 50)
    box.resize(width, box.heightForWidth(width))
    room, place = parent.screen().availableGeometry(), QCursor.pos() + QPoint(-20, 14)
    box.move(
        max(min(place.x(), room.right() - width), room.left()),
        min(place.y(), room.bottom() - box.height()),
    )
    box.show()
    return True


class _Box(QLabel):
    def mousePressEvent(self, event: object) -> None:
        self.close()

    def keyPressEvent(self, event: object) -> None:
        self.close()


@cache
def _pattern(which: Glossing) -> re.Pattern[str]:
    terms = (
        f"(?P<t{index}>{entry.words})"
        # Last to first, since a longer term comes after the word that it begins with.
        for index, entry in reversed(list(enumerate(entries())))
        if entry.words and (which == "all" or not entry.basic)
    )
    return re.compile(rf"<[^>]*>|(?<![\w-])(?:{'|'.join(terms)})(?![\w-])", re.IGNORECASE)
