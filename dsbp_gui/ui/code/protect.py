"""The search for checks that survive a wrong measurement, with before and after."""

from PySide6.QtWidgets import QWidget

from dsbp_gui.codes import facts
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.distance import ds_distance
from dsbp_gui.codes.protection import MOST_ADDED, Protection, protect
from dsbp_gui.errors import Checkpoint
from dsbp_gui.models.model import required_code
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.wording import counted
from dsbp_gui.workspace import drafting
from dsbp_gui.workspace.state import Workspace


class ProtectPanel(QWidget):
    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self.job = session, Job(self)
        tip = "Search for checks of the same code whose DS distance is 3"
        self.button = w.action_button(
            commands.add("Code", "Protect against syndrome errors", tip, self._search), "primary"
        )
        self._may_add = w.check_box(
            "May add checks",
            f"If row products alone are not enough, add up to {MOST_ADDED} redundant checks.",
            lambda _: None,
        )
        self._keep_css = w.check_box(
            "Keep CSS", "Never multiply an X check by a Z check.", lambda _: None
        )
        self._may_add.setChecked(True)
        self._keep_css.setChecked(True)
        self.success, self.report = w.label(role="good", wrap=True), w.label(wrap=True)
        self.setLayout(
            w.column(
                w.row(self.button, self._may_add, self._keep_css, w.STRETCH),
                self.success,
                self.report,
            )
        )
        self._say("")
        session.changed.connect(self._follow)

    def _search(self) -> None:
        model, keep_css = self._session.workspace.model, self._keep_css.isChecked()
        most_added = MOST_ADDED if self._may_add.isChecked() else 0

        def search(checkpoint: Checkpoint) -> tuple[Protection, str]:
            code = required_code(model)
            found = protect(code, most_added=most_added, keep_css=keep_css, checkpoint=checkpoint)
            return found, _before_and_after(code, found)

        self._say("Searching…")
        self.job.start(search, lambda result: self._adopt(*result), self._say)

    def _adopt(self, found: Protection, report: str) -> None:
        self._session.edit("protect", drafting.with_redesign(self._session.workspace, found.code))
        self._say(report)
        self.success.setText(
            "✓ Protected: any one fault, on a qubit or a measurement, can be corrected."
        )
        self.success.show()

    def _say(self, text: str) -> None:
        self.success.hide()
        self.report.setText(text)
        self.report.setVisible(bool(text))

    def _follow(self, before: Workspace) -> None:
        if self._session.workspace.model != before.model:
            self.job.cancel()
            self._say("")


def _before_and_after(old: Code, found: Protection) -> str:
    before, after = (
        {
            "DS distance": ds_distance(code),
            "checks": code.m,
            "edges": code.edges,
            "heaviest row": facts.row_weights(code).max(),
            "4-cycles": facts.four_cycles(code),
        }
        for code in (old, found.code)
    )
    changes = ", ".join(f"{name} {before[name]} → {after[name]}" for name in before)
    return (
        f"Changed {counted(found.changed, 'row')} and added {found.added}: {changes}. Undo "
        "brings the old checks back."
    )
