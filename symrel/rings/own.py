"""A ring of the user's own, with whatever traits it offers."""

import numbers
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

from symrel.errors import InputError
from symrel.rings.arithmetic import Arithmetic
from symrel.rings.ring import Given, Ring, T, surely_equal
from symrel.rings.symbolic import is_expression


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
        self.divides = self._offers("inverse") or (safe and self._has_division())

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
        return element is self.zero or (self._offers("is_zero") and self._trait("is_zero", element) is True)

    def size(self, element: T) -> int:
        return int(self._trait("size", element)) if self._offers("size") else 0

    def invert(self, element: T) -> T | None:
        if not self.divides:
            return None
        inverse: T | None = (
            self._trait("inverse", element) if self._offers("inverse") else self._quotient(element)
        )
        return inverse

    def _offers(self, trait: str) -> bool:
        return callable(getattr(self.ring, trait, None))

    def _trait(self, trait: str, element: T) -> Any:
        return getattr(self.ring, trait)(element)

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
