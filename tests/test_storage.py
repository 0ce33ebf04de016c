import subprocess
import sys
from pathlib import Path

import pytest

from dsbp_gui.errors import InputError
from dsbp_gui.storage import locked, write_atomically

COUNTING = """
import sys
from pathlib import Path
from dsbp_gui.storage import locked, write_atomically
path = Path(sys.argv[1])
for _ in range(60):
    with locked(path, seconds=100):
        write_atomically(path, str(int(path.read_text()) + 1).encode())
"""


def test_writers_take_turns_and_leave_nothing_behind(tmp_path):
    (path := tmp_path / "count").write_text("0")
    writers = [subprocess.Popen([sys.executable, "-c", COUNTING, path]) for _ in range(3)]
    assert [writer.wait() for writer in writers] == [0] * 3
    assert (path.read_text(), list(tmp_path.iterdir())) == ("180", [path])


def test_a_lock_that_is_held_too_long_is_explained(tmp_path):
    with locked(tmp_path / "a"), pytest.raises(InputError, match="another program"):
        locked(tmp_path / "a", seconds=0.01).__enter__()


def test_a_replace_outlasts_a_scanner_that_holds_the_file(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(13, "in use")] * 2, Path.replace

    def held(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held)
    write_atomically(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"new"
