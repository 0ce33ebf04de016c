"""The systems and Pythons for which every dependency comes ready-made, as the README lists them.

`check_install.py systems` checks this table. An old Python must be able to run this file.
"""

import platform
import sys
import sysconfig
from typing import NamedTuple

OLDEST_PYTHON = (3, 11)


class System(NamedTuple):
    name: str
    sys_platform: str
    machine: str  # as environment markers spell it
    wheel_tags: tuple  # those that its oldest supported release accepts
    newest_python: tuple
    newest_with_stim: tuple = ()  # empty if Stim has no wheel for it
    oldest_python: tuple = OLDEST_PYTHON

    @property
    def pythons(self):
        return [(3, minor) for minor in range(self.oldest_python[1], self.newest_python[1] + 1)]


def _manylinux(machine, glibc_minor):
    tags = [f"manylinux_2_{minor}_{machine}" for minor in range(17, glibc_minor + 1)]
    return (*tags, f"manylinux2014_{machine}")


LINUX = System(
    "Linux on x86-64, glibc 2.34", "linux", "x86_64", _manylinux("x86_64", 34), (3, 15), (3, 14)
)
OLDER_LINUX = System(
    "Linux on x86-64, glibc 2.28", "linux", "x86_64", _manylinux("x86_64", 28), (3, 13), (3, 13)
)
LINUX_ON_ARM = System(
    "Linux on ARM, glibc 2.39", "linux", "aarch64", _manylinux("aarch64", 39), (3, 15)
)
MAC = System(
    "macOS 14 on Apple silicon", "darwin", "arm64", ("macosx_14_0_arm64",), (3, 15), (3, 14)
)
INTEL_MAC = System(
    "macOS 12 on Intel", "darwin", "x86_64", ("macosx_12_0_x86_64",), (3, 13), (3, 13)
)
WINDOWS = System("Windows on x86-64", "win32", "AMD64", ("win_amd64",), (3, 15), (3, 14))
WINDOWS_ON_ARM = System(
    "Windows on ARM", "win32", "ARM64", ("win_arm64",), (3, 14), oldest_python=(3, 12)
)
SYSTEMS = (LINUX, OLDER_LINUX, LINUX_ON_ARM, MAC, INTEL_MAC, WINDOWS, WINDOWS_ON_ARM)


def dotted(python):
    return f"{python[0]}.{python[1]}"


def advice():
    """What to do if the dependencies cannot be installed for the Python that is running."""
    is_usual = (
        sys.implementation.name == "cpython"
        and sys.maxsize > 2**32
        and not sysconfig.get_config_var("Py_GIL_DISABLED")
    )
    machine = platform.machine()
    if sys.platform == "win32":  # on ARM, Windows also runs a Python that was built for x86-64
        machine = "ARM64" if sysconfig.get_platform() == "win-arm64" else "AMD64"
    return advice_for(sys.platform, machine, sys.version_info[:2], is_usual)


def advice_for(sys_platform, machine, python, is_usual=True):
    """`is_usual` is false for a 32-bit or free-threaded Python, and for any but CPython."""
    rows = [row for row in SYSTEMS if (row.sys_platform, row.machine) == (sys_platform, machine)]
    if not rows:
        return (
            f"dsbp-gui's dependencies are not ready-made for {sys_platform} on {machine}; "
            "the README lists the systems for which they are."
        )
    oldest = rows[-1]
    if is_usual and python in oldest.pythons:
        return (
            f"Python {dotted(python)} will do on {oldest.name} or newer, so check the system's "
            "version, the network and pip's message above."
        )
    best = dotted(oldest.newest_with_stim or oldest.newest_python)
    return (
        f"dsbp-gui could not be installed for this Python ({dotted(python)}): get the standard "
        f"64-bit Python {best}, and run this script with it."
    )
