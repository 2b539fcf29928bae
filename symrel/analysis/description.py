"""What a network holds, its weak spots, and why it may never work. Nothing here depends on a probability."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields

import networkx as nx

from symrel.analysis.distances import farthest
from symrel.errors import InputError
from symrel.formats import origin
from symrel.formats.geography import coordinates
from symrel.formats.names import attribute_names, vertex_names
from symrel.model.keywords import Graph, Keywords
from symrel.model.pose import pose
from symrel.notation import rounded
from symrel.printable import some
from symrel.table import Table, Tabular
from symrel.wording import keyword

# A warning is not worth more steps of search than this, so on a large network it may be missed.
_STEPS_FOR_A_WARNING = 200_000


@dataclass(frozen=True, repr=False, eq=False)
class Description(Tabular):
    """The size, weak spots and attributes of a network. Components, bridges and cuts ignore directions."""

    format: str | None  # of the file that it was read from
    nodes: int
    edges: int
    directed: bool
    components: int
    parallel_edges: int
    loops: int
    bridges: list[tuple[Hashable, ...]]
    cut_nodes: list[Hashable]
    edge_attributes: list[str]
    node_attributes: list[str]
    nodes_with_coordinates: int

    def _table(self) -> Table:
        return Table(
            ["quantity", "value"], ((field.name, getattr(self, field.name)) for field in fields(self))
        )


def describe(graph: Graph) -> Description:
    """What a network holds, and the edges and vertices whose failure alone splits it.

    >>> found = describe(nx.lollipop_graph(3, 1))
    >>> found.bridges, found.cut_nodes
    ([(2, 3)], [2])
    """
    if not isinstance(graph, nx.Graph):
        raise InputError(f"graph is a {type(graph).__name__}, not a networkx graph.")
    links = graph.to_undirected() if graph.is_directed() else graph
    # One search finds both: a bridge is a block of one edge, and a cut vertex lies in two blocks.
    blocks = [block for block in nx.biconnected_components(links) if len(block) > 1]
    order = {vertex: i for i, vertex in enumerate(links)}
    pairs = [tuple(sorted(block, key=order.__getitem__)) for block in blocks if len(block) == 2]
    bridges = [pair for pair in pairs if links.number_of_edges(*pair) == 1]
    uses = Counter(vertex for block in blocks for vertex in block)
    return Description(
        format=origin(graph).format or None,
        nodes=len(graph),
        edges=graph.number_of_edges(),
        directed=graph.is_directed(),
        components=nx.number_connected_components(links),
        parallel_edges=graph.number_of_edges() - len(set(graph.edges())),
        loops=nx.number_of_selfloops(graph),
        bridges=sorted(bridges, key=lambda pair: [order[v] for v in pair]),
        cut_nodes=[v for v in links if uses[v] > 1],
        edge_attributes=attribute_names(graph, "edge"),
        node_attributes=attribute_names(graph, "vertex"),
        nodes_with_coordinates=len(coordinates(graph).points),
    )


def obstacles(graph: Graph, terminals: list[Hashable] | None, shape: Keywords) -> Iterator[str]:
    """The evident reasons why even the intact network fails. `shape` has the keywords of `reliability`."""
    source = shape.get("source")
    sources = source if isinstance(source, list) else [] if source is None else [source]
    if (quota := shape.get("at_least")) is not None:
        count = len(set(graph).difference(sources) if terminals is None else set(terminals))
        if quota > count:
            yield f"{keyword('at_least')} is more than the {count:,} terminals, so the network never works."
    elif not shape.get("survivors"):
        if ends := _apart(graph, terminals, sources):
            names = vertex_names(graph)
            start, end = (some([names[vertex] for vertex in side]) for side in ends)
            cause = "The terminals are in different components"
            yield f"{cause}, so the network never works: no path leads from {start} to {end}."
        if (diameter := shape.get("diameter")) is not None:
            least = farthest(pose(graph, terminals, {**shape, "diameter": None}), _STEPS_FOR_A_WARNING)
            if diameter < least:
                yield (
                    f"{keyword('D')} is {rounded(diameter)}, but the shortest path to some terminal has "
                    f"length {rounded(least)}, so it is never reached within the bound."
                )


def _apart(graph: Graph, terminals: list[Hashable] | None, sources: list[Hashable]) -> list[list[Hashable]]:
    """Two lists of vertices, where a path is needed from the first to the second and none leads; or none."""
    needed = list(graph) if terminals is None else terminals
    starts = sources or needed[:1]

    def missed(ways: Graph) -> list[Hashable]:
        reached = {vertex for layer in nx.bfs_layers(ways, starts) for vertex in layer}
        return [vertex for vertex in needed if vertex not in reached]

    if ends := missed(graph):
        return [starts, ends]
    if isinstance(graph, nx.DiGraph) and not sources and len(terminals or ()) != 2:
        return [ends, starts] if (ends := missed(graph.reverse(copy=False))) else []
    return []
