import sys

import numpy as np
import pytest
import scipy.sparse
import stim

from dsbp_gui import DecoderSettings, decode, decode_batch, load_model
from dsbp_gui.analysis.blame import judgement
from dsbp_gui.analysis.diagnosis import diagnose
from dsbp_gui.analysis.outcome import outcome_of
from dsbp_gui.analysis.playback import Playback
from dsbp_gui.cli.main import main
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.formats.opening import open_text
from dsbp_gui.formats.saving import save_model
from dsbp_gui.models.faults import Observed
from dsbp_gui.models.syndromes import parse_shot
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import Goal
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import save_workspace
from dsbp_gui.workspace.state import Workspace
from tests.support import DATA

OSD = DecoderSettings(osd=True)
TRAPS = """
error(0.1) D0 D1 ^ D1 D2 L0
error(0.2) D2 D0 L0
error(0) D1
error(0.3) D1 ^ D1
error(0.05) L1
repeat 2 {
    error(0.6) D0
    detector(7) D0
    shift_detectors(1) 1
}
detector D3
"""
PAIR = "R 0 1\nTICK\nX_ERROR(0.1) 1\nTICK\nM(0.02) 0 1\n"
PAIR += "DETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-2]"


def from_text(text):
    return open_text(text, "test")[0].model


def circuit_of(name):
    return stim.Circuit(load_model(name).circuit)


def test_hints_repeats_merges_and_idle_parts():
    model = from_text(TRAPS)
    assert model.effects == ["D0 D2 L0", "L1", "D0", "D1"]
    assert model.chances.tolist() == pytest.approx([0.26, 0.05, 0.6, 0.6])
    assert (model.checks, model.observables.rows, model.coordinates[:3]) == (6, 2, ((7,), (8,), ()))
    result = decode(model, [1, 0, 1, 0, 0, 0], DecoderSettings())
    assert (result.values.tolist(), result.observables.tolist()) == ([1, 0, 0, 0], [1, 0])
    assert not decode(model, [0, 0, 0, 0, 0, 1], OSD).converged


def test_the_surface_memory_has_its_known_size_however_it_arrives(tmp_path):
    circuit = circuit_of("surface-circuit-5")
    circuit.to_file(tmp_path / "a.stim")
    circuit.detector_error_model(decompose_errors=True).to_file(tmp_path / "b.dem")
    (tmp_path / "c.txt").write_text(f"# é\r\n{str(circuit).lower()}", "utf-16")
    (tmp_path / "d").write_text(repr(circuit).upper().replace("STIM.CIRCUIT", "stim.Circuit"))
    save_model(load_model(circuit), tmp_path / "e.dem")
    models = [
        load_model(each) for each in (circuit, circuit.detector_error_model(), *tmp_path.iterdir())
    ]
    priors = [dict(zip(model.effects, model.chances, strict=True)) for model in models]
    assert {(model.variables, model.checks) for model in models} == {(1677, 120)}
    assert all(each == pytest.approx(priors[0]) for each in priors)
    assert load_model(tmp_path / "e.dem") == load_model(circuit)


def test_the_catalogue_gives_stims_own_circuits():
    noises = ("after_clifford_depolarization", "after_reset_flip_probability")
    noises += ("before_measure_flip_probability", "before_round_data_depolarization")
    wanted = stim.Circuit.generated(
        "color_code:memory_xyz", distance=5, rounds=2, **dict.fromkeys(noises, 0.001)
    )
    assert circuit_of("Color-circuit-5-r2-p1e-3") == wanted
    assert load_model("color-circuit-5-r2-p1e-3").name == "colour-circuit-5-r2-p0.001"


