import math
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QSpinBox, QWidget

from dsbp_gui import FaultModel
from dsbp_gui.codes import pauli
from dsbp_gui.ui.widgets import Complaint
from dsbp_gui.ui.widgets.theme import LIGHT
from dsbp_gui.workspace.own_models import with_own_model
from tests.models.support import CHAIN
from tests.support import errors_of
from tests.ui.driver import RIGHT


def decision(user, side=0):
    return pauli.to_string(user.state.sides[side].frame.decision[: user.work.model.code.n])


def problems(user):
    return " ".join(p.text() for p in user.window.findChildren(Complaint) if p.isVisible())


def test_the_first_screen_is_calm_and_plays_to_a_verdict(user):
    tab = user.window.decode
    assert (user.work.model.code.name, errors_of(user.work)) == ("five-qubit-ds", "X2")
    assert "press Play" in tab.toolbar.hint.full_text
    assert not tab.tools.isVisible()
    assert not tab.history.isVisible()
    user.choose("Speed", "Fastest")
    user.click("Play")
    user.wait(lambda: not tab.transport.playing)
    assert user.narration == "The hard decision is X2, which explains every check."
    assert not user.window.isWindowModified()


def test_parallel_oscillates_and_serial_succeeds(user):
    user.set_up("five-qubit")
    user.click_node("E4")
    user.click_node("E4")
    assert (user.find("Error").text(), user.find("Syndrome").text()) == ("Y4", "1111")
    assert user.verdict == "✓ Corrected after 1 iteration"
    user.choose("Schedule", "parallel")
    assert user.verdict == "✗ Not converged after 12 iterations"
    seen = []
    for _ in range(4):
        user.press("Shift+Right")
        seen.append(decision(user))
    assert seen == ["YYYYY", "IIIII"] * 2


def test_keys_and_the_slider_move_through_the_steps(user):
    for key, step in [
        ("Right", 1),
        ("PgDown", 2),
        ("Left", 1),
        ("End", 11),
        ("Right", 11),
        ("Shift+Left", 0),
    ]:
        user.press(key)
        assert user.work.step == step
    slider = user.find("Timeline")
    user.click(slider, QPoint(slider.width() // 2, 8))
    assert user.work.step in (5, 6)
    user.press("Space")
    assert user.window.decode.transport.playing
    user.click_node("E1")
    assert not user.window.decode.transport.playing


def test_a_step_changes_the_pixels_unless_only_motion_is_turned_off(user):
    view = user.window.decode.stage.views[0]
    user.press("Right")
    setting_out = view.grab().toImage()
    user.wait(lambda: view.grab().toImage() != setting_out)
    user.menu("Motion")
    user.press("Right")
    still = view.grab().toImage()
    user.qtbot.wait(150)
    assert view.grab().toImage() == still


def test_brush_flip_clear_undo_and_redo(user):
    user.choose("Brush", "Only Z")
    user.click_node("E1")
    user.click_node("e3")
    assert errors_of(user.work) == "Z1 X2 e3"
    user.click("Clear")
    user.press("Ctrl+Z", "Ctrl+Z")
    assert errors_of(user.work) == "Z1 X2"
    user.press("Ctrl+Shift+Z")
    assert user.find("Error").text() == "Z1 X2 e3"


def test_errors_by_keyboard_alone(user):
    user.press("C", "Down", "Down", "Down", "Y", "K", "Return")
    assert errors_of(user.work) == "Y3 e1"


def test_random_errors(user):
    user.choose("Code", "hp129-ds")
    user.click("Random")
    assert user.work.faults.weight >= 1
    user.click("More")
    user.find("Weight of a random error").setValue(7)
    user.click("Random")
    assert user.work.faults.weight == 7


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("Error", "X9", "1 to 5"),
        ("Error", "e9", "1 to 5"),
        ("Syndrome", "101", "length 3"),
        ("Prior data error rate", "2", "probability"),
        ("Prior syndrome error rate", "<b>x", "'<b>x' is not a number"),
    ],
)
def test_bad_input_is_explained_beside_the_field_and_kept(user, field, text, cause):
    before = user.work
    user.type(field, text)
    assert cause in problems(user)
    assert user.find(field).text() == text
    assert user.work is before


def test_dragging_moves_a_node_or_the_view(user):
    view, start = user.place_of("E2")
    user.drag(view, start, QPoint(-60, 30))
    assert (user.place_of("E2")[1] - start - QPoint(-60, 30)).manhattanLength() <= 2
    assert errors_of(user.work) == "X2"
    user.press("Ctrl+Z")
    user.drag(view, QPoint(5, 5), QPoint(40, 0))
    assert user.place_of("E2")[1] == start + QPoint(40, 0)
    user.press("+", "0")
    assert user.place_of("E2")[1] == start


@pytest.mark.parametrize("layout", ["Columns", "Code geometry", "Force-directed"])
def test_every_layout_keeps_the_nodes_apart(user, layout):
    user.choose("Code", "hp129-ds")
    user.click("Whole graph")
    user.choose("Layout", layout)
    points = user.window.decode.stage.views[0].picture.placement.points
    main = np.delete(points, np.s_[129:230], axis=0)
    assert np.sort(np.linalg.norm(main[:, None] - main, axis=2), axis=1)[:, 1].min() > 0.7


