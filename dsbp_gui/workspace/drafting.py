"""Editing the check matrix. A draft that is no valid code is kept beside the last one that was."""

import itertools
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from dsbp_gui.codes.code import AnticommutingRows, CheckMatrix, Code, Geometry, Point
from dsbp_gui.codes.faults import Faults
from dsbp_gui.errors import InputError
from dsbp_gui.formats.content import Numbers
from dsbp_gui.formats.detection import read_text
from dsbp_gui.formats.opening import open_text
from dsbp_gui.formats.sparse_paulis import check_terms
from dsbp_gui.workspace.edits import with_code
from dsbp_gui.workspace.own_codes import with_free_name
from dsbp_gui.workspace.state import Workspace

_SPELLED_OUT_UP_TO = 200
_MARKED_PAIRS = 1000
_EDITED = re.compile(r" \(edited\)( \([0-9]+\))?$")
_DESCRIPTION = "Edited in the Code tab."


@dataclass(frozen=True)
class Draft:
    matrix: CheckMatrix | None  # None if the text cannot be read
    problem: str = ""
    clashing_rows: frozenset[int] = frozenset()


def matrix_text(matrix: CheckMatrix) -> str:
    return "\n".join(matrix.rows if matrix.n <= _SPELLED_OUT_UP_TO else check_terms(matrix))


@lru_cache(maxsize=2)
def read_draft(text: str) -> Draft:
    try:
        content = read_text(text)
        matrix = open_text(text, "")[0].code if isinstance(content, Numbers) else content[0].matrix
    except InputError as error:
        return Draft(None, str(error))
    pairs = list(itertools.islice(matrix.anticommuting_pairs(), _MARKED_PAIRS))
    problem = str(AnticommutingRows(matrix, *pairs[0])) if pairs else ""
    return Draft(matrix, problem, frozenset(itertools.chain(*pairs)))


def draft_of(workspace: Workspace) -> Draft:
    return Draft(workspace.code) if workspace.draft is None else read_draft(workspace.draft)


def with_text(workspace: Workspace, text: str) -> Workspace:
    draft = read_draft(text)
    if draft.matrix is None or draft.problem:
        return replace(workspace, draft=text)
    return with_matrix(workspace, draft.matrix)


def with_matrix(workspace: Workspace, matrix: CheckMatrix) -> Workspace:
    old = workspace.code
    if matrix == old:
        return replace(workspace, draft=None)
    stem = _EDITED.sub("", old.name)
    try:
        code = matrix.as_code(f"{stem if matrix.n == old.n else 'code'} (edited)", _DESCRIPTION)
    except AnticommutingRows:
        return replace(workspace, draft=matrix_text(matrix))
    # A run of edits makes one code, not one for each key, unless a curve needs the earlier one.
    in_a_curve = any(c.code.identity == old.identity for c in workspace.experiment.curves)
    if stem == old.name or in_a_curve:
        return with_redesign(workspace, code)
    edited = with_redesign(workspace, code.renamed(old.name) if code.n == old.n else code, old)
    return replace(
        edited, own_codes=tuple(c for c in edited.own_codes if c.identity != old.identity)
    )


def with_redesign(workspace: Workspace, code: Code, replacing: Code | None = None) -> Workspace:
    """New checks. On the same qubits, data errors and the qubits' places and priors carry over."""
    old = workspace.code
    others = (c for c in workspace.own_codes if not replacing or c.identity != replacing.identity)
    code = with_free_name(code, others)
    if code.n != old.n:
        return with_code(workspace, code)
    fresh = with_code(workspace, replace(code, geometry=_inherited_geometry(old, code)))
    return replace(
        fresh,
        faults=Faults(workspace.faults.errors),
        settings=replace(fresh.settings, qubit_priors=workspace.settings.qubit_priors),
        layout=workspace.layout,
        positions=workspace.positions if code.m == old.m else None,
    )


def _inherited_geometry(old: Code, new: Code) -> Geometry | None:
    """Unchanged checks keep their places, changed ones take those freed, new ones go below."""
    if old.geometry is None:
        return None
    homes: dict[str, list[Point]] = {}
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
