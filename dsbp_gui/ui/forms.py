"""Controls for codes and decoder settings, shared by the Decode and Simulate tabs."""

from collections.abc import Callable, Sequence
from typing import Any

from dsbp_gui.codes.catalogue import LISTED_NAMES, catalogue_code
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.settings import PRESETS, SCHEDULES, DecoderSettings, ratio_text
from dsbp_gui.ui.widgets import Choice, Field, Problem, check_box, form, number, whole_number
from dsbp_gui.wording import one_line

_PRESET_NAMES = {"paper": "The paper's", "memory": "Memory BP"}


class CodeChoice(Choice):
    """The catalogue, below the user's own codes."""

    def __init__(self, tip: str, chosen: Callable[[Code], object]) -> None:
        self._others: Sequence[Code] = ()
        super().__init__(
            "Code",
            tip,
            {name: name for name in LISTED_NAMES},
            lambda key: chosen(self._others[key] if isinstance(key, int) else catalogue_code(key)),
        )

    def show_code(self, code: Code, own_codes: Sequence[Code]) -> None:
        identities = [other.identity for other in own_codes]
        if identities != [other.identity for other in self._others]:
            names = {index: one_line(other.name) for index, other in enumerate(own_codes)}
            self.set_options({**names, **{name: name for name in LISTED_NAMES}})
        self._others = own_codes
        self.show_value(
            identities.index(code.identity) if code.identity in identities else code.name
        )


class DecoderControls:
    """Every setting but the prior's rates. `change` takes the fields to replace, by keyword."""

    def __init__(self, problem: Problem, change: Callable[..., object]) -> None:
        self.preset = Choice(
            "Decoder preset",
            (
                "The paper's decoder; or memory BP (adaptive α, serial-variable, 50 iterations "
                "a try), which copes with degenerate codes such as the surface code."
            ),
            _PRESET_NAMES,
            lambda name: change(**PRESETS[name]),
        )
        self.preset.setPlaceholderText("Custom")
        self.schedule = Choice(
            "Schedule",
            "The order of the messages: all at once, check by check, or variable by variable.",
            {schedule: schedule for schedule in SCHEDULES},
            lambda schedule: change(schedule=schedule),
        )
        self._iterations = Field(
            "Iteration limit",
            "The decoder gives up after this many iterations (for each try of an adaptive α).",
            problem,
            lambda text: change(max_iterations=whole_number(text)),
        )
        self._alpha = Field(
            "Memory α",
            (
                "1 is the paper's decoder, and less takes bolder steps. Type “adaptive” to try "
                "1, 0.95, … 0.5."
            ),
            problem,
            lambda text: change(alpha=_alpha(text)),
        )
        self._bias = Field(
            "Noise bias",
            "The ratio pX : pY : pZ, such as 1:1:10. Zeros are allowed.",
            problem,
            lambda text: change(bias=text),
        )
        self._osd = check_box(
            "OSD when BP fails",
            (
                "If BP does not converge, solve for the faults that it suspects most "
                "(ordered-statistics decoding)."
            ),
            lambda on: change(osd=on),
        )
        self.more = form(
            {"Iterations": self._iterations, "Memory α": self._alpha, "X : Y : Z": self._bias}
        )
        self.more.addRow(self._osd)

    def show(self, settings: DecoderSettings) -> None:
        def matches(changes: dict[str, Any]) -> bool:
            # Either schedule of the paper is the paper's decoder.
            ignored = "schedule" if changes is PRESETS["paper"] else ""
            return all(
                getattr(settings, name) == v for name, v in changes.items() if name != ignored
            )

        self.preset.show_value(next((name for name, c in PRESETS.items() if matches(c)), None))
        self.schedule.show_value(settings.schedule)
        self._iterations.show_value(settings.max_iterations)
        self._alpha.show_value(settings.alpha)
        self._bias.show_value(ratio_text(settings.bias, " : "))
        self._osd.setChecked(settings.osd)


def _alpha(text: str) -> float | str:
    word = text.strip().lower()
    return "adaptive" if word and "adaptive".startswith(word) else number(text)
