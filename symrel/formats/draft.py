"""A network while it is being read, and the graph that it becomes. Every link is an edge of its own."""

import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count, filterfalse
from operator import attrgetter
from typing import Any

import networkx as nx

from symrel.errors import suggestion
from symrel.formats import limits
from symrel.formats.provenance import EdgeLines, Origin, set_origin
from symrel.formats.scalars import INTEGER, is_missing, named, natural, scalar
from symrel.formats.source import Source, excerpt
from symrel.model.keywords import Graph
from symrel.numerals import rational

_MANY_LINKS = 50_000  # below this, a search for parallel links costs less than loading numpy does
_ENDS = attrgetter("tail"), attrgetter("head")
_NAMES = ("id", "label", "name")


@dataclass(slots=True, eq=False)
class Link:
    """An edge as the file lists it. No two links share their `data`."""

    tail: Hashable
    head: Hashable
    data: dict[str, object]
    line: int | None = None
    key: Hashable = None
    one_way: bool | None = None  # if the link says so itself, whatever its graph says


@dataclass
class Draft:
    """The vertices, links and attributes found so far."""

    source: Source
    directed: bool = False
    attributes: dict[str, object] = field(default_factory=dict)
    vertices: dict[Hashable, dict[str, object]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    _suspects: tuple[Sequence[Link], list[Link]] = (
        (),
        [],
    )  # the last question to `may_be_parallel`, and answer

    def declare(self, vertex: Hashable, data: dict[str, object], line: int | None = None) -> None:
        if vertex in self.vertices:
            raise self.source.fault(f"two vertices have the id {excerpt(vertex)}.", line)
        self.vertices[vertex] = data

    def declare_range(self, count: int, line: int) -> None:
        """Add the vertices 1 to `count`."""
        self.source.check_count(count, limits.VERTICES, "vertices", line)
        self.vertices = {vertex: {} for vertex in range(1, count + 1)}

    def numbered(self, word: str, line: int) -> int:
        """The vertex with this number, among those of `declare_range`."""
        number = natural(word)
        if number is None or number not in self.vertices:
            raise self.source.fault(f"{excerpt(word)} is not a vertex from 1 to {len(self.vertices)}.", line)
        return number

    def join(
        self, words: Sequence[str], names: Sequence[str], line: int, one_way: bool | None = None
    ) -> None:
        """Add a link that is written as two such numbers, and then the values with these names."""
        tail, head = self.numbered(words[0], line), self.numbered(words[1], line)
        self.links.append(Link(tail, head, named(names, words[2:]), line, one_way=one_way))

    def enter(self, row: int, column: int, word: str, line: int, one_way: bool | None = None) -> None:
        """Add an entry of a matrix. Any but 0 is one link, and its "weight"."""
        weight = scalar(word)
        if (size := rational(weight) if isinstance(weight, str) else weight) is None:
            raise self.source.fault(f"the matrix holds {excerpt(word)}, which is no number.", line)
        if size:
            self.links.append(Link(row, column, {"weight": weight}, line, one_way=one_way))

    def declare_ends(self) -> None:
        """Add the ends of the links, for a format that lists no vertices."""
        for vertex in dict.fromkeys(chain.from_iterable(self.pairs())):
            self.vertices.setdefault(vertex, {})

    def pairs(self) -> Iterable[tuple[Hashable, Hashable]]:
        return map(attrgetter("tail", "head"), self.links)

    def may_be_parallel(self) -> list[Link]:
        """The links that may join the same two vertices as another. In a large network they are few."""
        if len(self.links) < _MANY_LINKS:
            return self.links
        if self._suspects[0] != self.links:
            import numpy as np

            tails, heads = (np.fromiter(map(hash, map(end, self.links)), np.int64) for end in _ENDS)
            prints = np.minimum(tails, heads) * 0x9E3779B1 + np.maximum(tails, heads)
            ordered = np.sort(prints)
            positions = np.flatnonzero(np.isin(prints, ordered[1:][ordered[1:] == ordered[:-1]]))
            self._suspects = list(self.links), [self.links[i] for i in positions]
        return self._suspects[1]

    def has_parallels(self) -> bool:
        """Whether two links join the same vertices, in the same direction if they are arcs."""
        pairs = [(link.tail, link.head) for link in self.may_be_parallel()]
        return len(set(pairs if self.directed else map(frozenset, pairs))) < len(pairs)

    def columns(self) -> list[str]:
        """The names of the attributes that any link has."""
        return list(dict.fromkeys(chain.from_iterable(map(attrgetter("data"), self.links))))

    def fill_weights(self) -> None:
        """Give the weight 1 to the links that lack one among others that have it, as some formats define."""
        lacking = [link for link in self.links if "weight" not in link.data]
        if 0 < len(lacking) < len(self.links):
            self.source.note("A link without a weight has the weight 1, as the format defines.")
            for link in lacking:
                link.data["weight"] = 1

    def multiply(self, name: str) -> None:
        """Make as many links of each as its attribute says. A link without the attribute is one."""
        links, self.links = self.links, []
        for link in links:
            times = rational(written := link.data.get(name, 1))
            if times is None or times < 0 or times.denominator != 1:
                raise self.source.fault(f"{name} is {excerpt(written)}, not a number of links.", link.line)
            self.source.check_count(len(self.links) + min(int(times), 10**18), limits.EDGES, "edges")
            self.links += [replace(link, data=dict(link.data)) for _ in range(int(times))]

    def check_declared(self, declared: int | None, listed: int, things: str, line: int | None) -> None:
        """Refuse a count in a header that differs from what follows it."""
        if declared not in (None, listed):
            raise self.source.fault(f"{declared} {things} are declared, but {listed} are listed.", line)

    def drop_groups(self, groups: Iterable[Hashable]) -> None:
        """Leave out those of these vertices that have no link: they only group others in a drawing."""
        for group in sorted(set(groups).difference(*self.pairs()) & self.vertices.keys(), key=str):
            self.source.note(f"The node {group!r} only groups other nodes, and is left out.")
            del self.vertices[group]

    def name_by_labels(self) -> None:
        """Let the labels be the vertices if each vertex has its own. The ids become attributes."""
        self.check_ends()
        labels = {vertex: data.get("label") for vertex, data in self.vertices.items()}
        names = {vertex: str(label) for vertex, label in labels.items() if isinstance(label, str | int)}
        if len(set(names.values()) - {""}) < len(labels):
            return
        ids = {str(vertex) for vertex in names}
        if any(name in ids and name != str(vertex) for vertex, name in names.items()):
            self.source.note("Some labels are the ids of other vertices. Vertices go by label.")
        for vertex, data in self.vertices.items():
            data["id"] = vertex
        self.rename(names)
        self.number_vertices()

    def number_vertices(self) -> None:
        """Let the vertices be integers if they all spell one."""
        self.check_ends()
        if all(isinstance(vertex, str) and INTEGER.fullmatch(vertex) for vertex in self.vertices):
            self.rename({vertex: int(str(vertex)) for vertex in self.vertices})

    def rename(self, names: Mapping[Hashable, Hashable]) -> None:
        self.vertices = {names[vertex]: data for vertex, data in self.vertices.items()}
        for link in self.links:
            link.tail, link.head = names[link.tail], names[link.head]

    def check_ends(self) -> None:
        """Refuse a link to a vertex that the file does not list."""
        self._unify_accents()
        for link in self.links:
            for end in (link.tail, link.head):
                if end not in self.vertices:
                    hint = suggestion(end, self.vertices) if isinstance(end, str) else ""
                    message = f"an edge ends at {excerpt(end)}, which is not among the vertices.{hint}"
                    raise self.source.fault(message, link.line)

    def _unify_accents(self) -> None:
        """Unicode writes é as one character or as two. Both spellings name one vertex."""
        accented = [vertex for vertex in self.vertices if isinstance(vertex, str) and not vertex.isascii()]
        first: dict[Hashable, str] = {}
        for name in accented:
            if (earlier := first.setdefault(_composed(name), name)) != name:
                self.vertices[earlier] |= self.vertices.pop(name)
                self._suspects = (), []
        for link in self.links if first else ():
            link.tail, link.head = (first.get(_composed(end), end) for end in (link.tail, link.head))

    def finished(self, format: str) -> Graph:
        """The graph, which is a multigraph only if it has parallel edges."""
        source = self.source
        source.check_count(len(self.vertices), limits.VERTICES, "vertices")
        source.check_count(len(self.links), limits.EDGES, "edges")
        if not self.vertices and not self.links:
            raise source.fault("the file holds no vertices.")
        self._unify_accents()
        self._drop_missing_values()
        kinds = (nx.DiGraph, nx.MultiDiGraph) if self.directed else (nx.Graph, nx.MultiGraph)
        graph: Graph = kinds[self.has_parallels()]()
        graph.graph.update(self.attributes)
        graph.add_nodes_from(self.vertices)
        nx.set_node_attributes(graph, {vertex: data for vertex, data in self.vertices.items() if data})
        try:
            edge_lines = add_links(graph, self.links)
        except KeyError:
            self.check_ends()
            raise
        set_origin(graph, Origin(source.name, format, list(dict.fromkeys(source.notes)), edge_lines))
        return graph

    def _drop_missing_values(self) -> None:
        """igraph, R and pandas write NaN or NA where a vertex has no number. Among words, "NA" is a word."""
        values = [
            (data, name, value)
            for data in self.vertices.values()
            for name, value in data.items()
            if isinstance(value, str | float) and name.lower() not in _NAMES
        ]
        worded = {name for _, name, value in values if str(value)[:1].isalpha() and not is_missing(value)}
        for data, name, value in values:
            if name not in worded and is_missing(value):
                del data[name]


def add_links(graph: Graph, links: list[Link]) -> EdgeLines:
    """Add links between a graph's vertices. In a multigraph, a link keeps its own key if that is free.

    They go straight into the dictionaries of neighbours: `add_edge` would double the time for a large file.
    """
    after = dict(graph.adjacency())
    before = dict(nx.reverse_view(graph).adjacency()) if isinstance(graph, nx.DiGraph) else after
    is_multigraph = graph.is_multigraph()
    for link in links:
        neighbours = after[link.tail]
        entry: dict[Any, object] = link.data
        if is_multigraph:
            entry = neighbours.get(link.head) or {}
            if link.key is None or link.key in entry:
                link.key = next(filterfalse(entry.__contains__, count(len(entry)))) if entry else 0
            entry[link.key] = link.data
        neighbours[link.head] = before[link.head][link.tail] = entry
    fields = ("line", "tail", "head", "key")[: 3 + is_multigraph]
    return EdgeLines(*(list(map(attrgetter(name), links)) for name in fields))


def _composed(name: Hashable) -> Hashable:
    return unicodedata.normalize("NFC", name) if isinstance(name, str) else name
