"""The shortest recurrence of some terms, by the algorithm of Berlekamp and Massey.

A recurrence of length L is written as the list [1, a₁, ..., a_L] with sₙ + a₁sₙ₋₁ + ... + a_L sₙ₋L = 0,
so it is also its characteristic polynomial. What is found here is only a candidate: `proof` proves it.
"""

import operator
import random
from collections.abc import Sequence

import gmpy2
from gmpy2 import mpz

from symrel.rings.remainders import Moduli
from symrel.runtime.budget import Budget

_PRIME_BITS, _PRIME_POWER = 64, 16  # a modulus has about 1,000 bits, where GMP outweighs the interpreter


class Massey:
    """The shortest recurrence modulo a prime, or a power of one, of the terms added so far."""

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


def whole_recurrence(
    terms: Sequence[mpz], bits: float, rng: random.Random, budget: Budget
) -> list[mpz] | None:
    """The recurrence of length L that 2L integers obey, if its coefficients are integers of so many bits.

    It is found modulo many numbers, and joined by the Chinese remainder theorem. None means that the
    terms obey a shorter one, or that a modulus was unlucky.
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
        return None
