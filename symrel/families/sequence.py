"""A sequence given by its first terms and a recurrence, any term of it, and its rate of growth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from symrel import costs
from symrel.rings.kronecker import afford
from symrel.rings.polynomials import PackedPolynomial, PolynomialRing
from symrel.rings.ring import Element, T
from symrel.runtime.budget import Budget

_GUARD_BITS = 16

U = TypeVar("U", bound=Element)


@dataclass(frozen=True)
class LinearSequence(Generic[T]):
    """The `terms` from number `first` on. Each later one is Σ coefficients[i] × the term i + 1 before it."""

    first: int
    terms: Sequence[T]
    coefficients: Sequence[T]

    @classmethod
    def shortest(cls, first: int, terms: Sequence[T], coefficients: Sequence[T], budget: Budget) -> Self:
        """The same sequence, without zeros as its last coefficients or terms that the recurrence gives."""
        terms, coefficients = list(terms), list(coefficients)
        while coefficients and not coefficients[-1]:
            coefficients.pop()
        while len(terms) > len(coefficients):
            if terms[-1] - _combined(coefficients, terms[-2::-1], terms[-1] - terms[-1], budget):
                break
            terms.pop()
        return cls(first, terms, coefficients)

    @property
    def start(self) -> int:
        return self.first + len(self.terms)

    @property
    def seeds(self) -> Sequence[T]:
        """The terms that the first use of the recurrence reads."""
        return self.terms[len(self.terms) - len(self.coefficients) :]

    def map(self, convert: Callable[[T], U]) -> "LinearSequence[U]":
        return LinearSequence(self.first, [*map(convert, self.terms)], [*map(convert, self.coefficients)])

    def numerator(self, zero: T, budget: Budget) -> list[T]:
        """The coefficients of (Σ terms[k] zᵏ)(1 - Σ coefficients[i] zⁱ⁺¹), which end with the given terms."""
        return [
            term - _combined(self.coefficients, self.terms[:k][::-1], zero, budget)
            for k, term in enumerate(self.terms)
        ]

    def term(self, n: int, zero: T, one: T, budget: Budget) -> T:
        """Term n. A distant one is a sum of the seeds, weighted as in xᵏ modulo the recurrence."""
        order = len(self.coefficients)
        if n < self.start or not order:
            return self.terms[n - self.first] if n < self.start else zero
        k = n - self.start + order
        if k < 4 * order:
            latest = list(self.seeds[::-1])
            for _ in range(order, k + 1):
                latest = [_combined(self.coefficients, latest, zero, budget), *latest[:-1]]
            return latest[0]
        power = [one]  # lowest first
        for bit in f"{k:b}":
            last = len(power) - 1
            square = [
                _combined(power[max(0, i - last) :], power[i::-1], zero, budget) for i in range(2 * last + 1)
            ]
            power = self._remainder([zero] * (bit == "1") + square, budget)
        return _combined(power, self.seeds, zero, budget)

    def _remainder(self, polynomial: list[T], budget: Budget) -> list[T]:
        while len(polynomial) > len(self.coefficients):
            top = polynomial.pop()
            for i, coefficient in enumerate(self.coefficients, 1):
                budget.check()
                polynomial[-i] = polynomial[-i] + top * coefficient
        return polynomial


def _combined(factors: Sequence[T], values: Sequence[T], zero: T, budget: Budget) -> T:
    """The sum of the products, as far as both lists go."""
    total = zero
    for factor, value in zip(factors, values, strict=False):
        budget.check()
        total = total + factor * value
    return total


def fraction_term(sequence: LinearSequence[mpq], n: int, budget: Budget) -> mpq:
    """Term n of a sequence of fractions. It is found in whole numbers, which need no common divisors."""
    if n < sequence.start:
        return sequence.terms[n - sequence.first]
    rate = mpz(1)  # the denominator of each term is this many times that of the last
    for i, c in enumerate(sequence.coefficients, 1):
        rate *= (c * rate**i).denominator
    scale = math.lcm(*(int(seed.denominator) for seed in sequence.seeds))
    whole = LinearSequence(
        sequence.start - len(sequence.seeds),
        [mpz(seed * scale * rate**k) for k, seed in enumerate(sequence.seeds)],
        [mpz(c * rate**i) for i, c in enumerate(sequence.coefficients, 1)],
    )
    afford(min(n, 10**30) * math.log2(int(rate)) * costs.PRODUCTS_IN_A_GCD, budget)
    return mpq(whole.term(n, mpz(0), mpz(1), budget), scale * rate ** (n - whole.first))


def polynomial_term(
    sequence: LinearSequence[PackedPolynomial], n: int, ring: PolynomialRing, budget: Budget
) -> PackedPolynomial:
    """Term n of a sequence of polynomials, unless it is clearly too long."""
    if any(c.term_count > 1 for c in sequence.coefficients):
        degree = min(n, 10**30) * max(
            sum(e) / i for i, c in enumerate(sequence.coefficients, 1) for e, _ in c.terms()
        )
        afford(degree**2, budget)
    return sequence.term(n, ring.zero, ring.one, budget)


def rounded_term(
    sequence: LinearSequence[mpq], n: int, complement: bool, bits: int, budget: Budget
) -> mpq | None:
    """Term n of a sequence of fractions, or one minus it, right to so many bits; None if it is negligible.

    The recurrence cancels digits, all the more where q is tiny and its roots lie close. So the term is found
    twice, with everything rounded down and rounded up, and the precision grows until the two agree.
    """
    precision, negligible = 2 * (bits + _GUARD_BITS + n.bit_length()), -1100 if bits <= 53 else -(2**20)
    while True:
        budget.reserve(precision * len(sequence.terms))
        values = []
        for rounding in (gmpy2.RoundDown, gmpy2.RoundUp):
            with gmpy2.context(precision=precision, round=rounding):
                term = sequence.map(mpfr).term(n, mpfr(0), mpfr(1), budget)
                values.append(1 - term if complement else term)
        with gmpy2.context(precision=precision):
            low, high = values
            if abs(low) + abs(high) < gmpy2.exp2(negligible):
                return None if low or high else mpq(0)
            if gmpy2.is_finite(low + high) and abs(high - low) <= low / 2 ** (bits + _GUARD_BITS):
                return mpq(low)
        precision *= 2


def growth_rate(sequence: LinearSequence[mpq], budget: Budget) -> float:
    """The upper limit of the n-th root of term n, for a sequence of fractions from 0 to 1.

    By Pringsheim's theorem it is a root of the shortest recurrence, and no other root lies to its right.
    Newton's method from the right therefore never passes it, and is within `order` steps' length of it.
    """
    polynomial = _reduced(sequence, budget)
    if (order := len(polynomial) - 1) == 0:
        return 0.0
    scale = math.lcm(*(int(c.denominator) for c in polynomial))
    whole = [mpz(c * scale) for c in polynomial]
    with gmpy2.context(precision=96 + order.bit_length(), round=gmpy2.RoundUp):
        x = min(mpfr(1), 2 * max(gmpy2.root(mpfr(abs(c)), i) for i, c in enumerate(polynomial) if i))
        while True:
            budget.check()
            top, bottom = x.as_integer_ratio()
            value, slope, power = mpz(0), mpz(0), mpz(1)
            for c in whole:  # Horner's rule, exactly
                value, slope, power = value * top + c * power, slope * top + value, power * bottom
            step = mpq(value, slope * bottom) if value else 0
            if step * order <= x / 2**64:
                return float(mpq(x))
            x = mpfr(mpq(top, bottom) - step)


def _reduced(sequence: LinearSequence[mpq], budget: Budget) -> list[mpq]:
    """The shortest recurrence's polynomial. At some probabilities it is shorter than in symbols."""
    import sympy

    tail = LinearSequence(0, sequence.seeds, sequence.coefficients)
    x, rationals = sympy.Dummy(), sympy.QQ
    below, above = (
        sympy.Poly([rationals(int(c.numerator), int(c.denominator)) for c in part], x, domain=rationals)
        for part in ([mpq(1), *(-c for c in tail.coefficients)], tail.numerator(mpq(0), budget))
    )
    polynomial = [mpq(int(c.p), int(c.q)) for c in below.cofactors(above)[1].monic().all_coeffs()]
    while not polynomial[-1]:
        polynomial.pop()
    return polynomial
