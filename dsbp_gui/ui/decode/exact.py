"""BP's beliefs beside the exact ones, and whether any decoder could have done better."""

import numpy as np

from dsbp_gui.codes.faults import Faults
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.decoding.exact import ExactAnswer, exact_answer
from dsbp_gui.decoding.narration import operator
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.explanations import figure
from dsbp_gui.ui.decode.model import DecodeModel, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.tables import Page, paragraph, table


class ExactPanel(Tool):
    def __init__(self, model: DecodeModel) -> None:
        super().__init__(model)
        self.page = Page("Exact answer")
        self._answer: ExactAnswer | None = None
        self.setLayout(w.column(self.page))
        model.stepped.connect(self._show)

    def examine(self, side: Side | None) -> None:
        self._answer = None
        self._say(paragraph("Summing over every error…", muted=True))
        if side:
            trace = side.timeline.trace
            self.job.start(
                lambda stop: exact_answer(trace.graph.code, trace.syndrome, trace.settings, stop),
                self._arrive,
                lambda reason: self._say(paragraph(reason)),
                patience=0.01,
            )

    def _arrive(self, answer: ExactAnswer) -> None:
        self._answer = answer
        self._show()

    def _show(self) -> None:
        side, answer = self.model.watched, self._answer
        if not (self.isVisible() and side and answer):
            return
        graph, beliefs = side.timeline.graph, side.frame.beliefs
        qubits, bits = [], []
        for variable, exact in enumerate(answer.marginals):
            name = f"<b>{graph.variable_name(variable)}</b>"
            if variable < graph.code.n:
                qubits.append([f"{name} exact", *(figure(float(f"{p:.3g}")) for p in exact)])
                qubits.append(
                    [
                        f"<span class=muted>{t}</span>"
                        for t in ("BP", *(figure(float(f"{p:.3g}")) for p in beliefs[variable]))
                    ]
                )
            elif side.timeline.trace.log_priors[variable, 1] > -np.inf:
                bits.append([name, figure(exact[1]), figure(beliefs[variable, 1])])
        sentences = judgement(side, answer, self.model.session.workspace.known_faults)
        self._say(
            "".join(map(paragraph, sentences))
            + "<h4>Exact marginals, and BP's at this step</h4>"
            + table(["", *LETTERS], qubits)
            + (f"<p></p>{table(['flipped', 'exact', 'BP'], bits)}" if bits else "")
        )

    def _say(self, markup: str) -> None:
        self.page.show_markup(markup, self.model.session.preferences.theme)


def judgement(side: Side, answer: ExactAnswer, faults: Faults | None) -> list[str]:
    graph, result = side.timeline.graph, side.timeline.trace.result
    ties = f" It is one of {answer.best_classes} that are equally likely." * (
        answer.best_classes > 1
    )
    best = (
        f"The most likely class is that of {operator(graph, answer.best_error)}, with "
        f"probability {answer.chance(answer.best_error):.3g}.{ties}"
    )
    found_best = result.converged and answer.is_best(result.data_error)
    if faults is None:
        return [best, f"BP's estimate is {'' if found_best else 'not '}in a most likely class."]
    error = faults.arrays(graph.code)[0]
    if side.outcome.verdict and side.outcome.verdict.is_success:
        verdict = "BP got it right" + (
            ", as the best decoder would."
            if found_best
            else ", by luck: another class is more likely."
        )
    elif not answer.is_best(error):
        verdict = (
            "Even the best decoder would get this wrong: the true error's class has probability "
            f"{answer.chance(error):.3g}."
        )
    elif answer.best_classes > 1:
        verdict = "Even the best decoder would have to guess here."
    else:
        verdict = "BP got it wrong: the best decoder would have corrected this error."
    return [verdict, best]
