"""Setting up a checkout with nothing but Python: a virtual environment, and Qt's libraries."""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
preflight = runpy.run_path(str(ROOT / "dsbp_gui" / "ui" / "app" / "preflight.py"))


def prepare(*extras):
    """Quick when there is nothing to do. Returns the environment's Python."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this is what tells an older Python so)
        sys.exit(f"dsbp-gui needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    _install_system_libraries()
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()[:16]
    stamps = [FOLDER / f"installed-{digest}-{extra}" for extra in ("base", *extras)]
    if not (PYTHON.exists() and all(stamp.exists() for stamp in stamps)):
        print("Installing into .venv, which takes a minute or two the first time.", flush=True)
        _create_environment()
        target = f".[{','.join(extras)}]" if extras else "."
        pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.call(
            [*pip, "--constraint", "constraints.txt", "--editable", target], cwd=ROOT
        ):
            sys.exit("pip could not install the dependencies; its message is above.")
        # pip compiles what it installs, but not a checkout; the first launch would have to.
        subprocess.call([PYTHON, "-m", "compileall", "-q", ROOT / "dsbp_gui"])
        for stamp in stamps:
            stamp.touch()
    return PYTHON


def _create_environment():
    if PYTHON.exists() and list(PYTHON.parent.glob("pip*")):
        return
    try:
        venv.create(FOLDER, with_pip=True, clear=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        # Debian ships Python without the part that puts pip into an environment.
        if not _as_root(["apt-get", "install", "-y", "python3-venv"]):
            sys.exit(
                "Python cannot make an environment. Run:\n\n    sudo apt-get install -y "
                "python3-venv"
            )
        venv.create(FOLDER, with_pip=True, clear=True, symlinks=True)


def _install_system_libraries():
    if missing := preflight["missing_libraries"](x11=True):
        command = preflight["install_command"](missing)
        if not (command and _as_root(command)):
            print(preflight["advice"](missing), end="\n\n", file=sys.stderr)


def _as_root(command):
    """Run a package manager if we may do so without asking for a password."""
    if not shutil.which(command[0]):
        return False
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if prefix and not (
        shutil.which("sudo") and subprocess.call([*prefix, "true"], stderr=subprocess.DEVNULL) == 0
    ):
        return False
    print(f"Installing system packages: {' '.join(command)}", flush=True)
    prefix += ["env", "DEBIAN_FRONTEND=noninteractive"]
    if command[0] == "apt-get":
        subprocess.call([*prefix, "apt-get", "update", "-qq"])
    return subprocess.call([*prefix, *command], stdout=subprocess.DEVNULL) == 0
