"""Long integers from their remainders, by the Chinese remainder theorem, and the way there."""

import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

import gmpy2
from gmpy2 import mpz

from symrel.runtime.budget import Budget

_SHORT_BITS = 1 << 12


def primes_below(bits: int, bound: mpz, denominators: Collection[int], budget: Budget) -> list[int]:
    """Primes below 2^bits that divide no denominator, and whose product exceeds the bound."""
    primes, missing = [], bound.bit_length() + 1.0  # the logarithms err by far less than the spare bit
    for prime in itertools.chain.from_iterable(_block_of_primes(bits, i) for i in itertools.count()):
        budget.check()
        if all(denominator % prime for denominator in denominators):
            primes.append(prime)
            if (missing := missing - math.log2(prime)) < 0:
                break
    return primes


@lru_cache(maxsize=1024)
def _block_of_primes(bits: int, number: int) -> list[int]:
    """The primes in one of the intervals just below 2^bits. GMP's test is certain below 2^64."""
    end = 2**bits - 256 * number
    return list(filter(gmpy2.is_prime, range(end - 255, end, 2)))


class Moduli:
    """Coprime numbers multiplied by halves, so that work with all of them takes nearly linear time."""

    def __init__(self, moduli: Sequence[int], budget: Budget) -> None:
        budget.check()
        half, self.check = len(moduli) // 2, budget.check
        self.halves = [Moduli(part, budget) for part in (moduli[:half], moduli[half:])] if half else []
        self.product: mpz = self.halves[0].product * self.halves[1].product if half else mpz(moduli[0])

    def remainders(self, numbers: Sequence[mpz]) -> Iterator[list[mpz]]:
        """The remainders of the numbers by each modulus in turn."""
        reduced = [number % self.product for number in self._watched(numbers)]
        if not self.halves:
            yield reduced
        for half in self.halves:
            yield from half.remainders(reduced)

    def combined(self, rows: Iterator[Sequence[int]]) -> list[mpz]:
        """The numbers nearest to 0 that have these remainders, in a row for each modulus."""
        return self.least(self._sums(rows, mpz(1)))

    def least(self, numbers: Sequence[mpz]) -> list[mpz]:
        """The numbers nearest to 0 that have the same remainders as these."""
        half = self.product // 2
        return [(number + half) % self.product - half for number in self._watched(numbers)]

    def _sums(self, rows: Iterator[Sequence[int]], others: mpz) -> list[mpz]:
        """The numbers over `others`, the product of the moduli outside, modulo this product."""
        others %= self.product
        if not self.halves:
            inverse = gmpy2.invert(others, self.product)
            return [rest * inverse % self.product for rest in next(rows)]
        left, right = self.halves
        firsts, seconds = left._sums(rows, others * right.product), right._sums(rows, others * left.product)
        pairs = zip(self._watched(firsts), seconds, strict=True)
        return [a * right.product + b * left.product for a, b in pairs]

    def _watched(self, numbers: Sequence[mpz]) -> Iterator[mpz]:
        """Check the limits between long numbers."""
        is_long = self.product.bit_length() > _SHORT_BITS
        self.check()
        for number in numbers:
            if is_long:
                self.check()
            yield number
