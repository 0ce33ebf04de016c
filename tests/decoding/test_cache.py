"""The kernels' cache, tried on a small kernel of the same build in a process of its own."""

import os
import subprocess
import sys

import pytest

OUTER = """
from dsbp_gui.decoding.batch.compiler import kernel
from toy import inner
@kernel
def run():
    return inner.part()
"""
INNER = """
from dsbp_gui.decoding.batch.compiler import inlined
from toy.constants import (
    VALUE,
)
@inlined
def part():
    return VALUE
"""
FULL_DISK = """
from numba.core.caching import IndexDataCacheFile
def full(*_):
    raise OSError(28, "No space left on device")
IndexDataCacheFile._save_data = full
"""


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    sources = {"__init__": "", "outer": OUTER, "inner": INNER, "constants": "VALUE = 1"}
    for name, text in sources.items():
        (tmp_path / "toy" / f"{name}.py").write_text(text)

    def run(before=""):
        """The kernel's result, and whether it came from the disk."""
        program = f"{before}\nfrom toy.outer import run\nprint(run(), len(run.stats.cache_hits))"
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", program]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert run() == ["1", "0"]
    return run


def test_a_change_in_any_source_is_noticed_even_if_the_disk_was_full(toy, tmp_path):
    assert toy() == ["1", "1"]
    (tmp_path / "toy" / "constants.py").write_text("VALUE = 2")
    assert [toy(FULL_DISK), toy(), toy()] == [["2", "0"], ["2", "0"], ["2", "1"]]
    assert len(list(tmp_path.glob("cache/*/*.nbc"))) == 1


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_truncated_file_costs_one_recompilation(toy, tmp_path, suffix):
    (file,) = tmp_path.glob(f"cache/*/*.{suffix}")
    file.write_bytes(file.read_bytes()[:40])
    assert [toy(), toy()] == [["1", "0"], ["1", "1"]]
