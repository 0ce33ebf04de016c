"""What is written beside each node. A node has its name and at most two things more."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.models.detectors import knows_origins, origin_of
from dsbp_gui.models.model import BINARY, CHECK, QUATERNARY
from dsbp_gui.ui.graph.glyphs import DIAMOND, Badge, Tag, covering, text_from, text_size
from dsbp_gui.ui.graph.heads import has_heads
from dsbp_gui.ui.graph.highlights import SOLID_TAGS, STYLES, TAG_RANKS
from dsbp_gui.ui.graph.label_places import LabelPlace, place_labels
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.graph.shapes import MUTED, TEXT, Bounds, Ink, Text, pauli_ink

# From this radius on, every node has its name.
LABELLED_RADIUS, _LABELLED_IN_COLUMNS = 11.5, 7
_NUMBERED_ON_LATTICE = 22  # with less room, a number would push its name into another face
_EXTENTS = np.array([1.1, DIAMOND + 0.13, 1.0])  # by a node's kind, in radii
_FEW, _MOST_TAGS, _MOST_PLACED = 15, 150, 200
_OF_A_STEP = ("differ", "noted", "chosen", "dropped")
_MOST_CALLED_TRUE = 2
_WORTH_A_NUMBER = 0.05
_LINE = 1.15  # the distance between lines, in sizes of type


class _Request(NamedTuple):
    """What a node's label may have to hold. It changes as little as it can from step to step."""

    node: int
    number: str  # the widest that can come below the name
    has_badge: bool
    tag_letters: int
    matters: bool


class _Label(NamedTuple):
    node: int
    words: str  # a circuit's fault in words, above the name
    name: str
    has_number: bool
    bounds: Bounds
    crosses: bool
    centre: tuple[float, float]  # of its node


def can_be_labelled(placement: Placement, view: Viewport) -> bool:
    return not placement.is_crowded and view.radius >= _labelled_radius(placement)


def mark_offsets(kinds: Indices, r: float) -> Floats:
    """How far above the nodes, and to one side, their badges and tags stand."""
    return max(0.3 * r, 6) + r * np.where(kinds == BINARY, 0.4, 0.68)[:, None]


def tags_of(picture: Picture) -> dict[int, Tag]:
    """The one tag that each node shows. The others wait for the pointer."""
    shot, tags = picture.shot, dict[int, Tag]()
    for highlight in sorted(picture.marks.highlights, key=lambda each: TAG_RANKS.get(each.kind, 0)):
        style, is_truth = STYLES[highlight.kind], highlight.kind == "first"
        shown = [(node, text) for node, text in highlight.tags if picture.placement.shown[node]]
        for node, text in shown[:_MOST_TAGS]:
            says_no_more = is_truth and node < shot.model.variables and shot.faults[node]
            if text and not says_no_more:  # than the badge does
                tags.setdefault(node, Tag(text, style.tone, highlight.kind in SOLID_TAGS))
    return tags


def label_texts(picture: Picture, view: Viewport, area: QRectF, live: Indices) -> list[Text]:
    """The labels of the nodes. `live` are those in view that are not faded."""
    placement, model = picture.placement, picture.shot.model
    is_fitted_in = bool(placement.whole or placement.backdrop)
    is_roomy = can_be_labelled(placement, view) and placement.layout != "columns"
    if is_roomy and not (placement.is_layered and model.can.hold_paulis):
        is_fitted_in = True
    if is_fitted_in and live.size <= _MOST_PLACED:
        return _fitted_in(picture, view, area, live)
    return _at_fixed_places(picture, view, live)


def _labelled_radius(placement: Placement) -> float:
    return _LABELLED_IN_COLUMNS if placement.layout == "columns" else LABELLED_RADIUS


def _type_size(placement: Placement, view: Viewport) -> int:
    if placement.layout == "columns":
        return round(max(0.58 * view.radius, min(view.least_type, 1.4 * view.radius), 10))
    # Labels much larger than their nodes would find room only far from them.
    projected = min(view.least_type, (0.85 if placement.is_lattice else 1.1) * view.radius)
    return round(max(0.52 * view.radius, 11 if view.radius >= 14 else 10, projected))


