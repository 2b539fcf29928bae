"""The rings of numbers: floats, exact rationals, arrays of floats, and floats wide enough to subtract."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsFloat, TypeAlias

import gmpy2
from gmpy2 import mpfr, mpq

from symrel import costs
from symrel.errors import warn_of_underflow
from symrel.rings.ring import Arithmetic, Chance, Given, Uses, no_check

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_SMALLEST_TRUSTED = 1e-300  # below it, the terms of a sum have lost digits to underflow
_SMALLEST_DIVISOR = 1e-280  # the inverse of a smaller float may make a product overflow
Points: TypeAlias = "NDArray[np.float64]"
_WIDE_BITS = 1074 + 78  # the smallest double is 2**-1074, and the rest absorbs many roundings


class _Floats(Arithmetic[float]):
    zero, one = 0.0, 1.0
    in_doubles = ordered = comparable = divides = True

    def __reduce__(self) -> str:
        return "FLOAT"

    def convert(self, value: SupportsFloat, /) -> float:
        return float(value)

    def with_complement(self, given: Given) -> tuple[float, float]:
        value, rest = super().with_complement(given)
        if min(value, rest) < _SMALLEST_TRUSTED and given.exact not in (0, 1, None):
            warn_of_underflow("A probability, or its complement,")
        return value, rest

    def result(self, element: float, check: Callable[[], None] = no_check) -> float:
        return min(element, 1.0)

    def settled(self, outcome: Chance[float]) -> Chance[float]:
        """A reliability near 1 comes from the unreliability, which holds more digits."""
        return Chance(1 - outcome.fails, outcome.fails) if outcome.fails < 0.5 else outcome

    def underflows(self, element: float) -> bool:
        return element < _SMALLEST_TRUSTED

    def invert(self, element: float) -> float | None:
        return 1 / element if element > _SMALLEST_DIVISOR else None

    def operation_seconds(self, uses: Uses) -> float:
        return costs.FLOAT_OPERATION


class _Fractions(Arithmetic[mpq]):
    zero, one = mpq(0), mpq(1)
    in_fractions = has_residues = ordered = exact = comparable = divides = True

    def __reduce__(self) -> str:
        return "EXACT"

    def convert(self, value: object, /) -> mpq:
        return mpq(value)

    def invert(self, element: mpq) -> mpq | None:
        return 1 / element if element else None

    def size(self, element: mpq) -> int:
        return int(element.denominator.bit_length())

    def operation_seconds(self, uses: Uses) -> float:
        bits = sum((self.size(chance.works) - 1) * count for chance, count in uses)
        return costs.FRACTION_OPERATION + bits * (
            costs.FRACTION_PER_BIT + costs.FRACTION_PER_SQUARED_BIT * bits
        )


FLOAT: Arithmetic[Any] = _Floats()
EXACT: Arithmetic[mpq] = _Fractions()


class Arrays(Arithmetic[Points]):
    """Floats at many points at once: flat numpy arrays of one size."""

    in_arrays = True

    def __init__(self, points: int) -> None:
        import numpy as np

        self.zero, self.one = np.zeros(points), np.ones(points)

    def convert(self, value: SupportsFloat, /) -> Points:
        return self.one * float(value)

    def result(self, element: Points, check: Callable[[], None] = no_check) -> Points:
        return element.clip(max=1.0)

    def operation_seconds(self, uses: Uses) -> float:
        return costs.ARRAY_OPERATION + costs.ARRAY_PER_POINT * len(self.one)


class _WideFloats(Arithmetic[mpfr]):
    """Floats with so many digits that a difference of probabilities is right down to the smallest double."""

    zero, one, comparable = mpfr(0), mpfr(1), True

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
    with gmpy2.context(precision=_WIDE_BITS):
        yield Widening(_WideFloats(), _wide_chance, lambda element: float(element) + 0.0)  # never -0.0


def _wide_chance(chance: Chance[float]) -> Chance[mpfr]:
    """The smaller half holds the digits, and the other is its exact complement."""
    rare = mpfr(min(chance))
    return Chance(rare, 1 - rare) if chance.works < chance.fails else Chance(1 - rare, rare)
