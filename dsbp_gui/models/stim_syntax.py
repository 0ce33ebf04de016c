"""What can be told from Stim's text without running Stim, in time proportional to its length."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dsbp_gui.errors import InputError

# Stim recurses into blocks, and would overflow its stack.
DEEPEST_NESTING = 30
_COMMENT = re.compile(r"(?m)^((?:[^#\[\n]++|\[[^\]\n]*+\])*+)#.*")
_BRACKETS = re.compile(r"\[[^\]\n]*+(\])?")
_ARGUMENTS = re.compile(r"\([^)\n]*+\)?")
_BLOCK_EDGE = re.compile(r"(?m)^ *+(?:REPEAT(?:\[[^\]\n]*+\])? ([0-9]++) \{|\})$")


def without_comments(text: str) -> str:
    """The text with its comments removed. A # inside a tag starts none.

    >>> without_comments("X_ERROR[layer#1](0.1) 0 # [noise]")
    'X_ERROR[layer#1](0.1) 0 '
    """
    return _COMMENT.sub(r"\1", text) if "#" in text else text


def without_tags(text: str) -> str:
    """The text with all that stands in square brackets removed, such as tags."""
    return _BRACKETS.sub("", text)


def require_depth(depth: int) -> None:
    if depth > DEEPEST_NESTING:
        raise InputError(f"Its blocks are nested more than {DEEPEST_NESTING} deep.")


def require_shallow(text: str) -> None:
    """Refuse a text, which has no comments, if its blocks are nested too deeply."""
    if text.count("{") <= DEEPEST_NESTING:
        return
    depth = 0
    for brace in re.finditer("[{}]", without_tags(text)):
        depth += 1 if brace[0] == "{" else -1
        require_depth(depth)


class UnrolledSize(NamedTuple):
    gate_targets: int  # an instruction that has none counts as one
    channel_targets: int  # those of channels with several outcomes, which cost Stim most
    characters: int


def unrolled_size(circuit: str) -> UnrolledSize:
    r"""The size of a circuit, as Stim prints it, with every REPEAT written out.

    >>> unrolled_size("H 0 1\nREPEAT 10 {\n    M(0.1) 0 1 2\n    TICK\n}").gate_targets
    42
    """
    targets = channel_targets = characters = 0
    repeats, before_block = [1], list[int]()
    pieces = _BLOCK_EDGE.split(circuit)
    for lines, count in zip(pieces[::2], [*pieces[1::2], None], strict=True):
        for line in _filled_lines(_ARGUMENTS.sub("", without_tags(lines))):
            own = repeats[-1] * max(line.count(" ") + line.count("*"), 1)
            targets += own
            if line.startswith(("DEPOLARIZE", "PAULI_CHANNEL", "HERALDED")):
                channel_targets += own
        characters += repeats[-1] * len(lines)
        if count:
            repeats.append(repeats[-1] * int(count))
            before_block.append(targets)
        elif before_block:
            # Stim walks even an empty block, so that counts as one instruction.
            targets = max(targets, before_block.pop() + repeats.pop())
    return UnrolledSize(targets, channel_targets, characters)


def _filled_lines(text: str) -> Iterator[str]:
    return filter(None, map(str.strip, text.split("\n")))