def _at_fixed_places(picture: Picture, view: Viewport, live: Indices) -> list[Text]:
    """Labels for a regular or a crowded graph, where each kind of node has its side."""
    placement, model, r = picture.placement, picture.shot.model, view.radius
    in_columns = placement.layout == "columns"
    errors = np.flatnonzero(picture.shot.faults)
    if r < _LABELLED_IN_COLUMNS:
        return []
    if r < _labelled_radius(placement):
        live = np.intersect1d(live, [*errors[:20], *picture.marks.nodes[:_FEW]]).astype(np.intp)
    names, texts = _fixed_names(placement, view), []
    for node in live.tolist():
        if node not in names:
            names[node] = _fixed_name(placement, view, node)
        if text := names[node]:
            texts.append(text._replace(backed=True) if node in picture.marks.selected else text)
    if placement.is_crowded and not in_columns:
        texts = _off_flips(picture, view, live, texts)
    if has_heads(placement) and picture.frame and errors.size <= _MOST_CALLED_TRUE and r >= 18:
        texts += _called_true(picture, view, errors[model.beside_check[errors] < 0])
    return texts


@lru_cache(maxsize=2)
def _fixed_names(placement: Placement, view: Viewport) -> dict[int, Text | None]:
    """The names that have been placed in this view so far. No step moves them."""
    return {}


def _fixed_name(placement: Placement, view: Viewport, node: int) -> Text | None:
    model, r, size = placement.model, view.radius, _type_size(placement, view)
    in_columns, (x, y) = placement.layout == "columns", view.pixels(placement.points[node]).tolist()
    kind, name = model.kinds[node], model.node_label(node)
    if placement.is_layered and kind != BINARY:  # its band names the cycle
        name = name.partition("@")[0]
    half = text_size(name, size)[0] / 2
    is_flip = kind == BINARY and model.beside_check[node] >= 0
    if in_columns and is_flip:
        x += r + 0.5 * size + half
    elif in_columns and kind == CHECK:
        x, y = x + 1.1 * r + 2 + half, y + 1.05 * size
    elif in_columns or (placement.is_layered and kind == QUATERNARY):
        x, y = x - 1.25 * r - 3 - half, y + 0.2 * size
    elif is_flip:
        return None
    elif placement.is_layered and kind == CHECK:  # steep edges arrive on its left
        x, y = x + half - 0.3 * r, y + r + 0.6 * size
    else:
        y += r * float(_EXTENTS[kind]) + 0.7 * size
    backed = not (in_columns or placement.is_lattice)
    return Text(x, y, name, TEXT if in_columns else MUTED, size, backed=backed)


def _off_flips(picture: Picture, view: Viewport, live: Indices, texts: list[Text]) -> list[Text]:
    """The names that no flip's badge covers. In a crowd, flips are squeezed between the rows."""
    model = picture.shot.model
    variables = live[live < model.variables]
    flips = variables[model.beside_check[variables] >= 0]
    hit = flips[picture.shot.faults[flips] > 0]
    if not (texts and hit.size) or hit.size * len(texts) > _MOST_PLACED**2:
        return texts
    badges = view.pixels(picture.placement.points[hit]) - mark_offsets(
        model.kinds[hit], view.radius
    )
    is_covered = covering(texts, badges, Badge(0).reach(view.radius)).any(axis=1)
    return [texts[place] for place in np.flatnonzero(~is_covered).tolist()]


def _called_true(picture: Picture, view: Viewport, errors: Indices) -> list[Text]:
    """The words beside a badge that tell a newcomer what it is."""
    r, model, size = view.radius, picture.shot.model, round(0.46 * view.radius)
    if view.is_projected:
        size = max(size, view.least_type)
    badges = view.pixels(picture.placement.points[errors]) - mark_offsets(model.kinds[errors], r)
    words = "the true error"
    shift = Badge(0).reach(r) + 4 + text_size(words, size)[0]
    return [
        text_from(x - shift, y, words, _fault_ink(picture, node, picture.shot.faults[node]), size)
        for node, (x, y) in zip(errors.tolist(), badges.tolist(), strict=True)
        if x > shift
    ]


