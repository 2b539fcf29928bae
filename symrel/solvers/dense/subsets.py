"""Sets of vertices as a count for each class of twins, and the probabilities of drawing them.

A set's *code* is its counts read as a number in mixed radix, so taking a subset away is subtraction.
"""

import itertools
import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Generic, cast

from gmpy2 import mpq

from symrel.rings.kronecker import afford
from symrel.rings.ring import Chance, Ring, T, either, impossible
from symrel.runtime.budget import Budget
from symrel.solvers.dense.twins import Classes

_REMEMBERED = 1 << 14
_REMEMBERED_TERMS = 1 << 10


def add_mass(masses: dict[int, T], outcome: int, mass: T) -> None:
    """Add to a distribution that lists only the outcomes that can occur."""
    masses[outcome] = masses[outcome] + mass if outcome in masses else mass


def any_of(chance: Chance[T], count: int) -> Chance[T]:
    """At least one of `count` independent copies, for a count of 1 or more."""
    if count == 1:
        return chance
    half = any_of(chance, count // 2)
    return either(either(half, half), chance) if count % 2 else either(half, half)


def power(base: T, exponent: int, ring: Ring[T], budget: Budget) -> T:
    """A power in any ring. That of a fraction needs no greatest common divisor, but must fit the limits."""
    if isinstance(base, mpq):
        afford(2 * (base.denominator.bit_length() - 1) * exponent, budget)
        return cast(T, base**exponent)
    result = ring.one
    for bit in f"{exponent:b}":
        budget.check()
        result = result * result * base if bit == "1" else result * result
    return result


class Binomials(Generic[T]):
    """Pascal's triangle in a ring, grown on demand. A ring need not convert integers, but it can add."""

    def __init__(self, ring: Ring[T], budget: Budget) -> None:
        self._ring, self._budget = ring, budget
        self._rows = [[ring.one]]
        self._powers: dict[int, list[T]] = {}  # by the identity of the base, which each list keeps alive
        self._terms: dict[tuple[int, int, int], Sequence[T]] = {}

    def __getitem__(self, n: int) -> list[T]:
        rows, one = self._rows, self._ring.one
        while len(rows) <= n:
            self._budget.check()
            rows.append([one, *map(operator.add, rows[-1], rows[-1][1:]), one])
        return rows[n]

    def powers(self, base: T, highest: int) -> list[T]:
        """The powers of an element, from the zeroth."""
        return self._grown([self._ring.one, base], highest)[: highest + 1]

    def terms(self, chance: Chance[T], n: int) -> Sequence[T]:
        """The terms of (fails + works) ** n, by the power of `works`."""
        if n == 1:
            return chance.fails, chance.works
        key = id(chance.works), id(chance.fails), n
        if key not in self._terms:
            if len(self._terms) >= _REMEMBERED_TERMS:
                self._terms.clear()
                self._powers.clear()
            works, fails = (
                self._grown(self._powers.setdefault(id(x), [self._ring.one, x]), n) for x in chance
            )
            terms = []
            for k, ways in enumerate(self[n]):
                self._budget.check()
                terms.append(ways * works[k] * fails[n - k])
            self._terms[key] = terms
        return self._terms[key]

    def _grown(self, powers: list[T], highest: int) -> list[T]:
        while len(powers) <= highest:
            self._budget.check()
            powers.append(powers[-1] * powers[1])
        return powers


class Subsets(Generic[T]):
    """The codes of one network's sets. `members` and `links` remember their latest answers."""

    def __init__(self, classes: Classes[T], budget: Budget) -> None:
        self.classes, self.budget = classes, budget
        self.strides = list(itertools.accumulate((n + 1 for n in classes.sizes), operator.mul, initial=1))
        self.binomials = Binomials(classes.ring, budget)
        self.members = lru_cache(_REMEMBERED)(self._members)
        self.links = lru_cache(_REMEMBERED)(self._links)

    def _members(self, code: int) -> Mapping[int, int]:
        """The counts that are not zero, by class, in order."""
        counts = (code // self.strides[i] % (size + 1) for i, size in enumerate(self.classes.sizes))
        return {i: count for i, count in enumerate(counts) if count}

    def _links(self, code: int) -> Mapping[int, Chance[T]]:
        """Some edge from a set to one given vertex of each class that it has edges to."""
        if not code:
            return {}
        i, count = next(iter(self.members(code).items()))
        links = dict(self.links(code - count * self.strides[i]))
        for j, chance in self.classes.links[i].items():
            self.budget.check()
            added = any_of(chance, count)
            links[j] = either(links[j], added) if j in links else added
        return links

    def link(self, code: int, i: int) -> Chance[T]:
        """Some edge from a set to one given vertex of class i."""
        return self.links(code).get(i) or impossible(self.classes.ring)

    def draws(self, weight: T, rows: Iterable[tuple[int, Sequence[T]]]) -> list[tuple[int, T]]:
        """Every set with k members of class i for each (i, row), and `weight` times all those row[k]."""
        drawn = [(0, weight)]
        for i, row in rows:
            offsets, earlier, drawn = range(0, len(row) * self.strides[i], self.strides[i]), drawn, []
            for code, share in earlier:
                self.budget.check()
                drawn += [(code + offset, share * x) for offset, x in zip(offsets, row, strict=True)]
        return drawn
