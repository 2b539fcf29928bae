"""Complete graphs with more than two terminals under a bound, in time polynomial in the inner vertices.

Both methods are inclusion and exclusion over the pairs of terminals that are too far apart, and
docs/methods/complete-graphs.md proves them. No term exceeds the unreliability.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self

from gmpy2 import mpfr

from symrel import costs
from symrel.rings.multiprecision import Multiprecision
from symrel.rings.numeric import FLOAT, Widening, widened
from symrel.rings.ring import Arithmetic, Chance, T, either
from symrel.runtime.budget import Budget
from symrel.solvers.dense.recurrences import Recurrence, quickest
from symrel.solvers.dense.subsets import Binomials, add_mass, any_of, power
from symrel.solvers.dense.twins import Classes
from symrel.solvers.solver import Goal

if TYPE_CHECKING:
    from symrel.solvers.dense.far_pairs import Types

MOST_TERMINALS = {2: 8, 3: 6}  # by the bound: the graphs on them are listed
_BITS_FOR_SIGNS = 48  # that the terms can cancel: there are at most 3 ** 28
_LEAST_TRUSTED = 1e-3  # a smaller reliability, found as 1 - U in floats, has lost too many digits


class Complete(NamedTuple, Generic[T]):
    """A complete graph with three classes of edges. Its terminals are perfect."""

    ring: Arithmetic[T]
    inner: int
    terminals: int
    among: Chance[T]  # an edge between two terminals
    spoke: Chance[T]  # an edge between a terminal and an inner vertex
    edge: Chance[T]  # an edge between two inner vertices
    vertex: Chance[T]  # an inner vertex

    @classmethod
    def of(cls, classes: Classes[T]) -> Self:
        """The graph whose classes are the inner vertices if any, the terminals but one, and that one."""
        ring, links, inner = classes.ring, classes.links, classes.sizes[0] if classes.source == 2 else 0
        ends = (-1, classes.source - 1), (-1, 0), (0, 0)
        among, spoke, edge = (links[i].get(j, ring.impossible) for i, j in ends)
        vertex = classes.vertices.get(0, ring.certain)
        return cls(ring, inner, classes.sizes[-2] + 1, among, spoke, edge, vertex)

    def seen_from_one(self, others: Sequence[int], needed: Sequence[int], diameter: int | None) -> Classes[T]:
        """The classes of a search from one terminal. The others are in classes 1, 2, ... of these sizes."""
        sizes = [self.inner, *others, 1]
        terminals = range(1, len(sizes))
        links = [{0: self.edge} | dict.fromkeys(terminals, self.spoke)]
        links += [{0: self.spoke} | dict.fromkeys(terminals, self.among) for _ in terminals]
        certain = self.ring.certain
        vertices = {} if self.vertex is certain else {0: self.vertex}
        return Classes(self.ring, sizes, links, vertices, frozenset(needed), diameter, False, certain)

    def carried(self, ring: Arithmetic[T], convert: Callable[[Chance[T]], Chance[T]]) -> "Complete[T]":
        """The same graph in another ring."""
        vertex = ring.certain if self.vertex is self.ring.certain else convert(self.vertex)
        among, spoke, edge = map(convert, (self.among, self.spoke, self.edge))
        return Complete(ring, self.inner, self.terminals, among, spoke, edge, vertex)


def refusal(terminals: int, diameter: int) -> str | None:
    """Why no method here serves so many terminals under this bound."""
    if terminals == 3 or diameter < 2 or terminals <= MOST_TERMINALS.get(diameter, 0):
        return None
    return "the recurrences take 3 terminals under any bound, up to 8 within 2 hops, or up to 6 within 3 hops"


def has_three_classes(classes: Classes[T]) -> bool:
    """Whether the classes are those of a `Complete`: the source is a twin of all other terminals."""
    others, source = classes.links[-2], classes.links[-1]
    is_twin = others.get(classes.source) is others.get(classes.source - 1)
    return classes.needed == {classes.source - 1} and is_twin and others.get(0) is source.get(0)


def recurrence_for(classes: Classes[T], goal: Goal) -> Recurrence:
    """The way to solve a `Complete` that has no `refusal`."""
    ring, diameter = classes.ring, classes.diameter
    assert diameter is not None
    graph = Complete.of(classes)
    n, k = graph.inner, graph.terminals
    operation = goal.operation_seconds(ring, classes.uses())
    if diameter < 2:
        return Recurrence(0, solve)
    if diameter > 3:
        searches = 1.3 * quickest(graph.seen_from_one([1, 1], [2], diameter), goal).seconds
        return Recurrence(searches + operation * (n**4 / 12 + diameter * n**3 / 6), solve)
    listing, terms, dimension = costs.FAR_PAIRS[diameter][k - 3]
    operations = terms * math.comb(n + dimension, dimension) * (4 + n.bit_length() * (diameter == 2))
    return Recurrence(listing + max(operation, costs.WIDE_OPERATION) * operations, solve)


def solve(classes: Classes[T], budget: Budget) -> Chance[T]:
    """The chance of a `Complete` under a bound that has no `refusal`."""
    graph, diameter = Complete.of(classes), classes.diameter
    assert diameter is not None
    if diameter == 0:
        return graph.ring.impossible
    if diameter == 1:
        missing = any_of(Chance(*reversed(graph.among)), math.comb(graph.terminals, 2))
        return Chance(missing.fails, missing.works)
    if diameter > 3:
        return _with_all_digits(partial(_three_terminals, diameter=diameter, budget=budget), graph, True)
    from symrel.solvers.dense.far_pairs import terms

    found = terms(graph.terminals, diameter, budget)
    return _with_all_digits(partial(_over_far_pairs, terms=found, budget=budget), graph, False)


def _with_all_digits(failure: Callable[..., Any], graph: Complete[Any], is_short: bool) -> Chance[Any]:
    """R and U from a sum with signs for U. Floats are widened, unless the sum `is_short` and R not small.

    The sum runs in another ring than the graph's, so the types of its elements are left open.
    """
    ring = graph.ring
    if ring.in_arrays:
        import numpy as np

        def at(i: int) -> Chance[float]:
            point = graph.carried(FLOAT, lambda chance: Chance(*(float(half[i]) for half in chance)))
            return _with_all_digits(failure, point, is_short)

        return Chance(*np.array([at(i) for i in range(len(ring.one))]).reshape(-1, 2).T)
    if ring.in_doubles and is_short and 1 - (fails := failure(graph)) > _LEAST_TRUSTED:
        return Chance(1 - fails, fails)
    with nullcontext(_more_bits(graph)) if isinstance(ring, Multiprecision) else widened(ring) as wide:
        fails = failure(graph.carried(wide.ring, wide.chance))
        return Chance(wide.narrowed(wide.ring.one - fails), wide.narrowed(fails))


def _more_bits(graph: Complete[Any]) -> Widening:
    """Numbers in which 1 - U still has all the digits of the graph's own, whose exponents have no limit.

    The network works if all edges among the terminals do, or one inner vertex with all its spokes. If neither
    can happen, it never works.
    """
    ring, k = graph.ring, graph.terminals
    relay = graph.vertex.works * graph.spoke.works**k if graph.inner else ring.zero
    least, context = max(graph.among.works ** math.comb(k, 2), relay), ring.one.context
    wide = Multiprecision(mpfr(0, context.prec + _BITS_FOR_SIGNS - (context.mag(least) if least else 0)))

    def chance(given: Chance[Any]) -> Chance[Any]:
        rare = wide.convert(min(given))  # the smaller half holds the digits
        return Chance(rare, 1 - rare) if given.works < given.fails else Chance(1 - rare, rare)

    return Widening(wide, chance, context.mpf)


def _three_terminals(graph: Complete[T], diameter: int, budget: Budget) -> T:
    """U = 3A - 3B + C, where one given pair, two given pairs and all three are too far apart."""
    one_far = graph.seen_from_one([1, 1], [2], diameter)
    # To reach one of two terminals is to reach a vertex that has the edges of both.
    merged = graph._replace(among=either(graph.among, graph.among)).seen_from_one([1], [1], diameter)
    spokes, (inner, target, source) = either(graph.spoke, graph.spoke), merged.links
    merged = replace(merged, links=[{**inner, 1: spokes}, {**target, 0: spokes}, source])
    a, b = (quickest(classes).run(classes, budget).fails for classes in (one_far, merged))
    only_one: T = a - b
    return only_one + only_one + only_one + _all_apart(graph, diameter, budget)


def _balls(graph: Complete[T], radius: int, binomials: Binomials[T], budget: Budget) -> list[dict[int, T]]:
    """[size][core]: the chance that `size` given inner vertices make up a ball around a terminal.

    All but `core` of them are on its rim. Only the edges within the ball count, and those to other terminals,
    which all fail.
    """
    n, ring, apart = graph.inner, graph.ring, graph.spoke.fails
    misses, member = binomials.powers(graph.edge.fails, n), graph.vertex.works * apart * apart
    balls = [{0: weight} for weight in binomials.powers(member * graph.spoke.works, n)]
    for _ in range(1, min(radius, n + 1)):
        grown: list[dict[int, T]] = [{} for _ in balls]
        for size, ball in enumerate(balls):
            for core, weight in ball.items():
                budget.check()
                add_mass(grown[size], size, weight)
                joins = any_of(graph.edge, size - core).works if core < size else ring.zero
                joins = joins * member * apart * misses[core]
                for larger in range(size + 1, n + 1) if core < size else ():
                    weight = weight * joins
                    add_mass(grown[larger], size, binomials[larger][size] * weight)
        balls = grown
    return balls


def _all_apart(graph: Complete[T], diameter: int, budget: Budget) -> T:
    """The chance that the balls of radius D // 2 are disjoint, and for an odd D not adjacent."""
    n, ring = graph.inner, graph.ring
    binomials = Binomials(ring, budget)
    misses = binomials.powers(graph.edge.fails, max(n, n * n // 4))
    union = balls = _balls(graph, diameter // 2, binomials, budget)
    for added in range(2):
        grown: list[dict[int, T]] = [defaultdict(lambda: ring.zero) for _ in balls]
        for total, sums in enumerate(grown):
            for size, ball in enumerate(balls[: total + 1]):
                budget.report("three balls", added * n + total, 2 * n)
                known, ways = total - size, binomials[total][size]
                # The edges between the union and the ball fail, but for an even D not those between rims.
                for cores, before in union[known].items():
                    budget.check()
                    weight, rim = ways * before, 0 if diameter % 2 else known - cores
                    for core, own in ball.items():
                        term = weight * own * misses[known * size - rim * (size - core)]
                        sums[cores + core] = sums[cores + core] + term
        union = grown
    spokes, fails = power(graph.spoke.fails, 3, ring, budget), ring.zero
    for size, sums in enumerate(union):
        for cores, weight in sums.items():
            outside = graph.vertex.fails + graph.vertex.works * spokes * misses[cores]
            fails = fails + binomials[n][size] * weight * power(outside, n - size, ring, budget)
    return power(graph.among.fails, 3, ring, budget) * fails


def _over_far_pairs(graph: Complete[T], terms: "dict[Types, list[int]]", budget: Budget) -> T:
    """U under a bound of 2 or 3, from the `terms` of `far_pairs`."""
    ring, binomials = graph.ring, Binomials(graph.ring, budget)

    def states(chance: Chance[T], edges: int) -> list[T]:
        """The chance of one state of so many edges, by the number that work."""
        works, fails = (binomials.powers(half, edges) for half in chance)
        return [works[j] * fails[edges - j] for j in range(edges + 1)]

    @cache
    def whole(count: int) -> T:
        if count < 2:
            return ring.zero - whole(-count) if count < 0 else ring.one if count else ring.zero
        return whole(count // 2) + whole(count // 2) + whole(count % 2)

    def weigh(counts: Sequence[int], weights: Sequence[T]) -> T:
        return sum((whole(count) * x for count, x in zip(counts, weights, strict=False) if count), ring.zero)

    among = states(graph.among, math.comb(graph.terminals, 2))
    spokes = [graph.vertex.works * x for x in states(graph.spoke, graph.terminals)]
    fails = ring.zero
    for done, (types, counts) in enumerate(terms.items()):
        budget.report("sets of far pairs", done, len(terms))
        weights = [weigh(sizes, spokes) for sizes in types.sizes]
        inner = _without_clash(graph, weights, types.clashes, binomials, budget)
        fails = fails + weigh(counts, among) * inner
    return fails


def _without_clash(
    graph: Complete[T], weights: Sequence[T], clashes: Sequence[int], binomials: Binomials[T], budget: Budget
) -> T:
    """The chance that each inner vertex fails or falls in a group, and no edge joins two groups that clash.

    The groups get their vertices in turn. A state has, in fields of equal width, the number of vertices that
    have a group, and for each later group the number of those that clash with it. Once no two later groups
    clash, the other vertices are independent.
    """
    n, ring, width = graph.inner, graph.ring, graph.inner.bit_length()
    field, states, first = (1 << width) - 1, {0: ring.one}, 0
    misses = binomials.powers(graph.edge.fails, n if any(clashes) else 0)
    while any(clash >> first for clash in clashes[first:]):
        later = clashes[first] >> first
        step = 1 + sum(1 << width * i for i in range(later.bit_length()) if later >> i & 1)
        rows: dict[int, list[T]] = {}
        before, states = states, {}
        for state, weight in before.items():
            budget.check()
            placed, rivals, key = state & field, state >> width & field, state & (1 << 2 * width) - 1
            if key not in rows:
                members = binomials.powers(weights[first] * misses[rivals], n - placed)
                rows[key] = [ways * x for ways, x in zip(binomials[n - placed], members, strict=True)]
            state = state >> 2 * width << width | placed
            for count, share in enumerate(rows[key]):
                add_mass(states, state + count * step, weight * share)
        first += 1
    total = ring.zero
    for state, weight in states.items():
        rest = (x * misses[state >> width * i & field] for i, x in enumerate(weights[first:], 1))
        total = total + weight * power(sum(rest, graph.vertex.fails), n - (state & field), ring, budget)
    return total
