"""A ring with its traits. The engine asks a ring what it can do, and never which ring it is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, Generic

from symrel import costs
from symrel.rings.ring import Chance, Given, T, both, either, no_check

Uses = Iterable[tuple[Chance[Any], float]]  # each chance, and how many times a result depends on it


class Arithmetic(ABC, Generic[T]):
    """The base of every ring in the engine. Its traits are those of a ring of which nothing is known."""

    zero: T
    one: T
    in_doubles = False  # elements are Python floats, which compiled code takes as they are
    in_arrays = False  # flat numpy arrays of floats, all of one size
    in_fractions = False  # gmpy2's rationals
    in_polynomials = False  # the elements of a `PolynomialRing`
    has_residues = False  # elements have rational coefficients, which their residues modulo primes tell
    ordered = False  # elements are real numbers that compare, so bounds can enclose a result
    exact = False  # no operation rounds, so a difference loses nothing
    comparable = False  # elements can be hashed, and are equal only if their values are
    divides = False  # the reductions that divide may be tried
    may_not_fit = False  # a result may be too large to hold, and only the sweep can tell beforehand

    @abstractmethod
    def convert(self, value: Any, /) -> T:
        """A caller's value, or a whole number, as an element."""

    @cached_property
    def certain(self) -> Chance[T]:
        """The chance of a part that was given no probability, or is assumed to work."""
        return Chance(self.one, self.zero)

    @cached_property
    def impossible(self) -> Chance[T]:
        """The chance of a part that is assumed to have failed."""
        return Chance(self.zero, self.one)

    def chance(self, given: Given) -> Chance[T]:
        """A caller's probability and its complement."""
        value, rest = self.with_complement(given)
        return Chance(rest, value) if given.of_failure else Chance(value, rest)

    def with_complement(self, given: Given) -> tuple[T, T]:
        """The complement is taken before any rounding, so p = 0.999999999 is q = 1e-9 to every digit."""
        if given.exact is not None:
            return self.convert(given.exact), self.convert(1 - given.exact)
        value = self.convert(given.value)
        return value, self.one - value

    def result(self, element: T, check: Callable[[], None] = no_check) -> Any:
        """A probability as callers receive it. `check` is called while a long result is built."""
        return self.quantity(element, check)

    def quantity(self, element: T, check: Callable[[], None] = no_check) -> Any:
        """The same for an element that may exceed 1, such as a frequency or a coefficient."""
        return element

    def settled(self, outcome: Chance[T]) -> Chance[T]:
        """A finished answer, with each half as accurate as the two together allow."""
        return outcome

    def is_zero(self, element: T) -> bool:
        """Whether an element is surely zero."""
        return element is self.zero or (self.comparable and not element)

    def underflows(self, element: T) -> bool:
        """Whether an element is so small that it may have lost digits, or be 0 in place of a small value."""
        return False

    def invert(self, element: T) -> T | None:
        """The inverse, or None if none can be trusted."""
        return None

    def size(self, element: T) -> int:
        """A measure of the cost of arithmetic on an element; 0 where all elements cost the same."""
        return 0

    def operation_seconds(self, uses: Uses) -> float:
        """The time of one sum or product in Python, on results that depend on these chances."""
        return costs.OPAQUE_OPERATION

    def reduces_well(self, chances: Sequence[Chance[T]]) -> bool:
        """Whether products of these chances stay small enough for the reductions to be worth their cost."""
        return True

    def series(self, first: Chance[T], second: Chance[T]) -> Chance[T]:
        """Two independent things that must both work."""
        if not self.exact:
            return both(first, second)
        works = first.works * second.works
        return Chance(works, self.one - works)

    def parallel(self, first: Chance[T], second: Chance[T]) -> Chance[T]:
        """Two independent things of which one must work."""
        if not self.exact:
            return either(first, second)
        fails = first.fails * second.fails
        return Chance(self.one - fails, fails)
