"""Polynomials with rational coefficients, without sympy. Counts and symbolic results are computed in them.

A polynomial is a table of whole numbers over one denominator. A key is a monomial: it has a field of 32 bits
for each variable's exponent, so the product of two monomials is the sum of their keys. The table is

    sparse   monomial -> coefficient
    packed   monomial without the first variable -> the polynomial in the first variable, as one integer

A table is packed once it is dense in the first variable. Every polynomial carries a bound on the sum of its
coefficients' sizes, and a result is packed as wide as its own bound asks, so no coefficient can overflow.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gmpy2 import mpq, mpz

from symrel import costs
from symrel.errors import LimitError
from symrel.rings.kronecker import NOTICEABLE_BITS, Term, afford, pack, repack, unpack
from symrel.rings.ring import Arithmetic, Chance, Uses
from symrel.runtime.budget import Budget

_FEW_VARIABLES = 16
_SHORT_BITS = 100_000  # a longer row costs more for each bit
_MOST_REDUCED_ROWS = 500  # one product of such polynomials takes about a second
_FIELD_BITS = 32
_FIELD = (1 << _FIELD_BITS) - 1
_FEWEST_PACKED = 7  # terms
_FEWEST_IN_A_ROW = 3  # on average
_MOST_SLOTS_PER_TERM = 32
_HIGHEST_PACKED = 1 << 20  # degree
_HASHED_TERMS = 16
_WORK_BETWEEN_CHECKS = 1 << 20  # bits of products
_BITS_PER_TERM = 256  # what the interpreter costs for one term, as bits of a product

Table = dict[int, mpz]


class PackedPolynomial:
    """An element of a `PolynomialRing`. It never changes, and mixes with whole numbers.

    `norm` bounds the sum of the sizes of the table's coefficients, and `degree` the total degree. The width
    of a sparse table is 0. No table holds a zero.
    """

    __slots__ = ("_hash", "_widened", "degree", "denominator", "norm", "ring", "table", "width")

    def __init__(
        self, ring: PolynomialRing, table: Table, width: int, norm: int, degree: int, denominator: int
    ) -> None:
        self.ring, self.table, self.width = ring, table, width
        self.norm, self.degree, self.denominator = norm, degree, denominator
        self._widened: tuple[int, Table] = width, table
        self._hash: int | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return PackedPolynomial, (self.ring, self.table, self.width, self.norm, self.degree, self.denominator)

    def terms(self) -> Iterator[Term]:
        """The exponents and the numerator of each term."""
        shifts = range(0, _FIELD_BITS * self.ring.variable_count, _FIELD_BITS)
        for key, value in self.table.items():
            self.ring.budget.check()
            exponents = tuple([key >> shift & _FIELD for shift in shifts])
            if self.width:
                rest = exponents[1:]
                yield from (((e, *rest), c) for e, c in enumerate(unpack(value, self.width)) if c)
            else:
                yield exponents, value

    def degrees(self) -> list[int]:
        """The highest exponent of each variable."""
        shifts = range(0, _FIELD_BITS * self.ring.variable_count, _FIELD_BITS)
        degrees = [max((key >> shift & _FIELD for key in self.table), default=0) for shift in shifts]
        if self.width:
            degrees[0] = max(value.bit_length() // self.width for value in self.table.values())
        return degrees

    @property
    def term_count(self) -> int:
        """The number of terms, or a little more."""
        if not self.width:
            return len(self.table)
        return sum(value.bit_length() // self.width + 1 for value in self.table.values())

    def __bool__(self) -> bool:
        return bool(self.table)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PackedPolynomial | int):
            return NotImplemented
        return self is other or not self - other

    def __hash__(self) -> int:
        if self._hash is None:
            terms = heapq.nlargest(_HASHED_TERMS, self._at(0).items())
            highest = tuple((key, mpq(c, self.denominator)) for key, c in terms) or ((0, 0),)
            self._hash = hash(highest if highest[0][0] else highest[0][1])  # a constant hashes as its number
        return self._hash

    def __repr__(self) -> str:
        numerators = {exponents: int(c) for exponents, c in self.terms()}
        return f"PackedPolynomial({numerators} / {self.denominator})"

    def __neg__(self) -> PackedPolynomial:
        return self._scaled(-1, self.denominator)

    def __add__(self, other: object) -> PackedPolynomial:
        return self._sum(other, 1)

    def __sub__(self, other: object) -> PackedPolynomial:
        return self._sum(other, -1)

    def __rsub__(self, other: object) -> PackedPolynomial:
        return self.ring.convert(other) - self

    def __mul__(self, other: object) -> PackedPolynomial:
        if not isinstance(other, PackedPolynomial):
            other = self.ring.convert(other)
        if not (self.table and other.table):
            return self.ring.zero
        if self is self.ring.one or other is self.ring.one:
            return other if self is self.ring.one else self
        norm, degree = self.norm * other.norm, _checked(self.degree + other.degree)
        width = _width_for(norm, degree, self, other)
        is_shorter = (self.width > 0, len(self.table)) < (other.width > 0, len(other.table))
        short, long = (self, other) if is_shorter else (other, self)
        if width and not short.width:  # a few terms: shifts are quicker than one product with all the zeros
            factors = [(key & ~_FIELD, c, (key & _FIELD) * width) for key, c in short.table.items()]
        else:
            factors = [(key, value, 0) for key, value in short._at(width).items()]
        table = _product(factors, long._at(width), self.ring.budget)
        return _result(self.ring, table, width, norm, degree, self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> PackedPolynomial:
        if exponent < 0:
            raise ValueError("A polynomial has no negative powers.")
        result = self.ring.one
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def _sum(self, other: object, sign: int) -> PackedPolynomial:
        if not isinstance(other, PackedPolynomial):
            other = self.ring.convert(other)
        if not other.table:
            return self
        if not self.table:
            return other if sign > 0 else -other
        if self.denominator != other.denominator:
            common = math.lcm(self.denominator, other.denominator)
            self, other = (x._scaled(common // x.denominator, common) for x in (self, other))
        norm, degree = self.norm + other.norm, max(self.degree, other.degree)
        width = _width_for(norm, degree, self, other)
        table = dict(self._at(width))
        for key, value in other._at(width).items():
            if key not in table:
                table[key] = value if sign > 0 else -value
            elif total := table[key] + value if sign > 0 else table[key] - value:
                table[key] = total
            else:
                del table[key]
        return _result(self.ring, table, width, norm, degree, self.denominator)

    def _scaled(self, factor: int, denominator: int) -> PackedPolynomial:
        """The table times a whole number that is not zero, over another denominator."""
        if factor == 1:
            return self
        norm = self.norm * abs(factor)
        width = _width_for(norm, self.degree, self, self)
        table = {key: value * factor for key, value in self._at(width).items()}
        return PackedPolynomial(self.ring, table, width, norm, self.degree, denominator)

    def _at(self, width: int) -> Table:
        """The table at a greater width, or sparse. The last one asked for is kept."""
        if width == self.width:
            return self.table
        known, table = self._widened
        if width != known:
            if not width:
                rows = self.table.items()
                return {key + e: c for key, row in rows for e, c in enumerate(unpack(row, self.width)) if c}
            if self.width:
                table = {key: repack(row, self.width, width) for key, row in self.table.items()}
            else:
                table = _packed(self.table, width)
            self._widened = width, table
        return table


def _from_table(ring: PolynomialRing, table: Table, degree: int, denominator: int) -> PackedPolynomial:
    """The polynomial with a sparse table that holds no zero, and at most this total degree."""
    return _result(ring, table, 0, sum(map(abs, table.values())), _checked(degree), denominator)


def _checked(degree: int) -> int:
    if degree > _FIELD:
        raise LimitError(f"The symbolic result could have a degree over {_FIELD:,}, the most allowed.")
    return degree


def _width_for(norm: int, degree: int, first: PackedPolynomial, second: PackedPolynomial) -> int:
    """The width of a result: 0 if both operands are sparse."""
    width = max(first.width, second.width)
    if not width or degree > _HIGHEST_PACKED:
        return 0
    return width if norm.bit_length() + 2 <= width else _width_holding(norm)


def _width_holding(norm: int) -> int:
    """One of 64, 128, 192, 256, 384, 512, 768...: few enough that operands mostly have the same."""
    bits = norm.bit_length() + 2
    unit = 1 << max(6, bits.bit_length() - 2)
    return -(-bits // unit) * unit


def _result(
    ring: PolynomialRing, table: Table, width: int, norm: int, degree: int, denominator: int
) -> PackedPolynomial:
    """The polynomial with this table, which is packed now if it has become dense."""
    if not table:
        return ring.zero
    if not width and len(table) < _FEWEST_PACKED:
        norm = sum(map(abs, table.values()))  # or p + q = 1 would count as 3, and its powers ever more
    elif not width and _FEWEST_PACKED - 1 <= degree <= _HIGHEST_PACKED:
        highest = max(key & _FIELD for key in table)
        if highest >= _FEWEST_PACKED - 1:
            rows = len({key >> _FIELD_BITS for key in table})
            if rows * max(_FEWEST_IN_A_ROW, highest // _MOST_SLOTS_PER_TERM) <= len(table):
                norm = sum(map(abs, table.values()))
                width = _width_holding(norm)
                table = _packed(table, width)
    return PackedPolynomial(ring, table, width, norm, degree, denominator)


def _packed(table: Table, width: int) -> Table:
    rows: dict[int, Table] = {}
    for key, coefficient in table.items():
        rows.setdefault(key & ~_FIELD, {})[key & _FIELD] = coefficient
    return {
        key: sum(mpz(c) << e * width for e, c in row.items())
        if len(row) < _FEWEST_PACKED
        else pack([row.get(e, 0) for e in range(max(row) + 1)], width)
        for key, row in rows.items()
    }


def _product(factors: list[tuple[int, mpz, int]], table: Table, budget: Budget) -> Table:
    """The sum, over each (key, factor, shift), of the table times that monomial and factor << shift."""
    product: Table = {}
    work = _WORK_BETWEEN_CHECKS
    for first, factor, shift in factors:
        bits = factor.bit_length() + shift + _BITS_PER_TERM
        for second, value in table.items():
            size = bits + value.bit_length()
            work += size
            if work > _WORK_BETWEEN_CHECKS:
                work = 0
                afford(size if bits > NOTICEABLE_BITS // 4 else 0, budget)
            term = value if factor == 1 else value * factor
            if shift:
                term <<= shift
            key = first + second
            product[key] = product[key] + term if key in product else term
    return product if all(product.values()) else {key: value for key, value in product.items() if value}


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
        self.one = _from_table(self, {0: 1}, 0, 1)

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
        return _from_table(self, {0: int(number.numerator)} if number else {}, 0, int(number.denominator))

    def variable(self, number: int) -> PackedPolynomial:
        return _from_table(self, {1 << _FIELD_BITS * number: 1}, 1, 1)

    def from_terms(
        self, terms: Iterable[Term], variables: Sequence[int], denominator: int
    ) -> PackedPolynomial:
        """The polynomial with these terms, which differ and are not zero, in some of the variables."""
        table, degree = {}, 0
        for exponents, c in terms:
            self.budget.check()
            table[sum([e << _FIELD_BITS * v for v, e in zip(variables, exponents, strict=True)])] = c
            degree = max(degree, sum(exponents))
        return _from_table(self, table, degree, denominator)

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
        rows = math.prod(int(degree) + 1 for variable, degree in degrees.items() if variable)
        return rows <= _MOST_REDUCED_ROWS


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
