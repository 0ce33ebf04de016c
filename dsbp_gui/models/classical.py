"""A classical code: bits that can flip, and parity checks on them."""

import re
from functools import cached_property

import numpy as np

from dsbp_gui.codes import bits, gf2
from dsbp_gui.codes.arrays import Floats, Paulis
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.models.abilities import Abilities
from dsbp_gui.models.binary import BinaryModel, binary_noise, binary_rows
from dsbp_gui.models.faults import Faults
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
        """Make the code whose matrix has a 1 wherever `support` has a Pauli."""
        matrix = binary_rows(support.m, support.n, support.edge_check, support.edge_qubit)
        super().__init__(name, matrix)
        self.description, self.chances = description, chances
        self.check_matrix: CheckMatrix = CheckMatrix(
            support.n, support.m, matrix.row, matrix.variable, matrix.pauli
        )

    @property
    def can(self) -> Abilities:
        return super().can._replace(set_rates=self.chances is None)

    def noise(self, eps_d: float, eps_s: float, bias: Bias) -> Noise:
        own = self.chances
        return binary_noise(np.full(self.variables, float(eps_d)) if own is None else own)

    @cached_property
    def observables(self) -> Parities:
        """One observable for each bit, since only the error itself is a success."""
        each = np.arange(self.variables)
        return binary_rows(each.size, each.size, each, each)

    def moves_observables(self, lasting: Paulis) -> bool:
        return bool(lasting.any())

    def check_phrase(self, check: int) -> str:
        return f"check {check + 1}"

    def parse(self, text: str) -> Faults:
        """The faults in a text, where a bit may also go by its number alone, or as an X."""
        is_spelled_out = len(re.sub(r"[\s,;\[\]]", "", text)) == self.variables and not re.search(
            "[^01\\W]", text
        )
        return super().parse(text if is_spelled_out else re.sub(r"\b[XxEe]?(?=[0-9])", "b", text))

    @property
    def n(self) -> int:
        return self.variables

    @property
    def m(self) -> int:
        return self.checks

    @property
    def rows(self) -> list[str]:
        """The checks as strings of 0 and 1."""
        return bit_rows(self.check_matrix)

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


def bit_rows(matrix: CheckMatrix) -> list[str]:
    return [bits.to_string(np.minimum(matrix.row(check), 1)) for check in range(matrix.m)]
