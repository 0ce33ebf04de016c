"""From files or text to the readings of a code or a circuit, the usual one first."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.errors import InputError
from dsbp_gui.formats import events, fault_files, interpretation, siblings, stim_text
from dsbp_gui.formats.content import Content, Numbers, remarked
from dsbp_gui.formats.detection import read_bytes, read_text
from dsbp_gui.formats.readings import (
    Reading,
    Unsettled,
    as_binary,
    is_whole_code,
    readings_of,
)
from dsbp_gui.formats.text import decode_text, naming, read_file, require_bytes
from dsbp_gui.models.detectors import remark_on


def open_files(paths: Sequence[Path]) -> list[Reading]:
    """Reads one file, an Hx and Hz pair, or a binary matrix with its priors and observables."""
    if files := fault_files.fault_files_among(paths):
        return [_of_fault_files(files)]
    if len(paths) not in (1, 2):
        raise InputError(f"A code is one file, or two for Hx and Hz, not {len(paths)}.")
    if len(paths) == 2:
        return _of_two_files(paths, [*map(read_content, paths)])
    (path,) = paths
    if found := _stim_file(path):
        return found
    content = read_content(path)
    partner = siblings.sibling_of(path) if as_binary(content) else None
    if partner and siblings.half_named(path.stem):
        return [
            *_of_two_files([path, partner], [content, read_content(partner)]),
            *_alone(content, path),
        ]
    if partner and not is_whole_code(content):
        # A single letter may differ by chance, so the pair is taken only if it makes a code.
        try:
            pair = _of_two_files([path, partner], [content, read_content(partner)])
        except InputError:
            content = remarked(content, f"{partner.name}, beside it, makes no CSS code with it.")
        else:
            told = f"It is read together with {partner.name}."
            return [*(replace(each, reason=told) for each in pair), *_alone(content, path)]
    with naming(path.name):
        return _of_one(content, path.stem)


def open_text(text: str, name: str) -> list[Reading]:
    require_bytes(len(text))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if kind := stim_text.kind_of(text):
        return _of_stim(text, kind, name)
    return _of_one(read_text(text), name)


def open_pair(hx: Content, hz: Content, name: str) -> list[Reading]:
    halves = _as_half(hx), _as_half(hz)
    remarks = dict.fromkeys(half.remark for half in halves)
    return readings_of(remarked(interpretation.of_pair(*halves), *remarks), name)


def codes_among(paths: Sequence[Path]) -> list[list[Path]]:
    """The files of each code: Hx with its Hz, or a matrix with its priors and observables."""
    if files := fault_files.fault_files_among(paths):
        return [[path for path in files if path]]

    def is_half(path: Path) -> bool:
        with suppress(InputError):
            return as_binary(read_content(path)) is not None
        return False  # opening it alone will say what is wrong

    halves = list(filter(is_half, paths))
    codes: list[list[Path]] = []
    for path in paths:
        if not any(path in files for files in codes):
            others = [other for other in halves if other != path and path in halves]
            named = [other for other in others if other == siblings.sibling_of(path)]
            codes.append([path, *(others if len(halves) == 2 else named)])
    return codes


def classical_matrix(path: Path) -> Bits:
    """A binary check matrix. An alist is turned so that its larger side is the bits."""
    content = read_content(path)
    with naming(path.name):
        if not ((table := as_binary(content)) and table.height):
            raise InputError("A classical check matrix has rows of only 0 and 1.")
        require_bytes(table.height * table.width)
        is_turned = _as_half(content).maybe_transposed and table.height > table.width
        return (table.transposed if is_turned else table).dense()


def read_content(path: Path) -> Content:
    content = read_file(path)
    with naming(path.name):
        return read_bytes(content)


def _stim_file(path: Path) -> list[Reading]:
    if events.is_in_stim_format(path):
        raise InputError(f"{path.name} holds detection events. Open their circuit first.")
    content = read_file(path) if path.is_file() else b""  # a pipe can be read only once
    by_suffix = stim_text.SUFFIXES.get(path.suffix.lower())
    if kind := stim_text.kind_of(decode_text(content[:200_000])) or by_suffix:
        with naming(path.name):
            return _of_stim(decode_text(content or read_file(path)), kind, path.stem)
    return []


def _of_fault_files(files: fault_files.FaultFiles) -> Reading:
    parts = f"the checks in {files.matrix.name} with the priors in {files.priors.name}"
    if files.observables:
        remark = f"The rows of {files.observables.name} are its observables."
    else:
        remark = (
            "These priors take the place of ε_D. Without a file of observables, only the error "
            "itself counts as corrected."
        )
    return Reading("priors", parts, fault_files.open_fault_files(files), reason=remark)


def _of_stim(text: str, kind: stim_text.Kind, name: str) -> list[Reading]:
    model = stim_text.read(text, kind, name)
    return [Reading("stim", "Stim's format", model, remark=remark_on(model))]


def _of_one(content: Content, name: str) -> list[Reading]:
    own_name = content.name if isinstance(content, Numbers) else ""
    if not (siblings.is_logical(name) or siblings.is_logical(own_name)):
        return readings_of(
            content, name, siblings.half_named(own_name) or siblings.half_named(name)
        )
    complaint = "By its name this holds logical operators, not checks."
    raise Unsettled(complaint, _readings_despite_doubt(content, name), needs_partner=False)


def _readings_despite_doubt(content: Content, name: str) -> list[Reading]:
    try:
        return readings_of(content, name)
    except InputError as error:
        return error.readings if isinstance(error, Unsettled) else []


def _alone(content: Content, path: Path) -> list[Reading]:
    """The readings of a file alone, for a user who did not mean its sibling to be read too."""
    own = (
        each
        for each in _readings_despite_doubt(content, path.stem)
        if not each.key.startswith(("css", "ds"))
    )
    return [replace(each, is_spare=True) for each in own]


def _of_two_files(paths: Sequence[Path], contents: Sequence[Content]) -> list[Reading]:
    kinds = [
        _half_kind(content, path.stem, other.stem)
        for content, path, other in zip(contents, paths, paths[::-1], strict=True)
    ]
    if kinds[0] != kinds[1] and (kinds[0] == "z" or kinds[1] == "x"):
        paths, contents = paths[::-1], contents[::-1]
    with naming(" and ".join(path.name for path in paths)):
        if logical := next((path for path in paths if siblings.is_logical(path.stem)), None):
            raise InputError(f"By its name {logical.name} holds logical operators, not checks.")
        return open_pair(contents[0], contents[1], siblings.shared_name(*paths))


def _as_half(content: Content) -> Numbers:
    if isinstance(content, Numbers):
        return content
    if not (table := as_binary(content)):
        raise InputError("Each of Hx and Hz must be one binary matrix, but one is a whole code.")
    return Numbers(table, remark=content[0].remark)


def _half_kind(content: Content, stem: str, other_stem: str) -> str:
    """Which half a file is, x or z, if its letters or its name say so."""
    if not isinstance(content, Numbers):
        return "ixyz"[int(content[0].matrix.edge_pauli.max(initial=0))]
    named = siblings.half_named(content.name) or siblings.half_named(stem)
    return named or siblings.differing_letter(stem, other_stem)
