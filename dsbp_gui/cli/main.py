"""The entry point of `dsbp`."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version

from dsbp_gui.cli import audit, census, decode, info, reproduce, results, simulate
from dsbp_gui.cli.output import spell_out_missing_symbols
from dsbp_gui.errors import InputError

BAD_INPUT, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    spell_out_missing_symbols()
    parser = argparse.ArgumentParser(
        prog="dsbp", description="Belief-propagation decoding of quantum data-syndrome codes."
    )
    parser.add_argument("--version", action="version", version=f"dsbp {version('dsbp-gui')}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for module in (info, decode, audit, simulate, census, reproduce, results):
        name = module.__name__.rpartition(".")[2]
        # An abbreviation that works today would break when an option is added.
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print JSON instead of text")
        command.set_defaults(command=module.run)
    options = parser.parse_args(
        _with_signed_error(sys.argv[1:] if arguments is None else arguments)
    )
    try:
        status: int = options.command(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"dsbp: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("dsbp: interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status


def _with_signed_error(arguments: Sequence[str]) -> list[str]:
    """The arguments with `--error -XZ_` joined, since argparse would see an option there."""
    joined: list[str] = []
    for word in arguments:
        if joined[-1:] == ["--error"] and re.match(r"-[iIXYZ_]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
