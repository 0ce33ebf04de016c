"""A search for checks of the same stabilizer group whose DS distance is 3.

With d ≥ 3, that needs only that no single error lights exactly one check, since one flip would hide
it. Simulated annealing multiplies rows into each other until none does, at a price on row weight.
"""

import math
import random
from dataclasses import dataclass

from dsbp_gui.codes.code import Code
from dsbp_gui.codes.design import combine_rows
from dsbp_gui.codes.distance import distance, ds_distance
from dsbp_gui.errors import Checkpoint, InputError, never_cancel

MOST_ADDED = 4
_MOVES_PER_ROW, _MOST_MOVES = 1500, 400_000
# Prices and heat are in units of one error that lights a single check.
_HOT, _COLD = 0.1, 0.02
_ROW_PRICE, _FACTOR_PRICE = 0.1, 0.02


@dataclass(frozen=True)
class Protection:
    code: Code
    products: tuple[tuple[int, ...], ...]  # each new row, as old rows
    added: int

    @property
    def changed(self) -> int:
        kept = self.products[: len(self.products) - self.added]
        return sum(rows != (index,) for index, rows in enumerate(kept))


def protect(
    code: Code,
    *,
    most_added: int = MOST_ADDED,
    keep_css: bool = True,
    checkpoint: Checkpoint = never_cancel,
) -> Protection:
    """Finds checks with DS distance 3, adding as few as it can.

    Raises InputError, saying why, if it finds none.
    """
    if ds_distance(code, checkpoint=checkpoint).at_least >= 3:
        raise InputError("The DS distance is already 3 or more.")
    if (d := distance(code, 0.2, checkpoint)) and d.exact and d.exact < 3:
        raise InputError(f"This code has d = {d.exact}, and the DS distance can never exceed d.")
    for added in range(most_added + 1):
        if products := _Annealer(code, added, keep_css and code.css).run(checkpoint):
            name = code.name if code.name.endswith("-protected") else f"{code.name}-protected"
            description = f"{code.name} with its checks chosen to survive a wrong measurement."
            geometry = code.geometry if len(products) == code.m else None
            found = combine_rows(code, products).as_code(name, description, geometry)
            return Protection(found, products, len(products) - code.m)
    means = f"with up to {most_added} added checks" if most_added else "by row products alone"
    raise InputError(f"The search found no way to reach DS distance 3 {means}.")


class _Annealer:
    """A row is kept as the set of single errors (3 · qubit + Pauli − 1) that light it."""

    def __init__(self, code: Code, added: int, keep_css: bool) -> None:
        self._m, self._keep_css = code.m, keep_css
        self._rng = random.Random(added)
        self._lit_by = [set[int]() for _ in range(code.m + added)]
        self._lights = [set[int]() for _ in range(3 * code.n)]
        self._factors = [frozenset([row] if row < code.m else []) for row in range(code.m + added)]
        self._kind = [0] * code.m
        for check, qubit, value in code.entries():
            self._kind[check] = value
            for error in (3 * qubit + other - 1 for other in (1, 2, 3) if other != value):
                self._lit_by[check].add(error)
                self._lights[error].add(check)
        self._weak = {error for error, checks in enumerate(self._lights) if len(checks) == 1}
        self._typical = 2 * code.edges / code.m

    def run(self, checkpoint: Checkpoint) -> tuple[tuple[int, ...], ...] | None:
        moves = min(_MOVES_PER_ROW * max(self._m, 20), _MOST_MOVES)
        best, least_weight, weight = None, math.inf, 0.0
        for move in range(moves):
            if move % 1024 == 0:
                checkpoint()
            source, target = self._propose()
            if not self._allowed(source, target):
                continue
            heavier, weaker = self._price(source, target)
            heat = _HOT * (_COLD / _HOT) ** (move / moves)
            if heavier + weaker > -heat * math.log(1 - self._rng.random()):
                continue
            self._multiply(source, target)
            weight += heavier
            if not self._weak and weight < least_weight - 1e-9:
                best, least_weight = list(self._factors), weight
        return tuple(tuple(sorted(rows)) for rows in best if rows) if best else None

    def _propose(self) -> tuple[int, int]:
        """A row, and another to multiply it into.

        The first is mostly one that alone sees some error, and the second mostly overlaps it.
        """
        rng, rows = self._rng, len(self._lit_by)
        source = rng.randrange(rows)
        if self._weak and rng.random() < 0.5:
            (source,) = self._lights[rng.choice(tuple(self._weak))]
        if not self._lit_by[source] or rng.random() < 0.2:
            is_into_added_row = rows > self._m and rng.random() < 0.5
            return source, rng.randrange(self._m if is_into_added_row else 0, rows)
        return source, rng.choice(tuple(self._lights[rng.choice(tuple(self._lit_by[source]))]))

    def _allowed(self, source: int, target: int) -> bool:
        giver, taker = self._lit_by[source], self._lit_by[target]
        if source == target or not giver or (giver == taker and target < self._m):
            return False
        if not (self._keep_css and taker):
            return True
        kinds = {self._kind[row] for row in self._factors[source] | self._factors[target]}
        return len(kinds - {0}) == 1

    def _price(self, source: int, target: int) -> tuple[float, float]:
        """What a move costs in row weight, and how many more errors then light a single check."""
        giver, taker = self._lit_by[source], self._lit_by[target]
        weaker = 0
        for error in giver:
            count = len(self._lights[error])
            if count == 1:
                weaker -= 1
            elif count == 2 and error in taker:
                weaker += 1
        # Squares, so that one heavy row costs more than two fairly light ones.
        heavier = (len(giver ^ taker) ** 2 - len(taker) ** 2) / self._typical**2
        old, home = self._factors[target], {target}
        further = len(old ^ self._factors[source] ^ home) - len(old ^ home)
        return _ROW_PRICE * heavier + _FACTOR_PRICE * further, weaker

    def _multiply(self, source: int, target: int) -> None:
        for error in self._lit_by[source]:
            self._lights[error] ^= {target}
            if len(self._lights[error]) == 1:
                self._weak.add(error)
            else:
                self._weak.discard(error)
        self._lit_by[target] ^= self._lit_by[source]
        self._factors[target] ^= self._factors[source]
