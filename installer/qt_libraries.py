"""The system libraries that Qt needs on Linux and its wheels do not carry."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from installer.project import say

# Each library, and the Debian package that has it.
ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
}
ON_X11 = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
}
FONT = "a font"


def provide() -> bool:
    """Install what is missing if we are root, or else print the command. Says whether Qt now has all it needs."""
    if sys.platform != "linux" or not (absent := missing()):
        return True
    commands = install_commands(absent)
    if commands and os.geteuid() == 0:
        say(f"Installing the system libraries that the window needs: {', '.join(absent)}")
        variables = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for command in commands:
            subprocess.run(command, stdin=subprocess.DEVNULL, stdout=2, env=variables)
        if not (absent := missing()):
            return True
    say(f"The window needs these, which this computer lacks: {', '.join(absent)}.")
    if commands:
        say("An administrator can install them with:\n    " + " && ".join(f"sudo {shlex.join(c)}" for c in commands))
    say("Commands that need no window, such as `run`, work without them.")
    return False


def missing() -> list[str]:
    on_x11 = os.environ.get("DISPLAY") and os.environ.get("QT_QPA_PLATFORM", "xcb") == "xcb"
    absent = [library for library in (*ALWAYS, *(ON_X11 if on_x11 else ())) if not _loads(library)]
    return absent + [FONT] * (not _has_font())


def install_commands(absent: list[str]) -> list[list[str]]:
    if shutil.which("apt-get"):
        packages = [(ALWAYS | ON_X11 | {FONT: "fonts-dejavu-core"})[name] for name in absent]
        return [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", *packages]]
    for manager in ("dnf", "zypper"):
        if shutil.which(manager):
            # RPM finds a package by what it provides.
            provides = ["font(dejavusans)" if name == FONT else f"{name}()(64bit)" for name in absent]
            return [[manager, "install", "-y", *provides]]
    return []


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    folders = (Path("/usr/share/fonts"), Path("/usr/local/share/fonts"))
    if any(any(folder.rglob("*.[ot]t[fc]")) for folder in folders):
        return True
    return bool(shutil.which("fc-list") and subprocess.run(["fc-list"], capture_output=True).stdout)
