"""Orders of the edges that are worth a forecast: beam searches for a light frontier, from several vertices.

A *hub*, such as the vertex into which several sources are merged, is best taken to be on the frontier from
the start. It then costs one place there, and its edges are decided as their other ends come. Whether a
vertex is better treated so is not always clear, so the graph is searched both with and without its hubs.
"""

import itertools
import math
import random
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from symrel.frontier.variables import VariableOrder
from symrel.graphs.searches import adjacency, distances
from symrel.kernel.sweep.graph import Graph
from symrel.kernel.sweep.ordering import OrderSearch
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

_MUCH_HEAVIER = 2.5
_LEAST_HUB_DEGREE = 6
_CERTAIN_HUB_DEGREE = 200  # a search would scan this many neighbours at every step
_MOST_HUBS = 16
_LARGEST_TIE = 24  # a larger risk is open for most of any sweep
# The logarithm of how much each multiplies the states while it is on the frontier.
_VERTEX_WEIGHT, _TIE_WEIGHT, _PINNED_WEIGHT = 1.3, 0.7, 0.5


class Proposer:
    """Orders of the edges that matter. If `anchored`, they start at a terminal."""

    def __init__(
        self, problem: Problem, variables: VariableOrder, edges: Sequence[int], anchored: bool, budget: Budget
    ) -> None:
        self.problem, self.variables, self.edges, self.anchored = problem, variables, edges, anchored
        whole = Graph(problem, edges, (), [], budget)
        hubs = _hubs(problem, whole, only_certain=anchored)
        only_vertices = problem.failing and not problem.risks  # a vertex keeps its own edges together
        ties = [] if only_vertices or not variables.needs else _ties(problem, variables, edges, hubs, budget)
        graphs = [Graph(problem, edges, hubs, ties, budget)] if hubs or ties else []
        if not hubs or whole.largest_degree < _CERTAIN_HUB_DEGREE:
            graphs.append(whole)
        weights = _weights(problem, edges, whole.vertices, budget)
        self._searches = [_Searches(graph, weights, problem.terminals, anchored, budget) for graph in graphs]

    def first(self, beam: int) -> tuple[int, ...]:
        """The order of one search that keeps `beam` prefixes of each length."""
        return self._searches[0].orders(1, beam)[0]

    def more(self, searches: int, beam: int) -> list[tuple[int, ...]]:
        """The best orders of this many more searches in all."""
        each = -(-searches // len(self._searches))
        return [order for one in self._searches for order in one.orders(each, beam)]


class _Searches:
    """The searches on one graph."""

    def __init__(
        self,
        graph: Graph,
        weights: dict[int, float],
        terminals: Sequence[int],
        anchored: bool,
        budget: Budget,
    ) -> None:
        self.graph, self.search, self.lightest = graph, OrderSearch(graph, budget), math.inf
        ties = [_TIE_WEIGHT] * (graph.size - len(graph.vertices))
        self.weights = array("d", [*map(weights.__getitem__, graph.vertices), *ties])
        self.terminals = graph.numbers_of(terminals[:4])
        self.starts = _starts(graph, self.weights, self.terminals, anchored and bool(self.terminals))

    def orders(self, searches: int, beam: int) -> list[tuple[int, ...]]:
        """The best two orders of some more searches, unless an earlier one was much lighter."""
        starts = itertools.islice(self.starts, searches)
        found = sorted([self.search.search(weights, first, beam) for first, weights in starts])
        self.lightest = min(self.lightest, found[0][0])
        by_cost = {f"{cost:.6g}": order for cost, order in found if cost <= _MUCH_HEAVIER * self.lightest}
        return [self.graph.edges_along(order) for order in list(by_cost.values())[:2]]  # no mirror images


def _starts(
    graph: Graph, weights: "array[float]", terminals: list[int], anchored: bool
) -> Iterator[tuple[int, "array[float]"]]:
    """Vertices to start from, with weights: the far ends of the graph, the terminals, then any."""
    far: list[int] = []
    for _ in range(0 if anchored else 3):
        far.append(graph.farthest(far or terminals[:1]))
        yield far[-1], weights
    yield from ((first, weights) for first in terminals if first not in far)
    rng = random.Random(0)
    while True:
        noise = rng.choice((0.0, 0.1, 0.25))
        first = rng.choice(terminals if anchored else range(len(weights)))
        yield first, array("d", [w * (1 + noise * (2 * rng.random() - 1)) for w in weights])


def _hubs(problem: Problem, graph: Graph, only_certain: bool) -> set[int]:
    """The vertices whose degrees stand out above a gap, and the first terminal if its degree is high."""
    if graph.largest_degree < (_CERTAIN_HUB_DEGREE if only_certain else _LEAST_HUB_DEGREE):
        return set()
    degree = dict(zip(graph.vertices, graph.degrees(), strict=True))
    ranked = sorted(degree, key=degree.__getitem__, reverse=True)
    hubs = {vertex for vertex in ranked[:-1] if degree[vertex] >= _CERTAIN_HUB_DEGREE}
    if only_certain:
        return hubs
    least = max(_LEAST_HUB_DEGREE, 2 * degree[ranked[len(ranked) // 2]])
    for count, (above, below) in enumerate(itertools.pairwise(ranked[: _MOST_HUBS + 1]), 1):
        if degree[above] >= max(least, 1.5 * degree[below]):
            hubs.update(ranked[:count])
    return hubs.union(source for source in problem.terminals[:1] if degree.get(source, 0) >= least)


def _ties(
    problem: Problem, variables: VariableOrder, edges: Sequence[int], hubs: Collection[int], budget: Budget
) -> list[list[int]]:
    """For each part, the ends of the edges that need it; unless these meet in a vertex, which ties them."""
    needing: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for edge in watched(edges, budget.check):
        for need in variables.needs.get(edge, ()):
            needing[need].append(problem.edges[edge][:2])
    ties = []
    for pairs in watched(needing.values(), budget.check):
        if not any(end not in hubs and all(end in pair for pair in pairs) for end in pairs[0]):
            ends = [end for end in dict.fromkeys(itertools.chain(*pairs)) if end not in hubs]
            if 1 < len(ends) <= _LARGEST_TIE:
                ties.append(ends)
    return ties


def _weights(problem: Problem, edges: Sequence[int], vertices: list[int], budget: Budget) -> dict[int, float]:
    """Under a bound on one pair, a vertex weighs more the more length a path through it has to spare."""
    if problem.pair_count != 1 or problem.diameter is None:
        return dict.fromkeys(vertices, _VERTEX_WEIGHT)
    s, t = next(problem.pairs())
    ways = adjacency(problem, edges, undirected=True, check=budget.check)
    from_s, from_t = (distances(ways, [end], check=budget.check) for end in (s, t))
    hop = max(1, sum(problem.edges[edge].length for edge in edges) // len(edges))
    spare = {v: max(0, problem.diameter - from_s[v] - from_t[v]) / hop for v in vertices}
    weights = {v: 0.7 + 0.4 * math.log1p(min(hops, 20)) for v, hops in spare.items()}
    return weights | dict.fromkeys((s, t), _PINNED_WEIGHT)
