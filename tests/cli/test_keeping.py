"""Counts survive other writers and failed writes."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sinter

from dsbp_gui.cli import running
from dsbp_gui.cli.main import main
from dsbp_gui.cli.workspace_store import WorkspaceStore
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.sinter_csv import SinterFile
from dsbp_gui.simulation.tasks import Goal
from dsbp_gui.workspace.opening import open_workspace
from tests.support import DATA

LINE = "simulate hp129-ds --eps-d 0.01 --max-errors 3000 --json"
STORES = [("--workspace", "w.dsbp"), ("--sinter-csv", "s.csv")]


def together(*commands):
    dsbp = [sys.executable, "-m", "dsbp_gui.cli", *LINE.split()]
    runs = [subprocess.Popen([*dsbp, *more], stdout=subprocess.PIPE) for more in commands]
    points = [json.loads(run.communicate()[0])["points"][0] for run in runs]
    assert [run.returncode for run in runs] == [0] * len(runs)
    return points


def stored_shots(path):
    if path.suffix == ".csv":
        return [stats.shots for stats in sinter.read_stats_from_csv_files(path)]
    work = open_workspace(path)
    return [work.results[task.key].direct.shots for task in work.experiment.tasks]


def test_two_runs_on_one_workspace_keep_both_curves(tmp_path):
    path = tmp_path / "w.dsbp"
    points = together(["--workspace", path], ["--workspace", path, "--schedule", "parallel"])
    assert sorted(stored_shots(path)) == sorted(point["shots"] for point in points)


def test_a_run_keeps_what_was_written_since_its_last_record(tmp_path):
    path, curve = tmp_path / "w.dsbp", Curve(model=catalogue_model("steane"))
    experiments = [
        Experiment(curves=(replace(curve, rounds=r),), eps_values=(0.3,), method="direct")
        for r in (1, 3)
    ]
    stores = [WorkspaceStore(path, experiment) for experiment in experiments]
    results = [Run(experiment.tasks, Goal()).wait().counts for experiment in experiments]
    for store, counts in zip(stores[::-1], results[::-1], strict=True):
        store.record(counts)
    work = open_workspace(path)
    assert (len(work.experiment.curves), work.results) == (2, results[0] | results[1])


def test_runs_with_two_seeds_each_append_their_own_shots(tmp_path):
    path, curves = tmp_path / "s.csv", (Curve(model=catalogue_model("steane")),)
    tasks = [
        Experiment(curves=curves, eps_values=(0.1,), method="direct", seed=s).tasks for s in (0, 1)
    ]
    files, latest = [SinterFile(path, own) for own in tasks], [None, None]
    for run, goal in ((0, 20), (1, 21), (0, 200), (1, 150)):
        results = Run(tasks[run], Goal(goal), files[run].counts).wait().counts
        files[run].record(results)
        (latest[run],) = (counts.direct for counts in results.values())
    (stats,) = sinter.read_stats_from_csv_files(path)
    assert stats.shots == latest[0].shots + latest[1].shots
    assert stats.errors == latest[0].errors + latest[1].errors


def test_runs_with_one_seed_do_not_count_its_shots_twice(tmp_path):
    path = tmp_path / "s.csv"
    first, second = together(["--sinter-csv", path], ["--sinter-csv", path])
    assert stored_shots(path) == [first["shots"]] == [second["shots"]]
    assert list(tmp_path.iterdir()) == [path]


@pytest.fixture
def disk(monkeypatch, tmp_path):
    """Writes into tmp_path fail where `failing(number)` says so; they are numbered from 1."""
    real, written = Path.replace, []

    def fail_when(failing):
        def replace_or_fail(draft, target):
            if target.parent == tmp_path.resolve():
                written.append(target)
                if failing(len(written)):
                    raise OSError(5, "Input/output error")
            return real(draft, target)

        monkeypatch.setattr(Path, "replace", replace_or_fail)

    monkeypatch.setattr(running, "_SECONDS_BETWEEN_RECORDS", 0.001)
    return fail_when


@pytest.mark.parametrize(("flag", "name"), STORES)
def test_a_failed_write_does_not_end_the_saving(tmp_path, capsys, disk, flag, name):
    disk(lambda number: number == 2)
    assert main([*LINE.split(), flag, str(tmp_path / name)]) == 0
    out, err = capsys.readouterr()
    assert "keeps trying" in err
    assert stored_shots(tmp_path / name) == [json.loads(out)["points"][0]["shots"]]


@pytest.mark.parametrize(("flag", "name"), STORES)
def test_counts_that_could_not_be_written_wait_in_the_journal(tmp_path, capsys, disk, flag, name):
    command = [*LINE.split(), flag, str(tmp_path / name)]
    disk(lambda number: number > 2)
    assert main(command) == 1
    out, err = capsys.readouterr()
    shots = json.loads(out)["points"][0]["shots"]
    assert "the same command will write them" in err
    disk(lambda number: False)
    for _ in range(2):
        assert main(command) == 0
        assert f"Continuing from {shots:,} shots" in capsys.readouterr().err
        assert stored_shots(tmp_path / name) == [shots]


def test_counts_outlive_a_table_that_could_not_be_written(tmp_path, capsys, disk):
    disk(lambda number: number == 1)
    command = [*LINE.split(), "--csv", str(tmp_path / "a.csv")]
    assert (main(command), main(command)) == (2, 0)
    assert "Continuing from" in capsys.readouterr().err


@pytest.mark.parametrize("flag", ["--csv", "--sinter-csv", "--workspace"])
def test_a_read_only_target_is_refused_before_the_run(tmp_path, capsys, monkeypatch, flag):
    (path := tmp_path / "a").touch(0o444)
    monkeypatch.setattr(running, "Run", None)
    assert main([*LINE.split(), flag, str(path)]) == 2
    assert "read-only" in capsys.readouterr().err


RELEASED_CURVES = {
    "--eps-s same": "ds-bp4-serial",
    "--eps-s 0": "ds-bp4-serial",
    "--eps-s same --prior-eps-s 0": "bp4-serial",
    "--preset memory --osd": "ds-bp4-serial-variable-osd-alpha-adaptive",
}


@pytest.mark.parametrize(("options", "label"), RELEASED_CURVES.items())
def test_a_decoder_has_its_own_name_and_a_released_file_goes_on_merging(tmp_path, options, label):
    old, new = shutil.copy(DATA / "sinter-0.1.csv", tmp_path), tmp_path / "new.csv"
    before = {stats.strong_id: stats for stats in sinter.read_stats_from_csv_files(old)}
    for path in (old, new):
        line = f"simulate steane --eps-d 0.05 --max-errors 200 {options} --sinter-csv"
        assert main([*line.split(), str(path)]) == 0
    (fresh,) = sinter.read_stats_from_csv_files(new)
    after = {stats.strong_id: stats for stats in sinter.read_stats_from_csv_files(old)}
    assert (fresh.decoder, after.keys()) == (label, before.keys())
    assert before[fresh.strong_id].errors < 200 <= after[fresh.strong_id].errors


@pytest.mark.parametrize("columns", [8, 7])
def test_a_file_without_custom_counts_is_continued(tmp_path, capsys, columns):
    combine = "import sinter._command._main as m; m.main()"
    stripped = subprocess.check_output(
        [
            sys.executable,
            "-c",
            combine,
            "combine",
            "--strip_custom_counts",
            DATA / "sinter-0.1.csv",
        ],
        text=True,
    )
    lines = (line if columns == 8 else line.rpartition(",")[0] for line in stripped.splitlines())
    (path := tmp_path / "s.csv").write_text("\n".join(lines))
    line = "simulate steane --eps-d 0.05 --max-errors 200 --json --sinter-csv"
    assert main([*line.split(), str(path)]) == 0
    (point,) = json.loads(capsys.readouterr().out)["points"]
    assert point["rate"] == point["errors"] / point["shots"]
    assert (point["mean_iterations"], point["verdicts"]) == (None, {})
    assert (len(stored_shots(path)), point["shots"] in stored_shots(path)) == (4, True)
