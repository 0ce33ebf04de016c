import gc
import inspect
import random
import re
import sys
from functools import lru_cache

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.widgets.forms import NoiseChoice
from tests.ui.driver import LEFT, NONE, RIGHT
from tests.ui.losable_work import LOSABLE_WORK
from tests.ui.oracles import belongings, check_screen

CODES = ["example", "five-qubit", "steane-ds", "shor", "surface-3", "toric-3", "hp129-ds"]
CODES += ["hamming", "repetition-circuit-3"]
KEYS = (
    "Right Right Left Space End Home Shift+Right Down Up K E X Y Return R C I W A H N U 4 L + - 0 F"
)
MENU = """
Undo | Undo | Redo | Off | The parallel schedule | Memory BP | Go on past convergence | Other side
Columns | Force-directed | Code geometry | Shrink the error | Go to the first wrong turn | Census
Start, pause or resume | Stop | Forget the counts | Simulated decoder | Remove the curve
Remove the curve | Bounded-distance reference | Multiply rows | Add the product as a check
Delete rows | Move the row down | Discard the draft | Remove the code | Decode tab | Decode tab
Code tab | Simulate tab | Play faster | Messages | Key moments | Iterations | Reset the focus
"""
ROUNDS, ACTIONS_PER_ROUND = 3, 700
_LRU_CACHE = type(lru_cache(print))


def act(user, rng, actions, path):
    """One action, with no wait for whatever the last one started."""
    window, kind = user.window, rng.random()
    view, grid = window.decode.stage.views[0], window.code.editor.grid
    if rng.random() < 0.06:
        rng.choice(LOSABLE_WORK)(user, rng, path)
    elif kind < 0.35:
        window.show_tab("decode")
        QTest.keySequence(view, rng.choice(KEYS.split()))
    elif kind < 0.55:
        window.show_tab("decode")
        place = view.node_position(rng.choice(view.picture.placement.nodes)).toPoint()
        if kind < 0.39:
            user.drag(view, place, QPoint(rng.randint(-40, 40), 25))
        elif kind < 0.41:
            user.double_click(view, place)
        else:
            QTest.mouseClick(view, rng.choice([LEFT, LEFT, RIGHT]), NONE, place)
    elif kind < 0.8:
        rng.choice(actions).trigger()
    elif kind < 0.81 and window.decode.census.isVisible():
        window.decode.census.toggle()
    elif kind < 0.83:
        user.settle()
    elif kind < 0.92:
        sidebar = window.decode.sidebar
        noise = sidebar.findChild(NoiseChoice).findChild(QComboBox)
        boxes = [sidebar.code, sidebar.decoder.schedule, sidebar.decoder.preset, noise]
        box = rng.choice([each for each in boxes if each.isEnabled()])
        is_listed = box is sidebar.code and rng.random() < 0.8
        kept = user.work.drafts, user.work.event_files
        box.activated.emit(box.findText(rng.choice(CODES)) if is_listed else rng.randrange(2))
        assert (user.work.drafts, user.work.event_files) == kept
    elif kind < 0.98:
        window.show_tab("code")
        cell = grid.model().index(
            rng.randrange(grid.cells.matrix.m), rng.randrange(grid.cells.matrix.n)
        )
        QTest.mouseClick(
            grid.viewport(),
            LEFT,
            Qt.KeyboardModifier.ControlModifier,
            grid.visualRect(cell).center(),
        )
        if kind < 0.94:
            QTest.keyClicks(grid, rng.choice("ixyz1"))
    else:
        window.simulate.control.stop()
        user.settle()
        before = belongings(user)
        user.menu("Save")
        user.menu("New workspace")
        window.files.open_sources([path])
        user.settle()
        assert belongings(user) == before
    check_screen(user)
    QApplication.processEvents()
    check_screen(user)


def footprint(user):
    """Live objects, once the window is back at its first screen."""
    user.window.simulate.control.stop()
    user.settle()
    user.menu("Save")
    user.menu("New workspace")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.unfreeze()  # the caches are older than this test
    # A cache with a bound is no leak, and how full it is depends on the last few actions.
    for cache in [each for each in gc.get_objects() if type(each) is _LRU_CACHE]:
        if cache.cache_parameters()["maxsize"] is not None:
            cache.cache_clear()
    gc.collect()
    return sys.getallocatedblocks(), len(user.window.findChildren(QObject))


class Shuffled:
    """A signal whose listeners are called in a new order each time."""

    def __init__(self):
        self.listeners, self.rng = [], random.Random(0)

    def connect(self, listener):
        self.listeners.append((listener, len(inspect.signature(listener).parameters)))

    def emit(self, *arguments):
        for listener, count in self.rng.sample(self.listeners, len(self.listeners)):
            listener(*arguments[:count])


def test_no_widget_depends_on_the_order_in_which_they_hear_of_an_edit(
    launch, pick, tmp_path, monkeypatch
):
    monkeypatch.setattr(Session, "changed", Shuffled())
    user, path, rng = launch(), pick(tmp_path / "work.dsbp"), random.Random(7)
    actions = menu_actions(user)
    for _ in range(400):
        act(user, rng, actions, path)


def menu_actions(user):
    return [user.action(text) for text in re.split(r" \| |\n", MENU.strip())]


def test_thousands_of_random_actions(user, pick, tmp_path, request):
    path = pick(tmp_path / "work.dsbp")
    user.choose("Speed", "Fastest")
    actions, sizes = menu_actions(user), []
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        if seed == 1:
            request.getfixturevalue("slow_jobs")
        for count in range(ACTIONS_PER_ROUND):
            act(user, rng, actions, path)
            if count % 100 == 0:
                gc.collect(0)
        sizes.append(footprint(user))
    # The first round imports modules and loads the kernels.
    assert sizes[-1][0] < 1.02 * sizes[-2][0]
    assert sizes[-1][1] <= sizes[-2][1] + 5
