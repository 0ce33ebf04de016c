"""Circuit-level noise, beside correlated PyMatching and ldpc on identical shots."""

import tracemalloc
from functools import partial

import numpy as np
import pymatching
import stim

from benchmarks.bicycle_circuit import bicycle_memory
from benchmarks.common import report, timed, wall_timed
from benchmarks.peers import LDPC_SETTINGS, by_ldpc, ldpc_name, sampled
from dsbp_gui import DecoderSettings, FaultModel, decode_batch, load_model

OSD = DecoderSettings(osd=True)


def ours(model):
    decode_batch(model, np.eye(2, model.checks), OSD)  # loads the kernels
    return lambda lit: decode_batch(model, lit, OSD).observables


def measured(name, decode, lit, flips):
    seconds, answers = timed(partial(decode, lit))
    errors, each = int((answers != flips).any(axis=1).sum()), seconds / len(lit)
    print(f"  {name:<52}{errors:>5,} of {len(lit):>7,}{1e3 * each:>11.3f} ms a shot")
    return errors, each


def surface():
    model = load_model("surface-circuit-5")
    circuit = stim.Circuit(model.circuit)
    lit, flips = sampled(circuit, 200_000)
    errors = circuit.detector_error_model(decompose_errors=True)
    matcher = pymatching.Matching.from_detector_error_model(errors, enable_correlations=True)
    matching = partial(matcher.decode_batch, enable_correlations=True)
    own, peer = (
        measured(*each, lit, flips) for each in (("osd", ours(model)), ("correlated", matching))
    )
    fewer = 1 - own[0] / peer[0]
    report("fewer errors than correlated PyMatching", f"{fewer:.1%}", "> 0", fewer > 0)
    few = lit[:300], flips[:300]
    trials = [measured(ldpc_name(s), by_ldpc(model, s), *few) for s in LDPC_SETTINGS]
    ratio = min(each for _, each in trials) / measured("osd", ours(model), *few)[1]
    report("speed over ldpc's quickest setting", f"{ratio:.0f}×", "≥ 50", ratio >= 50)


def bicycle():
    circuit = bicycle_memory(12, 0.004)
    seconds, model = wall_timed(partial(load_model, circuit))  # Stim works in another process
    print(f"  bb144: {model.summary}, {model.edges:,} edges, opened in {seconds:.1f} s")
    lit, flips = sampled(circuit, 1000)
    measured("osd", ours(model), lit, flips)
    # Its OSD-CS 7 takes too long at this size.
    name, peer = f"{ldpc_name(LDPC_SETTINGS[0])}, OSD-0", by_ldpc(model, LDPC_SETTINGS[0], order=0)
    for each in (("osd", ours(model)), (name, peer)):
        measured(*each, lit[:64], flips[:64])


def binary_and_quaternary():
    """One graph, with its variables as they are and passed off as qubits."""
    model = load_model("surface-circuit-5")
    qubits = FaultModel.build(
        {f"F{i}": (1 - p, p, 0, 0) for i, p in enumerate(model.chances)},
        {
            f"D{check}": [("Z", f"F{i}") for i in model.edge_variable[model.check_edges(check)]]
            for check in range(model.checks)
        },
    )
    lit = sampled(stim.Circuit(model.circuit), 20_000)[0]
    runs = [partial(decode_batch, each, lit, DecoderSettings()) for each in (model, qubits)]
    binary, quaternary = np.min([[timed(run)[0] for run in runs] for _ in range(5)], axis=0)
    ratio = binary / quaternary
    report("BP's time on binary variables, over quaternary", f"{ratio:.2f}×", "< 1", ratio < 1)


def growth():
    """How the cost for each edge grows from 5 rounds to 50."""
    costs = []
    for rounds, shots in ((5, 20_000), (50, 2000)):
        circuit = stim.Circuit(load_model(f"surface-circuit-5-r{rounds}").circuit)
        opening, model = min(
            (wall_timed(partial(load_model, circuit)) for _ in range(3)), key=lambda p: p[0]
        )
        lit = sampled(circuit, shots)[0]
        seconds, result = timed(partial(decode_batch, model, lit, DecoderSettings()))
        with_osd, solved = timed(partial(decode_batch, model, lit, OSD))
        tracemalloc.start()
        decode_batch(load_model(circuit), lit[:64], OSD)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        each = (
            opening,
            seconds / result.iterations.sum(),
            (with_osd - seconds) / solved.used_osd.sum(),
        )
        costs.append(np.array([*each, peak]) / model.edges)
    names = ("opening", "an iteration", "a run of OSD", "peak memory")
    for name, ratio in zip(names, costs[1] / costs[0], strict=True):
        report(f"ten times the rounds: {name}, for each edge", f"{ratio:.2f}×", "≤ 2", ratio <= 2)


if __name__ == "__main__":
    binary_and_quaternary()
    growth()
    surface()
    bicycle()
