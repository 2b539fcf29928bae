"""The points in (0, 1) at which two reliability polynomials are equal, as exact algebraic numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import sub
from typing import TYPE_CHECKING

from gmpy2 import mpq, sign

from symrel.analysis.polynomials.forms import as_poly, elevated, rebased
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible

if TYPE_CHECKING:
    from sympy import Expr, Poly


@dataclass
class Point:
    """A root of an irreducible polynomial, and the only one from `low` to `high`. It compares exactly.

    `index` counts the real roots below it. The polynomial is primitive and its leading coefficient positive,
    so equal numbers have equal polynomials and indices.
    """

    polynomial: Poly
    index: int
    low: mpq = field(compare=False)
    high: mpq = field(compare=False)

    def __lt__(self, other: Point) -> bool:
        if self == other:
            return False
        while self.low <= other.high and other.low <= self.high:
            max(self, other, key=lambda point: point.high - point.low).halve()
        return bool(self.high < other.low)

    def halve(self) -> None:
        middle = (self.low + self.high) / 2
        if self._sign(middle) == self._sign(self.low):
            self.low = middle
        else:
            self.high = middle

    def in_sympy(self, budget: Budget) -> Expr:
        """A rational, a radical or a `CRootOf`."""
        import sympy

        with interruptible(budget):
            return sympy.CRootOf(self.polynomial, self.index, radicals=True)

    def _sign(self, x: mpq) -> int:
        value = mpq(0)
        for coefficient in self.polynomial.all_coeffs():
            value = value * x + int(coefficient)
        return int(sign(value))


def meetings(first: Sequence[int], second: Sequence[int], budget: Budget) -> list[tuple[Point, int]]:
    """The points where two different lists of counts give the same value, sorted, with multiplicities."""
    size = max(len(first), len(second)) - 1
    gap = list(map(sub, elevated(first, size, budget.check), elevated(second, size, budget.check)))
    if min(gap) >= 0 or max(gap) <= 0:
        return []  # every p^k q^(m-k) is positive on (0, 1)
    used = [k for k, count in enumerate(gap) if count]
    # Zeros at the ends are factors p and q. Without them, neither 0 nor 1 is a root.
    difference = as_poly(rebased(gap[used[0] : used[-1] + 1], -1, budget.check))
    with interruptible(budget):
        if not difference.intervals(inf=0, sup=1):
            return []
        found = [(point, times) for factor, times in difference.factor_list()[1] for point in _inside(factor)]
        return sorted(found, key=lambda pair: pair[0])


def _inside(factor: Poly) -> list[Point]:
    """The roots in (0, 1) of an irreducible polynomial."""
    if factor.degree() == 1:
        root = mpq(-int(factor.TC()), int(factor.LC()))
        return [Point(factor, 0, root, root)] if 0 < root < 1 else []
    intervals = sorted(factor.intervals(inf=0, sup=1, sqf=True))
    negative = len(factor.intervals(sup=0, sqf=True)) if intervals else 0
    return [
        Point(factor, index, mpq(low.p, low.q), mpq(high.p, high.q))
        for index, (low, high) in enumerate(intervals, negative)
    ]
