"""One round of the game on screen: the graph to play on, and then the four answers."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QStackedWidget, QWidget

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.decoding.settings import priors_on
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import operator
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph.highlights import tagged, traced
from dsbp_gui.ui.graph.layouts import Placement, place
from dsbp_gui.ui.graph.legend import LegendBar
from dsbp_gui.ui.graph.picture import Marks, Picture, Shot
from dsbp_gui.ui.graph.view import GraphView
from dsbp_gui.workspace.puzzles import Round

PLAYERS = ("You", "BP", "The optimum")
_RESULTS = {
    Verdict.CORRECTED: "✓ right",
    Verdict.DEGENERATE: "✓ equivalent to the truth",
    Verdict.RESIDUAL: "✗ residual error: it stays on the qubits",
    Verdict.NOT_CONVERGED: "✗ no answer that explains the checks",
}


def placement_for(trace: Trace) -> Placement:
    """The graph's layout, without the measurements that cannot be wrong."""
    model = trace.model
    idle = model.binary & (priors_on(model, trace.settings)[:, 1] == 0)
    return replace(place(model, "auto"), omitted=np.append(idle, np.zeros(model.checks, np.bool_)))


def answers_in(shown: Round, own: Paulis) -> dict[str, Paulis | None]:
    return dict(zip(PLAYERS, (own, shown.trace.result.values, shown.optimum), strict=True))


def _result(model: FaultModel, verdict: Verdict) -> str:
    return _RESULTS.get(verdict) or f"✗ {model.words.logical_title.lower()}"


def _glow(shot: Shot, *, is_truth: bool) -> Marks:
    """Marks that lead from each fault to the checks that it lights."""
    own = traced("first" if is_truth else "second", shot.model, shot.faults)
    return Marks(highlights=(replace(own, tags=tuple((node, "") for node in own.nodes)),))


class Board(QStackedWidget):
    clicked = Signal(int)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.setObjectName("canvas")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._preferences = preferences
        self.graph, self._legend = GraphView(preferences, "Game graph"), LegendBar(preferences)
        self.graph.node_clicked.connect(self.clicked)
        names = ("The truth", *PLAYERS)
        self.titles = {name: w.Fitted(1, 1.1, "advanced") for name in names}
        self._views = {name: GraphView(preferences, f"Graph of {name}") for name in names}
        grid = QGridLayout()
        grid.setContentsMargins(12, 6, 12, 0)
        for index, name in enumerate(names):
            grid.addLayout(
                w.column(self.titles[name], self._views[name], spacing=0), *divmod(index, 2)
            )
        self.addWidget(w.boxed(w.column(self.graph, self._legend, spacing=0)))
        self.addWidget(w.boxed(grid))
        self.addWidget(QWidget())

    def show_nothing(self) -> None:
        self.setCurrentIndex(2)

    def show_play(
        self, placement: Placement, shown: Round, answer: Paulis, hinted: list[int]
    ) -> None:
        shot = Shot(placement.model, shown.still_lit(answer), answer)
        marks = Marks(highlights=(tagged("hint", hinted),))
        picture = Picture(placement, shot, None, marks, badges="your correction")
        self.graph.show_picture(picture)
        self._legend.explain([picture])
        self.setCurrentIndex(0)

    def show_answers(self, placement: Placement, shown: Round, answer: Paulis) -> None:
        model, theme = placement.model, self._preferences.theme
        for name, values in {"The truth": shown.truth, **answers_in(shown, answer)}.items():
            parts = [(f"{name}: ", "font-weight: 600;")]
            if values is None:
                parts.append(("out of reach on this graph", f"color: {theme.muted};"))
            else:
                parts.append((f"{operator(model, values)}{w.WIDE_SPACE}", ""))
            if values is not None and name in PLAYERS:
                verdict = shown.verdict(values)
                parts.append(
                    (
                        _result(model, verdict),
                        f"color: {theme.good if verdict.is_success else theme.bad};",
                    )
                )
            self.titles[name].say(*parts)
            shot = Shot(model, shown.syndrome, np.zeros_like(answer) if values is None else values)
            marks = _glow(shot, is_truth=name not in PLAYERS)
            self._views[name].show_picture(Picture(placement, shot, None, marks, badges=name))
        self.setCurrentIndex(1)
