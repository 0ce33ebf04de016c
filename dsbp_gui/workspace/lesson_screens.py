"""Writing down what the window shows, as the setup of a lesson's step."""

import json
import tempfile
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dsbp_gui.codes import pauli
from dsbp_gui.decoding.settings import PRESETS, preset_of
from dsbp_gui.errors import InputError
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.detectors import DetectorModel
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import syndrome_text
from dsbp_gui.simulation import paper
from dsbp_gui.workspace.lessons import SETTINGS, Setup
from dsbp_gui.workspace.saving import SUFFIX, save_workspace
from dsbp_gui.workspace.state import RECORDED, Workspace, first_workspace

_LONG = 200  # characters


@dataclass(frozen=True)
class Screen:
    """A workspace, and the parts of the window's state that are not in it."""

    workspace: Workspace
    tab: str = "decode"
    tool: str = "none"
    history: bool = False
    selected: str = ""
    at_end: bool = False


def setup_of(screen: Screen) -> dict[str, Any]:
    """A setup that gives this screen whatever came before, so that steps can be reordered.

    It is in a lesson's own words where they can say it all, and holds the workspace otherwise.
    """
    work = screen.workspace
    setup = _in_words(work, screen.tab)
    if not _gives(setup, work, screen.tab):
        setup = {"workspace": _workspace_text(work, screen.tab)}
    if screen.tab != "decode":
        setup["tab"] = screen.tab
    if screen.tool != "none":
        setup["tool"] = screen.tool
    viewing = {
        "step": "end" if screen.at_end else work.step,
        "view": work.view,
        "sight": work.sight,
        "grain": work.grain,
        "history": screen.history,
        "select": screen.selected,
    }
    setup |= {key: value for key, value in viewing.items() if value}
    # Many lines of a code would bury the keys that follow them.
    return dict(sorted(setup.items(), key=lambda item: _is_long(item[1])))


def _is_long(value: object) -> bool:
    return len(str(value)) > _LONG


def _in_words(work: Workspace, tab: str) -> dict[str, Any]:
    model = work.model
    setup: dict[str, Any] = {"fresh": True, **_code_in_words(model.base)}
    if model.cycles:
        setup["cycles"] = model.cycles
    if model.can.scale_priors and model.scale != 1:
        setup["scale"] = model.scale
    if work.measured is None:
        setup["error"] = model.describe(work.faults)
    else:
        setup["syndrome"] = syndrome_text(model, work.syndrome)
    usual = first_workspace().settings
    if (preset := preset_of(work.settings)) and preset != "paper":
        setup["preset"], usual = preset, replace(usual, **PRESETS[preset].changes)
    for name in SETTINGS:
        if (value := getattr(work.settings, name)) != getattr(usual, name):
            setup[name] = list(value) if isinstance(value, tuple) else value
    if isinstance(work.comparison, str) and work.comparison != RECORDED:
        setup["compare"] = work.comparison
    if work.layout != "auto":
        setup["layout"] = work.layout
    if tab == "simulate":
        for name, experiment in paper.experiments().items():
            if experiment == work.experiment:
                setup["experiment"] = name
    return setup


def _code_in_words(model: FaultModel) -> dict[str, Any]:
    with suppress(InputError):
        if catalogue_model(model.name) == model:
            return {"code": model.name}
    lines = _lines_of(model)
    return {"code": lines, "code_name": model.name} if lines else {}


def _lines_of(model: FaultModel) -> list[str]:
    """A circuit's text or a code's checks. Rows of bits would not say what they are."""
    if isinstance(model, DetectorModel):
        return model.circuit.splitlines()
    code = model.code
    return [pauli.to_string(code.row(index)) for index in range(code.m)] if code else []


def _gives(setup: dict[str, Any], work: Workspace, tab: str) -> bool:
    try:
        given = Setup.model_validate(setup).applied(first_workspace())
    except ValueError:
        return False
    if tab == "simulate" and (given.experiment != work.experiment or _shown_results(work)):
        return False
    return (
        given.decoding_inputs == work.decoding_inputs
        and (given.model.places is None) == (work.model.places is None)
        and given.positions == work.positions
    )


def _shown_results(work: Workspace) -> dict[str, Any]:
    keys = {task.key for task in work.experiment.tasks}
    return {key: counts for key, counts in work.results.items() if key in keys}


def _workspace_text(work: Workspace, tab: str) -> str:
    """The workspace's file, without the author's other codes, drafts and paths."""
    if tab != "simulate":
        work = replace(work, experiment=first_workspace().experiment, results={})
    shown = replace(
        work,
        own_models=(),
        draft=None,
        other_drafts={},
        event_files=(),
        run=work.shown_run,
        results=_shown_results(work),
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"screen{SUFFIX}")
        save_workspace(shown, path)
        return json.dumps(json.loads(path.read_bytes()), ensure_ascii=False, separators=(",", ":"))
