"""Having another process draw a workspace, as a picture or a page. This module loads no Qt."""

import contextlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.ui.app.preflight import obstacle
from dsbp_gui.workspace.saving import SUFFIX, save_workspace
from dsbp_gui.workspace.shared_pages import shot_alone
from dsbp_gui.workspace.state import Workspace

# Another Qt in the caller, such as OpenCV's, points these at plugins that ours cannot load.
_FOREIGN_QT = ("QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH", "QT_QPA_FONTDIR")
_POLL_SECONDS = 0.1


def rendered(
    workspace: Workspace, *suffixes: str, scale: float = 2, checkpoint: Checkpoint = never_cancel
) -> list[bytes]:
    """The content of a file for each suffix. `scale` is for a PNG."""
    if complaint := obstacle(needs_display=False):
        raise InputError(f"The shot cannot be drawn. {complaint}")
    with tempfile.TemporaryDirectory() as name:
        source, targets = Path(name, f"shot{SUFFIX}"), [Path(name, f"shot{s}") for s in suffixes]
        save_workspace(shot_alone(workspace), source)
        # A state folder of its own, so that the result does not depend on the user's preferences.
        environment = own_environment() | {"QT_QPA_PLATFORM": "offscreen", "DSBP_STATE_DIR": name}
        files = map(str, [source, *targets])
        command = [sys.executable, "-m", "dsbp_gui.ui.render", *files, f"--scale={scale}"]
        _run(command, environment, checkpoint)
        return [target.read_bytes() for target in targets]


def own_environment() -> dict[str, str]:
    """The caller's environment, changed so that a new process imports this very package."""
    kept = {name: value for name, value in os.environ.items() if name not in _FOREIGN_QT}
    paths = [str(Path(__file__).parents[2]), kept.get("PYTHONPATH", "")]
    return kept | {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "PYTHONSAFEPATH": "1"}


def _run(command: list[str], environment: dict[str, str], checkpoint: Checkpoint) -> None:
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        complaints = None
        try:
            while complaints is None:
                checkpoint()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    complaints = process.communicate(timeout=_POLL_SECONDS)[1]
        finally:
            process.kill()  # in case the work was cancelled
    if process.returncode:
        reason = complaints.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"The shot could not be drawn: {reason}")
