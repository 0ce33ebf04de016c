"""How the decoding ends, shown wherever the timeline stands."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QWidget

from dsbp_gui.decoding.outcome import Outcome
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.model import DecodeModel


def verdict_line(outcome: Outcome) -> tuple[str, str]:
    """The headline with a sign, so that it does not depend on colour, and its role."""
    if outcome.verdict is None:
        return outcome.headline, "title"
    sign, role = ("✓", "good") if outcome.verdict.is_success else ("✗", "bad")
    return f"{sign} {outcome.headline}", role


class VerdictCard(QWidget):
    def __init__(self, model: DecodeModel, why: QAction) -> None:
        super().__init__()
        self.setAccessibleName("Verdict")
        self._model = model
        self.headline, self.operators = w.OneLine("title"), w.OneLine()
        self._explanation = w.label(role="muted", wrap=True)
        self._explanation.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._explanation.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        why_button = w.action_button(why)
        why_button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        explanation = w.row(self._explanation, why_button)
        self.setLayout(w.column(self.headline, self.operators, explanation, margin=8, spacing=4))
        model.decoded.connect(self._show)
        self._show()

    def _show(self) -> None:
        side = self._model.watched
        text, role = verdict_line(side.outcome) if side else ("…", "title")
        w.set_role(self.headline, role)
        self.headline.say(text)
        operators = side.outcome.operators.items() if side else ()
        self.operators.say("  ·  ".join(f"{name}: {value}" for name, value in operators))
        self._explanation.setText(side.outcome.explanation if side else "")
