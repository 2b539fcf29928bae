"""Real numbers of many digits: mpmath's `mpf`, gmpy2's `mpfr` and sympy's `Float`.

The work is done in a private mpmath context, so no global precision is read or set while it runs. A result
has the type and the precision of the most precise probability.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import gmpy2

from symrel import costs
from symrel.rings.arithmetic import Arithmetic, Uses
from symrel.rings.ring import Given, no_check
from symrel.rings.symbolic import is_expression

if TYPE_CHECKING:
    from gmpy2 import mpq
    from mpmath import MPContext, mpf

_DOUBLE_BITS = 53
_GUARD_BITS = 40


def precision_of(value: Any) -> int:
    """The bits of a number that a double would not do justice to, in digits or in range; else 0."""
    if isinstance(value, gmpy2.mpfr):
        return int(value.precision)
    if is_expression(value):  # a sympy Float of 15 digits is what a Python float becomes
        bits = int(value.__getnewargs_ex__()[1]["precision"]) if value.is_Float else 0
        return bits if bits > _DOUBLE_BITS else 0
    if isinstance(value, numbers.Real) and hasattr(value, "bc"):  # an `mpf`, with the bits of its mantissa
        return int(max(value.context.prec, value.bc))  # type: ignore[attr-defined]
    return 0


class Multiprecision(Arithmetic["mpf"]):
    """The real numbers at the precision of an example."""

    comparable = divides = True

    def __init__(self, example: Any) -> None:
        self._example, self._bits = example, precision_of(example)
        self._context = _context(self._bits + _GUARD_BITS)
        self.zero, self.one = self._context.zero, self._context.one

    def __reduce__(self) -> tuple[object, ...]:
        return Multiprecision, (self._example,)

    def convert(self, value: mpq | mpf, /) -> mpf:
        if precision_of(value):
            return self._context.convert(value) if value else self.zero
        return self._context.mpf(int(value.numerator)) / int(value.denominator)

    def with_complement(self, given: Given) -> tuple[mpf, mpf]:
        return super().with_complement(given._replace(exact=None) if precision_of(given.value) else given)

    def quantity(self, element: mpf, check: Callable[[], None] = no_check) -> object:
        rounded = _context(self._bits).mpf(element)
        if is_expression(self._example):
            return type(self._example)(rounded, precision=self._bits)
        if isinstance(self._example, gmpy2.mpfr):
            mantissa, exponent = rounded.man_exp
            with gmpy2.context(precision=self._bits):
                return gmpy2.mpfr(-abs(mantissa) if rounded < 0 else mantissa) * gmpy2.exp2(exponent)
        return self._example.context.convert(rounded)

    def invert(self, element: mpf) -> mpf | None:
        return 1 / element if element else None

    def operation_seconds(self, uses: Uses) -> float:
        return costs.MULTIPRECISION_OPERATION


@lru_cache(maxsize=16)
def _context(bits: int) -> MPContext:
    import mpmath

    context = mpmath.mp.clone()
    context.prec = bits
    return context
