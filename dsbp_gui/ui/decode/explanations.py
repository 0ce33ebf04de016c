"""The inspector's pages, as markup. A link `edge:N` or `step:N` says where a number came from."""

import html
import math
import re
from dataclasses import dataclass
from typing import Literal

from dsbp_gui.analysis import formulas
from dsbp_gui.analysis.formulas import Product, Term
from dsbp_gui.analysis.timeline import Frame, Timeline
from dsbp_gui.decoding.numerics import MIN_SUM_LIMIT
from dsbp_gui.ui.widgets.pages import paragraph, table
from dsbp_gui.wording import capitalised

Units = Literal["difference", "probability", "ratio"]
UNIT_NAMES: dict[Units, str] = {
    "difference": "d and δ",
    "probability": "probabilities",
    "ratio": "log-likelihood ratios",
}
_COLUMNS: dict[Units, tuple[str, str]] = {
    "difference": ("d", "δ"),
    "probability": ("q<sup>(1)</sup>", "r<sup>(1)</sup>"),
    "ratio": ("ln q<sup>(0)</sup>/q<sup>(1)</sup>", "ln r<sup>(0)</sup>/r<sup>(1)</sup>"),
}
_SPELLED_OUT_UP_TO = 12
_LEAST_SHOWN, _MOST_ORIGINS = 5, 12
_MOST_ROWS = 200


def figure(value: float) -> str:
    """
    >>> figure(0.5), figure(-0.99999), figure(2.5e-7)
    ('0.5', '−1', '2.5e-7')
    """
    text = f"{value:.4g}" if not 0 < abs(value) < 1e-3 else f"{value:.2e}".replace("0e", "e")
    return re.sub("^-", "−", text.replace("e-0", "e-"))


def message_text(ratio: float, units: Units) -> str:
    """A log-likelihood ratio in the chosen units, without losing the digits near ±1."""
    if units != "difference":
        return figure(ratio if units == "ratio" else formulas.chance_of_one(ratio))
    if (gap := formulas.gap_to_certainty(ratio)) < 1e-4:
        return f"1−{figure(gap)}" if ratio > 0 else f"−1+{figure(gap)}"
    return figure(formulas.difference(ratio))


