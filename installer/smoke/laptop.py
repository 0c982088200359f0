"""Stands in for a locked-down laptop.

Everywhere, the program runs from a folder with spaces and accents, with nothing on the PATH and an empty cache. On
Linux it also runs as an ordinary user, who cannot write in that folder and has no network.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from installer.bundling.contents import COMMAND
from installer.project import SetupError
from installer.smoke.expecting import LONGEST_WAIT_SECONDS

IS_CONFINED = sys.platform == "linux"
NOBODY = 65534


@dataclass(frozen=True)
class Laptop:
    scratch: Path
    bundle: Path
    home: Path
    documents: Path
    temporary: Path

    @classmethod
    def unpack(cls, archive: Path, scratch: Path) -> "Laptop":
        programs = scratch / "Programmes de l'État (lecture seule)"
        shutil.unpack_archive(archive, programs)
        if IS_CONFINED:
            subprocess.run(["chmod", "-R", "a+rX,a-w", scratch], check=True)
        return cls(scratch, programs / "Sequela", *(users_folder(scratch) for _ in range(3)))

    def start(self, *command: str | Path, **variables: str) -> subprocess.Popen[str]:
        if IS_CONFINED:
            user = (f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups")
            command = (tool("unshare"), "--net", tool("setpriv"), *user, *command)
        return subprocess.Popen(
            command,
            cwd=self.documents,
            env=self._variables() | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            errors="replace",
        )

    def run(self, *words: str) -> tuple[str, str]:
        """The standard output and standard error of `sequela WORDS`, which must succeed."""
        return finish(self.start(self.bundle / COMMAND, *words))

    def json(self, *words: str) -> Any:
        return json.loads(self.run(*words, "--json")[0])

    def _variables(self) -> dict[str, str]:
        own = {"PATH": str(self.temporary), "HOME": str(self.home)}
        own |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self.temporary))
        if sys.platform == "win32":
            # Windows finds a user's folders without HOME, and cannot do without its other variables.
            return {**os.environ, **own, "NUMBA_CACHE_DIR": str(self.home)}
        return own


def users_folder(scratch: Path) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="Zoë's ", dir=scratch))
    if IS_CONFINED:
        shutil.chown(folder, NOBODY, NOBODY)
    return folder


def finish(process: subprocess.Popen[str]) -> tuple[str, str]:
    try:
        output, errors = process.communicate(timeout=LONGEST_WAIT_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        raise SetupError(f"{process.args!r} did not finish.") from None
    if process.returncode or "Traceback" in errors:
        raise SetupError(f"{process.args!r} exited with {process.returncode}:\n{errors}")
    return output, errors


def tool(name: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise SetupError(f"the smoke test needs `{name}`. On Debian: apt-get install util-linux xvfb xdotool")
    return path
