"""Reading the Inspector's pages as a person with a calculator would."""

import math
import re

import numpy as np
import pytest

from dsbp_gui.ui.decode.inspector_pages import InspectorPages

_ARITHMETIC = re.compile(r"(?:[-+*(), .0-9e]|min)+")


def calculated(markup):
    """The value of a printed expression; None if it has symbols in it."""
    text = re.sub(r"<span.*?</span>|, \d+ larger|<[^>]*>", "", markup)
    text = text.replace("−", "-").replace("×", "*").strip()
    return eval(text, {"min": lambda *parts: min(parts)}) if _ARITHMETIC.fullmatch(text) else None


def chains(page):
    """For each printed `x = a = b, so y = c`: ("x", [a, b]) and ("y", [c]), numbers only."""
    for line in re.split(r"</?p[^>]*>|<br>|, so ", re.sub(r"<a href[^>]*>|class=", "", page)):
        symbol, *sides = line.split(" = ")
        if values := [value for side in sides if (value := calculated(side)) is not None]:
            yield symbol, values


def printed_shares(page):
    """The last row of a table of products, and what its other rows make of it."""
    table = re.search(r"<table.*?</table>", page)[0]
    rows = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in table.split("</tr>")[1:-1]]
    logs = 0
    for name, *cells in rows[:-1]:
        power = re.search(r"<sup>(.*?)</sup>", name)
        with np.errstate(divide="ignore"):
            logs = logs + float(power[1] if power else 1) * np.log([*map(calculated, cells)])
    return [*map(calculated, rows[-1][1:])], logs


def close(value):
    """As near as four printed digits allow."""
    return pytest.approx(value, rel=4e-3, abs=4e-3)


def assert_table_holds(page):
    shares, logs = printed_shares(page)
    if np.isfinite(logs.max()):  # a printed factor can underflow to 0
        weights = np.exp(logs - logs.max())
        assert shares == close((weights / weights.sum()).tolist())
    return shares


def assert_printed_formulas_hold(timeline, frame):
    """Every formula evaluates to its printed result, and that is the number that was sent."""
    pages, model = InspectorPages(timeline, frame, "difference"), timeline.model
    for variable in range(model.variables):
        shares = assert_table_holds(pages.variable(variable))
        assert shares == close(frame.beliefs[variable, : len(shares)].tolist())
    for edge in range(model.edges):
        page = pages.edge(edge)
        assert_table_holds(page)
        last = {}
        for symbol, values in chains(page):
            assert values == close([values[-1]] * len(values)), page
            last[symbol] = values[-1]
        assert last["d"] == close(math.tanh(frame.to_check[edge] / 2))
        assert last["δ"] == close(math.tanh(frame.to_variable[edge] / 2))
        assert last.get("Λ", frame.to_variable[edge]) == close(frame.to_variable[edge])
