"""Which edges may matter, judged from the structure alone.

A network that works does so by paths between terminals, each within the bound. An edge on no such path is
irrelevant, whatever the probabilities, the failing vertices and the risks.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from heapq import heappop, heappush

from symrel.graphs.disjoint_paths import edges_on_short_paths
from symrel.graphs.searches import Adjacency, adjacency, distances, reach, terminal_blocks
from symrel.model.normal_form import skeleton
from symrel.model.problem import Problem
from symrel.rings.ring import no_check
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

_STARTS_KEPT = 64  # whose distances are remembered; the pairs from one start come together


def relevant_edges(problem: Problem, budget: Budget) -> list[int]:
    """The edges that may matter, in increasing order. It takes O(m log n) steps.

    In an undirected graph these are exactly the edges on a path within the bound between a pair that must
    be joined (none, if there is no bound and the terminals are not connected). In a directed graph, where
    that question is NP-complete, some others may be among them.

    Unless all terminals must be joined, any pair may be the one that decides, so every pair's paths count.
    """
    if not problem.criterion.rests_on_paths:
        return list(range(len(problem.edges)))
    all_or_nothing = problem.criterion.joins_all
    if problem.sources:
        problem = skeleton(problem)
    if len(problem.terminals) < 2:
        return []
    edges: Sequence[int] = range(len(problem.edges))
    targets = [t for t in problem.terminals if t != problem.source]
    if problem.directed:
        edges = _useful_arcs(problem, targets, budget)
    if problem.diameter is None and all_or_nothing:
        return sorted(
            edge
            for block in terminal_blocks(problem, edges, check=budget.check) or ()
            for edge in block.edges
        )
    if problem.diameter is None and problem.source is None and len(targets) == problem.vertex_count:
        return [edge for edge in edges if problem.edges[edge].u != problem.edges[edge].v]  # each is a path
    ways = adjacency(problem, edges, undirected=True, check=budget.check)
    if problem.source is None or len(targets) == 1:
        return edges_on_short_paths(ways, problem.terminals, reach(problem), budget)
    # Paths from the source to any target are paths to one more vertex, at no distance from the targets.
    sink, no_edge = len(ways), -1
    ways.append([(t, 0, no_edge) for t in targets])
    for t in targets:
        ways[t].append((sink, 0, no_edge))
    found = edges_on_short_paths(ways, (problem.source, sink), reach(problem), budget)
    return [edge for edge in found if edge != no_edge]


def edges_on_short_walks(
    problem: Problem,
    starts: Iterable[int],
    ends: Iterable[int],
    candidates: Iterable[int],
    over: Sequence[int] | None = None,
    *,
    check: Callable[[], None] = no_check,
) -> list[int]:
    """The candidates uv with d(starts, u) + length + d(v, ends) within the bound, by the edges `over`."""
    ways = adjacency(problem, over, check=check)
    before = distances(ways, starts, check=check)
    after = distances(
        adjacency(problem, over, reverse=True, check=check) if problem.directed else ways, ends, check=check
    )
    limit = reach(problem) * (3 if problem.diameter is None else 1)  # a walk may pass an edge three times
    found = []
    for edge in watched(candidates, check):
        u, v, length = problem.edges[edge]
        room = limit - length
        if u != v and (
            before[u] + after[v] <= room or (not problem.directed and before[v] + after[u] <= room)
        ):
            found.append(edge)
    return found


class ShortWalks:
    """The same test for one pair after another, by searches that go no further than the bound."""

    def __init__(self, problem: Problem, edges: Sequence[int], limit: int, check: Callable[[], None]) -> None:
        self._forward = self._backward = adjacency(problem, edges, check=check)
        if problem.directed:
            self._backward = adjacency(problem, edges, reverse=True, check=check)
        self._limit, self._check = limit, check
        self._around = lru_cache(_STARTS_KEPT)(self._distances_from)

    def edges(self, s: int, t: int) -> set[int]:
        """The edges on a walk from s to t within the bound that does not return to s."""
        before, found = self._around(s), set()

        def may_take(u: int, length: int, edge: int) -> bool:
            if is_short := before.get(u, math.inf) + length <= self._limit:
                found.add(edge)
            return is_short and u != s

        _explore(self._backward, t, may_take, self._check)
        return found

    def _distances_from(self, s: int) -> dict[int, int]:
        return _explore(self._forward, s, lambda _, length, __: length <= self._limit, self._check)


def _explore(
    ways: Adjacency, start: int, may_take: Callable[[int, int, int], bool], check: Callable[[], None]
) -> dict[int, int]:
    """Dijkstra's search over the arcs for which `may_take(head, distance, edge)`. It costs what it visits."""
    distance, heap = {}, [(0, start)]
    while heap:
        here, u = heappop(heap)
        if u not in distance:
            check()
            distance[u] = here
            for v, length, edge in ways[u]:
                if may_take(v, here + length, edge) and v not in distance:
                    heappush(heap, (here + length, v))
    return distance


def _useful_arcs(problem: Problem, targets: list[int], budget: Budget) -> list[int]:
    """No path enters the source or leaves its only target, and its arcs pass the distance test."""
    dead_end = targets[0] if len(targets) == 1 else None
    arcs = [i for i, (u, v, _) in enumerate(problem.edges) if v != problem.source and u != dead_end]
    starts = problem.terminals if problem.source is None else [problem.source]
    return edges_on_short_walks(problem, starts, targets, arcs, arcs, check=budget.check)
