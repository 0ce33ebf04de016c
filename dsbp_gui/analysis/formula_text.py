"""The formula of one message or belief as lines of plain text, in log-likelihood ratios."""

import math
from collections.abc import Iterator

import numpy as np

from dsbp_gui.analysis import formulas
from dsbp_gui.analysis.formula_markup import equation_markup, figure, plain_text, statement_markup
from dsbp_gui.analysis.timeline import Frame, Timeline
from dsbp_gui.decoding.bp_setup import ValueProduct


def answer_lines(timeline: Timeline, frame: Frame, edge: int) -> Iterator[str]:
    yield plain_text(statement_markup(timeline.run_of(frame.step.iteration).setup.rule.statement))
    for equation in formulas.horizontal_formula(timeline, frame, edge).equations:
        yield f"{equation.symbol} = {plain_text(equation_markup(equation))}"
        if equation.is_difference:
            yield f"Each d is tanh(L/2), and Λ = 2 artanh δ = {figure(equation.ratio)}"


def message_lines(timeline: Timeline, frame: Frame, edge: int) -> Iterator[str]:
    products = formulas.vertical_formula(timeline, frame, edge).products
    return _product_lines(products, "the other checks' answers", is_message=True)


def belief_lines(timeline: Timeline, frame: Frame, variable: int) -> Iterator[str]:
    products = formulas.belief_formula(timeline, frame, variable).products
    return _product_lines(products, "all the checks' answers", is_message=False)


def _product_lines(
    products: tuple[ValueProduct, ...], answers: str, *, is_message: bool
) -> Iterator[str]:
    """A variable's products. The two of a bit make one sum of ratios."""
    if len(products) == 2:
        zero, one = products
        terms = []
        for for_zero, for_one in zip(zero.factors, one.factors, strict=True):
            with np.errstate(divide="ignore"):
                ratio = float(np.log(for_zero.value) - np.log(for_one.value))
            term = f"({figure(ratio)})" if ratio < 0 else figure(ratio)
            terms.append(term if for_zero.power == 1 else f"{for_zero.power:.4g} × {term}")
        total = figure(zero.log_value - one.log_value)
        if len(terms) == 1:
            yield f"L = the prior's ratio alone = {total}"
        else:
            yield f"L = the prior's ratio + {answers} = {' + '.join(terms)} = {total}"
        return
    yield f"q = the prior × the r of {answers}, where r = (1 ± δ)/2"
    for product in products:
        factors = (
            figure(each.value) + ("" if each.power == 1 else f"^{each.power:.4g}")
            for each in product.factors
        )
        yield f"q{product.name} = {' × '.join(factors)} = {figure(math.exp(product.log_value))}"
    if is_message:
        sides = [[p for p in products if p.commutes is side] for side in (True, False)]
        names = (" + ".join(f"q{p.name}" for p in side) for side in sides)
        yield "L = ln(({}) / ({})) = ".format(*names) + figure(
            formulas.VariableFormula(products).ratio
        )
    else:
        shares = formulas.VariableFormula(products).shares
        yield f"The belief is these four, normalised: {', '.join(map(figure, shares))}"
