"""The code, the errors and the decoder's settings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QSpinBox, QWidget

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import predicted
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import observed_text, syndrome_text
from dsbp_gui.simulation.approximation import independence_note
from dsbp_gui.simulation.experiment import SCALING_NOTE
from dsbp_gui.simulation.next_failure import DrawnShot, next_failure
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.ui.widgets.forms import CodeChoice, DecoderControls, NoiseChoice
from dsbp_gui.wording import counted, number
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import END, Workspace
from dsbp_gui.workspace.untouched_plot import with_plot_turned

_BRUSHES: dict[int | None, tuple[str, str]] = {
    None: ("X, Y, Z in turn", "A click on a qubit steps through X, Y, Z and no error"),
}
_BRUSHES |= {
    v: (f"Only {LETTERS[v]}", f"A click on a qubit puts {LETTERS[v]} there, or takes it off")
    for v in (1, 2, 3)
}


class DecodeSidebar(w.Sidebar):
    def __init__(
        self, state: DecodeState, commands: Commands, open_events: Callable[[], None]
    ) -> None:
        self._state, self._session = state, state.session
        self.brush: int | None = None
        self._rng = np.random.default_rng()
        self._error_complaint, self._decoder_complaint = w.Complaint(), w.Complaint()
        self.code = CodeChoice(
            "Choose a code or a circuit from the catalogue. File ▸ Open takes your own.",
            self.choose,
        )
        self._parameters = w.described(
            w.label(wrap=True), "Code parameters", "The size of this code or circuit."
        )
        noise_complaint = w.Complaint()
        self._noise = NoiseChoice(noise_complaint, self._set_cycles)
        self._noise_form = w.form({"Noise": self._noise})
        self._events = w.button(
            "Open detection events…",
            "Decode a file of shots, and pick one that fails.",
            open_events,
        )
        self._description = w.label(role="muted", wrap=True)
        super().__init__(
            w.label("Code", "heading"),
            self.code,
            self._parameters,
            self._description,
            self._noise_form,
            noise_complaint,
            w.label("Errors", "heading"),
            *self._error_controls(commands),
            self._events,
            w.label("Decoder", "heading"),
            *self._decoder_controls(commands),
        )
        self._searching = Job(self)
        self._session.changed.connect(self._follow)
        self._show()

    @property
    def _work(self) -> Workspace:
        return self._session.workspace

    def controls(self) -> dict[str, QWidget]:
        return {
            "code": self.code,
            "error": self.error,
            "schedule": self.decoder.schedule,
            "preset": self.decoder.preset,
        }

    def _error_controls(self, commands: Commands) -> list[w.Part]:
        def field(name: str, tip: str, edit: Callable[[str], Workspace]) -> w.Field:
            return w.Field(
                name,
                tip,
                self._error_complaint,
                lambda t: self._state.edit(f"type {name.lower()}", edit(t)),
            )

        self.error = field(
            "Error",
            "Type an error as X1 Y4 or XIIYI. Add e2 to flip syndrome bit 2. With cycles, X3@2 is "
            "in the second.",
            lambda text: edits.with_faults(self._work, self._work.model.parse(text)),
        )
        self._syndrome = field(
            "Syndrome",
            "What the checks read. Type bits, or lit checks such as z3 z12 (for a circuit, D3 "
            "D17), to decode a syndrome with no known error.",
            lambda text: edits.with_syndrome(self._work, text),
        )
        self._observed = field(
            "Observed flips",
            "The observables that really came out flipped, such as L0, or none. With them, a shot "
            "whose faults are unknown gets a verdict.",
            lambda text: edits.with_observed(self._work, text),
        )
        self._observed.setPlaceholderText("unknown")
        self._weight = w.described(
            QSpinBox(),
            "Weight of a random error",
            "How many faults Random draws. “any” follows the channel.",
        )
        self._weight.setSpecialValueText("any weight")
        self._weight.setPrefix("weight ")

        def use(brush: int | None) -> None:
            self.brush = brush
            self._brushes.show_value(brush)
            brushes[brush].setChecked(True)

        brushes = commands.one_of("Edit/Brush", _BRUSHES, use)
        names = {brush: name for brush, (name, _) in _BRUSHES.items()}
        self._brushes = w.Choice("Brush", "What a click on a qubit puts there.", names, use)
        use(None)
        self._session.replacing.connect(brushes[None].trigger)
        random = commands.add(
            "Edit", "Random error", "Draw a random error", self.draw_error, "R", short="Random"
        )
        failure = commands.add(
            "Edit",
            "Next failure",
            "Draw a shot that this decoder fails on",
            self.draw_failure,
            "Shift+R",
        )
        clear = commands.add(
            "Edit",
            "Clear errors",
            "Remove every error and flip",
            lambda: self._state.edit("clear errors", edits.with_faults(self._work, Faults())),
            "C",
            short="Clear",
        )
        self._shot_form = w.form(
            {
                "Brush": self._brushes,
                "Error": self.error,
                "Syndrome": self._syndrome,
                "Flipped": self._observed,
            }
        )
        return [
            self._shot_form,
            w.row(*map(w.action_button, (random, failure, clear)), spacing=2),
            self._error_complaint,
        ]

    def _decoder_controls(self, commands: Commands) -> list[w.Part]:
        self.decoder = DecoderControls(self._decoder_complaint, self._change)
        self._eps_d = w.Field(
            "Prior data error rate",
            "ε_D: the chance of an error on each qubit, as the decoder assumes it.",
            self._decoder_complaint,
            lambda text: self._change(eps_d=number(text)),
        )
        self._eps_s = w.Field(
            "Prior syndrome error rate",
            (
                "ε_S: the chance that a measurement is wrong, as the decoder assumes it. At 0 "
                "it trusts the syndrome."
            ),
            self._decoder_complaint,
            lambda text: self._change(eps_s=number(text)),
        )
        self._scale = w.Field(
            "Scale of the priors",
            f"Each fault's prior is the model's own, times this. {SCALING_NOTE}",
            self._decoder_complaint,
            lambda text: self._state.edit(
                "scale priors", edits.with_scale(self._work, number(text))
            ),
        )
        tip = "Keep iterating up to the limit after the syndrome is explained"
        self._past_action = commands.toggle("Decode", "Go on past convergence", tip, self._go_on)
        self._past = w.check_box("Go on past convergence", tip, self._go_on)
        self.decoder.more.addRow(self._past)
        self.decoder.more.addRow("Random", self._weight)
        self._overrides = w.button(
            "Reset single priors",
            "Give every node the common prior again. Single priors are set in the inspector.",
            self._reset_priors,
        )
        basics = {
            "Preset": self.decoder.preset,
            "Schedule": self.decoder.schedule,
            "Qubits ε_D": self._eps_d,
            "Checks ε_S": self._eps_s,
            "Priors ×": self._scale,
        }
        self._prior_form = w.form(basics)
        more = w.Fold(
            "More",
            "Iteration limit, memory, biased noise, min-sum, OSD, and the weight of Random",
            self.decoder.more,
        )
        return [self._prior_form, self._overrides, more, self._decoder_complaint]

    def choose(self, model: FaultModel) -> None:
        work = edits.with_code(self._work, model)
        self._session.edit(
            "change code", with_plot_turned(work) if model.can.scale_priors else work
        )

    def _change(self, **changes: Any) -> None:
        self._state.edit("change decoder", edits.with_settings(self._work, **changes))

    def _set_cycles(self, cycles: int) -> None:
        work = edits.with_cycles(self._work, cycles)
        if gone := self._work.faults.weight - work.faults.weight:
            self._session.noticed.emit(f"Dropped {counted(gone, 'fault')} of the later cycles.")
        if cycles and not (self._work.model.cycles or work.settings.eps_s):
            work = edits.with_settings(work, eps_s=work.settings.eps_d)
            self._session.noticed.emit(
                "Measurements can now be wrong: ε_S was 0, and now equals ε_D."
            )
        self._state.edit("change noise", work)

    def _reset_priors(self) -> None:
        self._state.edit("reset priors", edits.without_single_priors(self._work))

    def _go_on(self, on: bool) -> None:
        self._session.edit(
            "change decoder", replace(self._work, past_convergence=on), step=self._work.step
        )

    def draw_error(self) -> None:
        def draw() -> None:
            weight = self._weight.value() or None
            self._state.select()  # or the focus would keep a node of the last shot
            self._state.edit(
                "random error", edits.with_random_faults(self._work, weight, self._rng)
            )
            if note := _random_note(self._work.model, weight):
                self._session.noticed.emit(note)

        if not self._error_complaint.attempt(draw) and not self.isVisible():
            dialogs.complain(self.window(), self._error_complaint.text())

    def draw_failure(self) -> None:
        def found(shot: DrawnShot) -> None:
            self._state.select()
            self._session.edit("next failure", edits.with_drawn(self._work, shot), step=END)
            self._session.noticed.emit(shot.note or "Drew a shot that this decoder fails on.")

        (rng,) = self._rng.spawn(1)  # a cancelled search may still be drawing from the last one
        self._session.noticed.emit("Looking for a failure…")
        self._searching.start(
            partial(next_failure, self._work.model, self._state.watched_settings, rng),
            found,
            self._session.noticed.emit,
            patience=0.02,
        )

    def _follow(self, before: Workspace) -> None:
        if self._searching.running and self._work.decoding_inputs != before.decoding_inputs:
            self._searching.cancel()
            self._session.noticed.emit("The search for a failure stopped, because of this change.")
        work = self._work
        is_same_list = work.own_models is before.own_models
        if is_same_list and work.decoding_inputs == before.decoding_inputs:
            return
        # A click changes the error alone, and filling in the rest again would delay its picture.
        is_same_setup = (
            work.model is before.model
            and work.decoders == before.decoders
            and work.past_convergence == before.past_convergence
        )
        if is_same_list and is_same_setup:
            self._show_shot()
        else:
            self._show()

    def _show(self) -> None:
        work = self._work
        model, settings = work.model, work.settings
        self.code.show_model(model, work.own_models)
        self._noise.show_model(model)
        self._parameters.setText(model.summary)
        self._description.setText(model.description[:400])
        self._show_shot()
        self._scale.show_value(model.scale or 1.0)
        self._fit_to(model)
        self._eps_d.show_value(settings.eps_d)
        self._eps_s.show_value(settings.eps_s)
        self.decoder.show(settings, model)
        self._past.setChecked(work.past_convergence)
        self._past_action.setChecked(work.past_convergence)
        overridden = max(len(each.qubit_priors) + len(each.flip_priors) for each in work.decoders)
        self._overrides.setText(f"Reset {counted(overridden, 'single prior')}")
        self._overrides.setVisible(overridden > 0)

    def _show_shot(self) -> None:
        work, model = self._work, self._work.model
        self.error.show_value(model.describe(work.faults))
        self.error.setPlaceholderText(
            "unknown" if work.measured is not None else f"such as {model.example}"
        )
        self._syndrome.show_value(syndrome_text(model, work.syndrome))
        self._syndrome.setPlaceholderText(model.words.empty_syndrome)
        truth = work.truth
        if model.names_observables:
            known = predicted(model, model.values(truth)) if isinstance(truth, Faults) else truth
            self._observed.show_value(observed_text(known))

    def _fit_to(self, model: FaultModel) -> None:
        """Show only the controls that mean something for this model."""
        for form, field, shown in (
            (self._noise_form, self._noise, model.can.hold_paulis),
            (self._shot_form, self._brushes, model.can.hold_paulis),
            (self._shot_form, self._observed, model.names_observables and model.observables.rows),
            (self._prior_form, self._eps_d, model.can.set_rates),
            (self._prior_form, self._eps_s, model.can.hold_paulis and model.can.set_rates),
            (self._prior_form, self._scale, model.can.scale_priors),
        ):
            form.setRowVisible(field, bool(shown))
        self._events.setVisible(model.names_observables)
        w.retitle(self._prior_form, self._eps_d, f"{model.words.variables} ε_D")
        w.retitle(self._shot_form, self.error, model.words.error_title)
        w.retitle(self._shot_form, self._syndrome, model.words.syndrome_title)


def _random_note(model: FaultModel, weight: int | None) -> str:
    """What must be said of a random shot where the priors only approximate the circuit."""
    if weight:
        return independence_note(model, "An error of a fixed weight")
    if model.can.trust_priors:
        return ""
    return "Drawn from the circuit as it is written, so the shot's faults are unknown."
