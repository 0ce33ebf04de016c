"""Exported figures, read back from their files."""

import re
import xml.etree.ElementTree as ET
import zlib
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageSequence

from dsbp_gui import DecoderSettings, load_model
from dsbp_gui.simulation import paper
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.ui.documents.export_options import ExportOptions, Stops
from dsbp_gui.ui.figures.looks import curve_looks
from dsbp_gui.ui.figures.rates import rate_figure
from dsbp_gui.ui.figures.style import COLUMN, SHEETS, SLIDE, Style
from dsbp_gui.ui.simulate.stall_bar import remedied
from dsbp_gui.ui.widgets.theme import LIGHT
from dsbp_gui.workspace.state import END, Workspace

SVG = "{http://www.w3.org/2000/svg}"
MM = 25.4 / 72


def words_of(svg):
    return " ".join(text.text for text in ET.fromstring(svg).iter(f"{SVG}text"))


def page_sizes(pdf):
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    return [(float(width) * MM, float(height) * MM) for width, height in boxes]


def letters_set(pdf):
    """How many letters a PDF sets in a font, as opposed to drawing their outlines."""
    streams = re.findall(rb"stream\r?\n(x.*?)endstream", pdf, re.DOTALL)
    return sum(zlib.decompressobj().decompress(each).count(b" Tj") for each in streams)


def type_sizes(svg):
    """The size in points of each text longer than a subscript or a node's letter."""
    root = ET.fromstring(svg)
    unit = float(root.get("width").removesuffix("mm")) / MM / float(root.get("viewBox").split()[2])
    for group in root.iter(f"{SVG}g"):
        for text in group.findall(f"{SVG}text"):
            if re.search("[A-Za-z].", text.text):
                a, b = map(float, re.findall(r"[-\d.e]+", group.get("transform"))[:2])
                yield float(text.get("font-size")) * np.hypot(a, b) * unit


def blank_borders(drawing):
    """The blank space on the left, top, right and bottom, in millimetres."""
    image = drawing.image(2)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)
    rows, columns = np.nonzero(pixels[..., :3].min(axis=2) < 250)
    gaps = (
        columns.min(),
        rows.min(),
        image.width() - 1 - columns.max(),
        len(pixels) - 1 - rows.max(),
    )
    return np.array(gaps) * drawing.millimetres.width() / image.width()


def load(user, name, error, comparison=None, **settings):
    model = load_model(name)
    work = Workspace(model=model, faults=model.parse(error), settings=DecoderSettings(**settings))
    user.window.session.load(replace(work, step=END, comparison=comparison), None)
    user.settle()


@pytest.mark.parametrize("comparison", [None, "osd"])
def test_a_failing_shot_is_whole_cropped_and_readable_on_every_sheet(user, comparison):
    load(user, "surface-9", "Z14 X36 Z61 X75", comparison, eps_d=0.05)
    for sheet, widest in zip(SHEETS, (86.1, 178.1, 339), strict=True):
        drawing = user.window.decode.drawing().restyled(Style(sheet))
        svg, ((width, height),) = drawing.svg(), page_sizes(drawing.pdf())
        assert width <= widest
        assert float(ET.fromstring(svg).get("width")[:-2]) == pytest.approx(width, abs=0.3)
        assert min(type_sizes(svg)) >= (9 if sheet is SLIDE else 5.8)
        assert {"E14", "E36", "E61", "E75"} <= set(words_of(svg).split())
        assert blank_borders(drawing).min() > 0.1
        if sheet is SLIDE:
            assert width / height == pytest.approx(16 / 9)
        elif not comparison:
            assert blank_borders(drawing).max() < 2


def test_the_chosen_parts_are_in_the_preview_and_in_the_file(user, pick, tmp_path):
    parts = {"Title": "serial DS-BP4", "Legend": "check reads 1", "Narration": "Every node holds"}
    path = pick(tmp_path / "graph.svg")
    for part in list(parts):
        user.menu("This graph or plot…")
        dialog = user.window.findChildren(ExportOptions)[-1]
        user.choose("Made for", "One column: 86 mm")
        before = dialog.preview.pixmap().height()
        user.find(part).click()
        assert dialog.preview.pixmap().height() < before
        promised = dialog.facts.text()
        user.click("Save")
        user.return_to_window()
        assert parts.pop(part) not in words_of(path.read_bytes())
        assert all(words in words_of(path.read_bytes()) for words in parts.values())
        root = ET.parse(path).getroot()
        size = [float(root.get(side)[:-2]) for side in ("width", "height")]
        assert promised.startswith("{:.0f} × {:.0f} mm".format(*size))


