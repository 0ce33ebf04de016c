import shutil
from dataclasses import replace

import pytest

from dsbp_gui.storage import digest
from dsbp_gui.workspace.event_files import EventFiles
from dsbp_gui.workspace.merging import merged
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import save_workspace
from dsbp_gui.workspace.state import first_workspace


def files_in(folder):
    shots = folder / "shots"
    return EventFiles("f", shots / "é.01", shots / "obs.01", None, digest(b"0110\n"), "4")


def holding(*files):
    return replace(first_workspace(), event_files=files)


@pytest.fixture
def home(tmp_path):
    files = files_in(tmp_path / "home")
    files.events.parent.mkdir(parents=True)
    files.events.write_bytes(b"0110\n")
    files.observables.write_bytes(b"1\n")
    save_workspace(holding(files), tmp_path / "home" / "a.dsbp")
    return tmp_path / "home"


@pytest.mark.parametrize("move", [shutil.move, shutil.copytree])
def test_files_that_moved_with_the_workspace_are_found(home, tmp_path, move):
    move(home, tmp_path / "away")
    assert open_workspace(tmp_path / "away" / "a.dsbp") == holding(files_in(tmp_path / "away"))


def test_files_are_found_when_the_workspace_moved_alone(home, tmp_path):
    shutil.move(home / "a.dsbp", tmp_path)
    assert open_workspace(tmp_path / "a.dsbp") == holding(files_in(home))


def test_other_files_of_the_same_names_are_not_taken_for_them(home, tmp_path):
    shutil.copytree(home, tmp_path / "away")
    files_in(tmp_path / "away").events.write_bytes(b"1111\n")
    assert open_workspace(tmp_path / "away" / "a.dsbp") == holding(files_in(home))


def test_missing_files_keep_their_paths(home):
    shutil.rmtree(home / "shots")
    assert open_workspace(home / "a.dsbp") == holding(files_in(home))


def test_a_merge_has_one_entry_for_each_model(tmp_path):
    def work(**names):
        return holding(*(EventFiles(model, tmp_path / name) for model, name in names.items()))

    base = work(a="old", b="old", c="old", closed="old")
    ours = work(a="ours", b="old", c="ours", d="ours")
    theirs = work(a="old", b="theirs", c="theirs", e="theirs", closed="old")
    assert merged(base, ours, theirs) == work(a="ours", b="theirs", c="ours", d="ours", e="theirs")
