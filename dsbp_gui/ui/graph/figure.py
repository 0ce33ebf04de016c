"""The graph for a paper or a slide: fitted, with its legend."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from dsbp_gui.errors import Checkpoint
from dsbp_gui.storage import write_atomically
from dsbp_gui.ui.graph import record, scene
from dsbp_gui.ui.graph.glyphs import font_of
from dsbp_gui.ui.graph.legend import Legend, entries_for
from dsbp_gui.ui.graph.minimap import framed, map_shapes
from dsbp_gui.ui.graph.painting import paint_shapes
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.theme import Theme

_LINE_HEIGHT = 19
_TRAVEL = (0.0, 0.4, 0.75, 1.0)
_FRAME_MS, _END_MS = 70, 3000


class Scene(NamedTuple):
    """Several pictures stand side by side, each with a title above it and a caption below."""

    pictures: Sequence[Picture]
    titles: Sequence[tuple[str, str]] = ()  # text and colour
    captions: Sequence[str] = ()


def graph_drawing(
    sheet: Scene, theme: Theme, progress: float = 1.0, legend_lines: int = 0
) -> Drawing:
    """`legend_lines` keeps room, so that the frames of an animation have one size."""
    pictures, placement = sheet.pictures, sheet.pictures[0].placement
    span = placement.bounds[1] - placement.bounds[0] + 1.4
    is_wide = (placement.whole or placement.is_layered) and len(pictures) == 1
    width = 1100 if placement.is_crowded or is_wide else 720
    graph_height = int(np.clip(width * span[1] / span[0], 300, 0.72 * width))
    legend = Legend(entries_for(pictures), width * len(pictures), 13)
    is_long = any(8 * len(line) > width for text, _ in sheet.titles for line in text.splitlines())
    title_lines = 4 if is_long else 2
    top = title_lines * _LINE_HEIGHT + 8 if sheet.titles else 0
    bottom = 4 * _LINE_HEIGHT if sheet.captions else 0
    legend_height = max(legend.height, 21 * legend_lines)
    strip = record.strip_of(pictures[0], width * len(pictures))
    legend_top = top + graph_height + (record.HEIGHT if strip else 0)
    size = QSize(width * len(pictures), legend_top + legend_height + bottom)

    def write(painter: QPainter, box: QRectF, text: str, colour: str) -> None:
        painter.setFont(font_of(15))
        painter.setPen(QColor(colour))
        painter.drawText(
            box.adjusted(12, 0, -12, 0),
            Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
            text,
        )

    def paint(painter: QPainter) -> None:
        painter.fillRect(0, 0, size.width(), size.height(), QColor(theme.canvas))
        for index, picture in enumerate(pictures):
            area = QRectF(index * width, top, width, graph_height)
            view, map_box = framed(picture.placement, area.getRect(), 125)
            plain = replace(picture, marks=replace(picture.marks, selected=()))
            painter.setClipRect(area)
            paint_shapes(painter, scene.Scene(plain, view, area, progress).shapes, theme)
            painter.setClipping(False)
            if map_box:
                paint_shapes(painter, map_shapes(picture.placement, picture.shot, map_box), theme)
            if sheet.titles:
                write(painter, QRectF(area.left(), 0, width, top), *sheet.titles[index])
            if sheet.captions:
                below = QRectF(area.left(), size.height() - bottom, width, bottom)
                write(painter, below, sheet.captions[index], theme.text)
        paint_shapes(painter, legend.shapes(legend_top), theme)
        if strip:
            painter.save()
            painter.translate(0, top + graph_height)
            paint_shapes(painter, strip.shapes, theme)
            painter.restore()

    return Drawing(size, paint)


def save_animation(
    scenes: Iterable[Scene],
    step_ms: int,
    messages_travel: bool,
    theme: Theme,
    scale: float,
    path: Path,
    checkpoint: Checkpoint,
) -> None:
    frames = []
    for sheet in scenes:
        is_moving = any(picture.frame and picture.frame.active.size for picture in sheet.pictures)
        for progress in _TRAVEL if is_moving and messages_travel else (1.0,):
            checkpoint()
            image = graph_drawing(sheet, theme, progress, legend_lines=3).image(scale)
            frames.append((image, step_ms if progress == 1 else _FRAME_MS))
    write_gif([*frames[:-1], (frames[-1][0], _END_MS)], path)


def write_gif(frames: Sequence[tuple[QImage, int]], path: Path) -> None:
    """Each frame comes with its time in milliseconds."""
    from PIL import Image  # not needed at start-up

    def converted(frame: QImage) -> Image.Image:
        rgb = frame.convertToFormat(QImage.Format.Format_RGB888)
        size = (rgb.width(), rgb.height())
        return Image.frombytes(
            "RGB", size, bytes(rgb.constBits()), "raw", "RGB", rgb.bytesPerLine()
        )

    first, *rest = (converted(frame).quantize(255) for frame, _ in frames)
    file = io.BytesIO()
    first.save(
        file, "GIF", save_all=True, append_images=rest, duration=[ms for _, ms in frames], loop=0
    )
    write_atomically(path, file.getvalue())
