"""The inspector's pages, as markup. A link `edge:N` or `step:N` says where a number came from."""

import html
from dataclasses import dataclass

import numpy as np

from dsbp_gui.analysis import formulas
from dsbp_gui.analysis.formula_markup import (
    Units,
    edge_link,
    equation_markup,
    figure,
    message_text,
    statement_markup,
)
from dsbp_gui.analysis.timeline import Frame, Timeline
from dsbp_gui.decoding.bp_setup import BpSetup, Factor, ValueProduct
from dsbp_gui.ui.widgets.pages import paragraph, table
from dsbp_gui.wording import capitalised

UNIT_NAMES: dict[Units, str] = {
    "difference": "d and δ",
    "probability": "probabilities",
    "ratio": "log-likelihood ratios",
}
# The symbols of a message to a check, and of its answer.
_SYMBOLS: dict[Units, tuple[str, str]] = {
    "difference": ("d", "δ"),
    "probability": ("q<sup>(1)</sup>", "r<sup>(1)</sup>"),
    "ratio": ("ln q<sup>(0)</sup>/q<sup>(1)</sup>", "ln r<sup>(0)</sup>/r<sup>(1)</sup>"),
}
_SPELLED_OUT_UP_TO = 12
_MOST_ROWS = 200
_NO_MESSAGES = "This run recorded no messages, so there is no formula to show."


