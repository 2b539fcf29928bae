"""The terms of a linear recurrence as sums of powers. This module loads sympy.

If χ is the characteristic polynomial and Σ sₖ x^(-k-1) = P(x) / χ(x), then sₖ is the sum of the residues of
xᵏ P(x) / χ(x). At a root of multiplicity m the residue is a polynomial in k of degree m - 1, times the root's
k-th power. All roots of one irreducible factor share one formula, so none has to be computed.
"""

from collections.abc import Mapping, Sequence

import sympy
from sympy import Expr
from sympy.polys.polyerrors import NotInvertible
from sympy.polys.rings import PolyElement

Coefficients = Mapping[tuple[int, ...], object]  # rationals, by the exponents of the variables

_HIGHEST_SUMMED_AT_ONCE = 4  # degree, while there are symbols


class RootSum(sympy.RootSum):  # type: ignore[misc]
    """sympy's `RootSum`, made to take substitutions quickly."""

    def __new__(cls, *arguments: object, **keywords: object) -> Expr:
        made = super().__new__(cls, *arguments, **keywords | {"auto": False})
        return made.xreplace({one: cls.new(one.poly, one.fun) for one in made.atoms(cls)})

    @classmethod
    def new(cls, poly: sympy.Poly, func: sympy.Lambda, auto: bool = True) -> Expr:
        is_long = poly.free_symbols and poly.degree() > _HIGHEST_SUMMED_AT_ONCE
        if is_long or not (poly.domain.is_Exact and func.expr.is_rational_function(*func.variables)):
            return super().new(poly, func, auto=False)
        return _trace(poly, func)

    def doit(self, **hints: object) -> Expr:
        if self.fun.expr.is_rational_function(*self.fun.variables):
            return _trace(self.poly, self.fun)
        return super().doit(**hints)

    def _eval_subs(self, old: Expr, new: Expr) -> Expr:
        if old.free_symbols & {self.poly.gen, *self.fun.variables}:
            return self
        if isinstance(new, sympy.Float):  # rounded coefficients would move the roots far
            return self.subs(old, sympy.Rational(str(new)))
        if self.poly.free_symbols & old.free_symbols:
            return None
        return self.new(self.poly, self.fun.subs(old, new))


def _trace(poly: sympy.Poly, func: sympy.Lambda) -> Expr:
    """The sum of a rational function g over the roots of f is the coefficient of 1/x in (g f' mod f) / f."""
    x = func.variables[0]
    parts = poly.as_expr(x), *func.expr.as_numer_denom()
    (f, above, below), _ = sympy.parallel_poly_from_expr(parts, x)
    above, below = (above * f.diff()).cancel(below, include=True)
    try:
        remainder = (above.rem(f) * below.invert(f)).rem(f)
    except NotInvertible:  # two roots have met, at the probability that was put in
        return sympy.nan
    return sympy.factor(remainder.nth(f.degree() - 1) / f.LC())


def closed_form(
    chi: Sequence[Coefficients], numerator: Sequence[Coefficients], variables: Sequence[Expr], k: Expr
) -> Expr:
    """Term k. The coefficients of χ and P start with the highest."""
    x, symbols = sympy.Dummy("x"), [v if v.is_Symbol else sympy.Dummy() for v in variables]
    ring = sympy.ring([x, *symbols], sympy.QQ)[0]
    whole, above = (
        ring({(i, *e): c for i, terms in enumerate(reversed(part)) for e, c in terms.items()})
        for part in (chi, numerator)
    )
    total = sympy.Add(*(_over_roots(f.monic(), m, whole, above, k) for f, m in whole.factor_list()[1]))
    return total.subs({symbol: v for symbol, v in zip(symbols, variables, strict=True) if symbol != v})


def _over_roots(f: PolyElement, multiplicity: int, chi: PolyElement, above: PolyElement, k: Expr) -> Expr:
    """The residues at the roots of one factor f of χ."""
    x, slope = f.ring.symbols[0], f.diff(0)
    tops = _taylor(above, f, multiplicity)
    bottoms = _taylor(chi, f, 2 * multiplicity)[multiplicity:]
    # Around a root, P / (χ / (x - root)^m) is the series with the coefficients series[j] / bottoms[0]^(j+1).
    series: list[PolyElement] = []
    powers = [f.ring.one]
    for j, top in enumerate(tops):
        earlier = sum(bottoms[i] * series[j - i] * powers[i - 1] for i in range(1, j + 1))
        series.append((top * powers[j] - earlier).rem(f))
        powers.append((powers[j] * bottoms[0]).rem(f))
    terms = []
    for j, top in enumerate(series):
        i = multiplicity - 1 - j  # the coefficient of order i in xᵏ is binomial(k, i) x^(k - i)
        factor = sympy.Mul(*((k - earlier) / sympy.Integer(earlier + 1) for earlier in range(i)))
        if f.degree(0) <= 2:
            terms += [factor * weight * root ** (k - i) for weight, root in _radicals(f, top, powers[j + 1])]
        else:
            rest = chi.exquo(f**multiplicity).rem(f)
            below = (slope.as_expr() ** multiplicity * rest.as_expr()) ** (j + 1)
            terms.append(factor * top.as_expr() * x ** (k - i) / below)
    if f.degree(0) <= 2:
        return sympy.Add(*terms)
    # The constructor would factor the polynomial once more.
    return RootSum.new(sympy.PurePoly(f.as_expr(), x), sympy.Lambda(x, sympy.Add(*terms)))


def _taylor(polynomial: PolyElement, f: PolyElement, count: int) -> list[PolyElement]:
    """The first coefficients of a polynomial's Taylor series at a root of f."""
    coefficients = []
    for j in range(count):
        coefficients.append(polynomial.rem(f))
        polynomial = polynomial.diff(0) / (j + 1)
    return coefficients


def _radicals(f: PolyElement, above: PolyElement, below: PolyElement) -> list[tuple[Expr, Expr]]:
    """The value of above / below at each root of a linear or quadratic f, and that root."""
    x = f.ring.gens[0]
    if f.degree(0) == 1:
        return [(_quotient(above, below), sympy.factor((x - f).as_expr()))]
    middle = -f.coeff_wrt(0, 1) / 2
    conjugate = below.compose(x, 2 * middle - x)
    above, norm = (above * conjugate).rem(f), (below * conjugate).rem(f)
    # The roots are middle ± outside √inside. The sign of what leaves the root is immaterial.
    content, factors = (middle**2 - f.coeff_wrt(0, 0)).factor_list()
    outside, inside = f.ring.one, f.ring(content)
    for factor, power in factors:
        outside, inside = outside * factor ** (power // 2), inside * factor ** (power % 2)
    root = sympy.sqrt(sympy.factor_terms(inside.as_expr(), clear=True))
    even = _quotient(above.compose(x, middle), norm)
    odd = _quotient(above.coeff_wrt(0, 1) * outside, norm) * root
    centre, spread = sympy.factor(middle.as_expr()), sympy.factor(outside.as_expr()) * root
    return [(even + sign * odd, sympy.factor_terms(centre + sign * spread)) for sign in (1, -1)]


def _quotient(above: PolyElement, below: PolyElement) -> Expr:
    return sympy.factor(above.as_expr()) / sympy.factor(below.as_expr())
