"""The complex roots of a polynomial with whole coefficients, certain to a number of digits."""

import math
import numbers
from collections.abc import Sequence

import gmpy2
from gmpy2 import mpc, mpfr

from symrel.analysis.polynomials.forms import as_poly
from symrel.errors import InputError
from symrel.rings.multiprecision import to_raw
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible

_DOUBLE_BITS = 80  # so many that each root rounds to the nearest double, or else to the next
_GUARD_BITS = 12
_MOST_DIGITS = 10**6


def complex_roots(coefficients: Sequence[int], digits: int | None, budget: Budget) -> list[complex]:
    """The roots of a polynomial that is not zero, sorted and repeated by multiplicity.

    They are mpmath's complex numbers, or Python's if `digits` is None.
    """
    bits = _bits(digits)
    zeros = next(k for k, coefficient in enumerate(coefficients) if coefficient)
    roots, rest = [mpc(0)] * zeros, as_poly(coefficients[zeros:])
    with interruptible(budget):
        factors = rest.sqf_list()[1]
    for factor, times in factors:
        if not factor.eval(1):
            factor, roots = factor.exquo(as_poly([-1, 1])), roots + [mpc(1)] * times
        roots += _simple_roots([int(c) for c in reversed(factor.all_coeffs())], bits, budget) * times
    # Roots whose real parts are equal must not be ordered by the noise in their last bits.
    roots.sort(key=lambda root: (mpfr(root.real, bits - _GUARD_BITS), root.imag))
    if digits is None:
        return [complex(root) for root in roots]
    import mpmath

    return [mpmath.mp.make_mpc((to_raw(root.real), to_raw(root.imag))) for root in roots]


def _bits(digits: int | None) -> int:
    if digits is None:
        return _DOUBLE_BITS
    is_whole = isinstance(digits, numbers.Integral) and not isinstance(digits, bool)
    if not (is_whole and 1 <= digits <= _MOST_DIGITS):
        raise InputError(f"digits is {digits!r}. Give a whole number from 1 to {_MOST_DIGITS:,}.")
    return math.ceil(int(digits) * math.log2(10)) + 2 * _GUARD_BITS


def _simple_roots(ascending: list[int], bits: int, budget: Budget) -> list[mpc]:
    """Real roots come out exactly real, and the others in exactly conjugate pairs."""
    from symrel.analysis.polynomials.enclosures import enclose  # it loads numpy

    found = [disc.root() for disc in enclose(ascending, bits, budget)] if len(ascending) > 1 else []
    with gmpy2.context(precision=bits):
        upper = [+root for root in found if root.imag >= 0]
        return upper + [mpc(root.real, -root.imag) for root in upper if root.imag]
