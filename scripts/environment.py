"""Setting up a checkout with nothing but Python: a virtual environment, and Qt's libraries."""

import hashlib
import os
import re
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import systems

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CONSTRAINTS = ROOT / "constraints.txt"
preflight = runpy.run_path(str(ROOT / "dsbp_gui" / "ui" / "app" / "preflight.py"))
# Where llvmlite has no wheel, pip would otherwise set out to compile it, and LLVM with it.
_WHEELS_ONLY = "--only-binary=:all:"
# Some tools for development are pure Python, and come as source alone.
_NOTHING_LARGE_FROM_SOURCE = ("--prefer-binary", "--only-binary=llvmlite,numba,numpy,scipy,stim")


def prepare(*extras):
    """Install what is missing, and return the environment's Python. Quick if nothing is."""
    if sys.version_info < systems.OLDEST_PYTHON:
        sys.exit(systems.advice())
    _install_system_libraries()
    recipe = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes()
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()[:16]
    stamps = [FOLDER / f"installed-{digest}-{extra}" for extra in ("base", *extras)]
    if not (PYTHON.exists() and all(stamp.exists() for stamp in stamps)):
        print("Installing into .venv, which takes a minute or two the first time.", flush=True)
        _install(extras)
        # pip compiles what it installs, but not a checkout; the first launch would have to.
        subprocess.call([PYTHON, "-m", "compileall", "-q", ROOT / "dsbp_gui"])
        for stamp in stamps:
            stamp.touch()
    return PYTHON


def _install(extras):
    is_new = not (PYTHON.exists() and list(PYTHON.parent.glob("pip*")))
    if is_new:
        _create_environment()
    needed = project()["dependencies"]
    stim = [each for each in needed if re.match(r"stim\b", each)]
    if failure := _install_pinned_or_allowed(_WHEELS_ONLY, *(n for n in needed if n not in stim)):
        advice = systems.advice()
        if is_new:
            shutil.rmtree(FOLDER, ignore_errors=True)  # or another Python would go on using it
        else:
            advice += " To change Python, delete .venv first."
        sys.exit(f"{failure}\n\n{advice}")
    # Without its marker, so that a wheel is used as soon as there is one for this system.
    if _install_pinned_or_allowed(_WHEELS_ONLY, *(each.partition(";")[0] for each in stim)):
        print(
            "pip found no ready-made Stim for this Python and system. Everything works without "
            "it, except opening and building circuits.",
            flush=True,
        )
    if failure := _pip_install("--no-deps", "--editable", "."):
        sys.exit(f"{failure}\n\npip could not install dsbp-gui itself; its message is above.")
    tools = [each for extra in extras for each in project()["optional-dependencies"][extra]]
    if tools and (failure := _install_pinned_or_allowed(*_NOTHING_LARGE_FROM_SOURCE, *tools)):
        sys.exit(
            f"{failure}\n\npip could not install the tools for development; its message is above. "
            "The tests need a Python and a system for which the README lists Stim."
        )


def _install_pinned_or_allowed(*arguments):
    """Try the tested versions, and then any allowed ones. Returns what `_pip_install` does."""
    if not _pip_install("--constraint", CONSTRAINTS.name, *arguments):
        return ""
    failure = _pip_install(*arguments)
    if not failure:
        print("Some tested versions are not to be had here, so others were taken.", flush=True)
    return failure


def _pip_install(*arguments):
    """Returns pip's message if it fails, and "" if it succeeds."""
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments]
    done = subprocess.run(command, cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
    if done.returncode == 0:
        return ""
    return done.stderr.strip() or f"pip ended with status {done.returncode}."


def project():
    import tomllib  # not at the top, since a Python that is too old must get to be told so

    return tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def _create_environment():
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
