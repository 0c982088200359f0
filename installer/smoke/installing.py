"""Checks the Windows installer. It installs and removes Sequela, and so refuses to run where Sequela is installed."""

import os
import subprocess
import sys
import winreg
from dataclasses import dataclass
from pathlib import Path

from installer.bundling.bundle import installer_path
from installer.project import MAIN_EXAMPLE
from installer.smoke.expecting import LONGEST_WAIT_SECONDS, require, wait_until
from installer.smoke.laptop import Laptop, finish

assert sys.platform == "win32"

_UNINSTALL = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\Sequela"
_OPENER = r"Software\Classes\Sequela.Study\shell\open\command"
_STUDY = "my study.sequela"


@dataclass(frozen=True)
class Installation:
    options: str
    folder: Path
    profile: Path
    hive: int

    def install(self, more: str = "") -> int:
        return subprocess.run(f'"{installer_path()}" /S {self.options} {more}', timeout=LONGEST_WAIT_SECONDS).returncode

    def registered(self, key: str, name: str) -> str | None:
        try:
            with winreg.OpenKey(self.hive, key) as opened:
                return str(winreg.QueryValueEx(opened, name)[0])
        except FileNotFoundError:
            return None

    def shortcuts(self) -> int:
        return len(list((self.profile / "Microsoft/Windows/Start Menu/Programs").glob("Sequela*.lnk")))

    def begin(self, laptop: Laptop) -> None:
        require(not self.folder.exists() and not self.registered(_UNINSTALL, "InstallLocation"), "Sequela is installed")
        require(self.install() == 0, "it did not install")
        finish(laptop.start(self.folder / "sequela.exe", "export", MAIN_EXAMPLE, "-o", self.folder / _STUDY))
        self.require_working(laptop)

    def require_working(self, laptop: Laptop) -> None:
        opener = f'"{self.folder / "sequela-window.exe"}" "%1"'
        require(self.registered(_OPENER, "") == opener, "studies do not open in the window")
        require(self.registered(_UNINSTALL, "InstallLocation") == str(self.folder), "it is not among the apps")
        require(self.shortcuts() == 2, "the Start menu lacks it")
        require(not list(self.folder.glob("~*")), "the installer left its working folders")
        finish(laptop.start(self.folder / "sequela.exe", "list", self.folder / _STUDY))

    def end(self) -> None:
        # The uninstaller starts a copy of itself, and returns.
        subprocess.run([self.folder / "uninstall.exe", "/S"], check=True)
        wait_until(lambda: self.registered(_UNINSTALL, "InstallLocation") is None)
        left = [file.name for file in self.folder.iterdir()]
        require(left == [_STUDY], f"it left {left}")
        require(not self.shortcuts() and not self.registered(_OPENER, ""), "it left a shortcut or the file type")
        (self.folder / _STUDY).unlink()
        self.folder.rmdir()


def _folder(variable: str, *parts: str) -> Path:
    return Path(os.environ[variable], *parts)


OWN = Installation("", _folder("LOCALAPPDATA", "Programs/Sequela"), _folder("APPDATA"), winreg.HKEY_CURRENT_USER)
SHARED = Installation(
    "/AllUsers", _folder("PROGRAMFILES", "Sequela"), _folder("PROGRAMDATA"), winreg.HKEY_LOCAL_MACHINE
)


def installations(laptop: Laptop) -> None:
    """It installs for one user and for all, side by side; a failed upgrade harms nothing; removal spares studies."""
    OWN.begin(laptop)
    require(OWN.install(f"/D={laptop.bundle / 'README.txt' / 'Sequela'}") == 2, "it installed inside a file")
    OWN.require_working(laptop)
    with (OWN.folder / "uninstall.exe").open("rb"):
        require(OWN.install() == 2, "it replaced a file that was in use")
    OWN.require_working(laptop)
    require(OWN.install() == 0, "it did not upgrade")
    SHARED.begin(laptop)
    SHARED.end()
    OWN.require_working(laptop)
    OWN.end()
