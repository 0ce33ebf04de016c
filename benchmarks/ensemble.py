"""The preset `ensemble` beside the preset `osd`, the optimum and its peers, on the same shots.

Name some of the parts to run only those: `python -m benchmarks.ensemble codes colour`.
The ensemble was tuned on other shots than these, which all come from the seed 1.
"""

import sys
from functools import partial
from typing import NamedTuple

import numpy as np
import stim

from benchmarks import peers
from benchmarks.bicycle_circuit import bicycle_memory
from benchmarks.common import report
from benchmarks.paired import in_turns, paired_ratio
from dsbp_gui import DecoderSettings, decode_batch, load_model
from dsbp_gui.decoding.exact import class_chances
from dsbp_gui.decoding.settings import PRESETS, priors_on
from dsbp_gui.decoding.trellis import trellis_of
from dsbp_gui.errors import never_cancel

EPS = 0.08
OURS = {name: DecoderSettings(eps_d=EPS, **PRESETS[name].changes) for name in ("osd", "ensemble")}
# The bands of confidence begin at these. The last holds the tallies that have only one class.
BANDS = (0, 0.6, 0.8, 0.95, 0.99, 1)
TESSERACT = {
    "beam 5": {"det_beam": 5},
    "short beam": {"det_beam": 15, "beam_climbing": True, "orders": 16},
}
LDPC = [{"schedule": each, "bp_method": "product_sum"} for each in ("serial", "parallel")]
RELAY = {
    "γ0 = 0.35": {"gamma0": 0.35, "gamma_dist_interval": (-0.254, 0.985)},
    "γ0 = 0.65": {"gamma0": 0.65, "gamma_dist_interval": (-0.24, 0.66)},
}


class Result(NamedTuple):
    values: np.ndarray
    wrong: np.ndarray
    confidence: np.ndarray


def code_shots(model, count):
    rng = np.random.default_rng(1)
    shape = (count, model.code.n)
    errors = rng.integers(1, 4, shape, dtype=np.uint8) * (rng.random(shape, np.float32) < EPS)
    errors = np.pad(errors, ((0, 0), (0, model.checks)))
    return errors, model.matrix.of_many(errors), model.observables.of_many(errors)


def both_presets(title, model, syndromes, truth):
    """The results of `osd` and `ensemble`, whose costs it reports."""
    decoders = {name: partial(decode_batch, model, settings=each) for name, each in OURS.items()}
    decoders["ensemble"](syndromes[:64])  # loads the kernels
    seconds, answers = in_turns(decoders, syndromes)
    print(f"\n{title}: {len(syndromes):,} shots")
    results = []
    for name, parts in answers.items():
        values = np.concatenate([part.values for part in parts])
        wrong = (model.observables.of_many(values) != truth).any(axis=1)
        results.append(Result(values, wrong, np.concatenate([part.confidence for part in parts])))
        print(f"  {name:<12}{wrong.sum():>7,} errors{1e6 * seconds[name]:>12,.1f} µs a shot")
    cost = seconds["ensemble"] / seconds["osd"]
    report("  cost over osd's", f"{cost:.1f}×", "≤ 8", cost <= 8)
    return results


def calibration(confidence, right):
    """`right` is the exact chance that each answer is right, or else whether it was."""
    bands = np.digitize(confidence, BANDS) - 1
    for band, start in enumerate(BANDS):
        if (inside := bands == band).any():
            print(
                f"  confidence from {start:<5}{inside.sum():>8,} shots: claims "
                f"{confidence[inside].mean():.4f}, is right {right[inside].mean():.4f}, "
                f"holds {(1 - right[inside]).sum() / (1 - right).sum():.0%} of the errors"
            )


