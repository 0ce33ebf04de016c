"""From files or text to a code, keeping every reading whose rows commute."""

import os
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.codes.code import AnticommutingRows, Code
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import events, interpretation, objects, stim_text
from dsbp_gui.formats.content import Candidate, Content, Numbers, Table
from dsbp_gui.formats.detection import read_bytes, read_text
from dsbp_gui.formats.text import decode_text, naming, read_file, require_bytes
from dsbp_gui.models.catalogue import catalogue_model, is_catalogue_name
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.detectors import from_stim
from dsbp_gui.models.model import FaultModel, required_code
from dsbp_gui.models.one_shot import as_model

Source = str | os.PathLike[str]
_HALF = re.compile(r"(?i)(?:h_?|q)([xz])")
_LOGICAL = re.compile(r"(?i:(?<![a-z])l_?[xz](?![a-z]))|(?:^|_)G$")


@dataclass(frozen=True)
class Reading:
    key: str
    description: str
    model: FaultModel


class Unsettled(InputError):
    """A file that is no code as it stands. `readings` are those that a user may still insist on."""

    def __init__(self, message: str, readings: Sequence[Reading], *, needs_partner: bool) -> None:
        super().__init__(message)
        self.readings, self.needs_partner = list(readings), needs_partner


def load_code(
    source: Source | Sequence[Source], hz: Source | None = None, *, reading: str | None = None
) -> Code:
    """A code from a catalogue name, a file, or two files (Hx, Hz).

    Args:
        source: A catalogue name such as `"surface-5"`, the path of a check matrix in any format
            of docs/formats.md, or the two paths of Hx and Hz.
        hz: The path of Hz, if `source` is that of Hx.
        reading: Which way to read a file that can be read in several. Without it the usual way is
            taken, and a warning names the others.

    Returns:
        The code, with `n` qubits, `k` of them encoded, `m` checks, and those as Pauli strings in
        `rows`.

    Raises:
        ValueError: If the name is unknown, a file cannot be read, the checks do not commute, or
            the code is past the limits. The message names the cause and the place.

    >>> code = load_code("hp129-ds")
    >>> code.n, code.k, code.m
    (129, 28, 101)
    """
    sources = list(source) if isinstance(source, list | tuple) else [source]
    model, remark = resolve([*sources, hz] if hz is not None else sources, reading, "reading={!r}")
    if remark:
        warnings.warn(remark, stacklevel=2)
    return required_code(model)


def load_model(
    source: object,
    *,
    cycles: int = 0,
    reading: str | None = None,
    priors: ArrayLike | None = None,
    observables: object = None,
) -> FaultModel:
    """A fault model: a code under noise, a circuit, or a binary matrix with priors.

    Args:
        source: A `Code`, or whatever `load_code` takes. Or a circuit: a `.stim` or `.dem` file, a
            `stim.Circuit`, a `stim.DetectorErrorModel`, or a name such as `"surface-circuit-5"`.
            Or a binary matrix in memory, dense or sparse, with a column for each fault.
        cycles: For a stabilizer code, R noisy cycles, which a perfect readout follows. 0 is the
            paper's single shot.
        reading: As for `load_code`.
        priors: For a binary matrix, the chance of each column's fault, or one chance for all.
        observables: For a binary matrix, a row for each observable. Without them it is a classical
            code, whose bits flip with chance `eps_d` unless there are `priors`.

    Returns:
        A model for `decode` and `decode_batch`. With cycles its variables are, for each cycle, the
        N qubits and the M flips, and then the N qubits before the readout. Its syndrome has M bits
        for each of the R + 1 layers: that measurement XOR the one before. A circuit's variables are
        its distinct faults, and its checks the detectors. A matrix keeps its rows and columns.

    Raises:
        ValueError: As `load_code` does; if Stim rejects the circuit, or it has no noise or no
            detectors; or if the model is past the limits.

    >>> model = load_model("surface-3", cycles=3)
    >>> model.variables, model.checks, model.edges
    (60, 32, 144)
    >>> load_model([[1, 1, 0], [0, 1, 1]], priors=0.1, observables=[[1, 0, 0]])
    <FaultModel matrix: 3 faults, 2 detectors, 1 observable>
    """
    has_own = priors is not None or observables is not None
    if isinstance(source, Code | FaultModel):
        model = as_model(source)
    elif objects.is_stim_model(source):
        model = from_stim(source, "circuit")
    elif objects.is_matrix(source) and (has_own or reading is None):
        return in_cycles(objects.binary_model(source, priors, observables), cycles)
    else:
        sources = list(source) if isinstance(source, list | tuple) else [source]
        model, remark = resolve(sources, reading, "reading={!r}")
        if remark:
            warnings.warn(remark, stacklevel=2)
    if has_own:
        raise InputError("priors and observables go with a binary matrix in memory.")
    return model if isinstance(source, FaultModel) and not cycles else in_cycles(model, cycles)


