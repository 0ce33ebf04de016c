"""The Simulate tab."""

import itertools
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from dsbp_gui.codes.catalogue import FAMILIES
from dsbp_gui.decoding.settings import without_overrides
from dsbp_gui.simulation import paper
from dsbp_gui.simulation.approximation import sampling_note
from dsbp_gui.simulation.experiment import SCALING_NOTE, Experiment
from dsbp_gui.simulation.runner import all_cores
from dsbp_gui.simulation.threshold import with_family
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.documents.exports import Exports
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.simulate.chart import Chart
from dsbp_gui.ui.simulate.control import SimulationControl
from dsbp_gui.ui.simulate.details import PointDetails
from dsbp_gui.ui.simulate.exports import add_exports, plotted
from dsbp_gui.ui.simulate.sidebar import SimulateSidebar
from dsbp_gui.ui.simulate.stall_bar import StallBar
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.tab import Tab, Zoomable
from dsbp_gui.ui.widgets.theme import LIGHT, Theme
from dsbp_gui.wording import counted, number
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import first_workspace
from dsbp_gui.workspace.true_curves import with_true_curves
from dsbp_gui.workspace.untouched_plot import decoder_to_plot, has_untouched_plot

_KINKS = "The kinks of parallel are real: which single errors it fails on depends on the prior."
_PRESET_BUTTONS = ("1 Schedules", "2 Noisy syndromes", "3 Equal time")


