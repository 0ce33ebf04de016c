"""The measurement record of many cycles, above the changes in it, which the decoder reads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.ui.graph.glyphs import font_of
from dsbp_gui.ui.graph.picture import Picture, Shot
from dsbp_gui.ui.widgets.theme import Theme

_ROW, _NAMES, _GAP, _MORE = 14, 108, 14, 64
HEIGHT = 3 * _ROW + 2
_RULE = (
    "A data error stays, so it makes one change. "
    "A wrong measurement (thick frame) goes away again, so it makes two."
)
_Align = Qt.AlignmentFlag


@dataclass(frozen=True, eq=False)
class RecordStrip:
    """A small table for each check that ever reads 1, with time running to the right."""

    shot: Shot
    width: float
    first: tuple[int, ...] = ()  # checks of the model whose tables come before the others

    @cached_property
    def measured(self) -> Bits:
        record = self.shot.model.record(self.shot.syndrome)
        assert record is not None
        return record

    @cached_property
    def listed(self) -> list[int]:
        """Checks of the code."""
        wanted = {check % self.measured.shape[1] for check in self.first}
        return sorted(
            np.flatnonzero(self.measured.any(axis=0)).tolist(), key=lambda c: c not in wanted
        )

    @cached_property
    def cells(self) -> dict[int, QRectF]:
        """For each check of the model that has room: its two cells, one above the other."""
        (layers, count), room = self.measured.shape, self.width - _NAMES
        side = min(
            max((room / max(len(self.listed), 1) - _GAP) / layers, 11),
            _ROW,
            (room - _MORE) / layers,
        )
        pitch = max(side * layers, 28) + _GAP
        fitting = (
            len(self.listed)
            if len(self.listed) * pitch <= room + 1
            else max(int((room - _MORE) / pitch), 1)
        )
        return {
            layer * count + check: QRectF(
                _NAMES + place * pitch + layer * side, _ROW + 2, side, 2 * _ROW
            )
            for place, check in enumerate(sorted(self.listed[:fitting]))
            for layer in range(layers)
        }

    def check_at(self, point: QPointF) -> int | None:
        return next((check for check, box in self.cells.items() if box.contains(point)), None)

    def draw(self, painter: QPainter, theme: Theme) -> None:
        model, count = self.shot.model, self.measured.shape[1]

        def write(box: QRectF, text: str, colour: str, align: _Align = _Align.AlignLeft) -> None:
            painter.setPen(QColor(colour))
            painter.drawText(box, align | _Align.AlignVCenter, text)

        painter.fillRect(QRectF(0, 0, self.width, HEIGHT), QColor(theme.canvas))
        painter.setFont(font_of(11))
        for row, name in enumerate(("cycle by cycle →", "measured", "changes, for BP")):
            write(QRectF(0, 2 + row * _ROW, _NAMES - 6, _ROW), name, theme.muted, _Align.AlignRight)
        is_wrong = np.append(self.shot.faults[model.binary], np.zeros(count))
        for check, box in self.cells.items():
            if check < count:
                write(QRectF(box.left(), 1, 60, _ROW), model.base.check_name(check), theme.text)
            for row, bit in enumerate((self.measured.flat[check], self.shot.syndrome[check])):
                cell = QRectF(box.left() + 1, box.top() + row * _ROW + 1, box.width() - 2, _ROW - 2)
                marked = is_wrong[check] and not row
                painter.setPen(
                    QPen(QColor(theme.suspicion if marked else theme.border), 1 + 1.5 * marked)
                )
                painter.setBrush(
                    QColor((theme.text if row else theme.muted) if bit else theme.canvas)
                )
                painter.drawRect(cell)
                if box.width() >= 10:
                    write(cell, str(bit), theme.canvas if bit else theme.muted, _Align.AlignHCenter)
        end = max((box.right() + _GAP for box in self.cells.values()), default=_NAMES)
        left_out = len(self.listed) - len(self.cells) // len(self.measured)
        remark = (
            f"+{left_out} more" if left_out else _RULE if self.cells else "Every check measures 0."
        )
        box = QRectF(end, _ROW + 2, self.width - end, 2 * _ROW)
        if left_out or box.width() > 340 or not self.cells:
            painter.setPen(QColor(theme.muted))
            painter.drawText(box, _Align.AlignVCenter | Qt.TextFlag.TextWordWrap, remark)


def strip_of(picture: Picture, width: float) -> RecordStrip | None:
    """None if the model has no record. The checks of a focus come first."""
    shot, placement = picture.shot, picture.placement
    if shot.model.record(shot.syndrome) is None:
        return None
    checks = map(shot.model.check_at, placement.nodes.tolist() if placement.whole else [])
    return RecordStrip(shot, width, tuple(check for check in checks if check is not None))
