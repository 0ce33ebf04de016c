"""Whether Qt can start here, found out before Qt aborts the process for the same reason.

This module uses the standard library alone, so that the set-up scripts can load it by its path.
"""

import ctypes
import os
import shutil
import sys

# A library, and its package for apt-get, dnf and pacman.
_ALWAYS = (
    ("libEGL.so.1", "libegl1", "libglvnd-egl", "libglvnd"),
    ("libGL.so.1", "libgl1", "libglvnd-glx", "libglvnd"),
    ("libfontconfig.so.1", "libfontconfig1", "fontconfig", "fontconfig"),
    ("libdbus-1.so.3", "libdbus-1-3", "dbus-libs", "dbus"),
    ("libglib-2.0.so.0", "libglib2.0-0", "glib2", "glib2"),
    ("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon", "libxkbcommon"),
)
_FOR_X11 = (
    ("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb", "libx11"),
    ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    ("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    ("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    ("libxcb-image.so.0", "libxcb-image0", "xcb-util-image", "xcb-util-image"),
    ("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    (
        "libxcb-render-util.so.0",
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    ("libxcb-util.so.1", "libxcb-util1", "xcb-util", "xcb-util"),
    *(
        (f"libxcb-{name}.so.{version}", f"libxcb-{name}{version}", "libxcb", "libxcb")
        for name, version in {
            "randr": 0,
            "render": 0,
            "shape": 0,
            "shm": 0,
            "sync": 1,
            "xfixes": 0,
            "xkb": 1,
        }.items()
    ),
)
_INSTALLERS = (
    ["apt-get", "install", "-y"],
    ["dnf", "install", "-y"],
    ["pacman", "-S", "--needed", "--noconfirm"],
)


def missing_libraries(*, x11: bool) -> list[tuple[str, ...]]:
    needed: list[tuple[str, ...]] = []
    if sys.platform == "linux":
        needed += _ALWAYS
        if x11:
            needed += _FOR_X11
    return [library for library in needed if not _loads(library[0])]


def install_command(missing: list[tuple[str, ...]]) -> list[str] | None:
    """The command that installs these libraries, or None if no known package manager is here."""
    for column, installer in enumerate(_INSTALLERS, 1):
        if shutil.which(installer[0]):
            return [*installer, *dict.fromkeys(library[column] for library in missing)]
    return None


def advice(missing: list[tuple[str, ...]]) -> str:
    names = ", ".join(library[0] for library in missing)
    command = install_command(missing)
    remedy = (
        f"Run:\n\n    sudo {' '.join(command)}"
        if command
        else "Install them with your package manager."
    )
    return f"Qt needs system libraries that are missing: {names}. {remedy}"


def obstacle(*, needs_display: bool) -> str | None:
    """Why Qt cannot start, in words for a user; None if it can."""
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    x11 = needs_display and sys.platform == "linux" and platform == "xcb"
    if missing := missing_libraries(x11=x11):
        return advice(missing)
    if x11 and not os.environ.get("DISPLAY"):
        return (
            "There is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. Start it from a "
            "desktop, connect with `ssh -X`, or use the `dsbp` command, which needs none."
        )
    return None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
