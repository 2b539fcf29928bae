"""The independent enumeration: every state of a network, judged from the definition.

It imports nothing from symrel, and is written to be obviously right.
"""

import functools
import itertools
import math
from fractions import Fraction


def edge_names(graph):
    return list(graph.edges(keys=True) if graph.is_multigraph() else graph.edges)


def distances(start, arcs):
    found = {start: 0}
    while better := {
        v: found[u] + n for u, v, n in arcs if u in found and found[u] + n < found.get(v, math.inf)
    }:
        found.update(better)
    return found


def works(
    graph,
    terminals,
    up_edges,
    down_vertices=(),
    diameter=None,
    length=None,
    source=None,
    survivors=False,
    at_least=None,
):
    """Whether the network works with these edges up and these vertices down. A list is several sources."""
    arcs = [
        (edge[0], edge[1], 1 if length is None else length[edge])
        for edge in up_edges
        if edge[0] not in down_vertices and edge[1] not in down_vertices
    ]
    if not graph.is_directed():
        arcs += [(v, u, n) for u, v, n in arcs]

    @functools.cache
    def reached_from(s):
        return {t for t, far in distances(s, arcs).items() if diameter is None or far <= diameter}

    several = isinstance(source, list)
    sources = source if several else [] if source is None else [source]
    chosen = [v for v in graph if v not in sources] if terminals is None else list(dict.fromkeys(terminals))
    alive = [t for t in chosen if t not in down_vertices]
    if at_least is not None and sources:
        feeding = [s for s in sources if s not in down_vertices]
        return sum(any(t in reached_from(s) for s in feeding) for t in alive) >= at_least
    if at_least is not None:
        return max((len(reached_from(s).intersection(alive)) for s in alive), default=0) >= at_least
    if len(alive) < len(chosen) and not survivors:
        return False
    if sources:
        feeding = [s for s in sources if s not in down_vertices]
        if not feeding and (survivors or not several):
            return False
        return all(any(t in reached_from(s) for s in feeding) for t in alive)
    if survivors and not alive:
        return False
    one_way = graph.is_directed() and terminals is not None and len(chosen) == 2
    pairs = itertools.combinations(alive, 2) if one_way else itertools.permutations(alive, 2)
    return all(t in reached_from(s) for s, t in pairs)


def reliability(graph, terminals=None, *, p=1, node_p=None, risks=(), **shape):
    """The exact reliability. `p` is one value or a dict by `edge_names`; a risk has edges, nodes and p."""
    p = p if isinstance(p, dict) else dict.fromkeys(edge_names(graph), p)
    parts = [((edge,), (), chance) for edge, chance in p.items()]
    parts += [((), (v,), chance) for v, chance in (node_p or {}).items()]
    parts += [(risk.edges, risk.nodes, risk.p) for risk in risks]
    total = Fraction(0)
    for state in itertools.product(*([True] if chance == 1 else [True, False] for *_, chance in parts)):
        down = [part for part, up in zip(parts, state, strict=True) if not up]
        down_edges = {edge for edges, _, _ in down for edge in edges}
        down_vertices = {v for _, vertices, _ in down for v in vertices}
        if works(graph, terminals, set(p) - down_edges, down_vertices, **shape):
            total += math.prod(c if up else 1 - c for (*_, c), up in zip(parts, state, strict=True))
    return total
