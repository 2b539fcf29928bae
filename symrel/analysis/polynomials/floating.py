"""The floating-point numbers of Python, gmpy2, mpmath and sympy as gmpy2's, and back, without rounding."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from symrel.rings.libraries import library_of
from symrel.rings.multiprecision import precision_of
from symrel.rings.symbolic import is_expression

_DOUBLE_BITS = 53

Raw = tuple[int, int, int, int]  # mpmath's sign, mantissa, exponent and number of bits


class Floating(NamedTuple):
    """A number, its precision, and what turns a result into a number of the same type and precision."""

    value: mpfr | mpc
    bits: int
    restore: Callable[[mpfr | mpc], object]


def floating(x: object) -> Floating | None:
    """A real or complex floating-point number; None for anything else."""
    if isinstance(x, mpfr):
        return Floating(x, x.precision, lambda y: mpfr(y, x.precision))
    if isinstance(x, mpc):
        return Floating(x, max(x.precision), lambda y: mpc(y, precision=max(x.precision)))
    if is_expression(x):
        return _of_sympy(x)
    if not isinstance(x, numbers.Complex) or isinstance(x, numbers.Rational):
        return None
    if library_of(x) == "mpmath":
        return _of_mpmath(x)
    if isinstance(x, numbers.Real):
        return Floating(mpfr(float(x), _DOUBLE_BITS), _DOUBLE_BITS, float)
    return Floating(mpc(complex(x), precision=_DOUBLE_BITS), _DOUBLE_BITS, complex)


def from_raw(raw: Raw) -> mpfr:
    sign, mantissa, exponent, bits = raw
    if not mantissa:
        return mpfr("nan" if exponent else 0)  # mpmath marks what is not finite by an exponent
    shift = gmpy2.mul_2exp if exponent > 0 else gmpy2.div_2exp
    with gmpy2.context(precision=max(bits, 2)):
        return shift(mpfr(-mantissa if sign else mantissa), abs(exponent))


def to_raw(x: mpfr, bits: int = 0) -> Raw:
    """A finite number in mpmath's form, rounded if `bits` is given."""
    from mpmath import libmp

    mantissa, exponent = map(int, x.as_mantissa_exp())
    raw: Raw = libmp.from_man_exp(mantissa, exponent, bits, libmp.round_nearest)
    return raw


def _of_mpmath(x: Any) -> Floating | None:
    if hasattr(x, "_mpi_") or hasattr(x, "_mpci_"):
        return None  # an interval
    if hasattr(x, "_mpf_"):
        bits = precision_of(x)
        return Floating(from_raw(x._mpf_), bits, lambda y: x.context.make_mpf(to_raw(y, bits)))
    bits = max(precision_of(x.real), precision_of(x.imag))
    value = mpc(*map(from_raw, x._mpc_), precision=bits)
    return Floating(value, bits, lambda y: x.context.make_mpc((to_raw(y.real, bits), to_raw(y.imag, bits))))


def _of_sympy(x: Any) -> Floating | None:
    """A number that holds a `Float` has the precision of its most precise one."""
    import sympy

    if not (x.is_number and (floats := x.atoms(sympy.Float))):
        return None
    bits = max(one.__getnewargs_ex__()[1]["precision"] for one in floats)
    parts = [sympy.Float(part.evalf(bits), precision=bits) for part in x.as_real_imag()]

    def restore(y: mpc) -> object:
        real, imaginary = (sympy.Float(to_raw(part, bits), precision=bits) for part in (y.real, y.imag))
        return real + imaginary * sympy.I if y.imag else real

    return Floating(mpc(*(from_raw(part._mpf_) for part in parts), precision=bits), bits, restore)
