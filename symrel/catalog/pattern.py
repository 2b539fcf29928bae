"""Families of graphs, each made by repeating a pattern."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from symrel.catalog.outlines import MAX_SIZE
from symrel.errors import InputError, whole_number
from symrel.model.keywords import Graph
from symrel.rings.ring import surely_equal

_Attributes = dict[str, object]


class Place(NamedTuple):
    """A vertex of a pattern or of a member. A hub has no position."""

    position: int | None
    name: Hashable

    @classmethod
    def of(cls, vertex: Any) -> Place:
        is_pair = isinstance(vertex, tuple) and len(vertex) == 2
        if is_pair and isinstance(vertex[0], numbers.Integral) and not isinstance(vertex[0], bool):
            return cls(int(vertex[0]), vertex[1])
        return cls(None, vertex)

    @property
    def vertex(self) -> Hashable:
        return self.name if self.position is None else (self.position, self.name)

    @property
    def in_pattern(self) -> Place:
        """The same name at position 0."""
        return self if self.position is None else Place(0, self.name)

    def shifted(self, shift: int) -> Place:
        return self if self.position is None else Place(self.position + shift, self.name)


class Family:
    """The graphs that repeat a pattern 1, 2, 3, ... times.

    The pattern is a networkx graph whose vertices are pairs `(position, name)`. Member n has the vertices
    `(i, name)` for 0 ≤ i < n, and each edge of the pattern at every shift that fits. If the family is
    `cyclic`, positions count modulo n, so every shift fits. Any other vertex of the pattern is a *hub*, and
    occurs once. Attributes, parallel edges and directions carry over. Unless the pattern is a multigraph,
    an edge that it shows at two shifts counts once.

    >>> import networkx as nx
    >>> fan = Family(nx.Graph([((0, "v"), (1, "v")), ((0, "v"), "hub")]))
    >>> list(fan.graph(2).edges)
    [((0, 'v'), (1, 'v')), ((0, 'v'), 'hub'), ((1, 'v'), 'hub')]
    """

    def __init__(self, pattern: Graph, cyclic: bool = False) -> None:
        import networkx as nx

        if not isinstance(pattern, nx.Graph):
            raise InputError(f"pattern is a {type(pattern).__name__}, not a networkx graph.")
        if cyclic not in (True, False):
            raise InputError(f"cyclic is {cyclic!r}. Give True or False.")
        self._cyclic = bool(cyclic)
        self._empty = _empty_graph(pattern.is_directed(), pattern.is_multigraph())
        self._empty.graph.update(pattern.graph)
        self._vertices: dict[Place, _Attributes] = {}  # the names at position 0, and the hubs
        for vertex, data in pattern.nodes(data=True):
            place = Place.of(vertex)
            _merge(self._vertices.setdefault(place.in_pattern, {}), data, vertex)
        if all(place.position is None for place in self._vertices):
            raise InputError(
                "No vertex of the pattern is a pair (position, name), such as (0, 'a'), so nothing repeats."
            )
        self._edges = _edges_at_zero(pattern)

    @property
    def cyclic(self) -> bool:
        """Whether positions count modulo n."""
        return self._cyclic

    @property
    def pattern(self) -> Graph:
        """A copy of the pattern, in which each edge starts at position 0."""
        pattern = self._empty.copy()
        ends = (end for u, v, _ in self._edges for end in (u, v))
        for place in dict.fromkeys([*self._vertices, *ends]):
            pattern.add_nodes_from([(place.vertex, self._vertices[place.in_pattern])])
        pattern.add_edges_from((u.vertex, v.vertex, data) for u, v, data in self._edges)
        return pattern

    def graph(self, n: int) -> Graph:
        """Member n. It is a multigraph if the pattern is one, or if a short cycle makes parallel edges."""
        n = whole_number(n, "n")
        if n * (len(self._vertices) + len(self._edges)) > MAX_SIZE:
            raise InputError(f"Member {n} is too large: it may have {MAX_SIZE:,} vertices and edges in all.")
        member = _empty_graph(self._empty.is_directed(), multigraph=True)
        member.graph.update(self._empty.graph)
        names = [(place.name, data) for place, data in self._vertices.items() if place.position == 0]
        member.add_nodes_from(((i, name), data) for i in range(n) for name, data in names)
        member.add_nodes_from(
            (hub.name, data) for hub, data in self._vertices.items() if hub.position is None
        )
        member.add_edges_from(self._member_edges(n))
        if self._empty.is_multigraph() or any(key for *_, key in member.edges):
            return member
        return type(self._empty)(member)

    def _member_edges(self, n: int) -> Iterator[tuple[Hashable, Hashable, _Attributes]]:
        for u, v, data in self._edges:
            positions = [end.position for end in (u, v) if end.position is not None]
            shifts = 1 if not positions else n if self._cyclic else n - max(positions)
            for shift in range(shifts):
                first, second = (
                    end.name if end.position is None else ((end.position + shift) % n, end.name)
                    for end in (u, v)
                )
                yield first, second, data

    def __repr__(self) -> str:
        edges = [(u.vertex, v.vertex) for u, v, _ in self._edges]
        return f"Family({type(self._empty).__name__}({edges}){', cyclic=True' * self._cyclic})"


def _empty_graph(directed: bool, multigraph: bool) -> Graph:
    import networkx as nx

    if multigraph:
        return nx.MultiDiGraph() if directed else nx.MultiGraph()
    return nx.DiGraph() if directed else nx.Graph()


def _edges_at_zero(pattern: Graph) -> list[tuple[Place, Place, _Attributes]]:
    """Each edge, shifted so that its first position is 0."""
    edges: dict[Hashable, tuple[Place, Place, _Attributes]] = {}
    for i, (*ends, data) in enumerate(pattern.edges(data=True)):
        places = [Place.of(end) for end in ends]
        first = min((place.position for place in places if place.position is not None), default=0)
        u, v = (place.shifted(-first) for place in places)
        key = i if pattern.is_multigraph() else (u, v) if pattern.is_directed() else frozenset((u, v))
        _merge(edges.setdefault(key, (u, v, {}))[2], data, tuple(ends))
    return list(edges.values())


def _merge(known: _Attributes, data: _Attributes, part: Hashable) -> None:
    """Add the attributes that a vertex or an edge has at one more position."""
    for attribute, value in data.items():
        earlier = known.setdefault(attribute, value)
        if earlier is not value and not surely_equal(earlier, value):
            raise InputError(
                f"The pattern gives {part!r} the {attribute!r} {value!r}, but {earlier!r} at another "
                "position. All positions are alike: give a second name to what differs."
            )
