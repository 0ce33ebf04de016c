"""The distance d and the DS distance, exactly where time allows and as bounds where not.

A lightest undetectable error can be grown from its first qubit by always adding a fault that clears
the first lit check, so a search over such clusters, one weight after another, misses none.
"""

import time
from dataclasses import dataclass

import numpy as np

from dsbp_gui.codes import gf2, pauli
from dsbp_gui.codes.arrays import Bits, Paulis
from dsbp_gui.codes.code import CheckMatrix, Code
from dsbp_gui.errors import Checkpoint, never_cancel

DEFAULT_SECONDS = 1.5
_GUESSING_UP_TO_QUBITS = 2000
_DEEPEST = 200


@dataclass(frozen=True, eq=False)
class Witness:
    """An error that no check reports, with the flips that hide it."""

    error: Paulis
    flips: Bits

    @property
    def weight(self) -> int:
        return int(np.count_nonzero(self.error) + np.count_nonzero(self.flips))

    def __str__(self) -> str:
        errors = (f"{pauli.LETTERS[self.error[q]]}{q + 1}" for q in np.flatnonzero(self.error))
        return " ".join([*errors, *(f"e{check + 1}" for check in np.flatnonzero(self.flips))])


@dataclass(frozen=True)
class Distance:
    at_least: int
    witness: Witness | None  # the lightest undetectable error that was found

    @property
    def exact(self) -> int | None:
        return self.at_least if self.witness and self.witness.weight == self.at_least else None

    def __str__(self) -> str:
        if self.exact:
            return str(self.exact)
        return f"{self.at_least} to {self.witness.weight}" if self.witness else f"≥ {self.at_least}"


class _OutOfTime(Exception):
    pass


def distance(
    code: Code, seconds: float = DEFAULT_SECONDS, checkpoint: Checkpoint = never_cancel
) -> Distance | None:
    """The distance d, or None for a code that encodes no qubit."""
    return _Search(code, seconds, checkpoint, flips=False).run() if code.k else None


def ds_distance(
    code: Code, seconds: float = DEFAULT_SECONDS, checkpoint: Checkpoint = never_cancel
) -> Distance:
    return _Search(code, seconds, checkpoint, flips=True).run()


def classical_distance(
    matrix: CheckMatrix, seconds: float = DEFAULT_SECONDS, checkpoint: Checkpoint = never_cancel
) -> Distance | None:
    """The weight of the lightest codeword, as X errors against checks of Z; None if k = 0."""
    code = matrix.as_code("")
    return _Search(code, seconds, checkpoint, flips=False, only_x=True).run() if code.k else None


class _Search:
    def __init__(
        self,
        code: Code,
        seconds: float,
        checkpoint: Checkpoint,
        *,
        flips: bool,
        only_x: bool = False,
    ) -> None:
        self._code, self._flips, self._checkpoint = code, flips, checkpoint
        self._seconds, self._deadline = seconds, time.monotonic() + seconds
        self._visits = 0
        self._chosen: dict[int, int] = {}
        self._most_lit = max(1, *(s.bit_count() for own in code.fault_syndromes for s in own))
        self._clearing: dict[tuple[int, tuple[int, ...]], list[tuple[int, int, int]]] = {}
        # On a CSS code the X part or the Z part of an undetectable error is one itself.
        self._generators = (pauli.X,) if only_x else (pauli.X, pauli.Z)
        self._alphabets: list[tuple[int, ...]] = [(pauli.X, pauli.Y, pauli.Z)]
        if code.css:
            self._alphabets = [(generator,) for generator in self._generators]

    def run(self) -> Distance:
        weight = 1
        try:
            while weight < _DEEPEST:
                if witness := self._of_weight(weight):
                    return Distance(weight, witness)
                weight += 1
        except _OutOfTime:
            pass
        return Distance(weight, self._guess(weight))

    def _of_weight(self, weight: int) -> Witness | None:
        for alphabet in self._alphabets:
            for first, syndromes in enumerate(self._code.fault_syndromes):
                for value in alphabet:
                    self._chosen = {first: value}
                    if self._grow(syndromes[value], weight - 1, first, alphabet):
                        return self._completed(self._error())
        return None

    def _grow(self, lit: int, spare: int, first: int, alphabet: tuple[int, ...]) -> bool:
        self._visits += 1
        if self._visits % 2048 == 0:
            self._checkpoint()
            if time.monotonic() > self._deadline:
                raise _OutOfTime
        if not lit:
            error = self._error()
            return bool(self._code.syndrome(error).any()) or not self._code.is_stabilizer(error)
        if lit.bit_count() > spare * self._most_lit:
            return False
        lowest = lit & -lit
        if self._flips and self._grow(lit ^ lowest, spare - 1, first, alphabet):
            return True
        for qubit, value, syndrome in self._faults_clearing(lowest.bit_length() - 1, alphabet):
            if qubit > first and qubit not in self._chosen:
                self._chosen[qubit] = value
                if self._grow(lit ^ syndrome, spare - 1, first, alphabet):
                    return True
                del self._chosen[qubit]
        return False

    def _faults_clearing(self, check: int, alphabet: tuple[int, ...]) -> list[tuple[int, int, int]]:
        if (check, alphabet) not in self._clearing:
            code = self._code
            qubits = code.edge_qubit[code.check_start[check] : code.check_start[check + 1]]
            faults = ((q, w, code.fault_syndromes[q][w]) for q in qubits.tolist() for w in alphabet)
            self._clearing[check, alphabet] = [fault for fault in faults if fault[2] >> check & 1]
        return self._clearing[check, alphabet]

    def _error(self) -> Paulis:
        error = np.zeros(self._code.n, dtype=np.uint8)
        error[list(self._chosen)] = list(self._chosen.values())
        return error

    def _completed(self, error: Paulis) -> Witness:
        return Witness(error, self._code.syndrome(error))

    def _guess(self, at_least: int) -> Witness | None:
        """An upper bound: light errors turn up when the qubits are eliminated in random orders."""
        code, rng = self._code, np.random.default_rng(0)
        best = None
        if self._flips:
            faults = (
                (s[w].bit_count(), q, w)
                for q, s in enumerate(code.fault_syndromes)
                for w in (1, 2, 3)
            )
            _, qubit, value = min(fault for fault in faults if fault[0])
            self._chosen = {qubit: value}
            best = self._completed(self._error())
        deadline = time.monotonic() + self._seconds / 3
        while code.n <= _GUESSING_UP_TO_QUBITS and time.monotonic() < deadline:
            self._checkpoint()
            span = gf2.Span()
            for qubit in rng.permutation(code.n).tolist():
                for value in self._generators:
                    left, packed = span.reduce(
                        code.fault_syndromes[qubit][value], value << 2 * qubit
                    )
                    if span.add(left, packed):
                        continue
                    error = pauli.unpack(packed, code.n)
                    is_lighter = best is None or np.count_nonzero(error) < best.weight
                    if is_lighter and not code.is_stabilizer(error):
                        best = self._completed(error)
            if best and best.weight == at_least:
                break
        return best