def shown_number(text):
    text = re.sub(r"[()]", "", text).replace("−", "-")
    near_one = re.fullmatch(r"(-?1)([-+].+)", text)
    return float(near_one[1]) + float(near_one[2]) if near_one else float(text)


@pytest.mark.parametrize("alpha", ["1", "0.8"])
def test_the_inspectors_terms_give_its_results(user, alpha):
    user.click("More")
    user.type("Memory α", alpha)
    user.press(*["Right"] * 8)
    user.click_node("E2", RIGHT)
    page = user.window.decode.inspector.page
    rows = [
        re.findall(r"<td.*?>(.*?)</td>", row)
        for row in page.markup.split("</table>")[0].split("<tr>")[2:]
    ]
    powers = [float((re.findall(r"<sup>(.*?)</sup>", row[0]) or [1])[0]) for row in rows[:-1]]
    values = np.array(
        [[shown_number(re.sub("<.*?>", "", cell)) for cell in row[1:]] for row in rows]
    )
    products = (values[:-1] ** np.array(powers)[:, None]).prod(axis=0)
    assert products / products.sum() == pytest.approx(values[-1], rel=0.02)
    assert ("α = 0.8" in page.toPlainText()) == (alpha == "0.8")

    user.click_node("z3")
    answers = re.findall(r"to \w+: δ = (.*) = (.*)", page.toPlainText())
    assert len(answers) == 5
    for terms, result in answers:
        product = math.prod(map(shown_number, terms.split(" × ")))
        assert product == pytest.approx(shown_number(result), abs=1e-3)


def test_hovering_over_a_term_lights_its_edge_and_a_click_opens_it(user):
    user.click_node("E2", RIGHT)
    page, graph = user.window.decode.inspector.page, user.state.shot.model
    cursor = page.document().find("check 4")
    cursor.setPosition(cursor.position() - 3)
    place = page.cursorRect(cursor).center()
    QTest.mouseMove(page.viewport(), place + QPoint(1, 0))
    QTest.mouseMove(page.viewport(), place)
    (edge,) = user.window.decode.stage.views[0].picture.marks.edges
    assert (graph.edge_variable[edge], graph.edge_check[edge]) == (1, 3)
    user.click(page.viewport(), place)
    assert user.window.decode.inspector.title.full_text == "X edge, E2 to check 4"


def test_an_edge_can_be_clicked_and_shown_in_other_units(user):
    (view, start), (_, end) = user.place_of("E1"), user.place_of("z1")
    user.click(view, (start + end) / 2)
    user.choose("Units", "log-likelihood ratios")
    assert (
        f"= {math.log((1 - 0.02 / 3) / (0.02 / 3)):.4g}"
        in user.window.decode.inspector.page.toPlainText()
    )


def test_erasing_qubits_changes_the_decoding(user):
    user.set_up("five-qubit", "X1 Z2")
    assert user.verdict.startswith("✗")
    for name in ("E1", "E2"):
        user.click_node(name, RIGHT)
        user.click("Erase")
    assert user.verdict.startswith("✓")
    user.type("Prior of this node", "")
    assert [qubit for qubit, _ in user.work.settings.qubit_priors] == [0]


def test_going_past_convergence_keeps_the_verdict(user):
    user.menu("Go on past convergence")
    assert (user.state.watched.timeline.iterations, user.verdict) == (
        12,
        "✓ Corrected after 1 iteration",
    )


def test_side_by_side_is_linked_and_marks_differences(user):
    user.set_up("five-qubit", "Y4")
    user.menu("The parallel schedule")
    user.press("Shift+Right", "+")
    left, right = user.window.decode.stage.views
    assert (decision(user, 0), decision(user, 1)) == ("IIIYI", "YYYYY")
    assert user.tagged("differ") == {"E1", "E2", "E3", "E5"}
    assert left.viewport == right.viewport
    user.press("End")
    assert user.state.sides[1].frame.step.iteration == 12


def test_a_split_belief_is_drawn_and_its_remedy_works(user):
    user.set_up("surface-5", "X5 X22")
    user.click("Why?")
    assert "(A) X5 X22 and (B) X12 X17" in user.window.decode.diagnosis.page.toPlainText()
    assert (user.tagged("first"), user.tagged("second")) == ({"E5", "E22"}, {"E12", "E17"})
    user.click("Apply the remedy")
    user.press("End")
    assert user.verdict.startswith("✓")
    assert user.find("Decoder preset").currentText() == "BP + OSD"


