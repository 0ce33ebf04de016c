"""The settings of one curve."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.experiment import Curve
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.widgets.forms import CodeChoice, DecoderControls, NoiseChoice
from dsbp_gui.wording import number, whole_number

_NOISE = {"zero": "0", "same": "same as data", "multiple": "a multiple", "fixed": "fixed"}
_NOISE_DEFAULTS = {
    "zero": (0.0, 0.0),
    "same": (1.0, 0.0),
    "multiple": (2.0, 0.0),
    "fixed": (0.0, 0.001),
}


class CurveForm(QWidget):
    def __init__(self, changed: Callable[[Curve], object]) -> None:
        super().__init__()
        self._changed = changed
        self._curve: Curve | None = None
        complaint = w.Complaint()

        def field(name: str, tip: str, key: str, read: Callable[[str], object]) -> w.Field:
            return w.Field(name, tip, complaint, lambda text: self._change(**{key: read(text)}))

        def choice(
            name: str, tip: str, options: dict[Any, str], chosen: Callable[[Any], object]
        ) -> w.Choice:
            return w.Choice(
                name, tip, options, lambda value: complaint.attempt(lambda: chosen(value))
            )

        self._code = CodeChoice(
            "The code of this curve. A code that you open or edit is listed too.",
            lambda model: complaint.attempt(lambda: self._set_code(model)),
        )
        self._cycles = NoiseChoice(complaint, self._set_cycles)
        self._decoder = DecoderControls(complaint, self._change_decoder)
        self._noise = choice(
            "Syndrome noise",
            "ε_S: the chance that one measurement is wrong.",
            _NOISE,
            lambda kind: self._set_noise(*_NOISE_DEFAULTS[kind]),
        )
        self._amount = w.Field(
            "Amount of syndrome noise",
            "The multiple of ε_D, or the fixed ε_S.",
            complaint,
            self._set_amount,
        )
        self._prior = choice(
            "Decoder",
            (
                "DS-BP4 knows that measurements can be wrong. BP4 trusts them, whatever the "
                "channel does."
            ),
            {None: "DS-BP4", 0.0: "BP4"},
            lambda prior: self._change(prior_eps_s=prior),
        )
        self._rounds = choice(
            "Repeated measurements",
            "The paper's majority vote: measure one fixed error this many times. Not with cycles.",
            {r: "none" if r == 1 else f"best of {r}" for r in (1, 3, 5, 7, 9)},
            lambda rounds: self._change(rounds=rounds),
        )
        self._radius = field(
            "Radius t", "Errors of up to this weight are corrected.", "radius", whole_number
        )
        self._gammas = field(
            "Corrected shares γ",
            "The share corrected at weight 1, 2, …, such as 1 0.9873. Those left out are 1.",
            "gammas",
            lambda text: tuple(map(number, text.replace(", ", " ").split())),
        )
        self._label = field("Curve label", "Your own words for the legend.", "label", str.strip)
        self._label.setPlaceholderText("automatic")
        self._noise_row = w.boxed(w.row(self._noise, self._amount))
        self._form = w.form(
            {
                "Code": self._code,
                "Noise": self._cycles,
                "Preset": self._decoder.preset,
                "Schedule": self._decoder.schedule,
                "Checks ε_S": self._noise_row,
                "Decoder": self._prior,
                "Vote": self._rounds,
                "Radius t": self._radius,
                "Shares γ": self._gammas,
            }
        )
        self._decoder_options = w.boxed(w.column(self._decoder.more))
        more = w.column(self._decoder_options, w.form({"Label": self._label}))
        self.setLayout(
            w.column(
                self._form,
                w.Fold("More", "Each of the decoder's options, biased noise and the label", more),
                complaint,
            )
        )

    def show_curve(self, curve: Curve, others: Sequence[FaultModel]) -> None:
        self._curve = curve
        simulated, is_bounded = (
            curve.kind == "decoder",
            curve.kind in ("bounded-distance", "lookup-table"),
        )
        noisy = bool(curve.eps_s_multiple or curve.eps_s_fixed)
        for widget, shown in (
            (self._decoder.preset, simulated),
            (self._decoder.schedule, simulated),
            (self._noise_row, curve.model.can.hold_paulis and not is_bounded),
            (self._prior, simulated and noisy),
            (self._cycles, curve.model.can.hold_paulis and not is_bounded),
            (self._rounds, (noisy or curve.rounds > 1) and not is_bounded),
            (self._radius, is_bounded),
            (self._gammas, curve.kind == "bounded-distance"),
        ):
            self._form.setRowVisible(widget, shown)
        self._decoder_options.setVisible(not is_bounded)
        self._code.show_model(curve.model, others)
        self._cycles.show_model(curve.model)
        self._decoder.show(curve.decoder, curve.model)
        noise = (
            "fixed"
            if curve.eps_s_fixed
            else {0.0: "zero", 1.0: "same"}.get(curve.eps_s_multiple, "multiple")
        )
        self._noise.show_value(noise)
        self._amount.setVisible(noise in ("multiple", "fixed"))
        self._amount.show_value(curve.eps_s_fixed or curve.eps_s_multiple)
        self._prior.show_value(curve.prior_eps_s)
        self._rounds.show_value(curve.rounds)
        self._radius.show_value(curve.radius)
        self._gammas.show_value(" ".join(f"{gamma:g}" for gamma in curve.gammas))
        self._label.show_value(curve.label)

    def _change(self, **changes: Any) -> None:
        if self._curve:
            self._changed(replace(self._curve, **changes))

    def _set_code(self, model: FaultModel) -> None:
        if self._curve:
            if model.can.hold_paulis:
                model = in_cycles(model, self._curve.model.cycles)
            self._change(model=model)

    def _set_cycles(self, cycles: int) -> None:
        if curve := self._curve:
            is_perfect = cycles and not (
                curve.model.cycles or curve.eps_s_multiple or curve.eps_s_fixed
            )
            multiple = 1.0 if is_perfect else curve.eps_s_multiple
            self._change(model=in_cycles(curve.model, cycles), eps_s_multiple=multiple)

    def _change_decoder(self, **changes: Any) -> None:
        if self._curve:
            self._change(decoder=replace(self._curve.decoder, **changes))

    def _set_noise(self, multiple: float, fixed: float) -> None:
        self._change(eps_s_multiple=multiple, eps_s_fixed=fixed)

    def _set_amount(self, text: str) -> None:
        amount = number(text)
        if self._noise.value == "fixed":
            self._set_noise(0.0, amount)
        else:
            self._set_noise(amount, 0.0)
