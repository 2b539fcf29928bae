"""Graphs made from others: G_A, G_B and the gadgets of Cancela and Petingi (2004), and substitution.

The paper's graphs carry probabilities on their edges, and their terminals in `graph.graph["terminals"]`.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from symrel.catalog.names import network
from symrel.catalog.outlines import MAX_SIZE
from symrel.errors import InputError, whole_number
from symrel.model.keywords import Graph

if TYPE_CHECKING:
    from sympy import Expr

_HALF = Fraction(1, 2)


def complete_a(
    inner: int,
    *,
    q: Expr | float,
    q_s: Expr | float | None = None,
    q_t: Expr | float | None = None,
    q_st: Expr | float | None = None,
) -> Graph:
    """G_A: the complete graph on s = 0, the inner vertices 1..inner, and t = inner + 1.

    The edge attribute "q" is `q_st` between s and t, `q_s` at s, `q_t` at t, and `q` between inner
    vertices. A class left out takes `q`. See Cancela and Petingi 2004, section 5.

    >>> list(complete_a(1, q=0.5, q_st=0.1).edges(data="q"))
    [(0, 1, 0.5), (0, 2, 0.1), (1, 2, 0.5)]
    """
    t = whole_number(inner, "inner") + 1
    graph = network(f"complete:{t + 1}")
    classes = {(True, True): q_st, (True, False): q_s, (False, True): q_t}
    for u, v, data in graph.edges(data=True):
        value = classes.get((u == 0, v == t))
        data["q"] = q if value is None else value
    graph.graph.update(name="G_A", terminals=[0, t])
    return graph


def complete_b(inner: int, merged: int, *, q: Expr | float, q_t: Expr | float | None = None) -> Graph:
    """G_B: what is left of G_A when s stands for `merged` inner vertices that it has reached.

    It is G_A with q_st = q_t ** merged and q_s = q ** merged. See Cancela and Petingi 2004, section 5.

    >>> list(complete_b(1, 2, q=0.5).edges(data="q"))
    [(0, 1, 0.25), (0, 2, 0.25), (1, 2, 0.5)]
    """
    merged = whole_number(merged, "merged")
    q_t = q if q_t is None else q_t
    graph = complete_a(inner, q=q, q_s=q**merged, q_t=q_t, q_st=q_t**merged)
    graph.name = "G_B"
    return graph


def two_terminal_gadget(
    bipartite: Graph, diameter: int = 3, *, left: Iterable[Hashable] | None = None
) -> Graph:
    """The network whose reliability counts the vertex covers of a bipartite graph.

    A perfect path of `diameter` - 3 edges leads from "s" to a vertex joined to one side, `left`, and the
    other side is joined to "t". Those joining edges have "p" = 1/2, and all others 1. At `diameter`, the
    unreliability is (vertex covers) / 2 ** len(bipartite). The vertex v becomes ("x", v) or ("y", v).
    See Cancela and Petingi 2004, Theorem 3.2.

    >>> import networkx as nx, symrel
    >>> gadget = two_terminal_gadget(nx.path_graph(3))
    >>> symrel.unreliability(gadget, ["s", "t"], diameter=3, p="p") * 2**3
    mpq(5,1)
    """
    import networkx as nx

    stem = ["s", *(("s", i + 1) for i in range(whole_number(diameter, "diameter", least=3) - 3))]
    first = _one_side(bipartite, left)
    name = {v: ("x" if v in first else "y", v) for v in bipartite}
    gadget: Graph = nx.Graph(terminals=["s", "t"])
    gadget.add_nodes_from([*stem, *name.values(), "t"])
    gadget.add_edges_from(itertools.pairwise(stem), p=1)
    gadget.add_edges_from(((name[u], name[v]) for u, v in bipartite.edges()), p=1)
    gadget.add_edges_from(((stem[-1] if v in first else "t", name[v]) for v in bipartite), p=_HALF)
    return gadget


def many_terminal_gadget(
    bipartite: Graph, terminal_count: int, diameter: int = 3, *, left: Iterable[Hashable] | None = None
) -> Graph:
    """`two_terminal_gadget` with more terminals and the same reliability.

    Each further terminal ("u", j, 1) is the second vertex of a perfect path from "s" to "t" that is one
    edge too long. See Cancela and Petingi 2004, Theorem 4.1.

    >>> import networkx as nx
    >>> many_terminal_gadget(nx.path_graph(3), 3).graph["terminals"]
    ['s', 't', ('u', 1, 1)]
    """
    gadget = two_terminal_gadget(bipartite, diameter, left=left)
    for j in range(1, whole_number(terminal_count, "terminal_count", least=2) - 1):
        path = ["s", *(("u", j, i + 1) for i in range(diameter)), "t"]
        gadget.add_edges_from(itertools.pairwise(path), p=1)
        gadget.graph["terminals"].append(path[1])
    return gadget


def _one_side(bipartite: Graph, left: Iterable[Hashable] | None) -> set[Hashable]:
    import networkx as nx

    if not isinstance(bipartite, nx.Graph) or not nx.is_bipartite(bipartite):
        raise InputError("A gadget is made from a bipartite networkx graph, and this is not one.")
    if left is None:
        return {v for v, colour in nx.bipartite.color(bipartite).items() if colour}
    side = set(left)
    for v in side.difference(bipartite):
        raise InputError(f"left: {v!r} is not a vertex of the graph.")
    for u, v in bipartite.edges():
        if (u in side) == (v in side):
            raise InputError(
                f"left is not one side of the graph: the edge {(u, v)!r} does not leave it once."
            )
    return side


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
