"""The paper's model: one noisy measurement of a code's checks, so the Tanner graph of [S I]."""

import re
from functools import cached_property, lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask, Paulis
from dsbp_gui.codes.bits import parse_flips
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.pauli import LETTERS, Z, parse_error
from dsbp_gui.errors import InputError
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.model import BINARY_SHARES, Bias, FaultModel, Noise
from dsbp_gui.models.parities import Parities
from dsbp_gui.wording import counted

_FLIP = re.compile(r"e[0-9]+")
BESIDE_CHECK, _ABOVE_CHECK = np.array([0.38, -0.38]), np.array([0, -0.52])


class OneShot(FaultModel):
    """The variables are the N data nodes E1, E2, …, then the M syndrome nodes e1, e2, ….

    >>> from dsbp_gui.codes.catalogue import catalogue_code
    >>> model = OneShot(catalogue_code("five-qubit"))
    >>> model.describe(model.parse("XIIYI e2"))
    'X1 Y4 e2'
    """

    binary_noun, binary_values = "syndrome bit", ("unflipped", "flipped")
    code: Code

    def __init__(self, code: Code) -> None:
        n, m, checks, ends = code.n, code.m, np.arange(code.m), code.check_start[1:]
        matrix = Parities(
            m,
            n + m,
            np.insert(code.edge_check, ends, checks),
            np.insert(code.edge_qubit, ends, n + checks),
            np.insert(code.edge_pauli, ends, Z),
        )
        super().__init__(code.name, np.arange(n + m) >= n, matrix)
        self.code, self.description = code, code.description

    def noise(self, eps_d: float, eps_s: float, bias: Bias) -> Noise:
        return qubit_and_flip_noise(self.binary, eps_d, eps_s, bias)

    @cached_property
    def observables(self) -> Parities:
        logicals = self.code.logicals
        row, qubit = np.nonzero(logicals)
        return Parities(len(logicals), self.variables, row, qubit, logicals[row, qubit])

    @cached_property
    def must_vanish(self) -> Mask:
        """The flips: one that is missed, or made up, leaves a data error that lights its check."""
        return self.binary

    @cached_property
    def lands_on(self) -> Indices:
        return np.where(self.binary, -1, np.arange(self.variables))

    @cached_property
    def stabilizers(self) -> Parities:
        code = self.code
        return Parities(code.m, self.variables, code.edge_check, code.edge_qubit, code.edge_pauli)

    def moves_observables(self, lasting: Paulis) -> bool:
        """Whether it is no stabilizer. That spares finding a large code's logical operators."""
        return not self.code.is_stabilizer(lasting[: self.code.n])

    def variable_name(self, variable: int) -> str:
        return f"e{variable - self.code.n + 1}" if self.binary[variable] else f"E{variable + 1}"

    def check_name(self, check: int) -> str:
        return f"z{check + 1}"

    def check_phrase(self, check: int) -> str:
        return f"check {check + 1}"

    def term(self, variable: int, value: int) -> str:
        name = self.variable_name(variable)
        return name if self.binary[variable] else f"{LETTERS[value]}{name[1:]}"

    def parse(self, text: str) -> Faults:
        """The faults in a text such as `X1 Y4 e2` or `XIIYI e2`."""
        flips = parse_flips(" ".join(_FLIP.findall(text)), self.code.m)
        error = parse_error(_FLIP.sub(lambda flip: " " * len(flip[0]), text), self.code.n)
        return Faults.from_values(np.concatenate([error, flips]))

    @cached_property
    def places(self) -> Floats | None:
        code = self.code
        if not code.geometry:
            return None
        qubits, checks = np.array(code.geometry.qubits), np.array(code.geometry.checks)
        across = qubits[code.edge_qubit, 0] - checks[code.edge_check, 0]
        # Where no edge is vertical, as on a rotated lattice, the room above a check is free.
        return np.vstack(
            [qubits, checks + (_ABOVE_CHECK if across.all() else BESIDE_CHECK), checks]
        )

    @property
    def dimensions(self) -> dict[str, int]:
        return {"n": self.code.n, "k": self.code.k, "m": self.code.m}

    @property
    def summary(self) -> str:
        code = self.code
        return f"{counted(code.n, 'qubit')} encoding {code.k:,}, with {counted(code.m, 'check')}"

    @cached_property
    def fingerprint(self) -> str:
        return self.code.fingerprint


def qubit_and_flip_noise(is_flip: Mask, eps_d: float, eps_s: float, bias: Bias) -> Noise:
    return Noise(np.where(is_flip, eps_s, eps_d), np.where(is_flip[:, None], BINARY_SHARES, bias))


def as_model(source: Code | FaultModel) -> FaultModel:
    """A code stands for one shot of itself."""
    if isinstance(source, Code):
        return _one_shot(source, id(source))
    if not isinstance(source, FaultModel):
        raise InputError(
            f"Expected a code from load_code, or a FaultModel, not a {type(source).__name__}."
        )
    return source


@lru_cache(maxsize=32)
def _one_shot(code: Code, _: int) -> OneShot:
    """The cached model. The key holds the id, as equal codes can differ in name and geometry."""
    return OneShot(code)
