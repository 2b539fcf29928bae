"""The reliability polynomial: the call that derives it, and what is read from it."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq, mpz

from symrel.analysis.counting import count_states, failing_parts
from symrel.analysis.polynomials import forms
from symrel.analysis.polynomials.binomial import value_at
from symrel.analysis.polynomials.crossings import meetings
from symrel.analysis.polynomials.roots import complex_roots
from symrel.errors import InputError
from symrel.formulas import PAGE_WIDTH, for_notebook, in_lines
from symrel.model.criteria import Criterion
from symrel.model.keywords import Graph, Number, RingChoice, Sources, Terminals, Values, Workers, public
from symrel.model.normal_form import simplest_criterion
from symrel.model.pose import pose
from symrel.numerals import is_rounded, rational
from symrel.planning import advice
from symrel.rings.symbolic import is_expression, to_sympy
from symrel.runtime.budget import Budget
from symrel.wording import keyword

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from sympy import Expr

_MOST_PARTS = 20_000  # the counts then fill 50 MB


@public
def polynomial(
    graph: Graph,
    terminals: Terminals = None,
    *,
    failing: str = "edges",
    perfect_terminals: bool = False,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Polynomial:
    """The reliability when every edge works with the same probability p, as a polynomial.

    Loops and irrelevant edges count among the m edges. With `failing="nodes"` the edges are perfect and
    all n vertices fail, terminals included: a failed terminal fails the network. With `perfect_terminals`
    the terminals and the sources never fail, as in the signature of a two-terminal system. The other keywords
    are those of `reliability`.

    >>> import networkx as nx
    >>> polynomial(nx.petersen_graph()).counts[9:]
    (2000, 2172, 1230, 445, 105, 15, 1)
    >>> print(polynomial(nx.cycle_graph(5), [0, 2], diameter=2))
    p**2

    Colbourn, The Combinatorics of Network Reliability, 1987.
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        problem = pose(graph, terminals, keywords, budget).problem
        budget.advice = advice.for_polynomial(problem)
        parts = list(failing_parts(problem, failing))
        if perfect_terminals and failing == "nodes":
            if terminals is None:
                raise InputError(
                    f"All vertices are terminals, so with {keyword('perfect_terminals')} none fails. "
                    "Name the terminals."
                )
            perfect = set(map(problem.vertex_part, (*problem.terminals, *problem.sources)))
            parts = [part for part in parts if part not in perfect]
        counts = count_states(problem, [parts], budget, method)
        problem = replace(problem, failing=frozenset(range(problem.vertex_count)))
        simplest = simplest_criterion(problem, set(parts))
        is_monotone = simplest.is_monotone or (simplest.rests_on_paths and is_parallel(counts))
        return Polynomial(tuple(counts), failing, monotone=is_monotone)


def is_parallel(counts: Sequence[int]) -> bool:
    """Whether the counts are those of "one of k given vertices works".

    Under `survivors`, one terminal or one source is needed, and suffices while all else is down. So this is
    the only way for the network to be monotone.
    """
    size = len(counts) - 1
    others = size - counts[1] if size else 0
    return all(count == math.comb(size, k) - math.comb(others, k) for k, count in enumerate(counts))


class Smallest(NamedTuple):
    """The size of the smallest sets of some kind, and how many there are."""

    size: int
    number: int


def _in_sympy(operation: Callable[[Expr, Expr], Expr]) -> tuple[Callable[..., Expr], Callable[..., Expr]]:
    """An operator and its reflection. The result is expanded, and is sympy's, since it is no reliability."""

    def apply(first: object, second: object) -> Expr:
        import sympy

        if isinstance(first, Polynomial) and isinstance(second, Polynomial):
            return operation(*(forms.as_poly(one.coefficients()) for one in (first, second))).as_expr()
        try:
            return sympy.expand(operation(*(sympy.sympify(one, strict=True) for one in (first, second))))
        except sympy.SympifyError:
            return NotImplemented

    return apply, lambda second, first: apply(first, second)


