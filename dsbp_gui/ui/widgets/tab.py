"""All that the window, and a lesson, may ask of a tab."""

from typing import ClassVar, Protocol

from PySide6.QtWidgets import QWidget

from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.theme import LIGHT, Theme


class Zoomable(Protocol):
    def zoom(self, factor: float) -> None: ...
    def fit(self) -> None: ...


class Tab(QWidget):
    NAME: ClassVar[str]
    TIP: ClassVar[str]
    GESTURES: ClassVar[str]

    @property
    def canvas(self) -> Zoomable:
        raise NotImplementedError

    def drawing(self, theme: Theme = LIGHT) -> Drawing:
        """The tab's graph or plot, for a file."""
        raise NotImplementedError

    @property
    def subject(self) -> str:
        """What the tab's drawing shows, as the name of a file."""
        raise NotImplementedError

    def controls(self) -> dict[str, QWidget]:
        """The controls that a lesson can point at, by their names in docs/lessons.md."""
        raise NotImplementedError

    def set_presenting(self, presenting: bool) -> None:
        """Show only what an audience needs, and large."""

    def fold_sidebar(self) -> None:
        """Fold the sidebar away, or bring it back."""

    def escape(self) -> None:
        self.setFocus()

    def stand_still(self) -> None:
        """Stop any motion, because the tab is going out of view or something has gone wrong."""

    def shut_down(self) -> None:
        self.stand_still()
