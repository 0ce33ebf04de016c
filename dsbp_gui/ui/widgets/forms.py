"""Controls for codes and decoder settings, shared by the Decode and Simulate tabs."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QCheckBox

from dsbp_gui.decoding.settings import OPTIONS, PRESETS, DecoderSettings, preset_of
from dsbp_gui.models.catalogue import LISTED_NAMES, catalogue_model
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui.widgets import Choice, Complaint, Field, check_box, form
from dsbp_gui.wording import one_line


class CodeChoice(Choice):
    """The catalogue, below the user's own codes."""

    def __init__(self, tip: str, chosen: Callable[[FaultModel], object]) -> None:
        self._others: Sequence[FaultModel] = ()
        super().__init__(
            "Code",
            tip,
            {name: name for name in LISTED_NAMES},
            lambda key: chosen(self._others[key] if isinstance(key, int) else catalogue_model(key)),
        )

    def show_model(self, model: FaultModel, own_models: Sequence[FaultModel]) -> None:
        identities = [other.identity for other in own_models]
        if identities != [other.identity for other in self._others]:
            names = {index: one_line(other.name) for index, other in enumerate(own_models)}
            self.set_options({**names, **{name: name for name in LISTED_NAMES}})
        self._others = own_models
        self.show_value(
            identities.index(model.identity) if model.identity in identities else model.name
        )


class DecoderControls:
    """A control for each declared option. `change` takes the fields to replace, by keyword."""

    def __init__(self, complaint: Complaint, change: Callable[..., object]) -> None:
        self.preset = Choice(
            "Decoder preset",
            "\n".join(f"{preset.title}: {preset.tip}." for preset in PRESETS.values()),
            {name: preset.title for name, preset in PRESETS.items()},
            lambda name: change(**PRESETS[name].changes),
        )
        self.preset.setPlaceholderText("Custom")
        self._controls = {name: _control(name, complaint, change) for name in OPTIONS}
        self.schedule = self._controls["schedule"]
        folded = {name: each for name, each in self._controls.items() if each is not self.schedule}
        switches = [each for each in folded.values() if isinstance(each, QCheckBox)]
        self.more = form(
            {
                OPTIONS[n].label or OPTIONS[n].title: c
                for n, c in folded.items()
                if c not in switches
            }
        )
        for switch in switches:
            self.more.addRow(switch)

    def show(self, settings: DecoderSettings) -> None:
        self.preset.show_value(preset_of(settings))
        for name, control in self._controls.items():
            if isinstance(control, QCheckBox):
                control.setChecked(getattr(settings, name))
            else:
                control.show_value(OPTIONS[name].show(getattr(settings, name)))


def _control(
    name: str, complaint: Complaint, change: Callable[..., object]
) -> Choice | Field | QCheckBox:
    option = OPTIONS[name]

    def choose(value: object) -> None:
        change(**{name: value})

    if option.choices:
        return Choice(option.title, option.tip, {each: each for each in option.choices}, choose)
    if read := option.read:
        return Field(option.title, option.tip, complaint, lambda text: choose(read(text)))
    return check_box(option.title, option.tip, choose)
