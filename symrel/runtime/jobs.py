"""Work that splits into jobs, run here, on threads or on an executor. Python code has no other parallelism.

Results come in the order of the jobs, whoever computed them and however often: a job is a pure function
of its arguments, so a cluster that loses a worker may run it again.
"""

import itertools
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from symrel.errors import LimitError, SymrelError
from symrel.runtime.budget import Budget, is_dask_client
from symrel.wording import keyword

Job = TypeVar("Job")
Result = TypeVar("Result")

_JOBS_PER_WORKER = 4  # in flight, so that one slow job does not leave the other workers idle
_SECONDS_BETWEEN_CHECKS = 0.02


def run_jobs(
    function: Callable[[Job, Budget], Result],
    jobs: Iterable[Job],
    budget: Budget,
    task: str,
    total: int | None = None,
) -> Generator[Result, None, None]:
    """`function(job, budget)` for each job, in order, reading only a few jobs ahead.

    On an executor each job has one thread. Threads share the budget's time and memory. For other workers
    the function, the jobs and the results must pickle. An error, a limit, Ctrl-C or closing the generator
    cancels the jobs in flight.
    """
    if budget.executor is not None:
        yield from _run_elsewhere(function, iter(jobs), budget, task, total)
        return
    for done, job in enumerate(jobs):
        with budget.reporting(task, done, total):
            result = function(job, budget)
        yield result


def worker_count(budget: Budget) -> int:
    """About how many jobs run at once. Only Dask tells, so a pool is taken to have one for each thread."""
    if budget.executor is None:
        return 1
    if is_dask_client(budget.executor):
        with _losses_as_limits(budget):
            return max(1, sum(budget.executor.nthreads().values()))
    return max(budget.threads, _process_count(budget))


def _process_count(budget: Budget) -> int:
    """The workers of a pool of processes, which share this machine; 0 for any other executor."""
    pools = sys.modules.get("concurrent.futures.process")
    if pools is None or not isinstance(budget.executor, pools.ProcessPoolExecutor):
        return 0
    import multiprocessing

    if not multiprocessing.active_children():
        with suppress(BrokenExecutor):  # the first real job reports that
            budget.executor.submit(int)  # a pool starts with its first job
    return len(multiprocessing.active_children())


@contextmanager
def on_threads(budget: Budget, *, local: bool = False) -> Iterator[Budget]:
    """A budget whose jobs run on its own threads, unless it has an executor. For jobs that release the GIL.

    `local` sets that executor aside, for jobs or results that cannot leave this process.
    Leaving the context cancels whatever still uses that budget.
    """
    shared = budget.within()
    if local:
        shared.executor = None
    if shared.executor is not None or shared.threads == 1:
        yield shared
        return
    with ThreadPoolExecutor(shared.threads) as shared.executor:
        try:
            yield shared
        finally:
            shared.cancel()  # the pool waits for its threads


@dataclass(frozen=True)
class _RemoteJob(Generic[Job, Result]):
    """A job and its limits, for another process. It is opaque, since Dask looks inside tuples and lists."""

    function: Callable[[Job, Budget], Result]
    job: Job
    timeout: float
    max_memory: float | None
    advice: str

    def __call__(self) -> Result:
        with Budget(self.timeout, self.max_memory, threads=1, advice=self.advice) as budget:
            return self.function(self.job, budget)


def _run_elsewhere(
    function: Callable[[Job, Budget], Result],
    jobs: Iterator[Job],
    budget: Budget,
    task: str,
    total: int | None,
) -> Iterator[Result]:
    part = budget.within()
    flying: deque[Future[Result]] = deque()
    try:
        with _losses_as_limits(budget):
            submit, most = _submitter(function, part), _JOBS_PER_WORKER * worker_count(budget)
            for done in itertools.count():
                for job in itertools.islice(jobs, most - len(flying)):
                    budget.report(task, done, total)
                    flying.append(submit(job))
                if not flying:
                    return
                while not wait([flying[0]], _SECONDS_BETWEEN_CHECKS).done:
                    budget.report(task, done, total)
                    if _has_no_scheduler(budget):
                        raise CancelledError
                budget.report(task, done, total)
                yield flying.popleft().result()
    finally:
        for future in flying:
            future.cancel()
        if flying:
            part.cancel()


def _submitter(function: Callable[[Job, Budget], Result], budget: Budget) -> Callable[[Job], Future[Result]]:
    """What hands one job to the budget's executor."""
    executor, max_memory = budget.executor, budget.given_memory
    if isinstance(executor, ThreadPoolExecutor):
        return lambda job: executor.submit(function, job, budget.for_thread())
    if is_dask_client(executor):
        executor = executor.get_executor(pure=False)
    elif max_memory is None and (processes := _process_count(budget)):
        max_memory = budget.max_memory / processes

    def submit(job: Job) -> Future[Result]:
        timeout = budget.remaining
        budget.check()  # so the timeout is above 0
        future: Future[Result] = executor.submit(
            _RemoteJob(function, job, timeout, max_memory, budget.advice)
        )
        return future

    return submit


@contextmanager
def _losses_as_limits(budget: Budget) -> Iterator[None]:
    """Raise a `LimitError` if a pool loses a process, or Dask its scheduler or every worker of one job."""
    try:
        yield
    except SymrelError:
        raise
    except Exception as fault:
        dask = sys.modules["distributed"] if is_dask_client(budget.executor) else None
        if isinstance(fault, dask.KilledWorker if dask else BrokenExecutor):
            raise LimitError(
                "A worker ended in the middle of its job, most likely for lack of memory. "
                f"Try fewer workers, or a {keyword('max_memory')} below what each of them may use."
            ) from None
        if dask and (_has_no_scheduler(budget) or isinstance(fault, dask.comm.CommClosedError)):
            raise LimitError(
                "The connection to the Dask scheduler was lost. Check that it still runs, and try again."
            ) from None
        raise


def _has_no_scheduler(budget: Budget) -> bool:
    return is_dask_client(budget.executor) and budget.executor.status != "running"
