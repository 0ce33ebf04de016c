"""The part of `dsbp decode` that takes its shots from a file."""

import argparse
from pathlib import Path

from dsbp_gui.cli.options import show
from dsbp_gui.cli.running import progress_bar
from dsbp_gui.codes.arrays import Bits
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.formats.events import Events, open_events, unpacked
from dsbp_gui.models.faults import Observed
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.recorded import decode_events, shot_in
from dsbp_gui.wording import listing

_SHOWN_FAILURES = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("shots from a file")
    group.add_argument(
        "--events", type=Path, metavar="FILE", help="decode all detection events: 01, dets or b8"
    )
    group.add_argument(
        "--observables", type=Path, metavar="FILE", help="their observables, if kept apart"
    )
    group.add_argument("--shot", type=int, metavar="N", help="explain just this one, from 0")


def events_from(options: argparse.Namespace, model: FaultModel) -> Events:
    if not options.events:
        raise InputError("--observables and --shot go with --events.")
    if options.error is not None or options.syndrome is not None or options.flip:
        raise InputError("--events brings its own shots, so leave out --error and --syndrome.")
    if options.shot is None and (options.trace or options.exact):
        raise InputError("--trace and --exact are about one shot. Choose it with --shot.")
    return open_events(model, options.events, options.observables)


def chosen_shot(
    options: argparse.Namespace, model: FaultModel, events: Events
) -> tuple[Bits, Observed | None]:
    if not 0 <= options.shot < events.count:
        raise InputError(
            f"{events.name} has the shots 0 to {events.count - 1}, not {options.shot}."
        )
    syndrome = unpacked(events.detectors[options.shot], model.checks)
    return syndrome, shot_in(model, events, options.shot)[1]


def decode_all(
    options: argparse.Namespace, model: FaultModel, settings: DecoderSettings, events: Events
) -> int:
    with progress_bar(1.0) as bar:

        def advance(done: int, total: int) -> None:
            bar.update(done / total - bar.n)

        decoded = decode_events(model, settings, events, progress=advance)
    failing = decoded.failed.nonzero()[0].tolist()
    record = {
        "shots": events.count,
        "has_observables": events.observables is not None,
        "failures": len(failing),
        "not_converged": int((~decoded.converged).sum()),
        "answered_by_osd": int(decoded.used_osd.sum()),
        "failing_shots": failing,
    }
    which = f"Failing, from 0: {listing(map(str, failing), _SHOWN_FAILURES)}. --shot explains one."
    show(options, record, [decoded.summary, *[which] * bool(failing)])
    return 0
