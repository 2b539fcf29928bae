"""Numbers and formulas as they are written out, at any size: 10⁻⁴⁰⁰ is not 0, and no integer is too long."""

import decimal
import math
import numbers
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TypeAlias

from gmpy2 import mpq, mpz

from symrel.formulas import Formula, expanded
from symrel.printable import printable
from symrel.rings.symbolic import is_expression as is_expression

DIGITS = 12

Real: TypeAlias = float | Fraction | mpq


def as_decimal(value: Real, digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Decimal:
    """A finite number to so many significant digits, even far below the smallest float."""
    context = decimal.Context(digits, rounding, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    if isinstance(value, float):
        return context.create_decimal_from_float(value).normalize(context)
    above, below = (decimal.Decimal(str(n)) for n in mpq(value).as_integer_ratio())
    return context.divide(above, below).normalize(context)


def rounded(value: Real, digits: int = DIGITS, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    """A number to so many significant digits, with an exponent if it is small or large."""
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    nearest = as_decimal(value, digits, rounding)
    return format(nearest, "f" if -3 <= nearest.adjusted() < max(digits, 6) else "e")


def short(value: object, digits: int = 6) -> str:
    """A cell of a printed table: a float or a fraction as Python's `%g` writes it, and all else in full."""
    if not isinstance(value, float | Fraction | mpq):
        return str(mpz(value)) if type(value) is int else printable(value)
    fits_a_float = isinstance(value, float) or sys.float_info.min <= abs(value) <= sys.float_info.max
    return f"{float(value):.{digits}g}" if fits_a_float else rounded(value, digits)


def in_full(value: object) -> str:
    """A value with all its digits and terms, as programs read it."""
    if is_expression(value):
        return expanded(value)
    return str(mpz(value) if type(value) is int else value)


def is_mathematical(value: object) -> bool:
    """Whether a value is a number or a formula, and not a name or a truth value."""
    return (isinstance(value, numbers.Real) and not isinstance(value, bool)) or is_expression(value)


def in_latex(value: object) -> str:
    """A number or a formula, for LaTeX's mathematics mode."""
    if is_expression(value):
        return Formula(value).latex()
    if isinstance(value, Fraction | mpq) and value.denominator != 1:
        return rf"\frac{{{mpz(value.numerator)}}}{{{mpz(value.denominator)}}}"
    digits = rounded(value) if isinstance(value, float) else in_full(value)
    return re.sub(r"e\+?(.+)", r" \\times 10^{\1}", digits).replace("inf", r"\infty")


@contextmanager
def any_digits() -> Iterator[None]:
    """Python refuses to write an integer of over 4,300 digits. Its guard stays on while input is read."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)
