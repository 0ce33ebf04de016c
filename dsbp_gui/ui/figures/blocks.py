"""Rectangles that paint themselves, and the ways to put them together into a figure."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QPainter

from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.widgets.drawing import Drawing


@dataclass(frozen=True)
class Block:
    width: float = 0
    height: float = 0
    paint: Callable[[QPainter], None] = lambda _: None  # from its upper left corner
    smallest_type: float = math.inf

    def paint_at(self, painter: QPainter, x: float, y: float) -> None:
        painter.save()
        painter.translate(x, y)
        self.paint(painter)
        painter.restore()

    def zoomed(self, factor: float) -> "Block":
        def paint(painter: QPainter) -> None:
            painter.scale(factor, factor)
            self.paint(painter)

        return Block(factor * self.width, factor * self.height, paint, factor * self.smallest_type)

    def within(self, width: float, height: float, across: float = 0.5, down: float = 0) -> "Block":
        """The block in a larger one. `across` and `down` are the shares of the room before it."""
        x, y = across * (width - self.width), down * (height - self.height)
        return placed([(self, x, y)], width, height)


def placed(parts: Sequence[tuple[Block, float, float]], width: float, height: float) -> Block:
    def paint(painter: QPainter) -> None:
        for block, x, y in parts:
            block.paint_at(painter, x, y)

    smallest = min((block.smallest_type for block, _, _ in parts), default=math.inf)
    return Block(width, height, paint, smallest)


def stacked(blocks: Iterable[Block], gap: float = 0, across: float = 0) -> Block:
    """The blocks one below the other; `across` is 0.5 to centre them. An empty one has no gap."""
    filled = [block for block in blocks if block.height]
    width, y, parts = max((block.width for block in filled), default=0), 0.0, []
    for block in filled:
        parts.append((block, across * (width - block.width), y))
        y += block.height + gap
    return placed(parts, width, max(y - gap, 0))


def side_by_side(blocks: Sequence[Block], gap: float) -> Block:
    x, parts = 0.0, []
    for block in blocks:
        parts.append((block, x, 0.0))
        x += block.width + gap
    return placed(parts, x - gap, max(block.height for block in blocks))


def flowed(blocks: Iterable[Block], width: float, gap: float) -> Block:
    """The blocks in rows, flush left, as words are in a paragraph."""
    rows: list[list[Block]] = []
    for block in blocks:
        if rows and side_by_side([*rows[-1], block], gap).width <= width:
            rows[-1].append(block)
        else:
            rows.append([block])
    return stacked(side_by_side(row, gap) for row in rows)


def on_sheet(content: Block, style: Style, remark: str = "") -> Drawing:
    """The finished figure. Content that is too large for the sheet is reduced, and never cut."""
    sheet, edges = style.sheet, 2 * style.sheet.margin
    share = sheet.room / content.width
    if not sheet.is_cropped:
        share = min(share, (sheet.height - edges) / content.height)
    if share < 1:
        content = content.zoomed(share)
    size = QSize(sheet.width, sheet.height)
    if sheet.is_cropped:
        size = QSize(round(content.width) + edges, round(content.height) + edges)
    page = content.within(size.width(), size.height(), down=0.5)

    def paint(painter: QPainter) -> None:
        painter.fillRect(0, 0, size.width(), size.height(), QColor(style.theme.canvas))
        page.paint(painter)

    return Drawing(size, paint, sheet.unit, page.smallest_type * sheet.unit, remark)
