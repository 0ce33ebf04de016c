"""The steps of a decoding as a PDF with a page for each, or as a GIF."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QImage

from dsbp_gui.errors import Checkpoint
from dsbp_gui.storage import write_atomically
from dsbp_gui.ui.figures.graph import GraphStep, graph_figure
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.widgets.drawing import Drawing, pdf_of

# How far the arrows have come in each frame, and its milliseconds. The beliefs change after them.
_TRAVEL = ((0.0, 90), (0.4, 90), (0.75, 90), (1.0, 250))
_END_MS = 2000  # added to the last step, before the GIF starts again


class Pace(NamedTuple):
    name: str
    look_ms: int  # for the picture
    word_ms: int  # for each word of the narration

    def milliseconds(self, step: GraphStep, style: Style) -> int:
        told = step.words if style.has("narration") else ()
        return self.look_ms + self.word_ms * sum(len(each.narration.split()) for each in told)


READING = Pace("Time to read: 200 words a minute", 1000, 300)
PACES = (
    Pace("Slow: 130 words a minute", 2000, 460),
    READING,
    Pace("Brisk: 2 seconds a step", 2000, 0),
    Pace("Fast: half a second a step", 500, 0),
)


def save_pages(
    steps: Iterable[GraphStep], style: Style, path: Path, checkpoint: Checkpoint
) -> None:
    def pages() -> Iterator[Drawing]:
        for step in steps:
            checkpoint()
            yield graph_figure(step, style)

    write_atomically(path, pdf_of(pages()))


def save_animation(
    steps: Iterable[GraphStep],
    style: Style,
    scale: float,
    pace: Pace,
    arrows_travel: bool,
    path: Path,
    checkpoint: Checkpoint,
) -> None:
    def frames() -> Iterator[tuple[QImage, int]]:
        before: GraphStep | None = None
        for step in steps:
            shown = list(_arriving(before, step)) if before and arrows_travel else []
            for frame, milliseconds in [*shown, (step, pace.milliseconds(step, style))]:
                checkpoint()
                yield graph_figure(frame, style).image(scale), milliseconds
            before = step

    write_gif(frames(), path, _END_MS)


def _arriving(before: GraphStep, step: GraphStep) -> Iterator[tuple[GraphStep, int]]:
    """The frames in which a step's arrows are on their way, and the nodes are as they were."""
    pairs = list(zip(before.pictures, step.pictures, strict=True))
    moves = [_sends_messages(old, new) for old, new in pairs]
    if not any(moves):
        return
    pictures = [_with_old_beliefs(old, new) for old, new in pairs]
    for share, milliseconds in _TRAVEL:
        progress = [share if is_moving else 1.0 for is_moving in moves]
        yield GraphStep(pictures, step.words, progress), milliseconds


def _sends_messages(old: Picture, new: Picture) -> bool:
    """One side of a comparison may rest on its step while the other goes on."""
    if not (old.frame and new.frame):
        return False
    return bool(new.frame.active.size) and new.frame.step.index != old.frame.step.index


def _with_old_beliefs(old: Picture, new: Picture) -> Picture:
    if not (old.frame and new.frame):
        return new
    frame = replace(old.frame, step=new.frame.step, active=new.frame.active)
    frame = replace(frame, to_check=new.frame.to_check, to_variable=new.frame.to_variable)
    return replace(new, frame=frame, marks=replace(old.marks, told_edge=new.marks.told_edge))


def write_gif(frames: Iterable[tuple[QImage, int]], path: Path, pause_ms: int = 0) -> None:
    """Each frame comes with its time in milliseconds. `pause_ms` is added to the last."""
    from PIL import Image  # not needed at start-up

    images, times = [], []
    for frame, milliseconds in frames:
        rgb = frame.convertToFormat(QImage.Format.Format_RGB888)
        size, data = (rgb.width(), rgb.height()), bytes(rgb.constBits())
        image = Image.frombytes("RGB", size, data, "raw", "RGB", rgb.bytesPerLine())
        images.append(image.quantize(255, Image.Quantize.MAXCOVERAGE))  # which keeps rare colours
        times.append(milliseconds)
    times[-1] += pause_ms
    file = io.BytesIO()
    images[0].save(file, "GIF", save_all=True, append_images=images[1:], duration=times, loop=0)
    write_atomically(path, file.getvalue())
