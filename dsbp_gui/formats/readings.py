"""Which readings of a matrix to take, offer or ask about, by how much speaks for each."""

import itertools
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from dsbp_gui.codes.clashes import suspect_rows
from dsbp_gui.codes.code import AnticommutingRows, CheckMatrix, Code
from dsbp_gui.codes.facts import row_weights
from dsbp_gui.errors import InputError
from dsbp_gui.formats import augmented, interpretation
from dsbp_gui.formats.content import Candidate, Content, Numbers, Table
from dsbp_gui.models.classical import Classical
from dsbp_gui.models.model import FaultModel, required_code
from dsbp_gui.models.one_shot import as_model

# Each pair of rows that could anticommute and does not halves the chance of a coincidence.
_CONVINCING_PAIRS = 5
_MOST_CLASHES = 5000


@dataclass(frozen=True)
class Reading:
    key: str
    description: str
    model: FaultModel
    remark: str = ""  # what was left out or filled in
    is_spare: bool = False  # to be had on request, but not worth a question
    reason: str = ""  # for taking it, or for doubting it, where the user has not chosen it


class Unsettled(InputError):
    """A file that is no code as it stands. `readings` are those that a user may still insist on."""

    def __init__(
        self,
        message: str,
        readings: Sequence[Reading],
        *,
        needs_partner: bool,
        draft: CheckMatrix | None = None,
    ) -> None:
        """The `draft` is the matrix, if it may only be mistyped."""
        super().__init__(message)
        self.readings, self.needs_partner, self.draft = list(readings), needs_partner, draft


def has_rivals(readings: Sequence[Reading]) -> bool:
    return not all(reading.is_spare for reading in readings[1:])


def readings_of(content: Content, name: str, half: str = "") -> list[Reading]:
    """The readings, the usual one first. `half` is x or z if the file is named as that half."""
    if not isinstance(content, Numbers):
        readings, table = _of_candidates(content, name), as_binary(content)
        return [*readings, *_as_spares(_classical(Numbers(table), name) if table else [])]
    if content.table.is_binary:
        readings = _of_bits(content, name, half)
    else:
        readings = _of_candidates(interpretation.of_digits(content), name)
    return [with_remark(each, content.remark) for each in readings]


def as_binary(content: Content) -> Table | None:
    """The content as a table of bits, if it is one binary matrix or has one kind of Pauli."""
    if isinstance(content, Numbers):
        return content.table if content.table.is_binary else None
    matrix = content[0].matrix
    if np.unique(matrix.edge_pauli).size != 1:
        return None
    ones = np.ones_like(matrix.edge_pauli)
    return Table(matrix.m, matrix.n, matrix.edge_check, matrix.edge_qubit, ones)


def is_whole_code(content: Content) -> bool:
    """Whether a binary matrix is an [X | Z] beyond reasonable doubt."""
    return isinstance(content, Numbers) and any(
        map(_is_convincing, _commuting_if_any(interpretation.symplectic_ways(content), ""))
    )


def with_remark(reading: Reading, remark: str) -> Reading:
    return replace(reading, remark=f"{reading.remark} {remark}".strip())


def _of_candidates(candidates: list[Candidate], name: str) -> list[Reading]:
    readings = _commuting(candidates, name)
    ds = sorted(augmented.ds_candidates(candidates), key=lambda each: not each.matrix.css)
    return _with_ds(readings, _commuting_if_any(ds, name))


def _with_ds(others: list[Reading], ds: list[Reading]) -> list[Reading]:
    """All the readings, with the DS ones first if they make a quantum code.

    As qubits, the columns of an identity would be unprotected, so nobody means that. But a
    repetition code, such as ZZI and ZIZ, ends in an identity by chance.
    """
    ds = [replace(each, key="ds") if not place else each for place, each in enumerate(ds)]
    if ds and (code := ds[0].model.code) and _is_quantum(code):
        return [*ds, *others]
    return [*others, *_as_spares(ds[:1])]


