"""Putting glyphs on a canvas: as vectors for a file, or as cached images for speed."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPainter

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.ui.graph.glyphs import Glyph
from dsbp_gui.ui.theme import Theme

# Large glyphs are few, and their images would be large.
_CACHED_UP_TO_RADIUS = 18


class Stamper:
    def __init__(
        self, painter: QPainter, theme: Theme, radius: float, density: float | None
    ) -> None:
        """`density` is the screen's pixel ratio, or None to draw vectors."""
        self.painter, self.theme, self.radius = painter, theme, radius
        self._density = density if radius <= _CACHED_UP_TO_RADIUS else None

    def stamp(self, glyphs: Iterable[Glyph], places: Floats) -> None:
        painter, density = self.painter, self._density
        if density is None:
            for glyph, (x, y) in zip(glyphs, places.tolist(), strict=True):
                painter.save()
                painter.translate(x, y)
                glyph.draw(painter, self.theme, self.radius)
                painter.restore()
            return
        images = _images(self.theme, self.radius, density)
        corners = (np.round(places * density) - _half_side(self.radius, density)) / density
        for glyph, (x, y) in zip(glyphs, corners.tolist(), strict=True):
            # Glyphs are tuples, and tuples of different kinds can be equal.
            key = (type(glyph), glyph)
            if key not in images:
                if len(images) > 4000:
                    images.clear()
                images[key] = _image(glyph, self.theme, self.radius, density)
            painter.drawImage(QPointF(x, y), images[key])


@lru_cache(maxsize=4)
def _images(theme: Theme, radius: float, density: float) -> dict[object, QImage]:
    return {}


def _half_side(radius: float, density: float) -> int:
    return math.ceil((1.5 * radius + 5) * density)


def _image(glyph: Glyph, theme: Theme, radius: float, density: float) -> QImage:
    half = _half_side(radius, density)
    image = QImage(2 * half, 2 * half, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    image.setDevicePixelRatio(density)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(half / density, half / density)
        glyph.draw(painter, theme, radius)
    return image
