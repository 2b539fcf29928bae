"""`describe`: what a network holds, and its weak spots. Nothing here depends on a probability."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, fields

import networkx as nx

from symrel.errors import InputError
from symrel.formats import origin
from symrel.formats.geography import coordinates
from symrel.formats.names import attribute_names
from symrel.model.keywords import Graph
from symrel.table import Table, Tabular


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
