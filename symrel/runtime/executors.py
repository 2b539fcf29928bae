"""The executors that a command opens for `--jobs` and `--scheduler`. No worker outlives its command."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from symrel import extras
from symrel.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from distributed import Client

_SECONDS_TO_CONNECT = 10


@contextmanager
def open_executor(
    jobs: int | None = None, scheduler: str | None = None
) -> Iterator["Executor | Client | None"]:
    """The executor of a command: `jobs` processes, a client of the Dask `scheduler`, or else None."""
    if jobs is not None and scheduler is not None:
        raise InputError("Both --jobs and --scheduler are given. Give one of them.")
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs is {jobs}. Give a whole number, 1 or more.")
    if scheduler is not None:
        with _connect(scheduler) as client:
            yield client
    elif jobs is not None and jobs > 1:
        with _processes(jobs) as pool:
            yield pool
    else:
        yield None


def _connect(scheduler: str) -> "Client":
    distributed = extras.require("distributed", "dask")
    try:
        client: Client = distributed.Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        return client
    except (OSError, ValueError) as fault:
        raise InputError(f"No Dask scheduler answers at {scheduler!r}: {fault}") from None


@contextmanager
def _processes(count: int) -> Iterator["Executor"]:
    """A pool whose workers end with the context, even in mid-job."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, initializer=_start_worker)
    try:
        yield pool
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and watch it: a parent that a signal ends cannot end its workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