@dataclass(frozen=True)
class Explainer:
    timeline: Timeline
    frame: Frame
    units: Units

    def variable(self, variable: int) -> str:
        formula = formulas.belief_formula(self.timeline, self.frame, variable)
        is_data = not self.timeline.model.binary[variable]
        rule = (
            "q<sup>W</sup> = p<sup>W</sup> ∏ r<sup>⟨W,S⟩</sup>"
            if is_data
            else "q<sup>(b)</sup> = p<sup>(b)</sup> ∏ r<sup>(b)</sup>"
        )
        edges = self.timeline.model.variable_edges(variable).tolist()
        belief = ["<b>belief</b>", *map(figure, formula.belief)]
        return (
            f"<h4>Belief</h4><p>{rule}, normalised; r = (1 ± δ)/2{self._memory_note(variable)}</p>"
            f"{self._products(formula.products, belief)}"
            f"{self._messages(edges, of_check=False)}"
        )

    def check(self, check: int) -> str:
        edges = self.timeline.model.check_edges(check).tolist()
        state = "does not explain" if self.frame.unexplained[check] else "explains"
        page = paragraph(
            f"It {self.timeline.model.readings[self.timeline.trace.syndrome[check]]}, which the "
            f"present decision {state}."
        )
        page += (
            self._messages(edges, of_check=True) + f"<h4>Its answers</h4><p>{self._check_rule}</p>"
        )
        if len(edges) > _SPELLED_OUT_UP_TO:
            return page + paragraph(
                "Click a neighbour above for the answer that it gets.", muted=True
            )
        return page + "".join(
            f"<p>to {self._variable_link(e)}: {self._answer(e)}</p>" for e in edges
        )

    def edge(self, edge: int) -> str:
        model = self.timeline.model
        sender = model.edge_variable[edge]
        variable, check = map(
            html.escape, (model.variable_name(sender), model.check_phrase(model.edge_check[edge]))
        )
        vertical = formulas.vertical_formula(self.timeline, self.frame, edge)
        shares = vertical.shares
        signed = [
            (p.name, share, "+" if p.commutes else "−")
            for p, share in zip(vertical.products, shares, strict=True)
        ]
        names = " ".join(f"{sign} q<sup>{name}</sup>" for name, _, sign in signed)[2:]
        values = " ".join(f"{sign} {figure(share)}" for _, share, sign in signed)[2:]
        sent_at = formulas.horizontal_formula(self.timeline, self.frame, edge).sent_at
        ratio = f", so L = {figure(self.frame.to_check[edge])}" * self._is_min_sum
        return (
            f"<h4>{variable} to {check}{_when(vertical.sent_at)}</h4>"
            f"<p>q = p ∏ r of the other {model.check_noun}s, "
            f"normalised{self._memory_note(sender, leaving=True)}</p>"
            f"{self._products(vertical.products, ['q', *map(figure, shares)])}"
            f"<p>d = {names} = {values} = {self._result(self.frame.to_check[edge], 0)}{ratio}</p>"
            f"<h4>{capitalised(check)} to {variable}{_when(sent_at)}</h4>"
            f"<p>{self._check_rule}</p><p>{'Λ' if self._is_min_sum else 'δ'} = "
            f"{self._answer(edge)}</p>"
        )

    @property
    def _is_min_sum(self) -> bool:
        return self.timeline.trace.settings.rule == "min-sum"

    @property
    def _check_rule(self) -> str:
        if not self._is_min_sum:
            return "δ = (−1)<sup>z</sup> ∏ d of the other neighbours"
        return (
            "Min-sum: Λ = scaling × (−1)<sup>z</sup> ∏ sign L × min |L| of the other neighbours, "
            "with L = ln q<sup>(0)</sup>/q<sup>(1)</sup>; δ = tanh(Λ/2)"
        )

    def _least(self, edge: int, terms: tuple[Term, ...]) -> str:
        sign, *others = terms
        negative = [term for term in others if term.value < 0]
        signs = [sign, *(Term(-1, term.edge) for term in negative)]
        factors = [figure(self.timeline.trace.settings.scaling), *map(_factor, signs)]
        sizes = sorted((Term(abs(t.value), t.edge) for t in others), key=lambda term: term.value)
        shown = [*map(_factor, sizes[:_LEAST_SHOWN])] or [figure(MIN_SUM_LIMIT)]
        shown += [f"{len(sizes) - _LEAST_SHOWN} larger"] * (len(sizes) > _LEAST_SHOWN)
        answer = self.frame.to_variable[edge]
        return (
            f"{' × '.join(factors)} × min({', '.join(shown)}) = <b>{figure(answer)}</b>, so δ = "
            f"{message_text(answer, 'difference')}"
        )

    def _answer(self, edge: int) -> str:
        terms = formulas.horizontal_formula(self.timeline, self.frame, edge).terms
        if not terms:
            return "<b>0</b> <span class=muted>(nothing sent yet)</span>"
        if self._is_min_sum:
            return self._least(edge, terms)
        factors = [*map(_factor, terms)]
        if len(terms) > _SPELLED_OUT_UP_TO + 2:
            # Those that are nearly 1 say least, so they go into one factor.
            ranked = sorted(terms[1:], key=lambda term: term.value)
            rest = math.prod(term.value for term in ranked[_LEAST_SHOWN:])
            factors = [*map(_factor, [terms[0], *ranked[:_LEAST_SHOWN], Term(rest)])]
            factors[-1] += f" <span class=muted>(the other {len(ranked) - _LEAST_SHOWN})</span>"
        return f"{' × '.join(factors)} = {self._result(self.frame.to_variable[edge], 1)}"

    def _result(self, ratio: float, column: int) -> str:
        result = f"<b>{message_text(ratio, 'difference')}</b>"
        if self.units == "difference":
            return result
        return f"{result}, so {_COLUMNS[self.units][column]} = {message_text(ratio, self.units)}"

    def _products(self, products: tuple[Product, ...], last: list[str]) -> str:
        rows = [
            [self._term_name(terms[0]), *(_link(term.edge, figure(term.value)) for term in terms)]
            for terms in zip(*(product.terms[:_MOST_ROWS] for product in products), strict=True)
        ]
        return table(["", *(product.name for product in products)], [*rows, last])

    def _term_name(self, term: Term) -> str:
        if term.edge is None:
            return "prior"
        model = self.timeline.model
        power = "" if term.power == 1 else f"<sup>{term.power:.4g}</sup>"
        return _link(
            term.edge, f"×&nbsp;r<sub>{model.check_index(model.edge_check[term.edge])}</sub>{power}"
        )

    def _memory_note(self, variable: int, *, leaving: bool = False) -> str:
        if self.timeline.model.host_check[variable] >= 0 or self.frame.alpha == 1:
            return "."
        own = ", and this check's own r to the power 1/α − 1" if leaving else ""
        return f". With α = {self.frame.alpha:g}, each r is taken to the power 1/α{own}."

    def _messages(self, edges: list[int], *, of_check: bool) -> str:
        model, frame = self.timeline.model, self.frame
        rows, heading = [], "Messages"
        if of_check and len(edges) > _SPELLED_OUT_UP_TO:
            edges, heading = sorted(edges, key=frame.to_check.item), "Messages, most suspect first"
        for edge in edges[:_MOST_ROWS]:
            name = (
                self._variable_link(edge)
                if of_check
                else _link(edge, html.escape(model.check_phrase(model.edge_check[edge])))
            )
            kind = model.edge_letter(edge)
            values = [
                _link(edge, message_text(m[edge], self.units))
                for m in (frame.to_check, frame.to_variable)
            ]
            rows.append(
                [f"{name} <span class=muted>{kind}</span>", *values[:: 1 if of_check else -1]]
            )
        inward, outward = _COLUMNS[self.units][:: 1 if of_check else -1]
        return f"<h4>{heading}</h4>" + table(["", f"in: {inward}", f"out: {outward}"], rows)

    def _variable_link(self, edge: int) -> str:
        model = self.timeline.model
        return _link(edge, html.escape(model.variable_name(model.edge_variable[edge])))


def origins_markup(origins: list[str] | None) -> str:
    """None while they are being looked for."""
    if origins is None:
        return paragraph("Looking for it in the circuit…", muted=True)
    more = len(origins) - _MOST_ORIGINS
    lines = [*origins[:_MOST_ORIGINS], *[f"and {more} more"] * (more > 0)]
    title = f"<h4>In the circuit{', any of' * (len(origins) > 1)}</h4>" * bool(origins)
    return title + "".join(f"<p>{html.escape(line)}</p>" for line in lines)


def _factor(term: Term) -> str:
    return _link(term.edge, f"({figure(term.value)})" if term.value < 0 else figure(term.value))


def _link(edge: int | None, markup: str) -> str:
    return markup if edge is None else f'<a href="edge:{edge}">{markup}</a>'


def _when(step: int | None) -> str:
    return (
        ", as initialised" if step is None else f', sent at <a href="step:{step}">step {step}</a>'
    )
