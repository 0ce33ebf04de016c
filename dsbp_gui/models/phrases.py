"""Faults and variables in running text."""

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Paulis
from dsbp_gui.models.detectors import origin_of
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import listing, times


def operator(model: FaultModel, values: Paulis, most: int = 14, *, lasting: bool = False) -> str:
    """A value for every variable, as `X1 Y4 e2`; `lasting` if they are what is left in the end."""
    hit, term = np.flatnonzero(values), model.lasting_term if lasting else model.term
    if hit.size > most:
        first = " ".join(term(v, values[v]) for v in hit[: most - 1].tolist())
        return f"{first} … ({hit.size} in all)"
    return " ".join(term(v, values[v]) for v in hit.tolist()) or "no error"


def spoken(model: FaultModel, variable: int, value: int) -> str:
    """A fault in words, such as "measurement of qubit 7, round 3 (or one like it)".

    A fault that is merged from several origins is called after the likeliest. One that is not in
    a circuit, or is in a huge one, keeps its plain term.
    """
    origin = origin_of(model, variable)
    if origin is None:
        return model.term(variable, value)
    return f"{origin.phrase} (or one like it)" if origin.others else origin.phrase


def names(model: FaultModel, variables: Indices, most: int = 5) -> str:
    return listing(map(model.variable_name, variables.tolist()), most)


def prior_gap(log_priors: Floats, first: Paulis, second: Paulis) -> float:
    """ln of how much likelier the prior finds the second; infinite if it rules out the first."""
    variables = np.flatnonzero(first != second)
    return float(
        log_priors[variables, second[variables]].sum()
        - log_priors[variables, first[variables]].sum()
    )


def likelier(gap: float) -> str:
    """Words such as "3 times as likely", for a positive `prior_gap`."""
    return "twice as likely" if times(gap) == "2" else f"{times(gap)} times as likely"