def test_a_plot_fills_a_column_with_real_text_in_words(qapp):
    drawing = rate_figure(paper.experiments()["noisy-measurements"], {}, {}, Style(COLUMN))
    words = words_of(drawing.svg())
    assert page_sizes(drawing.pdf())[0][0] == pytest.approx(86, abs=0.2)
    assert min(type_sizes(drawing.svg())) > 6.9
    assert letters_set(drawing.pdf()) > 300
    assert b"/ToUnicode" in drawing.pdf()
    for phrase in ("r = 3: three votes", "ignores measurement errors", "perfect measurements"):
        assert phrase in words
    bare = drawing.restyled(Style(COLUMN, without=frozenset(drawing.parts)))
    assert "votes" not in words_of(bare.svg())
    assert "hp129-ds is a reconstruction" in words_of(bare.svg())
    other = Experiment(curves=(Curve(model=load_model("steane")),))
    assert "reconstruction" not in words_of(rate_figure(other, {}, {}, Style()).svg())


def test_an_axis_has_a_tick_at_each_digit(qapp):
    experiment = Experiment(curves=(Curve(model=load_model("steane")),), eps_values=(0.001, 0.1))
    root = ET.fromstring(rate_figure(experiment, {}, {}, Style()).svg())
    lines = [re.findall(r"[-\d.]+", each.get("points")) for each in root.iter(f"{SVG}polyline")]
    ends = np.array([each for each in lines if len(each) == 4], dtype=float)
    is_tick = (ends[:, 0] == ends[:, 2]) & (abs(ends[:, 1] - ends[:, 3]) < 8)
    xs = np.unique(ends[is_tick, 0])
    expected = np.log10([*range(1, 10), *range(10, 101, 10)]) / 2
    shares = (xs[1:] - xs[1]) / (xs[-1] - xs[1])  # the first is at 0.0009
    assert shares == pytest.approx(expected, abs=1e-3)


def test_a_curve_keeps_its_look_across_the_papers_figures():
    seen = {}
    for experiment in paper.experiments().values():
        for curve, look in zip(experiment.curves, curve_looks(experiment, LIGHT), strict=True):
            assert seen.setdefault(curve, look) == look
    assert [len(set(trait)) for trait in zip(*seen.values(), strict=True)] == [8, 8, 8]


def test_no_two_curves_look_alike_even_in_grey():
    first = paper.experiments()["perfect-measurements"].curves
    others = tuple(Curve(model=load_model("steane"), label=str(n)) for n in range(12))
    looks = curve_looks(Experiment(curves=(*others, *first, *first)), LIGHT)
    assert len({(look.marker, look.dashes) for look in looks}) == 22


def test_slides_have_a_page_for_each_step(user, pick, tmp_path):
    path = pick(tmp_path / "steps.pdf")
    user.export("Decoding as slides…", From=1, To=5)
    user.wait(path.exists)
    assert page_sizes(path.read_bytes()) == [pytest.approx((338.7, 190.5), abs=0.1)] * 5
    assert letters_set(path.read_bytes()) > 5 * 200


def test_a_long_range_is_thinned_and_keeps_its_ends():
    stops = Stops(1000, str, print, 80, True)
    assert stops.between(5, 84) == list(range(5, 85))
    for last in (85, 163, 164, 999):
        taken = stops.between(5, last)
        assert (taken[0], taken[-1], len(taken) <= 80) == (5, last, True)


def test_a_gif_gives_time_to_read_and_beliefs_wait_for_the_arrows(user, pick, tmp_path):
    def frames(pace):
        path = pick(tmp_path / f"{pace}.gif")
        user.export("Decoding as an animation…", From=1, To=2, Size="Small", Pace=pace)
        user.wait(path.exists)
        with Image.open(path) as gif:
            pages = ImageSequence.Iterator(gif)
            return [(np.array(page.convert("RGB"), int), page.info["duration"]) for page in pages]

    user.press("Right")
    words = len(user.narration.split())
    assert frames("Fast")[0][1] == 500
    (first, time), *travel, (arrived, _) = frames("Time to read")
    assert words > 10
    assert time >= words * 60_000 / 200
    # Left of the edges' ends lie only the qubits' pies, which check 1's answers change.
    pies = np.s_[100:, : np.flatnonzero((first[100:] < 200).any(axis=(0, 2)))[0] + 62]
    changed = [(abs(image[pies] - first[pies]) > 60).sum() for image, _ in [*travel, (arrived, 0)]]
    assert changed[:-1] == [0, 0, 0, 0]
    assert changed[-1] > 20


def test_turning_on_osd_makes_no_twin():
    plain = Curve(model=load_model("surface-5"))
    other = replace(plain, model=load_model("surface-3"))
    (with_osd,) = remedied([plain], [0])
    assert with_osd.decoder.osd
    hidden = replace(with_osd, label="mine", visible=False)
    assert remedied([plain, other, hidden], [0]) == (other, replace(hidden, visible=True))
    assert remedied([plain, plain, other], [0, 1]) == (with_osd, other)
