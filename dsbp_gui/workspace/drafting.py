"""Editing the check matrix. A draft that is no valid code is kept beside the last one that was."""

import itertools
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from dsbp_gui.codes import design
from dsbp_gui.codes.clashes import mends, suspect_rows
from dsbp_gui.codes.code import AnticommutingRows, CheckMatrix, Code, Geometry, Place
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.errors import InputError
from dsbp_gui.formats.content import Numbers
from dsbp_gui.formats.detection import read_text
from dsbp_gui.formats.readings import as_binary, readings_of
from dsbp_gui.formats.sparse_paulis import check_terms
from dsbp_gui.formats.text import content_lines
from dsbp_gui.models.classical import Classical, bit_rows
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import as_model
from dsbp_gui.workspace.edits import with_code
from dsbp_gui.workspace.own_models import with_free_name
from dsbp_gui.workspace.state import Workspace

_SPELLED_OUT_UP_TO = 200
_MARKED_PAIRS = 1000
_EDITED = re.compile(r" \(edited\)( \([0-9]+\))?$")
COMMUTING_PART = "Only the rows that commute."
ONE_ROW = "Only one of the rows, since so many anticommute."
_DESCRIPTION = "Edited in the Code tab."


@dataclass(frozen=True)
class Draft:
    matrix: CheckMatrix | None  # None if the text cannot be read
    complaint: str = ""
    clashing_rows: frozenset[int] = frozenset()
    faulty_lines: tuple[int, ...] = ()  # of the text, from 1
    is_classical: bool = False


def matrix_text(matrix: CheckMatrix) -> str:
    return "\n".join(matrix.rows if matrix.n <= _SPELLED_OUT_UP_TO else check_terms(matrix))


def matrix_of(model: FaultModel) -> CheckMatrix | None:
    """The matrix that the Code tab edits. A circuit has none."""
    return model.check_matrix if isinstance(model, Classical) else model.code


def text_of(model: FaultModel, matrix: CheckMatrix) -> str:
    if model.can.hold_paulis or matrix.n > _SPELLED_OUT_UP_TO:
        return matrix_text(matrix)
    return "\n".join(bit_rows(matrix))


@lru_cache(maxsize=2)
def read_draft(text: str, *, classical: bool = False) -> Draft:
    try:
        content = read_text(text)
        if classical and (table := as_binary(content)):
            return Draft(Classical(table.as_paulis(), "").check_matrix, is_classical=True)
        if isinstance(content, Numbers):
            model = readings_of(content, "")[0].model
            return Draft(matrix_of(model), is_classical=not model.can.hold_paulis)
        matrix = content[0].matrix
    except InputError as error:
        return Draft(None, str(error), faulty_lines=(error.line,) if error.line else ())
    pairs = list(itertools.islice(matrix.anticommuting_pairs(), _MARKED_PAIRS))
    if not pairs:
        return Draft(matrix)
    rows, lines = frozenset(itertools.chain(*pairs)), content_lines(text)[-matrix.m :]
    numbers = tuple(line.number for row, line in enumerate(lines) if row in rows)
    complaint = str(AnticommutingRows(matrix, *pairs[0]))
    if 0 < len(found := list(itertools.islice(mends(matrix, pairs), 4))) < 4:
        ways = (
            f"{LETTERS[value]} in row {row + 1}, qubit {qubit + 1}" for row, qubit, value in found
        )
        complaint += f" One entry would mend it: {'; or '.join(ways)}."
    return Draft(matrix, complaint, rows, numbers)


def draft_of(workspace: Workspace) -> Draft:
    model = workspace.model
    if workspace.draft is None:
        return Draft(matrix_of(model), is_classical=not model.can.hold_paulis)
    return read_draft(workspace.draft, classical=not model.can.hold_paulis)


def with_mistyped(workspace: Workspace, matrix: CheckMatrix, name: str) -> Workspace:
    """Open the matrix as the draft of a new code, which has only the rows that commute."""
    pairs = list(itertools.islice(matrix.anticommuting_pairs(), _MARKED_PAIRS))
    title = f"{name} (edited)"
    try:
        rest = design.delete_rows(matrix, sorted(suspect_rows(pairs)))
        code = rest.as_code(title, COMMUTING_PART)
    except AnticommutingRows:  # there are too many clashes to sort out, but one row is a code
        others = [row for row in range(matrix.m) if row != pairs[0][0]]
        code = design.delete_rows(matrix, others).as_code(title, ONE_ROW)
    model, text = as_model(code), matrix_text(matrix)
    # Opening the same file again leads to the same draft, but must not replace a changed one.
    drafted = [identity for identity, draft in workspace.drafts.items() if draft != text]
    opened = with_code(workspace, with_free_name(model, workspace.own_models, drafted))
    return replace(opened, draft=text)


