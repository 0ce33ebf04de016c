"""The blame for wide graphs, forced onto graphs where Exact can check it.

Run as `python -m benchmarks.blame [SHOTS]`, with that many failing shots of each case.
"""

import sys
from collections import Counter

import numpy as np

from benchmarks.common import report, timed
from dsbp_gui import DecoderSettings, load_model
from dsbp_gui.analysis.best_decoder import Case, weigh, weigh_by_tally
from dsbp_gui.analysis.blame import blame_by
from dsbp_gui.decoding.settings import priors_on
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import judge, predicted
from dsbp_gui.simulation.unequal import draw_one

# The model, its cycles, the decoder, and whether only the observables are known.
CASES = [
    ("surface-5", 0, {"eps_d": 0.08}, False),
    ("surface-7", 0, {"eps_d": 0.1, "osd": True}, False),
    ("surface-9", 0, {"eps_d": 0.08}, False),
    ("surface-9", 0, {"eps_d": 0.12, "osd": True}, False),
    ("toric-4", 0, {"eps_d": 0.08}, False),
    ("surface-5", 0, {"eps_d": 0.03, "eps_s": 0.03}, False),
    ("surface-3", 3, {"eps_d": 0.03, "eps_s": 0.03, "osd": True}, False),
    ("surface-circuit-3-p0.01", 0, {}, False),
    ("surface-circuit-3-p0.01", 0, {"osd": True}, True),
]


def failing_shots(model, settings, rng):
    priors = priors_on(model, settings)
    while True:
        truth = draw_one(priors, None, rng)
        trace = run_trace(model, model.syndrome(truth), settings, keep=False)
        result = trace.result
        if not judge(model, truth, result.values, converged=result.converged).is_success:
            yield trace, truth


def compared(name, cycles, options, is_blind, shots):
    """The count of each pair of blames (exact, wide), the errors of the odds, and the seconds."""
    model = in_cycles(load_model(name), cycles)
    drawn = failing_shots(model, DecoderSettings(**options), np.random.default_rng(1))
    cases = []
    for _, (trace, truth) in zip(range(shots), drawn, strict=False):
        known = predicted(model, truth) if is_blind else Faults.from_values(truth)
        cases.append((trace, known, Case.of(trace, known)))
    exact = [weigh(case) for *_, case in cases]
    seconds, wide = timed(lambda: [weigh_by_tally(case) for *_, case in cases])
    pairs = Counter(
        tuple(blame_by(trace, known, each.prospect) for each in both)
        for (trace, known, _), *both in zip(cases, exact, wide, strict=True)
        if both[0].method == "exact"
    )
    errors = [
        abs(log_odds(sure) - log_odds(rough))
        for sure, rough in zip(exact, wide, strict=True)
        if (sure.method, rough.method) == ("exact", "nearby") and sure.answered and sure.right
    ]
    return pairs, errors, seconds / shots


def log_odds(weighing):
    return np.log(weighing.right.chance / weighing.answered.chance)


def shares(pairs):
    """The shares of shots on which the blames agree, on which there is none, and of the rest."""
    agreeing = sum(count for (exact, wide), count in pairs.items() if exact == wide)
    untold = sum(count for (_, wide), count in pairs.items() if wide is None)
    return np.array([agreeing, untold, pairs.total() - agreeing - untold]) / pairs.total()


def main(shots):
    everything, errors = Counter(), []
    for name, cycles, options, is_blind in CASES:
        pairs, own, seconds = compared(name, cycles, options, is_blind, shots)
        everything += pairs
        errors += own
        agrees, untold, differs = shares(pairs)
        print(
            f"{name}, {cycles} cycles, {options}, {'observables' if is_blind else 'faults'} known: "
            f"{agrees:.0%} agree, {untold:.0%} untold, {differs:.0%} differ, {seconds:.2f} s a shot"
        )
    agrees, untold, differs = shares(everything)
    print(f"{everything.total()} shots: {untold:.1%} untold, {differs:.1%} differ")
    report("Agreement with Exact, of all failing shots", f"{agrees:.1%}", "90%", agrees >= 0.9)
    close = np.mean(np.array(errors) < np.log(2))
    label = f"Odds within a factor of 2 ({len(errors)} shots, at worst {np.exp(max(errors)):.2g})"
    report(label, f"{close:.1%}", "90%", close >= 0.9)
    for blame in ("decoder", "noise", "toss-up"):
        given = Counter({pair: count for pair, count in everything.items() if pair[1] == blame})
        if given:
            right = shares(given)[0]
            label = f"Agreement where it says {blame!r} ({given.total()} shots)"
            report(label, f"{right:.1%}", "90%", right >= 0.9)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
