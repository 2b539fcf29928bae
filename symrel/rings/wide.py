"""Floats with so many digits that a difference of probabilities is right down to the smallest double."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpfr

from symrel.rings.arithmetic import Arithmetic
from symrel.rings.ring import Chance

_BITS = 1074 + 78  # the smallest double is 2**-1074, and the rest absorbs the rounding of many operations


class _WideFloats(Arithmetic[mpfr]):
    comparable = True

    def __init__(self) -> None:
        self.zero, self.one = mpfr(0), mpfr(1)

    def convert(self, value: object, /) -> mpfr:
        return mpfr(value)

    def invert(self, element: mpfr) -> mpfr | None:
        return 1 / element if element else None


class Widening(NamedTuple):
    """A ring in which to take differences, the way into it for a chance, and the way back for an element."""

    ring: Arithmetic[Any]
    chance: Callable[[Chance[Any]], Chance[Any]]
    narrowed: Callable[[Any], Any]


@contextmanager
def widened(ring: Arithmetic[Any]) -> Iterator[Widening]:
    """Wide floats in place of doubles, on this thread and in this context. Other rings stay as they are."""
    if not ring.in_doubles:
        yield Widening(ring, lambda chance: chance, lambda element: element)
        return
    with gmpy2.context(precision=_BITS):
        yield Widening(_WideFloats(), _wide_chance, lambda element: float(element) + 0.0)  # never -0.0


def _wide_chance(chance: Chance[float]) -> Chance[mpfr]:
    """The smaller half holds the digits, and the other is its exact complement."""
    rare = mpfr(min(chance))
    return Chance(rare, 1 - rare) if chance.works < chance.fails else Chance(1 - rare, rare)
