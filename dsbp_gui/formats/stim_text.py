"""Stim's circuits and detector error models. They are recognised here, and read by Stim."""

import re

from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import blanked, tidy
from dsbp_gui.models import circuits
from dsbp_gui.models.circuits import Kind
from dsbp_gui.models.detectors import DetectorModel, from_stim
from dsbp_gui.models.stim_syntax import require_shallow, without_comments, without_tags

__all__ = ["SUFFIXES", "Kind", "kind_of", "parsed", "read"]

SUFFIXES: dict[str, Kind] = {".stim": "circuit", ".dem": "errors"}

_ARGUMENTS = r"(?:\[[^\]\n]*\])?(?:\([^)\n]*\))?"
_OF_ERRORS = re.compile(
    rf"(?im)^[ \t]*(?:error(?:\[.*\])?\(|shift_detectors|logical_observable"
    rf"|detector{_ARGUMENTS}[ \t]+D\d)"
)
_OF_CIRCUIT = re.compile(
    r"(?im)^[ \t]*(?:TICK[ \t]*$|REPEAT[ \t]+\d+[ \t]*\{"
    r"|(?:QUBIT_COORDS|DETECTOR|OBSERVABLE_INCLUDE"
    rf"|DEPOLARIZE[12]|[XYZ]_ERROR|[HRM]|[RM][XYZ]|MR[XYZ]?|MPP|C[XYZ]|CNOT){_ARGUMENTS}"
    r"[ \t]+(?:!?[XYZ]?\d|rec\[))"
)
_INSTRUCTION = re.compile(
    rf"(?i)\s*(?:\}}|TICK|[a-z][a-z_]*[0-9]?(?=[\s(\[]){_ARGUMENTS}(?:\s+(?:[!DLXYZ]*\d|rec|\^).*)?)\s*"
)
# Python's repr of either, and a Markdown fence.
_WRAPPING = re.compile(r"(?m)^.*stim\.\w+\(\s*(?:\'{3}|\"{3})|(?:\'{3}|\"{3})\s*\)|^```.*")
_SAMPLE = 50_000
_LINES_TRIED_AT_ONCE = 1000


def kind_of(text: str) -> Kind | None:
    head = without_comments(_WRAPPING.sub("", tidy(text[:_SAMPLE])))
    lines = [line[:200] for line in head.split("\n") if line.strip()][:100]
    if 2 * sum(bool(_INSTRUCTION.fullmatch(line)) for line in lines) <= len(lines):
        return None
    if _OF_ERRORS.search(head):
        return "errors"
    return "circuit" if _OF_CIRCUIT.search(head) else None


def read(text: str, kind: Kind, name: str) -> DetectorModel:
    return from_stim(parsed(text, kind), name)


def parsed(text: str, kind: Kind) -> object:
    circuits.stim_module()  # its absence is no fault of a line
    text = without_comments(blanked(_WRAPPING, tidy(text)))
    text = re.sub(r"\b(?:REC|SWEEP|Rec|Sweep)\[", lambda word: word[0].lower(), text)
    bare = without_tags(text)
    if stray := re.search(r"[^\t\n -~]", bare):
        number = bare.count("\n", 0, stray.start()) + 1
        raise InputError(f"Line {number}: found {stray[0]!r}, which is not Stim.", line=number)
    require_shallow(text)
    try:
        return circuits.parse(text, kind)
    except InputError:
        _blame_a_line(text, kind)
        raise


def _blame_a_line(text: str, kind: Kind) -> None:
    """Raise the complaint of the first line that Stim rejects, since Stim names no line."""
    lines = text.split("\n")
    for start in range(0, len(lines), _LINES_TRIED_AT_ONCE):
        group = [_standing_alone(line) for line in lines[start : start + _LINES_TRIED_AT_ONCE]]
        if _complaint("\n".join(group), kind):
            for number, line in enumerate(group, start + 1):
                if complaint := _complaint(line, kind):
                    raise InputError(f"Line {number}: {complaint}", line=number)


def _standing_alone(line: str) -> str:
    """The line without the blocks that it closes, and closing those that it opens."""
    if "{" not in line:
        return line.replace("}", "")
    return line.replace("}", "") + "\n}" * without_tags(line).count("{")


def _complaint(text: str, kind: Kind) -> str:
    try:
        circuits.parse(text, kind)
    except InputError as error:
        return str(error)
    return ""
