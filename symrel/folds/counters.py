"""Counters: whole numbers that some parts raise when they work.

A part that raises a counter by k has the factor z^k in its weight, so a structure's sum is a polynomial in z.
Its coefficients are the chances of the counts. Nothing is subtracted, and the counts past a limit are summed
as they arise, so a small tail keeps its digits.
"""

from __future__ import annotations

import itertools
import math
import operator
from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Generic

from symrel.folds.numbers import Numbers, Scalars, doubles, scalars_for
from symrel.kernel.folds.vectors import Counts, Objects
from symrel.rings.ring import Arithmetic, Chance, T
from symrel.runtime.budget import Budget

_LONGEST_DENSE = 1 << 22
_DOUBLES_PER_TERM = 200  # a dense step on so many counts takes as long as a sparse one on a single count


class Counters:
    """What the parts of a structure add to each counter, in units of their greatest common divisor.

    A *code* packs all the counts into one number, so that codes add as counts do. Under `up_to`, which needs
    a single counter, the `last` code stands for all the larger counts.
    """

    def __init__(self, rises: Mapping[int, Sequence[int]], parts: Sequence[int], up_to: int | None) -> None:
        self.uses = Counter(part for part in parts if part in rises)
        self.up_to, size = up_to, max(map(len, rises.values()), default=0)
        assert up_to is None or size <= 1
        self.units = [math.gcd(*(rises[part][i] for part in self.uses)) or 1 for i in range(size)]
        self.rises = {part: list(map(operator.floordiv, rises[part], self.units)) for part in self.uses}
        most = math.inf
        if up_to is not None and size:
            most = up_to // self.units[0] + 1
            self.rises = {part: [min(rise, most)] for part, (rise,) in self.rises.items()}
        self.totals = [sum(self.rises[part][i] * n for part, n in self.uses.items()) for i in range(size)]
        self.strides = [*itertools.accumulate((total + 1 for total in self.totals), operator.mul, initial=1)]
        self.last = int(min(self.strides[-1] - 1, most))

    def code(self, counts: Sequence[int]) -> int:
        """Counters that are left out at the front stand at 0."""
        return min(sum(map(operator.mul, reversed(counts), reversed(self.strides[:-1]))), self.last)

    def rise(self, part: int) -> int:
        return self.code(self.rises.get(part, ()))

    def counts(self, code: int) -> tuple[int, ...]:
        """The counts in the caller's units."""
        places = zip(itertools.pairwise(self.strides), self.units, strict=True)
        counts = [code % above // stride * unit for (stride, above), unit in places]
        return tuple(counts if self.up_to is None else [min(count, self.up_to + 1) for count in counts])

    @cached_property
    def attainable(self) -> int:
        """A bound on the number of codes that can occur."""
        if self.last > _LONGEST_DENSE:
            amounts = Counter(self.rise(part) for part in self.uses.elements())
            return min(self.last + 1, math.prod(count + 1 for count in amounts.values()))
        codes, every = 1, (2 << self.last) - 1
        for part in self.uses.elements():
            codes = (codes | codes << self.rise(part)) & every
        return codes.bit_count()

    @property
    def are_dense(self) -> bool:
        return self.last < min(_DOUBLES_PER_TERM * self.attainable, _LONGEST_DENSE)


class InCounts(Numbers[dict[int, float], bytes]):
    """A float for each code, in the kernel."""

    def __init__(self, chances: Mapping[int, Chance[float]], counters: Counters, budget: Budget) -> None:
        self.chances, self.counters = chances, counters
        self.vector = Counts(budget, counters.last + 3)
        self.zero = doubles([0]) * (counters.last + 3)
        self.one = self._single(0, 1.0)

    def _single(self, code: int, chance: float) -> bytes:
        value = array("d", self.zero)
        if chance:
            value[0], value[1], value[2 + code] = code, code + 1, chance
        return value.tobytes()

    def halves(self, part: int) -> tuple[bytes, bytes]:
        works, fails = self.chances.get(part, (1.0, 1.0))
        return self._single(self.counters.rise(part), works), self._single(0, fails)

    def element(self, value: bytes, given: int | None = None) -> dict[int, float]:
        return {code: chance for code, chance in enumerate(array("d", value)[2:]) if chance}


class Counted(Generic[T]):
    """The chances of the codes that occur, in any ring."""

    __slots__ = ("chances", "numbers")

    def __init__(self, chances: dict[int, T], numbers: WithCounters[T]) -> None:
        self.chances, self.numbers = chances, numbers

    def __add__(self, other: Counted[T]) -> Counted[T]:
        sums = self.chances | other.chances
        for code in self.chances.keys() & other.chances.keys():
            sums[code] = self.chances[code] + other.chances[code]
        return Counted(sums, self.numbers)

    def __mul__(self, other: Counted[T]) -> Counted[T]:
        sums: dict[int, T] = {}
        last, budget = self.numbers.counters.last, self.numbers.budget
        for second, factor in other.chances.items():
            budget.check()
            for first, chance in self.chances.items():
                code, term = min(first + second, last), chance * factor
                sums[code] = sums[code] + term if code in sums else term
        return Counted(sums, self.numbers)


class WithCounters(Numbers[dict[int, T], Counted[T]]):
    """Any scalars, with one for each code that occurs."""

    def __init__(self, scalars: Scalars[T], counters: Counters, budget: Budget) -> None:
        self.scalars, self.counters, self.budget = scalars, counters, budget
        self.zero, self.one = Counted({}, self), Counted({0: scalars.one}, self)
        self.vector = Objects(budget, self.zero)

    def _single(self, code: int, chance: T) -> Counted[T]:
        return self.zero if chance is self.scalars.zero else Counted({code: chance}, self)

    def halves(self, part: int) -> tuple[Counted[T], Counted[T]]:
        works, fails = self.scalars.halves(part)
        return self._single(self.counters.rise(part), works), self._single(0, fails)

    def element(self, value: Counted[T], given: int | None = None) -> dict[int, T]:
        return {code: self.scalars.element(chance) for code, chance in value.chances.items()}


def numbers_that_count(
    ring: Arithmetic[Any], chances: Mapping[int, Chance[Any]], counters: Counters, budget: Budget
) -> Numbers[Any, Any]:
    """The quickest numbers whose elements map codes to chances. If nothing is raised, they are plain."""
    if counters.last and ring.in_doubles and counters.are_dense:
        return InCounts(chances, counters, budget)
    scalars = scalars_for(ring, chances, budget)
    return WithCounters(scalars, counters, budget) if counters.last else scalars
