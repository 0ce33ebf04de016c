"""Stim's circuits and detector error models. They are recognised here, and read by Stim."""

import re
from collections.abc import Callable
from typing import Literal

from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import blanked, tidy
from dsbp_gui.models import circuits
from dsbp_gui.models.detectors import DetectorModel, from_stim

Kind = Literal["circuit", "errors"]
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
_SAMPLE, _DEEPEST = 50_000, 30


def kind_of(text: str) -> Kind | None:
    head = re.sub("#.*", "", _WRAPPING.sub("", tidy(text[:_SAMPLE])))
    lines = [line[:200] for line in head.split("\n") if line.strip()][:100]
    if 2 * sum(bool(_INSTRUCTION.fullmatch(line)) for line in lines) <= len(lines):
        return None
    return "errors" if _OF_ERRORS.search(head) else "circuit" if _OF_CIRCUIT.search(head) else None


def read(text: str, kind: Kind, name: str) -> DetectorModel:
    return from_stim(parsed(text, kind), name)


def parsed(text: str, kind: Kind) -> object:
    stim = circuits.stim_module()
    parse = stim.Circuit if kind == "circuit" else stim.DetectorErrorModel
    text = re.sub("#.*", "", blanked(_WRAPPING, tidy(text)))
    text = re.sub(r"\b(?:REC|SWEEP|Rec|Sweep)\[", lambda word: word[0].lower(), text)
    if stray := re.search(r"[^\t\n -~]", re.sub(r"\[[^\]\n]*\]", "", text)):
        number = text.count("\n", 0, text.index(stray[0])) + 1
        raise InputError(f"Line {number}: found {stray[0]!r}, which is not Stim.", line=number)
    depth = 0
    for brace in re.findall("[{}]", text):
        # Stim's parser recurses, and would take the process down with it.
        if (depth := depth + (1 if brace == "{" else -1)) > _DEEPEST:
            raise InputError(f"Its blocks are nested more than {_DEEPEST} deep.")
    try:
        with circuits.stims_refusals():
            return parse(f"{text}\n")
    except InputError:
        _blame_a_line(text, parse)
        raise


def _blame_a_line(text: str, parse: Callable[[str], object]) -> None:
    """Stim does not say where it stopped, so each line is tried alone."""
    for number, line in enumerate(text.split("\n"), 1):
        try:
            with circuits.stims_refusals():
                parse(line.replace("}", "") + "\n" + "}\n" * line.count("{"))
        except InputError as error:
            raise InputError(f"Line {number}: {error}", line=number) from error
