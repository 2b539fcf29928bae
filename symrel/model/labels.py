"""The caller's names for vertices and edges, and the numbers that stand for them inside."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property

import networkx as nx

from symrel.errors import InputError, suggestion
from symrel.rings.ring import no_check
from symrel.runtime.watched import watched

EdgeName = tuple[Hashable, ...]
Attributes = Sequence[Mapping[str, object]]  # of each vertex, or of each edge

_EDGES_BETWEEN_CHECKS = 2048


class Labels:
    """A copy of a graph's names and attributes. An edge is (u, v), or (u, v, key) in a multigraph."""

    def __init__(self, graph: object, check: Callable[[], None] = no_check) -> None:
        if not isinstance(graph, nx.Graph):
            advice = "read_network makes one of a file or a DataFrame."
            if isinstance(graph, str):
                advice = (
                    f"catalog.network({graph!r}) makes a built-in network, and read_network reads a file."
                )
            raise InputError(f"graph is a {type(graph).__name__}, not a networkx graph. {advice}")
        self.directed: bool = graph.is_directed()
        self.vertices: list[Hashable] = list(graph)
        self.number = {vertex: i for i, vertex in enumerate(self.vertices)}
        blank: dict[str, object] = {}
        self.vertex_data: list[Mapping[str, object]] = [
            dict(data) if data else blank for _, data in watched(graph.nodes(data=True), check)
        ]
        self.edges: list[EdgeName] = []
        self.edge_data: list[Mapping[str, object]] = []
        # The order is that of `graph.edges`, whose views would take as long as a small question's sweep.
        seen: set[Hashable] = set()
        is_multigraph, next_check = graph.is_multigraph(), 0
        for u, neighbours in graph.adjacency():
            for v, found in neighbours.items():
                if v in seen:
                    continue
                if is_multigraph:
                    self.edges += [(u, v, key) for key in found]
                    self.edge_data += [dict(data) if data else blank for data in found.values()]
                else:
                    self.edges.append((u, v))
                    self.edge_data.append(dict(found) if found else blank)
            if not self.directed:
                seen.add(u)
            if len(self.edges) >= next_check:
                check()
                next_check = len(self.edges) + _EDGES_BETWEEN_CHECKS

    @property
    def has_keys(self) -> bool:
        """Whether the edges are those of a multigraph."""
        return any(len(edge) > 2 for edge in self.edges[:1])

    def vertex(self, name: object, role: str) -> int:
        """The number of a vertex. `role` says where the name was given."""
        try:
            return self.number[name]
        except (KeyError, TypeError):
            hint = suggestion(name, self.vertices)
            raise InputError(f"{role}: {name!r} is not a vertex of the graph.{hint}") from None

    def edges_named(self, name: object, role: str) -> list[int]:
        """The numbers of the edges that a key covers: (u, v) covers all its parallels."""
        try:
            return self._edge_numbers[tuple(name) if isinstance(name, list) else name]
        except (KeyError, TypeError):
            hint = suggestion(name, self.edges)
            raise InputError(f"{role}: {name!r} is not an edge of the graph.{hint}") from None

    @cached_property
    def _edge_numbers(self) -> dict[object, list[int]]:
        numbers: dict[object, list[int]] = {}
        for i, (u, v, *key) in enumerate(self.edges):
            for ends in ((u, v),) if self.directed or u == v else ((u, v), (v, u)):
                numbers.setdefault(ends, []).append(i)
                if key:
                    numbers[(*ends, *key)] = [i]
        return numbers
