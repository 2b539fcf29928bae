"""Orders that finish each pendant tree at once, which a search seldom does in a large network.

Where all terminals must be joined, the reductions remove such trees. Other criteria leave them to the sweep.
A vertex is on the frontier until its last edge. So the branch that needs most room comes last, when the
vertex has left. The frontier then grows only with the tree's Strahler number, at most log2 of its size.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter

from symrel.frontier.ordering.forecast import Forecast, forecast
from symrel.frontier.ordering.search import Search, choose_order
from symrel.frontier.variables import VariableOrder
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

_LEAST_HANGING = 0.2  # the share of the edges that makes it worth ordering the pendant trees apart


def ordered_by_trees(
    paths: Problem, order: VariableOrder, edges: list[int], search: Search, budget: Budget
) -> Forecast:
    """What `choose_order` gives, unless taking the trees apart gives a smaller frontier."""
    trees = _PendantTrees(paths, edges, budget.check)
    if len(trees.core) >= (1 - _LEAST_HANGING) * len(edges) or not paths.is_classical:
        return choose_order(paths, order, edges, search, budget)
    core = choose_order(paths, order, trees.core, search, budget).order.decided_edges
    along = order.along(trees.around(core))
    found = [forecast(paths, along, budget)]
    if trees.core:
        found.append(choose_order(paths, order, edges, search, budget))
    return min(found, key=attrgetter("frontier_size", "seconds"))


class _PendantTrees:
    """The edges, without loops, as a `core` and the trees that hang from it. Directions do not count."""

    def __init__(self, problem: Problem, edges: Sequence[int], check: Callable[[], None]) -> None:
        self._edges = problem.edges
        # The last edge that is left at a vertex is the exclusive or of all that are.
        degree, left = [0] * problem.vertex_count, [0] * problem.vertex_count
        for edge in watched(edges, check):
            for end in problem.edges[edge][:2]:
                degree[end] += 1
                left[end] ^= edge
        self._branches: dict[int, list[tuple[int, int, int]]] = {}  # of a vertex: (room, edge, far end)
        self._roots: list[int] = []  # of the components that are trees
        hanging: set[int] = set()
        leaves = [v for v, count in enumerate(degree) if count == 1]
        for v in leaves:
            check()
            if not degree[v]:
                self._roots.append(v)
                continue
            edge = left[v]
            u = problem.edges[edge].u ^ problem.edges[edge].v ^ v
            left[u] ^= edge
            hanging.add(edge)
            second, first = sorted([0, 0, *(room for room, _, _ in self._branches.get(v, ()))])[-2:]
            self._branches.setdefault(u, []).append((max(first, second + 1), edge, v))
            degree[u] -= 1
            if degree[u] == 1:
                leaves.append(u)
        self.core = [edge for edge in edges if edge not in hanging]

    def around(self, core: Iterable[int]) -> Iterator[int]:
        """All edges: the core's in this order, and each tree just before the first edge at its root."""
        seen: set[int] = set()
        for root in self._roots:
            yield from self._below(root)
        for edge in core:
            for root in self._edges[edge][:2]:
                if root not in seen:
                    seen.add(root)
                    yield from self._below(root)
            yield edge

    def _below(self, root: int) -> Iterator[int]:
        stack = sorted(self._branches.get(root, ()), reverse=True)
        while stack:
            _, edge, end = stack.pop()
            yield edge
            stack += sorted(self._branches.get(end, ()), reverse=True)
