"""The installed command, as a process of its own; on Linux, in a real X11 window."""

import os
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from importlib.metadata import entry_points

import pytest

from dsbp_gui.ui import launch
from dsbp_gui.ui.app import console, preflight
from dsbp_gui.workspace.opening import open_workspace
from tests.support import errors_of, eventually

COMMAND = [sys.executable, "-m", "dsbp_gui.ui.launch"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="X11 is for Linux")


def environment(**extra):
    hidden = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    return {name: value for name, value in os.environ.items() if name not in hidden} | extra


@pytest.fixture
def display():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")) and not os.environ.get("CI"):
        pytest.skip("needs Xvfb and xdotool")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield environment(DISPLAY=f":{server.stdout.readline().strip()}")
        server.terminate()


@linux_only
def test_keys_in_a_real_window_survive_a_kill_with_two_windows_open(display, private_state):
    def xdotool(*arguments):
        done = subprocess.run(
            ["xdotool", *arguments], env=display, capture_output=True, text=True, check=False
        )
        return done.stdout.split()

    def windows(title):
        return xdotool("search", "--onlyvisible", "--name", title)

    def autosaved():
        return sorted(errors_of(open_workspace(p)) for p in private_state.glob("autosave/*.dsbp"))

    def type_into(window, *keys):
        xdotool(
            "windowraise", window, "windowfocus", "--sync", window, "sleep", "0.5", "key", *keys
        )

    with subprocess.Popen([*COMMAND, "five-qubit"], env=display) as process:
        try:
            (first,) = eventually(lambda: windows("^Untitled .* dsbp-gui"))
            type_into(first, "Down", "Down", "Down", "Down", "y", "ctrl+shift+n")
            (second,) = eventually(lambda: set(windows("^Untitled .* dsbp-gui")) - {first})
            type_into(second, "Down", "z")
            eventually(lambda: autosaved() == ["Y4", "Z1 X2"])
        finally:
            process.kill()
    with subprocess.Popen(COMMAND, env=display) as process:
        try:
            eventually(lambda: len(windows(r"^Untitled\* ")) == 2)
            assert autosaved() == ["Y4", "Z1 X2"]
        finally:
            process.kill()


@linux_only
@pytest.mark.parametrize(("extra", "words"), [({}, "no display"), ({"DISPLAY": ":4321"}, ":4321")])
def test_without_a_display_it_explains_itself(extra, words):
    if preflight.missing_libraries(x11=True):
        pytest.skip("the missing X11 libraries are reported first")
    done = subprocess.run(
        COMMAND, env=environment(**extra), capture_output=True, text=True, check=False
    )
    assert done.returncode == 1
    assert words in done.stderr.splitlines()[-1]


@linux_only
def test_a_missing_library_gets_the_line_to_run(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(preflight, "_loads", lambda name: "cursor" not in name)
    monkeypatch.setattr(shutil, "which", lambda name: name == "apt-get")
    assert preflight.obstacle(needs_display=True).endswith("sudo apt-get install -y libxcb-cursor0")


@pytest.mark.parametrize(
    ("arguments", "obstacle", "words"),
    [
        (["--wrong"], None, "unrecognized arguments"),
        ([], lambda **_: "No screen.", "No screen."),
        ([], lambda **_: __import__("a_missing_library"), "a_missing_library"),
    ],
)
def test_without_a_console_a_failed_start_is_shown_in_a_box(
    monkeypatch, arguments, obstacle, words
):
    boxes = []
    monkeypatch.setattr(console, "native_message", boxes.append)
    monkeypatch.setattr(launch, "obstacle", obstacle)
    with redirect_stdout(None), redirect_stderr(None), pytest.raises(SystemExit) as leaving:
        launch.main(arguments)
    assert (leaving.value.code > 0, len(boxes), words in boxes[0]) == (True, 1, True)


def test_the_window_is_installed_as_a_program_without_a_console():
    assert len(entry_points(group="gui_scripts", name="dsbp-gui")) == 1
