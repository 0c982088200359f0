"""How a check fails."""

import time
from collections.abc import Callable

from installer.project import SetupError

LONGEST_WAIT_SECONDS = 900


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise SetupError(fault)


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while not condition():
        require(time.monotonic() < deadline, "it took too long")
        time.sleep(0.2)
