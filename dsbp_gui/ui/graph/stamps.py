"""Putting glyphs on a canvas: as vectors for a file, or as cached images for speed."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QImage, QPainter

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.ui.graph.glyphs import Glyph, Words
from dsbp_gui.ui.widgets.theme import Theme

# Large glyphs are few, and fewer of their images are kept.
_SMALL_RADIUS = 28


class Stamper:
    def __init__(
        self, painter: QPainter, theme: Theme, radius: float, density: float | None
    ) -> None:
        """`density` is the screen's pixel ratio, or None to draw vectors."""
        self._painter, self.theme, self._radius = painter, theme, radius
        self._density = density
        self._sprite = _small_sprite if radius <= _SMALL_RADIUS else _large_sprite

    def stamp(self, kind: Callable[..., Glyph], places: Floats, *fields: ArrayLike) -> None:
        """A glyph at each place. `fields` are its small whole numbers, one array for each."""
        if not len(places):
            return
        rows = np.column_stack(fields).astype(np.intp)
        if self._density is None:
            for row, (x, y) in zip(rows.tolist(), places.tolist(), strict=True):
                self.draw(kind(*row), x, y)
            return
        _, firsts, kinds = np.unique((rows + 1) @ 256 ** np.arange(len(fields)), True, True)
        sprites = [
            self._sprite(kind, tuple(row), self.theme, self._radius, self._density)
            for row in rows[firsts].tolist()
        ]
        corners = (
            np.round(places * self._density) - np.array([half for _, half in sprites])[kinds, None]
        ) / self._density
        draw = self._painter.drawImage
        for index, (x, y) in zip(kinds.tolist(), corners.tolist(), strict=True):
            draw(QPointF(x, y), sprites[index][0])

    def write(self, words: Words, centre: QPointF) -> None:
        if self._density is None:
            self._painter.save()
            self._painter.translate(centre)
            words.draw(self._painter, self.theme)
            self._painter.restore()
            return
        image = _written(words, self.theme, self._density)
        corner = (centre * self._density).toPoint() - QPoint(
            image.width() // 2, image.height() // 2
        )
        self._painter.drawImage(QPointF(corner) / self._density, image)

    def draw(self, glyph: Glyph, x: float, y: float) -> None:
        self._painter.save()
        self._painter.translate(x, y)
        glyph.draw(self._painter, self.theme, self._radius)
        self._painter.restore()


def _sprite(
    kind: Callable[..., Glyph], fields: tuple[int, ...], theme: Theme, radius: float, density: float
) -> tuple[QImage, int]:
    """A glyph's image, and half its side in device pixels."""
    glyph = kind(*fields)
    half = math.ceil(glyph.reach(radius) * density)
    image = QImage(2 * half, 2 * half, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    image.setDevicePixelRatio(density)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(half / density, half / density)
        glyph.draw(painter, theme, radius)
    return image, half


_small_sprite, _large_sprite = (lru_cache(maxsize=size)(_sprite) for size in (3000, 200))


@lru_cache(maxsize=1500)
def _written(words: Words, theme: Theme, density: float) -> QImage:
    across, down = (math.ceil((side / 2 + 2) * density) for side in words.size)
    image = QImage(2 * across, 2 * down, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    image.setDevicePixelRatio(density)
    with QPainter(image) as painter:
        painter.translate(across / density, down / density)
        words.draw(painter, theme)
    return image
