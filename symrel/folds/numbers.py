"""The kinds of numbers that a fold computes with.

A kind says how the parts' chances become *values* that a `Vector` of the kernel holds, and how such a value
becomes an element of the ring again. A part without a chance is a *tally*: both its halves weigh one.
"""

from __future__ import annotations

import math
import operator
from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, Generic, TypeVar

from gmpy2 import mpq, mpz

from symrel import costs
from symrel.kernel.folds.residues import VALUES_PER_PASS as LANES
from symrel.kernel.folds.vectors import Columns, FixedPoint, Floats, Objects, Pairs, Residues, Vector
from symrel.rings.kronecker import afford
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Arithmetic, Chance, T, paired_off
from symrel.runtime.budget import Budget

E = TypeVar("E")
V = TypeVar("V")

PRIME = 2**50 - 27


class Numbers(ABC, Generic[E, V]):
    """Values of the type V, which stand for elements of the type E."""

    vector: Vector  # an empty one, to make others from
    zero: V
    one: V

    @abstractmethod
    def halves(self, part: int) -> tuple[V, V]:
        """The weights of a part that works, and of one that fails."""

    @abstractmethod
    def element(self, value: V, given: int | None = None) -> E:
        """What a value stands for. It is a sum over the states of all parts, but for one that is `given`."""

    def factors(self, part: int) -> tuple[V | None, V | None]:
        """The halves as `Vector.pull` takes them."""
        return self.halves(part)

    def from_sinks(self: Numbers[T, V], fold: Callable[[Vector], Any]) -> Chance[T] | None:
        """A verdict by a `fold` backward from the values of its two sinks; None if forward is quicker."""
        return None

    def product(self, first: V, second: V) -> V:
        result = self.vector.zeros(1)
        self.vector.of([first]).push(array("i", [0]), second, result)
        return result.get(0)  # type: ignore[no-any-return]

    def by_label(self, ends: Vector, labels: Sequence[Hashable], failures: bool = True) -> dict[Hashable, V]:
        """The sum of the entries with each label. None is left out, and without `failures` False too."""
        kept = {i: x for i, x in enumerate(labels) if x is not None and (failures or x is not False)}
        places = {label: i for i, label in kept.items()}
        if len(places) < len(kept):
            entries, ends = ends, ends.zeros(len(ends))
            targets = [places[label] if i in kept else -1 for i, label in enumerate(labels)]
            entries.push(array("i", targets), self.one, ends)
        return {label: ends.get(place) for label, place in places.items()}

    def verdict(self: Numbers[T, V], totals: Mapping[Hashable, V]) -> Chance[T]:
        return Chance(self.element(totals.get(True, self.zero)), self.element(totals.get(False, self.zero)))


class Scalars(Numbers[T, T]):
    """The ring's own elements, in Python. A subclass computes with something quicker or more precise.

    Unlike other values, these are numbers in Python too, and can be added and subtracted there.
    """

    def __init__(self, ring: Arithmetic[T], chances: Mapping[int, Chance[T]], budget: Budget) -> None:
        self.ring, self.chances = ring, chances
        self.vector, self.zero, self.one = Objects(budget, ring.zero), ring.zero, ring.one

    def halves(self, part: int) -> tuple[T, T]:
        chance = self.chances.get(part)
        return (self.one, self.one) if chance is None else self._halves(part, chance)

    def _halves(self, part: int, chance: Chance[T]) -> tuple[T, T]:
        works, fails = (self.zero if self.ring.is_zero(half) else half for half in chance)
        return works, fails

    def element(self, value: T, given: int | None = None) -> T:
        return value

    def factors(self, part: int) -> tuple[T | None, T | None]:
        """Where a difference is exact, the longer half is left out."""
        works, fails = self.halves(part)
        if not self.ring.exact:
            return works, fails
        return (None, fails) if self.ring.size(fails) < self.ring.size(works) else (works, None)

    def from_sinks(self, fold: Callable[[Vector], Any]) -> Chance[T] | None:
        if not self.ring.exact:
            return None
        works = self.element(fold(self.vector.of([self.zero, self.one])))
        return Chance(works, self.ring.one - works)

    def shares(self, shares: Mapping[int, Fraction]) -> dict[int, T]:
        """The sites' shares of the loss. From now on, `element` takes its values to be weighted by them."""
        return {site: self.ring.convert(share) for site, share in shares.items()}

    def product(self, first: T, second: T) -> T:
        return self.zero if first is self.zero or second is self.zero else first * second

    def total(self, values: Sequence[T]) -> T:
        return reduce(operator.add, [value for value in values if value is not self.zero] or [self.zero])


class InFloats(Scalars[float]):
    def __init__(self, ring: Arithmetic[float], chances: Mapping[int, Chance[float]], budget: Budget) -> None:
        self.ring, self.chances, self.budget = ring, chances, budget
        self.vector, self.zero, self.one = Floats(budget), 0.0, 1.0

    def halves(self, part: int) -> tuple[float, float]:
        return self.chances.get(part, (1.0, 1.0))

    factors = halves

    def from_sinks(self, fold: Callable[[Vector], Any]) -> Chance[float]:
        both = fold(Pairs(self.budget).of([1j, 1]))
        return Chance(both.real, both.imag)


