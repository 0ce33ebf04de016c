"""What each step of OSD points at on the graph."""

import numpy as np

from dsbp_gui.analysis.osd_steps import leaders
from dsbp_gui.analysis.timeline import OSD_MOVES, Move
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.ui.graph.highlights import STYLES, Highlight, Kind, tagged, traced


def osd_highlights(trace: Trace, move: Move) -> tuple[Highlight, ...]:
    model, osd = trace.model, trace.osd
    if osd is None or move not in OSD_MOVES:
        return ()
    head = leaders(osd)
    if move is Move.RANK:
        # A variable with several faults in the running bears the rank of its best.
        ranks = {
            fault // 4: str(rank) for rank, fault in reversed(list(enumerate(head.tolist(), 1)))
        }
        return (tagged("rank", ranks),)
    if move is Move.BASIS:

        def marked(kind: Kind, faults: list[int]) -> Highlight:
            tags: dict[int, str] = {}
            for variable, value in (divmod(fault, 4) for fault in faults):
                tags[variable] = tags.get(variable, STYLES[kind].tag) + LETTERS[value] * (
                    not model.binary[variable]
                )
            return tagged(kind, tags)

        is_kept = osd.kept[: head.size]
        return marked("kept", head[is_kept].tolist()), marked("skipped", head[~is_kept].tolist())
    if move is Move.SOLVE:
        return (traced("kept", model, osd.first, "first solution"),)
    changed = osd.first != osd.values
    if not np.any(changed):
        return (traced("kept", model, osd.values, "OSD's answer"),)
    return traced("swapped-out", model, osd.first * changed), traced(
        "swapped-in", model, osd.values * changed
    )
