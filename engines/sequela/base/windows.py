"""What Windows must be asked directly, since Python has no call for it. Elsewhere, each does the usual thing."""

import os
import sys
from pathlib import Path

if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import wintypes

    _READ, _WRITE, _SHARE_ALL, _OPEN_EXISTING = 0x80000000, 0x40000000, 7, 3
    _ACCESS_LIST, _BELOW_NORMAL_PRIORITY = 4, 0x4000
    _kernel, _security = (ctypes.WinDLL(name, use_last_error=True) for name in ("kernel32", "advapi32"))
    _kernel.CreateFileW.restype = _kernel.GetCurrentProcess.restype = wintypes.HANDLE

    def _open(path: str | Path, access: int, sharing: int) -> int:
        handle = _kernel.CreateFileW(str(path), wintypes.DWORD(access), sharing, None, _OPEN_EXISTING, 0, None)
        if handle == wintypes.HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)

    def open_shared(path: str, flags: int) -> int:
        """An opener for reading. Python's own is refused by a holder that may delete the file, as OneDrive can."""
        return _open(path, _READ, _SHARE_ALL)

    def require_unheld(path: Path) -> None:
        """Raises PermissionError if another program has the file open, which would stop its replacement."""
        os.close(_open(path, _READ | _WRITE, 0))

    def copy_permissions(source: Path, target: Path) -> None:
        """As far as the drive has any."""
        size = wintypes.DWORD()
        _security.GetFileSecurityW(str(source), _ACCESS_LIST, None, 0, ctypes.byref(size))
        descriptor = ctypes.create_string_buffer(size.value)
        if size.value and _security.GetFileSecurityW(str(source), _ACCESS_LIST, descriptor, size, ctypes.byref(size)):
            _security.SetFileSecurityW(str(target), _ACCESS_LIST, descriptor)

    def lower_priority() -> None:
        _kernel.SetPriorityClass(wintypes.HANDLE(_kernel.GetCurrentProcess()), _BELOW_NORMAL_PRIORITY)

else:
    import shutil

    def open_shared(path: str, flags: int) -> int:
        return os.open(path, flags)

    def require_unheld(path: Path) -> None:
        """Here, a file can be replaced whoever has it open."""

    def copy_permissions(source: Path, target: Path) -> None:
        shutil.copymode(source, target)

    def lower_priority() -> None:
        os.nice(5)