@dataclass(frozen=True, repr=False)
class Polynomial:
    """R(p) = sum of counts[k] p^k (1 - p)^(m - k), where counts[k] working states have k working parts.

    >>> from fractions import Fraction
    >>> triangle = Polynomial([0, 0, 3, 1])
    >>> print(triangle)
    3*p**2 - 2*p**3
    >>> triangle(0.9), triangle(Fraction(1, 2)), triangle.unreliability(q=0.5)
    (0.972, mpq(1,2), 0.5)

    In arithmetic, and in sympy's functions, it stands for its expression in `Symbol("p")`.

    >>> import sympy
    >>> sympy.factor(triangle - Polynomial([0, 1]))
    -p*(p - 1)*(2*p - 1)
    """

    counts: tuple[int, ...]
    failing: str = "edges"
    # False if a failure can mend the network. The counts do not always show that.
    monotone: bool = field(default=True, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.counts, Iterable) or isinstance(self.counts, str):
            raise InputError(
                f"counts is a {type(self.counts).__name__}. Give a list of counts, "
                "or give a sympy expression to Polynomial.from_expr."
            )
        counts = tuple(self.counts)
        if not counts:
            raise InputError("counts is empty. Give a count for each k from 0 to m.")
        for k, (count, states) in enumerate(zip(counts, forms.binomials(len(counts) - 1), strict=True)):
            if not isinstance(count, int | numbers.Integral) or not 0 <= int(count) <= states:
                raise InputError(f"counts[{k}] is {count!r}, not a whole number from 0 to {mpz(states)}.")
        object.__setattr__(self, "counts", tuple(map(int, counts)))

    @classmethod
    def from_expr(cls, expr: Expr, size: int | None = None) -> Polynomial:
        """The polynomial that a sympy expression in one symbol stands for, with `size` parts.

        By default the size is the degree, or else the least above it at which there are such counts.

        >>> from sympy.abc import p
        >>> Polynomial.from_expr(2*p - p**2), Polynomial.from_expr(p, size=2)
        (Polynomial([0, 2, 1]), Polynomial([0, 1, 1]))
        """
        counts = list(forms.rebased(forms.powers_of(expr), 1))
        degree = len(counts) - 1
        if size is not None and (not isinstance(size, numbers.Integral) or not degree <= size <= _MOST_PARTS):
            raise InputError(
                f"size is {size!r}. Give a whole number from the degree, {degree}, to {_MOST_PARTS:,}."
            )
        for parts in range(degree, 2 * degree + 2) if size is None else [size]:
            counts = forms.elevated(counts, parts)
            if min(counts) >= 0 and all(map(operator.le, counts, forms.binomials(parts))):
                return cls(tuple(counts))
        raise InputError(
            f"expr is the probability of no event on {parts} parts: a count of states would be negative or "
            "too large. Give a larger size, or use sympy.nroots for the roots of any polynomial."
        )

    def compose(self, inner: Polynomial, *, timeout: float | None = None) -> Polynomial:
        """R(inner(p)): the reliability when each part is replaced by a copy of another system.

        >>> series, parallel = Polynomial([0, 0, 1]), Polynomial([0, 2, 1])
        >>> print(series.compose(parallel))
        4*p**2 - 4*p**3 + p**4
        """
        if not isinstance(inner, Polynomial):
            raise InputError(f"inner is a {type(inner).__name__}. Use Polynomial.from_expr.")
        if (size := self.size * inner.size) > _MOST_PARTS:
            raise InputError(f"The composition would have {size:,} parts, and the limit is {_MOST_PARTS:,}.")
        with Budget(timeout) as budget:
            counts = forms.composed(self.counts, inner.counts, budget.check)
        return Polynomial(tuple(counts), inner.failing, monotone=self.monotone and inner.monotone)

    @property
    def size(self) -> int:
        """The number m of parts that can fail, irrelevant ones included."""
        return len(self.counts) - 1

    def __call__(self, p: object = None, *, q: object = None, ring: RingChoice = None) -> Any:
        """The value at a number, a numpy array or a sympy expression, or in a `Ring` of your own.

        The number may be complex or outside 0..1, and the value has its type and its precision.
        """
        return value_at(self.counts, _as_expr(p), _as_expr(q), ring)

    def unreliability(self, p: object = None, *, q: object = None, ring: RingChoice = None) -> Any:
        """1 - R, summed over the failed states, so that a tiny value keeps its digits."""
        return value_at(self._failed, _as_expr(p), _as_expr(q), ring)

    def coefficients(self, form: str = "power") -> tuple[int, ...]:
        """The coefficients of p^k ("power"), of q^k ("failure") or of p^k q^(m-k) ("binomial") in R.

        "h" gives H_0 to H_(m-l), where R = p^l Σ H_k q^k and l is the size of the smallest path set.

        >>> Polynomial([0, 0, 3, 1]).coefficients("h")
        (1, 2)
        """
        return forms.coefficients(self.counts, form)

    def as_expr(self, p: Expr | str | None = None, form: str = "power") -> Expr:
        """R as a sympy expression in a symbol, a name or any expression. In the failure form that is q."""
        import sympy

        if p is None or isinstance(p, str):
            p = sympy.Symbol(forms.variable_name(form, p))
        x = sympy.sympify(p, strict=True)
        terms = (
            (c, *forms.exponents(form, k, self.size)) for k, c in enumerate(self.coefficients(form)) if c
        )
        total = sympy.Add(*(sympy.Mul(c, x**i, (1 - x) ** j if j else 1) for c, i, j in terms))
        return x ** forms.lowest_power(self.counts) * total if form == "h" else total

    def text(self, form: str = "power", symbol: Expr | str | None = None) -> str:
        """R in Python's syntax, lowest power first."""
        return " ".join(forms.pieces(self.counts, form, symbol, latex=False))

    def latex(
        self, form: str = "power", symbol: Expr | str | None = None, *, width: int | None = PAGE_WIDTH
    ) -> str:
        """R in LaTeX, lowest power first, in lines as wide as about `width` digits; None gives one line."""
        return in_lines(forms.pieces(self.counts, form, symbol, latex=True), width)

    @property
    def smallest_paths(self) -> Smallest | None:
        """The fewest parts that make the network work, and in how many ways; None if it never works."""
        return _smallest(self.counts)

    @property
    def smallest_cuts(self) -> Smallest | None:
        """The fewest failures that make the network fail, and in how many ways; None if it never fails."""
        return _smallest(self._failed[::-1])

    def signature(self) -> tuple[mpq, ...]:
        """For i = 1..m, the probability that the i-th failure is the fatal one (Samaniego 1985)."""
        shares = self._shares("signature")
        if shares[0] or not shares[-1]:
            raise InputError(f"The network {'always' if shares[0] else 'never'} works: it has no signature.")
        return tuple(before - after for before, after in pairwise(reversed(shares)))

    def mttf(self, rate: Number | Expr = 1) -> mpq | float | Expr:
        """The mean time to failure, without repair, when each part fails at this constant rate.

        It is exact for a whole number or a fraction, and infinite if the network never fails.
        """
        exact = rational(rate)
        symbolic = exact is None and is_expression(rate) and getattr(rate, "is_positive", None) is not False
        if not symbolic and (exact is None or exact <= 0):
            raise InputError(f"rate is {rate!r}. Give a number above 0, or a symbol.")
        shares = self._shares("mean time to failure")
        if shares[0]:
            return math.inf
        # While k parts work, the next failure takes 1 / (k rate) on average.
        mean = sum((share / k for k, share in enumerate(shares) if k), mpq(0))
        if symbolic:
            return to_sympy(mean) / rate
        return float(mean / exact) if is_rounded(rate) else mean / exact

    def roots(self, digits: int | None = None, *, timeout: float | None = None) -> list[complex]:
        """The complex p at which R is zero, sorted, and repeated by multiplicity.

        They are Python's complex numbers. With `digits` they are mpmath's, and each is proved to be off by
        less than 10^-digits of its size.

        >>> import mpmath
        >>> [mpmath.nstr(root.real, 30) for root in Polynomial([0, 0, 0, 4, 1]).roots(digits=30)]
        ['0.0', '0.0', '0.0', '1.33333333333333333333333333333']
        """
        if not any(self.counts):
            raise InputError("The network never works, so every p is a root.")
        with Budget(timeout) as budget:
            return complex_roots(forms.rebased(self.counts, -1, budget.check), digits, budget)

    def crossings(self, other: Polynomial, *, timeout: float | None = None) -> list[Expr]:
        """The exact points in (0, 1) at which the two change order, as sorted sympy numbers."""
        return self._meetings(other, timeout, odd=True)

    def touchings(self, other: Polynomial, *, timeout: float | None = None) -> list[Expr]:
        """The exact points in (0, 1) at which two different polynomials are equal but keep their order."""
        return self._meetings(other, timeout, odd=False)

    def plot(self, **options: Any) -> Axes:
        """Draw R against p, with the options of `symrel.plot.curve`, and return the axes."""
        from symrel import plot

        axes: Axes = plot.curve(self, **options)
        return axes

    __add__, __radd__ = _in_sympy(operator.add)
    __sub__, __rsub__ = _in_sympy(operator.sub)
    __mul__, __rmul__ = _in_sympy(operator.mul)

    def __neg__(self) -> Expr:
        return -self.as_expr()

    def __pow__(self, exponent: object) -> Expr:
        if isinstance(exponent, numbers.Integral) and int(exponent) >= 0:
            return (forms.as_poly(self.coefficients()) ** int(exponent)).as_expr()
        return self.as_expr() ** exponent

    def __truediv__(self, other: object) -> Expr:
        return self.as_expr() / other

    def __rtruediv__(self, other: object) -> Expr:
        return other / self.as_expr()

    def _sympy_(self) -> Expr:
        return self.as_expr()

    def _latex(self, printer: object) -> str:
        """For `sympy.latex`."""
        return self.latex(width=None)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        kind = "" if self.failing == "edges" else f", failing={self.failing!r}"
        return f"Polynomial([{', '.join(str(mpz(count)) for count in self.counts)}]{kind})"

    def _repr_latex_(self) -> str:
        return for_notebook(forms.pieces(self.counts, "power", None, latex=True))

    @cached_property
    def _failed(self) -> tuple[int, ...]:
        return tuple(map(operator.sub, forms.binomials(self.size), self.counts))

    def _shares(self, wanted: str) -> list[mpq]:
        """The chance of working with exactly k parts up. Only if it is monotone has it worked until then."""
        shares = list(map(mpq, self.counts, forms.binomials(self.size)))
        if not self.monotone or any(fewer > more for fewer, more in pairwise(shares)):
            raise InputError(
                f"The {wanted} needs a monotone network. Here a failure can mend the network, as that of a "
                "terminal does under survivors, so the counts do not tell when it first fails."
            )
        return shares

    def _meetings(self, other: Polynomial, timeout: float | None, *, odd: bool) -> list[Expr]:
        if not isinstance(other, Polynomial):
            raise InputError(f"other is a {type(other).__name__}, not the result of symrel.polynomial.")
        with Budget(timeout) as budget:
            found = meetings(self.counts, other.counts, budget)
            return [point.in_sympy(budget) for point, times in found if times % 2 == odd]


def _as_expr(value: object) -> object:
    return value.as_expr() if isinstance(value, Polynomial) else value


def _smallest(counts: tuple[int, ...]) -> Smallest | None:
    return next((Smallest(k, count) for k, count in enumerate(counts) if count), None)
