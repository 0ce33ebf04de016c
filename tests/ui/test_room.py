"""The window on small screens."""

import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QSplitter

from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.ui.widgets import Fitted
from dsbp_gui.workspace.edits import with_model


def area(widget):
    return widget.width() * widget.height()


@pytest.mark.parametrize("key", "IWANH")
def test_with_one_tool_the_graph_keeps_two_fifths_of_the_window(user, key):
    user.window.resize(1366, 768)
    user.set_up("surface-5", "X5 X22")
    user.press(key)
    assert user.window.decode.tools.isVisible()
    assert area(user.window.decode.stage.views[0]) >= 0.4 * area(user.window)


def test_the_sidebar_folds_and_panels_resize(user):
    view = user.window.decode.stage.views[0]
    width = view.width()
    user.click("Fold the sidebar")
    assert view.width() > width + 200
    user.press("Ctrl+B", "W")
    width = view.width()
    user.drag(
        user.window.findChild(QSplitter, "graph_and_tools").handle(1),
        QPoint(1, 50),
        QPoint(-100, 0),
    )
    user.settle()
    assert view.width() <= width - 100


def fits(window):
    least = window.minimumSizeHint()
    return least.width() <= 960 and least.height() <= 520


@pytest.mark.parametrize("tab", ["Ctrl+1", "Ctrl+2", "Ctrl+3"])
@pytest.mark.parametrize("tool", "IWAN")
def test_it_fits_960_by_520_with_a_lesson_and_every_tool(user, tab, tool):
    user.menu("2. Reading a Tanner graph")
    user.window.session.edit("choose", with_model(user.work, catalogue_model("hp129-ds")))
    user.type("Error", "e3 e34")
    user.menu("The parallel schedule")
    user.click_node("z3")
    user.press("W" if tool == "I" else "I", tool, "H", tab)
    user.window.resize(960, 520)
    user.settle()
    assert fits(user.window), user.window.minimumSizeHint()


def test_a_scroll_bar_takes_no_room_from_the_sidebars_controls(user):
    width = user.find("Error").width()
    user.window.resize(960, 420)
    user.settle()
    sidebar = user.window.decode.sidebar
    assert sidebar.verticalScrollBar().isVisible()
    assert user.find("Error").width() >= width
    assert sidebar.widget().width() <= sidebar.viewport().width()


def test_no_verdict_or_caption_is_cut_short(user):
    user.fail_on_the_papers_code()
    user.menu("Memory BP")
    user.press("W", "End")
    user.window.resize(960, 520)
    user.settle()
    assert user.window.size().toTuple() == (960, 520)
    texts = [each for each in user.window.decode.findChildren(Fitted) if each.isVisible()]
    assert len(texts) == 8
    assert [each.full_text for each in texts if not each.fits] == []


def test_the_overview_of_the_matrix_scrolls_the_grid(user):
    user.choose("Code", "hp129-ds")
    user.press("Ctrl+3")
    overview, grid = user.find("Overview of the matrix"), user.window.code.editor.grid
    user.click(overview, overview.area.bottomRight().toPoint() - QPoint(1, 1))
    assert grid.viewport().rect().intersects(grid.visualRect(grid.model().index(100, 128)))


def test_the_gallery_renders_a_scene_in_both_themes(tmp_path):
    script = Path(__file__).parents[2] / "scripts" / "gallery.py"
    subprocess.run([sys.executable, script, tmp_path, "failing-surface-9"], check=True)
    shades = []
    for theme in ("light", "dark"):
        with Image.open(tmp_path / f"failing-surface-9-{theme}.png") as image:
            assert image.size == (1366, 768)
            shades.append(image.convert("L").getpixel((100, 700)))
    assert shades[0] > 200 > 60 > shades[1]
