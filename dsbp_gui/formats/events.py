"""Detection events in Stim's formats `01`, `dets` and `b8`, with observables if they are given."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats.text import MAX_BYTES, decode_text, naming, read_file
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import counted

SUFFIXES = (".01", ".dets", ".b8")
_SHOT = re.compile(r"(?i)\s*(?:#.*\s*)*shot\b(?![^\n]*[^\sDLM0-9,;])")
_OTHER_FORMATS = (".r8", ".ptb64", ".hits")
_SAMPLED_SHOTS = 2000


@dataclass(frozen=True, eq=False)
class Events:
    """Both arrays are [shot, byte], with the bits packed as in `b8`."""

    name: str
    detectors: Bits
    observables: Bits | None

    @property
    def count(self) -> int:
        return len(self.detectors)


def unpacked(rows: Bits, count: int) -> Bits:
    return np.unpackbits(rows, axis=-1, count=count, bitorder="little")


def is_shot_list(text: str) -> bool:
    return bool(_SHOT.match(text[:10_000]))


def holds_events(path: Path) -> bool:
    if path.suffix.lower() in (*SUFFIXES, *_OTHER_FORMATS):
        return True
    with suppress(OSError, ValueError), path.open("rb") as file:
        return is_shot_list(decode_text(file.read(1024)))
    return False


def open_events(model: FaultModel, path: Path, observables: Path | None = None) -> Events:
    """Without a file of `observables`, they may follow the detectors in each shot."""
    flips = model.observables.rows if model.names_observables else 0
    lit, flipped = _read(model, path, model.checks, flips)
    if observables:
        if not flips:
            raise InputError(
                f"{model.name} has no observables L0, L1, … to go with {observables.name}."
            )
        flipped = _read(model, observables, 0, flips)[1]
        if flipped is not None and len(flipped) != len(lit):
            raise InputError(
                f"{path.name} has {counted(len(lit), 'shot')}, but {observables.name} has "
                f"{len(flipped):,}."
            )
    return Events(path.name, lit, flipped)


def events_in_text(model: FaultModel, text: str, name: str) -> Events:
    flips = model.observables.rows if model.names_observables else 0
    return Events(name, *_from_dets(text, model.checks, flips))


def _read(model: FaultModel, path: Path, detectors: int, flips: int) -> tuple[Bits, Bits | None]:
    content, suffix = read_file(path), path.suffix.lower()
    with naming(path.name):
        if suffix in _OTHER_FORMATS:
            raise InputError(f"Stim's {suffix[1:]} format is not read. Use 01, dets or b8.")
        if not content:
            raise InputError("It holds no shots.")
        if suffix != ".b8":
            text = decode_text(content)
            if suffix == ".dets" or is_shot_list(text):
                return _from_dets(text, detectors, flips)
            if suffix == ".01" or not re.search(r"[\0-\x08\x0e-\x1f]", text[:100_000]):
                return _from_01(text, detectors, flips)
        return _from_b8(model, np.frombuffer(content, dtype=np.uint8), detectors, flips)


def _packed(bits: Bits) -> Bits:
    return np.packbits(bits, axis=1, bitorder="little")


def _split(bits: Bits, detectors: int) -> tuple[Bits, Bits | None]:
    rest = bits[:, detectors:]
    return _packed(bits[:, :detectors]), _packed(rest) if rest.shape[1] else None


def _wanted(detectors: int, flips: int) -> str:
    if not detectors:
        return f"the model has {counted(flips, 'observable')}"
    return f"the model has {counted(detectors, 'detector')}" + (
        f", or {detectors + flips:,} bits with its observables" * bool(flips)
    )


def _from_01(text: str, detectors: int, flips: int) -> tuple[Bits, Bits | None]:
    rows: list[str] = []
    for number, line in enumerate(re.sub(r"#.*|[ \t,;]+", "", text).split("\n"), 1):
        if not line:
            continue
        if stray := line.strip("01"):
            raise InputError(f"Line {number}: found {excerpt(stray[0])} where 0 or 1 should be.")
        if rows and len(line) != len(rows[0]):
            raise InputError(
                f"Line {number} has {len(line):,} bits, but the first has {len(rows[0]):,}."
            )
        if len(line) not in (detectors, detectors + flips):
            raise InputError(
                f"Line {number} has {len(line):,} bits, but {_wanted(detectors, flips)}."
            )
        rows.append(line)
    if not rows:
        raise InputError("It holds no shots.")
    bits = np.frombuffer("".join(rows).encode(), dtype=np.uint8) & np.uint8(1)
    return _split(bits.reshape(len(rows), -1), detectors)


def _from_dets(text: str, detectors: int, flips: int) -> tuple[Bits, Bits | None]:
    """A file with no L in it cannot be told from one without observables."""
    lines = re.sub("#.*", "", text).upper().replace(",", " ").replace(";", " ").split("\n")
    shots = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    widths = {"D": -(-detectors // 8), "L": -(-flips // 8)}
    if not 0 < len(shots) * sum(widths.values()) <= MAX_BYTES:
        raise InputError(
            f"It holds {len(shots):,} shots; the limit is {MAX_BYTES // 10**6} MB of bits."
        )
    places = {f"D{i}": ("D", i >> 3, 1 << (i & 7)) for i in range(detectors)}
    places |= {f"L{i}": ("L", i >> 3, 1 << (i & 7)) for i in range(flips)}
    packed = {letter: bytearray(len(shots) * width) for letter, width in widths.items()}
    for shot, (number, line) in enumerate(shots):
        first, *words = line.split()
        if first != "SHOT":
            raise InputError(f"Line {number} begins with {excerpt(first)}, not with 'shot'.")
        for word in words:
            if word not in places:
                raise InputError(
                    f"Line {number}: found {excerpt(word)}, but the model has "
                    f"{counted(detectors, 'detector')} and {counted(flips, 'observable')}, from 0."
                )
            letter, byte, bit = places[word]
            packed[letter][shot * widths[letter] + byte] |= bit
    lit, flipped = (np.array(packed[letter], np.uint8).reshape(len(shots), -1) for letter in "DL")
    return lit, flipped if flipped.any() or not detectors else None


def _from_b8(model: FaultModel, data: Bits, detectors: int, flips: int) -> tuple[Bits, Bits | None]:
    """It has no header, so whether observables follow is told by its size and its spare bits."""
    fitting = {}
    for bits in sorted({detectors, detectors + flips} - {0}):
        if data.size % (width := -(-bits // 8)) == 0:
            rows = data.reshape(-1, width)
            if not (rows[:, -1] >> np.uint8((bits - 1) % 8) > 1).any():
                fitting[bits] = rows
    if not fitting:
        raise InputError(
            f"Its {data.size:,} bytes are not whole shots in b8: {_wanted(detectors, flips)}."
        )
    bits = min(fitting)
    if len({rows.shape for rows in fitting.values()}) > 1:
        rates, sample = _rates(model), _SAMPLED_SHOTS * fitting[bits].shape[1]
        bits = max(fitting, key=lambda each: _fit(fitting[each], rates[:each], sample))
    if bits == detectors:
        return fitting[bits], None
    parts = np.array_split(fitting[bits], data.size // 1_000_000 + 1)
    lit, flipped = zip(*(_split(unpacked(part, bits), detectors) for part in parts), strict=True)
    return np.vstack(lit), np.vstack([each for each in flipped if each is not None])


def _rates(model: FaultModel) -> Floats:
    """The chance that each detector, and then each observable, is 1."""
    rows, chances = model.matrix.stacked(model.observables), model.noise(0, 0, (1, 1, 1)).chances
    evenness = np.ones(rows.rows)
    np.multiply.at(evenness, rows.row, 1 - 2 * chances[rows.variable])
    return ((1 - evenness) / 2).clip(1e-9, 1 - 1e-9)


def _fit(rows: Bits, rates: Floats, sample: int) -> float:
    """How well the ones of the first `sample` bytes fall where they should."""
    counts = unpacked(rows[: max(sample // rows.shape[1], 1)], rates.size).sum(axis=0)
    return float(counts @ np.log(rates / rates.sum() * 8 * rows.shape[1]))
