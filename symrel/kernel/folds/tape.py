# cython: language_level=3, boundscheck=False, wraparound=False
"""Values that record how they were computed, for reverse-mode differentiation in any ring.

The tape lists the steps in order. A step points at its two operands, so the backward pass needs no table.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython

_GIVEN = cython.declare(cython.int, 0)
_SUM = cython.declare(cython.int, 1)
_DIFFERENCE = cython.declare(cython.int, 2)
_PRODUCT = cython.declare(cython.int, 3)
_STEPS_BETWEEN_CHECKS = cython.declare(cython.int, 16)


@cython.final
@cython.no_gc
@cython.cclass
class Recorded:
    """A value, the operation that made it, and after the backward pass the result's `slope` by it."""

    value = cython.declare(object, visibility="readonly")
    slope = cython.declare(object, visibility="readonly")  # None stands for zero
    tape: list[Recorded]
    first: Recorded
    second: Recorded
    operation: cython.int

    def __init__(self, value: object, tape: list[Recorded]) -> None:
        self.value, self.tape, self.operation = value, tape, _GIVEN

    def __add__(self, other: Recorded) -> Recorded:
        return self.step(_SUM, other, self.value + other.value)

    def __sub__(self, other: Recorded) -> Recorded:
        return self.step(_DIFFERENCE, other, self.value - other.value)

    def __mul__(self, other: Recorded) -> Recorded:
        return self.step(_PRODUCT, other, self.value * other.value)

    @cython.cfunc
    def step(self, operation: cython.int, other: Recorded, value: object) -> Recorded:
        made: Recorded = Recorded.__new__(Recorded)
        made.value, made.tape, made.operation = value, self.tape, operation
        made.first, made.second = self, other
        self.tape.append(made)
        return made

    @cython.cfunc
    def add_slope(self, share: object) -> None:
        self.slope = share if self.slope is None else self.slope + share


def run_backward(result: Recorded, zero: Any, one: object, check: Callable[[], None]) -> None:
    """Give every value that was not computed its slope."""
    tape: list[Recorded] = result.tape
    result.slope = one
    step: Recorded
    place: cython.Py_ssize_t
    for place in range(len(tape) - 1, -1, -1):
        step = tape[place]
        if step.slope is None:
            continue
        if not place % _STEPS_BETWEEN_CHECKS:
            check()
        if step.operation == _PRODUCT:
            step.first.add_slope(step.slope * step.second.value)
            step.second.add_slope(step.slope * step.first.value)
        else:
            step.first.add_slope(step.slope)
            step.second.add_slope(step.slope if step.operation == _SUM else zero - step.slope)
        step.slope = None


def erase(tape: list[Recorded]) -> None:
    """Free the steps one at a time. A chain of them that freed itself would overflow the stack."""
    step: Recorded
    while tape:
        step = tape.pop()
        step.first = step.second = cython.cast(Recorded, None)
