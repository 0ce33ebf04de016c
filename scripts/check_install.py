"""Install into a clean environment outside the checkout, and use the window from there.

python scripts/check_install.py [wheel] [git] [lowest] [systems]

`wheel` is the default. `git` installs the last commit. `lowest` installs the oldest allowed version
of each dependency, and runs the tests. `systems` installs nothing of ours: it resolves wheels for
each system and Python that the README lists.
"""

import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from environment import CONSTRAINTS, FOLDER, PYTHON, ROOT, project

# Runs the `dsbp-gui` entry point, and acts in its window once it is up.
PROBE = """
import sys
from importlib.metadata import entry_points
from PySide6.QtCore import QTimer
import dsbp_gui
from dsbp_gui.ui.app import application

assert dsbp_gui.__file__.startswith(sys.prefix), dsbp_gui.__file__
open_windows = application.open_windows

def open_and_use(*arguments):
    sys.excepthook = lambda *error: (sys.__excepthook__(*error), __import__("os")._exit(1))
    (window,) = open_windows(*arguments)
    assert not window.windowIcon().pixmap(32).isNull()
    lessons = [a for a in window.commands.menu("Lessons").actions() if a.text()[:1].isdigit()]
    assert len(lessons) == 10
    lessons[6].trigger()
    window.simulate.start_button.click()

    def finish():
        if not (window.simulate.control.running or window.simulate.chart.updating):
            assert len(window.simulate.chart.spots) == 39
            print("The installed window has its icon and lessons, and ran a simulation.")
            window.close()

    timer = QTimer(window, interval=200)
    timer.timeout.connect(finish)
    timer.start()

application.open_windows = open_and_use
(command,) = entry_points(group="gui_scripts", name="dsbp-gui")
sys.exit(command.load()([]))
"""


def lowest_versions():
    return [
        re.sub(r">=([^,;]+)[^;]*", r"==\1", each, count=1) for each in project()["dependencies"]
    ]


def check(kind):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        environment = {**os.environ, "DSBP_STATE_DIR": str(folder / "state")}

        def run(*command):
            subprocess.run(command, cwd=folder, env=environment, check=True, timeout=600)

        venv.create(folder / "venv", with_pip=True, symlinks=os.name != "nt")
        python = folder / "venv" / PYTHON.relative_to(FOLDER)
        pip = [python, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        if kind == "systems":
            # An old pip checks a package's Requires-Python against the Python that runs it.
            run(*pip, "install", "--upgrade", "pip", "packaging")
            if subprocess.call([python, ROOT / "scripts" / "resolve_wheels.py"]):
                sys.exit("The README claims a system or a Python for which there are no wheels.")
            return
        if kind == "lowest":
            run(*pip, "install", *lowest_versions(), "--editable", f"{ROOT}[test]")
            tests = [python, "-m", "pytest", "-q", "--numprocesses=auto", "--dist=worksteal"]
            subprocess.run(tests, cwd=ROOT, check=True)
            return
        source = f"git+{ROOT.as_uri()}"
        if kind == "wheel":
            run(*pip, "wheel", "--no-deps", ROOT)
            (source,) = folder.glob("*.whl")
        run(*pip, "install", "--no-compile", "--constraint", CONSTRAINTS, source)
        run(python.with_name("dsbp"), "decode", "five-qubit", "--error", "Y4")
        run(python.with_name("dsbp-gui"), "--help")
        run(python, "-c", PROBE)


if __name__ == "__main__":
    kinds = sys.argv[1:] or ["wheel"]
    if not set(kinds) <= {"wheel", "git", "lowest", "systems"}:
        sys.exit(__doc__)
    for kind in kinds:
        check(kind)
