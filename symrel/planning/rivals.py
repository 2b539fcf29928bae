"""Rival methods, whose times cannot be told beforehand. They take turns on one thread.

A rival is a generator that works in short steps. The one that has been charged the least takes the next
step. A step yields None, a finding, or a `Charge` for work that was counted or is about to be done.
"""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar

from symrel.errors import LimitError
from symrel.runtime.budget import Budget

Finding = TypeVar("Finding")
Result = TypeVar("Result")

LEADERS_SHARE = 8  # of the time, against 1 for each other rival
FIRST_ALLOWANCE = 0.25  # seconds for work that cannot pause
GROWTH = 4  # of an allowance that was too short


@dataclass(frozen=True)
class Charge:
    """Seconds by which a rival lets the others catch up."""

    seconds: float


Steps: TypeAlias = Generator[Finding | Charge | None, None, None]


@dataclass(eq=False)
class Rival(Generic[Finding]):
    """A method's steps, what it has been charged, and the seconds that it has taken by the clock."""

    steps: Steps[Finding]
    charged: float = 0.0
    seconds: float = 0.0


def take_turn(
    rivals: list[Rival[Finding]], *, timed: bool = True, leader: Rival[Finding] | None = None
) -> tuple[Rival[Finding], Finding | None]:
    """One step of the rival whose turn it is. A rival that ends leaves the list, also if it raises an error.

    If `timed`, a step is charged the seconds that it takes, and the `leader` only a share of them.
    """
    rival, start = min(rivals, key=lambda one: one.charged), time.perf_counter()
    try:
        step = next(rival.steps)
    except BaseException as ending:
        rivals.remove(rival)
        if isinstance(ending, StopIteration):
            return rival, None
        raise
    seconds = time.perf_counter() - start
    rival.seconds += seconds
    if timed:
        rival.charged += seconds / (LEADERS_SHARE if rival is leader else 1)
    if isinstance(step, Charge):
        rival.charged += step.seconds
        return rival, None
    return rival, step


def race(*methods: Steps[Finding]) -> Iterator[Finding]:
    """The findings of all methods, until one of them ends.

    Only their own charges count, and not the clock, so the findings come in the same order each time.
    """
    rivals = [Rival(steps) for steps in methods]
    while len(rivals) == len(methods):
        if (finding := take_turn(rivals, timed=False)[1]) is not None:
            yield finding


def attempt(work: Callable[[Budget], Result], budget: Budget, seconds: float) -> Result | None:
    """The result of work that may be given up: None if it outlasts its seconds, or finds no memory."""
    with suppress(LimitError, MemoryError):
        return work(budget.within(seconds))
    budget.check()
    return None


def patiently(
    work: Callable[[Budget], Result], budget: Budget, seconds: float = FIRST_ALLOWANCE
) -> Generator[None, None, Result]:
    """Return the result of work that cannot pause. If it outlasts its seconds, it starts again with more."""
    while True:
        allowance = budget.within(min(seconds, budget.remaining / 2))
        try:
            return work(allowance)
        except LimitError:
            if allowance.remaining > 0 or budget.remaining < seconds:
                raise
        yield None
        seconds *= GROWTH