def test_a_fault_says_where_it_arises():
    model = from_text(PAIR)
    assert {model.effect(f): model.origins(f) for f in range(model.variables)} == {
        "D0": [
            "Tick 1: X1, from X_ERROR(0.1) on qubit 1",
            "Tick 2: a wrong result, from M(0.02) on qubit 1",
        ],
        "D0 L0": ["Tick 2: a wrong result, from M(0.02) on qubit 0"],
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("R 0\nM 0\nDETECTOR rec[-1]", "no noise"),
        ("X_ERROR(0.1) 0\nM 0", "no detectors"),
        ("error(0.1) L0", "no detectors"),
        ("H 0\nM(0.1) 0\nOBSERVABLE_INCLUDE(0) rec[-1]", "non-deterministic observables"),
        ("H 0\nM 0\nFOO 1\nM 0", "Line 3: Stim rejects it: Gate not found: 'FOO'"),
        ("error(0.1) D0\nerror(1.5) D0", "Line 2: .*probability"),
        ("REPEAT 999999999999 {\nM(0.1) 0\nDETECTOR rec[-1]\n}", "gate targets; the limit"),
        ("repeat 999999999999 {\nerror(0.1) D0\n}", "instructions; the limit"),
        ("error(0.1) D0\nrepeat 9999999999999 {\n}", "instructions; the limit"),
        ("error(0.1) D99999999999", "detectors; the limit"),
        ("error(0.1) D0 L4000000000", "observables; the limit"),
        ("M(0.1) 16000000\nDETECTOR rec[-1]", "qubits; the limit"),
        ("REPEAT 2 {\n" * 99_999 + "M 0\n" + "}\n" * 99_999, "nested"),
    ],
    ids=lambda text: text[:24],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        from_text(text)


def test_a_missing_stim_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "stim", None)
    with pytest.raises(ValueError, match="Stim, which is not installed"):
        from_text(PAIR)


def test_a_matrix_keeps_its_columns_and_its_priors():
    h, flips = np.array([[1, 1, 1, 0], [0, 1, 1, 0]]), [[0, 0, 1, 1]]
    for matrix in (h, h.tolist(), h.astype(bool), scipy.sparse.csc_matrix(h)):
        model = load_model(matrix, priors=[0.1, 0.01, 0.2, 0], observables=flips)
        many = decode_batch(model, [[1, 1], [1, 0]], OSD)
        assert many.values.tolist() == [[0, 0, 1, 0], [1, 0, 0, 0]]
        assert many.observables.tolist() == [[1], [0]]
    for options, cause in (
        ({"priors": [0.1, 0.2]}, "each of the 4 columns"),
        ({"priors": [0.1, 0.2, 1.5, 0]}, r"priors\[2\] is 1.5"),
        ({"observables": flips}, "pass priors"),
        ({"priors": 0.1, "observables": [[1, 0]]}, "2 columns"),
        ({"priors": 0.1, "observables": [[2, 0, 0, 0]]}, r"has 2 at \[0, 0\]"),
    ):
        with pytest.raises(ValueError, match=cause):
            load_model(h, **options)


@pytest.mark.parametrize("seed", range(40))
def test_every_tool_copes_with_odd_error_models(seed):
    rng = np.random.default_rng(seed)
    targets = ["D0", "D1", "D2", "D3", "D4", *["L0", "L1"] * (seed % 4 > 0)]
    lines = [
        f"error({rng.choice([1e-20, 0.01, 0.1, 0.5, 0.9, 1])}) "
        + " ".join(rng.choice(targets, rng.integers(1, 4), replace=False))
        for _ in range(rng.integers(1, 12))
    ]
    lines += [
        f"detector({', '.join(map(str, rng.integers(0, 3, seed % 5)))}) D{d}" for d in range(6)
    ]
    model = from_text("\n".join(lines).replace("()", ""))
    schedule = ("parallel", "serial", "serial-variable")[seed % 3]
    settings = DecoderSettings(
        schedule=schedule, osd=True, rule=("min-sum", "sum-product")[seed % 2]
    )
    faults = model.parse("F0")
    trace = run_trace(model, model.syndrome(model.values(faults)), settings)
    assert np.array_equal(model.syndrome(trace.result.values), trace.syndrome)
    assert decode_batch(model, [trace.syndrome], settings).converged.all()
    for truth in (faults, None, Observed()):
        decoding = Playback([trace], truth).decodings[0]
        assert all(
            str(decoding.caption(decoding.timeline.frame(i), "moment")) for i in decoding.moments
        )
        assert all(finding.sentence for finding in diagnose(trace, truth))
        assert 0 < judgement(trace, truth).probability < 1 + 1e-9
    assert model.places is None or len(np.unique(model.places, axis=0)) == model.nodes


def test_known_observables_give_a_verdict_and_a_rival():
    model = load_model("repetition-circuit-3")
    syndrome, observed = parse_shot(model, "shot d1 L0")
    trace = run_trace(model, syndrome, DecoderSettings())
    verdicts = [outcome_of(trace, each).verdict for each in (observed, Observed(), None)]
    assert verdicts == ["corrected", "logical", None]
    rivals = next(f for f in diagnose(trace, Observed()) if f.kind == "rivals").shown
    assert [model.observables.of(rivals[side]).tolist() for side in ("first", "second")] == [
        [0],
        [1],
    ]
    assert model.syndrome(rivals["first"]).tolist() == syndrome.tolist()
    assert judgement(trace, Observed()).blame == "noise"


