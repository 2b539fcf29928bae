"""A command's limits. They hold while it reads its input too, and all its steps share --timeout."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeVar

import click

from symrel.cli.options import Flags
from symrel.errors import LimitError
from symrel.runtime.budget import Budget
from symrel.runtime.executors import open_executor

Result = TypeVar("Result")

_SECONDS_BETWEEN_CHECKS = 0.05
_SECONDS_UNCHECKED = 0.3  # about what it takes to start the command
_SPENT, _COMPUTING = "seconds spent", "seconds of computing"  # keys of the context's `meta`
_LEAST_SHARE = 0.2  # of the timeout, for the work itself


@contextmanager
def reading_within_limits(flags: Flags) -> Iterator[None]:
    """Check the limits from a timer's signal, which also ends a regular expression or a wait for a pipe."""
    given = flags.get("timeout"), flags.get("max_memory")
    if given == (None, None) or threading.current_thread() is not threading.main_thread():
        yield
        return
    budget = Budget(*given)
    previous = signal.signal(signal.SIGALRM, lambda *_: budget.check())
    timer = signal.setitimer(signal.ITIMER_REAL, _SECONDS_UNCHECKED, _SECONDS_BETWEEN_CHECKS)
    try:
        yield
    except LimitError as fault:
        raise LimitError(str(fault).replace("ran out.", "ran out while the input was being read.")) from None
    finally:
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, previous)
        meta = click.get_current_context().meta
        meta[_SPENT] = meta.get(_SPENT, 0) + budget.elapsed


@contextmanager
def time_left(flags: Flags) -> Iterator[float | None]:
    """What earlier steps have left of --timeout. A message on that limit names the time that was given."""
    meta, start = click.get_current_context().meta, time.monotonic()
    timeout, spent = flags["timeout"], meta.get(_SPENT, 0)
    left = timeout
    if timeout is not None and spent >= _SECONDS_BETWEEN_CHECKS:
        left = max(timeout - spent, timeout * _LEAST_SHARE)
    try:
        yield left
    except LimitError as fault:
        if left != timeout:
            fault.args = (str(fault).replace(f"limit of {left:g} s", f"limit of {timeout:g} s"),)
        raise
    finally:
        meta[_SPENT] = spent + time.monotonic() - start


def ask(flags: Flags, function: Callable[..., Result], *arguments: object, **keywords: object) -> Result:
    """A library function's result, within the limits and on the workers that the flags give."""
    context = click.get_current_context()
    workers: AbstractContextManager[object] = open_executor(flags.get("jobs"), flags.get("scheduler"))
    if flags.get("scheduler") is not None:
        # All steps share one connection, so a scheduler that ends between two is lost, and no bad address.
        if "client" not in context.meta:
            context.meta["client"] = context.with_resource(workers)
        workers = nullcontext(context.meta["client"])
    keywords |= {name: flags[name] for name in ("max_memory", "threads", "progress")}
    with workers as executor, time_left(flags) as timeout:
        start = time.perf_counter()
        try:
            return function(*arguments, **keywords, executor=executor, timeout=timeout)
        finally:
            context.meta[_COMPUTING] = seconds() + time.perf_counter() - start


def seconds() -> float:
    """How long the calls of `ask` have taken so far."""
    return float(click.get_current_context().meta.get(_COMPUTING, 0))
