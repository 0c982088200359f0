"""Why a file cannot be read or saved, in words that are true on Windows too, whose error codes mislead."""

import errno
import os
import re
import sys
from pathlib import Path

ON_WINDOWS = sys.platform == "win32"
LONGEST_WINDOWS_PATH = 259
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_NOT_FOUND = (errno.ENOENT, errno.ENOTDIR)
_SHORTER = "Use a shorter name, or a folder that is less deep."

Fault = tuple[str, str]
"""What is wrong, and its remedy."""


def name_fault(name: str) -> Fault | None:
    """Windows would refuse such a name, or else write to a device or a hidden stream and report success."""
    if not ON_WINDOWS:
        return None
    if device := _DEVICE.fullmatch(name):
        return f'Windows keeps the name "{device[1]}" for a device', "Choose another name."
    if forbidden := _FORBIDDEN.search(name):
        return f"Windows does not allow {forbidden[0]!r} in a name", 'Choose a name without < > : " | ? or *.'
    return None


def reading_fault(path: Path, error: OSError) -> Fault:
    if fault := name_fault(path.name) or _length_fault(path, error):
        return fault
    if error.errno in _NOT_FOUND:
        return "there is no such file", "Check its name and folder."
    remedy = "Check that it is a file you may read, and that no other program has it locked."
    return f"it cannot be read ({_reason(error)})", remedy


def folder_fault(longest: Path, error: OSError) -> Fault:
    """A new file could not be made. `longest` is the longest path that was needed."""
    if fault := _length_fault(longest, error) or _space_fault(error):
        return fault
    if not os.path.isdir(longest.parent):  # noqa: PTH112 (Path.is_dir can raise)
        return "its folder is missing", "Create the folder, or save to one that exists."
    # Controlled folder access answers that the file is not found.
    if error.errno in (*_NOT_FOUND, errno.EACCES, errno.EPERM, errno.EROFS, errno.EBADF):
        ask = " If it should be yours to write in, ask IT to allow Sequela under Controlled folder access." * ON_WINDOWS
        return "its folder is read-only or protected", f"Save to another folder.{ask}"
    return _reason(error), "Save under another name, or in another folder."


def replacing_fault(target: Path, error: OSError) -> Fault:
    remedy = "Close it in Excel or any other program, or save under another name or in another folder."
    held = "another program has it open, or you may not change it" if isinstance(error, PermissionError) else ""
    return _length_fault(target, error) or _space_fault(error) or (held or _reason(error), remedy)


def _length_fault(path: Path, error: OSError) -> Fault | None:
    length = len(str(path.absolute()))
    if error.errno == errno.ENAMETOOLONG or len(path.name) > 255:
        return "its name is too long", _SHORTER
    if ON_WINDOWS and length > LONGEST_WINDOWS_PATH and error.errno in (*_NOT_FOUND, errno.EINVAL):
        return f"its path needs {length} characters, and Windows usually allows {LONGEST_WINDOWS_PATH}", _SHORTER
    return None


def _space_fault(error: OSError) -> Fault | None:
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    return ("the disk is full", "Free some disk space, or save to another drive.") if is_full else None


def _reason(error: OSError) -> str:
    return str(error.strerror or error).rstrip(". ")
