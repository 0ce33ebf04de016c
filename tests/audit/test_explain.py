import json
import os
import subprocess
import sys
import time
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from dsbp_gui import DecoderSettings, FaultModel, audit, decode, explain, load_model
from dsbp_gui.cli.main import main
from dsbp_gui.workspace.opening import open_workspace
from tests.audit import foreign
from tests.models.support import CHAIN
from tests.support import eventually

ROWS = ["1101100", "1011010", "0111001"]
H = np.array([[int(bit) for bit in row] for row in ROWS])
PARALLEL = DecoderSettings(eps_d=0.1, schedule="parallel")


def their_run(**how):
    return foreign.decode(*foreign.problem(ROWS, 0.1), [1, 1, 0], "parallel", 4, **how)


def test_importing_the_package_and_explaining_load_neither_qt_nor_numba():
    program = (
        "import sys, dsbp_gui; str(dsbp_gui.explain('steane', error='X1 X2'));"
        "sys.exit(bool({'numba', 'PySide6'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_a_shot_has_its_verdict_blame_text_and_messages():
    shot = explain("five-qubit", error="Y4", settings=DecoderSettings(schedule="parallel"))
    assert (shot.verdict, shot.blame) == ("not-converged", "decoder")
    assert "oscillat" in str(shot)
    assert {key: array.shape for key, array in shot.run.items()} == {
        "to_checks": (12, 20),
        "to_variables": (12, 20),
        "beliefs": (12, 9, 4),
        "estimate": (9,),
    }
    assert explain("steane", error=[1, 1, 0, 0, 0, 0, 0]).blame == "noise"
    assert explain("steane", "000101").verdict is None


def test_our_messages_are_those_of_a_decoder_written_apart():
    ours, theirs = explain(H, [1, 1, 0], PARALLEL).run, their_run()
    for key, rows in theirs.items():
        assert ours[key] == pytest.approx(rows[: len(ours[key])])


def test_values_come_first_in_what_python_prints():
    assert "values=[1 0 0 0 0 0 0]" in repr(explain(H, [1, 1, 0], PARALLEL))
    assert repr(decode(load_model(H), [1, 1, 0], PARALLEL)).startswith("Decoding(values=array([1,")


def test_observables_give_a_circuits_shot_its_verdict():
    model = load_model([[1, 1, 0], [0, 1, 1]], priors=0.1, observables=[[1, 0, 0]])
    verdicts = [explain(model, [1, 0], observables=given).verdict for given in ([1], [0], "L0")]
    assert verdicts == ["corrected", "logical", "corrected"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "Pass the syndrome"),
        ({"syndrome": [1, 1]}, "length 2"),
        ({"error": [1, 0]}, r"error has the shape \[2\].*\[7\]"),
        ({"error": [2, 0, 0, 0, 0, 0, 0]}, r"error\[0\] is 2"),
        ({"error": "b1", "syndrome": "111"}, "differ at check 3"),
        ({"syndrome": "110", "observables": [1]}, "no observables"),
        ({"syndrome": "110", "settings": {"eps_d": 0.1}}, "DecoderSettings"),
    ],
)
def test_what_does_not_fit_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        explain(H, **arguments)


@pytest.mark.parametrize(
    "model",
    [
        lambda: load_model(H),
        lambda: load_model(H, priors=np.linspace(0.01, 0.2, 7)),
        lambda: load_model(H, priors=0.1, observables=[[1] * 7]),
        lambda: load_model("steane", cycles=2),
        lambda: load_model("repetition-circuit-3").scaled(2),
        lambda: FaultModel.build(*CHAIN),
        lambda: FaultModel.build(*CHAIN[:2]),
    ],
)
def test_a_shot_of_any_model_is_saved_whole_with_its_run(tmp_path, model):
    model = model()
    error = np.eye(1, model.variables, 1, dtype=int)[0]
    run = explain(model, error=error).run
    run["to_checks"][0, 0] = np.nan
    explain(model, error=error, run=run).save(tmp_path / "a.dsbp")
    work = open_workspace(tmp_path / "a.dsbp")
    assert (work.model, work.faults.terms) == (model, ((1, 1),))
    for key, array in run.items():
        np.testing.assert_array_equal(work.shown_run.recorded.arrays[key], array)