def against_optimum(distance, shots=100_000):
    model = load_model(f"surface-{distance}")
    errors, syndromes, truth = code_shots(model, shots)
    osd, ensemble = both_presets(model.name, model, syndromes, truth)
    priors = priors_on(model, OURS["osd"])
    trellis = trellis_of(model, priors, never_cancel)
    batches = np.array_split(errors, shots // 32)
    chances = np.vstack([class_chances(trellis, priors, batch) for batch in batches])
    is_best = chances >= chances.max(axis=1, keepdims=True) * (1 - 1e-9)
    optimum_wrong = 1 - is_best[:, 0] / is_best.sum(axis=1)  # a tie is a share of an error

    def chance_of_right(result):
        left_over = errors ^ result.values
        moved = model.observables.of_many(left_over)
        _, examples, kinds = np.unique(moved, axis=0, return_index=True, return_inverse=True)
        columns = np.array([trellis.end_state(each) for each in left_over[examples]])
        return chances[np.arange(shots), columns[kinds.ravel()]]

    print(f"  {'optimum':<12}{optimum_wrong.sum():>7,.0f} errors")
    for name, result in (("osd", osd), ("ensemble", ensemble)):
        counted = paired_ratio(result.wrong, optimum_wrong)
        expected = paired_ratio(1 - chance_of_right(result), 1 - chances.max(axis=1))
        print(f"  {name} over the optimum: counted {counted}, expected {expected}")
    for name, ratio in (("counted", counted), ("expected", expected)):
        report(f"  {name} errors over the optimum's", str(ratio), "≤ 1.04", ratio.value <= 1.04)
    calibration(ensemble.confidence, chance_of_right(ensemble))


def against_osd(title, model, syndromes, truth, target=None):
    osd, ensemble = both_presets(title, model, syndromes, truth)
    ratio = paired_ratio(ensemble.wrong, osd.wrong)
    if target:
        report("  errors over osd's", str(ratio), f"≤ {target}", ratio.value <= target)
    else:
        print(f"  errors over osd's: {ratio}")
    calibration(ensemble.confidence, ~ensemble.wrong)


def codes():
    for distance in (5, 7, 9):
        against_optimum(distance)
    model = load_model("bb144")
    against_osd(model.name, model, *code_shots(model, 200_000)[1:], target=0.6)


def bicycle():
    circuit = bicycle_memory(6, 0.004, width=6)
    title = "[[72,12,6]] circuit, 6 rounds at 0.004"
    against_osd(title, load_model(circuit), *peers.sampled(circuit, 6000), target=0.6)


def against_peers(kind, noise, shots):
    """Each peer is judged by whichever of its settings makes fewest errors on these very shots."""
    circuit = stim.Circuit.generated(
        kind,
        distance=5,
        rounds=5,
        after_clifford_depolarization=noise,
        before_round_data_depolarization=noise,
        before_measure_flip_probability=noise,
        after_reset_flip_probability=noise,
    )
    model = load_model(circuit)
    lit, flips = peers.sampled(circuit, 40_000)
    against_osd(f"{kind} at {noise}", model, lit, flips)
    families = {
        "Tesseract": {name: peers.by_tesseract(circuit, **s) for name, s in TESSERACT.items()},
        "relay-bp": {
            name: peers.by_relay(model, num_sets=100, stop_nconv=5, **s)
            for name, s in RELAY.items()
        },
        "ldpc": {peers.ldpc_name(s): peers.by_ldpc(model, s) for s in LDPC},
    }
    for family, settings in families.items():
        against_family(model, family, settings, lit[: shots[family]], flips[: shots[family]])


def against_family(model, family, settings, lit, flips):
    decoders = {"ensemble": lambda part: decode_batch(model, part, OURS["ensemble"]).observables}
    seconds, answers = in_turns(decoders | settings, lit, turns=2)
    wrong = {name: (np.concatenate(parts) != flips).any(axis=1) for name, parts in answers.items()}
    print(f"  beside {family}, on the first {len(lit):,} shots")
    for name, own in wrong.items():
        print(f"    {name:<28}{own.sum():>5,} errors{1e3 * seconds[name]:>9.2f} ms a shot")
    best = min(settings, key=lambda name: wrong[name].sum())
    ratio = paired_ratio(wrong["ensemble"], wrong[best])
    report(f"    errors over those of {best}", str(ratio), "reaches 1", ratio.low <= 1)
    if family == "Tesseract":
        speed = min(seconds[name] for name in settings) / seconds["ensemble"]
        report("    speed over its quickest setting", f"{speed:.0f}×", "≥ 10", speed >= 10)


def surface():
    shots = {"Tesseract": 5000, "relay-bp": 3000, "ldpc": 3000}
    against_peers("surface_code:rotated_memory_z", 0.007, shots)


def colour():
    shots = {"Tesseract": 6000, "relay-bp": 6000, "ldpc": 4000}
    against_peers("color_code:memory_xyz", 0.003, shots)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (codes, bicycle, surface, colour)}
    for name in sys.argv[1:] or parts:
        parts[name]()
