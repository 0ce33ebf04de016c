"""A few ticks of a circuit with a fault marked, and the detectors that the fault lights."""

import itertools
from typing import NamedTuple

from dsbp_gui.models.circuit_excerpt import CONTROL, TARGET, Excerpt, Gate
from dsbp_gui.ui.graph.glyphs import Check, text_from, text_size
from dsbp_gui.ui.graph.shapes import (
    CANVAS,
    MUTED,
    TEXT,
    Box,
    Disc,
    Ink,
    Pen,
    Shape,
    Text,
    around,
    line,
    stamp,
)

_SIZE, _SMALL = 11, 10
_TICKS, _STUB, _PITCH, _ROW = 9, 21, 28, 17  # heights in pixels
_WIRE, _GATE, _FAULT = Pen(MUTED, 1), Pen(TEXT, 1.3), Ink("suspicion")
_MOST_LISTED = 12


class Diagram(NamedTuple):
    shapes: list[Shape]
    height: int


def circuit_diagram(excerpt: Excerpt, width: float) -> Diagram:
    """The fault's qubits are wires. A gate's end on any other qubit is drawn with its number."""
    top = _TICKS + 10 + _STUB
    heights = {qubit: top + _PITCH * row for row, qubit in enumerate(excerpt.wires)}
    left = max(text_size(f"q{qubit}", _SIZE)[0] for qubit in excerpt.wires) + 6
    left = max(left, text_size("tick", _SMALL)[0] + 6)
    pitch = (width - left) / len(excerpt.columns)
    bottom = max(heights.values()) + (_STUB + 10 if len(heights) > 1 else 16)
    shapes: list[Shape] = [text_from(0, _TICKS, "tick", MUTED, _SMALL)]
    start = left
    ticks = itertools.groupby(excerpt.columns, lambda column: column.tick)
    for tick, own in ticks:
        end = start + pitch * len([*own])
        shapes.append(Box((start + 1, 1, end - 1, bottom), 3, Ink("muted", 0.93)))
        shapes.append(Text((start + end) / 2, _TICKS, str(tick), MUTED, _SMALL))
        start = end
    for qubit, y in heights.items():
        shapes += [text_from(0, y, f"q{qubit}", TEXT, _SIZE), line((left, y), (width, y), _WIRE)]
    for place, column in enumerate(excerpt.columns):
        x = left + pitch * (place + 0.5)
        for gate in column.gates:
            shapes += _gate(gate, x, heights, pitch)
        for letter, qubit in column.error:
            shapes.append(Box(around(x, heights[qubit], 9, 9), 4, _FAULT))
            shapes.append(Text(x, heights[qubit], letter, CANVAS, 13, bold=True))
    return _with_effect(shapes, excerpt, bottom + 4, width)


def _gate(gate: Gate, x: float, heights: dict[int, int], room: float) -> list[Shape]:
    ends = [(heights[qubit], symbol) for qubit, symbol in gate.ends if qubit in heights]
    others = [(qubit, symbol) for qubit, symbol in gate.ends if qubit not in heights]
    names: list[Shape] = []
    if others:
        (qubit, symbol), highest = others[0], min(y for y, _ in ends)
        is_above = highest == min(heights.values())
        y = highest - _STUB if is_above else highest + _STUB
        ends.append((y, symbol))
        name = str(qubit) if len(others) == 1 else f"{qubit}…"
        if symbol in (CONTROL, TARGET):
            x -= min(room / 6, 6)
            names.append(text_from(x + 6.5, y, name, MUTED, _SMALL))
        else:
            ends[-1] = (y, name)
    shapes: list[Shape] = [line((x, min(ends)[0]), (x, max(ends)[0]), _GATE)]
    for y, symbol in ends:
        shapes += _end(symbol, x, y, room, is_wrong=gate.is_wrong)
    return [*shapes, *names]


def _end(symbol: str, x: float, y: float, room: float, *, is_wrong: bool) -> list[Shape]:
    if symbol == CONTROL:
        return [Disc(x, y, 3, TEXT)]
    if symbol == TARGET:
        cross = [line((x - 5, y), (x + 5, y), _GATE), line((x, y - 5), (x, y + 5), _GATE)]
        return [Disc(x, y, 5, CANVAS, _GATE), *cross]
    size = next((s for s in range(_SIZE, 6, -1) if text_size(symbol, s, True)[0] < room - 6), 6)
    bounds = around(x, y, max(text_size(symbol, size, True)[0] / 2 + 3, 8), 8)
    if is_wrong:
        return [Box(bounds, 4, _FAULT), Text(x, y, symbol, CANVAS, size, bold=True)]
    return [Box(bounds, 1, CANVAS, _GATE), Text(x, y, symbol, TEXT, size)]


def _with_effect(shapes: list[Shape], excerpt: Excerpt, top: float, width: float) -> Diagram:
    """The diagram with the lit detectors below it, drawn as the graph draws them."""
    words = [("lights" if excerpt.detectors else "lights nothing", False)]
    words += [(name, True) for name in excerpt.detectors[:_MOST_LISTED]]
    if len(excerpt.detectors) > _MOST_LISTED:
        words.append((f"and {len(excerpt.detectors) - _MOST_LISTED:,} more", False))
    if excerpt.observables:
        more = " …" if len(excerpt.observables) > 3 else ""
        words.append((f"flips {' '.join(excerpt.observables[:3])}{more}", False))
    x, y = 0.0, top + _ROW / 2
    for word, is_detector in words:
        square = 13 if is_detector else 0
        length = square + text_size(word, _SIZE)[0]
        if x and x + length > width:
            x, y = 0, y + _ROW
        if is_detector:
            shapes.append(stamp(Check(1, False, False), 7, x + 5, y))
        shapes.append(text_from(x + square, y, word, TEXT if is_detector else MUTED, _SIZE))
        x += length + 8
    return Diagram(shapes, round(y + _ROW / 2))