def _of_bits(numbers: Numbers, name: str, half: str) -> list[Reading]:
    if not numbers.table.height:
        raise InputError("The matrix has no rows.")
    whole = list(interpretation.symplectic_ways(numbers))
    candidates = [*interpretation.at_gaps(numbers), *whole]
    readings = _commuting_if_any(candidates, name)
    if numbers.splits:  # a stray blank line
        readings.sort(key=lambda each: not (required_code(each.model).css and _is_convincing(each)))
    ds = [*augmented.ds_candidates(candidates), *interpretation.with_syndrome_bits(numbers)]
    readings = _with_ds(readings, _commuting_if_any(ds, name))
    self_dual = _commuting_if_any(interpretation.self_dual(numbers), name)
    others = [*_classical(numbers, name), *self_dual]
    first = readings[0] if readings and not readings[0].is_spare else None
    if half and not (first and first.key == "css"):
        other = "Hz" if half == "x" else "Hx"
        raise Unsettled(
            f"This is H{half} alone, which is half of a CSS code. Give the {other} file too.",
            [*readings, *others],
            needs_partner=True,
        )
    if first and first.key == "css" and self_dual and not _protects(required_code(first.model)):
        # Its rows are all orthogonal, so they would commute wherever a stray blank line fell.
        return [
            replace(others[0], reason="A blank line may part Hx from Hz."),
            *readings,
            *others[1:],
        ]
    if first:
        code = required_code(first.model)
        # Rows that are orthogonal to each other, as a half's often are, commute for that reason.
        is_sure = _is_convincing(first) and (code.css or not self_dual)
        if is_sure or numbers.is_barred or (first.key.startswith("css") and _protects(code)):
            return [*readings, *_as_spares(others)]
        return [
            replace(first, reason=f"{first.reason} Its rows may commute by chance.".strip()),
            *readings[1:],
            *others,
        ]
    for candidate in candidates:
        matrix, is_gap = candidate.matrix, candidate not in whole
        if (pair := _few_clashes(matrix)) and (not is_gap or _protects(matrix)):
            raise Unsettled(
                f"Read with {candidate.description}, this is nearly a quantum code, so it may be "
                f"mistyped. {AnticommutingRows(matrix, *pair)} If it is Hx alone, give the Hz "
                "file too.",
                [*others, *readings],
                needs_partner=True,
                draft=matrix,
            )
    if not others:
        numbers.table.as_paulis()  # says which limit it is past
    told = "If it is the Hx of a CSS code instead, open it together with its Hz file."
    return [replace(others[0], reason=told), *_as_spares([*others[1:], *readings])]


def _classical(numbers: Numbers, name: str) -> list[Reading]:
    """The classical readings. An alist is often transposed, so its longer side is the bits."""
    tables = [numbers.table]
    if numbers.maybe_transposed:
        tables.append(numbers.table.transposed)
    readings = []
    for suffix, table in zip(
        ("", "-transposed"), sorted(tables, key=lambda t: -t.width), strict=False
    ):
        with suppress(InputError):  # past the limits
            description = f"a classical code{suffix.replace('-', ', ')}"
            model = Classical(table.as_paulis(), name, "Read as a classical code.")
            readings.append(Reading(f"classical{suffix}", description, model, "", bool(suffix)))
    return readings


def _as_spares(readings: Iterable[Reading]) -> list[Reading]:
    return [replace(each, is_spare=True) for each in readings]


def _commuting(candidates: Iterable[Candidate], name: str) -> list[Reading]:
    """The candidates whose rows commute. If none does, raises the first one's error."""
    readings: dict[Code, Reading] = {}
    errors = []
    for each in sorted(candidates, key=lambda candidate: candidate.is_spare):
        try:
            code = each.matrix.as_code(name, f"Read from {each.description}. {each.remark}".strip())
        except AnticommutingRows as error:
            errors.append(error)
            continue
        reading = Reading(each.key, each.description, as_model(code), each.remark, each.is_spare)
        if each.key.startswith("ds"):
            told = f"{code.m:,} of its columns form an identity: syndrome bits, not qubits."
            reading = replace(reading, reason=told)
        if each.is_spare and errors and not readings:
            reading = replace(
                reading, reason="Read the usual way, its rows anticommute.", is_spare=False
            )
        readings.setdefault(code, reading)
    if errors and not readings:
        raise errors[0]
    return list(readings.values())


def _commuting_if_any(candidates: Iterable[Candidate], name: str) -> list[Reading]:
    with suppress(InputError):
        return _commuting(candidates, name)
    return []


def _protects(matrix: CheckMatrix) -> bool:
    """Whether every error on one qubit lights a check."""
    kinds = np.unique(4 * matrix.edge_qubit + matrix.edge_pauli)
    return bool((np.bincount(kinds // 4, minlength=matrix.n) > 1).all())


def _is_quantum(code: Code) -> bool:
    return np.unique(code.edge_pauli).size > 1 and bool(row_weights(code).all()) and code.k > 0


def _is_convincing(reading: Reading) -> bool:
    code = reading.model.code
    if code is None or not (_protects(code) and code.k):
        return False
    if code.css:
        # In two blocks any rows are X checks and Z checks, but in one matrix that is no accident.
        return not reading.key.startswith("css")
    could_clash = [0] * code.m
    for check, qubit, value in code.entries():
        could_clash[check] |= code.fault_syndromes[qubit][value]
    return sum(each.bit_count() for each in could_clash) >= 2 * _CONVINCING_PAIRS


def _few_clashes(matrix: CheckMatrix) -> tuple[int, int] | None:
    """The first anticommuting pair, if mistakes in a few rows would account for all of them."""
    pairs = list(itertools.islice(matrix.anticommuting_pairs(), _MOST_CLASHES))
    most = max(2, min(matrix.m // 10, 10))
    is_few = len(list(itertools.islice(suspect_rows(pairs), most + 1))) <= most
    return pairs[0] if pairs and is_few else None
