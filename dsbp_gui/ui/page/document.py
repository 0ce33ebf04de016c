"""The page's one file, put together from a recording and resources/page."""

import base64
import hashlib
import html
import json
from string import Template

from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.ui.decode.transport import seconds_per_stop
from dsbp_gui.ui.page import panels
from dsbp_gui.ui.page.recording import Recording
from dsbp_gui.ui.page.replay import Replay
from dsbp_gui.ui.page.svg import SvgPainter, svg_element
from dsbp_gui.ui.page.why_panel import why_panel
from dsbp_gui.ui.widgets.theme import DARK, LIGHT, Theme
from dsbp_gui.workspace.shared_pages import packed, shot_element

_STOP_NOUNS = {"message": "step", "moment": "key moment", "iteration": "stop"}
_LONGEST_DESCRIPTION = 400
_SECONDS_TO_READ = 1.5  # for each stop, unless there are very many


def page_html(recording: Recording, workspace_file: bytes) -> str:
    """The page. It shows its first picture, the verdict and Why? even where no script may run."""
    painter, model = SvgPainter(), recording.workspace.model
    replay, last = Replay(recording, painter), len(recording.ticks) - 1
    sheet, sides = replay.sheets[recording.first], range(len(recording.explanations))
    view = sheet["views"][0]

    def pane(side: int) -> str:
        drawing = "".join(replay.pieces[piece] for piece in view["graphs"][side])
        graph = svg_element(
            view["box"], drawing, 'class="graph" role="img" aria-label="Tanner graph"'
        )
        tally = f'<div class="tally">{replay.pieces[sheet["tallies"][side]]}</div>'
        verdict = f"<header>{panels.verdict(recording, side)}</header>"
        return f'<section class="pane">{verdict}{graph}{tally}</section>'

    names = [panels.side_name(recording, side) if len(sides) == 2 else "" for side in sides]
    data = replay.data | {
        "first": recording.first,
        "last": last,
        "noun": _STOP_NOUNS[recording.grain],
        "seconds": seconds_per_stop(_SECONDS_TO_READ, last, recording.grain),
    }
    script = _resource("page.js")
    return Template(_resource("page.html")).substitute(
        name=html.escape(model.name),
        summary=panels.prose(f"{model.summary}. {model.description[:_LONGEST_DESCRIPTION]}"),
        kind="comparison" if len(sides) == 2 else "single",
        light=_variables(LIGHT, painter),
        dark=_variables(DARK, painter),
        style=_resource("page.css"),
        audit=panels.audit(recording),
        panes="".join(map(pane, sides)),
        record=replay.pieces[view["record"]],
        legend=replay.pieces[view["legend"]],
        marks=panels.timeline_marks(recording),
        last=last,
        captions="".join(f"<p>{replay.pieces[piece]}</p>" for piece in sheet["captions"]),
        why="".join(map(why_panel, recording.explanations, names)),
        glyphs=painter.definitions,
        shot=shot_element(workspace_file),
        replay=packed(json.dumps(data, separators=(",", ":")).encode()),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _variables(theme: Theme, painter: SvgPainter) -> str:
    named = {name: value for name, value in vars(theme).items() if isinstance(value, str)}
    colours = named | theme.roles | painter.colours(theme)
    return "".join(f"--{name}:{colour};" for name, colour in colours.items())


def _resource(name: str) -> str:
    return (RESOURCES / "page" / name).read_text("utf-8")
