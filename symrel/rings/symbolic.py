"""Polynomials in whatever symbols the probabilities hold: the way from sympy's expressions, and back.

Solvers work on the elements of a `PolynomialRing`, and an `Expr` is built only for the result. A part of an
expression that is no polynomial, such as exp(-t), counts as one more variable. sympy is loaded when
the first such ring is made.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cmp_to_key
from operator import itemgetter
from typing import TYPE_CHECKING

from gmpy2 import mpq

from symrel.errors import InputError
from symrel.numerals import rational
from symrel.rings.polynomials import PackedPolynomial, PolynomialRing
from symrel.rings.ring import no_check
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

if TYPE_CHECKING:
    from sympy import Expr
    from sympy.polys.rings import PolyElement

_HIGHEST_EXPANDED = 8  # of the powers of a sum within a variable, such as 1 / (1 + x)**2


def is_expression(value: object) -> bool:
    """Whether a value is a sympy expression. It never loads sympy."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Expr)


def to_sympy(number: mpq) -> Expr:
    """A rational as sympy's own. It crosses as `int`: beside python-flint, sympy rounds gmpy2's types."""
    import sympy

    return sympy.Rational(int(number.numerator), int(number.denominator))


class SymbolicRing(PolynomialRing):
    """The polynomials in the `variables` of some expressions. They are numbered as they appear."""

    def __init__(self, expressions: Iterable[Expr], budget: Budget | None = None) -> None:
        super().__init__(0, budget)
        self.expressions = tuple(dict.fromkeys(expressions))
        self._numbers: dict[Expr, int] = {}
        self._known: dict[Expr, PackedPolynomial] = {}
        for expression in self.expressions:
            self.convert(expression)

    def __reduce__(self) -> tuple[object, ...]:
        return SymbolicRing, (self.expressions,)

    @property
    def variables(self) -> list[Expr]:
        return list(self._numbers)

    def convert(self, value: Expr, /) -> PackedPolynomial:
        """An expression or a number as a polynomial. A float stands for the decimal that it prints as."""
        if not is_expression(value):
            return super().convert(rational(value))
        if value not in self._known:
            import sympy

            floats = {x: to_sympy(rational(x)) for x in value.atoms(sympy.Float)}
            self._known[value] = self._expanded(value.xreplace(floats))
        return self._known[value]

    def _expanded(self, value: Expr) -> PackedPolynomial:
        """sympy's own expansion cannot be stopped, so it gets only what is no sum, product or power."""
        self.budget.check()
        if value.is_Rational:
            return super().convert(mpq(int(value.p), int(value.q)))
        if value.is_Add:
            return sum(map(self._expanded, value.args), self.zero)
        if not value.is_commutative:
            raise InputError(f"The probability {value} is not commutative. Use ordinary symbols.")
        if value.is_Mul:
            return math.prod(map(self._expanded, value.args), start=self.one)
        if value.is_Pow and value.exp.is_Integer and value.exp > 0:
            return self._expanded(value.base) ** int(value.exp)
        exponent = 1
        if not value.is_Symbol:
            from sympy.core.exprtools import decompose_power

            is_high = value.is_Pow and value.exp.is_Rational and abs(value.exp) > _HIGHEST_EXPANDED
            if not is_high and (expanded := value.expand()) != value:
                return self._expanded(expanded)
            value, exponent = decompose_power(value)
            if exponent < 0:
                value, exponent = value**-1, -exponent
        number = self._numbers.setdefault(value, len(self._numbers))
        self.variable_count = len(self._numbers)
        return self.variable(number) ** int(exponent)

    def to_sparse(self, element: PackedPolynomial) -> PolyElement:
        """A polynomial as one of sympy's sparse polynomials, which can be divided and factored."""
        import sympy

        # A ring without a variable is an edge case throughout sympy, so one is always present.
        ring = sympy.ring([*self.variables, sympy.Symbol("unused variable")], sympy.QQ)[0]
        return ring({(*e, 0): sympy.QQ(int(c), int(element.denominator)) for e, c in element.terms()})

    def quantity(self, element: PackedPolynomial, check: Callable[[], None] = no_check) -> Expr:
        """A polynomial as a sympy expression. `check` is called meanwhile, and may raise to stop."""
        import sympy

        variables, terms = self.variables, {}
        for exponents, numerator in watched(element.terms(), check):
            terms[exponents] = numerator if element.denominator == 1 else mpq(numerator, element.denominator)
        if all(variable.is_Symbol for variable in variables):
            return _canonical_sum(terms, variables, check)
        # Powers of other variables may simplify or merge, as those of sqrt(2) do.
        products = []
        for exponents, coefficient in terms.items():
            check()
            powers = (variable**e for variable, e in zip(variables, exponents, strict=True) if e)
            products.append(sympy.Mul(to_sympy(coefficient), *powers))
        return sympy.Add(*products)


def _canonical_sum(
    terms: dict[tuple[int, ...], mpq], symbols: Sequence[Expr], check: Callable[[], None]
) -> Expr:
    """The very expression that sympy would build, without its search for like terms.

    sympy orders the arguments of a sum or a product by `Basic.compare`, which compares products by their
    length and then factor by factor. So only the distinct factors need that slow comparison.
    """
    import sympy

    def compare(first: Hashable, second: Hashable) -> int:
        check()
        return int(factors[first].compare(factors[second]))

    # A power is known by (variable, exponent). Sorted numbers are nearly in sympy's order already.
    numbers = sorted(set(terms.values()))
    factors: dict[Hashable, Expr] = {number: to_sympy(number) for number in watched(numbers, check)}
    for variable, symbol in enumerate(symbols):
        check()
        factors |= {(variable, e): symbol**e for e in set(map(itemgetter(variable), terms)) if e}
    order = sorted(factors, key=cmp_to_key(compare))
    rank, factor = {key: i for i, key in enumerate(order, 1)}, [None, *map(factors.get, order)]
    rank_of_power: list[dict[int, int]] = [{} for _ in symbols]
    powers: list[tuple[int, int]] = [key for key in factors if isinstance(key, tuple)]
    for variable, exponent in powers:
        rank_of_power[variable][exponent] = rank[variable, exponent]

    constant, lone, products = [], [], []
    for exponents, coefficient in watched(terms.items(), check, len(terms)):
        ranks = sorted(filter(None, map(dict.get, rank_of_power, exponents)))
        if not ranks:
            constant.append(factors[coefficient])
        elif coefficient != 1:
            products.append((len(ranks) + 1, rank[coefficient], *ranks))
        elif len(ranks) > 1:
            products.append((len(ranks), *ranks))
        else:
            lone += ranks
    summands = constant + [factor[i] for i in sorted(lone)]
    for product in watched(sorted(products), check):
        summands.append(_as_given(sympy.Mul, [factor[i] for i in product[1:]]))
    return _as_given(sympy.Add, summands) if len(summands) > 1 else sympy.Add(*summands)


def _as_given(operation: type[Expr], arguments: Sequence[Expr]) -> Expr:
    """A sum or a product of two or more commuting arguments. `evaluate=False` takes ten times as long."""
    made = sys.modules["sympy"].Expr.__new__(operation, *arguments)
    made.is_commutative = True
    return made