def resolve(sources: Sequence[object], reading: str | None, option: str) -> tuple[FaultModel, str]:
    """The model, and a remark if it was a choice. `option` formats the way to choose a reading."""
    given = [source for source in sources if isinstance(source, str | os.PathLike)]
    if len(given) != len(sources):
        raise InputError(f"A code is a catalogue name or a path, not {excerpt(sources)}.")
    if len(given) == 1 and isinstance(name := given[0], str):
        is_word = not re.search(r"[./\\]", name) and not os.path.lexists(name)
        if is_catalogue_name(name) or is_word:
            return catalogue_model(name), ""

    def offer(readings: Sequence[Reading]) -> str:
        return "; ".join(f"{option.format(r.key)} for {r.description}" for r in readings)

    try:
        readings = open_files([Path(source) for source in given])
    except Unsettled as error:
        if reading is None or not error.readings:
            hint = f" Or pass {offer(error.readings)}." if error.readings else ""
            raise InputError(f"{error}{hint}") from error
        readings = error.readings
    if reading is None:
        first, *others = readings
        return first.model, f"Taken as {first.description}. Pass {offer(others)}." if others else ""
    for found in readings:
        if found.key == reading.lower():
            return found.model, ""
    raise InputError(f"The reading {excerpt(reading)} does not fit. Pass {offer(readings)}.")


def open_files(paths: Sequence[Path]) -> list[Reading]:
    """The readings of one file or of an Hx and Hz pair, the conventional one first."""
    if len(paths) not in (1, 2):
        raise InputError(f"A code is one file, or two for Hx and Hz, not {len(paths)}.")
    if len(paths) == 1 and (found := _stim_file(paths[0])):
        return found
    contents = [_read(path) for path in paths]
    if len(paths) == 1:
        content, path = contents[0], paths[0]
        partner = _sibling(path) if _could_be_half(content) else None
        if partner is None:
            with naming(path.name):
                return _readings_of_one(content, path.stem)
        paths, contents = [path, partner], [content, _read(partner)]

    kinds = [_half_kind(content, path.stem) for content, path in zip(contents, paths, strict=True)]
    if kinds[0] == "z" != kinds[1] or kinds[1] == "x" != kinds[0]:
        paths, contents = paths[::-1], contents[::-1]
    with naming(" and ".join(path.name for path in paths)):
        if logical := next((path for path in paths if _is_logical(path.stem)), None):
            raise InputError(f"By its name {logical.name} holds logical operators, not checks.")
        candidates = interpretation.of_pair(*map(_as_half, contents))
        name = _HALF.sub("", paths[0].stem).strip("_- .") or paths[0].resolve().parent.name
        return _commuting(candidates, name or "CSS code")


def codes_among(paths: Sequence[Path]) -> list[list[Path]]:
    """The files of each code: Hx with its Hz, if their names or their content pair them."""

    def is_half(path: Path) -> bool:
        with suppress(InputError):
            return _could_be_half(_read(path))
        return False  # opening it alone will say what is wrong

    halves = list(filter(is_half, paths))
    codes: list[list[Path]] = []
    for path in paths:
        if not any(path in files for files in codes):
            others = [other for other in halves if other != path and path in halves]
            named = [other for other in others if other == _sibling(path)]
            codes.append([path, *(others if len(halves) == 2 else named)])
    return codes


def open_text(text: str, name: str) -> list[Reading]:
    require_bytes(len(text))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if kind := stim_text.kind_of(text):
        return _of_stim(text, kind, name)
    return _readings_of_one(read_text(text), name)


def _stim_file(path: Path) -> list[Reading]:
    if events.holds_events(path):
        raise InputError(f"{path.name} holds detection events. Open their circuit first.")
    content = read_file(path) if path.is_file() else b""  # a pipe can be read only once
    by_suffix = stim_text.SUFFIXES.get(path.suffix.lower())
    if kind := stim_text.kind_of(decode_text(content[:200_000])) or by_suffix:
        with naming(path.name):
            return _of_stim(decode_text(content or read_file(path)), kind, path.stem)
    return []


