"""What all pyqtgraph plots share: the theme, and export."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QApplication, QGraphicsView

from dsbp_gui.ui.drawing import Drawing
from dsbp_gui.ui.theme import Theme, blend

pg.setConfigOptions(antialias=True, imageAxisOrder="row-major", exitCleanup=False)


def plot_item(**options: Any) -> Any:
    plot = pg.PlotItem(enableMenu=False, **options)
    plot.hideButtons()
    for side in ("left", "bottom"):
        plot.getAxis(side).enableAutoSIPrefix(False)
    return plot


def style_plot(plot: Any, theme: Theme, left: str, bottom: str) -> None:
    """The captions are our own markup."""
    for side, caption in (("left", left), ("bottom", bottom)):
        axis = plot.getAxis(side)
        axis.setPen(blend(theme.muted, theme.canvas, 0.2))
        axis.setTextPen(QColor(theme.muted))
        axis.setLabel(caption, color=theme.text)


def plot_drawing(view: QGraphicsView, size: QSize) -> Drawing:
    """Of a view made for the purpose, which the drawing keeps alive.

    pyqtgraph's own SVG exporter fails on current PySide6, so the scene is painted directly.
    """
    view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    view.resize(size)
    view.show()
    # Axes measure their text while they paint, and only then claim their room.
    for _ in range(3):
        view.grab()
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
    view.hide()

    def paint(painter: QPainter) -> None:
        area = QRectF(0, 0, size.width(), size.height())
        painter.fillRect(area, view.backgroundBrush())
        items = [item for item in view.scene().items() if hasattr(item, "setExportMode")]
        for item in items:
            item.setExportMode(True, {"antialias": True, "painter": painter})
        view.scene().render(painter, area, area)

    return Drawing(size, paint)
