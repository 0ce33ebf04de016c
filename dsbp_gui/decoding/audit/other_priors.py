"""Theories of a decoder that is sound but starts from other priors than it was meant to."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dsbp_gui.codes.arrays import Floats, Mask
from dsbp_gui.decoding.audit.conventions import ReadRun
from dsbp_gui.decoding.audit.mistakes import Family, Suspect
from dsbp_gui.decoding.audit.replay import Theory
from dsbp_gui.decoding.messages import chance_of_one
from dsbp_gui.decoding.settings import DecoderSettings

_RATES = (1.3e-12, 1.3e-6, 1.3e-3, 0.027, 0.093, 0.23, 0.49, 0.999)


def prior_slips(sound: Theory, settings: DecoderSettings) -> Iterator[Suspect]:
    """The wrong priors that have a name."""
    model, right = sound.setup.model, np.exp(sound.setup.log_priors)
    if not model.can.hold_paulis:
        yield _starting_from(
            sound,
            right[:, [1, 0, 2, 3]],
            "Its priors have the wrong sign for its check rule: ln(p1 / p0) for ln(p0 / p1).",
        )
        return
    qubits, rate = ~model.binary, 1 - right[:, :1]
    for identity in (1 - 3 * rate, 1 - rate):
        if (identity[qubits] > 0).all():
            each_in_full = np.hstack([identity, rate, rate, rate])
            yield _starting_from(
                sound,
                np.where(qubits[:, None], each_in_full, right),
                "Its priors give each of X, Y and Z the chance ε, where ε/3 belongs.",
            )
    for eps_s, words in ((settings.eps_d, "ε_D in place of ε_S"), (0.0, "0, so it is BP4")):
        theirs = _at_rate(right, model.binary, eps_s)
        yield _starting_from(sound, theirs, f"Its prior for a syndrome bit is {words}.")


def prior_families(sound: Theory) -> Iterator[Family]:
    """One other rate for all qubits, or for all binary variables; or all priors scaled."""
    model, right = sound.setup.model, np.exp(sound.setup.log_priors)

    def family(group: Mask, noun: str) -> Family:
        def member(rate: float) -> Suspect:
            sentence = f"It starts from other priors: {rate:.4g} for each {noun}"
            if np.ptp(meant := right[group, 1:].sum(axis=1)) == 0:
                sentence += f", not {meant[0]:.4g}"
            return _starting_from(sound, _at_rate(right, group, rate), f"{sentence}.")

        return Family(member, _RATES)

    def scaled(factor: float) -> Suspect:
        theirs = _at_rate(right, model.binary, factor * right[:, 1])
        return _starting_from(
            sound, theirs, f"It starts from other priors: {factor:.4g} times ours."
        )

    if model.can.hold_paulis:
        yield family(~model.binary, "qubit")
    if model.binary.any():
        yield family(model.binary, model.binary_noun)
    if not model.can.hold_paulis and np.ptp(right[:, 1]) > 0:
        yield Family(scaled, (1e-3, 1.0, 0.999 / right[:, 1].max()))


def recorded_priors(sound: Theory, read: ReadRun) -> Iterator[Suspect]:
    """The priors that a run's own first messages show, where those are the initialisation."""
    setup, model = sound.setup, sound.setup.model
    row = read.row("to_checks", 0 if setup.schedule == "serial-variable" else 1)
    if not row or not np.isfinite(row[1]).all():
        return
    variables, first = np.unique(model.edge_variable[row[0]], return_index=True)
    chances = np.array([*map(chance_of_one, row[1][first].tolist())])
    right = np.exp(setup.log_priors)
    rates = right[:, 1:].sum(axis=1)
    meant = rates.copy()
    # Two of a qubit's three errors anticommute with an edge.
    rates[variables] = np.where(model.binary[variables], chances, 1.5 * chances)
    differing = np.flatnonzero(~np.isclose(rates, meant, rtol=1e-4, atol=1e-25))
    if differing.size and (rates < 1).all():
        example = int(differing[0])
        yield _starting_from(
            sound,
            _at_rate(right, np.isin(np.arange(model.variables), differing), rates),
            f"It starts from other priors on {differing.size:,} of its {variables.size:,} "
            f"variables: {rates[example]:.4g} for {model.variable_name(example)}, for example, "
            f"not {meant[example]:.4g}.",
        )


def _at_rate(priors: Floats, group: Mask, rate: float | Floats) -> Floats:
    """The priors with another chance of a fault in a group, split among X, Y and Z as before."""
    total = priors[:, 1:].sum(axis=1, keepdims=True)
    shares = np.divide(
        priors[:, 1:], total, np.tile([1.0, 0, 0], (len(priors), 1)), where=total > 0
    )
    rates = np.broadcast_to(rate, len(priors))[:, None]
    return np.where(group[:, None], np.hstack([1 - rates, rates * shares]), priors)


def _starting_from(sound: Theory, priors: Floats, sentence: str) -> Suspect:
    with np.errstate(divide="ignore"):
        setup = replace(sound.setup, log_priors=np.log(priors))
    return Suspect("prior", replace(sound, setup=setup), sentence)
