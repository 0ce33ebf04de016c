"""The measurement record of many cycles, above the changes in it, which the decoder reads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from dsbp_gui.codes.arrays import Bits, Mask
from dsbp_gui.ui.graph.glyphs import text_from, text_size
from dsbp_gui.ui.graph.picture import Picture, Shot
from dsbp_gui.ui.graph.shapes import CANVAS, MUTED, TEXT, Box, Ink, Pen, Shape, Text

_ROW, _NAMES, _GAP, _MORE = 13, 108, 14, 64
_TYPE_SIZE, _ABOVE_LEGEND = 11, 7
HEIGHT = 3 * _ROW + 1 + _ABOVE_LEGEND
_RULE = (
    "A data error stays, so it makes one change.",
    "A wrong measurement (thick frame) goes away again, so it makes two.",
)


@dataclass(frozen=True, eq=False)
class RecordStrip:
    """A small table for each check that ever reads 1 or is measured wrongly. Time runs right."""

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
        """The checks of the code that have a table, the wanted ones first."""
        wanted = {check % self.measured.shape[1] for check in self.first}
        is_eventful = (self.measured | self._is_wrong.reshape(self.measured.shape)).any(axis=0)
        return sorted(np.flatnonzero(is_eventful).tolist(), key=lambda c: c not in wanted)

    @cached_property
    def _is_wrong(self) -> Mask:
        """For each check of the model. The readout is never wrong."""
        flips = self.shot.faults[self.shot.model.binary] > 0
        return np.append(flips, np.zeros(self.measured.shape[1], dtype=np.bool_))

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

    @cached_property
    def shapes(self) -> list[Shape]:
        model, count = self.shot.model, self.measured.shape[1]
        middles = [2 + (row + 0.5) * _ROW for row in range(3)]
        shapes: list[Shape] = []
        for name, y in zip(
            ("cycle by cycle →", "measured", "changes, for BP"), middles, strict=True
        ):
            left = _NAMES - 6 - text_size(name, _TYPE_SIZE)[0]
            shapes.append(text_from(left, y, name, MUTED, _TYPE_SIZE))
        for check, box in self.cells.items():
            if check < count:
                name = model.base.check_name(check)
                shapes.append(text_from(box.left(), middles[0] - 1, name, TEXT, _TYPE_SIZE))
            measured, change = int(self.measured.flat[check]), int(self.shot.syndrome[check])
            shapes += _cell(box, middles[1], measured, MUTED, is_wrong=bool(self._is_wrong[check]))
            shapes += _cell(box, middles[2], change, TEXT, is_wrong=False)
        end = max((box.right() + _GAP for box in self.cells.values()), default=_NAMES)
        for remark, y in zip(self._remarks(self.width - end), middles[1:], strict=False):
            shapes.append(text_from(end, y, remark, MUTED, _TYPE_SIZE))
        return shapes

    def _remarks(self, room: float) -> tuple[str, ...]:
        if not self.cells:
            return ("Every check measures 0.",)
        if left_out := len(self.listed) - len(self.cells) // len(self.measured):
            return (f"+{left_out} more",)
        return _RULE if text_size(_RULE[1], _TYPE_SIZE)[0] < room else ()


def _cell(box: QRectF, y: float, bit: int, lit: Ink, *, is_wrong: bool) -> list[Shape]:
    bounds = (
        round(box.left()) + 1.5,
        y - _ROW / 2 + 1.5,
        round(box.right()) - 0.5,
        y + _ROW / 2 - 0.5,
    )
    pen = Pen(Ink("suspicion"), 2.5) if is_wrong else Pen(Ink("border"), 1)
    shapes: list[Shape] = [Box(bounds, 0, lit if bit else CANVAS, pen)]
    if box.width() >= 10:
        x = (bounds[0] + bounds[2]) / 2
        shapes.append(Text(x, y + 0.5, str(bit), CANVAS if bit else MUTED, _TYPE_SIZE))
    return shapes


def strip_of(picture: Picture, width: float) -> RecordStrip | None:
    """None if the model has no record. The checks of a focus come first."""
    shot, placement = picture.shot, picture.placement
    if shot.model.record(shot.syndrome) is None:
        return None
    checks = map(shot.model.check_at, placement.nodes.tolist() if placement.whole else [])
    return RecordStrip(shot, width, tuple(check for check in checks if check is not None))
