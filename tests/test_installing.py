"""scripts/environment.py and resolve_wheels.py, with the real pip and a folder of empty wheels."""

import importlib
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
# A project that needs nothing to be built: its backend hands over a wheel that is already there.
PROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
[project]
dependencies = ["llvmlite>=1", "stim>=1"]
"""
BACKEND = """
import shutil
def build_wheel(folder, *_, **__):
    shutil.copy("ours-1-py3-none-any.whl", folder)
    return "ours-1-py3-none-any.whl"
build_editable = build_wheel
"""


def make_wheel(folder, name, version, tag="py3-none-any", needs=()):
    metadata = [f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}"]
    metadata += [f"Requires-Dist: {each}" for each in needs]
    info = f"{name}-{version}.dist-info"
    with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as wheel:
        wheel.writestr(f"{info}/METADATA", "\n".join(metadata))
        wheel.writestr(f"{info}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}")
        wheel.writestr(f"{info}/RECORD", "")


def make_source(folder, name, version):
    """A source package that leaves the file `compiled` if pip so much as begins to build it."""
    source = folder.parent / f"{name}-{version}"
    source.mkdir()
    (source / "pyproject.toml").write_text(PROJECT.partition("[project]")[0])
    (source / "backend.py").write_text(f"open({str(folder / 'compiled')!r}, 'w')")
    with tarfile.open(folder / f"{source.name}.tar.gz", "w:gz") as archive:
        archive.add(source, source.name)


@pytest.fixture
def wheels(tmp_path, monkeypatch):
    """The only place where pip looks."""
    (tmp_path / "wheels").mkdir()
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", (tmp_path / "wheels").as_uri())
    return tmp_path / "wheels"


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "checkout"
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    (folder / "dsbp_gui/ui/app").mkdir(parents=True)
    (folder / "dsbp_gui/ui/app/preflight.py").write_text("def missing_libraries(x11): return []")
    (folder / "dsbp_gui/__init__.py").touch()
    (folder / "dsbp_gui/ui/launch.py").write_text("print('launched')")
    (folder / "pyproject.toml").write_text(PROJECT)
    (folder / "backend.py").write_text(BACKEND)
    (folder / "constraints.txt").write_text("llvmlite==2\nstim==2\n")
    make_wheel(folder, "ours", 1)
    return folder


def run(checkout):
    command, environment = [sys.executable, "scripts/run.py"], os.environ | {"PYTHONPATH": ""}
    return subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)


def installed(checkout):
    names = {path.stem for path in (checkout / ".venv").rglob("*.dist-info")}
    return {name for name in names if name.startswith(("llvmlite", "stim", "ours"))}


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module


def test_the_pins_are_taken_where_they_have_wheels(checkout, wheels):
    for version in (1, 2, 3):
        make_wheel(wheels, "llvmlite", version)
        make_wheel(wheels, "stim", version)
    assert run(checkout).stdout.splitlines()[1:] == ["launched"]
    assert installed(checkout) == {"llvmlite-2", "stim-2", "ours-1"}
    assert run(checkout).stdout == "launched\n"


def test_without_them_it_takes_other_wheels_or_no_stim_and_compiles_nothing(checkout, wheels):
    make_wheel(wheels, "llvmlite", 1)
    make_source(wheels, "llvmlite", 2)
    make_source(wheels, "stim", 2)
    said = run(checkout).stdout
    assert all(words in said for words in ("others were taken", "no ready-made Stim", "launched"))
    assert installed(checkout) == {"llvmlite-1", "ours-1"}
    assert not (wheels / "compiled").exists()


def test_with_no_wheel_at_all_it_gives_advice_and_leaves_nothing(checkout, wheels, script):
    make_source(wheels, "llvmlite", 2)
    done = run(checkout)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (1, script("systems").advice())
    assert "llvmlite" in done.stderr
    assert not (wheels / "compiled").exists()
    assert not (checkout / ".venv").exists()


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (("darwin", "x86_64", (3, 14)), "get the standard 64-bit Python 3.13,"),
        (("darwin", "arm64", (3, 9)), "get the standard 64-bit Python 3.14,"),
        (("win32", "AMD64", (3, 16)), "get the standard 64-bit Python 3.14,"),
        (("win32", "AMD64", (3, 12), False), "get the standard 64-bit Python 3.14,"),
        (("linux", "x86_64", (3, 12)), "Python 3.12 will do on Linux on x86-64, glibc 2.28 or"),
        (("linux", "riscv64", (3, 12)), "not ready-made for linux on riscv64"),
    ],
)
def test_the_advice_names_a_python_that_will_do(script, system, words):
    assert words in script("systems").advice_for(*system)


def test_markers_are_read_for_the_system_that_is_resolved(wheels, script):
    resolving, systems = script("resolve_wheels"), script("systems")
    make_wheel(wheels, "bar", 1, needs=["colours; sys_platform == 'win32'"])
    make_wheel(wheels, "colours", 1, "py3-none-win_amd64")
    needed = ["bar", "absent; sys_platform == 'linux'"]
    assert resolving.resolve(systems.WINDOWS, (3, 13), needed) == {"bar": "1", "colours": "1"}
    with pytest.raises(resolving.Unresolved, match="colours"):
        resolving.resolve(systems.WINDOWS_ON_ARM, (3, 13), needed)


def test_the_readme_lists_the_systems_that_are_checked(script):
    systems, readme = script("systems"), (ROOT / "README.md").read_text("utf-8")
    table = readme.partition("| with Stim |\n|---|---|---|\n")[2].partition("\n\n")[0]

    def span(pythons):
        return " to ".join(map(systems.dotted, (pythons[0], pythons[-1]))) if pythons else "none"

    assert table.splitlines() == [
        f"| {row.name} | {span(row.pythons)} | "
        f"{span([python for python in row.pythons if python <= row.newest_with_stim])} |"
        for row in systems.SYSTEMS
    ]
