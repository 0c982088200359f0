"""Progress on standard error, and Ctrl+C as a request to stop."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sequela.base.progress import Progress
from sequela.results.findings import Findings

SECONDS_BETWEEN_REPORTS = 0.2
LINE_WIDTH = 79


class _TerminalProgress(Progress):
    _last_report = 0.0

    def report(self, fraction: float, message: str = "", so_far: Callable[[], Findings] | None = None) -> None:
        if time.monotonic() - self._last_report > SECONDS_BETWEEN_REPORTS:
            self._last_report = time.monotonic()
            _overwrite_line(f"{fraction:4.0%} {message}")


def _overwrite_line(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{text:<{LINE_WIDTH}.{LINE_WIDTH}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """The first Ctrl+C asks the work to stop and keep what it has; a second ends the command."""
    progress = _TerminalProgress()

    def interrupt(*signal_details: object) -> None:
        if progress.cancelled:
            raise KeyboardInterrupt
        progress.cancel()

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        yield progress
    finally:
        signal.signal(signal.SIGINT, usual)
        _overwrite_line("")
