"""How the decoding ends, shown wherever the timeline stands."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from dsbp_gui.analysis.outcome import Outcome
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.state import DecodeState


def signed(outcome: Outcome, text: str) -> str:
    """With a sign, so that success does not depend on colour."""
    return text if outcome.verdict is None else f"{'✗✓'[outcome.verdict.is_success]} {text}"


class VerdictCard(QWidget):
    def __init__(self, state: DecodeState, why: QAction) -> None:
        super().__init__()
        self.setAccessibleName("Verdict")
        self._state = state
        self.heading, self.title = w.OneLine("heading"), w.OneLine("title")
        self._operators = [w.OneLine() for _ in range(3)]
        self._explanation = w.label(role="muted", wrap=True)
        self._explanation.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._explanation.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        top = w.row(w.column(self.heading, self.title, spacing=1), w.action_button(why))
        top.setStretch(0, 1)
        self._row = w.row(*self._operators)
        self._content = w.boxed(w.column(top, self._row, self._explanation, spacing=3))
        policy = self._content.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._content.setSizePolicy(policy)
        layout = w.column(self._content)
        layout.setContentsMargins(12, 2, 8, 0)
        self.setLayout(layout)
        state.stepped.connect(self._show)
        self._show()

    def set_concealed(self, concealed: bool) -> None:
        """For a lesson that is not yet about decoding, or that asks for a prediction."""
        self._content.setVisible(not concealed)

    def _show(self) -> None:
        state, side = self._state, self._state.watched
        operators = side.outcome.operators.items() if side else ()
        texts = [*(f"{name}: {value}" for name, value in operators), "", "", ""]
        for place, (line, text) in enumerate(zip(self._operators, texts, strict=False)):
            line.say(text)
            self._row.setStretch(place, line.fontMetrics().horizontalAdvance(text[:24]))
        self._explanation.setText(side.outcome.explanation if side else "")
        if not side:
            self.heading.say("")
            self.title.say("")
            return
        outcome, is_over = side.outcome, side.frame.step.index == side.timeline.last
        self.heading.say(
            f"{state.side_prefix(side)}{'Ended' if is_over else 'Will end'} {outcome.effort}"
        )
        w.set_role(
            self.title,
            "title" if outcome.verdict is None else ("bad", "good")[outcome.verdict.is_success],
        )
        self.title.say(signed(outcome, outcome.title))
