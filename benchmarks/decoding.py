"""decode_batch beside ldpc's binary belief propagation, on one core and the same syndromes."""

import hashlib
import itertools
import os
import platform
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.common import block_errors, draw_shots, ldpc_decoder, report, timed
from dsbp_gui import DecoderSettings, decode, decode_batch
from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.decoding.settings import PRESETS

EPS, SHOTS, REPEATS = 0.01, 10_000, 5
SETTINGS = DecoderSettings(eps_d=EPS, eps_s=EPS)


def non_zero_shots(code, shots):
    errors, syndromes = draw_shots(code, EPS, EPS, shots)
    return errors[syndromes.any(axis=1)], syndromes[syndromes.any(axis=1)]


def against_ldpc(name, target=15):
    code = catalogue_code(name)
    errors, syndromes = non_zero_shots(code, SHOTS)

    def ours():
        result = decode_batch(code, syndromes, SETTINGS)
        return result.data_errors, result.converged

    contenders = {"decode_batch, serial": ours}
    for method, schedule in itertools.product(
        ("product_sum", "minimum_sum"), ("parallel", "serial")
    ):
        options = {"bp_method": method, "schedule": schedule, "input_vector_type": "syndrome"}
        peer = ldpc_decoder(code, EPS, EPS, syndromes, max_iter=12, **options)
        contenders[f"ldpc {method}, {schedule}"] = peer
    # Taking turns spreads any change in the machine's load over all contenders.
    turns = [{label: timed(run) for label, run in contenders.items()} for _ in range(REPEATS)]
    print(f"\n{name}: {len(syndromes):,} non-zero syndromes at ε_D = ε_S = {EPS}")
    speeds = []
    for label in contenders:
        speeds.append(len(syndromes) / min(turn[label][0] for turn in turns))
        rate = block_errors(code, errors, *turns[0][label][1]) / len(errors)
        print(f"  {label:<30}{speeds[-1]:>10,.0f} shots/s   block error rate {rate:.4f}")
    ratio = speeds[0] / max(speeds[1:])
    report(
        f"{name}: speed over the fastest ldpc setting",
        f"{ratio:.1f}×",
        f"≥ {target}",
        ratio >= target,
    )


def nanoseconds_per_edge(name, shots):
    code = catalogue_code(name)
    run = partial(decode_batch, code, non_zero_shots(code, shots)[1], SETTINGS)
    seconds, result = min((timed(run) for _ in range(REPEATS)), key=lambda pair: pair[0])
    cost = 1e9 * seconds / result.iterations.sum() / (code.edges + code.m)
    print(f"  {name:<12}{code.n:>6} qubits{cost:>8.2f} ns per edge and iteration")
    return cost


def agreement():
    """The share of shots on which float32 and float64 end with different answers."""
    memory = DecoderSettings(eps_d=0.08, **PRESETS["memory"].changes)
    for name, settings in (("hp129-ds", SETTINGS), ("surface-5", memory)):
        code = catalogue_code(name)
        syndromes = draw_shots(code, settings.eps_d, settings.eps_s, 3000)[1]
        many, ones = (
            decode_batch(code, syndromes, settings),
            [decode(code, s, settings) for s in syndromes],
        )
        differ = sum(
            one.converged != converged or (converged and (one.data_error != estimate).any())
            for one, converged, estimate in zip(ones, many.converged, many.data_errors, strict=True)
        )
        print(
            f"{name}, α = {settings.alpha}: trace and kernel differ on {differ} of "
            f"{len(ones):,} shots"
        )


def ensemble_digest():
    """Prints a digest of the ensemble's answers, which should be the same on every machine."""
    digest, code = hashlib.sha256(), catalogue_code("surface-9")
    settings = DecoderSettings(eps_d=0.08, eps_s=0.01, **PRESETS["ensemble"].changes)
    result = decode_batch(code, draw_shots(code, 0.08, 0.01, 5000)[1], settings)
    for part in (result.values, result.iterations, result.confidence.round(9)):
        digest.update(part.tobytes())
    print(f"The ensemble's answers to 5,000 shots have the digest {digest.hexdigest()[:16]}")


def with_avx2():
    """The kernel as it is compiled for a machine that has no AVX-512."""
    if platform.machine().lower() in ("x86_64", "amd64"):
        print("\nCompiled for AVX2:", flush=True)
        with tempfile.TemporaryDirectory() as cache:
            target = {
                "NUMBA_CPU_NAME": "haswell",
                "NUMBA_CPU_FEATURES": "",
                "NUMBA_CACHE_DIR": cache,
            }
            script = (
                "from benchmarks.decoding import against_ldpc, ensemble_digest\n"
                "against_ldpc('hp129-ds', 18), against_ldpc('bb144', 18), ensemble_digest()"
            )
            subprocess.run([sys.executable, "-c", script], env=os.environ | target, check=True)


def main():
    against_ldpc("hp129-ds")
    against_ldpc("bb144")
    print()
    nanoseconds_per_edge("hp129-ds", SHOTS)
    small, large = nanoseconds_per_edge("toric-8", SHOTS), nanoseconds_per_edge("toric-26", 4000)
    report(
        "time per edge at ten times the size", f"{large / small:.2f}×", "≤ 2", large <= 2 * small
    )


if __name__ == "__main__":
    main()
    agreement()
    ensemble_digest()
    with_avx2()