def _fitted_in(picture: Picture, view: Viewport, area: QRectF, live: Indices) -> list[Text]:
    placement, model, frame = picture.placement, picture.shot.model, picture.frame
    tags, priors = tags_of(picture), dict(picture.marks.priors)
    # Marks that come and go with the step have no say, so that the labels stand still.
    lasting = (each for each in picture.marks.highlights if each.kind not in _OF_A_STEP)
    pointed_at = {node for each in lasting for node in each.nodes}
    if placement.is_crowded:  # only the nodes that stay live through the decoding
        live = live[(model.kinds[live] != CHECK) | picture.shot.lit_nodes[live]]
    is_whole_lattice = placement.is_lattice and not placement.whole
    on_lit_checks = set(model.edge_variable[picture.shot.syndrome[model.edge_check] > 0].tolist())
    requests = []
    for node in live.tolist():
        is_variable = node < model.variables
        has_badge = is_variable and bool(picture.shot.faults[node])
        matters = has_badge or node in pointed_at
        has_number = is_variable and bool(placement.whole)
        if is_variable and is_whole_lattice:
            # A lattice has no room for more, and a name in the wrong face would mislead.
            is_flip = model.beside_check[node] >= 0
            if is_flip and not (matters or node in priors):
                continue
            has_number = view.radius >= _NUMBERED_ON_LATTICE and (matters or node in on_lit_checks)
        widest = ("100 %" if model.binary[node] else "X 100 %") if has_number else ""
        # Any variable with a number may get a tag at some step, and its label should not jump then.
        letters = len(tags[node].text) if node in tags else int(has_number)
        requests.append(_Request(node, priors.get(node, widest), has_badge, letters, matters))
    size, texts = _type_size(placement, view), []
    named = dict(fault for each in reversed(picture.marks.highlights) for fault in each.faults)
    for label in _placed(placement, view, area.getCoords(), tuple(requests), knows_origins(model)):
        node, number = label.node, None
        if node in priors and label.has_number:
            number = priors[node], MUTED
        elif frame and label.has_number and not (node in tags and picture.shot.faults[node]):
            number = _belief(picture, node, frame.beliefs[node].tolist(), named.get(node))
        lines = _lines(label, number, size)
        texts += [line._replace(backed=True) for line in lines] if label.crosses else lines
    return texts


def _fault_ink(picture: Picture, variable: int, value: int) -> Ink:
    return Ink("suspicion") if picture.shot.model.binary[variable] else pauli_ink(value)


def _belief(
    picture: Picture, variable: int, beliefs: list[float], named: int | None
) -> tuple[str, Ink] | None:
    """The belief in the fault that a tool has `named` there; or else in the most believed one."""
    value = named or beliefs.index(max(beliefs[1:]), 1)
    if beliefs[value] < _WORTH_A_NUMBER and not named:
        return None
    text = f"{100 * beliefs[value]:.0f} %" if beliefs[value] >= 0.01 else "< 1 %"
    if not picture.shot.model.binary[variable]:
        text = f"{LETTERS[value]} {text}"
    return text, _fault_ink(picture, variable, value)


@lru_cache(maxsize=1024)
def _lines(label: _Label, number: tuple[str, Ink] | None, size: int) -> list[Text]:
    """The name above its number; or a fault's words above its name and number."""
    left, top, right, bottom = label.bounds
    x, first = (left + right) / 2, top + _LINE * size / 2
    second = first + _LINE * size
    if not label.words:
        # The box keeps room for a number, so the name takes the part of it next to the node.
        if label.has_number and bottom < label.centre[1]:
            first, second = second, first
        half = (text_size(label.name, size)[0] + 3) / 2
        beside = min(max(label.centre[0], left + half), right - half)
        name = Text(beside, first, label.name, TEXT, size)
        return [name, Text(x, second, *number, size)] if number else [name]
    texts = [Text(x, first, label.words, TEXT, size)]
    whole = f"{label.name}  {number[0]}" if number else label.name
    half = text_size(whole, size)[0] / 2
    texts.append(text_from(x - half, second, label.name, MUTED, size))
    if number:
        texts.append(text_from(x + half - text_size(number[0], size)[0], second, *number, size))
    return texts


