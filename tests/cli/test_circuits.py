import json

import pytest
import stim

from dsbp_gui import DecoderSettings, decode_batch, load_model
from dsbp_gui.cli.main import main
from dsbp_gui.workspace.opening import open_workspace


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "memory.stim").write_text(load_model("surface-circuit-3").circuit)

    def command(text, *more):
        status = main([*text.split(), *more, "--json"])
        out, err = capsys.readouterr()
        return err if status else json.loads(out)

    return command


def test_info_and_one_shot(run):
    sizes = run("info memory.stim")
    assert [sizes[key] for key in ("variables", "checks", "observables")] == [219, 24, 1]
    found = run(
        "decode repetition-circuit-3 --rule min-sum --scaling 0.9 --exact --syndrome", "D1 L0"
    )
    assert (found["observables"], found["verdict"], found["exact"]["blame"]) == (
        [1],
        "corrected",
        "none",
    )


def test_a_file_of_shots_is_decoded_whole_and_one_is_explained(run):
    circuit = stim.Circuit.from_file("memory.stim")
    lit, flips = circuit.compile_detector_sampler(seed=1).sample(500, separate_observables=True)
    stim.write_shot_data_file(data=lit, path="a.b8", format="b8", num_detectors=24)
    stim.write_shot_data_file(data=flips, path="b.01", format="01", num_observables=1)
    answers = decode_batch(load_model(circuit), lit, DecoderSettings(osd=True)).observables
    command = "decode memory.stim --preset osd --events a.b8 --observables b.01"
    failing = run(command)["failing_shots"]
    assert failing == (answers != flips).any(axis=1).nonzero()[0].tolist() != []
    assert run(f"{command} --shot {failing[0]}")["verdict"] == "logical"
    assert "shots 0 to 499" in run(f"{command} --shot 500")


def test_scales_join_a_workspace_that_needs_no_other_file(run, tmp_path):
    command = "simulate memory.stim --preset osd --max-errors 20 --workspace a.dsbp"
    first, second = run(command)["points"], run(f"{command} --scale 0.5,2")["points"]
    assert [point["scale"] for point in first + second] == [1, 0.5, 2]
    assert second[0]["rate"] < first[0]["rate"] < second[1]["rate"]
    (tmp_path / "memory.stim").unlink()
    work = open_workspace(tmp_path / "a.dsbp")
    rates = [point.estimate.rate for point in work.experiment.points(0, work.results)]
    assert rates == [second[0]["rate"], first[0]["rate"], second[1]["rate"]]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("simulate memory.stim --eps-d 0.01", "give --scale"),
        ("simulate steane --scale 1", "give --eps-d"),
        ("simulate steane", "--eps-d is required"),
        ("simulate memory.stim --scale 0", "A scale is from"),
        ("decode memory.stim --eps-s same", "--eps-s is about qubits"),
        ("decode memory.stim --cycles 2", "Cycles need a stabilizer code"),
        ("decode memory.stim --syndrome D24", "They are D0 to D23"),
        ("decode memory.stim --error D2", "given as the syndrome"),
        ("decode steane --scaling 0.5", "rule min-sum"),
    ],
)
def test_a_flag_that_cannot_apply_is_refused(run, command, cause):
    assert cause in run(command)
