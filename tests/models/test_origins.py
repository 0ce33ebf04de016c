"""A fault's name in words is true of its circuit."""

import numpy as np
import pytest
import stim

from dsbp_gui import load_model
from dsbp_gui.models import likeliest_origins
from dsbp_gui.models.circuit_excerpt import excerpt_of
from dsbp_gui.models.detectors import origin_of
from dsbp_gui.models.phrases import spoken


def phrases(text):
    model = load_model(stim.Circuit(text))
    return {model.effect(fault): spoken(model, fault, 1) for fault in range(model.variables)}


def test_a_fault_is_called_after_its_likeliest_origin():
    assert phrases("""
        R 0 1 2
        X_ERROR(0.01) 0
        TICK
        CX 0 1
        PAULI_CHANNEL_2(0.1, 0, 0, 0, 0.02, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0) 0 1
        X_ERROR(0.1) 2
        TICK
        M(0.001) 0
        M 1 2
        DETECTOR rec[-3]
        DETECTOR rec[-2]
        DETECTOR rec[-1]
        REPEAT 2 {
            TICK
            X_ERROR(0.1) 3
            MR 3
            DETECTOR rec[-1]
        }
    """) == {
        "D0": "measurement of qubit 0, round 1",
        "D0 D1": "X on qubit 0 and X on qubit 1 after the CX of tick 1 (or one like it)",
        "D1": "X on qubit 1 after the CX of tick 1",
        "D2": "X on qubit 2 in tick 1",
        "D3": "measurement of qubit 3, round 1",
        "D4": "measurement of qubit 3, round 2",
    }


@pytest.mark.parametrize("name", ["surface-circuit-3", "colour-circuit-3", "repetition-circuit-3"])
def test_the_named_error_alone_lights_the_faults_detectors(name):
    model = load_model(name)
    parts = list(stim.Circuit(model.circuit).flattened())
    for fault in range(model.variables):
        origin, circuit = origin_of(model, fault), stim.Circuit()
        for position, part in enumerate(parts):
            if position == origin.position:
                assert circuit.num_ticks == origin.tick
                for letter, qubit in origin.error or [("X", origin.qubits[0])]:
                    circuit.append(f"{letter}_ERROR", [qubit], 1)
            if "ERROR" not in part.name and "DEPOLARIZE" not in part.name:
                circuit.append(part)
        fired = np.flatnonzero(circuit.compile_detector_sampler().sample(1)[0])
        assert fired.tolist() == model.matrix.rows_lit_by(fault, 1).tolist()


def test_other_faults_keep_their_terms(monkeypatch):
    assert spoken(load_model("five-qubit"), 1, 2) == "Y2"
    assert spoken(load_model(stim.DetectorErrorModel("error(0.1) D0")), 0, 1) == "F0"
    monkeypatch.setattr(likeliest_origins, "_MOST_GATE_TARGETS", 0)
    assert phrases("X_ERROR(0.123) 0\nM 0\nDETECTOR rec[-1]") == {"D0": "F0"}


def test_an_excerpt_has_the_gates_around_the_fault():
    model = load_model(
        stim.Circuit("""
            R 0 1 2
            TICK
            CX 0 1
            X_ERROR(0.1) 1
            TICK
            CZ 2 1
            H 0
            TICK
            M(0.01) 1
            DETECTOR rec[-1]
            M 1
            OBSERVABLE_INCLUDE(0) rec[-1]
        """)
    )
    flip, error = (excerpt_of(model, model.effects.index(each)) for each in ("D0", "D0 L0"))
    assert (error.wires, error.detectors, error.observables) == ((1,), ("D0",), ("L0",))
    assert [(c.tick, c.error or c.gates[0].ends) for c in error.columns] == [
        (0, ((1, "R"),)),
        (1, ((0, "control"), (1, "target"))),
        (1, (("X", 1),)),
        (2, ((2, "control"), (1, "control"))),
        (3, ((1, "M"),)),
        (3, ((1, "M"),)),
    ]
    assert [c.gates[0].is_wrong for c in flip.columns] == [False, False, False, True, False]
