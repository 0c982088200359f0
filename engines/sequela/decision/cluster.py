"""Sends chunks of work to a Dask scheduler that the user has named."""

from collections.abc import Callable, Generator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from sequela.base.errors import InputError, Problem
from sequela.base.version import __version__

CONNECT_SECONDS = 10


@contextmanager
def cluster(address: str, work: Callable[[range], Any]) -> Generator[tuple[Callable[[range], Any], int]]:
    """A way to submit a chunk, and how many can run at once. Dask reruns the chunks of a worker that dies."""

    def refusal(fault: str, remedy: str) -> InputError:
        return InputError(Problem(f"The scheduler at {address or repr(address)}", fault, remedy))

    if not address.strip():
        # Given no address, Dask would start a cluster of its own.
        raise refusal("the address is empty", "Give it as tcp://HOST:PORT.")
    try:
        import distributed
    except ImportError:
        raise refusal("Dask is not installed", "Install Sequela with its `cluster` extra.") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refusal(f"it cannot be reached ({error})", "Check the address, and that it is running.") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise refusal("it has no workers", "Start some with `dask worker ADDRESS`.")
        try:
            yield lambda chunk: client.submit(_run, work, chunk, __version__, pure=False), threads
        except (OSError, CancelledError, ImportError, distributed.KilledWorker) as error:
            remedy = f"Check that it is running, and that every worker has Sequela {__version__}."
            raise refusal(f"it could not finish the work ({error})", remedy) from None


def _run(work: Callable[[range], Any], chunk: range, version: str) -> Any:
    if version != __version__:
        raise ImportError(f"a worker has Sequela {__version__}")
    return work(chunk)
