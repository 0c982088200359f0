"""How long work reports to whoever started it, and learns that it should stop."""

import threading
from collections.abc import Callable
from typing import Any


class CancelledError(Exception):
    """Raised by work that was stopped and has nothing worth returning."""


class Progress:
    """This one tells nobody. The window and the command line each have a subclass that shows it."""

    def __init__(self) -> None:
        self._stop = threading.Event()

    def report(self, fraction: float, message: str = "", so_far: Callable[[], Any] | None = None) -> None:
        """`so_far` gives the findings until now. It is called, before this returns, only if they are wanted."""

    def cancel(self) -> None:
        self._stop.set()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def stop_if_cancelled(self) -> None:
        if self.cancelled:
            raise CancelledError


class Compiling:
    """A kernel compiles inside whichever run first needs it, far from any `Progress`. So there is just one of these."""

    fraction: float | None = None
    """None unless a kernel is being compiled."""


COMPILING = Compiling()
