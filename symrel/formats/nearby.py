"""Links that could be built between vertices that lie close together."""

from collections.abc import Hashable, Iterable
from itertools import takewhile

import networkx as nx
from gmpy2 import mpq

from symrel.errors import InputError
from symrel.formats.geography import coordinate_lengths, coordinates
from symrel.model.keywords import Graph, Number
from symrel.model.values import checked, length_of
from symrel.wording import keyword

_KM_PER_DEGREE = 111  # of latitude, rounded down
_MOST_PAIRS = 1_000_000


def with_nearby_links(
    graph: Graph, reach: Number, attributes: Iterable[str] = ("length",)
) -> tuple[Graph, dict[tuple[Hashable, ...], mpq]]:
    """A copy with a link between every two vertices within `reach` that have none, and those links' lengths.

    The lengths are those of `coordinate_lengths`. Each new link has its own under these `attributes` too.

    >>> import networkx as nx
    >>> graph = nx.path_graph(4)
    >>> graph.add_nodes_from((i, {"x": 10 * i, "y": 0}) for i in graph)
    >>> with_nearby_links(graph, 25)[1]
    {(0, 2): mpq(20,1), (1, 3): mpq(20,1)}
    """
    most, (points, on_globe) = checked(reach, keyword("reach"), length_of), coordinates(graph)
    if not points:
        raise InputError(
            f"{keyword('reach')} needs coordinates. Give each vertex a longitude and a latitude, or an x "
            "and a y; a table of vertices can add them."
        )
    # Only vertices within a band of this height can be within reach.
    height = (float(most) + 1) / (_KM_PER_DEGREE if on_globe else 1)
    rising = sorted(points, key=lambda vertex: points[vertex][1])
    near: Graph = nx.DiGraph() if graph.is_directed() else nx.Graph()
    near.add_nodes_from((vertex, graph.nodes[vertex]) for vertex in points)
    count = 0
    for i, u in enumerate(rising):
        top = points[u][1] + height
        band = list(takewhile(lambda v: points[v][1] <= top, rising[i + 1 :]))  # noqa: B023
        if (count := count + len(band)) > _MOST_PAIRS:
            raise InputError(
                f"Over {_MOST_PAIRS:,} pairs may lie within {keyword('reach')}. Give a lower one."
            )
        near.add_edges_from(pair for v in band for pair in ((u, v), (v, u)) if not graph.has_edge(*pair))
    joined, lengths = graph.copy(), dict[tuple[Hashable, ...], mpq]()
    for (u, v), length in zip(near.edges, coordinate_lengths(near, on_globe).values(), strict=True):
        if length <= most:
            key = joined.add_edge(u, v, **dict.fromkeys(attributes, float(length)))
            lengths[(u, v) if key is None else (u, v, key)] = length
    return joined, lengths
