"""The part of the Inspector's page that shows where in its circuit a fault arises."""

import html
from functools import lru_cache

from PySide6.QtCore import QBuffer, QObject, QSize, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from dsbp_gui.models.circuit_excerpt import Excerpt, excerpt_of
from dsbp_gui.models.detectors import origin_of
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.graph.circuit_diagram import circuit_diagram
from dsbp_gui.ui.graph.painting import paint_shapes
from dsbp_gui.ui.widgets.pages import paragraph
from dsbp_gui.ui.widgets.theme import Theme
from dsbp_gui.wording import capitalised

_MOST_ORIGINS = 12


class FaultSource(QObject):
    """What is known of one fault at a time. It is looked up off the interface thread."""

    arrived = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._drawing, self._listing = Job(self), Job(self)
        self._subject: tuple[FaultModel, int] | None = None
        self.excerpt: Excerpt | None = None
        self._origins: list[str] | None = None  # None while they are being looked for

    def look_up(self, model: FaultModel, fault: int) -> None:
        if self._subject and self._subject[0] is model.base and self._subject[1] == fault:
            return
        self._subject, self.excerpt, self._origins = (model.base, fault), None, None
        self._drawing.start(lambda _: excerpt_of(model, fault), self._drawn, lambda _: None)
        self._listing.start(
            lambda _: model.origins(fault), self._listed, lambda why: self._listed([why])
        )

    def picture_markup(self, width: int, theme: Theme, density: float, zoom: float) -> str:
        """The fault in words, above the ticks around its likeliest origin."""
        origin = origin_of(*self._subject) if self._subject and self.excerpt else None
        if not (origin and self.excerpt):
            return ""
        words = f"<b>{html.escape(capitalised(origin.phrase))}</b>"
        if origin.others == 1:
            words += " <span class=muted>or one other origin, no likelier</span>"
        elif origin.others:
            words += f" <span class=muted>or {origin.others:,} other origins, none likelier</span>"
        return f"<p>{words}</p><p>{_image_markup(self.excerpt, width, theme, density, zoom)}</p>"

    def origins_markup(self) -> str:
        """Every place in the circuit where the fault can arise."""
        origins = self._origins
        if origins is None:
            return paragraph("Looking for it in the circuit…", muted=True)
        if not origins:
            return ""
        lines = origins[:_MOST_ORIGINS]
        if len(origins) > _MOST_ORIGINS:
            lines.append(f"and {len(origins) - _MOST_ORIGINS} more")
        title = "In the circuit, any of" if len(origins) > 1 else "In the circuit"
        return f"<h4>{title}</h4>" + "".join(f"<p>{html.escape(line)}</p>" for line in lines)

    def _drawn(self, excerpt: Excerpt | None) -> None:
        self.excerpt = excerpt
        self.arrived.emit()

    def _listed(self, origins: list[str]) -> None:
        self._origins = origins
        self.arrived.emit()


@lru_cache(maxsize=2)
def _image_markup(excerpt: Excerpt, width: int, theme: Theme, density: float, zoom: float) -> str:
    """The diagram as an image inside the page, so that it scrolls with the text."""
    shapes, height = circuit_diagram(excerpt, width)
    image = QImage(QSize(width, height) * (density * zoom), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density * zoom)
    image.fill(QColor(theme.canvas))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_shapes(painter, shapes, theme)
    file = QBuffer()
    image.save(file, "PNG")  # type: ignore[call-overload]
    encoded = bytes(file.data().toBase64().data()).decode()
    size = f"width={round(zoom * width)} height={round(zoom * height)}"
    return f'<img {size} src="data:image/png;base64,{encoded}">'
