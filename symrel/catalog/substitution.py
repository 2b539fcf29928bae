"""The substitution of a gadget for every edge of a graph."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable

from symrel.catalog.outlines import MAX_SIZE
from symrel.errors import InputError
from symrel.model.keywords import Graph


def substitute(graph: Graph, gadget: Graph, ends: Iterable[Hashable]) -> Graph:
    """The graph with each edge (u, v) replaced by a copy of the gadget, whose two `ends` become u and v.

    The graph's vertices keep their names, and the new ones are the whole numbers from `len(graph)` on that
    are free. Each copy has the gadget's attributes. The result is a multigraph if either input is one, or if
    it has parallel edges. Between two terminals, its polynomial is the graph's composed with the gadget's.

    >>> import networkx as nx
    >>> sorted(substitute(nx.path_graph(3), nx.path_graph("sat"), ("s", "t")).edges)
    [(0, 3), (1, 3), (1, 4), (2, 4)]
    """
    import networkx as nx

    for keyword, given in ("graph", graph), ("gadget", gadget):
        if not isinstance(given, nx.Graph):
            raise InputError(f"{keyword} is a {type(given).__name__}, not a networkx graph.")
    if graph.is_directed() != gadget.is_directed():
        raise InputError("Only one of the graph and the gadget is directed. Give two of the same kind.")
    pair = list(ends) if isinstance(ends, Iterable) else []
    if len(pair) != 2 or pair[0] == pair[1] or not all(end in gadget for end in pair):
        raise InputError(f"ends is {ends!r}. Give two different vertices of the gadget.")
    if len(graph) + graph.size() * (len(gadget) - 2 + gadget.size()) > MAX_SIZE:
        raise InputError(f"The result is too large: it may have {MAX_SIZE:,} vertices and edges in all.")

    result: Graph = nx.MultiDiGraph() if graph.is_directed() else nx.MultiGraph()
    result.add_nodes_from(graph.nodes(data=True))
    free = (number for number in itertools.count(len(graph)) if number not in graph)
    inner = [v for v in gadget if v not in pair]
    for edge in graph.edges():
        name = dict(zip(pair, edge, strict=True)) | {v: next(free) for v in inner}
        result.add_nodes_from((name[v], gadget.nodes[v]) for v in inner)
        result.add_edges_from((name[u], name[v], data) for u, v, data in gadget.edges(data=True))
    if graph.is_multigraph() or gadget.is_multigraph() or any(key for *_, key in result.edges):
        return result
    return nx.DiGraph(result) if graph.is_directed() else nx.Graph(result)
