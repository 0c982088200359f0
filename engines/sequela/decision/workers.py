"""Shares numbered pieces of work among processes. What a piece gives never depends on who did it.

A model spends much of its time in Python, so threads gain less than processes. But a process takes seconds to start,
so short work gets threads.
"""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any, Protocol, TypeVar

from sequela.base.errors import InputError, Problem
from sequela.base.progress import Progress
from sequela.base.windows import lower_priority

Result = TypeVar("Result")
MOST_WORKERS = 60  # Windows can wait on no more
MOST_WORKERS_UNASKED = 8
CHUNK_SECONDS = 0.4
LARGEST_CHUNK = 500
SECONDS_WORTH_A_PROCESS = 4
MOST_THREADS = 3
_SECONDS_BETWEEN_LOOKS = 0.1
_starting = threading.Lock()


@dataclass(frozen=True)
class Workers:
    count: int | None = None
    """None suits the number to the work and the computer. One means this process alone."""
    scheduler: str | None = None
    """A Dask scheduler's address. Nothing else ever uses the network."""

    def __post_init__(self) -> None:
        if self.count is not None and not (isinstance(self.count, int) and 1 <= self.count <= MOST_WORKERS):
            raise InputError(Problem("Workers", f"{self.count} is out of range", f"Ask for 1 to {MOST_WORKERS}."))


class Pending(Protocol):
    def result(self, timeout: float) -> Any: ...


def in_chunks(
    work: Callable[[range], Result], items: range, progress: Progress, workers: Workers, fewest: int = 1
) -> Iterator[Result]:
    """The results of consecutive runs of items, in order. If cancelled, it just ends early.

    `fewest` is for work that takes hardly longer on that many items than on one.
    """
    if not items or progress.cancelled:
        return
    start = time.perf_counter()
    first = work(items[:fewest])
    seconds_each = max(time.perf_counter() - start, 1e-6) / len(items[:fewest])
    yield first
    size = min(max(int(CHUNK_SECONDS / seconds_each), 1), max(LARGEST_CHUNK, fewest))
    chunks = deque(items[at : at + size] for at in range(fewest, len(items), size))
    count = min(workers.count or _worthwhile_count(seconds_each * len(items)), len(chunks))
    if workers.scheduler is not None:
        from sequela.decision.cluster import cluster

        with cluster(workers.scheduler, work) as (submit, count):
            yield from _in_order(submit, chunks, count, progress)
    elif count > 1:
        try:
            with _submitting(work, ProcessPoolExecutor(count, _Context(), _begin)) as submit:
                yield from _in_order(submit, chunks, count, progress)
        except (OSError, BrokenExecutor, NotImplementedError):
            if not progress.cancelled:
                logging.getLogger("sequela").warning("A worker process failed, so this one is doing the rest alone.")
    elif workers.count is None and len(chunks) > 1:
        count = min(_cores(), MOST_THREADS)
        with _submitting(work, ThreadPoolExecutor(count)) as submit:
            yield from _in_order(submit, chunks, count, progress)
    while chunks and not progress.cancelled:
        yield work(chunks.popleft())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _worthwhile_count(seconds: float) -> int:
    return min(_cores(), MOST_WORKERS_UNASKED, int(seconds / SECONDS_WORTH_A_PROCESS))


def _in_order(
    submit: Callable[[range], Pending], chunks: deque[range], count: int, progress: Progress
) -> Iterator[Any]:
    """A chunk leaves `chunks` only when its result is in hand."""
    pending: deque[Pending] = deque()
    while chunks and not progress.cancelled:
        while len(pending) < min(3 * count, len(chunks)):
            pending.append(submit(chunks[len(pending)]))
        try:
            result = pending[0].result(_SECONDS_BETWEEN_LOOKS)
        except TimeoutError:
            continue
        pending.popleft()
        chunks.popleft()
        yield result


@contextmanager
def _submitting(work: Callable[[range], Any], pool: Executor) -> Generator[Callable[[range], Pending]]:
    try:
        yield lambda chunk: pool.submit(work, chunk)
    finally:
        pool.shutdown(cancel_futures=True)


class _Process(SpawnProcess):
    def start(self) -> None:
        # A spawned process runs the user's script again, unless there seems to be none.
        with _starting:
            script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
            try:
                super().start()
            finally:
                sys.modules["__main__"] = script


class _Context(SpawnContext):
    Process = _Process


def _begin() -> None:
    # Ctrl+C reaches every process in the terminal, but it is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    lower_priority()  # the window must get a core when it needs one
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