class SimulateTab(Tab):
    NAME, TIP = "simulate", "Measure error rates"
    GESTURES = (
        "Hover over a point: its counts  ·  Click a point: its failing shots  ·  Drag: pan  "
        "·  Wheel: zoom  ·  "
        "Bars are 95 % intervals; ▽ is an upper bound"
    )

    def __init__(self, session: Session, commands: Commands, exports: Exports) -> None:
        super().__init__()
        self._adopted = first_workspace().experiment
        add_exports(exports, session)
        self._session = session
        self.control = control = SimulationControl(session)
        add = partial(commands.add, "Simulate")
        self._start = add(
            "Start, pause or resume",
            "Start, pause or resume the simulation",
            control.toggle,
            "Ctrl+R",
        )
        self._stop = add("Stop", "Stop the simulation, and keep its counts", control.stop, "Ctrl+.")
        refine = add(
            "More precision",
            "Go on from these counts until the error bars are half as long",
            control.refine,
        )
        add(
            "Forget the counts",
            "Throw away everything that has been counted. This can be undone",
            control.clear,
        )
        commands.separate("Simulate")
        presets = [
            commands.add(
                "Simulate/The paper's experiments",
                title,
                f"Run the paper's experiment “{title}”",
                partial(self._run_preset, name),
                short=short,
            )
            for (name, title), short in zip(paper.TITLES.items(), _PRESET_BUTTONS, strict=True)
        ]
        self.sidebar = SimulateSidebar(session, commands)
        for cycles, family in itertools.product((False, True), FAMILIES):
            title = f"Threshold of the {family} code"
            commands.add(
                "Simulate/Add a curve",
                f"{title}, with d cycles" if cycles else title,
                "Run several distances d with BP + OSD, and mark where their curves cross",
                partial(self._run_family, family, cycles),
            )
        self.chart = Chart(session)
        self.details = PointDetails(session, self.chart)
        self.stall_bar = StallBar(session, control.start)
        self.start_button = w.action_button(self._start, "primary")
        self.start_button.setMinimumWidth(self.fontMetrics().horizontalAdvance("Resume") + 30)
        self._progress = QProgressBar(textVisible=False)
        self._progress.setAccessibleName("Simulation progress")
        self.state, self._note, self.complaint = (
            w.OneLine("hint"),
            w.label(role="muted", wrap=True),
            w.Complaint(),
        )
        self._note.setTextFormat(Qt.TextFormat.RichText)
        self._failure, self._time_complaint = w.Complaint(), w.Complaint()
        self.chart.calculated.connect(self._show)
        self.chart.chosen.connect(self._show)
        self.axis = w.Choice(
            "Horizontal axis",
            (
                "Plot against the error rate, or against the decay factor λ, which charges for "
                "the time that repeated measurements take."
            ),
            {"eps": "Error rate ε", "decay": "Decay factor λ"},
            lambda axis: self._change(axis=axis),
        ).fit_contents()
        self._per_cycle = w.Choice(
            "Vertical axis",
            "The rate of the whole experiment, or of one of its R cycles: 1 − (1 − rate)^(1/R).",
            {False: "Whole experiment", True: "Per cycle"},
            lambda each: self._change(per_cycle=each),
        ).fit_contents()
        self._round = w.Field(
            "Round time",
            "How long one round of measurements takes, in nanoseconds.",
            self._time_complaint,
            lambda text: self._change(round_ns=number(text)),
        )
        self._round.setMaximumWidth(70)
        self._round_row = w.boxed(w.row(self._round, w.label("ns a round")))
        self._fold, self._was_folded = w.fold_button(self.sidebar), False
        whose = w.label("The paper:")
        whose.setMinimumWidth(1)  # it gives way in a narrow window
        top = w.row(
            self._fold,
            self.start_button,
            w.action_button(self._stop),
            w.action_button(refine),
            self.state,
            whose,
            *map(w.action_button, presets),
            margin=6,
            spacing=4,
        )
        top.setStretch(4, 1)
        top.insertSpacing(4, 8)
        bottom = w.row(
            self._note,
            self._round_row,
            self._per_cycle,
            self.axis,
            w.button("Fit", "Show all curves (0)", self.chart.fit),
            margin=6,
        )
        bottom.setStretch(0, 1)
        problems = w.column(self.complaint, self._failure, self._time_complaint)
        problems.setContentsMargins(12, 0, 12, 0)
        main = w.column(
            top,
            self._progress,
            problems,
            w.Split("plot_and_details", [self.chart, self.details], self.chart),
            self.stall_bar,
            bottom,
            spacing=0,
        )
        main.setStretch(3, 1)
        rest = w.boxed(main, "canvas")
        self.setLayout(w.row(w.Split("simulate_sidebar", [self.sidebar, rest], rest)))
        self.setFocusProxy(self.chart)
        control.changed.connect(self._show)
        session.changed.connect(self._show)
        self._show()

    @property
    def canvas(self) -> Zoomable:
        return self.chart

    def drawing(self, theme: Theme = LIGHT) -> Drawing:
        return self.chart.drawing(theme)

    @property
    def subject(self) -> str:
        return f"{plotted(self._session.workspace.experiment)}-error-rates"

    def controls(self) -> dict[str, QWidget]:
        return {"start": self.start_button, "axis": self.axis, "plot": self.chart}

    def fold_sidebar(self) -> None:
        self._fold.click()

    def shut_down(self) -> None:
        self.control.stop()

    def set_presenting(self, presenting: bool) -> None:
        if presenting:
            self._was_folded = self.sidebar.isHidden()
        self.sidebar.setVisible(not (presenting or self._was_folded))
        self.chart.set_magnification(1.8 if presenting else 1.0)

    def showEvent(self, event: QShowEvent) -> None:
        self.control.warm_up()
        self._adopt_decoding()
        self._show()

    @property
    def _is_unused(self) -> bool:
        """Whether the curves are still those that nobody chose."""
        work = self._session.workspace
        return has_untouched_plot(work) or (work.experiment == self._adopted and not work.results)

    def _adopt_decoding(self) -> None:
        """Until the user chooses otherwise, the one curve has the Decode tab's decoder and code.

        The first screen's code is too small for a telling plot, so it leaves the paper's in place.
        """
        work, first = self._session.workspace, first_workspace()
        if self._is_unused and not (self._session.in_lesson or self.control.running):
            (curve,) = work.experiment.curves
            decoder = without_overrides(work.settings)
            multiple = 1.0 if decoder.eps_s else 0.0
            # A curve's priors follow its points, so the rates say nothing here.
            decoder = replace(decoder, eps_d=curve.decoder.eps_d, eps_s=curve.decoder.eps_s)
            model = first.experiment.curves[0].model if work.model == first.model else work.model
            decoder = decoder_to_plot(decoder, model)
            curve = replace(curve, model=model, decoder=decoder, eps_s_multiple=multiple)
            self._adopted = replace(work.experiment, curves=(curve,))
            if self._adopted != work.experiment:
                self._session.edit("change curve", replace(work, experiment=self._adopted))

    def _change(self, **changes: object) -> None:
        self._session.edit("change axis", edits.with_experiment(self._session.workspace, **changes))

    def _run_preset(self, name: str) -> None:
        work = self._session.workspace
        self._session.edit(
            "the paper's experiment", replace(work, experiment=paper.experiments()[name])
        )
        self.control.start()

    def _run_family(self, family: str, cycles: bool) -> None:
        work = self._session.workspace
        # The curve that a new workspace starts with gives way, if it has never been run.
        is_unused = self._is_unused
        experiment = with_family(
            replace(work.experiment, curves=()) if is_unused else work.experiment,
            family,
            cycles=cycles,
        )
        self._session.edit("add a family", replace(work, experiment=experiment))
        self._session.wanted.emit("simulate")
        if experiment.eps_values != work.experiment.eps_values and not is_unused:
            self._session.noticed.emit(
                "The range of ε_D has changed, so the other curves are hidden. Their counts are "
                "kept."
            )
        self.control.start()

    def _show(self) -> None:
        if not self.isVisible():
            return
        control, status, experiment = (
            self.control,
            self.control.status,
            self._session.workspace.experiment,
        )
        if control.paused:
            self._start.setIconText("Resume")
        else:
            self._start.setIconText("Pause" if control.running else "Start")
        self._stop.setEnabled(control.running)
        self._progress.setValue(round(100 * status.progress) if status else 0)
        self.state.say(self._state())
        errors = list(status.errors.values()) if status else []
        self._failure.say(
            f"{len(errors)} of the points failed, and the rest go on. {errors[0]}" if errors else ""
        )
        self._note.setText(w.tooltip(" ".join(filter(None, self._notes(experiment)))))
        self.stall_bar.examine(self.chart.spots)
        self.complaint.say(" ".join(self.chart.references.refusals))
        self._per_cycle.show_value(experiment.per_cycle)
        self._per_cycle.setVisible(experiment.has_cycles)
        self.axis.show_value(experiment.axis)
        self.axis.setVisible(experiment.level_kinds != {True})
        self._round.show_value(experiment.round_ns)
        self._round_row.setVisible(experiment.axis == "decay" and not self.axis.isHidden())

    def _notes(self, experiment: Experiment) -> list[str]:
        """The sentences under the plot, some of which may be empty."""
        shown = [curve for curve in experiment.curves if curve.visible]
        notes = [found.sentence for found in self.chart.thresholds]
        if notes and experiment.per_cycle and experiment.has_cycles:
            notes = ["A threshold is where the rates of whole experiments cross. See those for it."]
        if self.chart.job.running and any(curve.kind == "optimal" for curve in shown):
            notes.append("Working out the optimum…")
        notes += dict.fromkeys(sampling_note(curve.model) for curve in shown)
        if any(curve.model.can.scale_priors and curve.model.can.trust_priors for curve in shown):
            notes.append(SCALING_NOTE)
        notes.append(self._caveats())
        if any(map(paper.is_reconstructed, experiment.curves)):
            notes.append(paper.RECONSTRUCTION)
            if any(c.kind == "decoder" and c.decoder.schedule == "parallel" for c in shown):
                notes.append(_KINKS)
        return [*notes, *self.chart.references.notes]

    def _caveats(self) -> str:
        short = sum(spot.point.stopped_at_limit for spot in self.chart.spots)
        if not short:
            return ""
        return (
            f"{counted(short, 'point')} stopped at the shot limit before reaching the precision "
            "asked for (hollow markers). Raise the limit under Precision."
        )

    def _state(self) -> str:
        control, status = self.control, self.control.status
        if not status:
            work = self._session.workspace
            if with_true_curves(work) is not work:
                return "Press Start to draw true shots from the circuit itself."
            if any(task.key in work.results for task in work.experiment.shown_tasks):
                return "Press Start to go on from these counts."
            needed = "Press Start" if work.experiment.shown_tasks else "Add or tick a curve"
            return f"{needed} to simulate."
        shots = f"{sum(counts.overall.shots for counts in status.counts.values()):,} shots"
        if control.paused:
            return f"Paused at {shots}"
        if not control.running:
            return f"Done: {shots}" if status.progress == 1 else f"Stopped at {shots}"
        if status.preparing:
            return "Preparing the decoder (compiled the first time)…"
        return f"Running on {all_cores()} cores: {shots}"
