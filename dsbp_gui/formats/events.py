"""A model's detection events from files, with their observables and another decoder's answers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.errors import InputError
from dsbp_gui.formats.shot_bits import ShotBits, ShotShape, WrongWidth
from dsbp_gui.formats.shot_files import (
    OBSERVABLE_ARRAYS,
    STIM_FORMATS,
    UNREAD_STIM_FORMATS,
    read_shots,
)
from dsbp_gui.formats.shot_fit import SAMPLED_SHOTS, ShotFit
from dsbp_gui.formats.shot_text import is_shot_list as is_shot_list
from dsbp_gui.formats.shot_text import read_dets
from dsbp_gui.formats.text import decode_text, naming, read_file
from dsbp_gui.models.measurements import MeasurementConverter
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import counted

# What each shot of a file holds: its detectors, those with its observables appended, or the
# circuit's raw measurements.
ShotContent = Literal["detectors", "appended", "measurements"]

_TABLE_SUFFIXES = (".npy", ".npz", ".csv", ".tsv", ".txt")
_NAME_OF_SHOTS = re.compile(r"(?i)events|predict|obs_flips|(?<![a-z])(?:dets|shots)(?![a-z])")
_NAME_OF_FLIPS, _NAME_OF_PRIORS = re.compile("(?i)obs|pred"), re.compile("(?i)prior|prob|channel")
_HEADER_OF_SHOTS = re.compile(r"(?i)\A[^\n]*\bD0\b[^\n]*\bL0\b[^\n(]*\n\s*[0-9tf]")


@dataclass(frozen=True, eq=False)
class Events:
    """Recorded shots. The arrays are [shot, byte], with the bits packed as in `b8`."""

    name: str
    detectors: Bits
    observables: Bits | None
    predictions: Bits | None = None  # of the observables, by another decoder
    # If nothing settles the width of a shot: each that fits, in words, with the one taken first.
    widths: tuple[tuple[ShotContent, str], ...] = ()
    doubt: str = ""  # why these bits do not look like the model's detectors
    may_be_measurements: bool = False  # converted by Stim, they do look like them

    @property
    def count(self) -> int:
        return len(self.detectors)


class RawMeasurements(InputError):
    """A file cannot be the model's detection events, but can be its circuit's measurements."""


def is_in_stim_format(path: Path) -> bool:
    if path.suffix.lower() in (*STIM_FORMATS, *UNREAD_STIM_FORMATS):
        return True
    return is_shot_list(_first_text(path))


def files_of_shots(paths: Sequence[Path]) -> list[Path]:
    """Those of several files that hold shots. Beside one that does, `obs` or `pred` is enough."""
    plain = [path for path in paths if holds_events(path)]
    if not plain or any(_NAME_OF_PRIORS.search(path.stem) for path in paths):
        return plain  # with priors, `obs` may be the matrix of observables
    named = (
        p for p in paths if p.suffix.lower() in _TABLE_SUFFIXES and _NAME_OF_FLIPS.search(p.stem)
    )
    return list(dict.fromkeys([*plain, *named]))


def holds_events(path: Path) -> bool:
    """Whether a file is shots and no matrix. A table can be either, so its name may have to say."""
    if is_in_stim_format(path):
        return True
    if path.suffix.lower() not in _TABLE_SUFFIXES:
        return False
    return bool(_NAME_OF_SHOTS.search(path.stem) or _HEADER_OF_SHOTS.match(_first_text(path)))


def open_events(
    model: FaultModel,
    path: Path,
    observables: Path | None = None,
    predictions: Path | None = None,
    content: ShotContent | None = None,
) -> Events:
    """Reads the shots of a model, for the window and the command line alike.

    Without `content`, the file tells whether the observables follow the detectors in each shot.
    """
    data, suffix = read_file(path), path.suffix.lower()
    with naming(path.name):
        readings = _readings(model, data, suffix, content)
    actual = predicted = None
    if observables:
        actual = _observables_in(model, observables, OBSERVABLE_ARRAYS)
        readings = _as_long_as(readings, path, actual, observables)
    if predictions:
        predicted = _observables_in(model, predictions, "pred")
        readings = _as_long_as(readings, path, predicted, predictions)
    fit = ShotFit(model)
    if len(readings) == 2 and fit.observables_follow(*readings):
        readings.reverse()
    taken = readings[0]
    events = Events(
        path.name,
        taken.leading,
        taken.observables if actual is None else actual,
        predicted,
        tuple(map(_width_in_words, readings)) if len(readings) == 2 else (),
    )
    if not model.can.scale_priors:  # its priors are only a decoder's guess
        return events
    converted = None if content == "measurements" else _trial_conversion(model, data, suffix)
    return _with_doubts(events, fit, taken, converted)


def events_in_text(model: FaultModel, text: str, name: str) -> Events:
    shots = read_dets(text, ShotShape(model.checks, _observable_count(model)))
    events = Events(name, *shots)
    return _with_doubts(events, ShotFit(model), shots, None) if model.can.scale_priors else events


def require_observables(model: FaultModel, path: Path) -> int:
    """The number of the model's observables, for a file that is to hold them."""
    if not (count := _observable_count(model)):
        raise InputError(f"{model.name} has no observables L0, L1, … to go with {path.name}.")
    return count


