"""How the sources feed each vertex: from how far, and whether by one way only. It takes O(m log n) steps."""

from collections.abc import Callable

from symrel.graphs.searches import adjacency, shortest_paths
from symrel.model.problem import Problem
from symrel.runtime.watched import watched

NO_EDGE = -1


class Feeds:
    """The shortest paths from a `root`, which is one more vertex, and has the only ways into the sources.

    `only_way[v]` is an edge by which every path from the root reaches v, from the vertex `before[v]`. In an
    undirected network these are all the bridges. In a directed one, some such arcs may be missed.
    """

    def __init__(self, problem: Problem, check: Callable[[], None]) -> None:
        sources, self.root = set(problem.sources), problem.vertex_count
        self.ways = adjacency(problem, check=check)
        for out in self.ways:
            out[:] = [way for way in out if way[0] not in sources]
        self.ways.append([(source, 0, NO_EDGE) for source in problem.sources])
        self.distance, self.before = shortest_paths(self.ways, {self.root: 0}, check=check)
        self.only_way = self._only_ways(check)

    def _only_ways(self, check: Callable[[], None]) -> dict[int, int]:
        """An edge of the tree of shortest paths is one if no other enters its head, or the subtree there."""
        before, tree_edge, other_arcs = self.before, dict[int, int](), []
        place, waiting = dict[int, int](), [self.root]  # in depth-first order, so a subtree is a range
        while waiting:
            u = waiting.pop()
            place[u] = len(place)
            for v, _, edge in self.ways[u]:
                if before[v] == u and v not in tree_edge:
                    tree_edge[v] = edge
                    waiting.append(v)
                else:
                    other_arcs.append((place[u], v))
        # For each subtree, its last place, and the first and the last place from which an arc leads into it.
        end, first, last = dict(place), dict(place), dict(place)
        for tail, v in watched(other_arcs, check):
            if tail < first[v]:
                first[v] = tail
            elif tail > last[v]:
                last[v] = tail
        for v in watched(reversed(tree_edge), check):
            u = before[v]
            end[u], first[u], last[u] = max(end[u], end[v]), min(first[u], first[v]), max(last[u], last[v])
        entered = {v for _, v in other_arcs}
        return {
            v: edge
            for v, edge in tree_edge.items()
            if v not in entered or (first[v] == place[v] and last[v] <= end[v])
        }
