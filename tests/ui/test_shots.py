"""The Shots tool: how it reads files, compares decoders, and remembers what it was given."""

import numpy as np
import pytest
import stim

from dsbp_gui import DecoderSettings, decode_batch, load_model

# A line of three faults: one lit detector is likeliest the fault beside it, by 9 to 1.
LINE = "error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1"


@pytest.fixture
def write(tmp_path):
    def make(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return make


@pytest.fixture
def open_files(user, pick):
    def choose(*paths):
        pick(*paths)
        user.menu("Open…")

    return choose


@pytest.fixture
def panel(user):
    return user.window.decode.shots


def listed(panel):
    rows = panel.table.model()
    return [int(rows.index(row, 0).data().split()[0]) for row in range(rows.rowCount())]


def test_with_cycles_events_are_read_against_all_layers(user, panel, open_files, write):
    user.choose("Code", "five-qubit")
    user.choose("Noise", "2 cycles")
    open_files(write("one-shot.01", "0001\n"))
    assert "has 4 bits, but the model has 12 checks" in user.dismiss_message()
    open_files(write("layers.01", "000000000001\n"))
    user.choose("Shots to list", "All shots")
    user.click_item(panel.table, 0)
    assert user.work.measured == (11,)
    user.choose("Noise", "3 cycles")
    assert (listed(panel), panel.summary.text()[:21]) == ([], "Open detection events")
    user.window.session.undo()
    user.settle()
    assert listed(panel) == [0]


def test_two_widths_are_asked_about_before_anything_is_decoded(user, panel, open_files, write):
    circuit = write("quiet.stim", load_model("repetition-circuit-3-p0.001").circuit)
    open_files(circuit, write("a.b8", bytes(90) + b"\x20" + bytes(9)))
    assert "two lengths fit" in panel.summary.text()
    assert not panel.table.isVisible()
    assert user.find("Likelier width").text() == "100 shots without observables"
    user.click("Other width")
    assert "of 50 shots in a.b8" in panel.summary.text()
    assert user.work.event_files[0].reading == "appended"


@pytest.mark.parametrize("name", ["repetition-circuit-3-p0.02", "surface-circuit-3"])
def test_raw_measurements_are_converted_in_one_click(user, panel, open_files, write, name):
    circuit, path = stim.Circuit(load_model(name).circuit), write("raw.01", "")
    circuit.compile_sampler(seed=1).sample_write(300, filepath=str(path), format="01")
    open_files(write("memory.stim", str(circuit)), path)
    assert "raw measurements" in panel.doubt.text() + panel.complaint.text()
    user.click("Convert measurements")
    raw = stim.read_shot_data_file(
        path=path, format="01", num_measurements=circuit.num_measurements
    )
    lit, flips = circuit.compile_m2d_converter().convert(
        measurements=raw, separate_observables=True
    )
    answers = decode_batch(load_model(circuit), lit, user.work.settings)
    failed = (answers.observables != flips).any(axis=1) | ~answers.converged
    assert listed(panel) == failed.nonzero()[0].tolist() != []
    assert panel.doubt.text() + panel.complaint.text() == ""


def test_the_remedy_is_one_click(user, panel, open_files, write, tmp_path):
    model = load_model("surface-circuit-3")
    sampler = stim.Circuit(model.circuit).compile_detector_sampler(seed=1)
    lit, flips = sampler.sample(600, separate_observables=True)
    np.savez(tmp_path / "events.npz", detectors=lit, observables=flips)
    open_files(write("memory.stim", model.circuit), tmp_path / "events.npz")
    stalled = (~decode_batch(model, lit, DecoderSettings()).converged).sum()
    assert f"Most failures ({stalled} of {len(listed(panel))})" in panel.remedy.text()
    user.click("Turn on OSD")
    answers = decode_batch(model, lit, DecoderSettings(osd=True)).observables
    assert listed(panel) == (answers != flips).any(axis=1).nonzero()[0].tolist()
    assert user.work.settings.osd
    assert not panel.remedy.isVisible()


@pytest.fixture
def compared(write):
    """Ours is right on shots 0 and 1, and theirs on shots 0 and 2."""
    return [
        write("line.dem", LINE),
        write("events.01", "10\n10\n10\n10\n"),
        write("obs.01", "1\n1\n0\n0\n"),
        write("theirs.01", "1\n0\n0\n1\n"),
    ]


def test_another_decoders_failures_are_sorted_and_judged(user, panel, open_files, pick, compared):
    open_files(*compared[:3])
    pick(compared[3])
    user.click("Their predictions")
    assert "fails on 1 shot, only ours on 1, and both on 1" in panel.comparison.text()
    lost = (
        "Lost anyway: a wrong answer is 9 times as likely as the right one, so even the best "
        "decoder fails."
    )
    for selection, number, note in (
        (
            "Only theirs fails",
            1,
            "no flip, which is wrong. Not lost anyway: the best decoder gets it right, and is 90 % "
            "sure.",
        ),
        ("Only ours fails", 2, f"no flip, which is right. {lost} Theirs is right by luck."),
        ("Both fail", 3, f"a flip of L0, which is wrong. {lost}"),
    ):
        user.choose("Shots to list", selection)
        assert listed(panel) == [number]
        user.click_item(panel.table, 0)
        shown = panel.shot_note.text().replace("\N{NO-BREAK SPACE}", " ")
        assert shown == f"Shot {number}. Theirs predicts {note}"
    user.type("Syndrome", "D1")
    assert not panel.shot_note.isVisible()
    path = pick(compared[0].with_name("ours.01"))
    user.click("Write ours")
    assert path.read_text() == "1\n1\n1\n1\n"


def test_a_wide_graph_gets_a_hedged_judgement(user, panel, open_files, write):
    circuit = write("wide.stim", load_model("surface-circuit-5").circuit)
    open_files(circuit, write("a.dets", "shot L0\n"))
    user.click_item(panel.table, 0)
    assert "Probably lost anyway: a wrong answer is" in panel.shot_note.text()


def test_a_workspace_remembers_its_files_and_says_what_became_of_them(
    user, launch, open_files, pick, compared, tmp_path
):
    def reopened():
        other = launch()
        pick(tmp_path / "work.dsbp")
        other.menu("Open…")
        if not other.window.decode.shots.isVisible():
            other.menu("Shots")
        assert not other.window.session.document.modified
        return other.window.decode.shots

    compared[3] = compared[3].rename(tmp_path / "predicted.01")
    open_files(*compared)
    pick(tmp_path / "work.dsbp")
    user.menu("Save")
    panel = reopened()
    assert (listed(panel), panel.complaint.text()) == ([1], "")
    compared[3].write_text("0\n1\n0\n0\n")
    panel = reopened()
    assert listed(panel) == [0]
    assert panel.complaint.text().startswith("predicted.01 has changed")
    compared[1].unlink()
    panel = reopened()
    assert listed(panel) == []
    assert panel.complaint.text().startswith("events.01 is no longer in")


def test_shots_outlast_a_scale_and_a_refusal_but_not_an_undo(
    user, panel, open_files, compared, write
):
    open_files(*compared[:3])
    user.type("Scale of the priors", "2")
    open_files(write("other.01", "10000\n"))
    assert (listed(panel), panel.complaint.text()[:16]) == ([2, 3], "other.01: Line 1")
    user.window.session.undo()
    user.window.session.undo()
    user.settle()
    assert (listed(panel), user.work.event_files) == ([], ())


def test_a_circuits_three_files_are_exported_and_open_together(
    user, open_files, pick, write, tmp_path
):
    open_files(write("line.dem", LINE))
    model, folder = user.work.model, tmp_path / "out"
    folder.mkdir()
    pick(folder / "mine-checks.npz")
    user.menu("Check matrix…")
    user.choose("Code", "steane")
    open_files(*sorted(folder.iterdir(), reverse=True))
    assert (user.work.model, user.work.model.name) == (model, "mine")
