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
_SECONDS_TO_JUDGE_BY = 0.04
_SECONDS_BETWEEN_LOOKS = 0.1
_CHUNKS_AHEAD = 4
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


def in_chunks(work: Callable[[range], Result], items: range, progress: Progress, workers: Workers) -> Iterator[Result]:
    """The results of consecutive runs of items, in order. If cancelled, it just ends early."""
    # Many items may take hardly longer than one, so the first chunks grow until their time tells something.
    sample, size, seconds = items[:1], 1, 0.0
    while items and not progress.cancelled and seconds < _SECONDS_TO_JUDGE_BY and size <= LARGEST_CHUNK:
        start = time.perf_counter()
        result = work(items[:size])
        seconds = max(time.perf_counter() - start, 1e-6)
        seconds_each, items, size = seconds / size, items[size:], 4 * size
        yield result
    if not items or progress.cancelled:
        return
    count = workers.count or _worthwhile_count(seconds_each * len(items))
    has_processes = count > 1
    count = count if has_processes or workers.count else min(_cores(), MOST_THREADS)
    size = math.ceil(min(CHUNK_SECONDS / seconds_each, LARGEST_CHUNK, len(items) / count / _CHUNKS_AHEAD))
    chunks = deque(items[at : at + size] for at in range(0, len(items), size))
    if workers.scheduler is not None:
        from sequela.decision.cluster import cluster

        with cluster(workers.scheduler, work) as (submit, count):
            yield from _in_order(submit, chunks, count, progress)
    elif (count := min(count, len(chunks))) > 1:
        with _team(work, sample, count, has_processes) as submit:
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
        while len(pending) < min(_CHUNKS_AHEAD * count, len(chunks)):
            pending.append(submit(chunks[len(pending)]))
        try:
            result = pending[0].result(_SECONDS_BETWEEN_LOOKS)
        except TimeoutError:
            continue
        pending.popleft()
        chunks.popleft()
        yield result


@contextmanager
def _team(
    work: Callable[[range], Any], sample: range, count: int, has_processes: bool
) -> Generator[Callable[[range], Pending]]:
    """Threads that each take the next chunk when free. With processes, all but one hand theirs to a helper."""
    waiting: SimpleQueue[tuple[range, Future[Any]] | None] = SimpleQueue()
    is_over, helpers = threading.Event(), []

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
