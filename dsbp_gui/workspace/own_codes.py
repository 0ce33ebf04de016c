"""The user's own codes, which a workspace keeps until they are removed on purpose."""

import itertools
from collections.abc import Iterable
from dataclasses import replace

from dsbp_gui.codes.catalogue import LISTED_NAMES, catalogue_code, is_listed
from dsbp_gui.codes.code import Code
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.wording import counted, one_line
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import Workspace, first_workspace

_LONGEST_NAME = 100


def with_free_name(code: Code, others: Iterable[Code]) -> Code:
    """Under its own name, or `name (2)` if another code has that."""
    taken = {other.name: other for other in others}
    numbered = (f"{code.name} ({number})" for number in itertools.count(2))

    def is_free(name: str) -> bool:
        return (catalogue_code(name) if name in LISTED_NAMES else taken.get(name, code)) == code

    name = next(filter(is_free, itertools.chain([code.name], numbered)))
    return code if name == code.name else code.renamed(name)


def with_own_code(workspace: Workspace, code: Code) -> Workspace:
    """A code that was opened or built. A plot that nobody has touched turns to it too."""
    work = edits.with_code(workspace, with_free_name(code, workspace.own_codes))
    if work.experiment != first_workspace().experiment or work.results:
        return work
    return edits.with_curves(work, 0, replace(work.experiment.curves[0], code=work.code))


def with_code_renamed(workspace: Workspace, name: str) -> Workspace:
    """The open code, wherever it is used."""
    old, name = _own_code(workspace), one_line(name)
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"A name has 1 to {_LONGEST_NAME} characters.")
    others = (code.name for code in workspace.own_codes if code.identity != old.identity)
    if name in (*LISTED_NAMES, *others):
        raise InputError(f"Another code is already called {excerpt(name)}.")
    new = old.renamed(name)

    def renamed(code: Code) -> Code:
        return new if code.identity == old.identity else code

    curves = tuple(replace(c, code=renamed(c.code)) for c in workspace.experiment.curves)
    return replace(
        workspace,
        code=new,
        own_codes=tuple(map(renamed, workspace.own_codes)),
        experiment=replace(workspace.experiment, curves=curves),
    )


def without_open_code(workspace: Workspace) -> tuple[Workspace, str]:
    """With the next code open in its place and its curves gone; and what went, in words."""
    old, curves = _own_code(workspace), workspace.experiment.curves
    kept = tuple(code for code in workspace.own_codes if code.identity != old.identity)
    left = tuple(curve for curve in curves if curve.code.identity != old.identity)
    work = edits.with_code(workspace, kept[0] if kept else first_workspace().code)
    gone = f" and its {counted(len(curves) - len(left), 'curve')}" * (left != curves)
    return replace(edits.with_experiment(work, curves=left), own_codes=kept), f"{old.name}{gone}"


def _own_code(workspace: Workspace) -> Code:
    if is_listed(workspace.code):
        raise InputError(f"{workspace.code.name} belongs to the catalogue, and stays as it is.")
    return workspace.code
