"""All explanations of a syndrome as the paths through a trellis, one stage for each variable.

A state holds the parities of the checks that are open: begun by an earlier variable and not yet
finished. Observables stay open to the end, where the state names the logical class. The cost is
2^width, so the variables are ordered, and the checks added to each other, to keep few open.

The trellis is built once, for the zero syndrome. Its paths are the differences between the
explanations of any other syndrome and one `solution` of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes import gf2
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.orders import candidate_orders, plain_width
from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.parities import Parities

# States over all stages. Each costs about 30 bytes.
MAX_STATES = 25_000_000
# Adding checks to each other narrows a small model a lot, but is slow on a large one that is wide.
_SMALL_VARIABLES, _HOPELESS_WIDTH = 300, 40


class TooWide(InputError):
    pass


class Stage(NamedTuple):
    """One variable's branches. Every state after it is reached by the same number of them."""

    variable: int
    sources: NDArray[np.int32]  # [branch, state after]: the state before
    values: Paulis  # [branch, state after]


class _Row(NamedTuple):
    columns: int  # a GF(2) vector, with one or two columns for each variable in the order
    checks: int  # the checks that it is the sum of

    @property
    def first(self) -> int:
        return (self.columns & -self.columns).bit_length() - 1

    @property
    def last(self) -> int:
        return self.columns.bit_length() - 1

    def plus(self, other: "_Row") -> "_Row":
        return _Row(self.columns ^ other.columns, self.checks ^ other.checks)


class _Form:
    """The checks in one order of the variables, combined so that no two begin or end together."""

    def __init__(self, model: FaultModel, order: Indices) -> None:
        self.model, self.order = model, order
        self.bounds = np.append(0, np.cumsum(np.where(model.binary[order], 1, 2)))
        self.observables: list[_Row] = []
        self.dependencies: list[int] = []  # sets of checks that must read an even number of ones
        self._by_first: dict[int, _Row] = {}
        for check, columns in enumerate(self._packed(model.matrix)):
            if not (row := self._placed(_Row(columns, 1 << check))).columns:
                self.dependencies.append(row.checks)
        by_last: dict[int, _Row] = {}
        for _, row in sorted(self._by_first.items(), reverse=True):
            while row.last in by_last:
                row = row.plus(by_last[row.last])
            by_last[row.last] = self._by_first[row.first] = row
        self.checks = [by_last[last] for last in sorted(by_last)]

    def add_observables(self) -> None:
        rows = (self._placed(_Row(columns, 0)) for columns in self._packed(self.model.observables))
        self.observables = [row for row in rows if row.columns]

    @property
    def widths(self) -> Indices:
        """How many checks and observables are open after each variable."""
        firsts = sorted(row.first for row in (*self.checks, *self.observables))
        lasts = [row.last for row in self.checks]
        return np.searchsorted(firsts, self.bounds[1:]) - np.searchsorted(lasts, self.bounds[1:])

    @property
    def states(self) -> float:
        return float(np.exp2(self.widths.clip(max=1000)).sum())

    def _placed(self, row: _Row) -> _Row:
        while row.first in self._by_first:
            row = row.plus(self._by_first[row.first])
        if row.columns:
            self._by_first[row.first] = row
        return row

    def _packed(self, parities: Parities) -> list[int]:
        place = np.full(self.model.variables, -1)
        place[self.order] = self.bounds[:-1]
        is_free, is_binary = place[parities.variable] >= 0, self.model.binary[parities.variable]
        with_x, with_y = ANTICOMMUTES[parities.pauli, 1], ANTICOMMUTES[parities.pauli, 2]
        odd = np.where(is_binary, with_x, with_x + 2 * with_y)
        rows = [0] * parities.rows
        entries = (parities.row, place[parities.variable], odd)
        for row, column, bits in zip(*(each[is_free].tolist() for each in entries), strict=True):
            rows[row] |= bits << column
        return rows


