"""Finds and closes another process's window: under Xvfb on Linux, and on the real desktop on Windows."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from installer.smoke.laptop import tool


@contextmanager
def display() -> Iterator[dict[str, str]]:
    """The environment variables that lead to it."""
    if sys.platform != "linux":
        yield {}
        return
    command = [tool("Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout
            yield {"DISPLAY": f":{server.stdout.readline().strip()}"}
        finally:
            server.terminate()


def window_titles(process_id: int, variables: dict[str, str]) -> str:
    if sys.platform == "win32":
        script = f"(Get-Process -Id {process_id}).MainWindowTitle"
        return _output(["powershell", "-NoProfile", "-Command", script], None)
    return _output([*_search(process_id), "getwindowname", "%@"], variables)


def close_window(process_id: int, variables: dict[str, str]) -> None:
    """As a user would, so that the program ends by itself."""
    if sys.platform == "win32":
        _output(["taskkill", "/PID", str(process_id)], None)
    else:
        _output([*_search(process_id), "windowfocus", "--sync"], variables)
        _output([tool("xdotool"), "key", "ctrl+q"], variables)


def _search(process_id: int) -> list[str]:
    return [tool("xdotool"), "search", "--all", "--onlyvisible", "--pid", str(process_id), "--name", "."]


def _output(command: list[str], variables: dict[str, str] | None) -> str:
    return subprocess.run(command, env=variables, capture_output=True, errors="replace", timeout=60).stdout
