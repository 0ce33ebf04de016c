"""A workspace as a window or a file. Qt runs in another process, and never in the caller's.

So it cannot block a debugger, clash with a notebook's own Qt, or die with a script.
"""

import html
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
from dsbp_gui.ui.rendering import own_environment, rendered
from dsbp_gui.wording import listing
from dsbp_gui.workspace.saving import SUFFIX, save_workspace
from dsbp_gui.workspace.shared_pages import PAGE_SUFFIXES
from dsbp_gui.workspace.state import Workspace

PICTURES = (".png", ".svg", ".pdf")
_FRAME_HEIGHT = 760  # until the page has set its own


def require_savable(path: Path) -> None:
    if path.suffix.lower() not in (SUFFIX, *PAGE_SUFFIXES, *PICTURES):
        endings = listing([SUFFIX, PAGE_SUFFIXES[0], *PICTURES], 9).replace(" and ", " or ")
        raise InputError(f"Cannot write {path.name}: its name must end in {endings}.")
    require_writable(path)


def save(workspace: Workspace, path: Path) -> None:
    require_savable(path)
    if path.suffix.lower() == SUFFIX:
        with locked(path):
            save_workspace(workspace, path)
    else:
        write_atomically(path, rendered(workspace, path.suffix.lower())[0])


def for_notebook(workspace: Workspace) -> tuple[str, bytes]:
    """The page, in a frame that keeps its keys and styles to itself, and a picture as a PNG."""
    picture, page = rendered(workspace, ".png", ".html", scale=1)
    frame = (
        f'<iframe title="A decoding, step by step" srcdoc="{html.escape(page.decode())}" '
        f'style="width: 100%; height: {_FRAME_HEIGHT}px; border: 0"></iframe>'
    )
    return frame, picture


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
        env=own_environment(),
        # Whoever reads the caller's output to its end would otherwise wait for the window.
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **detached,
    )
    threading.Thread(target=window.wait, daemon=True).start()  # or it would linger as a zombie
