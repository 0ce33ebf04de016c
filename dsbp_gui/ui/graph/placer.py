"""The placement of the workspace's code, kept up to date without holding up the window."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.graph.layouts import Placement, place, provisional, resolved


class Placer(QObject):
    arrived = Signal()  # a slow layout has replaced the provisional one

    def __init__(self, session: Session, *, of_code: bool = False) -> None:
        """`of_code` places one shot of the code, whatever the number of cycles."""
        super().__init__(session)
        self._of_code = of_code
        self._session, self._job = session, Job(self)
        self._placed: object = None

    @property
    def placement(self) -> Placement:
        """Worked out when it is asked for, so it is never behind the workspace."""
        work = self._session.workspace
        if self._stands_in:
            work = replace(work, model=work.model.base, layout="auto", positions=None)
        model, layout = work.model, resolved(work.layout, work.model)
        if (key := (id(model), layout, work.positions)) != self._placed:
            self._placed = key
            self._job.cancel()
            if work.positions:
                self._placement = Placement(model, layout, np.array(work.positions))
            elif layout != "force":
                self._placement = place(model, layout)
            else:
                self._placement = provisional(model)
                self._job.start(lambda _: place(model, layout), self._arrive)
        return self._placement

    @property
    def _stands_in(self) -> bool:
        return self._of_code and bool(self._session.workspace.model.cycles)

    def move_nodes(self, points: Floats) -> None:
        if self._stands_in:  # the workspace's positions are those of the layers
            self._arrive(replace(self.placement, points=points))
            return
        positions = tuple((x, y) for x, y in points.clip(-1e6, 1e6).round(4).tolist())
        self._session.edit("move node", replace(self._session.workspace, positions=positions))

    def _arrive(self, placement: Placement) -> None:
        self._placement = placement
        self.arrived.emit()
