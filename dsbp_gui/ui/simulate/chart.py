"""The workspace's experiment on screen, with points that can be hovered over and chosen."""

from dataclasses import dataclass, field

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QToolTip

from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Experiment, Point, per_cycle
from dsbp_gui.simulation.references import lookup_table, reference_line, sampling_remark
from dsbp_gui.simulation.threshold import Threshold, thresholds
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.figures.rates import rate_figure
from dsbp_gui.ui.figures.series import Polyline
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.simulate.plot import RatePlot, Spot
from dsbp_gui.ui.widgets import tooltip
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.theme import LIGHT, Theme
from dsbp_gui.workspace.state import Workspace

_REACH = 14


@dataclass(frozen=True)
class References:
    lines: dict[int, Polyline] = field(default_factory=dict)  # by the curve's place
    notes: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)


def describe_point(point: Point) -> str:
    task, found, cycles = point.task, point.estimate, point.task.model.cycles
    lines = [f"At {task.level_text}"]
    if task.model.can.hold_paulis:
        lines[0] += f", ε_S = {task.channel.eps_s:g}"
    if found.upper_bound:
        lines.append(f"Rate < {found.high:.3g}, an upper bound (95 %)")
    else:
        lines.append(f"Rate {found.rate:.3g}, within {found.low:.3g} to {found.high:.3g} (95 %)")
        if cycles > 1:
            lines.append(f"Per cycle: {per_cycle(found.rate, cycles):.3g}")
    if task.is_approximate:
        lines.append("Approximate: channels that exclude each other were taken as independent")
    if point.stopped_at_limit:
        lines.append("Stopped at the shot limit, short of the precision asked for")
    counts = f"{found.errors:,} errors in {found.shots:,} shots"
    if not task.model.can.draw_faults:
        lines.append(f"Sampled from the circuit itself: {counts}")
    elif found.estimator == "direct":
        lines.append(f"Sampled directly: {counts}")
    else:
        lines.append(f"Stratified: {counts}, each weighed by the chance of its weight")
    lines.append(f"Mean iterations: {found.mean_iterations:.3g}")
    shares = {str(verdict): chance for verdict, chance in found.verdicts.items() if chance}
    if task.settings.osd:
        shares["answered by OSD"] = found.by_osd or 0.0
    if shares and not found.upper_bound:
        percents = (f"{name} {100 * p:.3g}\N{NO-BREAK SPACE}%" for name, p in shares.items())
        lines.append(", ".join(percents))
    return "\n".join(lines)


