"""Another process's windows and processor time, on Windows."""

import ctypes
import sys
from ctypes import wintypes

assert sys.platform == "win32"

_CLOSE, _QUERY_LIMITED = 0x10, 0x1000
_user, _kernel = ctypes.WinDLL("user32"), ctypes.WinDLL("kernel32")
_kernel.OpenProcess.restype = wintypes.HANDLE


def titles(process_id: int) -> dict[int, str]:
    """Of its visible windows, by handle."""
    found = {}

    def visit(handle: int, _: int) -> bool:
        window, owner, title = wintypes.HWND(handle), wintypes.DWORD(), ctypes.create_unicode_buffer(500)
        _user.GetWindowThreadProcessId(window, ctypes.byref(owner))
        if owner.value == process_id and _user.IsWindowVisible(window) and _user.GetWindowTextW(window, title, 500):
            found[handle] = title.value
        return True

    _user.EnumWindows(ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)(visit), 0)
    return found


def close(process_id: int) -> None:
    for handle in titles(process_id):
        _user.PostMessageW(wintypes.HWND(handle), _CLOSE, 0, 0)


def processor_seconds(process_id: int) -> float:
    process = wintypes.HANDLE(_kernel.OpenProcess(_QUERY_LIMITED, False, process_id))
    created, ended, system, user = (ctypes.c_uint64() for _ in range(4))
    _kernel.GetProcessTimes(process, *map(ctypes.byref, (created, ended, system, user)))
    _kernel.CloseHandle(process)
    return (system.value + user.value) / 1e7