def test_pictures_are_saved_with_no_display(tmp_path, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    shot = explain(H, error="b1", settings=PARALLEL, run=their_run(bug="no-syndrome"))
    shot.save(tmp_path / "a.SVG")
    text = " ".join(ElementTree.parse(tmp_path / "a.SVG").getroot().itertext())
    assert all(words in text for words in ("b7", "Corrected", "the recorded run"))
    (tmp_path / "a.png").write_bytes(shot._repr_png_())
    assert len(Image.open(tmp_path / "a.png").getcolors(10**6)) > 100
    with pytest.raises(ValueError, match=r"must end in .*\.pdf"):
        shot.save(tmp_path / "a.txt")
    if sys.platform == "linux":
        with pytest.raises(ValueError, match="no display"):
            shot.show()


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the window's process in /proc")
def test_the_window_outlives_the_script_that_showed_it(tmp_path):
    program = "import dsbp_gui; dsbp_gui.explain('steane', error='X1').show(); print('went on')"
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", program], env=environment, timeout=60)
    assert output.split() == [b"went", b"on"]

    def windows():
        for pid in filter(str.isdigit, os.listdir("/proc")):
            try:
                with open(f"/proc/{pid}/cmdline") as file:
                    if f"{tmp_path}/dsbp-shot" in file.read():
                        yield int(pid)
            except OSError:
                continue

    (window,) = windows()
    try:
        eventually(lambda: not list(tmp_path.glob("dsbp-shot*")))  # it has taken the shot over
        time.sleep(0.3)
        assert list(windows()) == [window]
    finally:
        os.kill(window, 9)


def test_the_text_of_a_shot_with_a_run_explains_their_estimate_too():
    text = str(explain(H, error="b1", settings=PARALLEL, run=their_run(bug="no-syndrome")))
    ours, theirs = text.split("The recorded run:")
    assert ("Corrected" in ours, "Not converged" in theirs) == (True, True)
    assert "ignore the syndrome" in theirs


@pytest.mark.parametrize(
    ("how", "status", "cause", "first"),
    [
        ({}, 0, None, None),
        ({"bug": "own-at-variable"}, 1, "own-message-at-variable", [2, "to_checks", 0, 0]),
        ({"scaling": 1}, 1, "rule", [1, "to_variables", 0, 0]),
    ],
)
def test_the_audit_command(tmp_path, capsys, monkeypatch, how, status, cause, first):
    monkeypatch.chdir(tmp_path)
    np.savetxt("h.txt", H, fmt="%d")
    np.savez("run.npz", **their_run(**how))
    command = "audit h.txt --reading classical --syndrome 110 --eps-d 0.1 --schedule parallel"
    assert main([*command.split(), "--run", "run.npz", "--json", "--save", "a.dsbp"]) == status
    record = json.loads(capsys.readouterr().out)
    assert (record["agrees"], record["cause"]) == (not status, cause)
    assert (record["first"] and list(record["first"].values())[:4]) == first
    assert open_workspace(tmp_path / "a.dsbp").shown_run.name == "run.npz"
    assert main([*command.split(), "--run", "h.txt"]) == 2
    assert "h.txt is no recorded run" in capsys.readouterr().err


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize(
    "shot",
    [
        "five-qubit-ds --error Y4 --eps-s 0.02 --schedule parallel",
        "surface-5 --error X5X22 --eps-d 0.05 --preset memory --max-iterations 3",
        "repetition-circuit-3 --error F15,F17 --osd",
    ],
)
def test_our_own_exported_trace_is_a_sound_run(tmp_path, capsys, shot, suffix):
    path = tmp_path / f"trace.{suffix}"
    assert main(["decode", *shot.split(), "--trace", str(path)]) == 0
    assert main(["audit", *shot.split(), "--run", str(path)]) == 0
    assert main(["audit", "steane", "--error", "X1", "--run", str(path)]) == 2
    assert "is not of steane" in capsys.readouterr().err


def test_a_trace_that_a_spreadsheet_saved_again_is_the_same_run(tmp_path):
    main(["decode", "steane", "--error", "X1 Z2", "--trace", str(path := tmp_path / "a.csv")])
    text = path.read_text().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    path.write_text(text, encoding="utf-16", newline="")
    assert audit("steane", "010001", DecoderSettings(), path).agrees
    path.write_text(text[:900], newline="")
    with pytest.raises(ValueError, match=r"a\.csv.*(cut short|Line)"):
        audit("steane", "010001", DecoderSettings(), path)


def test_decode_adds_why_and_blame_and_saves_the_shot(tmp_path, capsys):
    path = tmp_path / "a.dsbp"
    main(["decode", "steane", "--error", "X1 X2", "--json", "--save", str(path)])
    record = json.loads(capsys.readouterr().out)
    assert (record["blame"], record["why"]) == ("noise", str(explain("steane", error="X1 X2")))
    assert open_workspace(path).faults.terms == ((0, 1), (1, 1))
    main(["decode", "steane", "--syndrome", "000011", "--json"])
    assert json.loads(capsys.readouterr().out)["blame"] is None
