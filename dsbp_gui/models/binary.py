"""What the models without qubits share."""

import re

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Floats, read_only
from dsbp_gui.codes.pauli import Z
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.model import BINARY_SHARES, FaultModel, Noise
from dsbp_gui.models.parities import Parities

# A certain fault is taken as this likely, so that its odds are finite.
_SUREST = 1 - 1e-15


class BinaryModel(FaultModel):
    """A model without qubits, whose nodes are named by a letter and a number."""

    variable_letter: str
    check_letter: str

    def __init__(self, name: str, matrix: Parities) -> None:
        super().__init__(name, np.ones(matrix.variables, dtype=np.bool_), matrix)

    def variable_name(self, variable: int) -> str:
        return f"{self.variable_letter}{variable + self.first_number}"

    def check_name(self, check: int) -> str:
        return f"{self.check_letter}{check + self.first_number}"

    def node_named(self, name: str) -> int | None:
        match = re.fullmatch(r"([A-Za-z])(0|[1-9][0-9]{0,8})", name)
        if not match:
            return None
        kinds = {
            self.variable_letter.lower(): range(self.variables),
            self.check_letter.lower(): range(self.variables, self.nodes),
        }
        nodes = kinds.get(match[1].lower(), range(0))
        place = int(match[2]) - self.first_number
        return nodes[place] if 0 <= place < len(nodes) else None

    def parse(self, text: str) -> Faults:
        """The faults in a text of names, or of a 0 or 1 for every variable."""
        words = re.findall(r"[^\s,;\[\]]+", text)
        if re.fullmatch(f"[01]{{{self.variables}}}", "".join(words)):
            return Faults.from_values(np.array([*"".join(words)], dtype=np.uint8))
        values = np.zeros(self.variables, dtype=np.uint8)
        for word in words:
            node = self.node_named(word)
            if node is None or node >= self.variables:
                first, last = self.variable_name(0), self.variable_name(self.variables - 1)
                hint = ""
                if node is not None:
                    hint = f" Lit {self.check_noun}s are given as the syndrome."
                raise InputError(
                    f"{excerpt(word)} is not a {self.binary_noun}. They are {first} to "
                    f"{last}.{hint}"
                )
            values[node] ^= 1
        return Faults.from_values(values)


def binary_rows(rows: int, variables: int, row: ArrayLike, variable: ArrayLike) -> Parities:
    return Parities.from_entries(rows, variables, row, variable, np.full(np.size(row), Z))


def binary_noise(chances: Floats) -> Noise:
    return Noise(chances, np.broadcast_to(BINARY_SHARES, (chances.size, 3)))


def checked_chances(priors: object, count: int) -> Floats:
    """The chance of each variable, from one probability for all or one for each."""
    try:
        given = np.asarray(priors)
    except ValueError:
        given = np.asarray(None)
    if given.dtype.kind not in "iuf" or given.shape not in ((), (count,)):
        found = f"an array of shape {list(given.shape)}" if given.ndim else excerpt(priors)
        raise InputError(
            f"priors must be one probability, or one for each of the {count:,} columns, "
            f"not {found}."
        )
    chances = np.broadcast_to(given, count).astype(np.float64)
    if (wrong := np.flatnonzero(~((chances >= 0) & (chances <= 1)))).size:
        raise InputError(f"priors[{wrong[0]}] is {chances[wrong[0]]:g}, which is no probability.")
    return read_only(np.minimum(chances, _SUREST))
