"""Render named scenes from the real window at 1366×768, in both themes.

python scripts/gallery.py OUT [SCENE...]

It writes OUT/SCENE-light.png and OUT/SCENE-dark.png. `--guide` writes the user guide's pictures.
"""

import argparse
import os
import re
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import stim
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from dsbp_gui import DecoderSettings, load_model
from dsbp_gui.decoding.settings import PRESETS
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation import paper
from dsbp_gui.ui.app.application import create_application
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.game.window import GameWindow
from dsbp_gui.ui.window import MainWindow
from dsbp_gui.workspace.state import END, Workspace

SIZE = (1366, 768)
GUIDE = [
    "first-screen-light",
    "walk-message-light",
    "walk-why-light",
    "tally-light",
    "failing-surface-9-light",
    "compare-hp129-dark",
    "cycles-five-qubit-light",
    "circuit-surface-5-light",
    "failing-shots-light",
    "threshold-light",
    "game-light",
    "your-run-light",
    "your-difference-light",
]
MEMORY, OSD = PRESETS["memory"].changes, PRESETS["osd"].changes
ENSEMBLE = PRESETS["ensemble"].changes


def settle(window):
    def is_busy():
        simulate = window.simulate
        return (
            simulate.control.running
            or simulate.chart.updating
            or window.lessons.busy
            or any(j.running for j in window.findChildren(Job))
        )

    while True:
        loop = QEventLoop()
        QTimer.singleShot(120, loop.quit)
        loop.exec()
        if not is_busy():
            return


def shot(
    name,
    error,
    *,
    tool="none",
    history=False,
    stop=None,
    comparison=None,
    view=None,
    grain=None,
    cycles=0,
    select="",
    **settings,
):
    """A decoding at its end, or some stops after its start (before its end, if negative)."""

    def scene(window):
        model, tab = load_model(name, cycles=cycles), window.decode
        work = Workspace(
            model=model, faults=model.parse(error), settings=DecoderSettings(**settings)
        )
        window.session.load(
            replace(work, comparison=comparison, step=END, view=view, grain=grain), None
        )
        tab.show_tool(tool)
        tab.show_history(history)
        tab.select_named(select)
        settle(window)
        if stop is not None:
            stops = tab.state.playback.stops(tab.state.grain)
            tab.state.go_to(stops[stop])

    return scene


def presenting(window):
    SCENES["playing-hp129"](window)
    window.present(True)
    window.showNormal()  # with no window manager there is no full screen
    window.resize(*SIZE)


def trigger(window, start):
    next(a for a in window.findChildren(QAction) if a.text().startswith(start)).trigger()
    settle(window)


def lesson(number, pages, *, presented=False):
    """With every task so far shown."""

    def scene(window):
        if presented:
            presenting(window)
        trigger(window, f"{number}. ")
        for page in range(pages):
            trigger(window, "Next step" if page else "Show me")
            trigger(window, "Show me")

    return scene


def game(number, *, finished):
    def scene(window):
        trigger(window, "Be the decoder")
        own = window.findChild(GameWindow)
        own.resize(*SIZE)
        controls = {each.accessibleName(): each for each in own.findChildren(QWidget)}
        controls["Puzzle number"].selectAll()
        QTest.keyClicks(controls["Puzzle number"], f"{number}\r")
        settle(window)
        controls["Give up" if finished else "Hint"].click()
        return own

    return scene


def failing_shots(window):
    window.show_tab("simulate")
    experiment = paper.experiments()["noisy-measurements"]
    window.session.load(replace(window.session.workspace, experiment=experiment), None)
    window.simulate.control.start()
    settle(window)
    chart = window.simulate.chart
    chart.choose(next(spot for spot in chart.spots if spot.point.task.channel.eps_d == 0.01))


def threshold(window):
    trigger(window, "Threshold of the surface code")


def recorded_shot(name, tool):
    """The first shot of a file that BP + OSD gets wrong."""

    def scene(window):
        shot(name, "", **OSD)(window)
        sampler = stim.Circuit(window.session.workspace.model.circuit).compile_detector_sampler(
            seed=2
        )
        path, panel = Path(os.environ["DSBP_STATE_DIR"], "shots.b8"), window.decode.shots
        sampler.sample_write(2000, filepath=path, format="b8", append_observables=True)
        panel.open_files([path])
        settle(window)
        panel.table.clicked.emit(panel.table.model().index(0, 0))
        window.decode.show_tool(tool)

    return scene


def own_decoder(window, *, at_difference=False):
    """The shot that the manual's page on debugging makes, by that page's own code."""
    page = (Path(__file__).parents[1] / "docs" / "your-decoder.md").read_text("utf-8")
    names, path = {}, Path(os.environ["DSBP_STATE_DIR"], "shot.dsbp")
    for block in re.findall(r"(?s)```python\n(.*?)```", page)[:3]:
        exec(block, names)
    names["shot"].save(path)
    window.files.open_sources([path])
    settle(window)
    if at_difference:
        trigger(window, "Go to the first difference")


def circuit_curves(window):
    window.files.open_sources(["surface-circuit-3"])
    settle(window)
    window.show_tab("simulate")
    window.simulate.control.start()


def code_tab(window, name="hp129-ds"):
    window.session.load(Workspace(model=catalogue_model(name)), None)
    window.show_tab("code")