def with_text(workspace: Workspace, text: str) -> Workspace:
    draft = read_draft(text, classical=not workspace.model.can.hold_paulis)
    if draft.matrix is None or draft.complaint:
        return replace(workspace, draft=text)
    return with_matrix(workspace, draft.matrix, classical=draft.is_classical)


def with_matrix(workspace: Workspace, matrix: CheckMatrix, *, classical: bool = False) -> Workspace:
    """The matrix takes the place of the open code's draft, as a code if it is a valid one."""
    workspace, old = replace(workspace, draft=None), workspace.model.base
    before = matrix_of(old) if old.can.hold_paulis != classical else None
    if matrix == before:
        return workspace
    stem, same_size = _EDITED.sub("", old.name), before and before.n == matrix.n
    # A run of edits makes one code, not one for each key, unless a curve needs the earlier one.
    in_a_curve = any(c.model.base.identity == old.identity for c in workspace.experiment.curves)
    replacing = None if stem == old.name or in_a_curve else old
    if not same_size:
        name = "code (edited)"
    elif replacing:
        name = old.name
    else:
        name = f"{stem} (edited)"
    if classical:
        edited = _with_new_code(workspace, Classical(matrix, name, _DESCRIPTION), replacing)
        edited = replace(edited, faults=workspace.faults) if same_size else edited
    else:
        try:
            edited = with_redesign(workspace, matrix.as_code(name, _DESCRIPTION), replacing)
        except AnticommutingRows:
            return replace(workspace, draft=matrix_text(matrix))
    return replace(edited, own_models=_without(replacing, edited.own_models))


def with_redesign(
    workspace: Workspace, code: Code, replacing: FaultModel | None = None
) -> Workspace:
    """Turn to new checks. On the same qubits, their errors, places and priors carry over."""
    old = workspace.model.code
    if old is None or code.n != old.n:
        return _with_new_code(workspace, as_model(code), replacing)
    model = as_model(replace(code, geometry=_inherited_geometry(old, code)))
    fresh = _with_new_code(workspace, model, replacing)
    if workspace.model.cycles and fresh.model.variables != workspace.model.variables:
        return fresh  # every later layer is numbered anew
    return replace(
        fresh,
        faults=Faults(tuple(t for t in workspace.faults.terms if not workspace.model.binary[t[0]])),
        settings=replace(fresh.settings, qubit_priors=workspace.settings.qubit_priors),
        layout=workspace.layout,
        positions=workspace.positions if code.m == old.m else None,
    )


def _with_new_code(
    workspace: Workspace, model: FaultModel, replacing: FaultModel | None
) -> Workspace:
    others = _without(replacing, workspace.own_models)
    return with_code(workspace, with_free_name(model, others, workspace.drafts))


def _without(model: FaultModel | None, models: tuple[FaultModel, ...]) -> tuple[FaultModel, ...]:
    return tuple(other for other in models if not model or other.identity != model.identity)


def _inherited_geometry(old: Code, new: Code) -> Geometry | None:
    """The old code's places, for the new one.

    Unchanged checks keep their places, changed ones take those freed, and new ones go below.
    """
    if old.geometry is None:
        return None
    homes: dict[str, list[Place]] = {}
    for terms, point in zip(check_terms(old), old.geometry.checks, strict=True):
        homes.setdefault(terms, []).append(point)
    kept = [homes[terms].pop(0) if homes.get(terms) else None for terms in check_terms(new)]
    taken = set(kept)
    bottom = max(y for _, y in old.geometry.qubits + old.geometry.checks)
    free = itertools.chain(
        (point for point in old.geometry.checks if point not in taken),
        ((float(x), bottom + 1) for x in itertools.count()),
    )
    return Geometry(old.geometry.qubits, tuple(point or next(free) for point in kept))
