"""The shortest recurrence of the sequence sₖ = H Mᵏ b, with a proof that it holds and that none is shorter.

All weights are multiplied by their denominators, so every value is whole. With b = T (0, 1), sₖ is then the
reliability times a constant and a k-th power.

Two monic polynomials are first *guessed*: χ, the recurrence, and g, such that χg annihilates the vector b.
Then two identities are checked in exact arithmetic, on the polynomials themselves if there are symbols:

    1.  (χg)(M) b = 0.
    2.  H Mᵏ χ(M) b = 0 for k < deg g.

The numbers in 2 are the errors that χ makes on s. By 1 they obey the recurrence g, so all of them are 0.

The shortest recurrence divides the characteristic polynomial of M. By Gauss's lemma its coefficients are
therefore whole, and it also holds for the terms at any point modulo any prime. The algorithm of Berlekamp and
Massey shows that one such image has no recurrence shorter than χ. So neither has s.

Chance only chooses that image. A bad choice fails a check, and another is tried.
"""

import itertools
import math
import operator
import random
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpz

from symrel import costs
from symrel.families.rings import Exact, Rings, value_at
from symrel.families.steps import NO_PART
from symrel.families.transfer import Transfer, patience
from symrel.folds.diagram import Layer, pulled
from symrel.folds.numbers import PRIME, Listed, as_residue, modulo_prime, of_residue
from symrel.kernel.folds.vectors import Objects, Vector
from symrel.rings.kronecker import Term, afford, unpack
from symrel.rings.remainders import Moduli
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget

_SPARE_TERMS = 4  # that a recurrence must fit modulo the prime before its proof is tried
_WIDER = 1.7
_PROJECTION_BITS = 31

Terms = list[Term]  # of a polynomial with whole coefficients
Weights = Mapping[int, tuple[Terms, Terms]]  # by part: the numerators of its chances to work and to fail
_Factor = Callable[[Terms], object]  # it makes a polynomial something to multiply by
_Sequence = Callable[["Matrix", _Factor, int], Iterable[mpz]]  # so many of its first terms
_PRIME_BITS, _PRIME_POWER = 64, 16  # a modulus has about 1,000 bits, where GMP outweighs the interpreter


class Proved(NamedTuple):
    """Member `shortest + k` is Σ coefficients[i] × member `shortest + k - 1 - i`, once k ≥ len(terms).

    The last coefficients may be 0. Both lists have the same length, and no shorter ones would do.
    """

    coefficients: list[Exact]
    terms: list[Exact]


class Matrix:
    """The transfer matrix in one kind of numbers."""

    def __init__(self, transfer: Transfer, numbers: Listed[Any], budget: Budget) -> None:
        self.transfer, self.numbers, self.budget = transfer, numbers, budget
        self.states = array("i", range(len(transfer.cell[0].down)))

    @classmethod
    def exact(
        cls, transfer: Transfer, weights: Weights, factor: _Factor, zero: Any, budget: Budget
    ) -> "Matrix":
        """Of two complements the shorter will do."""
        factors: dict[int, tuple[object, object]] = {NO_PART: (zero, None)}
        for part, (works, fails) in weights.items():
            factors[part] = factor(works), factor(fails)
            if _total(works, fails) == 1:
                factors[part] = (factor(works), None) if len(works) <= len(fails) else (None, factor(fails))
        return cls(transfer, Listed(Objects(budget, zero), zero, zero + 1, factors), budget)

    def tail(self, multiple: object) -> Vector:
        """A multiple of b. Sums through the tail are cheaper than a product for each state."""
        return self._through(self.transfer.tail, self.numbers.vector.of([self.numbers.zero, multiple]))

    def head(self, vector: Vector) -> Any:
        return self._through(self.transfer.head, vector).get(0)

    def along(self, vector: Vector, projection: Vector) -> Any:
        total = vector.zeros(1)
        total.add_products(vector, projection, array("i", [0]) * len(vector), self.states, self.states)
        return total.get(0)

    def powers(self, vector: Vector) -> Iterator[Vector]:
        """The vector times M⁰, M¹, and so on."""
        while True:
            yield vector
            vector = self._through(self.transfer.cell, vector)

    def terms(self, vector: Vector, count: int) -> Iterator[Any]:
        return map(self.head, itertools.islice(self.powers(vector), count))

    def applied(self, polynomial: Sequence[object]) -> Vector:
        """f(M) b, by Horner's rule. The coefficients of f start with the highest."""
        vector = self.tail(polynomial[0])
        for coefficient in polynomial[1:]:
            vector = self._through(self.transfer.cell, vector)
            if coefficient:
                self.tail(coefficient).push(self.states, self.numbers.one, vector)
        return vector

    def _through(self, layers: Sequence[Layer], vector: Vector) -> Vector:
        return pulled(layers, vector, self.numbers, self.budget)


