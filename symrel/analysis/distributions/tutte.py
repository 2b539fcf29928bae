"""The Tutte polynomial, from a count of components as in Sekine, Imai and Tani's algorithm.

    T(x, y) = Σ (x − 1)^(k(A) − k(E)) (y − 1)^(k(A) + |A| − n)

The sum is over all sets A of edges, and k(A) is the number of components that A leaves among the n vertices.
T is the product of the polynomials of the graph's blocks. That of a bridge is x, and that of a loop is y.
"""

from __future__ import annotations

import operator
from collections import Counter

import networkx as nx
import sympy

from symrel.analysis.distributions.components import undirected
from symrel.analysis.distributions.scope import BOUNDS, CRITERIA, OTHER_PARTS, refusing
from symrel.model.keywords import Graph, Workers, public
from symrel.model.problem import Edge, Instance, Problem
from symrel.planning import counting
from symrel.rings.kronecker import change_basis
from symrel.rings.numeric import EXACT
from symrel.rings.ring import Chance, paired_off
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.solvers.counting import RankAndNullity

X, Y = sympy.symbols("x y")


@refusing("it depends on the graph alone", "p", "q", "ring", "source", *OTHER_PARTS, *BOUNDS, *CRITERIA)
@public
def tutte(
    graph: Graph,
    *,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> sympy.Poly:
    """The Tutte polynomial of an undirected multigraph, in the symbols x and y.

    Its cost is exponential only in the graph's width. `method` is "auto", "sweep" or "tree".

    >>> import networkx as nx
    >>> tutte(nx.cycle_graph(4))
    Poly(x**3 + x**2 + x + y, x, y, domain='ZZ')
    >>> tutte(nx.petersen_graph())(1, 1)
    2000
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        edges = undirected("tutte", graph, None, keywords, budget).problem.edges
        counting.checked_method(method)
        blocks = _blocks(edges, budget)
        bridges, loops = blocks.pop((Edge(0, 1),), 0), sum(u == v for u, v, _ in edges)
        factors = [sympy.Poly.from_dict({(bridges, loops): 1}, X, Y)]
        for block, copies in blocks.items():
            factors += [_of_block(block, budget, method)] * copies
        return paired_off(operator.mul, factors, budget.check)


def _blocks(edges: tuple[Edge, ...], budget: Budget) -> Counter[tuple[Edge, ...]]:
    """The blocks, each with its vertices numbered from 0. Those that come out equal are counted."""
    parallel = Counter(frozenset((u, v)) for u, v, _ in watched(edges, budget.check) if u != v)
    blocks: Counter[tuple[Edge, ...]] = Counter()
    simple: nx.Graph[int] = nx.Graph((u, v) for u, v in parallel)
    for links in nx.biconnected_component_edges(simple):
        number = {vertex: i for i, vertex in enumerate(dict.fromkeys(v for link in links for v in link))}
        block = (Edge(number[u], number[v]) for u, v in links for _ in range(parallel[frozenset((u, v))]))
        blocks[tuple(block)] += 1
        budget.check()
    return blocks


def _of_block(edges: tuple[Edge, ...], budget: Budget, method: str) -> sympy.Poly:
    n = 1 + max(max(u, v) for u, v, _ in edges)
    rank, nullity = n - 1, len(edges) - n + 1
    either_way = Chance(EXACT.one, EXACT.one)
    instance = Instance(Problem(n, edges, ()), EXACT, [either_way] * len(edges), {})
    sets = counting.solve(RankAndNullity(instance, range(len(edges))), budget, method)[True]
    # With z = 1/x, (x − 1)^k is x^d z^(d − k) (1 − z)^k. So a change of basis expands the powers.
    terms = [((rank - (k - 1), nullity - (rest - n)), int(count)) for (k, rest), count in sets.items()]
    expanded = change_basis(terms, [rank, nullity], -1, budget).terms()
    return sympy.Poly.from_dict({(rank - i, nullity - j): int(c) for (i, j), c in expanded}, X, Y)