def _of_stim(text: str, kind: stim_text.Kind, name: str) -> list[Reading]:
    return [Reading("stim", "Stim's format", stim_text.read(text, kind, name))]


def classical_matrix(path: Path) -> Bits:
    """A binary check matrix. An alist is turned so that its larger side is the bits."""
    content = _read(path)
    with naming(path.name):
        numbers = _as_half(content)
        table = numbers.table
        if not table.is_binary:
            raise InputError("A classical check matrix holds only 0 and 1.")
        require_bytes(table.height * table.width)
        is_turned = numbers.maybe_transposed and table.height > table.width
        return (table.transposed if is_turned else table).dense()


def _read(path: Path) -> Content:
    content = read_file(path)
    with naming(path.name):
        return read_bytes(content)


def _could_be_half(content: Content) -> bool:
    if isinstance(content, Numbers):
        return content.table.is_binary
    return len(set(content[0].matrix.edge_pauli.tolist())) == 1


def _as_half(content: Content) -> Numbers:
    if isinstance(content, Numbers):
        return content
    if not _could_be_half(content):
        raise InputError("Each of two files must be one binary matrix, but one is a whole code.")
    matrix = content[0].matrix
    ones = (matrix.edge_pauli > 0).astype("uint8")
    return Numbers(Table(matrix.m, matrix.n, matrix.edge_check, matrix.edge_qubit, ones))


def _half_kind(content: Content, stem: str) -> str:
    """x or z, if the file's letters or its name say which half it is."""
    if not isinstance(content, Numbers):
        return "ixyz"[int(content[0].matrix.edge_pauli.max(initial=0))]
    kinds = {kind.lower() for kind in _HALF.findall(content.name) or _HALF.findall(stem)}
    return kinds.pop() if len(kinds) == 1 else ""


def _is_logical(stem: str) -> bool:
    return bool(_LOGICAL.search(stem)) and not _HALF.search(stem)


def _sibling(path: Path) -> Path | None:
    def swapped(match: re.Match[str]) -> str:
        return match[0].translate(str.maketrans("xzXZ", "zxZX"))

    name = path.name
    guesses = [name[: m.start()] + swapped(m) + name[m.end() :] for m in _HALF.finditer(name)]
    with suppress(OSError):
        for guess in [_HALF.sub(swapped, name), *guesses] if guesses else []:
            if path.with_name(guess).is_file():
                return path.with_name(guess)
            for other in path.parent.iterdir():
                if other.name.lower() == guess.lower():
                    return other
    return None


def _readings_of_one(content: Content, name: str) -> list[Reading]:
    if not isinstance(content, Numbers):
        candidates, complaint = content, ""
    else:
        candidates, complaint = interpretation.of_one(content), _why_not_whole(content, name)
    try:
        readings = _commuting(candidates, name)
    except AnticommutingRows as error:
        if not (isinstance(content, Numbers) and content.table.is_binary):
            raise
        readings = []
        complaint = complaint or (
            f"{error} That is with {candidates[0].description}. If this is Hx alone, give "
            "the Hz file too."
        )
    is_logical = _is_logical(name) or (isinstance(content, Numbers) and _is_logical(content.name))
    if is_logical:
        raise Unsettled(
            "By its name this holds logical operators, not checks.", readings, needs_partner=False
        )
    if not isinstance(content, Numbers) or not complaint or (readings and readings[0].key == "css"):
        return readings
    with suppress(InputError):
        readings += _commuting(interpretation.self_dual(content), name)
    raise Unsettled(complaint, readings, needs_partner=True)


def _why_not_whole(numbers: Numbers, name: str) -> str:
    if not numbers.table.is_binary:
        return ""
    if kind := _half_kind(numbers, name):
        other = "Hz" if kind == "x" else "Hx"
        return f"This is H{kind} alone, which is half of a CSS code. Give the {other} file too."
    if not interpretation.of_one(numbers):
        return (
            f"Its {numbers.table.width} columns cannot be an X part and a Z part. "
            "If this is Hx alone, give the Hz file too."
        )
    return ""


def _commuting(candidates: Sequence[Candidate], name: str) -> list[Reading]:
    """Raises the first candidate's anticommuting pair if there are some and none commutes."""
    readings: dict[Code, Reading] = {}
    errors = []
    for candidate in candidates:
        try:
            code = candidate.matrix.as_code(name, f"Read from {candidate.description}.")
        except AnticommutingRows as error:
            errors.append(error)
        else:
            readings.setdefault(code, Reading(candidate.key, candidate.description, as_model(code)))
    if errors and not readings:
        raise errors[0]
    return list(readings.values())
