"""Text that is typed in a window, but is not yet part of its workspace."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from dsbp_gui.errors import excerpt
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.widgets import Field


class TypedText(QObject):
    """Applies what is typed in a window's fields, before a command needs it.

    A field applies its text on Enter or on losing the focus, and a shortcut causes neither.
    """

    wanted = Signal()  # for editors that are not fields: hand over what has been typed

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window = window
        session.replacing.connect(self._drop)

    def take(self) -> str:
        """Apply all that is typed. Returns sentences on what was refused, or "" if nothing was."""
        self.wanted.emit()
        refusals = []
        for field in self._fields():
            if reason := field.commit():
                place = f"in the field “{field.accessibleName()}”"
                refusals.append(f"{excerpt(field.text())} {place} is left out. {reason}")
        return " ".join(refusals)

    def _drop(self) -> None:
        """Forget what was typed for one document, so that it does not end up in the next."""
        for field in self._fields():
            if field.isModified():
                field.revert()

    def _fields(self) -> list[Field]:
        """The window's own fields, without those of the game or a dialog."""
        fields = self._window.findChildren(Field)
        return [field for field in fields if field.window() is self._window]
