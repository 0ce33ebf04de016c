"""The placement of the workspace's code, kept up to date without holding up the window."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.decoding.tanner import tanner_graph
from dsbp_gui.ui.graph.layouts import Placement, place, provisional, resolved
from dsbp_gui.ui.jobs import Job
from dsbp_gui.ui.session import Session


class Placer(QObject):
    """Make it before anything that draws, so that it hears of a new code first."""

    arrived = Signal()  # a slow layout has replaced the provisional one

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._job = session, Job(self)
        self._placed: object = None
        self._follow()
        session.changed.connect(self._follow)

    def move_nodes(self, points: Floats) -> None:
        positions = tuple((x, y) for x, y in points.clip(-1e6, 1e6).round(4).tolist())
        self._session.edit("move node", replace(self._session.workspace, positions=positions))

    def _follow(self) -> None:
        work = self._session.workspace
        code, layout = work.code, resolved(work.layout, work.code)
        key = (code, code.geometry, layout, work.positions)
        if key == self._placed:
            return
        self._placed = key
        self._job.cancel()
        if work.positions:
            self.placement = Placement(tanner_graph(code), layout, np.array(work.positions))
        elif layout != "force":
            self.placement = place(code, layout)
        else:
            self.placement = provisional(code)
            self._job.start(lambda _: place(code, layout), self._arrive)

    def _arrive(self, placement: Placement) -> None:
        self.placement = placement
        self.arrived.emit()
