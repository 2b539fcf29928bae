"""The recurrences for complete graphs that subtract, and so serve only the exact rings.

G_A has the terminals s and t, n inner vertices, and four classes of edges (Cancela and Petingi 2004, section
5). With h vertices in the last breadth-first layer, m unreached and d hops left, it fails with probability

    B(m, 0, d) = 1        B(m, h, 2) = q_t^h (q^h + (1 - q^h) q_t)^m
    B(m, h, d) = q_t^h * sum over k of C(m, k) (1 - q^h)^k q^(h (m - k)) B(m - k, k, d - 1).

Without a bound, sum over the set that s reaches (Gilbert 1959). It reaches all of m vertices with probability

    A(m) = 1 - sum over k < m of C(m, k) A(k) (q_s q^k)^(m - k).

In the code, the two weights of an edge need not add up to one: an edge whose state does not matter counts
with their sum. So fractions can be computed on their numerators, with one greatest common divisor at the end.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from gmpy2 import mpq, mpz

from symrel import costs
from symrel.rings.kronecker import afford
from symrel.rings.polynomials import PolynomialRing
from symrel.rings.ring import Chance, Ring, T, impossible
from symrel.runtime.budget import Budget
from symrel.solvers.dense.subsets import Binomials, power
from symrel.solvers.dense.twins import Classes

# The weight of some states, from a ring, the weights of each class of edges, and the budget.
Recurrence = Callable[[Ring[Any], Sequence[Chance[Any]], Budget], Any]

_INNER, _TARGET, _SOURCE = range(3)


def solve_g_a(classes: Classes[T], budget: Budget) -> Chance[T]:
    """The chance of a G_A whose classes are the inner vertices, t and s. Its bound is 2 or more, or None."""
    ring, n = classes.ring, classes.sizes[_INNER]
    pairs = (_SOURCE, _TARGET), (_SOURCE, _INNER), (_INNER, _TARGET), (_INNER, _INNER)
    chances = [classes.links[i].get(j) or impossible(ring) for i, j in pairs]
    if classes.diameter == 2:
        direct, at_s, at_t, _ = chances
        fails = direct.fails * power(ring.one - at_s.works * at_t.works, n, ring, budget)
    else:
        failures = partial(_apart, n) if classes.diameter is None else partial(_too_far, n, classes.diameter)
        fails = _probability(failures, ring, chances, (1, n, n, math.comb(n, 2)), budget)
    return Chance(ring.one - fails, fails)


def solve_uniform(classes: Classes[T], budget: Budget) -> Chance[T]:
    """The chance without a bound, where the edges at the source are alike, and so are all the others."""
    ring, n = classes.ring, sum(classes.sizes[:-1])
    needed = sum(classes.sizes[i] for i in classes.needed)

    def joined(ring: Ring[T], chances: Sequence[Chance[T]], budget: Budget) -> T:
        binomials = Binomials(ring, budget)
        reached = _reaching(n, chances[0], chances[1], binomials, ring, budget)[needed:]
        return _dot(binomials[n - needed], reached, ring, budget)

    at_s, inner = classes.links[-1][0], classes.links[0].get(0) or classes.links[0][1]
    works = _probability(joined, ring, (at_s, inner), (n, math.comb(n, 2)), budget)
    return Chance(works, ring.one - works)


class _Integers:
    zero, one = mpz(0), mpz(1)
    convert = mpz


def _probability(
    recurrence: Recurrence, ring: Any, chances: Sequence[Chance[Any]], edges: Sequence[int], budget: Budget
) -> Any:
    """A recurrence's value, in the quickest arithmetic. `edges` is the size of each class."""
    if ring.in_fractions:
        bits = sum(
            (ring.size(chance.works) - 1) * count for chance, count in zip(chances, edges, strict=True)
        )
        afford(costs.PRODUCTS_IN_A_GCD * bits, budget)
        counts = [Chance(works.numerator, fails.numerator) for works, fails in chances]
        weight = recurrence(_Integers(), counts, budget)
        afford(costs.PRODUCTS_IN_A_GCD * bits, budget)
        return mpq(weight, math.prod(sum(x) ** k for x, k in zip(counts, edges, strict=True)))
    if ring.in_polynomials and len(set(chances)) == 1 and ring.size(chances[0].fails) > 1:
        # Nearly every product is with a power of q, which is a mere shift if q is the variable.
        in_q = PolynomialRing(1, budget)
        chance = Chance(in_q.one - in_q.variable(0), in_q.variable(0))
        return ring.substitute(recurrence(in_q, [chance] * len(chances), budget), chances[0].fails)
    return recurrence(ring, chances, budget)


