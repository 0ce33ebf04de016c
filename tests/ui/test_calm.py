"""The picture stays readable: nothing overlaps, marks differ, and inspecting moves nothing."""

import importlib.util
from pathlib import Path

import numpy as np
import pytest

from dsbp_gui.ui.graph.glyphs import Badge, Tag
from dsbp_gui.ui.graph.shapes import Curves, Text
from dsbp_gui.ui.graph.view import GraphView
from dsbp_gui.ui.widgets.theme import LIGHT
from dsbp_gui.workspace.saving import save_workspace
from tests.ui.driver import RIGHT
from tests.ui.overlaps import overlaps, scene_on

GALLERY = Path(__file__).parents[2] / "scripts" / "gallery.py"


def load_gallery():
    spec = importlib.util.spec_from_file_location("gallery", GALLERY)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def gallery(user, monkeypatch):
    """The gallery's scenes, which here wait for the picture and not for Why?'s last word."""
    module = load_gallery()
    jobs = (user.state.job, user.window.decode.diagnosis.job)
    module.settle = lambda _: user.wait(lambda: not any(job.running for job in jobs))
    user.window.resize(*module.SIZE)
    return module


def scene(user):
    return scene_on(user.window.decode.stage.views[0])


def written(user):
    return [text.text.replace("\N{NO-BREAK SPACE}", " ") for text in scene(user).labels]


def test_no_label_lies_on_anything_in_the_gallerys_shots(user, gallery):
    found = {}
    for name, show in gallery.SHOTS.items():
        show(user.window)
        gallery.settle(user.window)
        for view in user.window.decode.stage.views[: len(user.work.decoders)]:
            drawn, placement = scene_on(view), view.picture.placement
            own = overlaps(drawn)
            if placement.whole:
                words = {word.strip(",") for text in drawn.labels for word in text.text.split()}
                own += [f"{each} has no label" for each in user.drawn - words]
            if own:
                found[name] = own
    assert found == {}


@pytest.mark.parametrize("name", sorted({*load_gallery().GRAPHS} - {*load_gallery().SHOTS}))
def test_no_label_lies_on_anything_in_the_gallerys_other_graphs(user, name):
    gallery = load_gallery()
    user.window.resize(*gallery.SIZE)
    shown = gallery.GRAPHS[name](user.window) or user.window
    user.wait(lambda: not user.state.job.running)
    views = [view for view in shown.findChildren(GraphView) if view.isVisible()]
    assert views
    assert [each for view in views for each in overlaps(scene_on(view))] == []


def test_the_search_for_overlaps_finds_them(user):
    drawn = scene(user)
    x, y = drawn.node_places[1][0]
    extra = Text(x, y, "here", drawn.labels[0].ink, 12)
    vars(drawn)["labels"] = [*drawn.labels, extra, extra._replace(text="a longer one")]
    assert {"here on a longer one", "a longer one on a node", "here on an edge"} <= {
        *overlaps(drawn)
    }


def test_a_string_in_cycles_runs_from_edge_to_edge(user, gallery):
    gallery.SCENES["string-in-cycles"](user.window)
    assert user.find("Lattice in time").currentText() == "From above"
    row = [user.place_of(f"E{qubit}@4")[1] for qubit in (4, 12, 5, 13, 6)]
    assert np.ptp([place.y() for place in row]) <= 2
    steps = np.diff([place.x() for place in row])
    assert steps.min() > 60
    assert np.ptp(steps) <= 2
    assert written(user).count("prior 1 %") == 5


def test_wrong_measurements_open_layer_by_layer_at_their_checks_height(user, gallery):
    gallery.SCENES["layers-surface-5"](user.window)
    assert user.find("Lattice in time").currentText() == "Layer by layer"
    line = [user.place_of(name)[1] for name in ("e7@2", "z7@3", "e7@3", "z7@4")]
    assert np.diff([place.x() for place in line]).min() > 40
    assert np.ptp([place.y() for place in line]) <= 10
    user.choose("Lattice in time", "From above")
    assert (user.place_of("z7@3")[1] - user.place_of("z7@4")[1]).manhattanLength() < 120


