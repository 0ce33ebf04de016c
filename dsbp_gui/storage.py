"""Writing files so that a failure leaves the old content whole, and writers take turns."""

import contextlib
import hashlib
import os
import shutil
import stat
import sys
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from dsbp_gui.errors import InputError

# On Windows a replace fails for as long as a virus scanner or an indexer holds the file.
_RETRY_PAUSES = (0.01, 0.03, 0.1, 0.3)
_LOCK_SECONDS = 10.0


class Locked(InputError):
    """Another writer did not let go of a file in time."""


def state_folder() -> Path:
    """Where preferences, autosaves and unfinished runs are kept."""
    return Path(os.environ.get("DSBP_STATE_DIR") or platformdirs.user_state_dir("dsbp-gui", False))


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path` with `content`, or raise InputError and change nothing."""
    with _temporary_beside(path) as (temporary, target):
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        for pause in _RETRY_PAUSES:
            with contextlib.suppress(PermissionError):
                temporary.replace(target)
                return
            time.sleep(pause)
        temporary.replace(target)


def require_writable(path: Path) -> None:
    """Raise InputError if the file cannot be written, so as to fail before a long computation."""
    with _temporary_beside(path) as (temporary, _):
        temporary.touch()


def digest(content: bytes) -> str:
    """A hash that tells whether a file has changed, which its time and size may not."""
    return hashlib.sha256(content).hexdigest()


@contextlib.contextmanager
def locked(path: Path, purpose: str = "", seconds: float = _LOCK_SECONDS) -> Iterator[None]:
    """Keep other processes that ask for the same `path` and `purpose` waiting.

    The lock lies beside the file, so that it holds between users and machines, and it dies with
    its process.
    """
    import filelock  # slow to import, and not needed at start-up

    target = Path(os.path.realpath(path))
    name = digest(os.fsencode(target.name.lower() + purpose))[:16]
    lock_file = target.with_name(f".{name}.lock")
    lock = filelock.FileLock(lock_file, timeout=seconds)
    require_writable(path)  # or filelock would make a missing folder
    try:
        lock.acquire()
    except filelock.Timeout as error:
        raise Locked(f"Cannot write {path}: another program is writing it.") from error
    except OSError as error:
        raise _cannot_write(path, error) from error
    try:
        yield
    finally:
        # Windows deletes only a file that nobody has open; elsewhere only its holder safely can.
        with contextlib.ExitStack() as last, contextlib.suppress(OSError):
            if sys.platform == "win32":
                lock.release()
            else:
                last.callback(lock.release)
            lock_file.unlink()


@contextlib.contextmanager
def _temporary_beside(path: Path) -> Iterator[tuple[Path, Path]]:
    """A name for a new file beside the target, and the target itself, past any links."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        # Renaming would replace a device or a read-only file without complaint.
        if target.exists() and not target.is_file():
            raise OSError("it is not an ordinary file")
        if target.exists() and not _is_writable(target):
            raise OSError("the file is read-only")
        yield temporary, target
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _is_writable(file: Path) -> bool:
    """Whether the file may be replaced. A read-only mark holds even for an administrator."""
    anyone = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
    return os.access(file, os.W_OK) and bool(file.stat().st_mode & anyone)


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {path}: {error.strerror or error}.")
