"""The ring in which a recurrence is derived, and the one in which it is shown.

Whether a recurrence is the shortest cannot be told in rounded numbers, so a float is taken as the decimal
that it prints as. A number is a polynomial in no variable: numbers and symbols take one way from here.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import mpq, mpz

from symrel.errors import InputError
from symrel.model.keywords import RingChoice
from symrel.model.pose import Question
from symrel.model.values import checked, probability
from symrel.numerals import rational
from symrel.rings.choice import choose_ring
from symrel.rings.kronecker import Term
from symrel.rings.numeric import EXACT
from symrel.rings.own import is_library_element
from symrel.rings.polynomials import PackedPolynomial
from symrel.rings.ring import Arithmetic, Chance
from symrel.rings.symbolic import to_sympy
from symrel.runtime.budget import Budget

if TYPE_CHECKING:
    from sympy import Expr

Exact: TypeAlias = mpq | PackedPolynomial  # an element of the ring of the work

NO_OWN_RING = (
    "The shortest recurrence is found in exact numbers or sympy's symbols, not in a ring of your own. "
    "Derive it with symbols, and put your values into its coefficients."
)
_DIGITS_OF_A_FUNCTION = 400  # so that 1 - exp(-t) keeps its digits at any float t


@dataclass(frozen=True)
class Rings:
    """The exact ring of the work, and the ring in which the caller expects results."""

    ring: Any
    shown: Arithmetic[Any]
    given: Collection[Exact] = ()  # the distinct probabilities that a part works

    @property
    def is_symbolic(self) -> bool:
        return bool(self.ring.in_polynomials)

    @property
    def variables(self) -> "list[Expr]":
        return list(self.ring.variables) if self.is_symbolic else []

    def numerator(self, element: Exact) -> list[Term]:
        """The terms that stand over `element.denominator`."""
        if self.is_symbolic:
            return list(element.terms())
        return [((), mpq(element).numerator)] if element else []

    def whole(self, terms: Iterable[Term]) -> mpz | PackedPolynomial:
        """The polynomial with these terms, in the type whose sums and products are quickest."""
        if self.is_symbolic:
            return self.ring.from_terms(terms, range(len(self.variables)), 1)
        return mpz(sum(c for _, c in terms))

    def over(self, whole: mpz | PackedPolynomial, denominator: mpz) -> Exact:
        """A quotient, as an element of the ring."""
        return self.ring.convert(mpq(1, denominator)) * whole

    def result(self, element: Exact, budget: Budget) -> Any:
        """An element as the caller receives it."""
        return self.shown.quantity(element if self.shown.exact else self.shown.convert(element), budget.check)

    @property
    def symbols(self) -> "list[Expr]":
        """The symbols in the variables, some of which may be functions such as exp(-t)."""
        return sorted({symbol for variable in self.variables for symbol in variable.free_symbols}, key=str)

    @property
    def is_one_probability(self) -> bool:
        """Whether p can only mean one thing: there is no symbol, or just one, which some part works with."""
        return not self.symbols or (
            len(self.symbols) == 1 and self.symbols[0] in map(self.ring.result, self.given)
        )

    def at(self, values: Sequence[object]) -> tuple["Rings", list[mpq]]:
        """The rings once each symbol has a value, and the variables' values as fractions."""
        read = partial(probability, of_failure=False, in_range=False)
        given = {x: checked(value, str(x), read) for x, value in zip(self.symbols, values, strict=True)}
        for symbol, one in given.items():
            if one.exact is None:
                raise InputError(f"{symbol} is {one.value!r}. Give a real number.")
        exact = {symbol: to_sympy(one.exact) for symbol, one in given.items()}
        numbers = [variable.xreplace(exact) for variable in self.variables]
        point = [rational(x if x.is_Rational else x.evalf(_DIGITS_OF_A_FUNCTION)) for x in numbers]
        if None in point:
            raise InputError(f"{self.variables[point.index(None)]} is no real number there.")
        ring = None if all(number.is_Rational for number in numbers) else "float"
        for chance in self.given:
            if not 0 <= (value := mpq(value_at(self.numerator(chance), point)) / chance.denominator) <= 1:
                raise InputError(
                    f"The probability {self.ring.result(chance)} is {float(value):g} there, not from 0 to 1."
                )
        return Rings(EXACT, choose_ring(ring, given.values())), point

    @contextmanager
    def limited(self, budget: Budget) -> Iterator[None]:
        """Long products obey a budget. A result outlives its call, so the ring must not keep that."""
        if self.is_symbolic:
            self.ring.budget = budget
        try:
            yield
        finally:
            if self.is_symbolic:
                self.ring.budget = Budget()


def value_at(terms: Iterable[Term], point: Sequence[mpq], modulus: int | None = None) -> mpq:
    """A polynomial's value, exactly or modulo a number."""
    total = sum(
        c * math.prod([pow(x, e, modulus) for x, e in zip(point, exponents, strict=True)])
        for exponents, c in terms
    )
    return total if modulus is None else int(total % modulus)


def rings_of(pattern: Question, ring: RingChoice, budget: Budget) -> tuple[Rings, dict[int, Chance[Exact]]]:
    """The rings, and the exact chances of the pattern's parts that can fail."""
    given = list(pattern.probabilities or ())
    if any(one.exact is None and is_library_element(one.value) for one in given):
        raise InputError(NO_OWN_RING)
    shown = choose_ring(ring, given, budget)
    instance = pattern.instance(shown if shown.exact else "exact", budget)
    chances = {part: instance.chance(part) for part in instance.problem.parts()}
    rings = Rings(instance.ring, shown, tuple(dict.fromkeys(chance.works for chance in chances.values())))
    for variable in rings.variables:
        if variable.is_number and variable.is_algebraic:
            raise InputError(
                f"A probability holds {variable}, whose powers depend on each other, so the shortest "
                "recurrence cannot be proved. Derive it with a symbol in its place."
            )
    return rings, {part: chance for part, chance in chances.items() if chance.fails}