def _dot(first: Sequence[T], second: Sequence[T], ring: Ring[T], budget: Budget) -> T:
    total = ring.zero
    for a, b in zip(first, second, strict=False):
        budget.check()
        total = total + a * b
    return total


def _reaching(
    n: int, at_s: Chance[T], inner: Chance[T], binomials: Binomials[T], ring: Ring[T], budget: Budget
) -> list[T]:
    """For each k, the weight of the states in which s reaches just k given vertices of the n."""
    q, any_edge = binomials.powers(inner.fails, n), binomials.powers(inner.works + inner.fails, n)
    any_at_s, everything, reached = at_s.works + at_s.fails, ring.one, [ring.one]
    for m in range(n):  # one more vertex: it has no edge to the k, and any edges to the other m - k
        budget.report("Gilbert's recurrence", m, n)
        for k in range(m + 1):
            budget.check()
            reached[k] = reached[k] * (at_s.fails * q[k] * any_edge[m - k])
        everything = everything * (any_at_s * any_edge[m])
        reached.append(everything - _dot(binomials[m + 1], reached, ring, budget))
    return reached


def _apart(n: int, ring: Ring[T], chances: Sequence[Chance[T]], budget: Budget) -> T:
    """The weight of G_A's states in which no path joins s and t."""
    direct, at_s, at_t, inner = chances
    binomials = Binomials(ring, budget)
    q_t, any_t = binomials.powers(at_t.fails, n), binomials.powers(at_t.works + at_t.fails, n)
    cut_off = [ways * q_t[k] * any_t[n - k] for k, ways in enumerate(binomials[n])]
    return direct.fails * _dot(cut_off, _reaching(n, at_s, inner, binomials, ring, budget), ring, budget)


def _too_far(n: int, diameter: int, ring: Ring[T], chances: Sequence[Chance[T]], budget: Budget) -> T:
    """The weight of G_A's states in which s and t are over `diameter` hops apart, which is 3 or more."""
    direct, at_s, at_t, inner = chances
    binomials = Binomials(ring, budget)
    q_t, any_t = binomials.powers(at_t.fails, n), at_t.works + at_t.fails
    q, any_edge = binomials.powers(inner.fails, n), binomials.powers(inner.works + inner.fails, n)
    any_clique = [ring.one]  # the edges among k vertices, in whatever state
    for k in range(n):
        budget.check()
        any_clique.append(any_clique[k] * any_edge[k])

    def next_layer(m: int) -> list[T]:
        """B after k of m vertices are reached, times the ways to choose them and to join them."""
        outcomes = []
        for k, ways in enumerate(binomials[m]):
            budget.check()
            outcomes.append(ways * any_clique[k] * table[k][m - k])
        return outcomes

    def mix(outcomes: list[T], reached: T, missed: list[T]) -> T:
        """The sum of outcomes[k] * reached^k * missed[m - k], by Horner's rule."""
        total = ring.zero
        for outcome, factor in zip(reversed(outcomes), missed, strict=False):
            budget.check()
            total = total * reached + outcome * factor
        return total

    table = []  # B(m, h, d) at [h][m], first for d = 2
    for h in range(n + 1):
        no_relay, row = q[h] * any_t + (any_edge[h] - q[h]) * at_t.fails, [q_t[h]]
        for m in range(n - h):
            budget.check()
            row.append(row[m] * (no_relay * any_edge[m]))
        table.append(row)
    for d in range(3, diameter):
        # Each earlier layer took a vertex. B(m, h, d) is final if m < d, so that is found for every h, once.
        most = n - (diameter - 1 - d)
        outcomes = {m: next_layer(m) for m in range(d - 1, most)}
        for h in range(1, n - d + 2):
            budget.report("the G_B recurrence", d, diameter)
            reached, missed = any_edge[h] - q[h], binomials.powers(q[h], max(most - h, d - 1))
            least = d if d < diameter - 1 else max(d, n - h)
            for m in (d - 1, *range(least, most - h + 1)):
                table[h][m] = q_t[h] * mix(outcomes[m], reached, missed)
    return direct.fails * mix(next_layer(n), at_s.works, binomials.powers(at_s.fails, n))
