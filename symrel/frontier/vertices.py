"""A network in which only vertices fail, and the steps of a sweep that decides one vertex at a time.

This is site percolation. A few edges that can fail do no harm: each becomes a vertex between its ends. So
does a risk that takes down some edges of one perfect vertex, as a source that can fail is restated.
"""

import bisect
import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from symrel.frontier.variables import VariableOrder


class VertexGraph(NamedTuple):
    """A simple graph. A vertex that can fail is named by its part, and a perfect one by a negative number.

    No two perfect vertices are adjacent. A terminal that can fail is excused if it does.
    """

    neighbours: dict[int, set[int]]
    terminals: frozenset[int]


class VertexStep(NamedTuple):
    """One vertex is decided. The perfect neighbours that are new come in with it."""

    vertex: int
    entering: list[tuple[int, int]]  # each new vertex, and its place on the frontier when it enters
    met: set[int]  # its neighbours on the frontier
    frontier: list[int]  # with the new vertices, ranked by who stays longest
    staying: int  # the first so many have a neighbour that is still undecided
    ahead: dict[int, set[int]]  # those neighbours; the next step changes it


def vertex_graph(order: VariableOrder, terminals: Collection[int]) -> VertexGraph | None:
    """The edges of the order as such a graph, unless a needed part is no vertex or a component is perfect.

    A perfect vertex enters a sweep with a neighbour that can fail, so one without any would be missed.
    """
    edges = order.decided_edges
    edges_of: dict[int, set[int]] = defaultdict(set)
    edges_at: dict[int, set[int]] = defaultdict(set)
    for edge in edges:
        for need in order.needs.get(edge, ()):
            edges_of[need].add(edge)
        for end in order.edges[edge][:2]:
            edges_at[end].add(edge)
    names: dict[int, int] = {}
    for vertex, own in edges_at.items():
        needs = order.excuses.get(vertex, ()) if vertex in terminals else order.needs.get(min(own), ())
        names[vertex] = next((need for need in needs if edges_of.get(need) == own), ~vertex)
        if vertex in terminals and needs and needs != [names[vertex]]:
            return None
        edges_of.pop(names[vertex], None)
    paths = {edge: [names[order.edges[edge].u], edge, names[order.edges[edge].v]] for edge in edges}
    for need, own in edges_of.items():
        hub = max(paths[min(own)][::2], key=lambda end: end < 0 and all(end in paths[e][::2] for e in own))
        if hub >= 0 or any(hub not in paths[edge][::2] or len(paths[edge]) > 3 for edge in own):
            return None
        for edge in own:
            paths[edge].insert(1 if paths[edge][0] == hub else 2, need)
    for edge in order.perfect.intersection(edges):
        paths[edge].remove(edge)
    links = [link for path in paths.values() for link in itertools.pairwise(path)]
    graph = _contracted(links, [names[terminal] for terminal in terminals])
    return graph if all(graph.neighbours.values()) else None


def _contracted(links: Sequence[tuple[int, int]], terminals: Sequence[int]) -> VertexGraph:
    """The graph of these links, with adjacent perfect vertices made one."""
    leader: dict[int, int] = {}

    def find(vertex: int) -> int:
        while vertex in leader:
            leader[vertex] = vertex = leader.get(leader[vertex], leader[vertex])
        return vertex

    for u, v in links:
        if u < 0 and v < 0 and find(u) != find(v):
            leader[find(u)] = find(v)
    neighbours: dict[int, set[int]] = {}
    for u, v in ((find(u), find(v)) for u, v in links):
        neighbours.setdefault(u, set()).update({v} - {u})
        neighbours.setdefault(v, set()).update({u} - {v})
    return VertexGraph(neighbours, frozenset(map(find, terminals)))


def steps(graph: VertexGraph, vertices: Sequence[int]) -> Iterator[VertexStep]:
    """The steps along an order of all the vertices that can fail."""
    neighbours, place = graph.neighbours, {vertex: i for i, vertex in enumerate(vertices)}
    ahead: dict[int, set[int]] = {}
    leaves: dict[int, int] = {}  # minus the last step of each vertex
    frontier: list[int] = []
    for step, vertex in enumerate(vertices):
        entering = []
        for new in (*(v for v in neighbours[vertex] if v < 0 and v not in ahead), vertex):
            ahead[new] = {v for v in neighbours[new] if place.get(v, -1) >= step}
            leaves[new] = -max(map(place.__getitem__, ahead[new]), default=step)
            entering.append((new, bisect.bisect(frontier, leaves[new], key=leaves.__getitem__)))
            frontier.insert(entering[-1][1], new)
        met = neighbours[vertex].intersection(frontier)
        for known in met:
            ahead[known].remove(vertex)
        staying = bisect.bisect_left(frontier, -step, key=leaves.__getitem__)
        yield VertexStep(vertex, entering, met, frontier, staying, ahead)
        frontier = frontier[:staying]


def shortcuts(graph: VertexGraph, step: VertexStep) -> list[list[bool]]:
    """[i][j], by rank: whether the undecided neighbours of two vertices that stay are all equal or adjacent.

    A later path that enters a block at the one and leaves it at the other can then do without the block.
    """
    ahead = [step.ahead[vertex] for vertex in step.frontier[: step.staying]]
    found = []
    for own in ahead:
        beside_all: set[int] | None = None
        for vertex in own:
            beside = graph.neighbours[vertex] | {vertex}
            if not (beside_all := beside if beside_all is None else beside_all & beside):
                break
        found.append([other <= (beside_all or set()) for other in ahead])
    return found
