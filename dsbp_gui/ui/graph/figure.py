"""The graph for a paper or a slide: fitted, on white, with its legend."""

import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from dsbp_gui.analysis.narration import narrate, position
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.errors import Checkpoint
from dsbp_gui.storage import write_atomically
from dsbp_gui.ui.graph.glyphs import font_of
from dsbp_gui.ui.graph.legend import Legend, entries_for
from dsbp_gui.ui.graph.painting import Canvas
from dsbp_gui.ui.graph.picture import Marks, Picture, Viewport
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.theme import LIGHT

_CAPTION_HEIGHT = 50
_MOST_ANIMATED_STEPS = 80
_TRAVEL = (0.0, 0.4, 0.75, 1.0)
_FRAME_MS, _STEP_MS, _END_MS = 70, 900, 3000


def graph_drawing(
    pictures: Sequence[Picture], captions: Sequence[str], progress: float = 1.0
) -> Drawing:
    """Several pictures stand side by side."""
    span = np.ptp(pictures[0].placement.points, axis=0) + 1.4
    width = 1100 if pictures[0].shot.is_crowded else 720
    graph_height = int(np.clip(width * span[1] / span[0], 300, 0.72 * width))
    legend = Legend(entries_for(pictures[0]), width * len(pictures))
    caption_height = _CAPTION_HEIGHT * any(captions)
    size = QSize(width * len(pictures), int(caption_height + graph_height + legend.height))

    def paint(painter: QPainter) -> None:
        painter.fillRect(0, 0, size.width(), size.height(), QColor(LIGHT.canvas))
        for index, (picture, caption) in enumerate(zip(pictures, captions, strict=True)):
            area = QRectF(index * width, caption_height, width, graph_height)
            view = Viewport.fitting(picture.placement, area, 125)
            plain = replace(picture, marks=replace(picture.marks, selected=()))
            Canvas(painter, plain, view, area, LIGHT).draw_all(progress)
            painter.setFont(font_of(15 if len(pictures) == 1 else 19))
            painter.setPen(QColor(LIGHT.text))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(
                QRectF(area.left() + 12, 0, width - 24, caption_height), flags, caption
            )
        legend.draw(painter, LIGHT, size.height() - legend.height)

    return Drawing(size, paint)


def save_animation(
    picture: Picture, timeline: Timeline, ending: str, path: Path, checkpoint: Checkpoint
) -> None:
    """Every step; or, of a long decoding, the hard decisions, evenly thinned if need be."""
    steps = list(range(timeline.last + 1))
    if len(steps) > _MOST_ANIMATED_STEPS:
        iterations = range(0, timeline.iterations, timeline.iterations // _MOST_ANIMATED_STEPS + 1)
        steps = [*map(timeline.end_of, iterations), timeline.last]
    frames = []
    for frame in map(timeline.frame, steps):
        is_last = frame.step.index == timeline.last
        caption = f"{position(timeline, frame)}. {narrate(timeline, frame)} {ending * is_last}"
        shown = replace(picture, frame=frame, marks=Marks())
        for progress in _TRAVEL if frame.active.size else (1.0,):
            checkpoint()
            pause = _END_MS if is_last else _STEP_MS if progress == 1 else _FRAME_MS
            frames.append((graph_drawing([shown], [caption], progress).image(1.25), pause))
    write_gif(frames, path)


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
