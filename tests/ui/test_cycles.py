"""Many cycles in the window."""

import xml.etree.ElementTree as ET

import numpy as np
import pytest

from dsbp_gui.ui.widgets import Complaint
from tests.support import errors_of
from tests.ui.driver import RIGHT
from tests.ui.oracles import belongings


def in_cycles(user, code, cycles, error=""):
    user.set_up(code, eps_s="0.01")
    user.choose("Noise", f"{cycles} cycles")
    user.type("Error", error)


def complaints(user):
    return " ".join(each.text() for each in user.window.findChildren(Complaint) if each.isVisible())


def test_the_noise_control_keeps_the_error_and_can_be_undone(user):
    assert user.find("Noise").currentText() == "one shot"
    user.choose("Noise", "3 cycles")
    assert user.find("Error").text() == "X2@1"
    user.click_node("e1@2")
    user.choose("Code", "steane")
    assert user.work.model.cycles == 3
    user.press("Ctrl+Z")
    assert errors_of(user.work) == "X2@1 e1@2"
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (errors_of(user.work), user.find("Noise").currentText()) == ("X2", "one shot")
    assert not user.window.decode.stage.record.isVisible()


def test_any_number_can_be_typed_and_too_many_are_refused(user):
    user.set_up("bb144")
    user.choose("Noise", "other…")
    user.type("Number of cycles", "500")
    assert ("at most 137" in complaints(user), user.work.model.cycles) == (True, 0)
    user.type("Number of cycles", "4")
    assert (user.work.model.cycles, user.work.settings.eps_s, complaints(user)) == (4, 0.01, "")


@pytest.mark.parametrize(("code", "nodes"), [("five-qubit", 48), ("surface-3", 92)])
def test_small_cases_are_drawn_whole_with_each_flip_between_its_checks(user, code, nodes):
    in_cycles(user, code, 3, "X3@2 e1@1")
    assert len(user.drawn) == nodes
    earlier, flip, later = (user.place_of(name)[1] for name in ("z2@2", "e2@2", "z2@3"))
    assert earlier.x() < flip.x() < later.x()
    assert earlier.y() == flip.y() == later.y()
    texts = {t.strip() for t in ET.fromstring(user.window.decode.drawing().svg()).itertext()}
    assert {"cycle 1", "cycle 3", "perfect readout", "measured", "E5", "e4@3"} <= texts


def test_a_larger_case_opens_in_focus_with_time_in_order(user):
    in_cycles(user, "surface-5", 5, "X5@2 X22@2 Z13@4 e3@1")
    assert {"E5@2", "E13@4", "e3@1", "z3@1", "z3@2"} <= user.drawn
    user.choose("Lattice in time", "Layer by layer")
    checks = sorted((user.place_of(n)[1].x(), n[-1]) for n in user.drawn if n[0] == "z")
    assert [cycle for _, cycle in checks] == sorted(cycle for _, cycle in checks)
    user.press("End", "W")
    assert (user.tagged("first"), user.tagged("second")) == ({"E5@2", "E22@2"}, {"E12@2", "E17@2"})
    user.window.resize(1366, 768)
    user.settle()
    view = user.window.decode.stage.views[0]
    assert view.width() * view.height() >= 0.4 * 1366 * 768


def test_the_strip_shows_why_a_flip_lights_a_pair(user):
    in_cycles(user, "five-qubit", 3, "X1@2 e2@1")
    record = user.window.decode.stage.record
    strip, image = record.strip, record.grab().toImage()

    def filled(check, row):
        boxes = (strip.cells[4 * layer + check] for layer in range(4))
        return [
            int(image.pixelColor(int(b.left()) + 3, int(b.top()) + 14 * row + 4).lightness() < 150)
            for b in boxes
        ]

    assert (filled(1, 0), filled(1, 1)) == ([1, 0, 0, 0], [1, 1, 0, 0])
    assert (filled(3, 0), filled(3, 1)) == ([0, 1, 1, 1], [0, 1, 0, 0])
    assert "check sees a change" in user.window.decode.stage.legend.words
    user.click(record, strip.cells[7].center().toPoint())
    assert user.window.decode.selected_name == "z4@2"


def test_every_tool_works(user):
    in_cycles(user, "steane", 2, "X1@1 X2@1 Z7@3")
    tab = user.window.decode
    user.press("End", "W")
    assert user.verdict.startswith("✗ Logical error")
    assert tab.stage.verdicts[0].operators.full_text.split(":")[-1].split() == ["X1", "X2", "X3"]
    assert "Lost anyway" in tab.diagnosis.page.toPlainText()
    user.click("Shrink the error")
    assert errors_of(user.work) == "X1@1 X2@1"
    user.press("A")
    assert "lightest explanation is X3@1" in tab.exact.page.toPlainText()
    user.press("N", "H")
    user.click("Run census")
    assert "all 75" in tab.census.summary.text().lower()
    for name in ("E1@1", "E2@1"):
        user.click_node(name, RIGHT)
        user.click("Erase")
    assert user.verdict.startswith("✓")
    user.menu("The parallel schedule")
    assert len(tab.history.rows.chart.timelines) == 2


def test_a_code_is_edited_renamed_and_saved_under_its_cycles(user, pick, tmp_path):
    in_cycles(user, "five-qubit", 3, "X3@2")
    user.press("Ctrl+3")
    assert user.window.code.graph.picture.placement.model.nodes == 13
    user.click("Protect against syndrome errors")
    user.type("Name of the code", "mine")
    assert (user.work.model.cycles, [each.name for each in user.work.own_models]) == (3, ["mine"])
    user.press("Ctrl+1")
    user.type("Error", "Y1@4 e5@3")
    before, path = belongings(user), pick(tmp_path / "a.dsbp")
    user.menu("Save")
    user.menu("New workspace")
    user.window.files.open_sources([path])
    user.settle()
    assert belongings(user) == before


def test_a_curve_has_cycles_a_rate_per_cycle_and_failing_shots(user):
    user.press("Ctrl+2")
    user.choose("Code", "surface-3")
    user.choose("Noise", "3 cycles")
    user.click(user.window.simulate.start_button)
    user.finish_run()
    chart = user.window.simulate.chart
    whole = np.array([10 ** spot.place.y() for spot in chart.spots])
    user.choose("Vertical axis", "Per cycle")
    assert [10 ** spot.place.y() for spot in chart.spots] == pytest.approx(
        1 - (1 - whole) ** (1 / 3)
    )
    assert "per cycle" in chart.plotItem.titleLabel.text
    user.click(chart.viewport(), chart.pixel_of(chart.spots[2]).toPoint())
    user.click_item(user.window.simulate.details.table, 0)
    assert (user.window.tab, user.work.model.cycles, user.verdict[0]) == ("decode", 3, "✗")


def test_cycles_with_a_vote_are_refused_with_the_reason(user):
    user.press("Ctrl+2")
    user.choose("Syndrome noise", "same as data")
    user.choose("Repeated measurements", "best of 3")
    user.choose("Noise", "3 cycles")
    assert "majority vote cannot be combined" in complaints(user)
    assert user.find("Noise").currentText() == "one shot"


def test_the_strip_has_a_check_whose_wrong_measurement_hides_an_error(user):
    user.set_up("five-qubit", eps_s="0.01")
    user.choose("Noise", "2 cycles")
    user.type("Error", "X1@2 e4@2 X1@3")  # X1 lights z4 alone
    strip = user.window.decode.stage.record.strip
    assert (strip.measured.any(), strip.listed) == (False, [3])
