"""The time, memory and cores that one call may use.

Long work calls `check` every few milliseconds and `reserve` before a large allocation. Compiled loops
return to Python as often, which is also what lets Ctrl-C through. Any thread may call either: a race
costs at most one more look at the memory, or one fewer.

A call that ends within a few milliseconds never asks the system about its memory.
"""

import copy
import math
import numbers
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from types import TracebackType
from typing import Any, Self

from symrel import wording
from symrel.errors import InputError, LimitError
from symrel.runtime import machine
from symrel.runtime.progress import Progress

MOST_THREADS = 256
_SECONDS_BETWEEN_LOOKS = 0.01
_BYTES_BETWEEN_LOOKS = 1 << 20


class Cancelled(LimitError):
    """The result of this work is no longer wanted. Whoever cancelled the work discards this error."""


class Budget:
    """The limits of one call, counted from its start. Use it as a context, which ends its progress bar.

    `max_memory` is how far the process may grow, in bytes. `advice` is a sentence on what else the caller
    can try, apart from a higher limit. It is added to the message of each limit.
    """

    def __init__(
        self,
        timeout: float | None = None,
        max_memory: float | None = None,
        threads: int | None = None,
        executor: Any = None,
        progress: bool | None = False,
        advice: str = "",
    ) -> None:
        self.timeout = _positive(timeout, "timeout", "seconds") or math.inf
        self.given_memory = _positive(max_memory, "max_memory", "bytes")
        if threads is not None:
            if not isinstance(threads, numbers.Integral) or threads < 1:
                raise InputError(
                    f"{wording.keyword('threads')} is {threads!r}. Give a whole number, 1 or more."
                )
            self.threads = min(int(threads), MOST_THREADS)
        self.executor = _checked_executor(executor)
        self.advice = advice
        self._start = self._last_look = time.monotonic()
        self._memory = _Memory(self.given_memory)
        self._progress = Progress(progress)
        self._cancellation = _Cancellation()

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any], advice: str = "") -> Self:
        """The budget that a public function's keywords ask for."""
        get = keywords.get
        return cls(
            get("timeout"), get("max_memory"), get("threads"), get("executor"), get("progress"), advice
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._progress.close()
        if isinstance(error, MemoryError):
            raise self.limit_error("The system has no more memory to give.") from None

    @cached_property
    def threads(self) -> int:
        """The number given, or else the machine's cores."""
        return min(machine.cores(), MOST_THREADS)

    @property
    def max_memory(self) -> float:
        """The limit given, or else the default."""
        return self._memory.limit

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        """The seconds left; infinite without a timeout."""
        return 0.0 if self._cancellation.is_set() else self.timeout - self.elapsed

    def within(self, seconds: float = math.inf) -> Self:
        """A budget for a part of the work: the same memory and bar, but at most this much more time.

        The part can be cancelled by itself, and is cancelled with the whole.
        """
        part = copy.copy(self)
        part.timeout = min(self.timeout, self.elapsed + seconds)
        part._cancellation = _Cancellation(self._cancellation)
        return part

    def for_thread(self) -> Self:
        """A part for a job on another thread, which starts no further threads and leaves the bar alone."""
        part = self.within()
        part.threads, part.executor, part._progress = 1, None, Progress(False)
        return part

    def cancel(self) -> None:
        """Make the next `check` of this budget, or of any part of it, raise `Cancelled`."""
        self._cancellation.requested = True

    def check(self) -> None:
        """Raise `LimitError` past a limit. Most calls cost one look at the clock."""
        now = time.monotonic()
        if now - self._start > self.timeout:
            raise self.limit_error(f"The time limit of {self.timeout:g} s ran out.", "timeout")
        if self._cancellation.is_set():
            raise Cancelled("The work was cancelled.")
        if now - self._last_look > _SECONDS_BETWEEN_LOOKS:
            self._last_look = now
            self._look(0)
            self._progress.refresh(now)

    def reserve(self, size: float) -> None:
        """Raise `LimitError` unless the process may grow by this many more bytes.

        Small requests are only added up, until together they are worth a look at the process.
        """
        self._memory.granted -= size
        if self._memory.granted < 0:
            self._look(size)

    def limit_error(self, cause: str, keyword: str | None = None) -> LimitError:
        """The error for a limit, with the call's advice. `keyword` is the one that raises that limit."""
        higher = keyword and f"{'Or give' if self.advice else 'Give'} a higher {wording.keyword(keyword)}."
        return LimitError(" ".join(filter(None, (cause, self.advice, higher))))

    def report(self, task: str, done: float, total: float | None) -> None:
        """Say how far the work is, for the progress bar, and check the limits."""
        if not self._progress.held:
            self._progress.state = task, done, total
        self.check()

    @contextmanager
    def reporting(self, task: str, done: float, total: float | None) -> Iterator[None]:
        """Report, and keep that on the bar while the steps of this one job report theirs."""
        self.report(task, done, total)
        held, self._progress.held = self._progress.held, True
        try:
            yield
        finally:
            self._progress.held = held

    def _look(self, size: float) -> None:
        room = self._memory.room() - size
        self._memory.granted = min(_BYTES_BETWEEN_LOOKS, room)
        if room < 0:
            cause = f"The memory limit of {self.max_memory / 1e6:,.6g} MB ran out."
            raise self.limit_error(cause, "max_memory" if self.given_memory else None)


class _Memory:
    """How far the process may grow. All parts of a budget share one.

    The default limit is a share of the room left when it is first needed, and so counts from that moment.
    """

    def __init__(self, given: float | None) -> None:
        self.granted = min(_BYTES_BETWEEN_LOOKS, given or math.inf)  # bytes to hand out without a look
        if given is not None:
            self.limit = given
            self._ceiling = machine.resident() + given

    @cached_property
    def limit(self) -> float:
        return machine.default_memory_limit()

    @cached_property
    def _ceiling(self) -> float:
        return machine.resident() + self.limit

    def room(self) -> float:
        return self._ceiling - machine.resident()


class _Cancellation:
    """A request to stop. It holds for a part of the work if it holds for the whole."""

    def __init__(self, whole: "_Cancellation | None" = None) -> None:
        self.requested, self._whole = False, whole

    def is_set(self) -> bool:
        return self.requested or (self._whole is not None and self._whole.is_set())


def is_dask_client(executor: object) -> bool:
    """Whether something is a Dask client. It never loads Dask."""
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def _checked_executor(executor: Any) -> Any:
    if executor is None or is_dask_client(executor):
        return executor
    from concurrent.futures import Executor

    if not isinstance(executor, Executor):
        raise InputError(f"executor is {executor!r}. Give a concurrent.futures.Executor or a Dask client.")
    return executor


def _positive(value: object, keyword: str, unit: str) -> float | None:
    if value is None:
        return None
    if not isinstance(value, numbers.Real) or value <= 0 or value != value:
        raise InputError(f"{wording.keyword(keyword)} is {value!r}. Give a number of {unit} above 0.")
    return math.inf if not value <= sys.float_info.max else float(value)
