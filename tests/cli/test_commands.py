import csv
import json
import os
import signal
import subprocess
import sys
import time

import pytest
import sinter

from dsbp_gui.cli.main import main
from dsbp_gui.workspace.opening import open_workspace


@pytest.fixture
def dsbp(capsys):
    def run(line, *extra):
        assert main([*line.split(), *map(str, extra), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_info(dsbp):
    found = dsbp("info five-qubit")
    expected = {"n": 5, "k": 1, "m": 4, "edges": 16, "css": False, "distance": 3, "ds_distance": 2}
    assert {key: found[key] for key in expected} == expected
    assert found["rows"] == ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]
    assert dsbp("info bb144 --seconds 0.1")["distance"] is None


def test_an_ambiguous_file_names_the_option(tmp_path, capsys, dsbp):
    (tmp_path / "b.txt").write_text("1 3 2\n2 2 0")
    assert main(["info", str(tmp_path / "b.txt")]) == 0
    assert "--reading ixzy" in capsys.readouterr().err
    assert dsbp("info --reading ixzy", tmp_path / "b.txt")["rows"] == ["XYZ", "ZZI"]


@pytest.mark.parametrize(
    ("line", "converged", "estimate", "verdict"),
    [
        ("five-qubit --error Y4", True, "IIIYI", "corrected"),
        ("five-qubit --error IIIYI --schedule parallel", False, "IIIII", "not-converged"),
        ("five-qubit-ds --flip 3 --eps-s same", True, "IIIII", "corrected"),
        (
            "five-qubit --error XZIII --prior E1=1:1:1:1 --prior E2=1:1:1:1",
            True,
            "XZIII",
            "corrected",
        ),
        ("five-qubit --error e4 --prior e4=0.5", True, "IIIII", "corrected"),
        ("five-qubit --syndrome 1111", True, "IIIYI", None),
        ("five-qubit --error Y4 --schedule parallel --osd", True, "IIIYI", "corrected"),
    ],
)
def test_decode(dsbp, line, converged, estimate, verdict):
    found = dsbp(f"decode {line}")
    assert (found["converged"], found["estimate"], found["verdict"]) == (
        converged,
        estimate,
        verdict,
    )


def test_simulate(dsbp):
    line = (
        "simulate hp129-ds --eps-d 0.002,0.01 --eps-s same --prior-eps-s 0 --rounds 3 "
        "--max-errors 900"
    )
    points = dsbp(line)["points"]
    assert [point["rate"] for point in points] == pytest.approx([0.00187, 0.0451], rel=0.15)
    assert [point["method"] for point in points] == ["stratified", "direct"]
    assert dsbp(line, "--workers", 1)["points"] == points


def test_a_workspace_collects_curves_and_gains_precision(dsbp, tmp_path):
    path, line = tmp_path / "plot.dsbp", "simulate hp129-ds --eps-d 1e-4"
    (fine,) = dsbp(line, "--max-errors", 400, "--workspace", path)["points"]
    dsbp(line, "--schedule", "parallel", "--workspace", path)
    assert dsbp(line, "--workspace", path)["points"] == [fine]
    work = open_workspace(path)
    assert [len(work.experiment.points(curve, work.results)) for curve in (0, 1)] == [1, 1]
    assert main([*line.split(), "--seed", "1", "--workspace", str(path)]) == 2


def test_the_exact_answer_says_whether_a_shot_was_lost_anyway(dsbp, capsys):
    found = dsbp("decode surface-9 --eps-d 0.05 --exact --error", "Z14 X36 Z61 X75")
    assert (found["verdict"], found["exact"]["blame"]) == ("not-converged", "decoder")
    assert found["exact"]["verdict"] in ("corrected", "degenerate")
    assert found["exact"]["probability"] > 0.99
    assert dsbp("decode surface-9 --preset osd --error", "Z14 X36 Z61 X75")["used_osd"]
    lost = dsbp("decode steane --exact --error", "X1 X2")["exact"]
    assert (lost["estimate"], lost["verdict"], lost["blame"]) == ("IIXIIII", "logical", "noise")
    assert main(["decode", "bb144", "--error", "X1", "--exact"]) == 2
    assert "too wide" in capsys.readouterr().err


def test_a_sampled_optimum_comes_with_its_error(dsbp):
    (point,) = dsbp("simulate surface-7 --eps-d 0.08 --preset osd --optimum")["points"]
    assert abs(point["optimum"] - 0.018) < 3 * point["optimum_standard_error"] < 0.004


def test_no_decoder_beats_the_optimum(dsbp):
    (point,) = dsbp("simulate surface-3 --eps-d 0.05 --preset memory --osd --bias 1:1:8 --optimum")[
        "points"
    ]
    assert point["optimum"] <= point["high"] < 3 * point["optimum"]


def test_a_rate_that_unseen_failures_could_dwarf_is_an_upper_bound(dsbp, capsys, tmp_path):
    line = "simulate bb144 --preset memory --eps-d 1e-3 --max-shots 200000"
    (point,) = dsbp(line)["points"]
    assert (point["errors"] > 0, point["upper_bound"], point["reached_goal"]) == (True, True, False)
    main([*line.split(), "--csv", str(tmp_path / "a.csv")])
    row = capsys.readouterr().out.splitlines()[2]
    assert row.split()[2:4] == ["<", f"{point['high']:.1e}"]
    assert "stopped at the shot limit" in row
    (cells,) = csv.DictReader((tmp_path / "a.csv").read_text("utf-8").splitlines())
    assert (cells["upper_bound"], cells["reached_goal"]) == ("True", "False")


@pytest.mark.parametrize("method", ["direct", "stratified"])
@pytest.mark.parametrize(("limit", "reached"), [(1500, False), (10**6, True)])
def test_a_point_says_whether_it_reached_its_goal(dsbp, method, limit, reached):
    line = f"simulate hp129-ds --eps-d 0.01 --max-errors 999 --max-shots {limit} --method {method}"
    (point,) = dsbp(line)["points"]
    assert (point["reached_goal"], point["upper_bound"]) == (reached, False)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_legacy_code_page_gets_the_symbols_spelled_out(encoding):
    command = [sys.executable, "-m", "dsbp_gui.cli", "simulate", "steane", "--eps-d", "0.1"]
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    text = subprocess.check_output([*command, "--alpha", "0.9"], env=environment).decode(encoding)
    title, heading, row = text.splitlines()[:3]
    assert ("alpha = 0.9, eps_S = 0" in title, "?" in text) == (True, False)
    assert heading.index("rate") == row.index(row.split()[2])


def test_a_trace_bears_the_name_of_its_own_code(tmp_path, dsbp):
    (tmp_path / "mine.txt").write_text("\n".join(dsbp("info steane")["rows"]))
    for code, name in (("steane", "steane"), (tmp_path / "mine.txt", "mine")):
        dsbp("decode --error X1 --trace", tmp_path / "t.json", code)
        assert json.loads((tmp_path / "t.json").read_text())["code"] == name


def test_no_data_error_is_not_called_a_found_one(capsys):
    main(["decode", "five-qubit-ds", "--flip", "3", "--eps-s", "same"])
    assert "There was no data error" in capsys.readouterr().out


def test_census(dsbp):
    found = dsbp("census hp129 --weight 1 --eps-d 0.001 --eps-s same")
    assert (found["patterns"], found["failures"], found["verdicts"]["corrected"]) == (488, 80, 408)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("info stean", "Did you mean steane"),
        ("info nowhere.txt", "Cannot read nowhere.txt"),
        ("decode steane --eps-d 1.5", "eps_d"),
        ("decode steane --eps-s nan", "eps_s"),
        ("decode steane --syndrome 10", "length 2"),
        ("decode steane --prior E8=1:1:1:1", "qubit 8"),
        ("decode steane --prior 3", "--prior takes"),
        ("decode steane --flip 7", "1 to 6"),
        ("simulate steane --eps-d 0.1,x", "--eps-d takes"),
        ("simulate steane --eps-d 0.1 --rounds 2", "odd"),
        ("simulate steane --eps-d 0.1 --workers 0", "workers"),
        ("simulate steane --eps-d 0.1 --csv nowhere/a.csv", "Cannot write"),
        ("census steane --weight 8", "1 to 7"),
    ],
)
def test_bad_input_gets_status_2_and_the_cause(capsys, line, cause):
    assert main(line.split()) == 2
    assert cause in capsys.readouterr().err


