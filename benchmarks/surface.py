"""Memory BP with OSD beside PyMatching and ldpc's BP+OSD, on identical shots, at ε_S = 0.

Both peers decode X and Z apart.
"""

import itertools
from functools import partial

import numpy as np
import pymatching
from ldpc import BpOsdDecoder

from benchmarks.common import block_errors, css_halves, draw_shots, ldpc_decoder, report, timed
from dsbp_gui import DecoderSettings, decode_batch
from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.decoding.settings import PRESETS
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import MOST_ERRORS, Goal

EPS, SHOTS, DISTANCES = 0.08, 100_000, (5, 7, 9)
OURS = DecoderSettings(eps_d=EPS, osd=True, **PRESETS["memory"].changes)
NAME = "memory BP + OSD"


def contenders(code, syndromes):
    def ours(settings):
        result = decode_batch(code, syndromes, settings)
        return result.data_errors, result.converged

    def matching():
        estimates = np.zeros((len(syndromes), code.n), dtype=np.uint8)
        for rows, matrix, detects in css_halves(code):
            estimates ^= pymatching.Matching(matrix).decode_batch(syndromes[:, rows]) * np.uint8(
                detects
            )
        return estimates, np.ones(len(syndromes), dtype=bool)

    yield NAME, partial(ours, OURS)
    yield "memory BP alone", partial(ours, DecoderSettings(eps_d=EPS, **PRESETS["memory"].changes))
    yield "the paper's decoder", partial(ours, DecoderSettings(eps_d=EPS))
    if code.name.startswith("surface"):
        yield "PyMatching", matching
    osd = {"max_iter": 50, "osd_method": "osd_cs", "osd_order": 7}
    for method, options in (("product_sum", {}), ("minimum_sum", {"ms_scaling_factor": 0.625})):
        yield (
            f"ldpc BP+OSD, {method}",
            ldpc_decoder(code, EPS, 0, syndromes, BpOsdDecoder, bp_method=method, **osd, **options),
        )


def compare(name, shots=SHOTS):
    code = catalogue_code(name)
    errors, syndromes = draw_shots(code, EPS, 0, shots)
    decode_batch(code, syndromes[:500], OURS)  # loads the kernels
    print(f"\n{name}: {shots:,} shots at ε_D = {EPS}")
    rates = {}
    for label, run in contenders(code, syndromes):
        seconds, answers = timed(run)
        rates[label] = block_errors(code, errors, *answers) / shots
        print(
            f"  {label:<30}block error rate "
            f"{rates[label]:.4f}{1e6 * seconds / shots:>9.1f} µs a shot"
        )
    peer = min(rate for label, rate in rates.items() if label.startswith(("ldpc", "PyMatching")))
    fewer = 1 - rates[NAME] / peer
    label = f"{name}: fewer block errors than the best peer"
    if shots == SHOTS:
        report(label, f"{fewer:.0%}", "≥ 10%", fewer >= 0.1)
    else:  # reported, with no target
        print(f"{label}: {fewer:.0%}")
    return rates[NAME]


def crossings():
    eps = tuple(np.arange(0.10, 0.175, 0.01).round(3).tolist())
    curves = tuple(Curve(model=catalogue_model(f"surface-{d}"), decoder=OURS) for d in DISTANCES)
    experiment = Experiment(curves=curves, eps_values=eps, method="direct")
    results = Run(experiment.tasks, Goal(MOST_ERRORS, 100_000)).wait().counts
    rates = {
        d: [p.estimate.rate for p in experiment.points(i, results)] for i, d in enumerate(DISTANCES)
    }
    print()
    for small, large in itertools.pairwise(DISTANCES):
        line = np.polynomial.Polynomial.fit(eps, np.subtract(rates[large], rates[small]), 2)
        roots = [
            f"{r.real:.3f}" for r in line.roots() if not r.imag and eps[0] <= r.real <= eps[-1]
        ]
        print(f"distances {small} and {large} cross at ε_D = {', '.join(roots) or 'none in range'}")


if __name__ == "__main__":
    by_distance = [compare(f"surface-{d}") for d in DISTANCES]
    falls = by_distance == sorted(by_distance, reverse=True)
    report("the rate falls with distance", str(falls), "True", falls)
    compare("surface-11", 20_000)
    compare("bb144", 20_000)
    crossings()
