"""A line under the plot when most failures did not converge, with the remedy beside it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from dsbp_gui.simulation import remedy
from dsbp_gui.simulation.experiment import Curve
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.simulate.plot import Spot
from dsbp_gui.wording import counted
from dsbp_gui.workspace import edits


def remedied(curves: Sequence[Curve], stalled: Sequence[int]) -> tuple[Curve, ...]:
    """The curves with the remedy in the stalled ones, and with no twin made by that.

    Where the plot has the remedied curve already, that one is shown and the stalled one goes.
    """
    kept = {place: curve for place, curve in enumerate(curves) if place not in stalled}
    for place in stalled:
        better = replace(curves[place], decoder=remedy.with_remedy(curves[place].decoder))
        twins = [
            other
            for other, curve in kept.items()
            if replace(curve, label=better.label, visible=better.visible) == better
        ]
        if twins:
            kept[twins[0]] = replace(kept[twins[0]], visible=True)
        else:
            kept[place] = better
    return tuple(kept[place] for place in sorted(kept))


class StallBar(QFrame):
    def __init__(self, session: Session, run: Callable[[], None]) -> None:
        super().__init__()
        self.setObjectName("remark")
        self._session, self._run = session, run
        self._stalled: list[int] = []  # places of curves in the experiment
        self.text = w.label(wrap=True)
        self.text.setTextFormat(Qt.TextFormat.RichText)
        button = w.button(
            remedy.REMEDY_TITLE,
            "Run these curves again with OSD after BP. Undo brings back the present ones.",
            self._apply,
        )
        layout = w.row(self.text, button)
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 3, 6, 3)
        self.setLayout(layout)
        self.hide()

    def examine(self, spots: Sequence[Spot]) -> None:
        """Show or hide the line, by the points that are plotted."""
        stalled = [spot for spot in spots if remedy.is_stalled(spot.point)]
        self._stalled = sorted({spot.curve for spot in stalled})
        self.setVisible(bool(stalled))
        if len({spot.curve for spot in spots}) == 1:
            remark = remedy.curve_stall_remark([spot.point for spot in spots], flag=False)
        else:
            remark = (
                f"At {counted(len(stalled), 'point')} of {counted(len(self._stalled), 'curve')}, "
                f"most failures did not converge. {remedy.remedy_sentence(flag=False)}"
            )
        self.text.setText(w.tooltip(remark))

    def _apply(self) -> None:
        work = self._session.workspace
        curves = remedied(work.experiment.curves, self._stalled)
        self._session.edit("turn on OSD", edits.with_experiment(work, curves=curves))
        self._run()
