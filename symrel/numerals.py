"""Numbers as people write them, read exactly: the float 0.9 and the text "90%" are both 9/10.

A short numeral with a huge exponent stands for a fraction that no machine can hold, so exponents are limited.
"""

import numbers
import re
from decimal import Decimal
from typing import TYPE_CHECKING

from gmpy2 import mpq, mpz

from symrel.errors import InputError

if TYPE_CHECKING:
    from mpmath import mpf

LARGEST_EXPONENT = 100_000
EXPONENT_DIGITS = 4  # in text, where a file may hold millions of numbers

_FRACTION = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"(?:\+|(-))?(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?")


def parse_number(text: str) -> mpq | None:
    """The value of a decimal, a fraction or a percentage; None for any other text."""
    text = text.strip()
    scale = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").rstrip()
    if decimal := _DECIMAL.fullmatch(text):
        return None if len(decimal[5] or "") > EXPONENT_DIGITS else _value(decimal) / scale
    if fraction := _FRACTION.fullmatch(text):
        denominator = mpz(fraction[2])
        return mpq(mpz(fraction[1].lstrip("+")), denominator * scale) if denominator else None
    return None


def is_decimal(text: str) -> bool:
    """Whether a text is a decimal that `parse_number` reads, with no blank and no percent sign."""
    decimal = _DECIMAL.fullmatch(text)
    return decimal is not None and len(decimal[5] or "") <= EXPONENT_DIGITS


def has_long_exponent(text: str) -> bool:
    """Whether a text is a decimal that `parse_number` refuses for its exponent alone."""
    decimal = _DECIMAL.fullmatch(text.strip().removesuffix("%"))
    return decimal is not None and len(decimal[5] or "") > EXPONENT_DIGITS


def rational(value: object) -> mpq | None:
    """The exact value of a finite real number of any type, or of its text; None for anything else.

    A number beyond `LARGEST_EXPONENT` raises an `InputError`, which completes a sentence such as "q is ...".
    """
    if type(value) is float and 1e-4 <= value < 1e16:  # written without an exponent, which GMP reads at once
        return mpq(repr(value))
    if not isinstance(value, (float, Decimal)):
        if isinstance(value, str):
            return parse_number(value)
        if isinstance(value, numbers.Rational):
            return mpq(int(value.numerator), int(value.denominator))
        if not isinstance(value, numbers.Real):
            return None
    # A float's text is the shortest decimal that rounds to it, which is what its author wrote.
    decimal = _DECIMAL.fullmatch(_mpmath_text(value) if hasattr(value, "man_exp") else str(value))
    if decimal is None:
        return None
    if decimal[5] and mpz(decimal[5]) > LARGEST_EXPONENT:
        raise InputError(f"{value}, a number whose exponent is beyond the limit of ±{LARGEST_EXPONENT:,}.")
    return _value(decimal)


def is_rounded(value: object) -> bool:
    """Whether a number comes as floating point, so that its author expects a float in return."""
    if isinstance(value, str):
        return any(sign in value for sign in ".eE%")
    return isinstance(value, float) or (
        isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    )


def _mpmath_text(number: "mpf") -> str:
    """`str` shows the digits of today's precision, but the number may have been made at a higher one."""
    from mpmath import libmp

    context = number.context
    bits = max(context.prec, number.bc)
    with context.workprec(bits):
        digits = range(libmp.prec_to_dps(bits), libmp.repr_dps(bits) + 1)
        texts: list[str] = [context.nstr(number, size) for size in digits]
        return next((text for text in texts if context.mpf(text) == number), texts[-1])


def _value(decimal: re.Match[str]) -> mpq:
    """GMP reads the digits, since Python's integers take quadratic time over a long numeral."""
    sign, whole, places, exponent_sign, exponent = decimal.groups("")
    digits, power = mpz(sign + whole + places), int(exponent_sign + (exponent or "0")) - len(places)
    return mpq(digits * mpz(10) ** power) if power >= 0 else mpq(digits, mpz(10) ** -power)
