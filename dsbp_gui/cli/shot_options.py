"""The arguments that give one shot, its single priors, and where to save or show it."""

import argparse
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from dsbp_gui.cli.options import settings_from
from dsbp_gui.codes import bits
from dsbp_gui.codes.arrays import Bits, Paulis
from dsbp_gui.decoding.settings import DecoderSettings, single_prior_place
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.faults import Faults, Truth
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import parse_shot
from dsbp_gui.scripting import outputs
from dsbp_gui.wording import number
from dsbp_gui.workspace.state import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--error",
        help="the data error, as 'X1 Y4' or XIIYI; with cycles, as 'X3@2 e1@1'; a circuit's "
        "faults, as 'F3 F17'",
    )
    parser.add_argument(
        "--flip",
        action="append",
        default=[],
        metavar="BITS",
        help="flipped syndrome bits, from 1: 2 or 2,5",
    )
    parser.add_argument(
        "--syndrome",
        metavar="BITS",
        help="a measured syndrome with no known error, as 0110 or 'z2 z3'; for a circuit, as 'D3 "
        "D17', or 'D3 D17 L0' if L0 is known to be flipped",
    )
    parser.add_argument(
        "--prior",
        action="append",
        default=[],
        metavar="NODE=P",
        help="one node's prior: E3=1:1:1:1 (pI:pX:pY:pZ, here an erasure) or e2=0.5",
    )
    parser.add_argument(
        "--save",
        type=Path,
        metavar="FILE",
        help="write the shot as a web page that replays it (.html), a workspace (.dsbp) or a "
        "picture (.png, .svg, .pdf)",
    )
    parser.add_argument("--show", action="store_true", help="open the window on the shot")


def typed_shot(options: argparse.Namespace, model: FaultModel) -> tuple[Bits, Truth]:
    if options.syndrome is None:
        values = model.values(model.parse(options.error or ""))
        values |= _flips(model, " ".join(options.flip))
        return model.syndrome(values), Faults.from_values(values)
    if options.error is not None or options.flip:
        raise InputError("Give --syndrome, or --error and --flip, but not both.")
    return parse_shot(model, options.syndrome)


def require_outputs(options: argparse.Namespace) -> None:
    """Refuse a file that cannot be written before any work is done."""
    if options.save:
        outputs.require_savable(options.save)


def write_outputs(options: argparse.Namespace, workspace: Workspace) -> None:
    if options.save:
        outputs.save(workspace, options.save)
    if options.show:
        outputs.show(workspace)


def settings_with_priors(options: argparse.Namespace, model: FaultModel) -> DecoderSettings:
    priors: dict[str, Any] = {"qubit_priors": {}, "flip_priors": {}}
    for text in options.prior:
        name, _, prior = text.partition("=")
        if "@" in name or not model.can.hold_paulis:
            node = model.node_named(name)
            if node is None or model.check_at(node) is not None:
                raise InputError(f"--prior {excerpt(text)}: there is no variable {excerpt(name)}.")
            field, index = single_prior_place(model, node)
            priors[field][index] = number(prior) if model.binary[node] else prior
        elif qubit := re.fullmatch(r"E([1-9][0-9]{0,5})=(.+)", text):
            priors["qubit_priors"][int(qubit[1]) - 1] = qubit[2]
        elif flip := re.fullmatch(r"e([1-9][0-9]{0,5})=([0-9]*\.?[0-9]+(e-[0-9]+)?)", text):
            priors["flip_priors"][int(flip[1]) - 1] = float(flip[2])
        else:
            raise InputError(f"--prior takes E3=1:1:1:1 or e2=0.5, not {excerpt(text)}.")
    return replace(settings_from(options), **priors)


def _flips(model: FaultModel, text: str) -> Paulis:
    if text and not model.can.hold_paulis:
        raise InputError(
            f"{model.name} has no syndrome bits to flip. Use --error, as {model.example!r}."
        )
    if model.cycles:  # a flip is then written with its cycle, as 2@3
        return model.values(model.parse(re.sub(r"(?<![\w@])(?=[0-9])", "e", text)))
    values = np.zeros(model.variables, dtype=np.uint8)
    values[model.binary] = bits.parse_flips(text, model.binary_variables.size)
    return values