@pytest.mark.parametrize("method", ["direct", "stratified"])
def test_simulation_agrees_with_stims_own_sampling(method):
    model = load_model("surface-circuit-3")
    experiment = Experiment(
        curves=(Curve(model=model, decoder=OSD),), scales=(0.5, 1), method=method
    )
    results = Run(experiment.tasks, Goal(600)).wait().counts
    for point, name in zip(experiment.points(0, results), ("-p0.0025", ""), strict=True):
        circuit = circuit_of(f"surface-circuit-3{name}")
        lit, flips = circuit.compile_detector_sampler(seed=1).sample(
            100_000, separate_observables=True
        )
        rate = (decode_batch(load_model(circuit), lit, OSD).observables != flips).mean()
        assert point.estimate.rate == pytest.approx(rate, rel=0.25)


def test_a_scale_must_leave_probabilities():
    with pytest.raises(ValueError, match=r"F2, 0\.6, would be no probability"):
        Experiment(curves=(Curve(model=from_text(TRAPS)),), scales=(2,))


def test_a_circuit_of_over_68000_faults_opens_and_decodes_alike_in_both_decoders():
    model = load_model("surface-circuit-15-r16")
    lit = stim.Circuit(model.circuit).compile_detector_sampler(seed=3).sample(1)
    settings = DecoderSettings(osd=True, schedule="parallel", max_iterations=3)
    one, many = decode(model, lit[0], settings), decode_batch(model, lit, settings)
    assert (model.variables > 68_000, one.used_osd) == (True, True)
    assert model.syndrome(one.values).tolist() == lit[0].tolist()
    assert np.array_equal(one.values, many.values[0])


@pytest.mark.parametrize(
    "text",
    [
        "R 0 1 2 # [a\nX_ERROR[layer#1 {é](0.05) 0 1 2 # b]\nM 0 1 2\nDETECTOR rec[-1] rec[-2]\n"
        "DETECTOR[#] rec[-2] rec[-3]#\nOBSERVABLE_INCLUDE(0) rec[-1]",
        "error[pair#2](0.1) D0 L0 # D1\nerror[(#)](0.1) D0 D1\nerror(0.1) D1",
    ],
)
def test_a_hash_inside_a_tag_is_no_comment(text):
    assert sorted(from_text(text).effects) == ["D0 D1", "D0 L0", "D1"]


def test_a_gauge_detector_opens_with_a_remark_and_is_not_scaled(capsys):
    path = DATA / "gauge.stim"
    assert main(["info", str(path)]) == 0
    assert "D2 is a gauge detector" in "".join(capsys.readouterr())
    experiment = Experiment(curves=(Curve(model=load_model(path), decoder=OSD),), scales=(1, 2))
    points = experiment.points(0, Run(experiment.tasks, Goal(10_000)).wait().counts)
    # Two or three of the three bits must flip.
    assert [point.estimate.rate for point in points] == pytest.approx([7.25e-3, 0.028], rel=0.03)


def test_even_noise_is_no_gauge():
    model = from_text("X_ERROR(0.5) 0\nM 0\nDETECTOR rec[-1]")
    assert ("gauge" in model.description, model.scaled(0.5).chances.tolist()) == (False, [0.25])


@pytest.mark.parametrize(
    "text",
    [
        "M(0.1) 0\nREPEAT 3 {\nSHIFT_COORDS(1e308, 1)\nDETECTOR(1, 2) rec[-1]\n}",
        "error(0.1) D0\nrepeat 3 {\nshift_detectors(1e308, 1) 0\ndetector(1, 2) D0\n"
        "shift_detectors 1\n}",
    ],
)
def test_coordinates_that_overflow_are_dropped_so_that_files_reopen(text, tmp_path):
    model = from_text(text)
    save_workspace(Workspace(model=model), tmp_path / "a.dsbp")
    save_model(model, tmp_path / "a.dem")
    for again in (open_workspace(tmp_path / "a.dsbp").model, load_model(tmp_path / "a.dem")):
        assert again.coordinates == ((1e308, 3), (), ())
