"""Watches and closes another process's window: under Xvfb on Linux, and on the real desktop on Windows."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installer.smoke.laptop import tool

if sys.platform == "win32":
    from installer.smoke import windows_desktop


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


def window_titles(process_id: int, variables: dict[str, str]) -> list[str]:
    if sys.platform == "win32":
        return list(windows_desktop.titles(process_id).values())
    return _output([*_search(process_id), "getwindowname", "%@"], variables).splitlines()


def processor_seconds(process_id: int) -> float:
    if sys.platform == "win32":
        return windows_desktop.processor_seconds(process_id)
    user, system = Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def close_window(process_id: int, variables: dict[str, str]) -> None:
    """As a user would, so that the program ends by itself."""
    if sys.platform == "win32":
        windows_desktop.close(process_id)
    else:
        _output([*_search(process_id), "windowfocus", "--sync"], variables)
        _output([tool("xdotool"), "key", "ctrl+q"], variables)


def _search(process_id: int) -> list[str]:
    return [tool("xdotool"), "search", "--all", "--onlyvisible", "--pid", str(process_id), "--name", "."]


def _output(command: list[str], variables: dict[str, str]) -> str:
    return subprocess.run(command, env=variables, capture_output=True, errors="replace", timeout=60).stdout
