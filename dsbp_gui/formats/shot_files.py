"""Reading a file of shots, whatever its format, and writing predicted observables."""

import io
import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.errors import InputError
from dsbp_gui.formats import numpy_files, shot_text, unreadable
from dsbp_gui.formats.shot_bits import ShotBits, ShotShape, bytes_for, holds_exactly, unpacked
from dsbp_gui.formats.text import decode_text, require_bytes
from dsbp_gui.storage import write_atomically
from dsbp_gui.wording import listing

STIM_FORMATS = {".01": "Stim's 01", ".dets": "Stim's dets", ".b8": "Stim's b8"}
UNREAD_STIM_FORMATS = (".r8", ".ptb64", ".hits")
OBSERVABLE_ARRAYS = "^(?!.*pred).*(?:obs|flip|logical|arr_1)"
_READABLE = "Shots are read in Stim's 01, dets and b8, as .npy or .npz, and as CSV."
_CONTROL_CHARACTER = re.compile(r"[\0-\x08\x0e-\x1f]")
_ROWS_OF_DIGITS = re.compile(rb"(?:[01]+\r?\n)+")
# This many ones that all fall on the lowest bit of their bytes are not packed bits.
_ONES_THAT_SHOW_UNPACKED = 8


def read_shots(content: bytes, suffix: str, shape: ShotShape) -> list[ShotBits]:
    """Each way to read it, the narrower shots first. Only `b8` can have two."""
    if suffix in UNREAD_STIM_FORMATS:
        raise InputError(f"Stim's {suffix[1:]} format is not read. Use 01, dets or b8.")
    if not content:
        raise InputError("It holds no shots.")
    if numpy_files.is_numpy(content):
        return [_from_arrays(numpy_files.read_arrays(content, _READABLE), shape)]
    unreadable.require_known_bytes(content, _READABLE)
    # Stim writes 01 unless it is told otherwise, whatever the file is called.
    is_text_in_fact = _ROWS_OF_DIGITS.fullmatch(content[: content.rfind(b"\n", 0, 100_000) + 1])
    if suffix != ".b8" or is_text_in_fact or content.startswith((b"shot ", b"shot\n")):
        text = decode_text(content)
        if shot_text.is_shot_list(text) or suffix == ".dets":
            return [shot_text.read_dets(text, shape)]
        if suffix == ".01" or not _CONTROL_CHARACTER.search(text[:100_000]):
            return [shot_text.read_rows(text, shape)]
    return _from_b8(np.frombuffer(content, dtype=np.uint8), shape)


def require_format_for_predictions(path: Path) -> None:
    if path.suffix.lower() not in STIM_FORMATS:
        raise InputError(
            f"Cannot write {path.name}: its name must end in {', '.join(STIM_FORMATS)}."
        )


def write_predictions(path: Path, observables: Bits, count: int) -> None:
    """Writes packed rows of `count` observables, in the format that the suffix names."""
    require_format_for_predictions(path)
    bits = unpacked(observables, count)
    if path.suffix.lower() == ".b8":
        content = observables.tobytes()
    elif path.suffix.lower() == ".01":
        line_ends = np.full(len(bits), ord("\n"), dtype=np.uint8)
        content = np.column_stack([bits + np.uint8(ord("0")), line_ends]).tobytes()
    else:
        text = io.StringIO()
        for shot in bits:
            print("shot", *(f"L{row}" for row in np.flatnonzero(shot)), file=text)
        content = text.getvalue().encode()
    write_atomically(path, content)


def _from_b8(data: Bits, shape: ShotShape) -> list[ShotBits]:
    """The readings of `b8` that fit its size and leave its spare bits 0. It has no header."""
    by_size: dict[int, ShotBits] = {}
    for width in shape.widths:
        size = bytes_for(width)
        # Observables that add no byte and are never 1 cannot be told from none.
        if size not in by_size and data.size % size == 0:
            rows = data.reshape(-1, size)
            if holds_exactly(rows, width):
                by_size[size] = shape.split_packed(rows, width)
    if not by_size:
        raise shape.refusal(f"Read as b8, its {data.size:,} bytes are not whole shots")
    return list(by_size.values())


def _from_arrays(arrays: dict[str, NDArray[Any]], shape: ShotShape) -> ShotBits:
    if len(arrays) == 1:
        return _from_array(next(iter(arrays.values())), shape)
    names = _named(arrays, shape.array_names)
    if len(names) != 1:
        wanted = f"{shape.noun}s" if shape.leading else "observables or predictions"
        raise InputError(f"It holds {listing(arrays, 10)}; expected one array named {wanted}.")
    beside = [name for name in _named(arrays, OBSERVABLE_ARRAYS) if name != names[0]]
    if not (shape.leading and shape.observables and beside):
        return _from_array(arrays[names[0]], shape)
    if len(beside) > 1:
        raise InputError(f"It holds {listing(beside, 10)}; expected one array of observables.")
    leading = _from_array(arrays[names[0]], ShotShape(shape.leading, 0)).leading
    flips = _from_array(arrays[beside[0]], ShotShape.of_observables(shape.observables, ""))
    if len(flips.leading) != len(leading):
        raise InputError(
            f"Its {names[0]} has {len(leading):,} shots, but its {beside[0]} has "
            f"{len(flips.leading):,}."
        )
    return ShotBits(leading, flips.observables)


def _named(arrays: dict[str, NDArray[Any]], pattern: str) -> list[str]:
    return [name for name in arrays if arrays[name].ndim and re.search(pattern, name.lower())]


def _from_array(array: NDArray[Any], shape: ShotShape) -> ShotBits:
    """Reads a row for each shot, of bits, or of bytes as Stim's `bit_packed=True` gives them."""
    found = f"Found an array of shape {list(array.shape)}"
    if hasattr(array, "toarray"):
        require_bytes(math.prod(array.shape) * array.dtype.itemsize)
        array = array.toarray()
    if array.dtype.kind not in "biuf":
        raise InputError(f"It holds values of type {array.dtype}, not 0 and 1.")
    if array.ndim == 1:
        array = array[:, None] if 1 in shape.widths else array[None]
    if array.ndim != 2 or not array.size:
        raise InputError(f"{found}, not one with a row for each shot.")
    if array.shape[1] in shape.widths:
        if (wrong := np.argwhere((array != 0) & (array != 1))).size:
            shot, bit = wrong[0]
            raise InputError(f"Found {array[shot, bit]} at [{shot}, {bit}] where 0 or 1 should be.")
        return shape.split(array.astype(np.uint8))
    is_unpacked = array.max() == 1 and np.count_nonzero(array) >= _ONES_THAT_SHOW_UNPACKED
    if array.dtype == np.uint8 and not is_unpacked:
        for width in shape.widths:
            if holds_exactly(array, width):
                return shape.split_packed(array, width)
    raise shape.refusal(f"{found}, which is {array.shape[1]:,} bits in each shot")
