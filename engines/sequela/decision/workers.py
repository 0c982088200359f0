"""Shares numbered pieces of work among threads and processes. What a piece gives never depends on who did it.

Only a model's kernel lets other threads run, so threads gain less than processes. But a process takes seconds to start.
So short work gets threads; and in long work this process is one of the workers, and the others join it when ready.
"""

import logging
import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from queue import SimpleQueue
from typing import Any, Protocol, TypeVar

from sequela.base.errors import InputError, Problem
from sequela.base.progress import Progress
from sequela.decision.processes import Helper

Result = TypeVar("Result")
MOST_WORKERS = 60  # Windows can wait on no more
MOST_WORKERS_UNASKED = 8
CHUNK_SECONDS = 0.4
LARGEST_CHUNK = 2000
SECONDS_WORTH_A_PROCESS = 4
MOST_THREADS = 3
_SECONDS_TO_JUDGE_BY = 0.08
_SECONDS_BETWEEN_LOOKS = 0.1
_CHUNKS_AHEAD = 3
"""For each worker."""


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


class _Cutter:
    """Cuts chunks that each take about CHUNK_SECONDS. Many items may take little longer than one, so it adapts."""

    def __init__(self, items: range) -> None:
        self.left, self._size = items, 1
        self.seconds_each = self.last_seconds = 0.0

    def cut(self, workers: int = 1) -> range:
        """Smaller toward the end, so that several workers finish together."""
        size = min(self._size, len(self.left) if workers == 1 else math.ceil(len(self.left) / workers / 2))
        size = max(size, self._size // 8)
        chunk, self.left = self.left[:size], self.left[size:]
        return chunk

    def learn(self, timed: tuple[int, float, Result]) -> Result:
        count, self.last_seconds, result = timed
        self.seconds_each = max(self.last_seconds, 1e-6) / count
        # One item may be quick by chance, as an impossible draw is. A few are a fair guide.
        grown = (4 if count < 4 else 32) * max(count, self._size)
        self._size = math.ceil(min(CHUNK_SECONDS / self.seconds_each, grown, LARGEST_CHUNK))
        return result


def _timed(work: Callable[[range], Result], chunk: range) -> tuple[int, float, Result]:
    start = time.perf_counter()
    result = work(chunk)
    return len(chunk), time.perf_counter() - start, result


def in_chunks(work: Callable[[range], Result], items: range, progress: Progress, workers: Workers) -> Iterator[Result]:
    """The results of consecutive runs of items, in order. If cancelled, it just ends early."""
    cutter, timed = _Cutter(items), partial(_timed, work)
    while cutter.left and not progress.cancelled:
        yield cutter.learn(timed(cutter.cut()))
        if workers.scheduler is not None or (workers.count != 1 and cutter.last_seconds > _SECONDS_TO_JUDGE_BY):
            break
    if not cutter.left or progress.cancelled:
        return
    if workers.scheduler is not None:
        from sequela.decision.cluster import cluster

        with cluster(workers.scheduler, timed) as (submit, count):
            yield from _in_order(submit, cutter, count, progress)
        return
    count = workers.count or _worthwhile_count(cutter.seconds_each * len(cutter.left))
    has_processes = count > 1
    count = min(count if has_processes else min(_cores(), MOST_THREADS), len(cutter.left))
    with _team(timed, items[:1], count, has_processes) as submit:
        yield from _in_order(submit, cutter, count, progress)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _worthwhile_count(seconds: float) -> int:
    return min(_cores(), MOST_WORKERS_UNASKED, int(seconds / SECONDS_WORTH_A_PROCESS))


def _in_order(submit: Callable[[range], Pending], cutter: _Cutter, count: int, progress: Progress) -> Iterator[Any]:
    pending: deque[Pending] = deque()
    while (cutter.left or pending) and not progress.cancelled:
        while cutter.left and len(pending) < _CHUNKS_AHEAD * count:
            pending.append(submit(cutter.cut(count)))
        try:
            timed = pending[0].result(_SECONDS_BETWEEN_LOOKS)
        except TimeoutError:
            continue
        pending.popleft()
        yield cutter.learn(timed)


@contextmanager
def _team(
    work: Callable[[range], Any], sample: range, count: int, has_processes: bool
) -> Generator[Callable[[range], Pending]]:
    """Threads that each take the next chunk when free. With processes, all but one hand theirs to a helper."""
    waiting: SimpleQueue[tuple[range, Future[Any]] | None] = SimpleQueue()
    is_over, helpers = threading.Event(), list[Helper]()

    def submit(chunk: range) -> Pending:
        future: Future[Any] = Future()
        waiting.put((chunk, future))
        return future

    def take_chunks(helper: Helper | None) -> None:
        job = None
        if helper is not None:
            with suppress(Exception):
                helper.prepare(work, sample)
                while job := waiting.get():
                    job[1].set_result(helper(job[0]))
            if not is_over.is_set():
                logging.getLogger("sequela").warning("A worker process failed, so this one is doing its share.")
        while not is_over.is_set() and (job := job or waiting.get()):
            try:
                job[1].set_result(work(job[0]))
            except Exception as error:
                job[1].set_exception(error)
            job = None

    with suppress(OSError):  # A locked-down computer may allow no processes.
        while has_processes and len(helpers) < count - 1:
            helpers.append(Helper())
    hands = [*helpers, *[None] * (count - len(helpers))]
    threads = [threading.Thread(target=take_chunks, args=(hand,), daemon=True) for hand in hands]
    try:
        for thread in threads:
            thread.start()
        yield submit
    finally:
        is_over.set()
        for helper in helpers:
            helper.stop()
        for _ in threads:
            waiting.put(None)
        for thread in threads:
            thread.join()