def test_the_way_of_seeing_the_lattice_is_saved(user, gallery, tmp_path):
    gallery.SCENES["layers-surface-5"](user.window)
    user.choose("Lattice in time", "From above")
    save_workspace(user.work, tmp_path / "above.dsbp")
    gallery.SCENES["layers-surface-5"](user.window)
    assert user.find("Lattice in time").currentText() == "Layer by layer"
    user.window.files.open_sources([tmp_path / "above.dsbp"])
    user.wait(lambda: user.find("Lattice in time").currentText() == "From above")


def test_a_circuits_whole_graph_has_every_detector_and_few_faults(user, gallery):
    gallery.SCENES["circuit-whole"](user.window)
    faults = {name for name in user.drawn if name[0] == "F"}
    chosen = np.flatnonzero(user.state.watched.frame.decision)
    assert len(user.drawn - faults) == 120
    assert {*gallery.CIRCUIT_SHOT.split(), *(f"F{fault}" for fault in chosen)} <= faults
    assert len(faults) < 30


def test_a_selected_fault_is_named_and_drawn_in_its_circuit(user, gallery):
    gallery.SCENES["circuit-fault"](user.window)
    user.settle()
    page = user.window.decode.inspector.page
    assert "X on qubit 42 and Z on qubit 52 after the CX of tick 10" in page.toPlainText()
    assert "<img" in page.markup
    assert "X18, tick 9" in written(user)


def test_the_truth_and_the_answer_differ_without_colour(user, gallery):
    gallery.SCENES["logical-surface-9"](user.window)
    drawn = scene(user)
    pens = [shape.pen for shape in drawn.live if isinstance(shape, Curves)]
    truth, answer = (next(i for i, p in enumerate(pens) if p.ink.role == f"tone{t}") for t in "01")
    assert pens[answer + 1].ink.role == "canvas"  # which leaves two rails
    assert pens[truth + 1].ink.role != "canvas"
    tags = [tuple(each.places[0]) for each in drawn.node_marks[1:]]
    assert all(isinstance(each.glyphs[0], Tag) for each in drawn.node_marks[1:])
    assert all(isinstance(glyph, Badge) for glyph in drawn.node_marks[0].glyphs)
    assert len(tags) <= len(user.tagged("second") | user.tagged("place"))


@pytest.mark.parametrize("how", ["right-click", "tab", "key"])
def test_inspecting_moves_nothing_and_hides_nothing(user, how):
    user.set_up("bb144", "X16 X39 Z47 Z100 X111 Z115 e78 e123", "0.02")
    user.type("Prior data error rate", "0.03")
    user.press("End")
    usual = user.drawn
    user.click("Why?")
    before = {name: user.place_of(name)[1] for name in user.drawn}, user.picture.marks.highlights
    assert user.drawn != usual
    if how == "right-click":
        user.click_node("E39", RIGHT)
    elif how == "tab":
        user.click("Inspector")
    else:
        user.press("I")
    assert user.window.decode.inspector.isVisible()
    after = {name: user.place_of(name)[1] for name in user.drawn}, user.picture.marks.highlights
    assert after == before
    user.click("Close the tools")
    assert (user.drawn, user.picture.marks.highlights) == (usual, ())


def test_the_next_failure_turns_from_an_empty_inspector_back_to_why(user):
    user.set_up("surface-5", "X5 X22")
    user.click("Why?")
    user.click_node("E5", RIGHT)
    user.click("Next failure")
    user.wait(user.window.decode.diagnosis.isVisible)


def test_osds_marks_do_not_claim_to_be_right(user, gallery):
    gallery.SCENES["osd-basis"](user.window)
    for _ in range(3):
        tags = [each.glyphs[0] for each in scene(user).node_marks[1:]]
        assert tags
        for tag in tags:
            red, green, _ = bytes.fromhex(LIGHT.tones[tag.tone][1:])
            assert tag.text != "✓"
            assert green < red + 20
        user.press("Right")


