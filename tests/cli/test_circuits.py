import json
from pathlib import Path

import numpy as np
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


@pytest.fixture
def shots(run):
    """500 shots in events.01 and actual.01, and where BP + OSD fails on them."""
    circuit = stim.Circuit.from_file("memory.stim")
    lit, flips = circuit.compile_detector_sampler(seed=1).sample(500, separate_observables=True)
    stim.write_shot_data_file(data=lit, path="events.01", format="01", num_detectors=24)
    stim.write_shot_data_file(data=flips, path="actual.01", format="01", num_observables=1)
    return flips, decode_batch(load_model(circuit), lit, DecoderSettings(osd=True)).observables


def printed(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr()


def test_predictions_are_compared_and_written(run, shots, capsys):
    flips, ours = shots
    first, *others = (ours != flips).any(axis=1).nonzero()[0].tolist()
    right = (ours == flips).all(axis=1).nonzero()[0][0]
    theirs = flips.copy()
    theirs[[first, right]] ^= True
    np.save("theirs.npy", theirs)
    command = "decode memory.stim --preset osd --events events.01 --predictions theirs.npy"
    assert run(command)["theirs"] == {"failures": None, "failing_shots": None}
    command += " --observables actual.01"
    found = run(f"{command} --write-predictions ours.b8")
    assert found["theirs"] == {"failures": 2, "failing_shots": sorted([first, right])}
    written = stim.read_shot_data_file(path="ours.b8", format="b8", num_observables=1)
    assert np.array_equal(written, ours)
    told = f"Only theirs fails on 1 shot, only ours on {len(others)}, and both on 1."
    assert told in printed(capsys, command).out
    assert "which is wrong" in printed(capsys, f"{command} --shot {right}").err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--write-predictions events.01", "would replace events.01"),
        ("--write-predictions a.r8", "must end in .01, .dets, .b8"),
        ("--write-predictions a.01 --shot 1", "leave out --shot"),
        ("--predictions events.01", "has 24 bits, but the model has 1 observable"),
        ("--events-as appended", "24 detectors and 1 observable"),
        ("--events-as measurements", "33 measurements"),
    ],
)
def test_a_file_that_cannot_serve_is_refused(run, shots, flags, cause):
    assert cause in run(f"decode memory.stim --events events.01 {flags}")


def test_the_remedy_is_named_only_while_shots_do_not_converge(run, shots, capsys):
    command = "decode memory.stim --events events.01 --observables actual.01"
    found = run(command)
    remark = f"Most failures ({found['not_converged']} of {found['failures']}) did not converge."
    err = printed(capsys, command).err
    assert remark in err
    assert "--preset osd" in err
    assert not printed(capsys, f"{command} --preset osd").err


def test_a_guessed_width_and_raw_measurements_are_told_with_their_flag(run, capsys):
    Path("a.b8").write_bytes(bytes(90) + b"\x20" + bytes(9))
    command = "decode repetition-circuit-3-p0.001 --osd --events a.b8"
    assert (
        "100 shots without observables. Pass --events-as appended" in printed(capsys, command).err
    )
    assert run(f"{command} --events-as appended")["shots"] == 50
    assert not printed(capsys, f"{command} --events-as detectors").err
    sampler = stim.Circuit.from_file("memory.stim").compile_sampler(seed=1)
    sampler.sample_write(60, filepath="raw.01", format="01")
    assert "--events-as measurements" in run("decode memory.stim --events raw.01")
    found = run("decode memory.stim --osd --events raw.01 --events-as measurements")
    assert (found["shots"], found["has_observables"]) == (60, True)
    assert found["failures"] < 10


def test_an_exported_circuit_serves_every_command_as_three_files(run):
    run("info memory.stim --export m.npz")
    files = "m.npz --priors m-priors.npy --logicals m-observables.npz"
    assert run(f"info {files}") == run("info memory.stim") | {"name": "m"}
    for command, key in (
        ("decode {} --osd --syndrome D3,D17", "estimate"),
        ("census {} --weight 1", "verdicts"),
        ("simulate {} --osd --max-errors 5", "points"),
    ):
        assert run(command.format(files))[key] == run(command.format("memory.stim"))[key]
    assert "goes with --priors" in run("info m.npz --logicals m-observables.npz")
    assert "give --logicals too" in run("simulate m.npz --priors m-priors.npy --eps-d 0.1")


@pytest.mark.parametrize("flag", ["--predictions", "--write-predictions", "--observables"])
def test_a_flag_for_shots_is_not_passed_over_without_them(run, flag):
    assert f"{flag} goes with --events" in run(f"decode memory.stim {flag} a.01")