@lru_cache(maxsize=8)
def _placed(
    placement: Placement,
    view: Viewport,
    area: Bounds,
    requests: tuple[_Request, ...],
    has_words: bool,
) -> list[_Label]:
    model, r, size = placement.model, view.radius, _type_size(placement, view)
    nodes = np.array([request.node for request in requests], dtype=np.intp)
    names = [_name(placement, request.node) for request in requests]
    words, sizes = [], []
    for request, name in zip(requests, names, strict=True):
        is_told = has_words and request.node < model.variables
        is_told = is_told and bool(placement.whole or request.matters)
        origin = origin_of(model, request.node) if is_told else None
        words.append(origin.label if origin else "")
        bare = _size_of((name,), size)
        numbered = _size_of((name, request.number), size) if request.number else bare
        told = _size_of((words[-1], f"{name}  {request.number}"), size) if origin else numbered
        sizes.append((told, numbered, bare))
    places = place_labels(
        view.pixels(placement.points[nodes]),
        r * _EXTENTS[model.kinds[nodes]] + 2,
        np.array(sizes).reshape(-1, 3, 2),
        _obstacles(placement, view, requests),
        view.pixels(placement.curves(placement.edges)),
        area,
        [3.0 if request.matters else 1.0 for request in requests],
    )
    labels = []
    for request, own, name, place in zip(requests, words, names, places, strict=True):
        if not place and request.matters and placement.whole:
            place = _under(placement, view, request.node, _size_of((name,), size))
        if place:
            form, bounds, crosses = place
            has_number = form < 2 and bool(request.number)
            x, y = view.pixels(placement.points[request.node]).tolist()
            labels.append(
                _Label(request.node, "" if form else own, name, has_number, bounds, crosses, (x, y))
            )
    return labels


def _under(
    placement: Placement, view: Viewport, node: int, size: tuple[float, float]
) -> LabelPlace:
    """A place for the bare name of a node that must have one, whatever it then covers."""
    x, y = view.pixels(placement.points[node]).tolist()
    top = y + view.radius * float(_EXTENTS[placement.model.kinds[node]])
    return LabelPlace(2, (x - size[0] / 2, top, x + size[0] / 2, top + size[1]), crosses=True)


def _name(placement: Placement, node: int) -> str:
    """A node's name. Where time is flattened, it says when the node is."""
    model, name = placement.model, placement.model.node_label(node)
    is_flat = placement.backdrop and not placement.backdrop.titles
    if is_flat and model.layers is not None and node >= model.variables and "@" not in name:
        return f"{name}, {model.layer_name(model.layers[node]).replace(' ', '')}"
    return name


@lru_cache(maxsize=1024)
def _size_of(lines: tuple[str, ...], size: int) -> tuple[float, float]:
    return max(text_size(each, size)[0] for each in lines) + 3, len(lines) * _LINE * size


def _obstacles(placement: Placement, view: Viewport, requests: tuple[_Request, ...]) -> Floats:
    """The bounds of all nodes, of badges and tags, and of the titles of layers."""
    kinds, r = placement.model.kinds, view.radius
    centres = view.pixels(placement.points[placement.nodes])
    halves = r * np.array([0.92, DIAMOND, 0.92])[kinds[placement.nodes]][:, None]
    bounds = np.hstack([centres - halves, centres + halves]).tolist()
    nodes = np.array([request.node for request in requests], dtype=np.intp)
    places, offsets = view.pixels(placement.points[nodes]), mark_offsets(kinds[nodes], r)
    badge = Badge(0).reach(r) - 1
    for request, (x, y), (offset,) in zip(requests, places.tolist(), offsets.tolist(), strict=True):
        y -= offset
        if request.has_badge:
            bounds.append([x - offset - badge, y - badge, x - offset + badge, y + badge])
        if request.tag_letters:
            tag = Tag("0" * request.tag_letters, 0)
            half = tag.height(r) / 2
            left = x + offset - half
            bounds.append([left, y - half, left + 2 * tag.half_width(r), y + half])
    for title, place in placement.backdrop.titles if placement.backdrop else ():
        (x, y), half = view.pixels(place), text_size(title, view.title_type, True)[0] / 2
        rise = view.title_type / 2 + 1
        bounds.append([x - half, y - rise, x + half, y + rise])
    return np.array(bounds)
