"""What all pyqtgraph plots share: the theme, and export."""

import itertools
import re
from typing import Any
from xml.etree import ElementTree

import pyqtgraph as pg
from PySide6.QtCore import QByteArray, QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QTransform
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QGraphicsView

from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.theme import Theme, blend

_NUMBER = r"-?[0-9.]+(?:e[-+]?[0-9]+)?"

pg.setConfigOptions(antialias=True, imageAxisOrder="row-major", exitCleanup=False)


def plot_item(**options: Any) -> Any:
    plot = pg.PlotItem(enableMenu=False, **options)
    plot.hideButtons()
    plot.vb.border = None  # pyqtgraph strokes it with an empty pen, which an SVG shows as black
    for side in ("left", "bottom"):
        plot.getAxis(side).enableAutoSIPrefix(False)
    return plot


def line_scale(view: QGraphicsView) -> float:
    """The factor on a plot's pen widths, which are in device pixels on a screen.

    A view that is not shown is for a file.
    """
    return view.devicePixelRatioF() if view.isVisible() else 1.0


def style_plot(plot: Any, theme: Theme, font: QFont, left: str, bottom: str) -> None:
    """Give a plot the theme's look and its captions, which are our own markup."""
    for side, caption in (("left", left), ("bottom", bottom)):
        axis = plot.getAxis(side)
        axis.setPen(blend(theme.muted, theme.canvas, 0.2))
        axis.setTextPen(QColor(theme.muted))
        axis.setTickFont(font)
        axis.setLabel(caption, **{"color": theme.text, "font-size": f"{font.pointSizeF():.0f}pt"})


def plot_drawing(view: QGraphicsView, size: QSize) -> Drawing:
    """A drawing of a plot. The view must have been made for this, and cannot be used again.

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

    area = QRectF(0, 0, size.width(), size.height())

    def paint_scene(painter: QPainter) -> None:
        painter.fillRect(area, view.backgroundBrush())
        for item in view.scene().items():
            if hasattr(item, "setExportMode"):
                item.setExportMode(True, {"antialias": True, "painter": painter})
        view.scene().render(painter, area, area)

    svg = _with_ordinary_strokes(Drawing(size, paint_scene).svg())
    renderer = QSvgRenderer(QByteArray(svg))
    view.deleteLater()
    return Drawing(size, lambda painter: renderer.render(painter, area), svg)


def _with_ordinary_strokes(svg: bytes) -> bytes:
    """Move strokes from data coordinates to the page's.

    A plot's pens ignore its scale. Many SVG readers cannot do that, and draw them a decade wide;
    in a large PNG they would be hairlines.
    """
    root = ElementTree.fromstring(svg)
    for group in root.iter():
        strokes = [part for part in group if part.get("vector-effect") == "non-scaling-stroke"]
        matrix = [float(number) for number in re.findall(_NUMBER, group.get("transform", ""))]
        if not strokes or len(matrix) != 6:
            continue
        to_page = QTransform(*matrix)

        def moved(pair: re.Match[str], to_page: QTransform = to_page) -> str:
            point = to_page.map(QPointF(float(pair[1]), float(pair[2])))
            return f"{point.x():.3f},{point.y():.3f}"

        is_all_paths = all(part.get("d") or part.get("points") for part in group)
        for part in strokes:
            del part.attrib["vector-effect"]
        if is_all_paths:
            del group.attrib["transform"]
            for part, name in itertools.product(group, ("d", "points")):
                if name in part.attrib:
                    part.set(name, re.sub(f"({_NUMBER}),({_NUMBER})", moved, part.attrib[name]))
    ElementTree.register_namespace("", "http://www.w3.org/2000/svg")
    ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")
    return bytes(ElementTree.tostring(root))
