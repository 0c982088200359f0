"""Another process's windows and processor time, on Windows."""

import ctypes
import struct
import sys
from ctypes import wintypes

assert sys.platform == "win32"

_CLOSE, _PROCESSES = 0x10, 5
_PROCESS = struct.Struct("<I36xqq24xQ")
_user, _system = ctypes.WinDLL("user32"), ctypes.WinDLL("ntdll")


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
    """From the list of all processes, since Wine's GetProcessTimes knows only the caller."""
    listing, start = ctypes.create_string_buffer(2**23), 0
    _system.NtQuerySystemInformation(_PROCESSES, listing, len(listing), None)
    while True:
        length, user, kernel, number = _PROCESS.unpack_from(listing, start)
        if number == process_id:
            return float(user + kernel) / 1e7
        if not length:
            return 0
        start += length
