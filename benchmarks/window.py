"""How quickly the real window answers. It needs a display: `xvfb-run -s '-screen 0 1366x768x24'`.

Each part runs in a process of its own, so that none warms another's caches.
"""

import compileall
import functools
import itertools
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time

EMPTY_WINDOW = """
import os, pyqtgraph as pg
app = pg.mkQApp()
class Window(pg.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        os._exit(0)
window = Window()
window.resize(1366, 738)
window.show()
app.exec()
"""
OUR_WINDOW = """
import os, sys
from dsbp_gui.ui import launch
from dsbp_gui.ui.graph.view import GraphView
paint = GraphView.paintEvent
def painted(self, event):
    paint(self, event)
    os._exit("numba" in sys.modules)
GraphView.paintEvent = painted
launch.main([])
"""


def report(label, value, limit, unit, remark=""):
    verdict = "met" if value <= limit else "MISSED"
    print(f"{label:<66}{value:>9.1f} {unit:<4} target ≤ {limit:<8}{verdict:<8}{remark}".rstrip())


def report_time(label, milliseconds, limit):
    empty = empty_repaint()
    remark = f"{milliseconds / empty:6.1f} × an empty repaint of {empty:.2f} ms"
    report(label, milliseconds, limit, "ms", remark)


def python(*arguments, **variables):
    """Seconds that a fresh process takes, as on a first launch: no preferences, no autosave."""
    with tempfile.TemporaryDirectory() as state:
        start = time.perf_counter()
        environment = {**os.environ, "DSBP_STATE_DIR": state, **variables}
        subprocess.run([sys.executable, *arguments], env=environment, check=True)
        return time.perf_counter() - start


def start_up():
    compileall.compile_dir("dsbp_gui", quiet=1)  # as pip does, for us and for the peer
    pairs = [(python("-c", OUR_WINDOW), python("-c", EMPTY_WINDOW)) for _ in range(9)]
    seconds = statistics.median(ours for ours, _ in pairs)
    ratio = statistics.median(ours / empty for ours, empty in pairs)
    report(f"start-up ({seconds:.2f} s) over an empty pyqtgraph window", ratio, 2.5, "×")


class Bench:
    def __init__(self):
        from dsbp_gui.ui.app.application import create_application, open_windows
        from dsbp_gui.ui.app.preferences import Preferences
        from dsbp_gui.ui.graph.view import GraphView

        self.ready, self.painted, paint = lambda: True, False, GraphView.paintEvent

        def paint_and_note(view, event):
            paint(view, event)
            self.painted = bool(self.ready())

        GraphView.paintEvent = paint_and_note
        self.application = create_application()
        empty_repaint()  # before our window is there to be covered
        preferences = Preferences()
        preferences.set("early_verdict", True)
        (self.window,) = open_windows(preferences, [])
        self.session, self.state = self.window.session, self.window.decode.state
        self.view = self.window.decode.stage.views[0]
        self.idle(0.3)

    def until(self, condition):
        from PySide6.QtCore import QEventLoop, QTimer

        loop, timer = QEventLoop(), QTimer(interval=1)
        timer.timeout.connect(lambda: condition() and loop.quit())
        timer.start()
        if not condition():
            loop.exec()
        timer.stop()

    def idle(self, seconds):
        end = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > end)

    def drawn_after(self, action, ready=lambda: True):
        """Milliseconds from an input to the end of the first painting of the graph once `ready`."""
        start, self.painted = time.perf_counter(), False
        self.ready = ready
        action()
        self.application.processEvents()
        self.until(lambda: self.painted)
        return 1000 * (time.perf_counter() - start)

    def load(self, name, weight, cycles=0, **settings):
        import numpy as np

        from dsbp_gui import load_model
        from dsbp_gui.workspace import edits

        work = edits.with_settings(
            edits.with_model(self.session.workspace, load_model(name, cycles=cycles)), **settings
        )
        self.session.edit("load", edits.with_random_faults(work, weight, np.random.default_rng(1)))
        self.until(lambda: self.state.sides)
        self.idle(0.3)

    def steps(self):
        from PySide6.QtCore import Qt
        from PySide6.QtTest import QTest

        times = []
        for _ in range(100):
            key = Qt.Key.Key_Home if self.state.at_end else Qt.Key.Key_Right
            times.append(self.drawn_after(lambda key=key: QTest.keyClick(self.view, key)))
        return times


