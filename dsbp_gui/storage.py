"""Writing files so that a failure leaves the old content whole."""

import contextlib
import os
import shutil
import uuid
from pathlib import Path

import platformdirs

from dsbp_gui.errors import InputError


def state_folder() -> Path:
    """Where preferences, autosaves and unfinished runs are kept."""
    return Path(os.environ.get("DSBP_STATE_DIR") or platformdirs.user_state_dir("dsbp-gui", False))


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path` with `content`, or raise InputError and change nothing."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        exists = target.exists()
        # Renaming would replace a device or a read-only file without complaint.
        if exists and not target.is_file():
            raise OSError("it is not an ordinary file")
        if exists and not os.access(target, os.W_OK):
            raise OSError("the file is read-only")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if exists:
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def require_writable(path: Path) -> None:
    """Fail before a long computation, not after it."""
    folder = path.absolute().parent
    if not folder.is_dir() or path.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write {path}: it must be a file in a folder that is writable.")
