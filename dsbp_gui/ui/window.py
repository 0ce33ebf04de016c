"""The main window: three tabs on one session."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QByteArray, QPoint, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QLineEdit,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from dsbp_gui.errors import InputError
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.help import add_help
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.code.tab import CodeTab
from dsbp_gui.ui.decode.tab import DecodeTab
from dsbp_gui.ui.documents.autosave import Autosave, Slot
from dsbp_gui.ui.documents.exports import Exports
from dsbp_gui.ui.documents.files import Files
from dsbp_gui.ui.documents.remark import RemarkBar
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.documents.typed_text import TypedText
from dsbp_gui.ui.graph.placer import Placer
from dsbp_gui.ui.lessons.desk import TeachersDesk
from dsbp_gui.ui.lessons.player import LessonPlayer
from dsbp_gui.ui.presenter import PresenterBar
from dsbp_gui.ui.simulate.tab import SimulateTab
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.ui.widgets.tab import Tab

_TABS = {tab.NAME: tab.TIP for tab in (DecodeTab, SimulateTab, CodeTab)}
_THEMES = {
    "system": ("Follow the system", "Light or dark, as the desktop is"),
    "light": ("Light", "Dark on white"),
    "dark": ("Dark", "Light on dark"),
}
_NOTICE_MS = 9000
_ZOOM = 1.3
_CASCADE = 24
# The plain keys that serve every tab; the rest belong to Decode.
_VIEW_KEYS = ("0", "+", "=", "-")


class MainWindow(QMainWindow):
    open_windows: ClassVar[list["MainWindow"]] = []

    def __init__(self, preferences: Preferences, recovered: Slot | None = None) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's list of panels
        self._preferences = preferences
        self._maximized_before_presenting = False
        self.session = session = Session(self, preferences)
        self.menuBar().setNativeMenuBar(False)  # the tabs sit in it
        self.commands = commands = Commands(self, self.menuBar(), self.show_tab)
        self._undo = commands.add("Edit", "Undo", "Undo the last edit", session.undo, "Ctrl+Z")
        self._redo = commands.add(
            "Edit", "Redo", "Redo the edit that was undone", session.redo, "Ctrl+Shift+Z", "Ctrl+Y"
        )
        commands.separate("Edit")
        commands.add(
            "File",
            "New window",
            "Open another window",
            self._open_another,
            "Ctrl+Shift+N",
        )
        typed = TypedText(self, session)
        self.files = Files(self, session, commands, typed)
        self.files.window_wanted.connect(self._open_another)
        self._add_view_commands()

        self.exports = exports = Exports(
            self, session, commands, typed, lambda: self._page, self.is_pending
        )
        placer = Placer(session)
        self.decode = DecodeTab(session, placer, commands, exports)
        self.simulate = SimulateTab(session, commands, exports)
        self.code = CodeTab(
            session, Placer(session, of_code=True), commands, exports, self.files.open_action
        )
        typed.wanted.connect(self.code.editor.commit_pending)
        self._tabs: tuple[Tab, ...] = (self.decode, self.simulate, self.code)
        self.presenter = PresenterBar(self.decode, commands, self._escape)
        self.lessons = LessonPlayer(session, commands, self.files, self.decode, self._control)
        self.lessons.focus_released.connect(lambda: self._page.setFocus())
        commands.separate("Lessons")
        commands.add(
            "Lessons",
            "Be the decoder…",
            "A game: find a correction for a hidden error, against BP and the optimum",
            self._play,
            "Ctrl+G",
        )
        self.desk = TeachersDesk(self, commands, self.lessons, self.decode, typed, lambda: self.tab)
        self.files.events_wanted.connect(self.decode.shots.open_files)
        self.files.run_wanted.connect(self.decode.audit.open_file)
        self.files.shots_pasted.connect(self.decode.shots.open_text)
        self.files.lesson_wanted.connect(self.lessons.open)
        self.files.results_wanted.connect(lambda paths: self.desk.results.read(paths))
        commands.separate("File")
        commands.add("File", "Close the window", "Close this window", self.close, "Ctrl+W")
        commands.add("File", "Quit", "Close every window", self._quit, "Ctrl+Q")
        add_help(self, commands, preferences)
        self._lay_out()

        self.autosave = Autosave(session, lambda: session.own_document, recovered)
        self._lesson_autosave = Autosave(session, lambda: session.saved_lesson, None)
        session.changed.connect(self._show_state)
        session.noticed.connect(self._notice)
        session.wanted.connect(self.show_tab)
        preferences.changed.connect(self._show_state)
        MainWindow.open_windows.append(self)
        self._show_state()
        if recovered:
            self._recover()
        self.desk.recover()

    @property
    def tab(self) -> str:
        return list(_TABS)[self._pages.currentIndex()]

    def show_tab(self, name: str) -> None:
        """Bring a tab forward. `graph` is whichever shows the code, and other names do nothing."""
        name = "decode" if name == "graph" and self.tab == "simulate" else name
        if name in _TABS:
            self.tab_bar.setCurrentIndex(list(_TABS).index(name))

    def present(self, presenting: bool) -> None:
        if presenting == self.menuBar().isHidden():
            return
        self._present.setChecked(presenting)
        self.menuBar().setVisible(not presenting)
        self.statusBar().setVisible(not presenting)
        self.presenter.setVisible(presenting)
        for tab in self._tabs:
            tab.set_presenting(presenting)
        self.lessons.set_presenting(presenting)
        self.desk.set_presenting(presenting)
        if presenting:
            self._maximized_before_presenting = self.isMaximized()
            self.show_tab(
                "decode" if self.tab == "code" and not self.session.in_lesson else self.tab
            )
            if not self.lessons.has_focus_within:
                self._page.setFocus()
            self.showFullScreen()
        elif self._maximized_before_presenting:
            self.showMaximized()
        else:
            self.showNormal()

    def report_fault(self, details: str) -> None:
        """Tell the user of an exception that nothing expected, and keep a copy of their work."""
        self._page.stand_still()
        self.autosave.save()
        self._lesson_autosave.save()
        if not any(box.isVisible() for box in self.findChildren(QWidget, "fault")):
            text = (
                "Something went wrong inside dsbp-gui. Your work is still here, and can be "
                "saved. Please copy the details into a bug report."
            )
            dialogs.complain(self, text, details)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_typing = isinstance(self.focusWidget(), QLineEdit | QAbstractSpinBox)
        if event.key() == Qt.Key.Key_Escape:
            self._escape()
        elif is_typing and self.tab == "decode" and event.text() == "\r":
            field = self.focusWidget()
            if not (isinstance(field, w.Field) and field.isModified()):  # else it was refused
                self._page.setFocus()  # so that Space plays what was just typed
        elif not is_typing and (self.tab == "decode" or event.text() in _VIEW_KEYS):
            self.commands.press(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_data(event.mimeData())

    def closeEvent(self, event: QCloseEvent) -> None:
        if self not in MainWindow.open_windows:
            return
        if not (
            self.exports.may_abandon() and self.desk.may_discard() and self.files.may_discard()
        ):
            event.ignore()
            return
        MainWindow.open_windows.remove(self)
        self.present(False)
        for tab in self._tabs:
            tab.shut_down()
        self.desk.shut_down()
        self.autosave.close()
        self._lesson_autosave.close()
        self._preferences.set("geometry", self.saveGeometry())
        for splitter in self.findChildren(QSplitter):
            self._preferences.set(f"splitter_{splitter.objectName()}", splitter.saveState())
        for job in self.findChildren(Job):
            job.cancel()
        self.deleteLater()

    def _quit(self) -> None:
        """Close this window and then the others, until the user keeps one open."""
        others = [window for window in MainWindow.open_windows if window is not self]
        for window in (self, *others):
            window.raise_()  # so that a question about its work is asked in front of that work
            if not window.close():
                return

    def is_pending(self) -> bool:
        is_plotting = self.simulate.chart.updating and not self.simulate.control.running
        return self.decode.state.job.running or is_plotting

    def _control(self, name: str) -> QWidget:
        """The control that a lesson calls by this name."""
        usual = {key: each for tab in self._tabs for key, each in tab.controls().items()}
        return (usual | self.presenter.controls() if self.menuBar().isHidden() else usual)[name]

    def _play(self) -> None:
        from dsbp_gui.ui.game.window import GameWindow  # not needed at start-up

        game = self.findChild(GameWindow) or GameWindow(self, self.session)
        game.show()
        game.raise_()
        game.activateWindow()

    def _open_another(self, sources: Sequence[str | Path] = ()) -> None:
        window = MainWindow(self._preferences)
        # Each a little aside, so that none hides another entirely.
        offset = _CASCADE * (len(MainWindow.open_windows) - 1)
        window.move(self.pos() + QPoint(offset, offset))
        window.show()
        if sources:
            window.files.open_document(sources)

    def _lay_out(self) -> None:
        self._pages = QStackedWidget()
        self.tab_bar = QTabBar(drawBase=False)
        self.tab_bar.setAccessibleName("Tabs")
        self.tab_bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for page in self._tabs:
            self._pages.addWidget(page)
            self.tab_bar.setTabToolTip(self.tab_bar.addTab(page.NAME.title()), page.TIP)
        self.tab_bar.currentChanged.connect(self._turn_to)
        self.menuBar().setCornerWidget(self.tab_bar)
        self.remark = RemarkBar(self.session)
        central = w.column(self.presenter, self.lessons, self.remark, self._pages, spacing=0)
        central.setStretch(3, 1)
        self.setCentralWidget(w.boxed(central))
        self.status_line = w.OneLine("muted")
        self.status_line.setContentsMargins(8, 0, 0, 0)
        self._notice_timer = QTimer(self, singleShot=True, interval=_NOTICE_MS)
        self._notice_timer.timeout.connect(lambda: self._notice(""))
        self.statusBar().addWidget(self.status_line, 1)
        if not self.restoreGeometry(self._preferences.get("geometry", QByteArray())):
            room = self.screen().availableSize()
            self.resize(min(room.width(), 1440), min(room.height() - 30, 860))
        for splitter in self.findChildren(QSplitter):
            splitter.restoreState(
                self._preferences.get(f"splitter_{splitter.objectName()}", QByteArray())
            )
        self._turn_to(0)

    def _add_view_commands(self) -> None:
        commands, preferences = self.commands, self._preferences
        add, toggle = partial(commands.add, "View"), partial(commands.toggle, "View")
        for number, (name, tip) in enumerate(_TABS.items(), 1):
            add(f"{name.title()} tab", tip, partial(self.show_tab, name), f"Ctrl+{number}")
        self._present = toggle(
            "Present", "Full screen, for a projector; Esc leaves", self.present, "F5"
        )
        add(
            "Fold the sidebar",
            "Fold the sidebar away, or bring it back",
            lambda: self._page.fold_sidebar(),
            "Ctrl+B",
        )
        commands.separate("View")
        add("Zoom in", "Zoom in", lambda: self._page.canvas.zoom(_ZOOM), "+", "=")
        add("Zoom out", "Zoom out", lambda: self._page.canvas.zoom(1 / _ZOOM), "-")
        add("Fit", "Show the whole graph or plot", lambda: self._page.canvas.fit(), "0")
        commands.separate("View")
        self._log_scale = toggle(
            "Beliefs on a log scale",
            "Make small probabilities visible",
            partial(preferences.set, "log_scale"),
            "L",
        )
        self._motion = toggle(
            "Motion", "Let messages travel along their edges", partial(preferences.set, "motion")
        )
        self._early_verdict = toggle(
            "Verdicts at once",
            "Show how each decoding ends, wherever its timeline stands",
            partial(preferences.set, "early_verdict"),
        )
        self._themes = commands.one_of("View/Theme", _THEMES, partial(preferences.set, "theme"))

    @property
    def _page(self) -> Tab:
        return self._tabs[self._pages.currentIndex()]

    def _turn_to(self, index: int) -> None:
        self._page.stand_still()
        self._pages.setCurrentIndex(index)
        self.presenter.show_tab(self.tab)
        self._notice("")
        if not self.tab_bar.hasFocus():
            self._page.setFocus()

    def _escape(self) -> None:
        if self.menuBar().isHidden():
            self.present(False)
            self._page.setFocus()
        else:
            self._page.escape()

    def _notice(self, text: str) -> None:
        """Show the text in the status bar for a while, in place of the open tab's gestures."""
        w.set_role(self.status_line, "hint" if text else "muted")
        self.status_line.say(w.with_native_keys(text or self._page.GESTURES))
        if text:
            self._notice_timer.start()

    def _recover(self) -> None:
        try:
            self.autosave.restore()
            self._notice("Restored unsaved work from a window that did not close properly.")
        except InputError as error:
            dialogs.complain(self, str(error))

    def _show_state(self) -> None:
        session, preferences = self.session, self._preferences
        document, history = session.document, session.document.history
        if document.path:
            name = document.path.name
        else:
            name = "Lesson" if session.in_lesson else "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – dsbp-gui")
        is_the_users = not session.in_lesson or session.saved_lesson is not None
        if (modified := is_the_users and document.modified) != self.isWindowModified():
            self.setWindowModified(modified)
        for action, verb, label in (
            (self._undo, "Undo", history.undo_label),
            (self._redo, "Redo", history.redo_label),
        ):
            action.setEnabled(label is not None)
            action.setText(f"{verb} {label or ''}".strip())
        self._log_scale.setChecked(preferences.log_scale)
        self._motion.setChecked(preferences.motion)
        self._early_verdict.setChecked(preferences.early_verdict)
        self._themes.get(preferences.get("theme", "system"), self._themes["system"]).setChecked(
            True
        )