def test_reproduce_without_a_display(tmp_path):
    command = [sys.executable, "-m", "dsbp_gui.cli", "reproduce", "--out", tmp_path, "--json"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert [claim["holds"] for claim in report["claims"]] == [True] * 6
    assert "reconstruction" in (tmp_path / "claims.md").read_text("utf-8")
    assert sorted(path.suffix for path in tmp_path.glob("[123]-*")) == sorted(
        [".csv", ".pdf", ".png", ".svg"] * 3
    )


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
@pytest.mark.parametrize("into_sinter", [False, True])
def test_an_interrupted_run_resumes_to_the_same_counts(
    tmp_path, private_state, dsbp, how, into_sinter
):
    line, stats = "simulate hp129-ds --eps-d 0.01 --max-errors 8000", tmp_path / "stats.csv"
    whole = dsbp(line)
    command = [sys.executable, "-m", "dsbp_gui.cli", *line.split(), "--json"]
    command += ["--sinter-csv", stats] * into_sinter
    with subprocess.Popen(
        [*command, "--workers", "1"],
        # A shell leaves Ctrl-C ignored in whatever it starts in the background.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        files = (*private_state.glob("runs/*.json"), *tmp_path.glob("*.csv"))
        while process.poll() is None and not any("corrected" in f.read_text() for f in files):
            time.sleep(0.02)
            files = (*private_state.glob("runs/*.json"), *tmp_path.glob("*.csv"))
        process.send_signal(getattr(signal, how))
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == (130 if how == "SIGINT" else -9)
    resumed = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Continuing from" in resumed.stderr
    assert json.loads(resumed.stdout) == whole
    if into_sinter:
        assert [s.shots for s in sinter.read_stats_from_csv_files(stats)] == [
            whole["points"][0]["shots"]
        ]


def test_cycles(dsbp, tmp_path, capsys):
    sizes = dsbp("info surface-3 --cycles 3")
    assert [sizes[key] for key in ("variables", "checks", "edges", "observables")] == [
        60,
        32,
        144,
        2,
    ]
    found = dsbp("decode steane --cycles 2 --eps-s same --error X3@2 --flip 1@1 --prior e1@1=0.3")
    assert (found["estimated_faults"], found["verdict"]) == ("e1@1 X3@2", "corrected")
    assert dsbp("census steane --cycles 2 --eps-s same")["patterns"] == 3 * 21 + 12
    line = "simulate surface-3 --cycles 3 --eps-d 0.02 --eps-s same --preset osd"
    (point,) = dsbp(
        line, "--optimum", "--sinter-csv", tmp_path / "s.csv", "--csv", tmp_path / "c.csv"
    )["points"]
    assert (1 - point["rate_per_cycle"]) ** 3 == pytest.approx(1 - point["rate"])
    assert 0.02 < point["optimum"] < point["high"]
    assert sinter.read_stats_from_csv_files(tmp_path / "s.csv")[0].json_metadata["cycles"] == 3
    assert (
        next(csv.DictReader((tmp_path / "c.csv").read_text("utf-8").splitlines()))["cycles"] == "3"
    )
    assert main([*line.split(), "--rounds", "3"]) == 2
    assert "majority vote cannot be combined" in capsys.readouterr().err


@pytest.mark.parametrize("separator", ";\t")
def test_a_sinter_file_that_a_spreadsheet_saved_is_continued(dsbp, tmp_path, separator):
    path, line = tmp_path / "s.csv", "simulate steane --eps-d 0.1 --sinter-csv"
    first = dsbp(line, path)
    rows = list(csv.reader(path.read_text().splitlines()))
    with path.open("w", newline="", encoding="utf-16") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    assert dsbp(line, path, "--seed", 0) == first
    assert sinter.read_stats_from_csv_files(path)[0].shots == first["points"][0]["shots"]
