"""A user's hands: real clicks and keys, on controls found by their accessible names."""

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.widgets import WIDE_SPACE

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
NONE, SHIFT, CONTROL = (
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
)


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.state = window.decode.state
        window.show()
        self.return_to_window()

    @property
    def work(self):
        return self.window.session.workspace

    @property
    def verdict(self):
        card = self.window.decode.stage.verdicts[self.state.watched_side]
        return card.title.full_text.partition(" · ")[0]

    @property
    def narration(self):
        return self.caption(self.state.watched_side)

    @property
    def picture(self):
        return self.window.decode.stage.views[self.state.watched_side].picture

    @property
    def drawn(self):
        """The names of the nodes on the graph."""
        placement = self.picture.placement
        return set(map(placement.model.node_name, placement.nodes.tolist()))

    def caption(self, side):
        text = self.window.decode.transport.captions[side].full_text
        return text.rpartition(WIDE_SPACE)[2].strip().replace("\N{NO-BREAK SPACE}", " ")

    def tagged(self, kind):
        own = (each for each in self.picture.marks.highlights if each.kind == kind)
        return {self.work.model.node_name(node) for each in own for node in each.nodes}

    def return_to_window(self):
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def wait(self, condition):
        QApplication.processEvents()
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def settle(self):
        window, jobs = self.window, self.window.findChildren(Job)

        def is_drawing():
            return window.simulate.chart.updating and not window.simulate.control.running

        def is_busy():
            is_waiting = window.lessons.busy or window.exports.is_waiting
            return is_waiting or is_drawing() or any(job.running for job in jobs)

        self.wait(lambda: not is_busy())

    def finish_run(self):
        self.wait(lambda: not self.window.simulate.control.running)
        self.settle()

    def find(self, name):
        found = [
            widget
            for widget in self.window.findChildren(QWidget)
            if widget.isVisible() and name == widget.accessibleName()
        ]
        assert found, f"nothing visible is called {name!r}"
        return found[-1]

    def click(self, target, position=None, button=LEFT, modifier=NONE):
        bar = self.window.decode.tools.tabs.tabBar()
        tabs = {bar.tabText(index): index for index in range(bar.count())}
        if target in ("Why?", "Inspector") and bar.isVisible():  # the tabs replace these buttons
            target, position = bar, bar.tabRect(tabs[target]).center()
        widget = self.find(target) if isinstance(target, str) else target
        assert widget.isVisible()
        assert widget.isEnabled()
        # A check box reacts only over its box and its text.
        QTest.mouseClick(widget, button, modifier, position or QPoint(10, widget.height() // 2))
        self.settle()

    def click_item(self, view, row, column=0):
        self.click(view.viewport(), view.visualRect(view.model().index(row, column)).center())

    def click_row(self, row, modifier=NONE):
        header = self.window.code.editor.grid.verticalHeader()
        place = QPoint(8, header.sectionViewportPosition(row - 1) + 8)
        self.click(header.viewport(), place, modifier=modifier)

    def place_of(self, name):
        view = self.window.decode.stage.views[0]
        return view, view.node_position(self.state.shot.model.node_named(name)).toPoint()

    def click_node(self, name, button=LEFT, modifier=NONE):
        self.click(*self.place_of(name), button, modifier)

    def double_click(self, widget, place):
        """Through the window, which makes the whole sequence of presses and releases."""
        QTest.mouseDClick(self.window.windowHandle(), LEFT, NONE, widget.mapTo(self.window, place))

    def drag(self, widget, start, shift):
        QTest.mousePress(widget, LEFT, NONE, start)
        QTest.mouseMove(widget, start + shift / 2)
        QTest.mouseMove(widget, start + shift)
        QTest.mouseRelease(widget, LEFT, NONE, start + shift)

    def press(self, *keys):
        for key in keys:
            QTest.keySequence(QApplication.focusWidget() or self.window, key)
            self.settle()

    def start_typing(self, name, text):
        """Replace the text of a field, and stay in it without pressing Enter."""
        field = self.find(name)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        return field

    def type(self, name, text):
        QTest.keyClick(self.start_typing(name, text), Qt.Key.Key_Return)
        self.settle()

    def choose(self, name, text):
        box = self.find(name)
        assert box.findText(text) >= 0, text
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.return_to_window()
        self.settle()

    def choices(self, name):
        box = self.find(name)
        return [box.itemText(index) for index in range(box.count())]

    def action(self, text):
        actions = self.window.findChildren(QAction)
        return next(action for action in actions if action.text().split("\t")[0] == text)

    def menu(self, text):
        self.action(text).trigger()
        self.settle()

    def export(self, text, **options):
        self.menu(text)
        for name, value in options.items():
            if isinstance(value, int):
                self.find(name).setValue(value)
            else:
                self.find(name).setCurrentIndex(
                    self.find(name).findText(value, Qt.MatchFlag.MatchStartsWith)
                )
        self.click("Save")
        self.return_to_window()

    def click_link(self, text, index=0):
        """In a `Fitted`, the first link or a later one."""
        places = (
            QPointF(x, y) for y in range(6, text.height(), 8) for x in range(0, text.width(), 3)
        )
        links = {link: place for place in places if (link := text.link_at(place))}
        self.click(text, list(links.values())[index].toPoint() - QPoint(2, 0))

    def set_up(self, code, error="", eps_s="0"):
        self.choose("Code", code)
        self.type("Prior syndrome error rate", eps_s)
        self.type("Error", error)

    def fail_on_the_papers_code(self):
        self.set_up("hp129-ds", "e3 e34", "0.001")
        self.type("Prior data error rate", "0.001")

    def will_answer(self, *names):
        """Press a button of each question that the next action raises. Returns their texts."""
        asked = []
        QTimer.singleShot(0, lambda: _answer(names, asked))
        return asked

    def dismiss_message(self):
        (box,) = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        text = box.text()
        box.accept()
        self.return_to_window()
        return text


def _answer(names, asked):
    box = QApplication.activeModalWidget()
    if isinstance(box, QMessageBox):
        name = names[len(asked)]
        asked.append(box.text())
        standard = QMessageBox.StandardButton.__members__.get(name)
        own = (button for button in box.buttons() if button.text() == name)
        QTest.mouseClick(box.button(standard) if standard else next(own), LEFT)
    if len(asked) < len(names):
        QTimer.singleShot(5, lambda: _answer(names, asked))