@dataclass(frozen=True)
class InspectorPages:
    timeline: Timeline
    frame: Frame
    units: Units

    def variable(self, variable: int) -> str:
        model = self.timeline.model
        formula = formulas.belief_formula(self.timeline, self.frame, variable)
        rule = "q<sup>W</sup> = p<sup>W</sup> ∏ r<sup>⟨W,S⟩</sup>"
        if model.binary[variable]:
            rule = "q<sup>(b)</sup> = p<sup>(b)</sup> ∏ r<sup>(b)</sup>"
        belief = ["<b>belief</b>", *map(figure, formula.shares)]
        if not self._has_messages:
            return paragraph(_NO_MESSAGES, muted=True)
        return (
            f"<h4>Belief</h4><p>{rule}, normalised; r = (1 ± δ)/2. "
            f"{self._setup.weights_note(variable)}</p>"
            f"{self._products(formula.products, belief)}{self._stray_belief(variable)}"
            f"{self._messages(model.variable_edges(variable).tolist(), of_check=False)}"
        )

    def check(self, check: int) -> str:
        model, edges = self.timeline.model, self.timeline.model.check_edges(check).tolist()
        state = "does not explain" if self.frame.unexplained[check] else "explains"
        reading = model.readings[self.timeline.trace.syndrome[check]]
        page = paragraph(f"It {reading}, which the present decision {state}.")
        if not self._has_messages:
            return page + paragraph(_NO_MESSAGES, muted=True)
        page += self._messages(edges, of_check=True)
        page += f"<h4>Its answers</h4><p>{statement_markup(self._setup.rule.statement)}</p>"
        if len(edges) > _SPELLED_OUT_UP_TO:
            hint = "Click a neighbour above for the answer that it gets."
            return page + paragraph(hint, muted=True)
        answers = (f"<p>to {self._variable_link(e)}: {self._answer(e)}</p>" for e in edges)
        return page + "".join(answers)

    def edge(self, edge: int) -> str:
        if not self._has_messages:
            return paragraph(_NO_MESSAGES, muted=True)
        model = self.timeline.model
        variable = html.escape(model.variable_name(model.edge_variable[edge]))
        check = html.escape(model.check_phrase(model.edge_check[edge]))
        vertical = formulas.vertical_formula(self.timeline, self.frame, edge)
        answered_at = formulas.horizontal_formula(self.timeline, self.frame, edge).sent_at
        halves = [
            f"<h4>{variable} to {check}{_when(vertical.sent_at)}</h4>"
            f"{self._message(edge, vertical)}",
            f"<h4>{capitalised(check)} to {variable}{_when(answered_at)}</h4>"
            f"<p>{statement_markup(self._setup.rule.statement)}</p><p>{self._answer(edge)}</p>",
        ]
        # An answer that breaks the rule must be seen without scrolling.
        is_answer_first = self._stray("to_variables", answered_at, edge) is not None
        return "".join(reversed(halves) if is_answer_first else halves)

    @property
    def _has_messages(self) -> bool:
        return self.timeline.order.turns > 0

    def _stray(self, kind: str, sent_at: int | None, edge: int) -> float | None:
        iteration = self.timeline.step(sent_at or 0).iteration
        return self.timeline.run_of(iteration).stray_message(kind, iteration, edge)

    def _stray_belief(self, variable: int) -> str:
        """A recorded belief, where it is not the one that the table gives."""
        shares = formulas.belief_formula(self.timeline, self.frame, variable).shares
        held = self.frame.beliefs[variable, : len(shares)]
        if np.allclose(held, shares, rtol=0.005, atol=1e-5):
            return ""
        ratios = ""
        if len(shares) == 2:  # a bit's belief is recorded, and reported, as one ratio
            with np.errstate(divide="ignore"):
                got, due = (figure(float(np.log(p[0]) - np.log(p[1]))) for p in (held, shares))
            ratios = f" As ln(p0 / p1) that is {got}, where {due} follows."
        return f"<p><b>✗ But the run recorded {', '.join(map(figure, held))}.</b>{ratios}</p>"

    @property
    def _setup(self) -> BpSetup:
        return self.timeline.run_of(self.frame.step.iteration).setup

    def _message(self, edge: int, formula: formulas.VariableFormula) -> str:
        """The calculation of the message to the check."""
        model, shares, ratio = self.timeline.model, formula.shares, self.frame.to_check[edge]
        signs = ["+" if product.commutes else "−" for product in formula.products]

        def signed_sum(terms: list[str]) -> str:
            signed = (f"{sign} {term}" for sign, term in zip(signs, terms, strict=True))
            return " ".join(signed).removeprefix("+ ")

        names = signed_sum([f"q<sup>{product.name}</sup>" for product in formula.products])
        if (stray := self._stray("to_checks", formula.sent_at, edge)) is not None:
            ratio = formula.ratio
        result = f"<b>{message_text(ratio, 'difference')}</b>{self._in_units(ratio, 0)}"
        if self._setup.rule.reads_ratios:
            result += f", so L = {figure(ratio)}"
        note = self._setup.weights_note(model.edge_variable[edge], of_message=True)
        return (
            f"<p>q = p ∏ r of the other {model.check_noun}s, normalised. {note}</p>"
            f"{self._products(formula.products, ['q', *map(figure, shares)])}"
            f"<p>d = {names} = {signed_sum([*map(figure, shares)])} = {result}"
            f"{_both_numbers('d', 'L', ratio, stray)}</p>"
        )

    def _answer(self, edge: int) -> str:
        """The calculation of the check's answer, a line for each equation."""
        formula = formulas.horizontal_formula(self.timeline, self.frame, edge)
        if not (equations := formula.equations):
            return "δ = <b>0</b> <span class=muted>(nothing sent yet)</span>"
        lines = [f"{each.symbol} = {equation_markup(each)}" for each in equations]
        for place, equation in enumerate(equations[:-1]):
            if equation.is_difference:  # the next line goes on from the ratio
                lines[place] += f", so Λ = {figure(equation.ratio)}"
        last = equations[-1]
        if not last.is_difference:
            lines[-1] += f", so δ = {message_text(last.ratio, 'difference')}"
        stray = self._stray("to_variables", formula.sent_at, edge)
        both = _both_numbers("δ", "Λ", last.ratio, stray)
        return "<br>".join(lines) + self._in_units(last.ratio, 1) + both

    def _in_units(self, ratio: float, direction: int) -> str:
        if self.units == "difference":
            return ""
        return f", so {_SYMBOLS[self.units][direction]} = {message_text(ratio, self.units)}"

    def _products(self, products: tuple[ValueProduct, ...], last: list[str]) -> str:
        rows = [
            [self._factor_name(row[0]), *(edge_link(f.edge, figure(f.value)) for f in row)]
            for row in zip(*(product.factors[:_MOST_ROWS] for product in products), strict=True)
        ]
        cells = [*rows, last]
        if len(products) > 2:  # five columns fit only in smaller type, and no number may break
            cells = [[f"<nobr><small>{cell}</small></nobr>" for cell in row] for row in cells]
        return table(["", *(product.name for product in products)], cells)

    def _factor_name(self, factor: Factor) -> str:
        if factor.edge is None:
            return "prior"
        check = self.timeline.model.check_index(self.timeline.model.edge_check[factor.edge])
        power = "" if factor.power == 1 else f"<sup>{factor.power:.4g}</sup>"
        return edge_link(factor.edge, f"×&nbsp;r<sub>{check}</sub>{power}")

    def _messages(self, edges: list[int], *, of_check: bool) -> str:
        """A table of the messages on a node's edges: those that come in, and those that go out."""
        model, frame = self.timeline.model, self.frame
        heading = "Messages"
        if of_check and len(edges) > _SPELLED_OUT_UP_TO:
            edges, heading = sorted(edges, key=frame.to_check.item), "Messages, most suspect first"
        columns = list(zip(_SYMBOLS[self.units], (frame.to_check, frame.to_variable), strict=True))
        (inward, heard), (outward, sent) = columns if of_check else reversed(columns)
        rows = []
        for edge in edges[:_MOST_ROWS]:
            if of_check:
                name = self._variable_link(edge)
            else:
                name = edge_link(edge, html.escape(model.check_phrase(model.edge_check[edge])))
            values = (edge_link(edge, message_text(own[edge], self.units)) for own in (heard, sent))
            rows.append([f"{name} <span class=muted>{model.edge_letter(edge)}</span>", *values])
        return f"<h4>{heading}</h4>" + table(["", f"in: {inward}", f"out: {outward}"], rows)

    def _variable_link(self, edge: int) -> str:
        model = self.timeline.model
        return edge_link(edge, html.escape(model.variable_name(model.edge_variable[edge])))


def _both_numbers(difference: str, ratio: str, expected: float, recorded: float | None) -> str:
    """What a recorded run has in place of a formula's result, if it has something else."""
    if recorded is None:
        return ""

    def row(name: str, value: float) -> list[str]:
        return [name, message_text(value, "difference"), figure(value)]

    rows = [row("follows", expected), [f"<b>{cell}</b>" for cell in row("✗ recorded", recorded)]]
    return table(["", difference, f"as a ratio {ratio}"], rows)


def _when(step: int | None) -> str:
    if step is None:
        return ", as initialised"
    return f', sent at <a href="step:{step}">step {step}</a>'
