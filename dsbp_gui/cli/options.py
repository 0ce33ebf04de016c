"""Arguments and output that several commands share."""

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from dsbp_gui.decoding.settings import DEFAULTS, OPTIONS, PRESETS, DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.formats.fault_files import FaultFiles, open_fault_files
from dsbp_gui.formats.loading import resolve
from dsbp_gui.models.catalogue import is_catalogue_name
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.tasks import Goal

_OF_QUBITS = {"eps_s", "eps_s_multiple", "prior_eps_s", "rounds", "bias"}


def add_code(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "code",
        metavar="CODE",
        help="a catalogue name, such as hp129-ds or surface-circuit-5; or a file: a matrix, a "
        "Stim circuit or an error model",
    )
    parser.add_argument("hz", metavar="HZ", nargs="?", help="the Hz file, if CODE is Hx")
    parser.add_argument(
        "--reading",
        help="how to read a file that can be read in several ways, such as ds or classical",
    )
    parser.add_argument(
        "--priors",
        type=Path,
        metavar="FILE",
        help="if CODE is a binary matrix: the chance of each column's fault",
    )
    parser.add_argument(
        "--logicals",
        type=Path,
        metavar="FILE",
        help="with --priors: a binary matrix with a row for each observable",
    )
    parser.add_argument(
        "--cycles",
        type=int,
        default=0,
        metavar="R",
        help="R cycles of noisy measurement with new errors in each, then a perfect readout "
        "(default: the paper's single shot)",
    )


def model_from(options: argparse.Namespace) -> FaultModel:
    if options.priors or options.logicals:
        model = open_fault_files(_fault_files(options))
    else:
        sources = [options.code] if options.hz is None else [options.code, options.hz]
        model, remark = resolve(sources, options.reading, "--reading {}")
        if remark:
            print(f"dsbp: {remark}", file=sys.stderr)
    _refuse_idle_flags(options, model)
    scale = getattr(options, "scale", None)
    return in_cycles(model.scaled(scale) if isinstance(scale, float) else model, options.cycles)


def _fault_files(options: argparse.Namespace) -> FaultFiles:
    if not options.priors:
        raise InputError("--logicals goes with --priors, a file with the chance of each fault.")
    if options.hz is not None or options.reading is not None:
        raise InputError("--priors goes with one binary matrix, so leave out HZ and --reading.")
    if is_catalogue_name(options.code):
        raise InputError(f"--priors goes with the file of a binary matrix, not {options.code}.")
    return FaultFiles(Path(options.code), options.priors, options.logicals)


def _refuse_idle_flags(options: argparse.Namespace, model: FaultModel) -> None:
    given = {name for name, value in vars(options).items() if value not in (None, 0)}
    if getattr(options, "rounds", 1) == 1:
        given.discard("rounds")
    if options.priors and not options.logicals and given & {"eps_d", "scale"}:
        raise InputError(
            "--priors takes the place of --eps-d. To scale those priors or to simulate with them, "
            "give --logicals too."
        )
    if model.can.scale_priors and "eps_d" in given:
        raise InputError(
            f"{model.name} has priors of its own, so in place of --eps-d give --scale."
        )
    if "scale" in given and not model.can.scale_priors:
        raise InputError(f"--scale is for a circuit's own priors. For {model.name}, give --eps-d.")
    if not model.can.hold_paulis and (idle := given & _OF_QUBITS):
        raise InputError(
            f"--{min(idle).replace('_', '-')} is about qubits and their measurements, and "
            f"{model.name} is a binary model."
        )


def add_decoder(parser: argparse.ArgumentParser, *, single_eps_d: bool = True) -> None:
    group = parser.add_argument_group("decoder")
    if single_eps_d:
        group.add_argument("--eps-d", type=float, help="prior ε_D (default 0.01)")
        group.add_argument(
            "--scale", type=float, metavar="F", help="for a circuit: its own priors times F"
        )
    group.add_argument(
        "--eps-s", type=number_or("same"), default=0.0, help="ε_S: a number or 'same' (default 0)"
    )
    for name, option in OPTIONS.items():
        how: dict[str, Any] = {"action": "store_const", "const": True}
        if option.choices:
            how = {"type": str.lower, "choices": option.choices}
        elif option.read:
            how = {"type": partial(_read, option.read)}
        tip = option.tip
        if "type" in how:
            tip += f" Default: {option.show(DEFAULTS[name])}."
        group.add_argument(f"--{name.replace('_', '-')}", help=tip, **how)
    presets = "; ".join(f"'{name}' is {preset.tip}" for name, preset in PRESETS.items())
    group.add_argument(
        "--preset", choices=PRESETS, default="paper", help=f"{presets}. Other options override it"
    )


def decoder_choices(options: argparse.Namespace) -> dict[str, Any]:
    """The chosen settings, other than the prior's rates."""
    given = {name: getattr(options, name) for name in OPTIONS}
    return PRESETS[options.preset].changes | {name: v for name, v in given.items() if v is not None}


def settings_from(options: argparse.Namespace) -> DecoderSettings:
    eps_d = DEFAULTS["eps_d"] if options.eps_d is None else options.eps_d
    eps_s = eps_d if options.eps_s == "same" else options.eps_s
    return DecoderSettings(eps_d=eps_d, eps_s=eps_s, **decoder_choices(options))


def add_max_errors(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-errors",
        type=int,
        default=Goal.max_errors,
        metavar="N",
        help="stop at N block errors, or at a relative standard error of 1/√N "
        "(default %(default)s)",
    )


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default 0")
    parser.add_argument("--workers", type=int, metavar="N", help="threads (default: all cores)")


def number_or(word: str) -> Callable[[str], float | str]:
    def convert(text: str) -> float | str:
        try:
            return word if text.lower() == word else float(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is not a number or '{word}'") from None

    return convert


def show(options: argparse.Namespace, record: Mapping[str, Any], lines: Iterable[str]) -> None:
    print(json.dumps(record, indent=2) if options.json else "\n".join(lines))


def labelled(fields: Mapping[str, object]) -> list[str]:
    width = max(map(len, fields)) + 2
    return [f"{label:<{width}}{value}" for label, value in fields.items()]


def _read(read: Callable[[str], object], text: str) -> object:
    try:
        return read(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