def test_osd_can_be_followed(user):
    user.set_up("surface-5", "X5 X22")
    user.choose("Decoder preset", "BP + OSD")
    user.press("End", "Left", "Left", "Left")
    assert "by OSD" in user.verdict
    assert "ranks all 75 possible faults" in user.narration
    four = {"E5", "E12", "E17", "E22"}
    assert user.tagged("noted") >= four
    user.press("Right")
    assert "keeps 24 faults as a basis" in user.narration
    # The four make a stabilizer, so the last of them depends on the others.
    assert len(four & user.tagged("chosen")) == 3
    assert four - user.tagged("chosen") <= user.tagged("noted")
    user.press("Right")
    assert user.tagged("chosen") in ({"E5", "E22"}, {"E12", "E17"})
    user.press("Right")
    assert "each of the 51 faults that its first solution could not use" in user.narration


@pytest.mark.parametrize(
    ("code", "error", "words"),
    [
        ("five-qubit", "Y4", "BP's fault"),
        ("shor", "X1 X2", "Lost anyway"),
        ("hp129", "X1", "limited to"),
    ],
)
def test_the_exact_answer_says_who_is_to_blame(user, code, error, words):
    user.set_up(code, error)
    user.choose("Schedule", "parallel")
    user.menu("Exact")
    assert words in user.window.decode.exact.page.toPlainText()


def test_a_census_row_opens_and_fails_alike(user):
    user.set_up("hp129")
    user.type("Prior data error rate", "0.001")
    user.choose("Schedule", "parallel")
    user.menu("Census")
    user.click("Run census")
    census = user.window.decode.census
    assert "30 of all 387" in census.summary.text()
    assert user.tagged("often")
    user.click_item(census.table, 2)
    cells = [census.table.model().index(2, column).data() for column in range(2)]
    assert cells == [errors_of(user.work), user.state.watched.outcome.verdict.replace("-", " ")]
    user.choose("Schedule", "serial")
    assert (census.table.model().rowCount(), "387" in census.summary.text()) == (0, False)


def test_a_bare_syndrome_claims_no_success(user):
    user.type("Syndrome", "10001")
    assert user.verdict == "Syndrome explained after 1 iteration"
    assert not user.state.shot.faults.any()
    user.click_node("e5")
    assert user.work.measured == (0,)


def test_four_cycles_are_drawn(user):
    user.choose("Code", "example")
    user.click_node("E1", RIGHT)
    user.click("4-cycles")
    assert user.picture.marks.edges == {0, 1, 3, 4}


def test_presenting_shows_the_graph_alone_and_obeys_a_clicker(user):
    user.press("I", "F5")
    user.return_to_window()
    tab = user.window.decode
    assert user.window.isFullScreen()
    assert not any(
        w.isVisible() for w in (tab.sidebar, tab.tools, tab.toolbar, user.window.menuBar())
    )
    assert float(re.search(r"([\d.]+)pt", tab.transport.captions[0].markup)[1]) >= 14
    user.press("PgDown", "PgDown", "PgUp", "Esc")
    assert user.work.step == 1
    assert tab.tools.isVisible()
    assert not user.window.isFullScreen()


def test_every_control_has_a_name_and_a_tooltip(user):
    controls = [
        widget
        for widget in user.window.findChildren(QWidget)
        if isinstance(widget, QAbstractButton | QComboBox | QLineEdit | QSpinBox)
        and not widget.objectName().startswith(("qt_", "Scroll"))
        and widget.metaObject().className() != "QTableCornerButton"
    ]
    assert len(controls) > 70
    assert [
        widget for widget in controls if not (widget.accessibleName() and widget.toolTip())
    ] == []


def test_preferences_and_layout_persist(launch):
    first = launch()
    first.menu("Dark")
    first.press("L")
    first.window.resize(780, 590)
    first.window.close()
    second = launch()
    assert second.window.decode.stage.views[0].grab().toImage().pixelColor(2, 2).lightness() < 50
    assert second.window.height() == 590
    assert second.action("Beliefs on a log scale").isChecked()


def test_help_lists_keys_and_words(user):
    for entry, words in (("Keyboard shortcuts", "Play or pause"), ("Glossary", "Degenerate")):
        user.menu(entry)
        assert words in user.find(entry).toPlainText()


def test_a_model_built_by_hand_is_drawn_and_explained(user):
    model = FaultModel.build(*CHAIN)
    user.window.session.edit("open", with_own_model(user.work, model))
    user.settle()
    user.click_node("link")
    user.press("End")
    assert (user.find("Error").text(), user.find("Syndrome").text()) == ("link", "110")
    assert user.verdict.startswith("✓ Corrected")
    svg = ET.fromstring(user.window.decode.drawing().svg())
    assert {*CHAIN[0], *CHAIN[1]} <= {text.strip() for text in svg.itertext()}
    view, link = user.place_of("link")
    image = view.grab().toImage()
    assert image.pixelColor(link).name() == LIGHT.suspicion.lower()
    for check in ("A", "B"):
        user.click(view, (link + user.place_of(check)[1]) / 2)
        assert user.window.decode.inspector.title.full_text == f"Edge, link to check {check}"
    for keys in (["W"], ["A"], ["H"], ["Ctrl+3"], ["Ctrl+2", "Ctrl+R"]):
        user.press(*keys)
    user.finish_run()
    assert len(user.window.simulate.chart.spots) == 7
