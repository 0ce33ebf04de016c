"""`FaultModel.syndrome` and `judge`, compiled, for many shots that come as a list of faults."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Indices, Mask, Paulis
from dsbp_gui.decoding.batch.compiler import inlined, kernel
from dsbp_gui.decoding.batch.tables import Columns, columns_of

if TYPE_CHECKING:  # or the kernels' cache would be keyed on the models too
    from dsbp_gui.models.model import FaultModel

FaultList = tuple[Indices, Indices, Paulis]  # shot, variable, value
# The places of the verdicts in `Verdict`.
_CORRECTED, _DEGENERATE, _LOGICAL, _RESIDUAL, _NOT_CONVERGED = range(5)
# In place of _NOT_CONVERGED, if what the estimate leaves behind lights no check and moves nothing.
UNHARMED = _NOT_CONVERGED + 1


class Success(NamedTuple):
    observables: Columns
    must_vanish: Mask
    lands_on: Indices


def success_of(model: "FaultModel") -> Success:
    return Success(columns_of(model.observables), model.must_vanish.copy(), model.lands_on.copy())


@kernel
def measure(matrix: Columns, faults: FaultList, syndromes: Bits) -> None:
    for index in range(faults[0].size):
        _toggle_rows(matrix, faults[1][index], faults[2][index], syndromes[faults[0][index]])


@kernel
def judge(
    success: Success, matrix: Columns, faults: FaultList, wrong: Paulis, converged: Mask
) -> NDArray[np.uint8]:
    """Each shot's verdict, as a place in `Verdict`.

    `wrong` comes in as the estimates, and is multiplied by the faults in place.
    """
    for index in range(faults[0].size):
        wrong[faults[0][index], faults[1][index]] ^= faults[2][index]
    variables = wrong.shape[1]
    verdicts = np.zeros(converged.size, dtype=np.uint8)
    lasting = np.zeros(variables, dtype=np.uint8)
    lit = np.zeros(matrix.rows, dtype=np.uint8)
    moved = np.zeros(success.observables.rows, dtype=np.uint8)
    for shot in range(converged.size):
        verdicts[shot] = _CORRECTED if converged[shot] else UNHARMED
        anything = np.uint8(0)
        for variable in range(variables):
            anything = max(anything, wrong[shot, variable])
        if not anything:
            continue
        lasting.fill(0)
        moved.fill(0)
        is_residual = False
        for variable in range(variables):
            value, target = wrong[shot, variable], success.lands_on[variable]
            if value:
                is_residual |= success.must_vanish[variable]
                _toggle_rows(success.observables, variable, value, moved)
                if target >= 0:
                    lasting[target] ^= value
        if not converged[shot]:
            lit.fill(0)
            for variable in range(variables):
                if lasting[variable]:
                    _toggle_rows(matrix, variable, lasting[variable], lit)
            verdicts[shot] = _NOT_CONVERGED if lit.any() or moved.any() else UNHARMED
        elif is_residual:
            verdicts[shot] = _RESIDUAL
        elif lasting.any():
            verdicts[shot] = _LOGICAL if moved.any() else _DEGENERATE
    return verdicts


@inlined
def _toggle_rows(columns: Columns, variable: int, value: int, parities: Bits) -> None:
    for entry in range(columns.start[variable], columns.start[variable + 1]):
        parities[columns.row[entry]] ^= columns.pauli[entry] != value
