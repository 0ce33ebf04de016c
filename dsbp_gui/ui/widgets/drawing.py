"""A picture of a true size that can be painted onto anything: PNG, SVG, PDF or the clipboard."""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QFont, QFontInfo, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from dsbp_gui.storage import write_atomically
from dsbp_gui.ui.figures.style import MM_PER_POINT, Part, Style

PICTURE_KINDS = {".pdf": "PDF document", ".svg": "SVG drawing", ".png": "PNG image"}
_PDF_DPI = 720
_PNG_SCALE = 3


@dataclass(frozen=True)
class Drawing:
    size: QSize  # in the painter's units
    paint: Callable[[QPainter], None]
    unit: float = 0.75  # in points
    smallest_type: float = math.inf  # in points
    remark: str = ""  # on what had no room
    parts: Sequence[Part] = ()  # that a style can leave out
    draw: Callable[[Style], "Drawing"] | None = None

    @property
    def millimetres(self) -> QSizeF:
        return QSizeF(self.size) * self.unit * MM_PER_POINT

    def restyled(self, style: Style) -> "Drawing":
        """The same content in another style, whatever has become of the window since."""
        return restylable(self.draw, style, self.parts) if self.draw else self

    def scale_at(self, dpi: float) -> float:
        """The pixels for each unit, in an image of this many dots per inch."""
        return dpi * self.unit / 72

    def image(self, scale: float = _PNG_SCALE) -> QImage:
        image = QImage(self.size * scale, QImage.Format.Format_RGB32)
        image.fill(0xFFFFFFFF)
        with QPainter(image) as painter:
            painter.scale(image.width() / self.size.width(), image.height() / self.size.height())
            self._paint_with(painter)
        dots_per_metre = round(1000 * image.width() / self.millimetres.width())
        image.setDotsPerMeterX(dots_per_metre)
        image.setDotsPerMeterY(dots_per_metre)
        return image

    def svg(self) -> bytes:
        buffer, svg = _buffer(), QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setSize(self.size)
        svg.setViewBox(QRect(0, 0, self.size.width(), self.size.height()))
        svg.setTitle("")
        svg.setDescription("")
        self._paint_on(svg)
        text, size = bytes(buffer.data().data()).decode(), self.millimetres
        true_size = f'<svg width="{size.width():.2f}mm" height="{size.height():.2f}mm"'
        text = re.sub(r'<svg width="[^"]*" height="[^"]*"', true_size, text, count=1)
        # Qt writes the name that it was asked for, which may be an alias that only it knows.
        families = f"""font-family="'{QFontInfo(QFont()).family()}', sans-serif\""""
        return re.sub(r'font-family="[^"<>]*"(?= font-size)', lambda _: families, text).encode()

    def pdf(self) -> bytes:
        return pdf_of([self])

    def png(self, scale: float = _PNG_SCALE) -> bytes:
        buffer = _buffer()
        self.image(scale).save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def save(self, path: Path, scale: float = _PNG_SCALE) -> None:
        """Write the drawing in the format that the suffix names. `scale` is for a PNG."""
        vector = {".svg": self.svg, ".pdf": self.pdf}.get(path.suffix.lower())
        write_atomically(path, vector() if vector else self.png(scale))

    def _paint_on(self, device: QPaintDevice) -> None:
        with QPainter(device) as painter:
            self._paint_with(painter)

    def _paint_with(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.paint(painter)


def restylable(draw: Callable[[Style], Drawing], style: Style, parts: Sequence[Part]) -> Drawing:
    return replace(draw(style), parts=parts, draw=draw)


def pdf_of(pages: Iterable[Drawing]) -> bytes:
    """A PDF with a page for each drawing. All have the size of the first."""
    rest = iter(pages)
    first, buffer = next(rest), _buffer()
    # Qt gives a page whole points, so the drawing is stretched by less than one to fill it.
    points = first.size * first.unit
    pdf = QPdfWriter(buffer)
    pdf.setCreator("dsbp-gui")
    pdf.setResolution(_PDF_DPI)
    pdf.setPageSize(QPageSize(points, "", QPageSize.SizeMatchPolicy.ExactMatch))
    pdf.setPageMargins(QMarginsF())
    with QPainter(pdf) as painter:
        for page in itertools.chain([first], rest):
            if page is not first:
                pdf.newPage()
            painter.save()
            painter.scale(pdf.width() / page.size.width(), pdf.height() / page.size.height())
            page._paint_with(painter)
            painter.restore()
    return bytes(buffer.data().data())


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer
