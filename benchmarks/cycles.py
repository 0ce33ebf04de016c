"""Many cycles on the rotated surface code, beside correlated PyMatching on identical shots."""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import correlated_matching, report, timed
from dsbp_gui import DecoderSettings, decode_batch, load_model
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.simulation.threshold import crossing

OSD = DecoderSettings(eps_d=0.02, eps_s=0.02, osd=True)
DISTANCES, EPS_VALUES = (3, 5, 7), (0.034, 0.038, 0.042, 0.046, 0.05, 0.054)


def parities(rows, values):
    """Which rows each shot's values flip, as [shot, row]."""
    found = np.zeros((rows.rows, len(values)), dtype=np.uint8)
    columns = np.ascontiguousarray(values.T)
    for row, variable, pauli in zip(rows.row, rows.variable, rows.pauli, strict=True):
        found[row] ^= ANTICOMMUTES[pauli][columns[variable]]
    return np.ascontiguousarray(found.T)


def draw(model, eps, shots):
    rng = np.random.default_rng(round(1e6 * eps) + model.variables)
    hit = rng.random((shots, model.variables), dtype=np.float32) < eps
    values = hit * np.where(model.binary, 1, rng.integers(1, 4, hit.shape, dtype=np.uint8))
    return parities(model.matrix, values), parities(model.observables, values)


def both(distance, eps, shots):
    """Seconds and block errors of the `osd` preset and of correlated matching."""
    model = load_model(f"surface-{distance}", cycles=distance)
    syndromes, truth = draw(model, eps, shots)
    settings = replace(OSD, eps_d=eps, eps_s=eps)
    decode_batch(model, syndromes[:200], settings)  # loads the kernels
    own_time, result = timed(partial(decode_batch, model, syndromes, settings))
    wrong = (parities(model.observables, result.values) != truth).any(axis=1) | ~result.converged
    peer_time, answers = timed(partial(correlated_matching(model, eps, eps), syndromes))
    return (own_time, int(wrong.sum())), (peer_time, int((answers != truth).any(axis=1).sum()))


def accuracy(shots=200_000):
    for distance in DISTANCES:
        rows = both(distance, 0.02, shots)
        for name, (seconds, count) in zip(("osd", "correlated"), rows, strict=True):
            print(f"  {name:<12}{count:>7,} of {shots:,}{1e6 * seconds / shots:>9.1f} µs a shot")
        fewer = 1 - rows[0][1] / rows[1][1]
        label = f"surface-{distance}, {distance} cycles: fewer block errors"
        report(label, f"{fewer:.1%}", "≥ 15%", fewer >= 0.15)


def thresholds(shots=40_000):
    rates = {(side, d): {} for side in (0, 1) for d in (5, 7, 9)}
    for distance in (5, 7, 9):
        for eps in EPS_VALUES:
            for side, (_, count) in enumerate(both(distance, eps, shots)):
                rate = count / shots
                rates[side, distance][eps] = rate, (rate * (1 - rate) / shots) ** 0.5
    for side, name in enumerate(("osd", "correlated")):
        for pair in ((5, 7), (7, 9)):
            print(
                f"{name}: distances {pair} cross at "
                f"{crossing(pair, *(rates[side, d] for d in pair))}"
            )


def scaling():
    costs = []
    for cycles, shots in ((3, 20_000), (30, 2000)):
        model = load_model("surface-5", cycles=cycles)
        run = partial(decode_batch, model, draw(model, 0.02, shots)[0], replace(OSD, osd=False))
        seconds, result = min((timed(run) for _ in range(5)), key=lambda pair: pair[0])
        costs.append(1e9 * seconds / result.iterations.sum() / model.edges)
        print(f"  surface-5, {cycles} cycles: {costs[-1]:.2f} ns per edge and iteration")
    ratio = max(costs) / min(costs)
    report(
        "time per edge, the slower of the two over the other", f"{ratio:.2f}×", "≤ 2", ratio <= 2
    )


if __name__ == "__main__":
    accuracy()
    scaling()
    thresholds()
