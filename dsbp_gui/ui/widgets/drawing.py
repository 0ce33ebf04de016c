"""A picture that can be painted onto anything: PNG, SVG, PDF or the clipboard."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from dsbp_gui.storage import write_atomically

PICTURE_KINDS = {".png": "PNG image", ".svg": "SVG drawing", ".pdf": "PDF document"}
_DPI = 96
_PNG_SCALE = 3


@dataclass(frozen=True)
class Drawing:
    size: QSize
    paint: Callable[[QPainter], None]
    ready_svg: bytes = b""  # if `paint` only renders this; some Qt versions would outline its text

    def image(self, scale: float = _PNG_SCALE) -> QImage:
        image = QImage(self.size * scale, QImage.Format.Format_RGB32)
        image.fill(0xFFFFFFFF)
        image.setDevicePixelRatio(scale)
        self._paint_on(image)
        return image

    def svg(self) -> bytes:
        if self.ready_svg:
            return self.ready_svg
        buffer, svg = _buffer(), QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setResolution(_DPI)
        svg.setSize(self.size)
        svg.setViewBox(QRect(0, 0, self.size.width(), self.size.height()))
        self._paint_on(svg)
        return bytes(buffer.data().data())

    def pdf(self) -> bytes:
        buffer, inches = _buffer(), QSizeF(self.size) / _DPI
        pdf = QPdfWriter(buffer)
        pdf.setResolution(_DPI)
        pdf.setPageSize(
            QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
        )
        pdf.setPageMargins(QMarginsF())
        self._paint_on(pdf)
        return bytes(buffer.data().data())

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
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint(painter)


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer
