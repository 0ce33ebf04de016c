"""A recording as the data that the page's script replays. resources/page/page.js describes it."""

import html
from dataclasses import replace
from typing import Any

import numpy as np

from dsbp_gui.codes.arrays import Indices, Mask
from dsbp_gui.ui.decode.state import Side
from dsbp_gui.ui.graph import record
from dsbp_gui.ui.graph.glyphs import text_bounds
from dsbp_gui.ui.graph.legend import Legend, entries_for
from dsbp_gui.ui.graph.minimap import map_shapes
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.graph.scene import Scene
from dsbp_gui.ui.graph.shapes import Stamps, Text
from dsbp_gui.ui.page import panels
from dsbp_gui.ui.page.notes import edge_note, node_note
from dsbp_gui.ui.page.recording import Recording, Sheet, View
from dsbp_gui.ui.page.svg import SvgPainter, svg_element

# In a crowd, only this many nodes and this many edges have their numbers recorded.
_MOST_TARGETS = 500


class Replay:
    def __init__(self, recording: Recording, painter: SvgPainter) -> None:
        self._painter = painter
        self._stop_count, self._sheet_count = len(recording.ticks), len(recording.sheets)
        self._pieces: dict[str, int] = {}
        self._still: dict[object, dict[str, Any]] = {}
        self._targets: list[dict[str, Any]] = []
        # By target and then by sheet, since neighbours that are alike compress well.
        self._notes: list[dict[str, list[str]]] = [{} for _ in recording.playback.decodings]
        self.sheets = [self._sheet(*numbered) for numbered in enumerate(recording.sheets)]
        self.pieces = list(self._pieces)

    @property
    def data(self) -> dict[str, Any]:
        return {
            "pieces": self.pieces,
            "sheets": self.sheets,
            "targets": self._targets,
            "notes": self._notes,
        }

    def _piece(self, markup: str) -> int:
        return self._pieces.setdefault(markup, len(self._pieces))

    def _sheet(self, number: int, sheet: Sheet) -> dict[str, Any]:
        return {
            "captions": [self._piece(panels.caption(side)) for side in sheet.sides],
            "tallies": [self._piece(panels.tally(side)) for side in sheet.sides],
            "views": [self._view(number, view, sheet.sides) for view in sheet.views],
        }

    def _view(self, number: int, view: View, sides: list[Side]) -> dict[str, Any]:
        scenes = [Scene(picture, view.viewport, view.area) for picture in view.pictures]
        key = (view.pictures[0].placement, view.viewport)
        if key not in self._still:
            self._still[key] = self._still_parts(view, scenes[0])
        still, graphs = self._still[key], []
        for scene, side in zip(scenes, sides, strict=True):
            self._take_notes(number, scene.picture, side, self._targets[still["targets"]])
            faded = self._piece(self._painter.markup(scene.faded))
            live = self._live(scene, is_moving=number < self._stop_count)
            graphs.append([still["ground"], faded, still["near"], *live, still["map"]])
        return {
            "box": still["box"],
            "graphs": graphs,
            "legend": self._piece(self._legend(view.pictures)),
            "record": still["record"],
            "targets": still["targets"],
        }

    def _still_parts(self, view: View, scene: Scene) -> dict[str, Any]:
        """The parts of a view that are the same at every step and on both sides."""
        picture, paint = scene.picture, self._painter.markup
        small_map = (
            map_shapes(picture.placement, picture.shot, view.map_box) if view.map_box else []
        )
        table = ""
        if strip := record.strip_of(picture, view.area.width()):
            table = svg_element((0, 0, view.area.width(), record.HEIGHT), paint(strip.shapes))
        self._targets.append(_targets(scene))
        return {
            "box": _box(scene),
            "ground": self._piece(paint(scene.ground)),
            "near": self._piece(paint(scene.near)),
            "map": self._piece(paint(small_map)),
            "record": self._piece(table),
            "targets": len(self._targets) - 1,
        }

    def _live(self, scene: Scene, *, is_moving: bool) -> list[int]:
        frame, earlier = scene.picture.frame, {}
        if is_moving and frame and frame.active.size:
            earlier = dict(enumerate(replace(scene, progress=0.0).live))
        markups = (self._painter.shape(each, earlier.get(i)) for i, each in enumerate(scene.live))
        return [self._piece(markup) for markup in markups if markup]

    def _legend(self, pictures: list[Picture]) -> str:
        """The window's entries, as text that the browser wraps to any width."""
        items = []
        for entry in entries_for(pictures):
            if entry.sample is None:
                items.append(f"<span>{html.escape(entry.text)}</span>")
                continue
            legend = Legend((entry,), 1000, 12)
            sample = next(shape for shape in legend.shapes(0) if isinstance(shape, Stamps))
            reach = max(entry.sample.reach(sample.radius), 8)
            drawing = self._painter.shape(sample._replace(places=np.zeros((1, 2))))
            icon = svg_element((-reach, -9, 2 * reach, 18), drawing)
            items.append(f"<span>{icon}{html.escape(entry.text)}</span>")
        return "".join(items)

    def _take_notes(
        self, number: int, picture: Picture, side: Side, targets: dict[str, Any]
    ) -> None:
        for name in (*targets["nodes"], *targets["edges"]):
            notes = self._notes[side.index].setdefault(name, [""] * self._sheet_count)
            if notes[number]:  # the other view has it too
                continue
            if name in targets["nodes"]:
                notes[number] = node_note(picture, int(name[1:]))
            else:
                notes[number] = edge_note(side, int(name[1:]))


def _box(scene: Scene) -> list[float]:
    """The left, top, width and height to show: wide enough for the heads of the columns."""
    bounds = [text_bounds(shape) for shape in scene.ground if isinstance(shape, Text)]
    left = min([0.0, *(each[0] - 2 for each in bounds)])
    right = max([scene.area.width(), *(each[2] + 2 for each in bounds)])
    return [round(left), 0, round(right - left), scene.area.height()]


def _targets(scene: Scene) -> dict[str, Any]:
    """Where the nodes and edges are that can be pointed at."""
    shot, (nodes, places), (edges, curves) = (
        scene.picture.shot,
        scene.node_places,
        scene.edge_curves,
    )

    def kept(things: Indices, is_near: Mask) -> list[int]:
        return list(np.argsort(~is_near[things], kind="stable")[:_MOST_TARGETS])

    return {
        "radius": scene.view.radius,
        "nodes": {
            f"n{nodes[i]}": places[i].round(1).tolist() for i in kept(nodes, shot.near_nodes)
        },
        "edges": {
            f"e{edges[i]}": curves[i].round(1).tolist() for i in kept(edges, shot.near_edges)
        },
    }
