"""The number types of mpmath, sympy and python-flint as rings, so that they need no wrapper.

A float or a fraction is converted as its numerator over its denominator, in the library's own arithmetic. So
0.1 is 1/10 at any precision, in an interval that holds it, or modulo a prime. Nothing here loads a library.
"""

import numbers
from collections.abc import Sequence, Sized
from decimal import Decimal
from typing import Any

from gmpy2 import mpq

from symrel.errors import InputError
from symrel.numerals import rational
from symrel.rings.ring import Given, surely_equal
from symrel.rings.symbolic import is_expression

_EXACT_IN_FLINT = ("fmpz", "fmpq", "nmod", "fq_")


class LibraryRing:
    """The ring in which an element is zero. `context` is its mpmath context or sympy domain, if any."""

    def __init__(self, zero: Any, context: Any = None) -> None:
        if context is None and hasattr(zero, "parent"):
            context = zero.parent()
        self.zero, self.one, self._context = zero, zero + 1, context
        self.is_exact = bool(
            getattr(context, "is_Exact", False)
            or isinstance(zero, numbers.Rational)
            or type(zero).__name__.startswith(_EXACT_IN_FLINT)
        )

    def convert(self, value: object, /) -> Any:
        try:
            if isinstance(value, float | str | Decimal | numbers.Rational):
                return self._fraction(rational(value))
            if hasattr(self._context, "convert") and (
                is_expression(value) or type(value) is not type(self.one)
            ):
                return self._context.convert(value)
            return self.zero + value
        except Exception as fault:  # each library has errors of its own
            name = type(self.one).__name__ if self._context is None else self._context
            raise InputError(f"The ring of {name} cannot hold the probability {value}: {fault}") from None

    def is_zero(self, element: object) -> bool:
        return surely_equal(element, self.zero)

    def size(self, element: object) -> int:
        return len(element) if isinstance(element, Sized) else 0

    def _fraction(self, value: mpq) -> object:
        element = self.zero + int(value.numerator)
        if value.denominator != 1:
            element = element / (self.zero + int(value.denominator))
        if self.is_exact and not isinstance(element, type(self.one)):
            raise ValueError("it is no whole number")
        return element


def library_of(thing: object) -> str:
    """The top-level package that defines an object's type, or the type itself."""
    kinds = (thing,) if isinstance(thing, type) else type(thing).__mro__
    packages = [str(kind.__module__).partition(".")[0] for kind in kinds]
    return next((package for package in packages if package in ("mpmath", "sympy", "flint")), packages[0])


def named_ring(ring: Any) -> LibraryRing | None:
    """The ring of a context, a domain or a type of number; None for anything else."""
    library = library_of(ring)
    if isinstance(ring, type):
        if library not in ("flint", "mpmath") and not issubclass(ring, numbers.Number):
            return None
        try:
            return LibraryRing(ring(0))
        except (TypeError, ValueError):
            raise InputError(
                f"ring is {ring.__name__}, which needs more than a value, such as a modulus. "
                "Leave ring out, and give its elements as the probabilities."
            ) from None
    if type(ring).__module__.partition(".")[0] != library:
        return None  # a user's subclass converts in its own way
    if library in ("mpmath", "sympy") and hasattr(ring, "zero"):
        return LibraryRing(ring.zero, ring.to_domain() if hasattr(ring, "to_domain") else ring)
    if library == "flint" and type(ring).__name__.endswith("_ctx"):
        return LibraryRing(ring.constant(0) if hasattr(ring, "constant") else ring(0))
    return None


def is_library_element(value: object) -> bool:
    """Whether a value names its own ring: an interval, a ball, a residue or an element of a domain."""
    return library_of(value) in ("mpmath", "sympy", "flint") and not is_expression(value)


def ring_of_elements(given: Sequence[Given]) -> LibraryRing:
    """The ring that holds all these elements, as their library would choose it for their sum."""
    try:
        zeros = [one.value * 0 for one in given]
        zero = sum(zeros[1:], zeros[0])
    except Exception as fault:
        raise InputError(f"The probabilities belong to different rings: {fault}") from None
    return LibraryRing(zero, getattr(zero, "context", None) if library_of(zero) == "mpmath" else None)
