"""The exported page in real Chromium. Drawing one takes seconds, so each test does a whole tour."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from dsbp_gui import DecoderSettings, explain, load_model
from dsbp_gui.cli.main import main
from tests.audit import foreign

ROWS = ["1101100", "1011010", "0111001"]
H = np.array([[int(bit) for bit in row] for row in ROWS])
PARALLEL = DecoderSettings(eps_d=0.1, schedule="parallel")
PHONE = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}


def saved(shot, folder):
    shot.save(path := folder / "shot.html")
    return path


def count(page):
    return page.locator("#count").inner_text()


def note(page):
    return page.locator("#note").inner_text()


def centres(page, selector, side=0):
    """The middles of some of a graph's elements on the screen, from top to bottom."""
    boxes = (
        each.bounding_box() for each in page.locator(".graph").nth(side).locator(selector).all()
    )
    places = {(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes}
    return sorted(places, key=lambda place: place[1])


def notes_by_keys(page, how_many):
    notes = []
    for _ in range(how_many):
        page.keyboard.press("ArrowDown")
        notes.append(note(page))
    return notes


def messages_in(notes):
    """For each (check, bit) among the notes, its d and its δ."""
    pattern = r"b(\d) to check (\d): d = (\S+)\n.*δ = (\S+)"
    found = (re.match(pattern, each.replace("−", "-")) for each in notes)
    return {(int(m[2]) - 1, int(m[1]) - 1): (float(m[3]), float(m[4])) for m in found if m}


def test_five_qubits_by_keys_pointer_and_finger(visit, tmp_path):
    path = tmp_path / "shot.html"
    main(["decode", "five-qubit", "--error", "Y4", "--schedule", "parallel", "--save", str(path)])
    shot = explain("five-qubit", error="Y4", settings=DecoderSettings(schedule="parallel"))
    assert path.stat().st_size < 300_000

    page = visit(path)
    assert count(page) == "step 36 of 36"  # 12 iterations of three steps
    assert "✗ Not converged" in page.locator("header").inner_text()
    assert str(shot).splitlines()[0] in page.locator(".why").inner_text()
    assert "prior: εD = 0.01" in page.locator("header").inner_text()
    assert "unexplained" in page.locator("#legend").inner_text()
    for key, step in (("ArrowRight", 36), ("Home", 0), ("ArrowLeft", 0), ("ArrowRight", 1)):
        page.keyboard.press(key)
        assert count(page) == f"step {step} of 36"
    assert page.locator(".moving use[style]").count() == 16  # an arrow travels on every edge
    for button, step in (("Step ›", 2), ("To the end", 36), ("‹ Back", 35)):
        page.get_by_role("button", name=button).click()
        assert count(page) == f"step {step} of 36"
    page.locator("#slider").click()
    assert count(page) == "step 18 of 36"
    expect(page).to_have_url(f"{path.as_uri()}#step=18")
    page.keyboard.press("Space")
    expect(page.locator("#count")).to_have_text(re.compile("step 2[0-9]"))
    page.get_by_role("button", name="Pause").click()
    assert page.locator("#play").inner_text() == "Play"

    # The qubits are the leftmost of the large glyphs.
    page.keyboard.press("Home")
    places = centres(page, "use")
    columns = [round(x) for x, _ in places]
    qubits = [p for p in places if round(p[0]) == min(x for x in columns if columns.count(x) == 5)]
    for iteration in (1, 2, 7):
        page.goto(f"{path.as_uri()}#step={3 * iteration}")
        expect(page.locator("#captions b")).to_have_text(f"Iteration {iteration}")
        for qubit, place in enumerate(qubits):
            page.mouse.move(*place)
            title, *beliefs = note(page).splitlines()[:5]
            assert title == f"Qubit E{qubit + 1}"
            expected = shot.run["beliefs"][iteration - 1, qubit]
            assert [float(line[3:]) for line in beliefs] == pytest.approx(expected, rel=6e-3)
    page.mouse.move(qubits[0][0] + 60, qubits[0][1])
    assert note(page).startswith("E1 to check 1: d = ")
    page.mouse.move(3, 3)
    expect(page.locator("#note")).to_be_hidden()

    page.keyboard.press("End")
    plain = page.locator(".graph").inner_html()
    page.locator("details[data-sheet] summary").first.click()
    assert page.locator("details[open]").count() == 1
    assert page.locator(".graph").inner_html() != plain
    page.keyboard.press("ArrowLeft")
    assert page.locator("details[open]").count() == 0
    page.locator("dfn").first.hover()
    assert len(note(page)) > 40

    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")
    phone = visit(path, "#step=5", color_scheme="dark", **PHONE)
    expect(phone.locator("body")).to_have_css("background-color", "rgb(21, 24, 31)")
    assert count(phone) == "step 5 of 36"
    assert phone.evaluate("document.documentElement.scrollWidth") == 360
    phone.locator("#start").tap()
    phone.touchscreen.tap(*min(centres(phone, "use")[:2]))
    before = note(phone)
    for _ in range(2):
        phone.locator("#forward").tap()
    assert before.split()[:2] == note(phone).split()[:2] == ["Qubit", "E1"]
    assert note(phone) != before

    without_scripts = visit(path, java_script_enabled=False)
    assert "E5" in without_scripts.locator(".graph").text_content()
    assert "runs scripts" in without_scripts.locator("footer").inner_text()


def test_a_comparison_has_the_numbers_of_each_side_and_a_name_stays_text(visit, tmp_path):
    name = "</script><img src=x> $name & <b>"
    runs = [
        foreign.decode(*foreign.problem(ROWS, 0.1), [1, 1, 0], "parallel", 2, **how)
        for how in ({}, {"bug": "no-syndrome"})
    ]
    model = load_model(H).renamed(name)
    page = visit(saved(explain(model, [1, 1, 0], PARALLEL, run=runs[1]), tmp_path))
    assert page.locator("h1").inner_text().startswith(name)
    assert (page.title().startswith(name), page.locator("img").count()) == (True, 0)
    assert page.locator(".graph").count() == page.locator(".why").count() == 2
    assert "ignore the syndrome" in page.locator("#audit").inner_text()
    page.get_by_role("button", name="Go to the first difference").click()
    assert count(page).startswith("step 2 of")
    for run in runs:  # written apart from our decoder; the keys go through one side, then the other
        shown = messages_in(notes_by_keys(page, 10 + 12))
        expected = np.tanh(np.column_stack([run["to_checks"][0], run["to_variables"][0]]) / 2)
        in_order = [shown[edge] for edge in zip(*np.nonzero(H), strict=True)]
        assert np.array(in_order) == pytest.approx(expected, abs=1e-4)


def test_two_shots_in_a_notebook_do_not_disturb_each_other(visit, tmp_path):
    settings = DecoderSettings(osd=True, tries=4)
    frame = explain("five-qubit", error="X1 Z3", settings=settings)._repr_html_()
    path = tmp_path / "notebook.html"
    path.write_text(f"<!doctype html><meta charset=utf-8><h1>Mine</h1>{frame}{frame}", "utf-8")
    page = visit(path)
    first, second = page.frames[1:]
    at_the_end = count(second)
    first.locator("#start").click()
    page.keyboard.press("ArrowRight")
    assert (count(first).split()[1], count(second)) == ("1", at_the_end)
    assert "Class 1" not in first.locator(".tally").inner_text()
    assert "the answer" in second.locator(".tally").inner_text()
    second.locator(".bar u").first.hover()
    assert "of the tally" in note(second)
    assert page.url == path.as_uri()
    expect(page.locator("h1")).to_have_css("font-size", "32px")
    assert first.evaluate("document.documentElement.scrollHeight - innerHeight") <= 0


@pytest.mark.parametrize(
    ("model", "error", "settings"),
    [
        ("hp129-ds", "e3 e34", DecoderSettings(eps_d=0.001, eps_s=0.001)),
        ("surface-circuit-5", "F115 F580 F1193 F1368", DecoderSettings()),
    ],
)
def test_a_large_failure_is_told_by_key_moments(visit, tmp_path, model, error, settings):
    path = saved(explain(model, error=error, settings=settings), tmp_path)
    assert path.stat().st_size < 1_000_000
    page = visit(path)
    assert count(page).startswith("key moment")
    assert ("A reconstruction" in page.locator("h1").inner_text()) == (model == "hp129-ds")
    assert page.locator("header").inner_text().startswith("✗")
    page.get_by_role("button", name="Mark it on the graph").click()
    assert "the truth" in page.locator("#legend").inner_text()
    notes = notes_by_keys(page, 12)
    assert all(notes)
    assert "double-click" not in " ".join(notes)