def _observable_count(model: FaultModel) -> int:
    return model.observables.rows if model.names_observables else 0


def _first_text(path: Path) -> str:
    with suppress(OSError, ValueError):
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                return decode_text(file.read(10_000))
    return ""


def _readings(
    model: FaultModel, data: bytes, suffix: str, content: ShotContent | None
) -> list[ShotBits]:
    if content == "measurements":
        return [_converted(model, data, suffix)]
    observables = 0 if content == "detectors" else _observable_count(model)
    if content == "appended" and not observables:
        raise InputError(f"{model.name} has no observables L0, L1, … that could be appended.")
    noun = "detector" if model.names_observables else "check"
    shape = ShotShape(model.checks, observables, noun, must_have_observables=content == "appended")
    try:
        return read_shots(data, suffix, shape)
    except WrongWidth as error:
        if content is None and _trial_conversion(model, data, suffix):
            raise RawMeasurements(f"{error} It would fit the circuit's raw measurements.") from None
        raise


def _converted(model: FaultModel, data: bytes, suffix: str, most: int | None = None) -> ShotBits:
    converter = MeasurementConverter(model)
    shape = ShotShape(converter.count, 0, "measurement", "meas|arr_0")
    detectors, observables = converter.convert(read_shots(data, suffix, shape)[0].leading[:most])
    return ShotBits(detectors, observables if observables.size else None)


def _trial_conversion(model: FaultModel, data: bytes, suffix: str) -> ShotBits | None:
    """The events of the file's first shots, if it can be read as measurements."""
    with suppress(InputError):
        return _converted(model, data, suffix, SAMPLED_SHOTS)
    return None


def _observables_in(model: FaultModel, path: Path, array_names: str) -> Bits:
    shape = ShotShape.of_observables(require_observables(model, path), array_names)
    data = read_file(path)
    with naming(path.name):
        found = read_shots(data, path.suffix.lower(), shape)[0].observables
    assert found is not None  # the shape has nothing else
    return found


def _as_long_as(readings: list[ShotBits], path: Path, rows: Bits, other: Path) -> list[ShotBits]:
    """The readings of `path` that have a shot for each of the `rows` in the `other` file."""
    if fitting := [each for each in readings if len(each.leading) == len(rows)]:
        return fitting
    counts = " or ".join(counted(len(each.leading), "shot") for each in readings)
    raise InputError(f"{path.name} has {counts}, but {other.name} has {len(rows):,}.")


def _width_in_words(shots: ShotBits) -> tuple[ShotContent, str]:
    count = counted(len(shots.leading), "shot")
    if shots.observables is None:
        return "detectors", f"{count} without observables"
    return "appended", f"{count} with observables appended"


def _with_doubts(
    events: Events, fit: ShotFit, taken: ShotBits, converted: ShotBits | None
) -> Events:
    opening = f"The bits in {events.name} do not look like this model's detectors"
    excess = fit.excess(taken)
    if converted and not fit.excess(converted):
        if excess:
            doubt = f"{opening}: {excess}. As raw measurements they fit it."
            return replace(events, doubt=doubt, may_be_measurements=True)
        # In a short repetition code, measurements are 1 hardly more often than detectors are.
        if fit.is_clearly_better(converted, than=taken):
            doubt = f"{opening}: they fit it better as raw measurements."
            return replace(events, doubt=doubt, may_be_measurements=True)
    if excess:
        doubt = f"{opening}: {excess}. They may be another circuit's, or a noisier one's."
        return replace(events, doubt=doubt)
    return events
