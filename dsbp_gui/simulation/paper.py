"""The paper's three experiments, and its claims about them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Curve, Experiment, eps_range
from dsbp_gui.simulation.references import reference_rate

RECONSTRUCTION = (
    "The paper does not print its check matrix; hp129-ds is a reconstruction by the paper's method."
)
# A figure travels alone, so it names the paper.
RECONSTRUCTION_IN_A_FIGURE = (
    "hp129-ds is a reconstruction: arXiv:2102.01984 does not print its check matrix."
)
TITLES = {
    "perfect-measurements": "Perfect measurements: parallel and serial",
    "noisy-measurements": "Noisy measurements: DS-BP4 and BP4",
    "decay-factor": "Noisy measurements, at equal decay factor",
}
# Above this every curve is close to 1, and their ratios say nothing.
CLAIMS_UP_TO = 0.01


@dataclass(frozen=True)
class Claim:
    statement: str
    measure: str
    lowest: float
    highest: float
    limit: float

    @property
    def holds(self) -> bool:
        return self.highest < self.limit


@cache
def experiments() -> dict[str, Experiment]:
    serial = Curve(model=catalogue_model("hp129-ds"))
    noisy = replace(serial, eps_s_multiple=1.0)
    bounded = replace(serial, kind="bounded-distance")
    first = (
        replace(serial, decoder=DecoderSettings(schedule="parallel")),
        serial,
        bounded,
        replace(bounded, radius=2),
        replace(serial, kind="lookup-table", radius=2),
    )
    bp4 = replace(noisy, prior_eps_s=0.0)
    base = Experiment(eps_values=eps_range(1e-5, 0.1))
    second = replace(base, curves=(noisy, bp4, replace(bp4, rounds=3), serial))
    figures = (replace(base, curves=first), second, replace(second, axis="decay"))
    return dict(zip(TITLES, figures, strict=True))


def is_reconstructed(curve: Curve) -> bool:
    """Whether a curve is of our reconstruction of the paper's matrix."""
    return curve.model.base == catalogue_model("hp129-ds")


def curve_number(curve: Curve) -> int | None:
    """A number that is the same in all three figures, or None if the curve is in none of them."""
    if curve.model_name != "hp129-ds":  # which spares other plots the building of that code
        return None
    return _curve_numbers().get(replace(curve, label="", visible=True))


@cache
def _curve_numbers() -> dict[Curve, int]:
    """The second figure comes first, so that DS-BP4 has the plainest look."""
    first, second, _ = experiments().values()
    return {curve: n for n, curve in enumerate(dict.fromkeys(second.curves + first.curves))}


def claims(first: Experiment, second: Experiment, results: Mapping[str, Counts]) -> list[Claim]:
    """The paper's claims. Each bounds a ratio of rates at every ε up to `CLAIMS_UP_TO`."""

    def rates(experiment: Experiment, curve: int) -> Floats:
        return np.array([point.estimate.rate for point in experiment.points(curve, results)])

    eps = np.array(first.eps_values)
    parallel, serial = rates(first, 0), rates(first, 1)
    lookup = np.array([reference_rate(first.curves[4], eps_d) for eps_d in first.eps_values])
    ds, once, thrice = (rates(second, curve) for curve in range(3))
    one_round, three_rounds = (np.log([second.decay_factor(e, r) for e in eps]) for r in (1, 3))
    thrice_at_equal_decay = np.exp(np.interp(one_round, three_rounds, np.log(thrice)))
    table = (
        ("Serial beats parallel", "serial / parallel", serial / parallel, 1),
        ("Serial comes close to the lookup table", "serial / lookup table", serial / lookup, 3),
        (
            "DS-BP4 loses less than one order to perfect measurements",
            "DS-BP4 / serial at ε_S = 0",
            ds / serial,
            10,
        ),
        ("DS-BP4 beats BP4 with one measurement", "DS-BP4 / BP4 at r = 1", ds / once, 1),
        ("Three measurements win at equal ε", "BP4 at r = 3 / DS-BP4", thrice / ds, 1),
        ("DS-BP4 wins at equal λ", "DS-BP4 / BP4 at r = 3", ds / thrice_at_equal_decay, 1),
    )
    low = eps <= CLAIMS_UP_TO
    return [
        Claim(statement, measure, float(ratio[low].min()), float(ratio[low].max()), limit)
        for statement, measure, ratio, limit in table
    ]
