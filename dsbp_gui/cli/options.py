"""Arguments and output that several commands share."""

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.settings import PRESETS, SCHEDULES, DecoderSettings
from dsbp_gui.formats.opening import resolve
from dsbp_gui.simulation.tasks import Goal


def add_code(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "code", metavar="CODE", help="a catalogue name, such as hp129-ds, or a file"
    )
    parser.add_argument("hz", metavar="HZ", nargs="?", help="the Hz file, if CODE is Hx")
    parser.add_argument("--reading", help="how to read a file that can be read in several ways")


def code_from(options: argparse.Namespace) -> Code:
    sources = [options.code] if options.hz is None else [options.code, options.hz]
    code, remark = resolve(sources, options.reading, "--reading {}")
    if remark:
        print(f"dsbp: {remark}", file=sys.stderr)
    return code


def add_decoder(parser: argparse.ArgumentParser, *, single_eps_d: bool = True) -> None:
    group = parser.add_argument_group("decoder")
    if single_eps_d:
        group.add_argument("--eps-d", type=float, default=0.01, help="prior ε_D (default 0.01)")
    group.add_argument(
        "--eps-s", type=number_or("same"), default=0.0, help="ε_S: a number or 'same' (default 0)"
    )
    group.add_argument("--schedule", type=str.lower, choices=SCHEDULES, help="default: serial")
    group.add_argument("--max-iterations", type=int, metavar="N", help="for each try (default 12)")
    group.add_argument(
        "--alpha", type=number_or("adaptive"), help="memory BP: a number or 'adaptive' (default 1)"
    )
    group.add_argument(
        "--osd", action="store_const", const=True, help="use OSD when BP does not converge"
    )
    group.add_argument("--bias", metavar="X:Y:Z", help="the ratio pX:pY:pZ (default 1:1:1)")
    group.add_argument(
        "--preset",
        choices=PRESETS,
        default="paper",
        help="'memory' is adaptive α, serial-variable and 50 iterations; other options override it",
    )


def decoder_choices(options: argparse.Namespace) -> dict[str, Any]:
    """The settings other than the prior's rates."""
    given = {name: getattr(options, name) for name in (*PRESETS["paper"], "bias")}
    return PRESETS[options.preset] | {name: v for name, v in given.items() if v is not None}


def settings_from(options: argparse.Namespace) -> DecoderSettings:
    eps_s = options.eps_d if options.eps_s == "same" else options.eps_s
    return DecoderSettings(eps_d=options.eps_d, eps_s=eps_s, **decoder_choices(options))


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
