"""The numbers that the page shows for a node or an edge under the pointer, as HTML."""

import html
from dataclasses import replace
from functools import lru_cache

from dsbp_gui.analysis.formula_markup import message_text
from dsbp_gui.analysis.timeline import Move
from dsbp_gui.ui.decode.state import Side
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.graph.view import describe_node
from dsbp_gui.wording import capitalised


def node_note(picture: Picture, node: int) -> str:
    picture = replace(picture, placement=_without_hints(picture.placement))
    title, *lines = html.escape(describe_node(picture, node)).split("\n")
    if picture.frame and (check := picture.shot.model.check_at(node)) is not None:
        verb = "does not explain" if picture.frame.unexplained[check] else "explains"
        lines.append(f"The present decision {verb} it.")
    return "<br>".join([f"<b>{title}</b>", *lines])


def edge_note(side: Side, edge: int) -> str:
    timeline, frame, model = side.timeline, side.frame, side.timeline.model
    if not timeline.order.turns:
        return "This run recorded no messages."
    variable = html.escape(model.variable_name(model.edge_variable[edge]))
    check = html.escape(model.check_phrase(model.edge_check[edge]))
    question = f"<b>d = {message_text(frame.to_check[edge], 'difference')}</b>"
    answer = f"<b>δ = {message_text(frame.to_variable[edge], 'difference')}</b>"
    if timeline.last_sent(frame.step.index, edge, Move.TO_VARIABLES) is None:
        answer += " <i>(nothing sent yet)</i>"
    return f"{variable} to {check}: {question}<br>{capitalised(check)} to {variable}: {answer}"


@lru_cache(maxsize=4)
def _without_hints(placement: Placement) -> Placement:
    """A page cannot bring in hidden neighbours, so its notes must not offer to."""
    return replace(placement, whole=None)
