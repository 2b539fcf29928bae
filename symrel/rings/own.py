"""Rings that are not built in: a user's own, and the number types of mpmath, sympy and python-flint.

Nothing here loads a library.
"""

import copyreg
import numbers
import pkgutil
import sys
from collections.abc import Callable, Sequence, Sized
from contextlib import nullcontext
from decimal import Decimal
from typing import Any

from gmpy2 import mpq

from symrel.errors import InputError
from symrel.numerals import rational
from symrel.rings.ring import Arithmetic, Given, Ring, T, surely_equal
from symrel.rings.symbolic import is_expression

_EXACT_IN_FLINT = ("fmpz", "fmpq", "nmod", "fq_")


class OwnRing(Arithmetic[T]):
    """The adapter of a `Ring` for one question, whose probabilities are `given`.

    A divisor that should be zero may round to something else, and the quotient would then be wrong. With true
    probabilities that cannot happen, since no sum cancels. With other values only an exact ring divides.
    """

    def __init__(self, ring: Ring[T], given: Sequence[Given]) -> None:
        self.ring, self.zero, self.one = ring, ring.zero, ring.one
        self.exact = getattr(ring, "is_exact", None) is True
        self._complement(self.zero)
        probabilities = all(one.exact is not None and 0 <= one.exact <= 1 for one in given)
        safe = probabilities or self.exact or isinstance(self.one, numbers.Rational)
        self.divides = bool(self._trait("inverse")) or (safe and self._has_division())

    def convert(self, value: object, /) -> T:
        return self.ring.convert(value)

    def with_complement(self, given: Given) -> tuple[T, T]:
        value = self.convert(given.value)
        return value, self._complement(value)

    def _complement(self, value: T) -> T:
        try:
            return self.one - value
        except TypeError as fault:
            raise InputError(
                f"The ring cannot subtract: {fault}. The chance that a part fails is one - p, so elements "
                "need `-` as well as `+` and `*`. Give them a __sub__, or take symrel.polynomial() and put "
                "your values for p and q into its counts."
            ) from None

    def is_zero(self, element: T) -> bool:
        is_zero = self._trait("is_zero")
        return element is self.zero or (is_zero is not None and is_zero(element) is True)

    def size(self, element: T) -> int:
        return int(size(element)) if (size := self._trait("size")) else 0

    def invert(self, element: T) -> T | None:
        return (self._trait("inverse") or self._quotient)(element) if self.divides else None

    def _trait(self, name: str) -> Callable[[T], Any] | None:
        return found if callable(found := getattr(self.ring, name, None)) else None

    def _has_division(self) -> bool:
        """Whether `/` notices a zero and stays in the ring. x ** (prime - 2) does not, nor does int / int."""
        if not hasattr(self.one, "__truediv__") or is_expression(self.one):
            return False  # a symbolic result is a polynomial, never a quotient
        numpy = sys.modules.get("numpy")
        with numpy.errstate(all="ignore") if numpy else nullcontext():
            notices_zero = self._quotient(self.one - self.one) is None
            return notices_zero and type(self._quotient(self.one)) is type(self.one)

    def _quotient(self, element: T) -> T | None:
        zero, one = self.zero, self.one
        try:
            if element == zero:
                return None
            inverse: T = one / element  # type: ignore[operator]
            # An overflow, or an interval around zero, gives an infinite inverse in silence.
            is_finite = surely_equal(inverse * zero, zero) or not surely_equal(one * zero, zero)
            return inverse if is_finite else None
        except Exception:  # a ring may refuse a divisor with any error
            return None


class LibraryRing:
    """The ring in which an element is zero. `context` is its mpmath context or sympy domain, if any.

    A float or a fraction is converted as its numerator over its denominator, in the library's own arithmetic.
    So 0.1 is 1/10 at any precision, in an interval that holds it, or modulo a prime.
    """

    def __init__(self, zero: Any, context: Any = None) -> None:
        if context is None and hasattr(zero, "parent"):
            context = zero.parent()
        self.zero, self.one, self._context = zero, zero + 1, context
        _teach_pickle(self.one)
        self.is_exact = bool(
            getattr(context, "is_Exact", False)
            or isinstance(zero, numbers.Rational)
            or type(zero).__name__.startswith(_EXACT_IN_FLINT)
        )

    def convert(self, value: object, /) -> Any:
        try:
            if isinstance(value, float | str | Decimal | numbers.Rational):
                return self._fraction(rational(value))
            is_foreign = is_expression(value) or type(value) is not type(self.one)
            if is_foreign and hasattr(self._context, "convert"):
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


def _teach_pickle(element: Any) -> None:
    """mpmath's intervals and python-flint's balls do not pickle by themselves, and results must."""
    kind = type(element)
    if kind.__name__ == "ivmpf":
        copyreg.pickle(type(element.ctx), lambda _: (pkgutil.resolve_name, ("mpmath:iv",)))
        copyreg.pickle(kind, lambda x: (x.ctx.make_mpf, (x._mpi_,)))
    elif kind.__name__ == "arb":
        copyreg.pickle(kind, lambda x: (kind, (x.mid().man_exp(), x.rad().man_exp())))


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
