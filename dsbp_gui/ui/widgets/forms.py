"""Controls for codes and decoder settings, shared by the Decode and Simulate tabs."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from dsbp_gui.decoding.settings import OPTIONS, PRESETS, SUM_PRODUCT, DecoderSettings, preset_of
from dsbp_gui.errors import InputError
from dsbp_gui.models.catalogue import GROUPS, catalogue_model
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui.widgets import Choice, Complaint, Field, check_box, dialogs, form, row
from dsbp_gui.wording import counted, one_line, whole_number

_USUAL_CYCLES = (1, 2, 3, 5, 7, 9, 15, 30)


class CodeChoice(Choice):
    """The catalogue, below the user's own codes."""

    def __init__(self, tip: str, chosen: Callable[[FaultModel], object]) -> None:
        self._others: Sequence[FaultModel] = ()
        self._chosen, self._shown = chosen, 0
        super().__init__("Code", tip, {}, self._choose)
        self._list({})

    def _list(self, own: dict[object, str]) -> None:
        options: dict[object, str] = dict(own)
        for number, (title, names) in enumerate(GROUPS.items()):
            options |= {(title,): f"{title}:"} if number else {}
            options |= {name: name for name in names}
        self.set_options(options)
        for index, key in enumerate(options):
            if isinstance(key, tuple):
                self.setItemData(index, 0, Qt.ItemDataRole.UserRole - 1)  # a heading has no flags

    def _choose(self, key: int | str) -> None:
        try:
            self._chosen(self._others[key] if isinstance(key, int) else catalogue_model(key))
        except InputError as error:
            self.setCurrentIndex(self._shown)
            dialogs.complain(self.window(), str(error))

    def show_model(self, model: FaultModel, own_models: Sequence[FaultModel]) -> None:
        identities, model = [other.identity for other in own_models], model.base
        if identities != [other.identity for other in self._others]:
            names: dict[object, str] = {
                index: one_line(other.name) for index, other in enumerate(own_models)
            }
            self._list(names)
        self._others = own_models
        self.show_value(
            identities.index(model.identity) if model.identity in identities else model.name
        )
        self._shown = self.currentIndex()


class NoiseChoice(QWidget):
    """One shot, or a number of cycles. `chosen` may raise InputError."""

    def __init__(self, complaint: Complaint, chosen: Callable[[int], object]) -> None:
        super().__init__()
        tip = (
            "One shot: the paper's single noisy measurement.\nCycles: the checks are measured "
            "again and again, new errors arrive in between, and a perfect readout ends it."
        )
        counts: dict[int | None, str] = {count: counted(count, "cycle") for count in _USUAL_CYCLES}
        options = {0: "one shot", **counts, None: "other…"}
        self._choice = Choice("Noise", tip, options, self._choose)
        self._number = Field(
            "Number of cycles", tip, complaint, lambda text: chosen(whole_number(text))
        )
        self._complaint, self._chosen, self._cycles = complaint, chosen, 0
        self.setLayout(row(self._choice, self._number))

    def show_model(self, model: FaultModel) -> None:
        self._cycles = model.cycles
        self._show()
        self.setEnabled(model.can.repeat_in_cycles)

    def _choose(self, cycles: int | None) -> None:
        if cycles is None:
            self._number.show()
            self._number.setFocus()
            self._number.selectAll()
        else:
            self._complaint.attempt(lambda: self._chosen(cycles))
            self._show()

    def _show(self) -> None:
        is_listed = self._cycles in (0, *_USUAL_CYCLES)
        self._choice.show_value(self._cycles if is_listed else None)
        self._number.show_value(self._cycles)
        self._number.setVisible(not is_listed)


def preset_choice(change: Callable[..., object]) -> Choice:
    """`change` takes the fields to replace, by keyword."""
    choice = Choice(
        "Decoder preset",
        "\n".join(f"{preset.title}: {preset.tip}." for preset in PRESETS.values()),
        {name: preset.title for name, preset in PRESETS.items()},
        lambda name: change(**PRESETS[name].changes),
    )
    choice.setPlaceholderText("Custom")
    return choice


class DecoderControls:
    """A control for each declared option. `change` takes the fields to replace, by keyword."""

    def __init__(self, complaint: Complaint, change: Callable[..., object]) -> None:
        self.preset = preset_choice(change)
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

    def show(self, settings: DecoderSettings, model: FaultModel) -> None:
        self.more.setRowVisible(self._controls["bias"], model.can.hold_paulis)
        self.more.setRowVisible(self._controls["scaling"], settings.rule == "min-sum")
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
        change(**(SUM_PRODUCT if value == SUM_PRODUCT["rule"] else {name: value}))

    if option.choices:
        return Choice(option.title, option.tip, {each: each for each in option.choices}, choose)
    if read := option.read:
        return Field(option.title, option.tip, complaint, lambda text: choose(read(text)))
    return check_box(option.title, option.tip, choose)
