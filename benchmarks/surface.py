"""The `osd` preset on the rotated surface code, beside its peers.

Every decoder gets the same shots, at ε_S = 0, on one core.
"""

from functools import partial

import numpy as np
from ldpc import BpOsdDecoder

from benchmarks.common import (
    block_errors,
    correlated_matching,
    draw_shots,
    ldpc_decoder,
    report,
    timed,
)
from dsbp_gui import DecoderSettings, decode_batch
from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.exact import class_chances, exact_answer
from dsbp_gui.decoding.settings import PRESETS, priors_on
from dsbp_gui.decoding.trellis import trellis_of
from dsbp_gui.errors import never_cancel
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import Goal
from dsbp_gui.simulation.threshold import thresholds, with_family

EPS, SHOTS = 0.08, 100_000
OSD, MEMORY = (DecoderSettings(eps_d=EPS, **PRESETS[name].changes) for name in ("osd", "memory"))
FEWER = {5: 0.1, 7: None, 9: 0.25, 13: 0.25, 17: 0.25}


def ours(code, syndromes, settings):
    result = decode_batch(code, syndromes, settings)
    return result.data_errors, result.converged


def matching(model, errors, syndromes, *, correlated):
    """PyMatching's seconds and block errors."""
    code, decode = model.code, correlated_matching(model, EPS, 0, correlated=correlated)
    seconds, answers = timed(partial(decode, syndromes))
    truth = np.array([ANTICOMMUTES[row, errors].sum(axis=1) % 2 for row in code.logicals]).T
    return seconds, int((answers != truth).any(axis=1).sum())


def exact_seconds(model, errors):
    """The time that the exact decoder takes for the classes of these shots, in batches."""
    priors = priors_on(model, OSD)
    trellis = trellis_of(model, priors, never_cancel)
    values = np.pad(errors, ((0, 0), (0, model.checks)))
    batches = np.array_split(values, len(values) // 32)
    return timed(lambda: [class_chances(trellis, priors, batch) for batch in batches])[0]


def accuracy(distance):
    model = catalogue_model(f"surface-{distance}")
    code = model.code
    errors, syndromes = draw_shots(code, EPS, 0, SHOTS)
    rows = {}
    for name, settings in (("osd", OSD), ("memory", MEMORY)):
        ours(code, syndromes[:200], settings)  # loads the kernels
        seconds, answers = timed(partial(ours, code, syndromes, settings))
        rows[name] = seconds, block_errors(code, errors, *answers)
    rows["PyMatching"] = matching(model, errors, syndromes, correlated=False)
    rows["correlated"] = matching(model, errors, syndromes, correlated=True)
    print(f"\n{code.name}: {SHOTS:,} shots at ε_D = {EPS}")
    for name, (seconds, count) in rows.items():
        print(f"  {name:<14}{count:>8,.0f} block errors{1e6 * seconds / SHOTS:>10.1f} µs a shot")
    if target := FEWER[distance]:
        fewer = 1 - rows["osd"][1] / rows["correlated"][1]
        report(
            "  fewer than correlated PyMatching", f"{fewer:.1%}", f"≥ {target:.0%}", fewer >= target
        )
    if distance == 9:
        each = 1e3 * exact_seconds(model, errors[:6400]) / 6400
        report("  the exact classes of a shot, in a batch", f"{each:.2f} ms", "< 5 ms", each < 5)
        alone = timed(lambda: [exact_answer(model, s, OSD) for s in syndromes[:50]])[0]
        print(f"  one shot alone, with marginals and the lightest error: {20 * alone:.0f} ms")


def speed(name, shots, target=10):
    """Our speed against the quickest of ldpc's schedules and scalings, the best of three turns."""
    code = catalogue_code(name)
    errors, syndromes = draw_shots(code, EPS, 0, shots)
    options = {"max_iter": 12, "bp_method": "minimum_sum", "osd_method": "osd_cs", "osd_order": 7}
    runs = {"osd": partial(ours, code, syndromes, OSD)}
    for schedule, scaling in (
        ("parallel", 0.625),
        ("parallel", 1.0),
        ("serial", 0.625),
        ("serial", 1.0),
    ):
        runs[f"{schedule}, {scaling}"] = ldpc_decoder(
            code,
            EPS,
            0,
            syndromes,
            BpOsdDecoder,
            schedule=schedule,
            ms_scaling_factor=scaling,
            **options,
        )
    turns = [{label: timed(run) for label, run in runs.items()} for _ in range(3)]
    cost = {label: 1e6 * min(turn[label][0] for turn in turns) / shots for label in runs}
    peer = min(list(runs)[1:], key=cost.get)
    counts = [block_errors(code, errors, *turns[0][label][1]) for label in ("osd", peer)]
    print(
        f"{name}, {shots:,} shots: {cost['osd']:.0f} µs and {counts[0]} errors; "
        f"ldpc ({peer}) {cost[peer]:.0f} µs and {counts[1]} errors"
    )
    if target:
        ratio = cost[peer] / cost["osd"]
        report("  speed over ldpc's BP+OSD-CS 7", f"{ratio:.1f}×", f"≥ {target}", ratio >= target)


def numbering():
    code = catalogue_code("surface-9")
    order = np.lexsort(np.asarray(code.geometry.qubits).T)
    rows = ["".join(row[qubit] for qubit in order) for row in code.rows]
    in_order = CheckMatrix.from_rows(rows).as_code("reading order")
    errors, syndromes = draw_shots(code, EPS, 0, SHOTS)
    for name, settings in (("osd", OSD), ("memory", MEMORY)):
        own, other = (
            block_errors(each, truth, *ours(each, syndromes, settings))
            for each, truth in ((code, errors), (in_order, errors[:, order]))
        )
        print(f"surface-9, {name}: {own} block errors by sublattices, {other} in reading order")


def threshold():
    experiment = with_family(Experiment(goal=Goal(20_000)), "surface")
    (found,) = thresholds(experiment, Run(experiment.tasks, experiment.goal).wait().counts)
    print(found.sentence, f"Distances 5 and 17: {found.overall}.")


if __name__ == "__main__":
    for distance in FEWER:
        accuracy(distance)
    print()
    for distance, shots in ((9, 5000), (13, 1000), (17, 400), (21, 200), (25, 150)):
        speed(f"surface-{distance}", shots)
    speed("bb144", 5000, target=None)
    print()
    numbering()
    threshold()
