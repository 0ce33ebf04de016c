"""The public ways to get a code or a model, from names, files and objects in memory."""

import os
import re
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from dsbp_gui.codes.code import Code
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import objects
from dsbp_gui.formats.content import Content
from dsbp_gui.formats.opening import open_files, open_pair, read_content
from dsbp_gui.formats.readings import Reading, Unsettled, has_rivals, readings_of
from dsbp_gui.models.catalogue import catalogue_model, is_catalogue_name
from dsbp_gui.models.classical import Classical
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.detectors import from_stim
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import as_model

_IN_PYTHON = "reading={!r}"


def load_code(source: object, hz: object = None, *, reading: str | None = None) -> Code | Classical:
    """A code from a catalogue name, a file, or a matrix in memory.

    Args:
        source: A catalogue name such as `"surface-5"`. The path of a check matrix in any format of
            docs/formats.md. A numpy or scipy matrix, or a list of rows. A list of Pauli strings or
            of `stim.PauliString`. Or the pair of Hx and Hz, as paths or as matrices.
        hz: Hz, if `source` is Hx.
        reading: Which way to read a matrix that can be read in several, such as `"ds"` or
            `"classical"`. Without it the usual way is taken, and a warning names the others.

    Returns:
        The code, with `n` qubits, `k` of them encoded, `m` checks, and those as Pauli strings in
        `rows`. A classical code has the same four, for bits, and is a `FaultModel`.

    Raises:
        ValueError: If the name is unknown, a file cannot be read, the checks do not commute, or
            the code is past the limits. The message names the cause and the place.

    >>> code = load_code("hp129-ds")
    >>> code.n, code.k, code.m
    (129, 28, 101)
    >>> load_code([[1, 1, 1, 1]], [[1, 1, 1, 1]]) == load_code(["XXXX", "ZZZZ"])
    True
    """
    model = _loaded([source] if hz is None else [source, hz], reading)
    if not (code := model if isinstance(model, Classical) else model.code):
        raise InputError(f"{model.name} is no code but a fault model. Open it with load_model.")
    return code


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
    if objects.is_matrix(source) and (reading is None or priors is not None):
        return in_cycles(objects.binary_model(source, priors, observables), cycles)
    if priors is not None or observables is not None:
        raise InputError("priors and observables go with a binary matrix in memory.")
    model = _loaded([source], reading)
    return model if model is source and cycles == 0 else in_cycles(model, cycles)


def _loaded(sources: Sequence[object], reading: str | None) -> FaultModel:
    if reading is not None and not isinstance(reading, str):
        raise InputError(f"reading must be a word such as 'ds', not {excerpt(reading)}.")
    model, remark = resolve(sources, reading, _IN_PYTHON)
    if remark:
        warnings.warn(remark, stacklevel=3)
    return model


def resolve(sources: Sequence[object], reading: str | None, option: str) -> tuple[FaultModel, str]:
    """The model, and what a user must be told. `option` formats the way to choose a reading."""
    if len(sources) == 1 and isinstance(parts := sources[0], list | tuple) and _are_sources(parts):
        sources = parts
    if len(sources) == 1 and (model := _ready_made(sources[0])):
        return model, ""
    return _chosen(lambda: _readings(sources), reading, option)


def _are_sources(parts: Sequence[object]) -> bool:
    """Whether the parts are files or halves of a code, and not the rows of one matrix."""
    if objects.are_paulis(parts):
        return any(isinstance(part, str) and os.path.lexists(part) for part in parts)
    return bool(parts) and (
        (not objects.is_matrix(parts) and len(parts) <= 2) or all(map(_is_path, parts))
    )


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _ready_made(source: object) -> FaultModel | None:
    if isinstance(source, Code | FaultModel):
        return as_model(source)
    if objects.is_stim_model(source):
        return from_stim(source, "circuit")
    if not isinstance(source, str):
        return None
    is_word = not re.search(r"[./\\]", source) and not os.path.lexists(source)
    if is_word and objects.are_paulis(source.split()):
        raise InputError(f"{excerpt(source)} is no file. Pass Pauli strings as a list, in Python.")
    return catalogue_model(source) if is_word or is_catalogue_name(source) else None


def _readings(sources: Sequence[object]) -> list[Reading]:
    paths = [Path(source) for source in sources if isinstance(source, str | os.PathLike)]
    if len(paths) == len(sources):
        return open_files(paths)

    def content(source: object) -> Content:
        is_file = isinstance(source, str | os.PathLike)
        return read_content(Path(str(source))) if is_file else objects.content_of(source)

    if len(sources) == 1:
        return readings_of(content(sources[0]), "code")
    return open_pair(content(sources[0]), content(sources[1]), "code")


def _chosen(
    read: Callable[[], list[Reading]], reading: str | None, option: str
) -> tuple[FaultModel, str]:
    def offer(readings: Sequence[Reading]) -> str:
        return "; ".join(f"{option.format(r.key)} for {r.description}" for r in readings)

    try:
        readings = read()
    except Unsettled as error:
        if reading is None or not error.readings:
            hint = f" Or pass {offer(error.readings)}." if error.readings else ""
            raise InputError(f"{error}{hint}") from error
        readings = error.readings
    if reading is None:
        first, *others = readings
        if not (first.reason or first.remark or has_rivals(readings)):
            return first.model, ""
        words = [f"Taken as {first.description}.", first.reason, first.remark]
        if others:
            words.append(f"Pass {offer(others)}.")
        return first.model, " ".join(filter(None, words))
    for found in readings:
        if found.key == reading.lower():
            return found.model, found.remark
    raise InputError(f"The reading {excerpt(reading)} does not fit. Pass {offer(readings)}.")
