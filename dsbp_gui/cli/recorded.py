"""The part of `dsbp decode` that takes its shots from a file."""

import argparse
import math
import os
import sys
from pathlib import Path
from typing import Any, get_args

from dsbp_gui.cli.options import show
from dsbp_gui.cli.running import progress_bar
from dsbp_gui.codes.arrays import Bits, Mask
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.formats.events import (
    Events,
    RawMeasurements,
    ShotContent,
    open_events,
    require_observables,
)
from dsbp_gui.formats.shot_bits import unpacked
from dsbp_gui.formats.shot_files import require_format_for_predictions, write_predictions
from dsbp_gui.models.faults import Observed
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.recorded import (
    DecodedEvents,
    Selection,
    decode_events,
    shot_in,
    their_answer,
)
from dsbp_gui.storage import require_writable
from dsbp_gui.wording import listing

_SHOWN_FAILURES = 20
_WITH_EVENTS = ("observables", "events_as", "predictions", "write_predictions", "shot")
_ABOUT_ONE_SHOT = ("trace", "exact", "save", "show")
_HOW_TO_CONVERT = "Pass --events-as measurements to have Stim convert them."
_COMPARED: dict[Selection, str] = {
    "only theirs": "Only theirs fails",
    "only ours": "Only ours fails",
    "both": "Both fail",
    "differing": "The two differ",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("shots from a file")
    group.add_argument(
        "--events",
        type=Path,
        metavar="FILE",
        help="decode all detection events: 01, dets, b8, .npy, .npz or CSV",
    )
    group.add_argument(
        "--events-as",
        type=str.lower,
        choices=get_args(ShotContent),
        help="what a shot holds: only its detectors, those with its observables appended, or the "
        "circuit's raw measurements, which Stim converts (default: told from the file)",
    )
    group.add_argument(
        "--observables", type=Path, metavar="FILE", help="their observables, if kept apart"
    )
    group.add_argument(
        "--predictions",
        type=Path,
        metavar="FILE",
        help="the observables that another decoder predicts, to compare with ours",
    )
    group.add_argument(
        "--write-predictions",
        type=Path,
        metavar="FILE",
        help="write the observables that we predict, as .01, .dets or .b8",
    )
    group.add_argument("--shot", type=int, metavar="N", help="explain just this one, from 0")


def is_wanted(options: argparse.Namespace) -> bool:
    """Whether any of the flags for shots from a file is given."""
    return any(getattr(options, name) is not None for name in ("events", *_WITH_EVENTS))


def events_from(options: argparse.Namespace, model: FaultModel) -> Events:
    _refuse_idle_flags(options)
    if options.write_predictions:
        _require_target(options, model)
    try:
        events = open_events(
            model, options.events, options.observables, options.predictions, options.events_as
        )
    except RawMeasurements as error:
        raise InputError(f"{error} {_HOW_TO_CONVERT}") from error
    if events.widths:
        (_, taken), (content, other) = events.widths
        _remark(f"{events.name} is taken as {taken}. Pass --events-as {content} for {other}.")
    if events.may_be_measurements:
        _remark(f"{events.doubt} {_HOW_TO_CONVERT}")
    elif events.doubt:
        _remark(events.doubt)
    return events


def chosen_shot(
    options: argparse.Namespace, model: FaultModel, events: Events
) -> tuple[Bits, Observed | None]:
    if not 0 <= options.shot < events.count:
        raise InputError(
            f"{events.name} has the shots 0 to {events.count - 1}, not {options.shot}."
        )
    if sentence := their_answer(model, events, options.shot):
        _remark(sentence)
    syndrome = unpacked(events.detectors[options.shot], model.checks)
    return syndrome, shot_in(model, events, options.shot)[1]


def decode_all(
    options: argparse.Namespace, model: FaultModel, settings: DecoderSettings, events: Events
) -> int:
    with progress_bar(1.0) as bar:

        def advance(done: int, total: int) -> None:
            bar.update(done / total - bar.n)

        decoded = decode_events(model, settings, events, progress=advance)
    if options.write_predictions:
        write_predictions(options.write_predictions, decoded.predictions, model.observables.rows)
    show(options, _record(decoded), _lines(decoded))
    if remedy := decoded.remedy(flag=True):
        _remark(remedy)
    return 0


def _refuse_idle_flags(options: argparse.Namespace) -> None:
    if not options.events:
        given = next(name for name in _WITH_EVENTS if getattr(options, name) is not None)
        raise InputError(f"--{given.replace('_', '-')} goes with --events.")
    if options.error is not None or options.syndrome is not None or options.flip:
        raise InputError("--events brings its own shots, so leave out --error and --syndrome.")
    if options.shot is None:
        for name in _ABOUT_ONE_SHOT:
            if getattr(options, name, None):
                raise InputError(f"--{name} is about one shot. Choose it with --shot.")
    elif options.write_predictions:
        raise InputError("--write-predictions is about all the shots, so leave out --shot.")


def _require_target(options: argparse.Namespace, model: FaultModel) -> None:
    """Refuses, before any work, a file of predictions that cannot or must not be written."""
    target = options.write_predictions
    require_observables(model, target)
    require_format_for_predictions(target)
    for name in ("events", "observables", "predictions"):
        source = getattr(options, name)
        if source and os.path.realpath(source) == os.path.realpath(target):
            raise InputError(f"--write-predictions would replace {source}, the file of --{name}.")
    require_writable(target)


def _record(decoded: DecodedEvents) -> dict[str, Any]:
    record: dict[str, Any] = {
        "shots": decoded.events.count,
        "has_observables": decoded.events.observables is not None,
        "failures": int(decoded.failed.sum()),
        "not_converged": int((~decoded.converged).sum()),
        "answered_by_osd": int(decoded.used_osd.sum()),
        "failing_shots": _numbers(decoded.failed),
    }
    if decoded.settings.tries > 1:
        confidences = decoded.confidence.tolist()
        record["confidence"] = [None if math.isnan(each) else each for each in confidences]
    if (theirs := decoded.their_failures) is not None:
        record["theirs"] = {"failures": int(theirs.sum()), "failing_shots": _numbers(theirs)}
    elif decoded.events.predictions is not None:
        record["theirs"] = {"failures": None, "failing_shots": None}
    return record


def _lines(decoded: DecodedEvents) -> list[str]:
    lines = [decoded.summary]
    lists = {"Failing": decoded.failed}
    if decoded.comparison:
        lines.append(decoded.comparison)
        selections = decoded.selections
        lists = {text: selections[key] for key, text in _COMPARED.items() if key in selections}
    for title, shots in lists.items():
        if shots.any():
            lines.append(f"{title}, from 0: {listing(map(str, _numbers(shots)), _SHOWN_FAILURES)}.")
    if any(shots.any() for shots in lists.values()):
        lines[-1] += " --shot explains one."
    return lines


def _numbers(shots: Mask) -> list[int]:
    numbers: list[int] = shots.nonzero()[0].tolist()
    return numbers


def _remark(text: str) -> None:
    print(f"dsbp: {text}", file=sys.stderr)
