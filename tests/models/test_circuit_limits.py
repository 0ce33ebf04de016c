"""No circuit or error model crashes or hangs the process, by any route."""

import json
import subprocess
import sys
from functools import partial

import pytest
import stim

from dsbp_gui import load_model
from dsbp_gui.models import circuits
from dsbp_gui.models.detectors import DetectorModel, circuit_sampler
from tests.support import DATA

FORGOTTEN = DATA / "forgotten_rec.stim"
WIDE = "error(0.1) " + " ".join(f"D{row}" for row in range(1000))
CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
import stim
from dsbp_gui import load_model
from dsbp_gui.formats.opening import open_text
from dsbp_gui.models.origins import origins
for route, text in json.load(sys.stdin):
    try:
        print(eval(route))
    except ValueError as error:
        print(error)
"""
PASTE = "open_text(text, 'pasted')[0].model"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_every_route_answers_under_a_cap_of_3_gb():
    forgotten, numbers = FORGOTTEN.read_text(), ",".join("1" * 10_000)
    cases = [
        ("load_model(text)", str(FORGOTTEN), "the limit"),
        ("load_model(stim.Circuit(text))", forgotten, "the limit"),
        ("origins(text, 'D38999')", forgotten, "the limit"),
        ("origins(text, 'D0')", "REPEAT[}] 2 {\n" * 99_999, "nested"),
        ("origins(text, 'D0')", "H[unclosed", "wasn't closed"),
        ("load_model(text)", "surface-circuit-199-r40000", "the limit"),
        (PASTE, f"repeat 1000000 {{\n{WIDE}\n}}", "characters; the limit"),
        (PASTE, f"repeat 30000 {{\n{WIDE}\nshift_detectors 1\n}}", "edges; the limit"),
        (PASTE, f"repeat 30000 {{\n{WIDE}\n}}", "1 fault, 1,000 detectors"),
        (PASTE, f"error(0.1) D0\nrepeat 16 {{\nshift_detectors {2**60 - 1}\n}}\nerror(0.1) D20",
         "detectors; the limit"),
        (PASTE, f"error(0.1) D0\nrepeat 5000 {{\ndetector({numbers}) D0\nshift_detectors 1\n}}",
         "coordinates; the limit"),
        ("load_model(stim.DetectorErrorModel(text))",
         f"repeat 1000000 {{\nerror[{'x' * 100_000}](0.1) D0\n}}", "characters; the limit"),
    ]  # fmt: skip
    ended = subprocess.run(
        [sys.executable, "-c", CAPPED],
        input=json.dumps([case[:2] for case in cases]),
        capture_output=True,
        text=True,
        check=True,
    )
    for answer, (*_, wanted) in zip(ended.stdout.splitlines(), cases, strict=True):
        assert wanted in answer


def test_work_that_needs_no_memory_is_stopped_by_the_clock(monkeypatch):
    monkeypatch.setattr(circuits, "_MOST_SECONDS", 0.5)
    text = "REPEAT 5000000 {\nCX 1 0\n}\nREPEAT 39000 {\nM(0.1) 0\nDETECTOR rec[-1]\n}"
    with pytest.raises(ValueError, match="Stim was stopped after"):
        load_model(stim.Circuit(text))


@pytest.mark.parametrize("kind", [stim.Circuit, stim.DetectorErrorModel])
def test_a_deeply_nested_object_is_refused(kind):
    with pytest.raises(ValueError, match="nested"):
        load_model(kind("REPEAT 1 {\n" * 1500 + "}\n" * 1500))


def test_the_other_process_gives_the_same_faults_and_refusals(monkeypatch, tmp_path):
    (tmp_path / "stim.py").write_text("raise SystemExit('a file of the user was run')")
    monkeypatch.chdir(tmp_path)
    noise = {"after_clifford_depolarization": 1 / 300}
    circuit = stim.Circuit.generated("color_code:memory_xyz", distance=3, rounds=9, **noise)
    wanted = load_model(circuit.detector_error_model(flatten_loops=True))
    monkeypatch.setattr(circuits, "_SURELY_CHEAP", 0)
    model = load_model(circuit)
    assert (model, model.coordinates) == (wanted, wanted.coordinates)
    assert stim.Circuit(model.circuit) == circuit
    with pytest.raises(ValueError, match="before the beginning of time"):
        load_model(stim.Circuit("M(0.1) 0\nDETECTOR rec[-5]"))


def test_blocks_unroll_as_stim_unrolls_them():
    errors = stim.DetectorErrorModel(
        "shift_detectors 2\nrepeat 3 {\nerror(0.1) D0 ^ D1 L0\nrepeat 4 {\nerror(0.01) D1 L1\n}\n"
        "repeat 2 {\nshift_detectors(1) 1\ndetector(0) D0\nerror(0.2) D0 D3\n}\n}\nerror(0.3) D0"
    )
    assert circuits.fault_table(errors) == circuits.fault_table(errors.flattened())


def test_a_saved_circuit_that_does_not_fit_its_model_is_not_sampled():
    with_circuit = partial(
        DetectorModel.from_table, "m", circuits.fault_table(stim.DetectorErrorModel("error(.1) D0"))
    )
    for text, cause in (
        (FORGOTTEN.read_text(), "other detectors"),
        ("REPEAT 9000000 {\nM 0\n}\nDETECTOR rec[-1]", "measurements; the limit"),
        ("REPEAT 2 {\n" * 99_999, "nested"),
    ):
        with pytest.raises(ValueError, match=cause):
            circuit_sampler(with_circuit(text))
