"""Rings: what a user's must offer, the traits of the engine's, and the chances that they compute with.

In a ring that rounds, both halves of a `Chance` are sums of products of probabilities. Neither is found by
taking the other from one, so a failure probability of 1e-18 keeps its digits in floating point.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar, runtime_checkable

from gmpy2 import mpq

from symrel import costs

V = TypeVar("V")


class Element(Protocol):
    """A member of a ring."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...


T = TypeVar("T", bound=Element)
T_co = TypeVar("T_co", bound=Element, covariant=True)


@runtime_checkable
class Ring(Protocol[T_co]):
    """An arithmetic: `zero`, `one`, and `convert`, whose results have `+`, `-` and `*`.

    `convert` receives each probability just as the caller gave it. Elements need no equality, order or
    hash. A ring may also offer any of these traits, each of which lets symrel do less work:

    - `is_exact = True`: no operation rounds.
    - `is_zero(x)`: whether x is surely zero. Parts that never fail, or never work, are then taken out.
    - `inverse(x)`: 1/x, or None if there is none. The reductions that divide use it, or else `/`.
    - `size(x)`: a whole number that grows with the cost of arithmetic on x.
    """

    @property
    def zero(self) -> T_co: ...
    @property
    def one(self) -> T_co: ...
    def convert(self, value: Any, /) -> T_co: ...


class Chance(NamedTuple, Generic[T]):
    """The probability that something works, and the probability that it fails."""

    works: T
    fails: T


class Given(NamedTuple):
    """A probability as the caller gave it."""

    value: Any
    exact: mpq | None  # None unless the value is a real number
    of_failure: bool


def surely_equal(first: object, second: object) -> bool:
    """Whether two values are known to be equal. `==` may answer None, or with numpy's truths."""
    answer: object = first is second or first == second
    return bool(answer.all()) if hasattr(answer, "all") else answer is True


def certain(ring: Ring[T]) -> Chance[T]:
    """Something that always works."""
    return Chance(ring.one, ring.zero)


def impossible(ring: Ring[T]) -> Chance[T]:
    """Something that never works."""
    return Chance(ring.zero, ring.one)


def both(first: Chance[T], second: Chance[T]) -> Chance[T]:
    """Two independent things in series."""
    return Chance(first.works * second.works, first.fails + first.works * second.fails)


def either(first: Chance[T], second: Chance[T]) -> Chance[T]:
    """Two independent things in parallel."""
    return Chance(first.works + first.fails * second.works, first.fails * second.fails)


def no_check() -> None:
    """The `check` of work that has no limits."""


Uses = Iterable[tuple[Chance[Any], float]]  # each chance, and how many times a result depends on it


class Arithmetic(ABC, Generic[T]):
    """The base of every ring in the engine, which asks a ring what it can do and never which ring it is.

    The traits here are those of a ring of which nothing is known.
    """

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


def all_of(
    ring: Arithmetic[T], chances: Iterable[Chance[T]], check: Callable[[], None] = no_check
) -> Chance[T]:
    """Any number of independent things in series. `check` is called before each product, and may raise."""
    return paired_off(ring.series, list(chances) or [ring.certain], check)


def in_parallel(
    ring: Arithmetic[T], chances: Iterable[Chance[T]], check: Callable[[], None] = no_check
) -> Chance[T]:
    """At least one of any number of independent things."""
    return paired_off(ring.parallel, list(chances) or [ring.impossible], check)


def paired_off(combine: Callable[[V, V], V], level: list[V], check: Callable[[], None] = no_check) -> V:
    """Combine neighbours round by round, so that exact numbers grow evenly. A repeated pair costs nothing."""
    while len(level) > 1:
        combined: list[V] = []
        for i in range(0, len(level) - 1, 2):
            if i and level[i] is level[i - 2] and level[i + 1] is level[i - 1]:
                combined.append(combined[-1])
            else:
                check()
                combined.append(combine(level[i], level[i + 1]))
        level = combined + level[2 * len(combined) :]
    return level[0]
