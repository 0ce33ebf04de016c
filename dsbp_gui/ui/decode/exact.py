"""BP's beliefs beside the exact ones, and whether any decoder could have done better."""

import html

from dsbp_gui.analysis.blame import Judgement, judgement
from dsbp_gui.analysis.formula_markup import figure
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.widgets.pages import Page, paragraph, table

_MOST_ROWS = 40


class ExactPanel(Tool):
    NAME, TITLE, KEY = "exact", "Exact", "A"
    TIP = "Compare with the best possible decoder, where the graph is narrow enough"

    def __init__(self, state: DecodeState) -> None:
        super().__init__(state)
        self.page = Page("Exact answer")
        self._found: Judgement | None = None
        self.setLayout(w.column(self.page))
        state.stepped.connect(self._show)

    def examine(self, side: Side | None) -> None:
        self._found = None
        self._say(paragraph("Summing over every error…", muted=True))
        if side:
            trace, faults = side.timeline.trace, self.state.session.workspace.truth
            self.job.start(
                lambda checkpoint: judgement(trace, faults, checkpoint),
                self._arrive,
                lambda reason: self._say(paragraph(reason)),
                patience=0.01,
            )

    def _arrive(self, found: Judgement) -> None:
        self._found = found
        self._show()

    def _show(self) -> None:
        side, found = self.state.watched, self._found
        if not (self.isVisible() and side and found):
            return
        model, beliefs, exact = side.timeline.model, side.frame.beliefs, found.answer.marginals
        qubits, bits = [], []
        for variable in found.notable[:_MOST_ROWS]:
            name = f"<b>{html.escape(model.variable_name(variable))}</b>"
            if model.binary[variable]:
                bits.append([name, figure(exact[variable, 1]), figure(beliefs[variable, 1])])
            else:
                qubits.append([name, *map(_short, exact[variable])])
                qubits.append(
                    [
                        f"<span class=muted>{t}</span>"
                        for t in ("BP", *map(_short, beliefs[variable]))
                    ]
                )
        more = ""
        if len(found.notable) > _MOST_ROWS:
            more = f"These are the {_MOST_ROWS} likeliest to be at fault."
        self._say(
            "".join(map(paragraph, (found.sentence, *found.details)))
            + "<h4>Exact marginals, beside BP's at this step</h4>"
            + (table(["", *LETTERS], qubits) if qubits else "")
            + (f"<p></p>{table([model.binary_values[1], 'exact', 'BP'], bits)}" if bits else "")
            + paragraph(more, muted=True)
        )

    def _say(self, markup: str) -> None:
        self.page.show_markup(markup, self.state.session.preferences.theme)


def _short(probability: float) -> str:
    text = f"{probability:.3f}" if probability >= 0.001 else f"{probability:.0e}"
    return text.replace("e-0", "e-").replace("e+00", "")