@dataclass(frozen=True, eq=False)
class Trellis:
    stages: tuple[Stage, ...]
    has_classes: bool  # False if the observables were left out, to keep it narrow
    _form: _Form

    @property
    def states(self) -> int:
        return sum(stage.sources.shape[1] for stage in self.stages)

    def solution(self, syndrome: Bits) -> Paulis | None:
        """Some values that give this syndrome, likely or not."""
        form, lit, found = self._form, gf2.pack(syndrome), 0
        if any((checks & lit).bit_count() & 1 for checks in form.dependencies):
            return None
        for row in form.checks:
            odd = ((row.checks & lit).bit_count() + (row.columns & found).bit_count()) & 1
            found |= odd << row.last
        columns = np.zeros(form.bounds[-1] + 1, dtype=np.uint8)
        columns[list(gf2.ones(found))] = 1
        values, first = np.zeros(form.model.variables, dtype=np.uint8), form.bounds[:-1]
        high_bits = np.where(form.model.binary[form.order], 0, columns[first + 1])
        values[form.order] = columns[first] + 2 * high_bits
        return values

    def end_state(self, difference: Paulis) -> int:
        """The last state of the path with these values, which must light no check."""
        form = self._form
        own, bits = difference[form.order], np.zeros(form.bounds[-1], dtype=np.uint8)
        bits[form.bounds[1:] - 1] = own >> 1
        bits[form.bounds[:-1]] = own & 1
        path, rows = gf2.pack(bits), sorted(form.observables, key=lambda row: row.first)
        return sum(((row.columns & path).bit_count() & 1) << bit for bit, row in enumerate(rows))


def trellis_of(model: FaultModel, priors: Floats, checkpoint: Checkpoint) -> Trellis:
    """The trellis of the variables that can have a fault. Past the limit, it raises TooWide."""
    form, has_classes = _narrowest(model, priors[:, 1:].any(axis=1).tobytes())
    built = _built(form)
    if not built:
        built[:] = list(_stages(form, checkpoint))
    return Trellis(tuple(built), has_classes, form)


def states_needed(model: FaultModel, priors: Floats) -> float:
    """The size of `trellis_of`, without building it. Raises TooWide past the limit."""
    return _narrowest(model, priors[:, 1:].any(axis=1).tobytes())[0].states


@lru_cache(maxsize=1)
def _built(form: _Form) -> list[Stage]:
    """A form's stages, filled in by the first caller that is not cancelled on the way."""
    return []


@lru_cache(maxsize=8)
def _narrowest(model: FaultModel, free_bytes: bytes) -> tuple[_Form, bool]:
    free: Mask = np.frombuffer(free_bytes, dtype=np.bool_)
    orders = [(plain_width(model, order), order) for order in candidate_orders(model, free)]
    is_small = np.count_nonzero(free) <= _SMALL_VARIABLES
    forms = [_Form(model, order) for width, order in orders if is_small or width <= _HOPELESS_WIDTH]
    best = min(forms, key=lambda form: form.states, default=None)
    if best is None or best.states > MAX_STATES:
        width = best.widths.max() if best else min(width for width, _ in orders)
        most = int(np.log2(MAX_STATES / max(int(free.sum()), 1)))
        raise TooWide(
            f"This graph is too wide for exact answers: in the best order found, {width} checks "
            f"are open at once, and at this size exact answers are limited to about {most}."
        )
    bare = _Form(model, best.order)
    for form in forms:
        form.add_observables()
    best = min(forms, key=lambda form: form.states)
    return (best, True) if best.states <= MAX_STATES else (bare, False)


def _stages(form: _Form, checkpoint: Checkpoint) -> Iterator[Stage]:
    ends = {row.first: row.last for row in form.checks}
    starting = {row.first: row for row in (*form.checks, *form.observables)}
    open_rows: list[_Row] = []
    for variable, low, high in zip(
        form.order.tolist(), form.bounds[:-1].tolist(), form.bounds[1:].tolist(), strict=True
    ):
        checkpoint()
        before = np.arange(1 << len(open_rows), dtype=np.int32)
        open_rows += [starting[column] for column in range(low, high) if column in starting]
        closing = [bit for bit, row in enumerate(open_rows) if ends.get(row.first, high) < high]
        closed = sum(1 << bit for bit in closing)
        sources, targets, values = [], [], []
        for value in range(1 << (high - low)):
            odd = ((row.columns >> low & value).bit_count() & 1 for row in open_rows)
            moved = before ^ sum(parity << bit for bit, parity in enumerate(odd))
            fitting = np.flatnonzero(moved & closed == 0).astype(np.int32)
            after = moved[fitting]
            for bit in reversed(closing):
                after = (after >> (bit + 1) << bit) | (after & ((1 << bit) - 1))
            sources.append(fitting)
            targets.append(after)
            values.append(np.full(fitting.size, value, dtype=np.uint8))
        open_rows = [row for bit, row in enumerate(open_rows) if bit not in closing]
        by_target = np.argsort(np.concatenate(targets), kind="stable")
        branches = np.ascontiguousarray(by_target.reshape(1 << len(open_rows), -1).T)
        yield Stage(variable, np.concatenate(sources)[branches], np.concatenate(values)[branches])
