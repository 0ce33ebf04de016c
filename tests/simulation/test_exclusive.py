"""Circuits whose channels exclude each other. The old files were written by release 0.1."""

import csv
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
import sinter
import stim

from dsbp_gui import DecoderSettings, load_model
from dsbp_gui.cli.main import main
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.export import results_csv
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import Goal
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.merging import merged
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import save_workspace
from dsbp_gui.workspace.state import Workspace
from dsbp_gui.workspace.true_curves import with_true_curves
from tests.support import DATA

ERASURE, OLD_WORKSPACE = DATA / "erasure.stim", DATA / "workspace-v2-erasure.dsbp"
# All three bits must be erased, and then a guess is wrong half of the time.
TRUE_RATE = 0.3**3 / 2
OSD = DecoderSettings(osd=True)


@pytest.fixture
def simulate(capsys):
    def command(circuit, *more):
        status = main(["simulate", str(circuit), "--preset", "osd", "--json", *map(str, more)])
        out, err = capsys.readouterr()
        return err if status else json.loads(out)

    return command


def tasks_of(source):
    return Experiment(curves=(Curve(model=load_model(source), decoder=OSD),)).tasks


@pytest.mark.parametrize("method", ["auto", "stratified"])
def test_erasure_has_its_true_rate(simulate, method):
    found = simulate(ERASURE, "--max-errors", 5000, "--method", method)
    (point,) = found["points"]
    assert point["rate"] == pytest.approx(TRUE_RATE, rel=0.06)
    assert point["high"] - point["low"] > 0.03 * TRUE_RATE
    assert point["method"] == "direct"
    assert "no strata" in found["remarks"][0]


def test_one_flip_of_three_never_fails(simulate):
    (point,) = simulate(DATA / "one_of_three.stim", "--max-shots", 50_000)["points"]
    assert (point["shots"], point["errors"], point["upper_bound"]) == (50_000, 0, True)


def test_a_pauli_channel_never_has_two_outcomes_at_once(simulate, tmp_path):
    (path := tmp_path / "pair.stim").write_text(
        f"X_ERROR(0.1) 2\nPAULI_CHANNEL_2(0.2, 0, 0, 0.2{', 0' * 11}) 0 1\nM 0 1 2\n"
        "DETECTOR rec[-3] rec[-2]\nDETECTOR rec[-2] rec[-1]\nOBSERVABLE_INCLUDE(0) rec[-3]"
    )
    # Two flips of the three fail. The pair never flips together, which would add 0.036.
    (point,) = simulate(path, "--max-errors", 3000)["points"]
    assert point["rate"] == pytest.approx(0.1 * 0.4, rel=0.08)


@pytest.mark.parametrize(
    "channel",
    [
        "DEPOLARIZE2(0.1) 0 1",
        "E(0.1) X0 X1",
        "E(0.1) X0\nELSE_CORRELATED_ERROR(0.1) X1",
        "PAULI_CHANNEL_1(0.1, 0.05, 0.1) 0",
        "PAULI_CHANNEL_1(0.1, 0, 0) 0",
        "PAULI_CHANNEL_1[a#b](0.1, 0, 0.1) 0",
        f"PAULI_CHANNEL_2(0.1{', 0' * 14}) 1 0",
        f"PAULI_CHANNEL_2(0.1, 0.1{', 0' * 13}) 1 0",
        "REPEAT 2 {\nHERALDED_ERASE(0.1) 0\n}",
        "HERALDED_PAULI_CHANNEL_1(0, 0.1, 0, 0) 0",
        "HERALDED_PAULI_CHANNEL_1(0.1, 0.1, 0, 0) 0",
    ],
)
def test_only_circuits_that_stim_must_approximate_are_sampled(channel):
    circuit = stim.Circuit(f"{channel}\nM 0\nDETECTOR rec[-1]")
    try:
        is_exact = bool(circuit.detector_error_model())
    except ValueError:
        is_exact = False
    model = load_model(circuit)
    of_priors = load_model(circuit.detector_error_model(approximate_disjoint_errors=True))
    assert (model.can.draw_faults, model.fingerprint == of_priors.fingerprint) == (is_exact,) * 2


