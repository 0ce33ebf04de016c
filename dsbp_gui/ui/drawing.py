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

    def image(self, scale: float = _PNG_SCALE) -> QImage:
        image = QImage(self.size * scale, QImage.Format.Format_RGB32)
        image.fill(0xFFFFFFFF)
        # Unlike a scaled painter, this also widens the cosmetic pens that plots use.
        image.setDevicePixelRatio(scale)
        self._paint_on(image)
        return image

    def save(self, path: Path) -> None:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        suffix = path.suffix.lower()
        if suffix == ".svg":
            svg = QSvgGenerator()
            svg.setOutputDevice(buffer)
            svg.setResolution(_DPI)
            svg.setSize(self.size)
            svg.setViewBox(QRect(0, 0, self.size.width(), self.size.height()))
            self._paint_on(svg)
        elif suffix == ".pdf":
            pdf = QPdfWriter(buffer)
            pdf.setResolution(_DPI)
            pdf.setPageSize(
                QPageSize(
                    QSizeF(self.size) / _DPI,
                    QPageSize.Unit.Inch,
                    "",
                    QPageSize.SizeMatchPolicy.ExactMatch,
                )
            )
            pdf.setPageMargins(QMarginsF())
            self._paint_on(pdf)
        else:
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        write_atomically(path, bytes(buffer.data().data()))

    def _paint_on(self, device: QPaintDevice) -> None:
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint(painter)
