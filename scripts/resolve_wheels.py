"""Ask pip whether each system and Python in systems.py can be installed from wheels alone.

`check_install.py systems` runs this, in an environment that has pip and `packaging`.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from environment import CONSTRAINTS, project
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from systems import SYSTEMS, dotted

_PLATFORM_SYSTEMS = {"linux": "Linux", "darwin": "Darwin", "win32": "Windows"}


class Unresolved(Exception):
    """pip found no set of wheels. The text is the end of its message."""


def needed_on(system, python, requirements):
    """The requirements whose markers hold on that system, without the markers.

    pip would evaluate the markers for the machine that it runs on, whatever `--platform` says.
    """
    environment = {
        "os_name": "nt" if system.sys_platform == "win32" else "posix",
        "sys_platform": system.sys_platform,
        "platform_system": _PLATFORM_SYSTEMS[system.sys_platform],
        "platform_machine": system.machine,
        "python_version": dotted(python),
        "python_full_version": f"{dotted(python)}.0",
        "extra": "",
    }
    needed = set()
    for requirement in map(Requirement, requirements):
        if requirement.marker is None or requirement.marker.evaluate(environment):
            requirement.marker = None
            needed.add(str(requirement))
    return needed


def resolve(system, python, requirements, pip_options=()):
    """The version of each package that pip would install there."""
    wanted = needed_on(system, python, requirements)
    while True:
        packages = _dry_run(system, python, wanted, pip_options)
        versions = {canonicalize_name(each["name"]): each["version"] for each in packages}
        # The packages have markers of their own, so pip may have left out what they need there.
        indirect = [text for each in packages for text in each.get("requires_dist", ())]
        unmet = {
            text for text in needed_on(system, python, indirect) if not _is_met(text, versions)
        }
        if unmet <= wanted:
            return versions
        wanted |= unmet


def _is_met(text, versions):
    requirement = Requirement(text)
    version = versions.get(canonicalize_name(requirement.name))
    return version is not None and requirement.specifier.contains(version, prereleases=True)


def _dry_run(system, python, requirements, pip_options):
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--ignore-installed"]
        command += ["--quiet", "--only-binary=:all:", "--target", folder, "--report", report]
        command += [f"--platform={tag}" for tag in system.wheel_tags]
        command += [f"--python-version={dotted(python)}", *pip_options, *sorted(requirements)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            errors = [line for line in done.stderr.splitlines() if line.startswith("ERROR")]
            raise Unresolved(errors[-1] if errors else done.stderr)
        return [each["metadata"] for each in json.loads(report.read_text("utf-8"))["install"]]


def check(system, python):
    """Whether the table's claim holds, and a line that says what was found."""
    requirements = project()["dependencies"]
    try:
        try:
            source = "the pins"
            versions = resolve(system, python, requirements, ["--constraint", CONSTRAINTS])
        except Unresolved:
            source = "the ranges"
            versions = resolve(system, python, requirements)
    except Unresolved as error:
        return False, str(error)
    names = ("numba", "pyside6-essentials", "stim")
    found = ", ".join(f"{name} {versions.get(name, 'left out')}" for name in names)
    claims_stim = python <= system.newest_with_stim
    return claims_stim == ("stim" in versions), f"from {source}: {found}"


def main():
    failures = 0
    for system in SYSTEMS:
        for python in system.pythons:
            holds, found = check(system, python)
            if not holds:
                failures += 1
            mark = "ok" if holds else "FAILED"
            print(f"{mark:6} {system.name}, Python {dotted(python)}: {found}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
