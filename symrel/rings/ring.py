"""What a user's ring must offer, and the pair of probabilities that every part and every result carries.

In a ring that rounds, both halves of a `Chance` are sums of products of probabilities. Neither is found by
taking the other from one, so a failure probability of 1e-18 keeps its digits in floating point.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, Self, TypeVar, runtime_checkable

if TYPE_CHECKING:
    from gmpy2 import mpq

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
    exact: "mpq | None"  # None unless the value is a real number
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


class Combining(Ring[T], Protocol[T]):
    """A ring that knows its own best way to combine two chances, as every `Arithmetic` does."""

    def series(self, first: Chance[T], second: Chance[T]) -> Chance[T]: ...
    def parallel(self, first: Chance[T], second: Chance[T]) -> Chance[T]: ...


def all_of(
    ring: Combining[T], chances: Iterable[Chance[T]], check: Callable[[], None] = no_check
) -> Chance[T]:
    """Any number of independent things in series. `check` is called before each product, and may raise."""
    return paired_off(ring.series, list(chances) or [certain(ring)], check)


def in_parallel(
    ring: Combining[T], chances: Iterable[Chance[T]], check: Callable[[], None] = no_check
) -> Chance[T]:
    """At least one of any number of independent things."""
    return paired_off(ring.parallel, list(chances) or [impossible(ring)], check)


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
