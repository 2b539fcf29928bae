"""The two rings of numbers: floats, and gmpy2's exact rationals."""

from collections.abc import Callable
from typing import Any, SupportsFloat

from gmpy2 import mpq

from symrel import costs
from symrel.errors import warn_of_underflow
from symrel.rings.arithmetic import Arithmetic, Uses
from symrel.rings.ring import Chance, Given, no_check

_SMALLEST_TRUSTED = 1e-300  # below it, the terms of a sum have lost digits to underflow
_SMALLEST_DIVISOR = 1e-280  # the inverse of a smaller float may make a product overflow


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
