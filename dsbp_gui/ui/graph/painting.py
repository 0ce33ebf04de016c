"""Painting shapes with Qt: as vectors for a file, or from cached images for the screen."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from dsbp_gui.ui.graph.glyphs import font_of, text_size
from dsbp_gui.ui.graph.shapes import (
    Box,
    Curves,
    Disc,
    Glyph,
    Ink,
    Pen,
    Polygon,
    Shape,
    Stamps,
    Text,
    Wedge,
)
from dsbp_gui.ui.widgets.theme import Theme, blend

# Large glyphs are few, and fewer of their images are kept.
_SMALL_RADIUS = 28
_FULL_TURN = 5760  # in Qt's unit of angle
_BACKING_OPACITY = 215


def paint_shapes(
    painter: QPainter, shapes: Iterable[Shape], theme: Theme, density: float | None = None
) -> None:
    """Paint the shapes in order. `density` is the screen's pixel ratio, or None for vectors."""
    for shape in shapes:
        if isinstance(shape, Stamps):
            _paint_stamps(painter, shape, theme, density)
        elif isinstance(shape, Text):
            _paint_text(painter, shape, theme, density)
        elif isinstance(shape, Curves):
            _paint_curves(painter, shape, theme)
        else:
            _paint_filled(painter, shape, theme)


@lru_cache(maxsize=512)
def colour_of(ink: Ink, theme: Theme) -> QColor:
    return blend(theme.roles[ink.role], theme.canvas, ink.fade)


@lru_cache(maxsize=512)
def _qt_pen(pen: Pen | None, theme: Theme) -> QPen:
    if pen is None:
        return QPen(Qt.PenStyle.NoPen)
    made = QPen(colour_of(pen.ink, theme), pen.width)
    made.setCapStyle(Qt.PenCapStyle.FlatCap)
    made.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if pen.dashes:
        made.setDashPattern(pen.dashes)
    return made


def _paint_filled(painter: QPainter, shape: Polygon | Box | Disc | Wedge, theme: Theme) -> None:
    painter.setPen(_qt_pen(None if isinstance(shape, Wedge) else shape.pen, theme))
    painter.setBrush(colour_of(shape.fill, theme) if shape.fill else QBrush())
    if isinstance(shape, Polygon):
        painter.drawPolygon([QPointF(x, y) for x, y in shape.corners])
    elif isinstance(shape, Box):
        left, top, right, bottom = shape.bounds
        box = QRectF(left, top, right - left, bottom - top)
        painter.drawRoundedRect(box, shape.rounding, shape.rounding)
    elif isinstance(shape, Disc):
        painter.drawEllipse(QPointF(shape.x, shape.y), shape.radius, shape.radius)
    else:
        square = QRectF(-shape.radius, -shape.radius, 2 * shape.radius, 2 * shape.radius)
        start, sweep = _FULL_TURN * (0.25 - shape.start), -_FULL_TURN * shape.sweep
        painter.drawPie(square, round(start), round(sweep))


def _paint_curves(painter: QPainter, curves: Curves, theme: Theme) -> None:
    # A path each: Qt rasterises one large path far more slowly than many small ones.
    painter.setPen(_qt_pen(curves.pen, theme))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for x0, y0, x1, y1, x2, y2 in curves.points.reshape(-1, 6).tolist():
        if abs(x0 + x2 - 2 * x1) + abs(y0 + y2 - 2 * y1) < 0.01:
            painter.drawLine(QPointF(x0, y0), QPointF(x2, y2))
        else:
            path = QPainterPath(QPointF(x0, y0))
            path.quadTo(x1, y1, x2, y2)
            painter.drawPath(path)


def _paint_stamps(painter: QPainter, stamps: Stamps, theme: Theme, density: float | None) -> None:
    if not stamps.which.size:
        return
    if density is None:
        drawings = [glyph.shapes(stamps.radius) for glyph in stamps.glyphs]
        for index, (x, y) in zip(stamps.which.tolist(), stamps.places.tolist(), strict=True):
            painter.save()
            painter.translate(x, y)
            paint_shapes(painter, drawings[index], theme)
            painter.restore()
        return
    sprite = _small_sprite if stamps.radius <= _SMALL_RADIUS else _large_sprite
    images = [sprite(glyph, theme, stamps.radius, density) for glyph in stamps.glyphs]
    halves = np.array([image.width() // 2 for image in images])
    corners = (np.round(stamps.places * density) - halves[stamps.which, None]) / density
    draw = painter.drawImage
    for index, (x, y) in zip(stamps.which.tolist(), corners.tolist(), strict=True):
        draw(QPointF(x, y), images[index])


def _paint_text(painter: QPainter, text: Text, theme: Theme, density: float | None) -> None:
    if density is not None:
        painter.drawImage(*_placed_text(text, theme, density))
        return
    font = font_of(text.size, bold=text.bold)
    width, height = text_size(text.text, text.size, text.bold)
    left, top = text.x - width / 2, text.y - height / 2
    if text.backed:
        paper = QColor(theme.canvas)
        paper.setAlpha(_BACKING_OPACITY)
        painter.fillRect(QRectF(left - 1, top + 1, width + 2, height - 2), paper)
    painter.setFont(font)
    painter.setPen(colour_of(text.ink, theme))
    painter.drawText(QPointF(left, top + QFontMetricsF(font).ascent()), text.text)


def _image_of(shapes: list[Shape], across: int, down: int, theme: Theme, density: float) -> QImage:
    """An image that reaches this many device pixels either way from the shapes' origin."""
    image = QImage(2 * across, 2 * down, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    image.setDevicePixelRatio(density)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(across / density, down / density)
        paint_shapes(painter, shapes, theme)
    return image


def _sprite(glyph: Glyph, theme: Theme, radius: float, density: float) -> QImage:
    half = math.ceil(glyph.reach(radius) * density)
    return _image_of(glyph.shapes(radius), half, half, theme, density)


# The caches are typed, because glyphs of two kinds can be equal as tuples.
_small_sprite: Callable[..., QImage] = lru_cache(maxsize=3000, typed=True)(_sprite)
_large_sprite: Callable[..., QImage] = lru_cache(maxsize=200, typed=True)(_sprite)


@lru_cache(maxsize=1500)
def _placed_text(text: Text, theme: Theme, density: float) -> tuple[QPointF, QImage]:
    image, across, down = _written(Text(0, 0, *text[2:]), theme, density)
    x, y = round(text.x * density) - across, round(text.y * density) - down
    return QPointF(x / density, y / density), image


@lru_cache(maxsize=1500)
def _written(text: Text, theme: Theme, density: float) -> tuple[QImage, int, int]:
    size = text_size(text.text, text.size, text.bold)
    across, down = (math.ceil((side / 2 + 2) * density) for side in size)
    return _image_of([text], across, down, theme, density), across, down