def test_the_legend_says_on_which_side_a_shared_mark_means_what(user, gallery):
    options = {"tool": "diagnosis", "comparison": "parallel", "eps_d": 0.09, "osd": True}
    gallery.shot("surface-9", gallery.OSD_SHOT, **options)(user.window)
    user.settle()
    words = user.window.decode.stage.legend.words
    assert {"left: the decoder's answer", "right: OSD's answer"} <= set(words)


def test_the_first_screen_tells_the_truth_from_the_guess(user):
    heads = [shape.text for shape in scene(user).ground if isinstance(shape, Text)]
    assert "letter: the decoder's guess" in heads
    assert "the true error" in written(user)
    user.click("Clear")
    assert "no error yet" in user.window.decode.stage.verdicts[0].title.full_text
    user.type("Prior syndrome error rate", "0")
    user.type("Error", "e2")
    assert [name for name in user.drawn if name[0] == "e"] == ["e2"]


def test_the_tools_tabs_replace_their_buttons(user):
    button = user.find("Why?")
    user.click(button)
    assert not button.isVisible()
    user.click("Close the tools")
    assert button.isVisible()


def test_no_number_breaks_in_the_inspector(user):
    user.set_up("surface-5", "X5 X22")
    user.type("Prior data error rate", "0.05")
    user.press("End")
    user.click_node("E5", RIGHT)
    page = user.window.decode.inspector.page
    block, lines = page.document().begin(), []
    while block.isValid():
        if block.text().replace(".", "").isdigit():
            lines.append(block.layout().lineCount())
        block = block.next()
    assert set(lines) == {1}
    assert page.horizontalScrollBar().maximum() == 0


def test_simulate_starts_with_the_decode_tabs_decoder(user):
    user.choose("Decoder preset", "BP + OSD")
    user.window.show_tab("simulate")
    (curve,) = user.work.experiment.curves
    assert (curve.decoder.osd, curve.eps_s_multiple) == (True, 1)
    assert user.find("Decoder preset").currentText() == "BP + OSD"
    assert "colour-circuit-3" in user.choices("Code")


@pytest.mark.parametrize("name", ["surface-5", "hamming", "surface-circuit-3"])
def test_simulate_starts_with_a_code_that_the_user_has_chosen(user, name):
    user.choose("Code", name)
    user.window.show_tab("simulate")
    assert [curve.model.name for curve in user.work.experiment.curves] == [name]
    assert user.work.experiment.shown_tasks


@pytest.mark.parametrize("name", ["surface-5", "repetition-circuit-3"])
@pytest.mark.parametrize("is_opened", [False, True])
def test_simulate_does_not_stay_on_a_model_that_was_left(user, tmp_path, is_opened, name):
    if is_opened:
        (path := tmp_path / "mine.txt").write_text("ZZI\nIZZ")
        user.window.files.open_sources([path])
        user.wait(lambda: user.work.model.name == "mine")
    else:
        user.choose("Code", "surface-circuit-3")
    user.choose("Code", name)
    user.choose("Decoder preset", "Ensemble")
    user.window.show_tab("simulate")
    (curve,) = user.work.experiment.curves
    assert (curve.model.name, curve.decoder.tries) == (name, 24)


@pytest.mark.parametrize("text", ["ZZI\nIZZ", "X_ERROR(0.1) 0\nM 0\nDETECTOR rec[-1]"])
def test_simulate_takes_the_decoder_for_a_model_of_ones_own_too(user, tmp_path, text):
    (path := tmp_path / "mine.txt").write_text(text)
    user.window.files.open_sources([path])
    user.wait(lambda: user.work.model.name == "mine")
    user.choose("Decoder preset", "Ensemble")
    user.window.show_tab("simulate")
    (curve,) = user.work.experiment.curves
    assert (curve.model.name, curve.decoder.tries) == ("mine", 24)


def test_a_true_fault_has_a_name_even_where_there_is_no_room(user, gallery):
    gallery.shot("surface-circuit-5", "F15 F1039 F1427 F1656 F1666", tool="diagnosis", osd=True)(
        user.window
    )
    user.settle()
    assert any("F1039" in text for text in written(user))
