"""Signs a Windows bundle with the command that the builder names. Application control judges every library."""

import os
import struct
import subprocess
from pathlib import Path

from installer.project import say

COMMAND_VARIABLE = "SEQUELA_SIGN"
_CERTIFICATES_64_BIT = 168
"""How far after the PE signature the table of certificates is described."""


def command() -> str:
    """A shell command, to which one file's path is added. Empty if nothing is to be signed."""
    return os.environ.get(COMMAND_VARIABLE, "")


def sign(files: list[Path]) -> None:
    """Those that their publishers signed stay as they are."""
    unsigned = [file for file in files if file.suffix.lower() in (".exe", ".dll", ".pyd") and not _is_signed(file)]
    if not command():
        say(f"Unsigned programs and libraries: {len(unsigned)}. To sign them, set {COMMAND_VARIABLE}.")
        return
    for file in unsigned:
        subprocess.run(f'{command()} "{file}"', shell=True, check=True)


def _is_signed(file: Path) -> bool:
    with file.open("rb") as program:
        head = program.read(4096)
    (header,) = struct.unpack_from("<I", head, 0x3C)
    is_32_bit = head[header + 24 : header + 26] == b"\x0b\x01"
    _, size = struct.unpack_from("<II", head, header + _CERTIFICATES_64_BIT - 16 * is_32_bit)
    return bool(size)
