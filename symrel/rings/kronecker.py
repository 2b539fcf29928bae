"""Polynomials as integers, by Kronecker substitution.

A polynomial's value at 2^width holds its coefficients side by side, if each is below 2^(width - 2) in size.
Sums and products of such values are those of the polynomials, and GMP makes them. Only what is unpacked
has to obey the bound.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpz

from symrel.runtime.budget import Budget

Term = tuple[tuple[int, ...], mpz]  # the exponent of each variable, and a whole coefficient

NOTICEABLE_BITS = 1 << 22
_SECONDS_PER_BIT = 5e-9  # of a product of two long integers
_SCRATCH_BYTES_PER_BIT = 0.75  # the product, and GMP's transforms of its factors
_MOST_SHIFTS = 8  # beyond this many factors 1 + z, one product with their power is quicker


class Dense(NamedTuple):
    """A polynomial's coefficients for all exponents in a box, with the last variable fastest."""

    exponents: Sequence[range]
    coefficients: Sequence[mpz]

    def terms(self) -> Iterator[Term]:
        """The terms that are not zero, in order."""
        pairs = zip(itertools.product(*self.exponents), self.coefficients, strict=True)
        return (pair for pair in pairs if pair[1])


def afford(bits: float, budget: Budget) -> None:
    """Raise `LimitError` now if a product of this size would pass a limit: GMP cannot be interrupted."""
    budget.check()
    if bits > NOTICEABLE_BITS:
        if bits * _SECONDS_PER_BIT > budget.remaining:
            cause = f"The exact result has numbers of {bits / 3.32:.1e} digits"
            raise budget.limit_error(
                f"{cause}, too long for the time limit of {budget.timeout:g} s.", "timeout"
            )
        budget.reserve(bits * _SCRATCH_BYTES_PER_BIT)


def pack(coefficients: Sequence[mpz], width: int) -> mpz:
    """The value at 2^width of the polynomial with these coefficients, lowest first."""
    half = mpz(1) << width - 1
    return gmpy2.pack([c + half for c in coefficients], width) - _halves(len(coefficients), width, width)


def unpack(value: mpz, width: int) -> list[mpz]:
    """The coefficients, lowest first. The last may be zero."""
    half = mpz(1) << width - 1
    return [digit - half for digit in _digits(value, width)]


def repack(value: mpz, width: int, wider: int) -> mpz:
    """The same polynomial at a greater width."""
    digits = _digits(value, width)
    return gmpy2.pack(digits, wider) - _halves(len(digits), width, wider)


def _digits(value: mpz, width: int) -> list[mpz]:
    """The coefficients, each raised by half the base, so that none borrows from the next."""
    digits: list[mpz] = gmpy2.unpack(value + _halves(value.bit_length() // width + 1, width, width), width)
    return digits


def _halves(count: int, width: int, spacing: int) -> mpz:
    """Half of 2^width, `count` times over, `spacing` bits apart."""
    halves, bits = mpz(1) << width - 1, spacing
    while 2 * bits < count * spacing:
        halves, bits = halves | halves << bits, 2 * bits
    return halves | halves << count * spacing - bits


def change_basis(
    terms: Iterable[Term], degrees: Sequence[int], sign: int, budget: Budget, bits: int | None = None
) -> Dense:
    """The polynomial in which z^k (1 + sign z)^(degree - k) replaces x^k, for each variable.

    With sign 1 it takes the coefficients of x^k to those of x^k (1 - x)^(degree - k); with -1, back. `bits`
    bounds the size of the new coefficients, if the caller knows better than the triangle inequality.

    >>> [int(count) for count in change_basis([((2,), 3), ((3,), -2)], [3], 1, Budget()).coefficients]
    [3, 1]
    """
    ordered = sorted(terms)
    if not ordered:
        return Dense([range(0)] * len(degrees), [] if degrees else [0])
    lows = map(min, zip(*(exponents for exponents, _ in ordered), strict=True))
    box = [range(low, degree + 1) for low, degree in zip(lows, degrees, strict=True)]
    if bits is None:
        bits = sum(abs(c) for _, c in ordered).bit_length() + sum(len(side) - 1 for side in box)
    width, size = bits + 2, math.prod(map(len, box))
    afford(width * size, budget)
    rows, shift = [(exponents, mpz(c)) for exponents, c in ordered], width
    for side in reversed(box):
        substitute = _Substitution(side, shift, sign, budget)
        groups = itertools.groupby(rows, key=lambda row: row[0][:-1])
        rows = [(rest, substitute([(e[-1], e[-1], value) for e, value in group])) for rest, group in groups]
        shift *= len(side)
    coefficients = unpack(rows[0][1], width)[:size]
    return Dense(box, coefficients + [0] * (size - len(coefficients)))


class _Substitution:
    """The change of basis in one variable, which is 2^shift, by joining neighbouring runs of terms.

    The run (first, last, value) stands for the sum of c[k] z^(k - first) (1 + sign z)^(last - k).
    """

    def __init__(self, exponents: range, shift: int, sign: int, budget: Budget) -> None:
        self.exponents, self.shift, self.sign, self.budget = exponents, shift, sign, budget
        self.powers: dict[int, mpz] = {}

    def __call__(self, runs: list[tuple[int, int, mpz]]) -> mpz:
        while len(runs) > 1:
            joined = [
                (first, last, self.raised(low, last - middle) + (high << (start - first) * self.shift))
                for (first, middle, low), (start, last, high) in zip(runs[::2], runs[1::2], strict=False)
            ]
            runs = joined + runs[2 * len(joined) :]
        first, last, value = runs[0]
        return self.raised(value, self.exponents[-1] - last) << (first - self.exponents[0]) * self.shift

    def raised(self, value: mpz, exponent: int) -> mpz:
        """The value times (1 + sign z)^exponent."""
        if exponent <= _MOST_SHIFTS:
            self.budget.check()
            for _ in range(exponent):
                value = value + (value << self.shift) if self.sign > 0 else value - (value << self.shift)
            return value
        afford(value.bit_length() + exponent * self.shift, self.budget)
        if exponent not in self.powers:
            self.powers[exponent] = (1 + (mpz(self.sign) << self.shift)) ** exponent
        return value * self.powers[exponent]
