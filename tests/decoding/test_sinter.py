import os
import subprocess
import sys

import numpy as np
import pytest
import sinter
import stim

from dsbp_gui import DecoderSettings, decode_batch, load_model, sinter_decoders

COMMAND = "import sys; from sinter._command._main import main; main(command_line_args=sys.argv[1:])"


def test_sinter_collects_with_two_workers_and_no_qt(tmp_path):
    (tmp_path / "memory.stim").write_text(load_model("surface-circuit-3").circuit)
    (tmp_path / "PySide6.py").write_text("raise SystemExit('Qt was imported')")
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")}
    environment["PYTHONPATH"] = os.pathsep.join([str(tmp_path), *sys.path])
    arguments = (
        "collect --circuits memory.stim --decoders dsbp-bp dsbp-osd --processes 2 --quiet "
        "--custom_decoders_module_function dsbp_gui:sinter_decoders --max_shots 20000 "
        "--max_errors 20000 --save_resume_filepath stats.csv"
    )
    subprocess.run(
        [sys.executable, "-c", COMMAND, *arguments.split()],
        cwd=tmp_path,
        env=environment,
        check=True,
        timeout=200,
    )
    rates = {
        s.decoder: s.errors / s.shots
        for s in sinter.read_stats_from_csv_files(tmp_path / "stats.csv")
    }
    assert 0.008 < rates["dsbp-osd"] < 0.024
    assert 0.008 < rates["dsbp-bp"] < 0.06


def test_a_decomposed_model_is_decoded_as_the_circuit_is():
    circuit = stim.Circuit(load_model("surface-circuit-3").circuit)
    errors = circuit.detector_error_model(decompose_errors=True)
    lit = circuit.compile_detector_sampler(seed=1).sample(2000)
    answers = sinter.predict_observables(
        dem=errors, dets=lit, decoder="dsbp-osd", custom_decoders=sinter_decoders()
    )
    wanted = decode_batch(load_model(circuit), lit, DecoderSettings(osd=True)).observables
    assert np.array_equal(answers, wanted)


@pytest.mark.parametrize(
    ("text", "packed", "answer"),
    [
        ("detector D0\nlogical_observable L0", [1], [0]),
        ("error(0.9) L0", [], [1]),
        ("error(0.1) D0", [1], []),
        ("error(0.1) D0 L8\ndetector D1", [3], [0, 1]),
    ],
)
def test_it_always_answers(text, packed, answer):
    for decoder in sinter_decoders().values():
        compiled = decoder.compile_decoder_for_dem(dem=stim.DetectorErrorModel(text))
        found = compiled.decode_shots_bit_packed(
            bit_packed_detection_event_data=np.array([packed], dtype=np.uint8)
        )
        assert (found.dtype, found.tolist()) == (np.uint8, [answer])
