"""Another process that does chunks of one piece of work."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.context import SpawnProcess
from multiprocessing.reduction import ForkingPickler
from types import ModuleType
from typing import Any

from sequela.base.windows import lower_priority

_starting = threading.Lock()


class Helper:
    """Its methods raise OSError or EOFError if the process cannot start, fails, or has been stopped."""

    def __init__(self) -> None:
        self._pipe, theirs = multiprocessing.Pipe()
        self._process = SpawnProcess(target=_serve, args=(theirs,), daemon=True)
        # A spawned process runs the user's script again, unless there seems to be none.
        with _starting, theirs:
            script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
            try:
                self._process.start()
            finally:
                sys.modules["__main__"] = script

    def prepare(self, work: Callable[[range], Any], sample: range) -> None:
        """Returns once it has loaded the model, which takes seconds."""
        message = ForkingPickler.dumps(work)
        # On Windows the pipe's far end stays here until the process takes it, so it would not break if that died first.
        if self._pipe not in wait([self._pipe, self._process.sentinel]):
            raise EOFError
        self._pipe.recv()
        self._pipe.send_bytes(message)
        self(sample)

    def __call__(self, chunk: range) -> Any:
        self._pipe.send(chunk)
        return self._pipe.recv()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()


def _serve(pipe: Any) -> None:
    # Ctrl+C reaches every process in the terminal, but it is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    lower_priority()  # the window must get a core when it needs one
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # The parent then does the chunk itself, and so meets the same error and reports it.
    with suppress(Exception):
        pipe.send("started")
        work = pipe.recv()
        while True:
            pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
