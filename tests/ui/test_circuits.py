import sys

import pytest
import stim
from PySide6.QtWidgets import QApplication

from dsbp_gui import DecoderSettings, decode_batch, load_model
from dsbp_gui.models.faults import Observed
from dsbp_gui.workspace.opening import open_workspace
from tests.ui.driver import RIGHT
from tests.ui.oracles import check_screen


@pytest.fixture
def files(tmp_path):
    circuit = stim.Circuit(load_model("surface-circuit-3").circuit)
    circuit.to_file(tmp_path / "memory.stim")
    lit, flips = circuit.compile_detector_sampler(seed=1).sample(600, separate_observables=True)
    stim.write_shot_data_file(data=lit, path=tmp_path / "a.b8", format="b8", num_detectors=24)
    stim.write_shot_data_file(data=flips, path=tmp_path / "obs.01", format="01", num_observables=1)
    return [tmp_path / name for name in ("obs.01", "a.b8", "memory.stim")], lit, flips


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.menu("Paste a code")


def test_a_circuit_and_its_shots_open_together_and_a_failure_is_explained(user, pick, files):
    paths, lit, flips = files
    pick(*paths)
    user.menu("Open…")
    user.choose("Decoder preset", "BP + OSD")
    answers = decode_batch(load_model(paths[2]), lit, DecoderSettings(osd=True)).observables
    wrong, panel = (answers != flips).any(axis=1).nonzero()[0], user.window.decode.shots
    assert f"{wrong.size} of 600 shots in a.b8 fail" in panel.summary.text()
    user.click_item(panel.table, 1)
    assert user.work.syndrome.tolist() == lit[wrong[1]].tolist()
    assert user.verdict.startswith("✗ Logical error")
    assert {f"D{d}" for d in lit[wrong[1]].nonzero()[0]} <= user.drawn
    for key in "WAIHN":
        user.window.decode.setFocus()
        user.press(key)
        check_screen(user)
        if key == "W":
            assert "gives the right observables" in user.window.decode.diagnosis.page.toPlainText()
            assert user.tagged("first")
    user.choose("Code", "steane")
    assert not panel.is_offered


def test_pasted_circuit_typed_detectors_and_the_gate_behind_a_fault(user):
    paste(user, "D1")
    assert "Open their circuit first" in user.dismiss_message()
    paste(user, load_model("repetition-circuit-3").circuit)
    paste(user, "D1 L0")
    assert (user.work.observed, user.verdict[:11]) == (Observed((0,)), "✓ Corrected")
    user.type("Observed flips", "none")
    assert user.verdict.startswith("✗ Logical error")
    user.type("Syndrome", "D0 D2")
    assert user.verdict.startswith("Syndrome explained")
    user.click_node("F2", RIGHT)
    text = user.window.decode.inspector.page.toPlainText()
    assert all(words in text for words in ("D0 D2", "Tick 3: X1, from X_ERROR(0.005) on qubit 1"))


def test_min_sum_shows_its_own_formula_and_takes_its_scaling_away_again(user):
    user.click("More")
    user.choose("Check rule", "min-sum")
    user.type("Min-sum scaling", "0.625")
    user.window.decode.setFocus()
    user.press("End")
    user.click_node("z1")
    assert "0.625 × (−1) × min(" in user.window.decode.inspector.page.toPlainText()
    user.choose("Check rule", "sum-product")
    assert (user.work.settings.rule, user.work.settings.scaling) == ("sum-product", 1)


def test_simulate_over_scales_open_a_failure_and_save(user, pick, files, tmp_path, monkeypatch):
    pick(files[0][2])
    user.menu("Open…")
    user.menu("Simulate tab")
    user.type("Lowest scale", "0.7")
    user.click(user.window.simulate.start_button)
    user.finish_run()
    chart = user.window.simulate.chart
    assert [spot.point.task.level for spot in chart.spots] == [0.7, 1]
    user.click(chart.viewport(), chart.pixel_of(chart.spots[0]).toPoint())
    user.click_item(user.window.simulate.details.table, 0)
    assert (user.find("Scale of the priors").text(), user.verdict[0]) == ("0.7", "✗")
    user.type("Observed flips", "L0")
    path = pick(tmp_path / "work.dsbp")
    user.menu("Save")
    files[0][2].unlink()
    monkeypatch.setitem(sys.modules, "stim", None)
    opened = open_workspace(path)
    assert opened.same_work(user.work)
    assert (opened.model.circuit, opened.model.coordinates) == (
        user.work.model.circuit,
        user.work.model.coordinates,
    )


def test_new_builds_a_memory_and_the_code_tab_shows_it(user):
    user.menu("New code…")
    user.find("Construction").setCurrentIndex(4)
    user.find("Circuit distance").setText("3")
    user.click("Build")
    assert user.work.model.name == "surface-circuit-3-r5"
    assert "REPEAT 4" in user.window.code.source.circuit.toPlainText()
