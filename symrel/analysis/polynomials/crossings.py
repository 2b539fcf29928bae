"""The points in (0, 1) at which two reliability polynomials are equal, as exact algebraic numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from operator import sub
from typing import TYPE_CHECKING

from gmpy2 import mpq, sign

from symrel.analysis.polynomials.forms import as_poly, elevated, horner, rebased
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible

if TYPE_CHECKING:
    from sympy import Expr, Poly


@dataclass
class Point:
    """A root of an irreducible polynomial, and the only one from `low` to `high`. It compares exactly.

    `index` counts the roots between 0 and it. The polynomial is primitive and its leading coefficient
    positive, so equal numbers have equal polynomials and indices.
    """

    polynomial: tuple[int, ...]  # its coefficients, from the constant on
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
            poly = as_poly(self.polynomial)
            mirrored = [-c if k % 2 else c for k, c in enumerate(self.polynomial)]
            negative = len(list(_isolated(mirrored, mpq(0), mpq(1)))) if poly.degree() > 1 else 0
            return sympy.CRootOf(poly, negative + self.index, radicals=True)

    def _sign(self, x: mpq) -> int:
        return int(sign(horner(self.polynomial[::-1], x)))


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
        if gap[used[0]] * gap[used[-1]] > 0 and not difference.intervals(inf=0, sup=1):
            return []
        found = [(point, times) for factor, times in difference.factor_list()[1] for point in _inside(factor)]
        return sorted(found, key=lambda pair: pair[0])


def _inside(factor: Poly) -> list[Point]:
    """The roots in (0, 1) of an irreducible polynomial."""
    coefficients = tuple(map(int, reversed(factor.all_coeffs())))
    if len(coefficients) == 2:
        root = mpq(-coefficients[0], coefficients[1])
        return [Point(coefficients, 0, root, root)] if 0 < root < 1 else []
    counts = _shifted(coefficients[::-1])[::-1]
    return [Point(coefficients, i, *ends) for i, ends in enumerate(_isolated(counts, mpq(0), mpq(1)))]


def _isolated(terms: Sequence[int], low: mpq, high: mpq) -> Iterator[tuple[mpq, mpq]]:
    """An interval for each positive root z of a polynomial that has no multiple or rational root, in order.

    z stands for the point (low + z high) / (1 + z). By Descartes's rule, no change of sign means no root, and
    one means one. Otherwise the interval is halved, and Vincent's theorem says that this comes to an end.
    """
    changes = sum((a < 0) != (b < 0) for a, b in pairwise(filter(None, terms)))
    if changes == 1:
        yield low, high
    elif changes:
        middle = (low + high) / 2
        yield from _isolated([c << k for k, c in enumerate(_shifted(terms[::-1]))][::-1], low, middle)
        yield from _isolated([c << k for k, c in enumerate(_shifted(terms))], middle, high)


def _shifted(coefficients: Sequence[int]) -> list[int]:
    """The coefficients of f(z + 1), by repeated synthetic division."""
    rest, shifted = list(coefficients[::-1]), []
    while rest:
        *rest, value = accumulate(rest)
        shifted.append(value)
    return shifted
