"""The ring of polynomials in numbered variables. Counts and symbolic results are both computed in it."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from symrel import costs
from symrel.rings.arithmetic import Arithmetic, Uses
from symrel.rings.kronecker import Term
from symrel.rings.packed import FIELD_BITS, PackedPolynomial, from_table
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget

_FEW_VARIABLES = 16
_SHORT_BITS = 100_000  # a longer row costs more for each bit
_MOST_REDUCED_ROWS = 500  # one product of such polynomials takes about a second


class PolynomialRing(Arithmetic[PackedPolynomial]):
    """The polynomials with rational coefficients. The first variable should be the one that most parts have.

    One product can take minutes, so long ones obey the `budget`.

    >>> ring = PolynomialRing(1)
    >>> [(exponents, int(c)) for exponents, c in ((ring.one - ring.variable(0)) ** 2).terms()]
    [((0,), 1), ((1,), -2), ((2,), 1)]
    """

    in_polynomials = has_residues = exact = comparable = True

    def __init__(self, variable_count: int, budget: Budget | None = None) -> None:
        self.variable_count, self.budget = variable_count, budget or Budget()
        self.zero = PackedPolynomial(self, {}, 0, 0, 0, 1)
        self.one = from_table(self, {0: 1}, 0, 1)

    def __reduce__(self) -> tuple[object, ...]:
        return PolynomialRing, (self.variable_count,)

    @property
    def may_not_fit(self) -> bool:  # type: ignore[override]
        return self.variable_count > _FEW_VARIABLES

    def convert(self, value: object, /) -> PackedPolynomial:
        """A rational number as a constant."""
        number = mpq(value)
        if number == 1:
            return self.one
        return from_table(self, {0: int(number.numerator)} if number else {}, 0, int(number.denominator))

    def variable(self, number: int) -> PackedPolynomial:
        return from_table(self, {1 << FIELD_BITS * number: 1}, 1, 1)

    def from_terms(
        self, terms: Iterable[Term], variables: Sequence[int], denominator: int
    ) -> PackedPolynomial:
        """The polynomial with these terms, which differ and are not zero, in some of the variables."""
        table, degree = {}, 0
        for exponents, coefficient in terms:
            self.budget.check()
            table[sum([e << FIELD_BITS * v for v, e in zip(variables, exponents, strict=True)])] = coefficient
            degree = max(degree, sum(exponents))
        return from_table(self, table, degree, denominator)

    def substitute(self, polynomial: PackedPolynomial, value: PackedPolynomial) -> PackedPolynomial:
        """A polynomial in one variable, at an element of this ring. Joining halves keeps products even."""
        level = [self.zero] * (polynomial.degree + 1)
        for (exponent,), coefficient in polynomial.terms():
            level[exponent] = self.convert(mpq(coefficient, polynomial.denominator))
        while len(level) > 1:
            pairs = itertools.zip_longest(level[::2], level[1::2], fillvalue=self.zero)
            level = [low + value * high for low, high in pairs]
            if len(level) > 1:
                value = value * value
        return level[0]

    def invert(self, element: PackedPolynomial) -> PackedPolynomial | None:
        """Only a constant has an inverse. No reduction divides, since a result is never a quotient."""
        terms = list(element.terms())
        if len(terms) != 1 or any(terms[0][0]):
            return None
        return self.convert(mpq(element.denominator, terms[0][1]))

    def size(self, element: PackedPolynomial) -> int:
        return element.term_count

    def operation_seconds(self, uses: Uses) -> float:
        degrees = degrees_of(uses)
        width = 64 + sum(degrees.values())
        bits = width * (1 + degrees.pop(0, 0))
        log_rows = min(sum(math.log(degree + 1) for degree in degrees.values()), 100)
        a_row = costs.POLYNOMIAL_PER_ROW + costs.POLYNOMIAL_PER_BIT * bits * min(1 + bits / _SHORT_BITS, 10)
        return costs.POLYNOMIAL_OPERATION + a_row * math.exp(0.8 * log_rows)

    def reduces_well(self, chances: Sequence[Chance[PackedPolynomial]]) -> bool:
        """A product costs the square of its rows, so in several variables the sweep gets the long ones."""
        degrees = degrees_of((chance, 1) for chance in chances)
        return (
            math.prod(int(degree) + 1 for variable, degree in degrees.items() if variable)
            <= _MOST_REDUCED_ROWS
        )


def degrees_of(uses: Uses) -> dict[int, float]:
    """The degree in each variable of the product of all the uses."""
    counts: dict[PackedPolynomial, float] = defaultdict(float)
    for chance, count in uses:
        counts[chance.works] += count
    degrees: dict[int, float] = defaultdict(float)
    for works, count in counts.items():
        for variable, degree in enumerate(works.degrees()):
            degrees[variable] += count * degree
    return degrees