class InIntegers(Scalars[mpq]):
    """Numerators alone, divided once at the end, since a sum of fractions costs a greatest common divisor."""

    def __init__(self, ring: Arithmetic[mpq], chances: Mapping[int, Chance[mpq]], budget: Budget) -> None:
        self.ring, self.chances, self.budget = ring, chances, budget
        self.zero, self.one = mpz(0), mpz(1)
        self.vector = Objects(budget, self.zero)
        self.denominator = product_of([chance.works.denominator for chance in chances.values()], budget)

    def _halves(self, part: int, chance: Chance[mpq]) -> tuple[mpz, mpz]:
        return chance.works.numerator or self.zero, chance.fails.numerator or self.zero

    def factors(self, part: int) -> tuple[mpz, mpz]:
        return self.halves(part)

    def shares(self, shares: Mapping[int, Fraction]) -> dict[int, mpz]:
        common = math.lcm(*(share.denominator for share in shares.values()))
        self.denominator *= common
        return {site: mpz(share.numerator * (common // share.denominator)) for site, share in shares.items()}

    def element(self, value: mpz, given: int | None = None) -> mpq:
        numerator = value if given is None else value * self.chances[given].works.denominator
        return quotient(numerator, self.denominator, self.budget)


def product_of(factors: Sequence[mpz], budget: Budget) -> mpz:
    afford(sum(factor.bit_length() for factor in factors), budget)
    return paired_off(operator.mul, [mpz(1), *factors], budget.check)


def quotient(numerator: mpz, denominator: mpz, budget: Budget) -> mpq:
    afford(costs.PRODUCTS_IN_A_GCD * denominator.bit_length(), budget)
    return mpq(numerator, denominator)


class InFixedPoint(Scalars[Any]):
    """Floats as whole multiples of 2^-bits, in which a small difference of large values keeps its digits.

    Every value is a probability, and every step rounds down. So a value stays below 1 and fits its words.
    """

    def __init__(self, floats: Scalars[float], words: int, budget: Budget) -> None:
        self.ring, self.chances, self.bits = floats.ring, floats.chances, 64 * words
        self.vector, self.zero, self.one = FixedPoint(budget, words), 0, (1 << self.bits) - 1

    def _scaled(self, value: float | Fraction) -> int:
        above, below = value.as_integer_ratio()
        return min((above << self.bits) // below, (1 << self.bits) - 1)

    def _halves(self, part: int, chance: Chance[float]) -> tuple[int, int]:
        rare = self._scaled(min(chance))
        return (self.one - rare, rare) if chance.fails < chance.works else (rare, self.one - rare)

    def shares(self, shares: Mapping[int, Fraction]) -> dict[int, int]:
        return {site: self._scaled(share) for site, share in shares.items()}

    def product(self, first: int, second: int) -> int:
        return first * second >> self.bits

    def element(self, value: int, given: int | None = None) -> float:
        return value / (1 << self.bits) + 0.0  # never -0.0


class WithSlopes(Scalars[Any]):
    """Floats with their derivatives, as each part's probability of failure grows at its own rate."""

    def __init__(
        self, chances: Mapping[int, Chance[float]], rate: Callable[[int], float], budget: Budget
    ) -> None:
        self.ring, self.chances, self.rate = FLOAT, chances, rate
        self.vector, self.zero, self.one = Pairs(budget), 0j, 1 + 0j

    def _halves(self, part: int, chance: Chance[float]) -> tuple[complex, complex]:
        return complex(chance.works, -self.rate(part)), complex(chance.fails, self.rate(part))

    def product(self, first: complex, second: complex) -> complex:
        return complex(first.real * second.real, first.real * second.imag + first.imag * second.real)

    def element(self, value: complex, given: int | None = None) -> float:
        return value.imag


@dataclass
class Listed(Numbers[V, V]):
    """Values that the caller works out for each part, and reads itself."""

    vector: Vector
    zero: V
    one: V
    by_part: Mapping[int, tuple[V, V]]

    def halves(self, part: int) -> tuple[V, V]:
        return self.by_part.get(part) or (self.one, self.one)

    def element(self, value: V, given: int | None = None) -> V:
        return value


def in_columns(halves: Mapping[int, tuple[bytes, bytes]], count: int, budget: Budget) -> Listed[bytes]:
    """Doubles at so many points."""
    return Listed(Columns(budget, count), doubles([0]) * count, doubles([1]) * count, halves)


def in_residues(
    halves: Mapping[int, tuple[bytes, bytes]], primes: Sequence[int], budget: Budget
) -> Listed[bytes]:
    """Residues modulo some primes below 2^50, of which there are a multiple of `LANES`."""
    return Listed(Residues(budget, primes), doubles([0]) * len(primes), doubles([1]) * len(primes), halves)


def modulo_prime(halves: Mapping[int, Sequence[int]], budget: Budget) -> Listed[bytes]:
    """Residues modulo `PRIME`. `as_residue` makes a value, and `of_residue` reads one."""
    values = {part: (as_residue(works), as_residue(fails)) for part, (works, fails) in halves.items()}
    return in_residues(values, [PRIME] * LANES, budget)


def as_residue(number: int) -> bytes:
    return doubles([int((number + PRIME // 2) % PRIME - PRIME // 2)] * LANES)


def of_residue(value: bytes) -> int:
    return int(array("d", value)[0]) % PRIME


def doubles(values: Sequence[float]) -> bytes:
    return array("d", values).tobytes()


def scalars_for(ring: Arithmetic[Any], chances: Mapping[int, Chance[Any]], budget: Budget) -> Scalars[Any]:
    """The quickest scalars that give results in a ring."""
    kind = InFloats if ring.in_doubles else InIntegers if ring.in_fractions else Scalars
    return kind(ring, chances, budget)
