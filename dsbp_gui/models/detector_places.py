"""Places for detectors and their faults: by the detectors' coordinates, where those help."""

import itertools
import math
from functools import cached_property

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.models.error_models import Coordinates
from dsbp_gui.models.parities import Parities

# Without coordinates, a graph of up to this many nodes is left to the general layouts.
_UNTANGLED_UP_TO = 200
_SETTLED_UP_TO = 5000
_ASPECT = 2.0


class DetectorPlaces:
    """The layout of a circuit: time runs to the right, and each fault lies amid its detectors.

    As in Stim's own circuits, coordinates are (x, t), or (x, y, t) and anything further.
    """

    def __init__(self, matrix: Parities, coordinates: Coordinates) -> None:
        self._matrix = matrix
        count = min(min(map(len, coordinates), default=0), 3)
        table = np.array([own[:count] for own in coordinates]).reshape(len(coordinates), count)
        is_usable = count > 1 and np.abs(table).max() < 1e12
        # Coordinates that most detectors share with others do not tell them apart.
        is_usable = is_usable and 4 * len(np.unique(table, axis=0)) >= len(table)
        self._table = table if is_usable else None

    @cached_property
    def times(self) -> Floats:
        """The times of the layers; none unless the last coordinate rises with the detectors."""
        if self._table is None or (np.diff(self._table[:, -1]) < 0).mean() > 0.02:
            return np.zeros(0)
        times = np.unique(self._table[:, -1])
        return times if 1 < times.size <= len(self._table) / 2 else np.zeros(0)

    @cached_property
    def layers(self) -> Indices | None:
        """The layer of each node. A fault is in that of its earliest detector."""
        if self._table is None or not self.times.size:
            return None
        matrix, own = self._matrix, self.times.searchsorted(self._table[:, -1])
        earliest = np.full(matrix.variables, self.times.size - 1)
        np.minimum.at(earliest, matrix.variable, own[matrix.row])
        return np.append(earliest, own)

    @cached_property
    def points(self) -> Floats | None:
        nodes = self._matrix.variables + self._matrix.rows
        if self._table is None:
            numbers = np.arange(self._matrix.rows, dtype=np.float64)
            wanted = self._with_faults(np.column_stack([numbers, numbers * 0.618 % 1]))
            return _in_ranks(wanted) if nodes > _UNTANGLED_UP_TO else None
        detectors = self._flattened(self._table)
        # Room for every node, with the faults between detectors, in about the shape of a screen.
        span, room = np.ptp(detectors, axis=0) + 1, 1.2 * nodes
        across = max(math.sqrt(_ASPECT * room) / span[0], 1)
        pitch = 2 * np.ceil(np.array([across, room / across / span.prod()]) / 2 - 0.4).clip(1)
        wanted = self._with_faults(detectors) * pitch
        if nodes > _SETTLED_UP_TO:
            return _in_ranks(wanted)
        return _settled(wanted, self._matrix.variables)

    def _flattened(self, table: Floats) -> Floats:
        """The layers side by side, with the distinct values of each coordinate 1 apart."""
        ranks = [np.unique(column, return_inverse=True)[1].astype(np.float64) for column in table.T]
        if len(ranks) == 2:
            return np.column_stack(ranks[::-1])
        x, y, time = ranks
        return np.column_stack([time * (x.max() + 2) + x, y])

    def _with_faults(self, detectors: Floats) -> Floats:
        matrix = self._matrix
        degrees = np.bincount(matrix.variable, minlength=matrix.variables)
        sums = [np.bincount(matrix.variable, own[matrix.row], degrees.size) for own in detectors.T]
        faults = np.column_stack(sums) / np.maximum(degrees, 1)[:, None]
        # A fault on one detector is at a boundary, and so stands further out.
        outward = np.where(faults[:, 1] > detectors[:, 1].mean(), 0.5, -0.5)
        faults[:, 1] += np.where(degrees <= 1, outward, 0.0)
        return np.vstack([faults, detectors])


def _settled(wanted: Floats, faults: int) -> Floats:
    """The nearest free point of a grid for each node, with the detectors choosing first."""
    reach = math.isqrt(len(wanted)) // 2 + 2
    steps = itertools.product(range(-reach, reach + 1), repeat=2)
    spiral = sorted((complex(*step) for step in steps), key=abs)
    cells = (wanted.round() @ [1, 1j]).tolist()
    taken, tried = set[complex](), dict[complex, int]()
    for node in [*range(faults, len(cells)), *range(faults)]:
        home, place = cells[node], tried.get(cells[node], 0)
        while home + spiral[place] in taken:
            place += 1
        cells[node], tried[home] = home + spiral[place], place
        taken.add(cells[node])
    return np.column_stack([np.real(cells), np.imag(cells)])


def _in_ranks(wanted: Floats) -> Floats:
    """A full grid, on which nodes keep their order from left to right and from top to bottom."""
    height, points = math.ceil(math.sqrt(len(wanted) / _ASPECT)), np.zeros_like(wanted)
    points[np.argsort(wanted[:, 0], kind="stable"), 0] = np.arange(len(wanted)) // height
    points[np.lexsort((wanted[:, 1], points[:, 0])), 1] = np.arange(len(wanted)) % height
    return points
