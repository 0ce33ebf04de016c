"""The size, theme and range of an exported picture, with a preview."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QLabel, QSpinBox, QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.theme import DARK, LIGHT, Theme

_SIZES = ("Small", "Medium", "Large")
_PREVIEW = QSize(440, 300)


class Look(NamedTuple):
    theme: Theme
    scale: float
    stops: range  # of an animation


@dataclass(frozen=True)
class Stops:
    """The stops of the timeline that an animation can begin and end at."""

    count: int
    describe: Callable[[int], str]


class ExportOptions(QDialog):
    def __init__(
        self,
        parent: QWidget,
        draw: Callable[[Theme], Drawing],
        chosen: Callable[[Look], None],
        theme: Theme,
        stops: Stops | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export an animation" if stops else "Export a picture")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._draw, self._stops, self._chosen = draw, stops, chosen
        self._preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self._preview.setFixedSize(_PREVIEW)
        self._theme = w.Choice(
            "Theme",
            "Light for paper, dark for dark slides.",
            {LIGHT: "Light", DARK: "Dark"},
            lambda _: self._show(),
        )
        self._theme.show_value(theme)
        scales = (0.8, 1.25, 2.0) if stops else (1.0, 2.0, 3.0)
        size = self._show()
        options = {
            scale: f"{name}: {(size * scale).width():,} × {(size * scale).height():,} pixels"
            for name, scale in zip(_SIZES, scales, strict=True)
        }
        self._size = w.Choice(
            "Size", "Of a PNG or GIF. SVG and PDF are sharp at any size.", options, str
        )
        self._size.show_value(scales[1 if stops else 2])
        rows: dict[str, QWidget] = {"Size": self._size, "Theme": self._theme}
        self._ends = [QSpinBox(), QSpinBox()]
        for name, box in zip(("From", "To"), self._ends, strict=True) if stops else ():
            rows[name] = self._end(name, box)
        self._ends[0].valueChanged.connect(self._ends[1].setMinimum)
        save = w.button("Save…", "Choose the file.", self._save, "primary")
        save.setDefault(True)
        buttons = w.row(w.STRETCH, w.button("Cancel", "Export nothing.", self.reject), save)
        self.setLayout(w.column(self._preview, w.form(rows), buttons, margin=12, spacing=10))

    def _end(self, name: str, box: QSpinBox) -> QWidget:
        assert self._stops
        where, describe, last = w.OneLine("muted"), self._stops.describe, self._stops.count - 1
        w.described(box, name, "A stop of the timeline, as it is stepped now.").setRange(0, last)
        box.setValue(last if name == "To" else 0)
        box.valueChanged.connect(lambda stop: where.say(describe(stop)))
        where.say(describe(box.value()))
        layout = w.row(box, where)
        layout.setStretch(1, 1)
        return w.boxed(layout)

    def _show(self) -> QSize:
        drawing = self._draw(self._theme.value)
        share = min(
            _PREVIEW.width() / drawing.size.width(), _PREVIEW.height() / drawing.size.height()
        )
        image = drawing.image(share * self.devicePixelRatioF())
        image.setDevicePixelRatio(self.devicePixelRatioF())
        self._preview.setPixmap(QPixmap.fromImage(image))
        return drawing.size

    def _save(self) -> None:
        first, last = (box.value() for box in self._ends)
        look, chosen = (
            Look(self._theme.value, self._size.value, range(first, last + 1)),
            self._chosen,
        )
        self.accept()
        chosen(look)