def test_counts_depend_on_the_seed_but_not_on_workers_or_on_resuming():
    tasks, goal = tasks_of(ERASURE), Goal(20_000)
    whole = Run(tasks, goal, workers=1).wait().counts
    run = Run(tasks, goal, workers=3)
    while not (early := run.wait(0.001).counts)[tasks[0].key].direct.shots:
        pass
    run.stop()
    run.wait()
    assert early != whole
    assert Run(tasks, goal, early, workers=2).wait().counts == whole
    (other,) = Run([replace(tasks[0], seed=1)], goal).wait().counts.values()
    assert other != whole[tasks[0].key]


def test_what_cannot_be_offered_is_refused_or_marked(simulate, capsys):
    assert "no --scale for erasure" in simulate(ERASURE, "--scale", "0.5,1")
    assert "no optimum for erasure" in simulate(ERASURE, "--optimum")
    assert main(["census", str(ERASURE), "--weight", "2"]) == 0
    assert "This census is approximate" in capsys.readouterr().out


def test_random_never_flips_a_bit_without_its_herald():
    rng, shots = np.random.default_rng(0), []
    for work in (Workspace(model=load_model(ERASURE)), open_workspace(OLD_WORKSPACE)):
        shots += [edits.with_random_faults(work, None, rng) for _ in range(150)]
    assert all(shot.measured for shot in shots)
    # D0 heralds the qubit of L0. Independent faults would cancel it in one shot of 30.
    assert {0 in shot.measured for shot in shots if shot.observed.flipped} == {True}


def test_an_old_workspace_opens_whole_and_marked(tmp_path):
    work = open_workspace(OLD_WORKSPACE)
    save_workspace(work, tmp_path / "again.dsbp")
    assert open_workspace(tmp_path / "again.dsbp") == work
    rows = list(csv.DictReader(results_csv(work.experiment, work.results).splitlines()))
    assert [float(row["rate"]) for row in rows] == pytest.approx([3.745e-3, 2.66e-2], rel=1e-3)
    assert {(row["curve"], row["note"]) for row in rows} == {
        ("erasure, serial BP + OSD (approximate)", "approximate")
    }


def test_true_counts_join_an_old_workspace_as_a_curve_of_their_own(simulate, tmp_path):
    path, old = shutil.copy(OLD_WORKSPACE, tmp_path), open_workspace(OLD_WORKSPACE)
    found = simulate(ERASURE, "--workspace", path)
    assert found["points"] == simulate(ERASURE)["points"]
    assert "63 approximate shots (rate 0.0266)" in found["remarks"][1]
    work = merged(old, old, open_workspace(tmp_path / OLD_WORKSPACE.name))
    assert [curve.is_approximate for curve in work.experiment.curves] == [True, False]
    shots = [[p.estimate.shots for p in work.experiment.points(i, work.results)] for i in (0, 1)]
    assert shots == [[57, 63], [found["points"][0]["shots"]]]


def test_an_old_curve_gets_one_true_twin():
    old = open_workspace(OLD_WORKSPACE)
    work = with_true_curves(old)
    assert work.experiment.curve_tasks[1][0].key == tasks_of(ERASURE)[0].key
    assert with_true_curves(work) is work
    (only,) = with_true_curves(replace(old, results={})).experiment.curves
    assert not only.is_approximate


def test_an_old_sinter_file_keeps_its_row_apart(simulate, tmp_path):
    path = shutil.copy(DATA / "sinter-0.1-erasure.csv", tmp_path)
    found = simulate(ERASURE, "--sinter-csv", path)
    assert "3,502 approximate shots (rate 0.0294)" in found["remarks"][1]
    stats = sinter.read_stats_from_csv_files(path)
    assert {each.json_metadata.get("shots_from"): each.shots for each in stats} == {
        None: 3502,
        "circuit": simulate(ERASURE)["points"][0]["shots"],
    }


def test_an_old_unfinished_run_is_reported_and_not_continued(simulate, private_state, monkeypatch):
    shutil.copytree(DATA / "unfinished-run-0.1", private_state / "runs")
    monkeypatch.setattr("dsbp_gui.simulation.runner.next_round", lambda *_: [])
    found = simulate(ERASURE, "--method", "direct", "--max-errors", 10**9, "--max-shots", 10**12)
    assert found["points"] == []
    assert "An unfinished run also has 13,500,416 approximate shots" in found["remarks"][1]
    assert len(list((private_state / "runs").glob("*.json"))) == 1
