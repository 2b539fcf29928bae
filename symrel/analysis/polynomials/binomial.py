"""The value of a sum of counts[k] p^k q^(m-k), at any number and in any ring.

For a probability no term is negative, so floating point loses nothing. Elsewhere terms cancel, and the
working precision grows until a bound on the rounding error shows that the result has all its digits.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import gmpy2
from gmpy2 import mpfr

from symrel.analysis.arrays import array_chances, has_arrays
from symrel.analysis.polynomials.forms import binomial_sum, rebased
from symrel.errors import InputError, warn_of_underflow
from symrel.model.values import checked, one_of, probability
from symrel.rings.choice import choose_ring
from symrel.rings.multiprecision import Floating, floating
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Given
from symrel.rings.symbolic import is_expression

_MOST_PARTS_IN_DOUBLES = 1000  # 2^m and 2^-m are then both doubles
_GUARD_BITS = 32
_MOST_CANCELLATION = 100  # an entry of an array that loses a greater factor is computed again, by itself


def value_at(counts: Sequence[int], p: Any, q: Any, ring: Any) -> Any:
    """The sum at the caller's p or q, in the ring that they ask for or imply."""
    value, keyword, of_failure = one_of(p, q, ("p", "q"))
    if value is None:
        raise InputError("No probability is given. Give p or q.")
    given = checked(value, keyword, partial(probability, of_failure=of_failure, in_range=False))
    if is_expression(value) and value.is_number and not value.evalf().is_finite:
        raise InputError(f"{keyword} is {value}, not a finite number.")
    is_probability = given.exact is not None and 0 <= given.exact <= 1
    # The sum is the same in q as in p, with the counts reversed.
    ascending = counts[::-1] if of_failure else counts
    if ring is None and not is_probability and (number := floating(value)):
        return _at_number(ascending, number, keyword)
    if has_arrays([given], ring):
        return _at_array(counts, given, keyword)
    chosen = choose_ring(ring, [given])
    if chosen.in_doubles:
        if not is_probability and (number := floating(chosen.convert(given.exact or value))):
            return _at_number(ascending, number, keyword)
        return _at_floats(counts, *chosen.chance(given))
    works, fails = chosen.chance(given)
    if chosen.in_polynomials:  # plain powers of the simpler half spare the products of long polynomials
        counts, works, fails = rebased(ascending, -1), fails if of_failure else works, chosen.one
    return chosen.result(binomial_sum(counts, works, fails, chosen.convert))


def _at_floats(counts: Sequence[int], works: float, fails: float) -> float:
    """MPFR has the range of exponents that the counts of a large network need."""
    with gmpy2.context(precision=96):
        rare = mpfr(min(works, fails))
        total = binomial_sum(counts if works < fails else counts[::-1], rare, 1 - rare, mpfr)
        if total and FLOAT.underflows(float(total)):
            warn_of_underflow("The value")
        return float(total)


def _at_number(counts: Sequence[int], number: Floating, keyword: str) -> Any:
    """The sum at any floating-point number, right to the precision of that number."""
    x, precision = number.value, number.bits + _GUARD_BITS
    while True:
        with gmpy2.context(precision=precision):
            total = binomial_sum(counts, x, 1 - x, mpfr)
            if not gmpy2.is_finite(total):
                raise InputError(f"{keyword} is not finite, or is too large for the value to be.")
            if not gmpy2.get_context().inexact:
                break
            # Each term passes through fewer than 4 (m + 1) roundings.
            error = 8 * len(counts) * binomial_sum(counts, abs(x), abs(1 - x), mpfr)
            if gmpy2.div_2exp(error, precision) <= gmpy2.div_2exp(abs(total), number.bits + 2):
                break
        precision *= 2
    if total and number.restore in (float, complex) and FLOAT.underflows(float(abs(total))):
        warn_of_underflow("The value")
    return number.restore(total)


def _at_array(counts: Sequence[int], given: Given, keyword: str) -> Any:
    import numpy as np

    values = np.asarray(given.value)
    if values.dtype.kind == "c" or (values.dtype.kind in "iuf" and ((values < 0) | (values > 1)).any()):
        points = values.astype(complex if values.dtype.kind == "c" else float).reshape(-1)
        return _at_points(counts[::-1] if given.of_failure else counts, points, keyword).reshape(values.shape)
    (chance,), shape = array_chances([(keyword, given)])
    if len(counts) > _MOST_PARTS_IN_DOUBLES:
        return np.array([_at_floats(counts, *point) for point in zip(*chance, strict=True)]).reshape(shape)
    totals = np.minimum(_in_doubles(counts, *chance), 1.0)
    if any(counts) and FLOAT.underflows(totals[np.minimum(*chance) > 0].min(initial=1)):
        warn_of_underflow("A value")
    return totals.reshape(shape)


def _at_points(counts: Sequence[int], points: Any, keyword: str) -> Any:
    """The sums at a flat array of any real or complex numbers."""
    import numpy as np

    totals, trusted = np.zeros_like(points), np.zeros(len(points), bool)
    if len(counts) <= _MOST_PARTS_IN_DOUBLES:
        with np.errstate(all="ignore"):
            totals = _in_doubles(counts, points, 1 - points)
            sizes = _in_doubles(counts, abs(points), abs(1 - points))
            trusted = (sizes / _MOST_CANCELLATION < abs(totals)) & np.isfinite(totals) & (sizes > 1e-200)
    for i in np.flatnonzero(~trusted):
        number = floating(points[i])
        assert number
        totals[i] = _at_number(counts, number, f"An entry of {keyword}")
    return totals


def _in_doubles(counts: Sequence[int], works: Any, fails: Any) -> Any:
    """In powers of the odds, at most 1 in size, no term overflows and none that matters underflows."""
    import numpy as np

    doubles, mostly_works = np.array(counts, float), abs(works) >= abs(fails)
    larger = np.where(mostly_works, works, fails)
    odds = np.where(mostly_works, fails, works) / larger
    total = np.where(mostly_works, np.polyval(doubles, odds), np.polyval(doubles[::-1], odds))
    return total * larger ** (len(counts) - 1)
