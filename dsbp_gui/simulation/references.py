"""Curves that are calculated, with no decoder to simulate."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.model import FaultModel, required_code
from dsbp_gui.simulation.approximation import refusal
from dsbp_gui.simulation.estimates import Z_95
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.noise import binomial
from dsbp_gui.simulation.optimum import can_be_summed, optimal_failure_rate
from dsbp_gui.simulation.sampled_optimum import SampledRate, sampled_optimum

MAX_TABLE_ENTRIES = 1_000_000
_DRAWN_POINTS = 33


def bounded_distance_rate(n: int, gammas: Sequence[float], eps: float) -> float:
    """The paper's P_e,BDD for γ1 … γt, summed over the failures so that nothing cancels."""
    chances = binomial(n, eps)[1:]
    missed = np.ones(chances.size)
    missed[: len(gammas)] -= np.array(gammas)[: chances.size]
    return float((chances * missed).sum())


@lru_cache(maxsize=16)
def lookup_table(model: FaultModel, radius: int) -> tuple[tuple[int, int], ...]:
    """For each weight up to t: how many errors a table of lightest errors corrects, of how many."""
    if model.can.hold_paulis:
        data, values = model.quaternary_variables.tolist(), [1, 2, 3]
    else:
        data, values = list(range(model.variables)), [1]
    sizes = [math.comb(len(data), w) * len(values) ** w for w in range(1, radius + 1)]
    if sum(sizes) > MAX_TABLE_ENTRIES:
        raise InputError(
            f"A lookup table with t = {radius} is too large for {model.name}; "
            f"the limit is {MAX_TABLE_ENTRIES:,} errors."
        )
    # Of two errors with one syndrome either will do, if they agree on every observable.
    effects = [
        [(model.matrix.column(v, value), model.observables.column(v, value)) for value in values]
        for v in data
    ]
    table, corrected = {0: 0}, [0] * radius
    for weight in range(1, radius + 1):
        for qubits in itertools.combinations(effects, weight):
            for faults in itertools.product(*qubits):
                syndrome = action = 0
                for lit, moved in faults:
                    syndrome, action = syndrome ^ lit, action ^ moved
                corrected[weight - 1] += table.setdefault(syndrome, action) == action
    return tuple(zip(corrected, sizes, strict=True))


def reference_rate(curve: Curve, eps_d: float, checkpoint: Checkpoint = never_cancel) -> float:
    checkpoint()
    if curve.kind == "optimal":
        code = required_code(curve.model)
        prior = curve.settings(eps_d).pauli_prior
        return optimal_failure_rate(code, prior, curve.channel(eps_d).flip_rate, checkpoint)
    if curve.kind == "lookup-table":
        gammas = [corrected / size for corrected, size in lookup_table(curve.model, curve.radius)]
    else:
        gammas = [*curve.gammas, *[1.0] * (curve.radius - len(curve.gammas))]
    return bounded_distance_rate(curve.most_errors, gammas, eps_d)


@dataclass(frozen=True)
class Reference:
    rates: dict[float, float]  # by ε_D; a sampled curve has none where failures are too rare
    samples: dict[float, SampledRate] = field(default_factory=dict)

    @property
    def line(self) -> list[tuple[float, float, float]]:
        """The points to draw: each has ε_D, the rate, and half of its 95 % interval."""
        margins = {eps_d: Z_95 * each.standard_error for eps_d, each in self.samples.items()}
        return [(eps_d, rate, margins.get(eps_d, 0.0)) for eps_d, rate in self.rates.items()]


def reference_points(
    curve: Curve, experiment: Experiment, checkpoint: Checkpoint = never_cancel
) -> Reference:
    """A reference curve at the experiment's own levels."""
    if not curve.model.can.draw_faults:
        raise InputError(refusal(curve.model, "optimum"))
    if not _is_sampled(curve, experiment):
        return Reference({e: reference_rate(curve, e, checkpoint) for e in experiment.eps_values})
    samples = {}
    for eps_d in sorted(filter(None, experiment.levels(curve)), reverse=True):
        model = curve.model_at(eps_d)
        settings = replace(
            curve, prior_eps_s=None, decoder=DecoderSettings(bias=curve.decoder.bias)
        ).settings(eps_d)
        kept = _kept_sample(model, settings, experiment.goal, experiment.seed)
        if not kept:
            priors = priors_on(model, settings)
            kept.append(
                sampled_optimum(model, priors, experiment.goal, experiment.seed, checkpoint)
            )
        if kept[0] is None:
            break
        samples[eps_d] = kept[0]
    return Reference({eps_d: samples[eps_d].rate for eps_d in sorted(samples)}, samples)


def reference_line(
    curve: Curve, experiment: Experiment, checkpoint: Checkpoint = never_cancel
) -> Reference:
    """A reference curve at points close enough to draw, across the positive values of ε_D."""
    if _is_sampled(curve, experiment):
        return reference_points(curve, experiment, checkpoint)
    positive = [eps_d for eps_d in experiment.eps_values if eps_d > 0]
    spaced = np.geomspace(min(positive), max(positive), _DRAWN_POINTS).tolist() if positive else []
    return Reference({eps_d: reference_rate(curve, eps_d, checkpoint) for eps_d in spaced})


def sampling_remark(curve: Curve, found: Reference, experiment: Experiment) -> str:
    if not _is_sampled(curve, experiment):
        return ""
    if not found.samples:
        return f"The optimum of {curve.model.name} fails too rarely here to be sampled."
    remark = f"The optimum of {curve.model.name} is sampled; More precision narrows its bars."
    if len(found.samples) < len([*filter(None, experiment.levels(curve))]):
        remark += f" Below {min(found.samples):g} it fails too rarely for that."
    return remark


def _is_sampled(curve: Curve, experiment: Experiment) -> bool:
    flip_rate, code = curve.channel(max(experiment.levels(curve))).flip_rate, curve.model.code
    is_summed = code and not curve.model.cycles and can_be_summed(code, flip_rate)
    return curve.kind == "optimal" and not is_summed


@lru_cache(maxsize=256)
def _kept_sample(*_: object) -> list[SampledRate | None]:
    """A place for one sample, filled by the first caller that is not cancelled."""
    return []