def _total(works: Terms, fails: Terms) -> mpz:
    """The denominator of two halves, which is their sum at any point."""
    return mpz(sum(c for _, c in works + fails))


def weights_of(chances: Mapping[int, Chance[Exact]], rings: Rings) -> Weights:
    def numerators(chance: Chance[Exact]) -> tuple[Terms, Terms]:
        total = math.lcm(*(int(half.denominator) for half in chance))
        works, fails = ([(e, c * (total // x.denominator)) for e, c in rings.numerator(x)] for x in chance)
        return works, fails

    return {part: numerators(chance) for part, chance in chances.items()}


def shortest_recurrence(transfer: Transfer, weights: Weights, rings: Rings, budget: Budget) -> Proved:
    """The recurrence and the terms that start it, as elements of the exact ring."""
    exact = Matrix.exact(transfer, weights, rings.whole, rings.whole([]), budget)
    for seed in itertools.count():
        guess = _Guess(transfer, weights, len(rings.variables), random.Random(seed), budget).polynomials()
        if guess:
            chi, g = ([rings.whole(terms) for terms in polynomial] for polynomial in guess)
            if is_proved(exact, chi, g):
                break
    cell, ends = (
        math.prod([_total(*weights[layer.part]) for layer in layers if layer.part != NO_PART], start=mpz(1))
        for layers in (transfer.cell, transfer.head + transfer.tail)
    )
    terms = exact.terms(exact.tail(exact.numbers.one), len(chi) - 1)
    return Proved(
        [rings.over(-a, cell**i) for i, a in enumerate(chi) if i],
        [rings.over(term, ends * cell**k) for k, term in enumerate(terms)],
    )


def is_proved(exact: Matrix, chi: Sequence[mpz], g: Sequence[mpz]) -> bool:
    """Whether the two identities hold."""
    product = [chi[0] * 0] * (len(chi) + len(g) - 1)
    for (i, a), (j, b) in itertools.product(enumerate(chi), enumerate(g)):
        exact.budget.check()
        product[i + j] += a * b
    with exact.budget.reporting("proving the recurrence", 0, 2):
        if any(map(exact.applied(product).get, exact.states)):
            return False
    with exact.budget.reporting("proving the recurrence", 1, 2):
        return len(g) == 1 or not any(exact.terms(exact.applied(chi), len(g) - 1))


class _Guess:
    """χ and g: their degrees from an image modulo a prime, and their coefficients from one large point.

    Each variable is given a power of two so large that a coefficient can be read off its value there
    (Kronecker substitution). It is read correctly if it agrees with the image.
    """

    def __init__(
        self, transfer: Transfer, weights: Weights, variables: int, rng: random.Random, budget: Budget
    ) -> None:
        self.transfer, self.weights, self.rng, self.budget = transfer, weights, rng, budget
        self.point = [rng.randrange(PRIME) for _ in range(variables)]
        self.projection = [rng.getrandbits(_PROJECTION_BITS) for _ in transfer.cell[0].down]
        cell = [operator.concat(*weights[layer.part]) for layer in transfer.cell if layer.part != NO_PART]
        # No entry of M has higher degrees, and the coefficients in a row add up to at most 2 ** bits.
        self.degrees = [sum(max(e[v] for e, _ in terms) for terms in cell) for v in range(variables)]
        self.bits = sum(math.log2(int(sum(abs(c) for _, c in terms))) for terms in cell)

    def polynomials(self) -> tuple[list[Terms], list[Terms]] | None:
        chi_image, g_image = self._images()
        if (chi := self._lifted(chi_image, lambda at, _, count: at.terms(at.tail(mpz(1)), count))) is None:
            return None

        def remainders(at: Matrix, factor: _Factor, count: int) -> Iterable[mpz]:
            vectors = at.powers(at.applied([mpz(1) * factor(a) for a in chi]))
            projection = at.numbers.vector.of(self.projection)
            return (at.along(vector, projection) for vector in itertools.islice(vectors, count))

        g = self._lifted(g_image, remainders)
        return None if g is None else (chi, g)

    def _images(self) -> tuple[list[int], list[int]]:
        """χ and g at the point, modulo the prime."""
        chi, both, g = Massey(PRIME), Massey(PRIME), Massey(PRIME)
        halves = {i: [value_at(half, self.point, PRIME) for half in pair] for i, pair in self.weights.items()}
        at = Matrix(self.transfer, modulo_prime(halves | {NO_PART: [1, 0]}, self.budget), self.budget)
        projection = at.numbers.vector.of([*map(as_residue, self.projection)])
        for vector in at.powers(at.tail(at.numbers.one)):
            chi.add(of_residue(at.head(vector)))
            both.add(of_residue(at.along(vector, projection)))
            self._refuse_if_hopeless(both.length)
            if len(both.terms) >= 2 * max(both.length, chi.length) + _SPARE_TERMS:
                break
        for k in range(len(both.terms) - chi.length):
            self.budget.check()
            g.add(sum(map(operator.mul, reversed(chi.recurrence), both.terms[k:])))
        return chi.recurrence, g.recurrence

    def _refuse_if_hopeless(self, order: int) -> None:
        """The order can only grow, so a low estimate of the proof's time may end the work at once."""
        bits = math.prod(order * degree + 1.0 for degree in self.degrees[:1]) * order * self.bits
        rows = math.prod(order * degree / 2 + 1.0 for degree in self.degrees[1:])
        nodes = sum(len(layer.down) for layer in self.transfer.cell)
        seconds = order * nodes * rows * (costs.FAMILY_PER_NODE + costs.FAMILY_PER_BIT * bits)
        self.budget.report("finding the order", order, None)
        if seconds > min(patience(self.budget), 2 * self.budget.remaining + 1):
            cheaper = " A number in place of a symbol is far cheaper." if self.degrees else ""
            raise self.budget.limit_error(
                f"The family is too wide: its transfer matrix has {len(self.projection):,} states, and the "
                f"proof of a recurrence would take over {seconds:,.0f} s.{cheaper}",
                "timeout",
            )

    def _lifted(self, image: Sequence[int], sequence: _Sequence) -> list[Terms] | None:
        """The recurrence of a sequence that has this image, if one is found."""
        order, variables = len(image) - 1, len(self.point)
        if not order:
            return [[((0,) * variables, 1)]]
        # The eigenvalues of M are at most 2 ** bits where the variables are at most 1, complex ones included.
        most = int(order * (self.bits + 1)) + 3
        degrees = [order * degree for degree in self.degrees]
        if variables > 2:
            degrees = [self._degree(sequence, order, v) for v in range(variables)]
        width = min(most, 16 + most // 6) if variables else most
        strides = [math.prod(degree + 1 for degree in degrees[:v]) for v in range(variables + 1)]
        while True:
            shifts = [width * stride for stride in strides[:-1]]
            values = self._solved(sequence, order, shifts, [1] * variables, width * strides[-1])
            polynomials = [self._unpacked(value, width, strides) for value in values]
            if [value_at(terms, self.point, PRIME) for terms in polynomials] == image:
                return polynomials
            if width == most:
                return None
            width = min(most, int(width * _WIDER))

    def _degree(self, sequence: _Sequence, order: int, variable: int) -> int:
        """The recurrence's likely degree in one variable. The bounds for many multiply to far too much."""
        bases = [1 if v == variable else self.rng.randrange(2, 256) for v in range(len(self.point))]
        width = int(order * (self.bits + 1 + 8 * sum(self.degrees))) + 3
        shifts = [width * (v == variable) for v in range(len(bases))]
        values = self._solved(sequence, order, shifts, bases, width * (order * self.degrees[variable] + 1))
        return max((int(value.bit_length()) // width for value in values), default=0)

    def _solved(
        self, sequence: _Sequence, order: int, shifts: Sequence[int], bases: Sequence[int], bits: int
    ) -> list[mpz]:
        """The recurrence where variable v is bases[v] << shifts[v]. Its coefficients have so many bits."""

        def factor(terms: Terms) -> object:
            return _Shifted(terms, shifts, bases) if shifts else mpz(sum(c for _, c in terms))

        afford(2 * bits, self.budget)
        self.budget.reserve(bits / 4 * (len(self.projection) + order))
        matrix = Matrix.exact(self.transfer, self.weights, factor, mpz(0), self.budget)
        found, terms = iter(sequence(matrix, factor, 2 * order)), []
        for done in range(2 * order):
            with self.budget.reporting("finding the recurrence", done, 2 * order):
                terms.append(next(found))
        return _whole_recurrence(terms, bits, self.rng, self.budget)

    def _unpacked(self, value: mpz, width: int, strides: Sequence[int]) -> Terms:
        self.budget.check()
        return [
            (tuple([slot % above // stride for stride, above in itertools.pairwise(strides)]), c)
            for slot, c in enumerate(unpack(value, width))
            if c
        ]


class _Shifted:
    """A polynomial's value where each variable is a power of two, or else a small number.

    A product with it is a few shifts, which are far quicker than one long multiplication.
    """

    def __init__(self, terms: Terms, shifts: Sequence[int], bases: Sequence[int]) -> None:
        self.terms = [(value_at([(e, c)], bases), sum(map(operator.mul, e, shifts))) for e, c in terms]

    def __rmul__(self, number: mpz) -> mpz:
        if len(self.terms) == 1 and self.terms[0][0] == 1:
            return number << self.terms[0][1]
        return sum([(number * c) << shift for c, shift in self.terms], mpz(0))


class Massey:
    """The shortest recurrence of the terms so far, modulo a prime or its power, by Berlekamp and Massey.

    One of length L is the list [1, a₁, ..., a_L] with sₙ + a₁sₙ₋₁ + ... + a_L sₙ₋L = 0, so it is also its
    characteristic polynomial.
    """

    def __init__(self, modulus: mpz) -> None:
        self.modulus = modulus
        self.terms: list[mpz] = []
        self.recurrence: list[mpz] = [1]
        # The recurrence before the length last grew, the inverse of its error, and the terms since then.
        self._earlier: list[mpz] = [1]
        self._inverse: mpz = 1
        self._since = 1

    @property
    def length(self) -> int:
        return len(self.recurrence) - 1

    def add(self, term: mpz) -> None:
        """Take one more term. Modulo a prime's power this may, rarely, raise ZeroDivisionError."""
        self.terms.append(term)
        modulus, old, since = self.modulus, self.recurrence, self._since
        self._since += 1
        if error := sum(map(operator.mul, old, reversed(self.terms))) % modulus:
            factor, end = error * self._inverse % modulus, since + len(self._earlier)
            new = old + [0] * (end - len(old))
            new[since:end] = [
                (a - factor * b) % modulus for a, b in zip(new[since:end], self._earlier, strict=True)
            ]
            if len(new) > len(old):
                self._earlier, self._inverse, self._since = old, type(error)(gmpy2.invert(error, modulus)), 1
            self.recurrence = new


def _whole_recurrence(terms: Sequence[mpz], bits: float, rng: random.Random, budget: Budget) -> list[mpz]:
    """The recurrence of length L that 2L integers obey, if its coefficients are integers of so many bits.

    It is found modulo many numbers, and joined by the Chinese remainder theorem. It is empty if the
    terms obey a shorter one, or if a modulus was unlucky.
    """
    count = int(bits + 2) // ((_PRIME_BITS - 1) * _PRIME_POWER) + 1
    prime, moduli = mpz(rng.getrandbits(_PRIME_BITS) | 1 << _PRIME_BITS - 1), []
    for _ in range(count):
        budget.check()
        prime = gmpy2.next_prime(prime)
        moduli.append(prime**_PRIME_POWER)
    tree = Moduli(moduli, budget)

    def solved(modulus: mpz, remainders: Sequence[mpz]) -> list[mpz]:
        massey = Massey(modulus)
        for term in remainders:
            budget.check()
            massey.add(term)
        if 2 * massey.length != len(terms):
            raise ZeroDivisionError("the Hankel determinant of the terms is 0")
        return massey.recurrence

    try:
        return tree.combined(map(solved, moduli, tree.remainders(terms)))
    except ZeroDivisionError:
        return []
