"""A line above the tabs about the code that was just opened."""

from PySide6.QtWidgets import QFrame

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.workspace.state import Workspace


class RemarkBar(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("remark")
        self._session, self.text = session, w.label(wrap=True)
        close = w.button("✕", "Dismiss this remark.", self.hide, "quiet")
        close.setAccessibleName("Dismiss the remark")
        layout = w.row(self.text, close)
        layout.setStretch(0, 1)
        layout.setContentsMargins(14, 3, 6, 3)
        self.setLayout(layout)
        session.remarked.connect(self._say)
        session.changed.connect(self._follow)
        self.hide()

    def _say(self, text: str) -> None:
        self.text.setText(w.with_native_keys(text))
        self.show()

    def _follow(self, before: Workspace) -> None:
        if self._session.workspace.model.base != before.model.base:
            self.hide()
