"""Floating-point numbers of many digits: those of mpmath, gmpy2 and sympy, and the ways between them."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from symrel import costs
from symrel.rings.own import library_of
from symrel.rings.ring import Arithmetic, Given, Uses, no_check
from symrel.rings.symbolic import is_expression

if TYPE_CHECKING:
    from gmpy2 import mpq
    from mpmath import MPContext, mpf

_DOUBLE_BITS = 53
_GUARD_BITS = 1152  # as for doubles, a difference keeps its digits even at 1e-324 of its terms
Raw = tuple[int, int, int, int]  # mpmath's sign, mantissa, exponent and number of bits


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
    """The real numbers with the type and the precision of an example.

    The work is done in a private mpmath context, so no global precision is read or set while it runs.
    """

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
            return gmpy2.mpfr(from_raw(rounded._mpf_), self._bits)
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


class Floating(NamedTuple):
    """A number, its precision, and what turns a result into a number of the same type and precision."""

    value: mpfr | mpc
    bits: int
    restore: Callable[[mpfr | mpc], object]


def floating(x: object) -> Floating | None:
    """A real or complex floating-point number of any library as gmpy2's, exactly; None for anything else."""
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
