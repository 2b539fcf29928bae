"""Certain bounds on an unreliability, and the error of the floats that they come from.

Bounds are exact rationals, so that 1 - U loses nothing and only the last conversion has to round outward.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from symrel.rings.numeric import EXACT
from symrel.rings.ring import Chance, all_of

_ROUNDOFF = mpq(1, 2**53)
UNDERFLOW = mpq(1, 2**1000)  # a product that underflows is off by 2^-1075 at most, and none has 2^75 of them


class Enclosure(NamedTuple):
    """low ≤ U ≤ high. It is `complete` if nothing was left out, so that only rounding keeps them apart."""

    low: mpq = mpq(0)
    high: mpq = mpq(1)
    complete: bool = False

    def meet(self, other: "Enclosure") -> "Enclosure":
        """What two enclosures of one number say together."""
        return Enclosure(
            max(self.low, other.low), min(self.high, other.high), self.complete or other.complete
        )


def exactly(outcome: Chance[mpq]) -> Enclosure:
    """The enclosure of a known value."""
    return Enclosure(outcome.fails, outcome.fails, complete=True)


def in_series(parts: Sequence[Enclosure]) -> Enclosure:
    """The enclosure for independent things that must all work."""
    low, high = (all_of(EXACT, [Chance(1 - part[end], part[end]) for part in parts]).fails for end in (0, 1))
    return Enclosure(low, high, all(part.complete for part in parts))


def around(value: float | mpq, roundings: int) -> tuple[mpq, mpq]:
    """The range of a probability, from its value in floats as a sum of products.

    No term is negative. So if each has passed through at most r roundings of at most u = 2^-53, the value
    is the truth times a factor from 1 - ru to 1 / (1 - ru) (Higham 2002, "Accuracy and Stability of Numerical
    Algorithms", lemma 3.1), apart from underflow.
    """
    keeps = 1 - roundings * _ROUNDOFF
    return max(mpq(0), (mpq(value) - UNDERFLOW) * keeps), min(mpq(1), (mpq(value) + UNDERFLOW) / keeps)


def enclose(outcome: Chance[float], roundings: int) -> Enclosure:
    """The enclosure of an outcome's failure, to which the smaller of its halves lends its digits."""
    least, most = around(outcome.works, roundings)
    return Enclosure(*around(outcome.fails, roundings)).meet(Enclosure(1 - most, 1 - least))


def outward(low: mpq, high: mpq) -> tuple[float, float]:
    """The nearest floats that hold an interval."""
    below, above = float(low), float(high)
    return (
        math.nextafter(below, -math.inf) if mpq(below) > low else below,
        math.nextafter(above, math.inf) if mpq(above) < high else above,
    )


def growth_needed(earlier: Sequence[float], later: Sequence[float], wanted: float) -> float:
    """By what factor an effort must grow for the gap wanted, if the gap falls as a power of the effort.

    The two points are (effort, gap). The factor is infinite if they show no such trend.
    """
    if not (wanted > 0 and 0 < later[1] < earlier[1] and 0 < earlier[0] < later[0]):
        return math.inf
    power = math.log(earlier[1] / later[1]) / math.log(later[0] / earlier[0])
    exponent = (math.log(later[1]) - math.log(wanted)) / power if power else math.inf
    return math.exp(exponent) if exponent < 100 else math.inf
