"""Renaming and removing the open code, if it is the user's own."""

from PySide6.QtWidgets import QWidget

from dsbp_gui.models.catalogue import is_listed
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.workspace.own_models import with_model_renamed, without_open_model


class OwnCodeRow(QWidget):
    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, complaint = session, w.Complaint()
        self._name = w.Field(
            "Name of the code",
            "Type another name for this code. It is saved with the workspace.",
            complaint,
            lambda name: session.edit(
                "rename code",
                with_model_renamed(session.workspace, name),
                step=session.workspace.step,
            ),
        )
        self._actions = [
            commands.add("Code", "Rename the code", "Give your code another name", self._rename),
            commands.add(
                "Code",
                "Remove the code",
                "Take your code, and any curves of it, out of the workspace",
                self._remove,
                short="Remove",
            ),
        ]
        row = w.row(w.label("Name"), self._name, w.action_button(self._actions[1]))
        layout = w.column(row, complaint)
        layout.setContentsMargins(10, 6, 10, 0)
        self.setLayout(layout)
        session.changed.connect(self._show)
        self._show()

    def _rename(self) -> None:
        self._name.setFocus()
        self._name.selectAll()

    def _remove(self) -> None:
        work, gone = without_open_model(self._session.workspace)
        self._session.edit("remove code", work)
        self._session.noticed.emit(f"Removed {gone}. Undo (Ctrl+Z) brings it back.")

    def _show(self) -> None:
        model = self._session.workspace.model
        self.setHidden(is_listed(model))
        self._name.show_value(model.name)
        for action in self._actions:
            action.setEnabled(not is_listed(model))
