"""Rich-text tables for the side panels."""

import html
from collections.abc import Iterable

from PySide6.QtWidgets import QTextBrowser

from dsbp_gui.ui.widgets import subscripts
from dsbp_gui.ui.widgets.theme import Theme


class Page(QTextBrowser):
    """Read-only rich text that keeps its scroll position, and never follows a link by itself."""

    def __init__(self, name: str) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(name)
        self.document().setDocumentMargin(10)
        self.setMinimumHeight(40)
        self.markup = ""

    def show_markup(self, markup: str, theme: Theme) -> None:
        style = (
            f"a {{ color: {theme.accent}; text-decoration: none; }} th, .muted "
            f"{{ color: {theme.muted}; }} "
            "th { font-weight: normal; } h4 { margin: 12px 0 2px 0; } p { margin: 4px 0; } "
            "p.sentence { margin-bottom: 10px; } table.folds { margin: 8px 0 10px 0; } "
            "td.gist { padding-top: 0; padding-bottom: 8px; }"
        )
        if (markup, style) != (self.markup, self.document().defaultStyleSheet()):
            self.markup, scrolled = markup, self.verticalScrollBar().value()
            self.document().setDefaultStyleSheet(style)
            self.setHtml(markup)
            self.verticalScrollBar().setValue(scrolled)


def table(head: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """An HTML table of cells that are markup. The first column is captions, the rest numbers."""

    def line(cells: Iterable[str], tag: str) -> str:
        aligned = (
            f"<{tag} align={'right' if i else 'left'}>{c}</{tag}>" for i, c in enumerate(cells)
        )
        return f"<tr>{''.join(aligned)}</tr>"

    body = "".join(line(cells, "td") for cells in rows)
    return f"<table width=99% cellspacing=0 cellpadding=2>{line(head, 'th')}{body}</table>"


def paragraph(text: str, *, muted: bool = False) -> str:
    return f"<p class={'muted' if muted else 'sentence'}>{subscripts(html.escape(text))}</p>"