PAPER = {"eps_d": 0.001, "eps_s": 0.001}
NOISY = {"eps_d": 0.02, "eps_s": 0.02}
CYCLES_SHOT = "X5@2 X22@2 Z13@4 e3@1 e14@3 e9@5"
STRING_SHOT = "Y23@3 Z4@4 Z5@4 Z6@4 e14@4"
CIRCUIT_SHOT = "F372 F477 F564 F1381"
OSD_SHOT = "X1 Z14 Y19 Z20 Z24 Z31 X36 X44 Z57 Z74"
# The Decode tab on a typed error.
SHOTS = {
    "first-screen": lambda window: None,
    "walk-message": shot("surface-5", "X5", stop=1, tool="inspector", select="E5"),
    "walk-why": shot("surface-5", "X5 X22", tool="diagnosis"),
    "tally": shot("surface-5", "Y11 X15 X20", eps_d=0.08, **ENSEMBLE),
    "playing-hp129": shot("hp129-ds", "X5 Z77 e9", stop=3, **PAPER),
    "compare-hp129": shot("hp129-ds", "e3 e34", comparison="memory", history=True, **PAPER),
    "history-surface-5": shot("surface-5", "X5 X22", history=True, eps_d=0.05, **MEMORY),
    "oscillation": shot("five-qubit", "Y4", tool="diagnosis", history=True, schedule="parallel"),
    "whole-hp129": shot("hp129-ds", "X5 Z77 e9", stop=3, view="whole", **PAPER),
    "failing-hp129": shot("hp129-ds", "e3 e34", tool="diagnosis", **PAPER),
    "failing-bb144": shot(
        "bb144",
        "Z42 Y44 Z95 Y109 e11 e19 e37 e57 e130 e140",
        tool="diagnosis",
        eps_d=0.02,
        eps_s=0.02,
    ),
    "confused-bb144": shot(
        "bb144", "X50 Y92 X113 e6 e52 e125", tool="diagnosis", eps_d=0.02, eps_s=0.02
    ),
    "failing-surface-9": shot("surface-9", "Z14 X36 Z61 X75", tool="diagnosis", eps_d=0.05),
    "logical-surface-9": shot("surface-9", OSD_SHOT, tool="diagnosis", eps_d=0.09, **OSD),
    "osd-basis": shot("surface-9", "Z14 X36 Z61 X75", stop=-3, grain="message", eps_d=0.05, **OSD),
    "exact-surface-9": shot("surface-9", OSD_SHOT, tool="exact", eps_d=0.09, **OSD),
    "cycles-five-qubit": shot("five-qubit", "X3@3 e4@1", cycles=3, **NOISY),
    "cycles-surface-3": shot(
        "surface-3", "X3@2 Z7@3 e1@1", cycles=3, tool="inspector", **NOISY, **OSD
    ),
    "cycles-surface-5": shot("surface-5", CYCLES_SHOT, cycles=5, tool="diagnosis", **NOISY),
    "string-in-cycles": shot(
        "surface-5", STRING_SHOT, cycles=5, tool="diagnosis", eps_d=0.03, eps_s=0.03, **OSD
    ),
    "layers-surface-5": shot("surface-5", "X13@2 e7@2 e7@3 e18@4", cycles=5, **NOISY),
    "compare-cycles": shot("surface-5", CYCLES_SHOT, cycles=5, comparison="osd", **NOISY),
    "circuit-whole": shot("surface-circuit-5", CIRCUIT_SHOT, view="whole", **OSD),
    "circuit-fault": shot(
        "surface-circuit-5", CIRCUIT_SHOT, tool="inspector", select="F477", **OSD
    ),
    "circuit-empty": shot("surface-circuit-5", ""),
    "circuit-repetition": shot("repetition-circuit-3", "F4 F11", tool="inspector", select="F11"),
    "circuit-min-sum": shot(
        "surface-circuit-5",
        "F300 F700 F705",
        stop=2,
        tool="inspector",
        select="D50",
        rule="min-sum",
        scaling=0.625,
    ),
}
# A test holds that no label in these lies on anything.
GRAPHS = {
    **SHOTS,
    "circuit-surface-3": recorded_shot("surface-circuit-3", "exact"),
    "circuit-surface-5": recorded_shot("surface-circuit-5", "diagnosis"),
    "circuit-shots": recorded_shot("surface-circuit-5", "shots"),
    "circuit-code-tab": partial(code_tab, name="surface-circuit-3"),
    "presenting": presenting,
    "lesson": lesson(1, 6),
    "lesson-presented": lesson(8, 3, presented=True),
    "game-hint": game("75000", finished=False),
    "game": game("67000", finished=True),
    "code-tab": code_tab,
    "your-run": own_decoder,
    "your-difference": partial(own_decoder, at_difference=True),
}
SCENES = {
    **GRAPHS,
    "circuit-curves": circuit_curves,
    "failing-shots": failing_shots,
    "threshold": threshold,
}


def render(name, theme, path):
    preferences = Preferences()
    preferences.set("theme", theme)
    window = MainWindow(preferences)
    window.resize(*SIZE)
    window.show()
    settle(window)
    shown = SCENES[name](window) or window
    settle(window)
    shown.grab().save(str(path))
    window.files.may_discard = lambda: True
    window.close()


def main():
    parser = argparse.ArgumentParser(description="Render named scenes from the real window.")
    parser.add_argument("out", type=Path)
    parser.add_argument("scenes", nargs="*", help=f"default: all of {', '.join(SCENES)}")
    parser.add_argument("--guide", action="store_true", help="only the user guide's pictures")
    options = parser.parse_args()
    if unknown := set(options.scenes) - set(SCENES):
        parser.error(f"no such scene: {', '.join(sorted(unknown))}")
    options.out.mkdir(parents=True, exist_ok=True)
    both = [f"{name}-{theme}" for name in options.scenes or SCENES for theme in ("light", "dark")]
    application = create_application()
    for stem in GUIDE if options.guide else both:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as state:
            os.environ["DSBP_STATE_DIR"] = state
            render(*stem.rsplit("-", 1), options.out / f"{stem}.png")
            application.processEvents()


if __name__ == "__main__":
    main()
