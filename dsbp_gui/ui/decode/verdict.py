"""How a decoding ends, above its graph."""

from PySide6.QtWidgets import QWidget

from dsbp_gui.analysis.outcome import Outcome
from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.decoding.settings import PRESETS
from dsbp_gui.models.judging import Verdict
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.widgets.theme import Theme
from dsbp_gui.wording import one_line
from dsbp_gui.workspace.state import COMPARISONS

SIDE_NAMES = ("Left", "Right")
_BOLD = "font-weight: 600;"
_ONE_LINE, _TWO_LINES = 70, 200


def signed(outcome: Outcome, text: str) -> str:
    """The text after a ✓ or a ✗, so that success does not depend on colour."""
    if outcome.verdict is None:
        return text
    return f"{'✓' if outcome.verdict.is_success else '✗'} {text}"


def verdict_colour(outcome: Outcome, theme: Theme) -> str:
    if outcome.verdict is None:
        return theme.text
    return theme.good if outcome.verdict.is_success else theme.bad


def shown_operators(outcome: Outcome, is_told: bool) -> dict[str, str]:
    """The operators to show: until the verdict is told, only what the user has put in."""
    return {
        word: value
        for word, value in outcome.operators.items()
        if is_told or word in ("error", "true flips")
    }


class VerdictCard(QWidget):
    def __init__(self, state: DecodeState, side: int) -> None:
        super().__init__()
        self.setAccessibleName("Verdict")
        self._state, self._side = state, side
        self._concealed, self._scale = False, 1.0
        self.name, self.title, self.operators = (
            w.Fitted(1),
            w.Fitted(1, 1.15, "advanced"),
            w.Fitted(1),
        )
        self.title.asked.connect(state.reveal)
        lines = w.column(self.name, self.title, self.operators, spacing=1)
        lines.setContentsMargins(12, 2, 8, 0)
        self.setLayout(lines)
        for signal in (state.decoded, state.revealed, state.session.preferences.themed):
            signal.connect(self._show)
        self._show()

    def set_concealed(self, concealed: bool) -> None:
        """Hide the verdict, for a lesson that is not yet about it or that asks for a prediction."""
        self._concealed = concealed
        self._show()

    def set_scale(self, scale: float) -> None:
        if scale != self._scale:
            self._scale = scale
            self._show()

    def _show(self) -> None:
        state, theme = self._state, self._state.session.preferences.theme
        decoders, muted = state.session.workspace.decoders, f"color: {theme.muted};"
        comparing, scale = len(decoders) == 2, self._scale
        if self._side >= len(decoders):
            return
        model = state.session.workspace.model
        name = decoder_name(decoders[self._side], model)
        choice = state.session.workspace.comparison
        if self._side and isinstance(choice, str) and choice in PRESETS:
            name = f"{COMPARISONS[choice]} ({name})"
        if self._side and (run := state.session.workspace.shown_run):
            name = f"{one_line(run.name)[:60]}, as recorded"
        self.name.setVisible(comparing)
        self.name.set_room(1, scale)
        self.title.set_room(1, 1.15 * scale)
        if comparing:
            self.name.say((f"{SIDE_NAMES[self._side]}: ", muted), (name, _BOLD))
        if self._concealed or not state.sides:
            self.title.say(("" if self._concealed or state.refusal else "Decoding…", muted))
            self.operators.say()
            if self._concealed:  # while decoding it keeps its height, so the graph does not jump
                self.operators.set_room(len(decoders), scale)
            self.setToolTip("")
            return
        outcome = state.sides[self._side].outcome
        is_told, work = state.shows_verdict, state.session.workspace
        whose = "" if comparing else f"{name} · "
        if (
            work.measured is None
            and not work.faults.weight
            and outcome.verdict is Verdict.CORRECTED
        ):
            self.title.say((f"{whose}There is no error yet.", muted))
        elif is_told:
            self.title.say(
                (
                    signed(outcome, outcome.title),
                    f"{_BOLD} color: {verdict_colour(outcome, theme)};",
                ),
                (f" {outcome.effort}", ""),
                ("" if comparing else f" · {name}", muted),
            )
        else:
            self.title.say((f"{whose}The verdict comes at the end.", muted), link="Show it now")
        longest = max(len("".join(side.outcome.operators.values())) for side in state.sides)
        lines = len(decoders) if longest <= _ONE_LINE else 2 * len(decoders)
        self.operators.set_room(lines + 1 if longest > _TWO_LINES else lines, scale)
        labels = {"left over": model.words.left_over}
        parts = (
            (
                (f"{labels.get(word, word)}: ".replace(" ", "\N{NO-BREAK SPACE}"), muted),
                (f"{value}{w.WIDE_SPACE}", ""),
            )
            for word, value in shown_operators(outcome, is_told).items()
        )
        self.operators.say(*(part for pair in parts for part in pair))
        self.setToolTip(w.tooltip(outcome.explanation) if is_told else "")