class Chart(RatePlot):
    chosen = Signal()  # another point, or new counts for the same one
    calculated = Signal()  # `references` or `thresholds` are new

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Error-rate plot")
        self.setAccessibleDescription("Left and Right choose a point.")
        self.setMinimumSize(220, 140)
        self._session, self.job, self._estimating = session, Job(self), Job(self)
        self._drawn: tuple[object, ...] = ()
        self._magnification = 1.0
        self._drawn_counts: dict[int, list[Counts | None]] = {}
        self._next_curve = QTimer(self, singleShot=True, interval=10)
        self._next_curve.timeout.connect(self._draw_next_curve)
        self.references = References()
        self.thresholds: list[Threshold] = []
        self._choice: tuple[int, str] | None = None
        self._ring = pg.ScatterPlotItem(size=20, brush=None)
        session.changed.connect(self.refresh)
        session.preferences.changed.connect(self.refresh)

    @property
    def spot(self) -> Spot | None:
        return next((s for s in self.spots if (s.curve, s.point.task.key) == self._choice), None)

    def drawing(self, theme: Theme = LIGHT) -> Drawing:
        work = self._session.workspace
        return rate_figure(work.experiment, work.results, self.references.lines, Style(theme=theme))

    def pixel_of(self, spot: Spot) -> QPointF:
        return QPointF(self.mapFromScene(self.plotItem.vb.mapViewToScene(spot.place)))

    def choose(self, spot: Spot | None) -> None:
        self._choice = (spot.curve, spot.point.task.key) if spot else None
        self._show_choice()

    def set_magnification(self, magnification: float) -> None:
        self._magnification = magnification
        self.refresh()

    def refresh(self) -> None:
        work, theme = self._session.workspace, self._session.preferences.theme
        state = (work.experiment, theme, self._magnification)
        if not self.isVisible():
            return
        if state != self._drawn:
            self._drawn, self._drawn_counts, self.references = state, {}, References()
            self.thresholds = []
            self._estimating.cancel()
            self.set_curves(work.experiment, theme, magnification=self._magnification)
            self._ring.setPen(pg.mkPen(theme.accent, width=2))
            self.plotItem.addItem(self._ring)
            self.job.start(lambda checkpoint: _calculate(work.experiment, checkpoint), self._arrive)
            self._show_choice()
        if not self.updating:
            self._next_curve.start()

    @property
    def updating(self) -> bool:
        return self._next_curve.isActive() or self._estimating.running

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        spot = self._spot_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if spot else Qt.CursorShape.ArrowCursor)
        QToolTip.showText(
            event.globalPosition().toPoint(),
            tooltip(describe_point(spot.point)) if spot else "",
            self,
        )

    def viewportEvent(self, event: QEvent) -> bool:
        # The scene has no tooltip of its own, and would take ours down to say so.
        return event.type() == QEvent.Type.ToolTip or bool(super().viewportEvent(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if spot := self._spot_at(event.position()):
            self.choose(spot)
        else:
            super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        by = {Qt.Key.Key_Right: 1, Qt.Key.Key_Left: -1}.get(Qt.Key(event.key()))
        if by and self.spots:
            place = self.spots.index(self.spot) + by if self.spot else 0
            self.choose(self.spots[place % len(self.spots)])
        else:
            event.ignore()

    def _spot_at(self, position: QPointF) -> Spot | None:
        gaps = [(self.pixel_of(spot) - position).manhattanLength() for spot in self.spots]
        return self.spots[gaps.index(min(gaps))] if gaps and min(gaps) <= _REACH else None

    def _arrive(self, references: References) -> None:
        self.references = references
        self.calculated.emit()
        self.set_lines(references.lines)

    def _draw_next_curve(self) -> None:
        """Draw one curve, the stalest first, so that input is handled between them."""
        work = self._session.workspace
        if not self._drawn or work.experiment != self._drawn[0]:
            return
        curves = range(len(work.experiment.curves))
        for index in [*(i for i in curves if i not in self._drawn_counts), *self._drawn_counts]:
            counts = [work.results.get(task.key) for task in work.experiment.curve_tasks[index]]
            if counts != self._drawn_counts.get(index, []):
                self._drawn_counts.pop(index, None)
                self._drawn_counts[index] = counts
                self._estimate(index, work)
                return
        if (found := thresholds(work.experiment, work.results)) != self.thresholds:
            self.thresholds = found
            self.set_thresholds(found)
            self.calculated.emit()

    def _estimate(self, curve: int, work: Workspace) -> None:
        def draw(points: list[Point]) -> None:
            if self._session.workspace.experiment == work.experiment:
                self.set_points(curve, points)
                self._show_choice()
                self._next_curve.start()
            else:  # it changed while the chart was hidden
                self._drawn_counts.pop(curve, None)

        self._estimating.start(lambda _: work.experiment.points(curve, work.results), draw)

    def _show_choice(self) -> None:
        if spot := self.spot:
            self._ring.setData(pos=[spot.place.toTuple()])
        self._ring.setVisible(spot is not None)
        self.chosen.emit()


def _calculate(experiment: Experiment, checkpoint: Checkpoint) -> References:
    found = References()
    for index, curve in enumerate(experiment.curves):
        if curve.kind == "decoder" or not curve.visible:
            continue
        try:
            line = reference_line(curve, experiment, checkpoint)
        except InputError as error:
            found.refusals.append(str(error))
            continue
        found.lines[index] = line.line
        found.notes.append(sampling_remark(curve, line, experiment))
        if curve.kind == "lookup-table" and curve.radius:
            corrected, size = lookup_table(curve.model, curve.radius)[-1]
            found.notes.append(
                f"The lookup table corrects {corrected:,} of {size:,} errors of weight "
                f"{curve.radius} (γ = {corrected / size:.2%})."
            )
    return found
