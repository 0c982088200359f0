"""Gathers the pinned wheels for another computer, which `start.py --wheels` installs with no network."""

import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from installer import checksums
from installer.pinning import applicable, pins
from installer.project import SetupError, say
from installer.pythons import pip


@dataclass(frozen=True)
class Platform:
    sys_platform: str
    system: str
    machine: str
    wheel_tags: tuple[str, ...]

    def markers(self, python: str) -> dict[str, str]:
        return {
            "os_name": "nt" if self.sys_platform == "win32" else "posix",
            "sys_platform": self.sys_platform,
            "platform_system": self.system,
            "platform_machine": self.machine,
            "python_version": python,
            "python_full_version": f"{python}.0",
        }


def _linux(machine: str) -> Platform:
    # pip does not work out that a wheel for an older glibc will do.
    tags = [f"manylinux_2_{glibc}_{machine}" for glibc in range(17, 40)] + [f"manylinux2014_{machine}"]
    return Platform("linux", "Linux", machine, tuple(tags))


PLATFORMS = {
    "windows": Platform("win32", "Windows", "AMD64", ("win_amd64",)),
    "macos": Platform("darwin", "Darwin", "arm64", ("macosx_14_0_arm64",)),
    "linux": _linux("x86_64"),
    "linux-arm": _linux("aarch64"),
}


def gather(name: str, python: str, purpose: str, folder: Path) -> None:
    """pip would judge each pin's marker by this computer, so the pins are chosen here and given to it bare."""
    platform = PLATFORMS[name]
    wanted = [pin.partition(";")[0].strip() for pin in applicable(pins(purpose), platform.markers(python))]
    shutil.rmtree(folder, ignore_errors=True)
    options = ["--no-deps", "--only-binary=:all:", "--implementation=cp", f"--python-version={python}"]
    options += [f"--platform={tag}" for tag in platform.wheel_tags]
    if not pip(sys.executable, "download", *options, "--dest", folder, *wanted):
        raise SetupError(f"not every package could be fetched for Python {python} on {name}. pip says why, above.")
    checksums.write(folder)
    say(f"Wrote {len(wanted)} wheels to {folder}. Copy it with Sequela's source, and there run:")
    say(f"    python installer/start.py --wheels {folder.name}")
