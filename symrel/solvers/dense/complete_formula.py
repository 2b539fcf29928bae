"""The unreliability of G_A as one formula in its number of inner vertices.

It is the recurrence of `complete_graphs`, written out: each hop beyond the second sums over the size of one
more breadth-first layer. It holds with 0^0 = 1, as sympy has it. This module loads sympy.
"""

from collections.abc import Sequence

import sympy

from symrel.errors import InputError
from symrel.rings.ring import Given
from symrel.rings.symbolic import is_expression, to_sympy

_MOST_HOPS = 30  # sympy walks nested sums by recursion


class LayerSum(sympy.Sum):  # type: ignore[misc]
    """A `Sum` that is written out once its limits are numbers, from the outside in.

    sympy's own starts with the innermost, and searches for minutes for a closed form that it does not have.
    """

    def doit(self, **hints: object) -> sympy.Expr:
        *inner, (k, low, high) = self.limits
        if not (low.is_Integer and high.is_Integer):
            return self
        term = self.func(self.function, *inner) if inner else self.function
        return sympy.Add(*(term.xreplace({k: sympy.Integer(i)}).doit(**hints) for i in range(low, high + 1)))

    def _eval_evalf(self, precision: int) -> sympy.Expr | None:
        return None if (written_out := self.doit()) is self else written_out._evalf(precision)


def unreliability_formula(
    inner: sympy.Expr, merged: int, hops: int | None, given: Sequence[Given]
) -> sympy.Expr:
    """U as a sympy expression. `given` has the inner edges, then those at t, at s, and between the two."""
    if hops is None or hops > _MOST_HOPS:
        raise InputError(
            f"inner is the symbol {inner}, and the formula has a nested sum for each hop. "
            f"Give a diameter of at most {_MOST_HOPS}, or a number for inner."
        )
    q, q_t, q_s, q_st = map(_failure, given)
    q_s, q_st = q_s**merged, q_st**merged
    taken = {symbol.name for value in (inner, q, q_t, q_s, q_st) for symbol in value.free_symbols}

    def too_far(unreached: sympy.Expr, missed: sympy.Expr, depth: int) -> sympy.Expr:
        """The chance of no short path through the vertices that no layer up to `depth` holds.

        `missed` is the chance that one of them has no edge to that last layer.
        """
        if hops - depth == 2:
            return (1 - (1 - missed) * (1 - q_t)) ** unreached
        name = f"k_{depth + 1}"
        k = (sympy.Dummy if name in taken else sympy.Symbol)(name, integer=True, nonnegative=True)
        layer = sympy.binomial(unreached, k) * (1 - missed) ** k * missed ** (unreached - k)
        return LayerSum(layer * q_t**k * too_far(unreached - k, q**k, depth + 1), (k, 0, unreached))

    return sympy.S.One if hops == 0 else q_st if hops == 1 else q_st * too_far(inner, q_s, 0)


def _failure(given: Given) -> sympy.Expr:
    if given.exact is None and not is_expression(given.value):
        raise InputError(
            f"The probability {given.value!r} is no number or sympy expression, as a formula needs."
        )
    value = given.value if given.exact is None else to_sympy(given.exact)
    return value if given.of_failure else 1 - value
