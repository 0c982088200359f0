"""A folder that holds Debian 13 and Wine 10, in which Windows programs run as an ordinary user.

Debian 12's own Wine loads neither Qt nor NumPy. Nothing outside the folder is changed, and what is mounted in it is
seen only by the command that needs it.
"""

import os
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from installer.project import BUILD, ROOT

FOLDER_VARIABLE = "SEQUELA_WINE"
USER, USER_ID = "analyst", 4262
PYTHON, SOURCE, WHEELS = r"C:\Python311\python.exe", r"C:\src", r"C:\wheels"
_ENTER = 'mount -t proc proc "$0/proc"; mount -t sysfs -o ro sysfs "$0/sys"; mount --rbind /dev "$0/dev"; exec "$@"'
_VARIABLES = {
    "HOME": f"/home/{USER}",
    "USER": USER,
    "PATH": "/usr/bin:/usr/lib/wine",
    "LANG": "C.UTF-8",
    "WINEDEBUG": "-all",
    # No offers to install .NET or a browser, and no crash dialog that waits for ever.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase,mscms=n,b",
    "WINEPATH": str(PureWindowsPath(PYTHON).parent),
    "PIP_COMPILE": "0",
    "PIP_NO_INDEX": "1",
    "PIP_FIND_LINKS": WHEELS,
}


@dataclass(frozen=True)
class Machine:
    root: Path
    variables: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def usual(cls) -> "Machine":
        return cls(Path(os.environ.get(FOLDER_VARIABLE) or BUILD / "wine").absolute())

    def path(self, windows_path: str) -> Path:
        return self.root.joinpath(f"home/{USER}/.wine/drive_c", *PureWindowsPath(windows_path).parts[1:])

    def as_root(self, *command: str) -> None:
        self._enter(["chroot", str(self.root), "env", "DEBIAN_FRONTEND=noninteractive"], command)

    def run(self, *command: str, folder: str = "C:\\") -> None:
        inside = Path("/", self.path(folder).relative_to(self.root)) if self.path(folder).is_dir() else Path("/")
        variables = [f"{name}={value}" for name, value in {**_VARIABLES, **self.variables}.items()]
        user = f"--userspec={USER}:{USER}"
        self._enter(["chroot", user, str(self.root), "env", "-i", "-C", str(inside), *variables], command)

    def python(self, *words: str) -> None:
        self.run("wine", PYTHON, *words, folder=SOURCE)

    def copy_in(self, files: Iterable[Path], within: Path, windows_folder: str) -> None:
        for file in files:
            target = self.path(windows_folder) / file.relative_to(within)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(file, target)
        self.hand_over(windows_folder)

    def copy_source(self) -> None:
        """The files as they are now, committed or not. The environments of earlier runs stay."""
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        names = subprocess.run(listing, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.split("\0")
        files = [ROOT / name for name in names if (ROOT / name).is_file()]
        for top in {file.relative_to(ROOT).parts[0] for file in files}:
            shutil.rmtree(self.path(SOURCE) / top, ignore_errors=True)
        self.copy_in(files, ROOT, SOURCE)

    def hand_over(self, windows_folder: str) -> None:
        subprocess.run(["chown", "-Rh", f"{USER_ID}:{USER_ID}", self.path(windows_folder)], check=True)

    def _enter(self, way_in: list[str], command: tuple[str, ...]) -> None:
        entering = ["unshare", "--mount", "sh", "-ec", _ENTER, str(self.root), *way_in, *command]
        if code := subprocess.run(entering, stdin=subprocess.DEVNULL, stdout=2).returncode:
            raise subprocess.CalledProcessError(code, command)