@functools.cache
def empty_repaint():
    """Milliseconds to repaint an empty window of our size: what this machine can do just now."""
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QWidget

    window = QWidget()
    window.resize(1366, 738)
    window.show()
    assert QTest.qWaitForWindowExposed(window), "an unexposed window is not painted at all"
    times = []
    for _ in range(200):
        start = time.perf_counter()
        window.repaint()
        QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - start))
    window.hide()
    return statistics.mean(times[50:])  # a median would not feel other work on the machine


def spread(label, times, limit):
    """The target is held against the 95th percentile."""
    label = f"{label} (median {statistics.median(times):.1f})"
    report_time(label, statistics.quantiles(times, n=20)[-1], limit)


def small_code(view="focus"):
    steps_and_clicks(f"hp129-ds, {view}", view, 50, "hp129-ds", 2)


def cycles():
    steps_and_clicks("surface-5, 5 cycles", None, 100, "surface-5", 5, 5, eps_d=0.02, eps_s=0.02)


def circuit():
    steps_and_clicks("surface-circuit-5", None, 100, "surface-circuit-5", 8, osd=True)


def steps_and_clicks(label, view, click_limit, *shot, **settings):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    bench = Bench()
    for schedule in ("parallel", "serial"):
        bench.load(*shot, schedule=schedule, **settings)
        bench.state.look(view=view)
        spread(f"{label}: a {schedule} step", bench.steps(), 16)
    shown, decoded, placement = [], [], bench.view.picture.placement
    model = placement.model
    targets = range(model.variables) if model.is_binary else model.quaternary_variables
    qubits = [node for node in targets if placement.shown[node]]
    for qubit in itertools.islice(itertools.cycle(qubits), 100):

        def click(qubit=qubit):
            place = bench.view.node_position(qubit).toPoint()
            QTest.mouseClick(bench.view, Qt.MouseButton.LeftButton, pos=place)

        for times, ready in ((shown, lambda: True), (decoded, lambda: bench.state.sides)):
            times.append(bench.drawn_after(click, ready))
            bench.session.undo()
            bench.until(lambda: bench.state.sides)
            bench.idle(0.02)
    spread(f"{label}: a click, to the new syndrome", shown, click_limit)
    spread(f"{label}: a click, to the verdict", decoded, click_limit)


def small_code_whole():
    small_code("whole")


def large_code():
    bench = Bench()
    for schedule in ("parallel", "serial"):
        bench.load("toric-23", 120, schedule=schedule, max_iterations=100)
        iterations = bench.state.watched.timeline.iterations
        spread(f"1,058 qubits, {iterations} iterations: a {schedule} step", bench.steps(), 100)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    report("1,058 qubits: peak memory", peak, 500, "MB")


def huge_code():
    bench = Bench()
    for schedule in ("parallel", "serial"):
        bench.load("toric-100", 600, schedule=schedule, eps_d=0.03)
        assert bench.view.picture.placement.whole, "the focus is the default here"
        spread(f"20,000 qubits, focus: a {schedule} step", bench.steps(), 30)


def run(label="a run"):
    from dataclasses import replace

    from dsbp_gui.simulation import paper
    from dsbp_gui.simulation.tasks import Goal

    bench = Bench()
    simulate, ticks = bench.window.simulate, []
    bench.window.show_tab("simulate")
    experiment = replace(paper.experiments()["noisy-measurements"], goal=Goal(3000))
    bench.session.edit("curves", replace(bench.session.workspace, experiment=experiment))
    bench.idle(0.1)
    start = time.perf_counter()
    simulate.control.start()
    bench.until(lambda: ticks.append(time.perf_counter()) or simulate.chart.spots)
    first = 1000 * (time.perf_counter() - start)
    bench.until(lambda: ticks.append(time.perf_counter()) or not simulate.control.running)
    stall = 1000 * max(later - earlier for earlier, later in itertools.pairwise(ticks))
    if label == "a run":
        report_time("first points, with numba still to load", first, 1000)
    report_time(
        f"longest stall of the interface thread in {label} of {ticks[-1] - ticks[0]:.0f} s",
        stall,
        50,
    )


def first_run():
    run("a compiling run")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        globals()[sys.argv[1]]()
        sys.stdout.flush()
        os._exit(0)
    start_up()
    for part in ("small_code", "small_code_whole", "large_code", "huge_code", "cycles", "circuit"):
        python("-m", "benchmarks.window", part)
    with tempfile.TemporaryDirectory() as cache:  # the first run fills it for the second
        for part in ("first_run", "run"):
            python("-m", "benchmarks.window", part, NUMBA_CACHE_DIR=cache)
