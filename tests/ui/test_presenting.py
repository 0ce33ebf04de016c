"""A presentation, as it is seen from the back row."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QTextBrowser

from dsbp_gui.ui.graph.shapes import Text
from tests.ui.driver import RIGHT
from tests.ui.overlaps import overlaps, scene_on

# Each screen, and the pixels of type that read on it from the back row.
SCREENS = {(1366, 768): 18, (1920, 1080): 22}


def resize(user, size):
    user.window.resize(*size)
    for _ in range(5):  # each nested layout answers in a later round
        QApplication.processEvents()
    user.settle()


def present(user, size):
    user.press("F5")
    user.window.showNormal()  # the offscreen platform's screen is tiny
    resize(user, size)
    user.return_to_window()


def five_qubits(user):
    user.press("Home", "Right", "Right")
    return "I"


def failing(user):
    user.fail_on_the_papers_code()
    user.press("End")
    return "W"


def compared(user):
    failing(user)
    user.menu("The parallel schedule")
    return "A"


def tallied(user):
    failing(user)
    user.choose("Decoder preset", "Ensemble")
    return "W"


def lesson(user):
    user.menu("10. From a circuit to a graph")
    for entry in ("Next step", "Next step", "Show me", "Next step"):
        user.menu(entry)
    return ""


@pytest.mark.parametrize("size", SCREENS)
@pytest.mark.parametrize("scene", [five_qubits, failing, compared, tallied, lesson])
def test_the_graph_and_the_tools_grow_and_the_legend_does_not(user, scene, size):
    tab, least = user.window.decode, SCREENS[size]
    view, key = tab.stage.views[0], scene(user)
    user.press(*key)
    resize(user, size)
    canvas, radius, legend = view.size(), view.viewport.radius, tab.stage.legend.height()
    width = tab.tools.width()

    present(user, size)
    if not tab.diagnosis.isVisible():  # of the tools, only Why? stays open
        user.press(*key)
    resize(user, size)
    assert user.window.size().toTuple() == size
    assert view.width() >= canvas.width()
    assert view.height() >= canvas.height()
    assert view.viewport.radius >= radius
    assert tab.stage.legend.height() <= legend
    texts = [shape for shape in scene_on(view).live if isinstance(shape, Text)]
    assert min(text.size for text in texts) >= least
    assert not list(overlaps(scene_on(view)))
    (page,) = [each for each in tab.tools.findChildren(QTextBrowser) if each.isVisible()]
    assert page.fontInfo().pixelSize() >= least
    assert not page.horizontalScrollBar().isVisible()
    assert tab.tally.isVisible() == (scene is tallied)
    assert tab.tally.fontInfo().pixelSize() >= 18

    user.press("F5")
    resize(user, size)
    assert (view.size(), tab.tools.width()) == (canvas, width)
    assert page.fontInfo().pixelSize() == user.window.fontInfo().pixelSize()


@pytest.mark.parametrize("size", SCREENS)
def test_a_small_code_fills_the_screen_and_answers_the_pointer(user, size):
    present(user, size)
    view = user.window.decode.stage.views[0]
    across, down = np.ptp(scene_on(view).node_places[1], axis=0)
    assert across >= 0.7 * size[0]
    assert down >= 0.5 * size[1]
    user.click_node("z3", RIGHT)
    assert user.window.decode.selected_name == "z3"


def test_moving_a_node_in_a_presentation_leaves_the_others_in_their_places(user):
    before = user.picture.placement.points
    present(user, (1366, 768))
    user.drag(*user.place_of("E1"), QPoint(0, 30))
    user.press("F5")
    moved = np.abs(user.picture.placement.points - before).max(axis=1) > 1e-3
    assert np.flatnonzero(moved).tolist() == [0]


def test_the_history_grows_and_still_leads_to_a_node(user):
    failing(user)
    present(user, (1366, 768))
    user.press("H")
    resize(user, (1366, 768))
    rows = user.find("Beliefs by iteration")
    assert rows.width() / rows.chart.width == pytest.approx(1.5, abs=0.01)
    second = user.work.model.node_name(rows.chart.variables[1])
    user.click(rows, QPoint(rows.width() // 2, round(1.5 * (rows.chart.tops[1] + 4))))
    assert user.window.decode.selected_name == second
