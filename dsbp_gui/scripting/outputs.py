"""A workspace as a window or a file. Qt runs in another process, and never in the caller's.

So it cannot block a debugger, clash with a notebook's own Qt, or die with a script.
"""

import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from dsbp_gui.errors import InputError
from dsbp_gui.storage import locked, require_writable, write_atomically
from dsbp_gui.ui.app.preflight import obstacle
from dsbp_gui.wording import listing
from dsbp_gui.workspace.saving import SUFFIX, save_workspace
from dsbp_gui.workspace.state import Workspace

PICTURES = (".png", ".svg", ".pdf")
_NOTEBOOK_SCALE = 1
# Another Qt in the caller, such as OpenCV's, points these at plugins that ours cannot load.
_FOREIGN_QT = ("QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH", "QT_QPA_FONTDIR")


def require_savable(path: Path) -> None:
    if path.suffix.lower() not in (SUFFIX, *PICTURES):
        endings = listing([SUFFIX, *PICTURES], 9).replace(" and ", " or ")
        raise InputError(f"Cannot write {path.name}: its name must end in {endings}.")
    require_writable(path)


def save(workspace: Workspace, path: Path) -> None:
    require_savable(path)
    if path.suffix.lower() == SUFFIX:
        with locked(path):
            save_workspace(workspace, path)
    else:
        write_atomically(path, _picture(workspace, path.suffix.lower()))


def png(workspace: Workspace) -> bytes:
    return _picture(workspace, ".png", f"--scale={_NOTEBOOK_SCALE}")


def show(workspace: Workspace) -> None:
    if complaint := obstacle(needs_display=True):
        raise InputError(f"The window cannot open. {complaint} A picture can still be saved.")
    handle, name = tempfile.mkstemp(SUFFIX, "dsbp-shot-")
    os.close(handle)
    try:
        save_workspace(workspace, Path(name))
    except InputError:
        Path(name).unlink()
        raise
    detached: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        detached = {"creationflags": subprocess.DETACHED_PROCESS}
    window = subprocess.Popen(
        [sys.executable, "-m", "dsbp_gui.ui.launch", "--handed-over", name],
        env=_environment(),
        # Whoever reads the caller's output to its end would otherwise wait for the window.
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **detached,
    )
    threading.Thread(target=window.wait, daemon=True).start()  # or it would linger as a zombie


def _picture(workspace: Workspace, suffix: str, *options: str) -> bytes:
    if complaint := obstacle(needs_display=False):
        raise InputError(f"The picture cannot be drawn. {complaint}")
    with tempfile.TemporaryDirectory() as name:
        source, target = Path(name, f"shot{SUFFIX}"), Path(name, f"shot{suffix}")
        save_workspace(workspace, source)
        # A state folder of its own, so that the picture does not depend on the user's preferences.
        environment = _environment() | {"QT_QPA_PLATFORM": "offscreen", "DSBP_STATE_DIR": name}
        command = [sys.executable, "-m", "dsbp_gui.ui.render", str(source), str(target), *options]
        done = subprocess.run(command, env=environment, capture_output=True, check=False)
        if done.returncode:
            reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise InputError(f"The picture could not be drawn: {reason}")
        return target.read_bytes()


def _environment() -> dict[str, str]:
    """The caller's, such that the new process imports this very package."""
    kept = {name: value for name, value in os.environ.items() if name not in _FOREIGN_QT}
    paths = [str(Path(__file__).parents[2]), kept.get("PYTHONPATH", "")]
    return kept | {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "PYTHONSAFEPATH": "1"}
