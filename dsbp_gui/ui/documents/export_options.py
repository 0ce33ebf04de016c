"""The size, parts, theme and range of an exported figure, with a preview at its true size."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QLabel, QSpinBox, QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.figures.animation import PACES, READING, Pace
from dsbp_gui.ui.figures.style import MM_PER_POINT, SHEETS, SLIDE, Part, Style
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.theme import DARK, LIGHT
from dsbp_gui.wording import counted

_SIZES = ("Small", "Medium", "Large")
_GIF_DPI = (72, 96, 144)
_PREVIEW, _CONTROLS_WIDTH = QSize(720, 560), 310
_PART_TIPS: dict[Part, str] = {
    "title": "Say above the figure what it shows. A paper may say that in its caption.",
    "legend": "Explain the marks.",
    "narration": "Tell what happens in this step.",
    "notes": "Say how the points were sampled. A note on a reconstructed matrix always stays.",
}


class Look(NamedTuple):
    style: Style
    scale: float  # of an image
    stops: Sequence[int]  # of a series of steps
    pace: Pace


@dataclass(frozen=True)
class Stops:
    """The stops of the timeline that a series of steps can be made of."""

    count: int
    describe: Callable[[int], str]
    draw: Callable[[int, Style], Drawing]
    most: int
    is_animated: bool

    def between(self, first: int, last: int) -> list[int]:
        """The stops from one to another, evenly thinned if they are too many."""
        stride = max(math.ceil((last - first) / (self.most - 1)), 1)
        return [*range(first, last, stride), last]


class ExportOptions(QDialog):
    def __init__(
        self,
        parent: QWidget,
        drawing: Drawing,
        chosen: Callable[[Look], None],
        style: Style,
        stops: Stops | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export the steps" if stops else "Export a figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._drawing, self._stops, self._chosen = drawing, stops, chosen
        self._without = set(style.without)
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setAccessibleName("Preview")
        self.preview.setStyleSheet("background: #8A8F9A;")  # neither theme's paper
        room = self.screen().availableSize() - QSize(_CONTROLS_WIDTH + 60, 100)
        self.preview.setFixedSize(_PREVIEW.boundedTo(room).expandedTo(_PREVIEW / 2))
        self.facts = w.label(wrap=True)
        self._make_choices(style)
        self._ends = [QSpinBox(), QSpinBox()]
        self._previewed = 0  # the stop
        rows: dict[str, QWidget] = {}
        if stops:
            rows |= {"From": self._end("From", stops, 0), "To": self._end("To", stops, 1)}
        else:
            rows["Made for"] = self._sheet
        rows |= {"With": self._part_boxes(drawing.parts), "Theme": self._theme}
        if not stops or stops.is_animated:
            rows["Size"] = self._size
        if stops and stops.is_animated:
            rows["Pace"] = self._pace
        save = w.button("Save…", "Choose the file.", self._save, "primary")
        save.setDefault(True)
        buttons = w.row(w.STRETCH, w.button("Cancel", "Export nothing.", self.reject), save)
        controls = w.boxed(w.column(w.form(rows), self.facts, w.STRETCH, buttons, spacing=14))
        controls.setFixedWidth(_CONTROLS_WIDTH)
        self.setLayout(w.row(self.preview, controls, margin=12, spacing=14))
        self._show()

    def _make_choices(self, style: Style) -> None:
        sheets = {s: f"{s.name}: {s.width * s.unit * MM_PER_POINT:.0f} mm" for s in SHEETS}
        self._sheet = w.Choice(
            "Made for",
            "The figure is at most this wide. Place it unscaled, and its type has the size given.",
            sheets | {SLIDE: "Slide: 16 by 9"},
            self._show,
        )
        self._sheet.show_value(SLIDE if self._stops else style.sheet)
        themes = {LIGHT: "Light", DARK: "Dark"}
        self._theme = w.Choice(
            "Theme", "Light for paper, dark for dark slides.", themes, self._show
        )
        self._theme.show_value(style.theme)
        tip = "The pixels of a PNG or GIF. SVG and PDF are sharp at any size."
        self._size = w.Choice("Size", tip, dict(enumerate(_SIZES)), str)
        self._size.show_value(1 if self._stops else 2)
        paces = {pace: pace.name for pace in PACES}
        self._pace = w.Choice("Pace", "How long each step stays.", paces, str)
        self._pace.show_value(READING)

    def _part_boxes(self, parts: Sequence[Part]) -> QWidget:
        def box_for(part: Part) -> QWidget:
            def toggle(_: bool) -> None:
                self._without ^= {part}
                self._show()

            box = w.check_box(part.capitalize(), _PART_TIPS[part], toggle)
            box.setChecked(part not in self._without)
            return box

        return w.boxed(w.column(*map(box_for, parts)))

    def _end(self, name: str, stops: Stops, index: int) -> QWidget:
        """The box for the first or the last stop. The preview shows the one that was last set."""
        box, where = self._ends[index], w.OneLine("muted")
        w.described(box, name, "A stop of the timeline, as it is stepped now.")
        box.setRange(0, stops.count - 1)
        box.setValue(box.maximum() if index else 0)
        where.say(stops.describe(box.value()))

        def move(stop: int) -> None:
            self._ends[1].setMinimum(self._ends[0].value())
            where.say(stops.describe(stop))
            self._previewed = stop
            self._show()

        box.valueChanged.connect(move)
        layout = w.row(box, where)
        layout.setStretch(1, 1)
        return w.boxed(layout)

    def _style(self) -> Style:
        return Style(self._sheet.value, self._theme.value, frozenset(self._without))

    def _scales(self) -> list[float]:
        return [*map(self._drawing.scale_at, _GIF_DPI if self._stops else self._sheet.value.dpi)]

    def _chosen_stops(self) -> list[int]:
        return self._stops.between(*(box.value() for box in self._ends)) if self._stops else []

    def _show(self, _: object = None) -> None:
        if self._stops:
            self._drawing = self._stops.draw(self._previewed, self._style())
        else:
            self._drawing = self._drawing.restyled(self._style())
        drawing, density = self._drawing, self.devicePixelRatioF()
        true_scale = drawing.scale_at(self._screen_dpi())
        room = self.preview.size() - QSize(12, 12)
        scale = min(
            true_scale, room.width() / drawing.size.width(), room.height() / drawing.size.height()
        )
        image = drawing.image(scale * density)
        image.setDevicePixelRatio(density)
        self.preview.setPixmap(QPixmap.fromImage(image))
        for index, each in enumerate(self._scales()):
            size = drawing.size * each
            self._size.setItemText(
                index, f"{_SIZES[index]}: {size.width()} × {size.height()} pixels"
            )
        self.facts.setText("\n".join(filter(None, self._facts(scale / true_scale))))

    def _facts(self, share: float) -> list[str]:
        drawing, size = self._drawing, self._drawing.millimetres
        if self._stops:
            count, spanned = (
                len(self._chosen_stops()),
                self._ends[1].value() - self._ends[0].value(),
            )
            steps = counted(count, "step" if self._stops.is_animated else "page")
            if count <= spanned:
                steps += f", evenly taken from {spanned + 1:,}. A shorter range leaves none out"
            return [f"{steps}.", drawing.remark]
        facts = [f"{size.width():.0f} × {size.height():.0f} mm."]
        if math.isfinite(drawing.smallest_type):
            facts.append(f"The smallest label is {drawing.smallest_type:.1f} pt.")
        shown = "true size" if share == 1 else f"{100 * share:.0f} % of its size"
        return [*facts, f"The preview is at {shown}.", drawing.remark]

    def _screen_dpi(self) -> float:
        """Projectors and remote displays report sizes that cannot be true."""
        dpi = self.screen().physicalDotsPerInch()
        return dpi if 60 < dpi < 220 else 96

    def _save(self) -> None:
        scale, chosen = self._scales()[self._size.value], self._chosen
        look = Look(self._style(), scale, self._chosen_stops(), self._pace.value)
        self.accept()
        chosen(look)
