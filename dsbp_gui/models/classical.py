"""A classical code: bits that can flip, and parity checks on them."""

from functools import cached_property

import numpy as np

from dsbp_gui.codes import gf2
from dsbp_gui.codes.arrays import Floats, Paulis
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.models.binary import BinaryModel, binary_noise, binary_rows
from dsbp_gui.models.model import Bias, Noise
from dsbp_gui.models.parities import Parities
from dsbp_gui.models.vocabulary import OF_BITS
from dsbp_gui.wording import counted


class Classical(BinaryModel):
    """The bits b1, b2, … flip with chance ε_D, unless they have `chances` of their own.

    >>> model = Classical(CheckMatrix.from_rows(["ZZI", "IZZ"]), "repetition")
    >>> model.summary, model.syndrome(model.values(model.parse("b2"))).tolist()
    ('[3,1] classical code: 3 bits, 2 checks', [1, 1])
    """

    binary_noun, binary_values = "bit", ("unflipped", "flipped")
    variable_letter, check_letter = "b", "z"
    words, example = OF_BITS, "b1 b3"

    def __init__(
        self, support: CheckMatrix, name: str, description: str = "", chances: Floats | None = None
    ) -> None:
        """Any Pauli in `support` is a 1."""
        matrix = binary_rows(support.m, support.n, support.edge_check, support.edge_qubit)
        super().__init__(name, matrix)
        self.description, self._chances = description, chances
        self.check_matrix = CheckMatrix(
            support.n, support.m, matrix.row, matrix.variable, matrix.pauli
        )

    def noise(self, eps_d: float, eps_s: float, bias: Bias) -> Noise:
        own = self._chances
        return binary_noise(np.full(self.variables, float(eps_d)) if own is None else own)

    @cached_property
    def observables(self) -> Parities:
        """Every bit: only the error itself will do."""
        bits = np.arange(self.variables)
        return binary_rows(bits.size, bits.size, bits, bits)

    def moves_observables(self, lasting: Paulis) -> bool:
        return bool(lasting.any())

    def check_phrase(self, check: int) -> str:
        return f"check {check + 1}"

    @cached_property
    def k(self) -> int:
        rows = (gf2.pack(self.matrix.operator(check)) for check in range(self.checks))
        return self.variables - gf2.Span(rows).rank

    @property
    def dimensions(self) -> dict[str, int]:
        return {"n": self.variables, "k": self.k, "m": self.checks}

    @property
    def summary(self) -> str:
        return (
            f"[{self.variables},{self.k}] classical code: {counted(self.variables, 'bit')}, "
            f"{counted(self.checks, 'check')}"
        )
