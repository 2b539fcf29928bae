"""The law of any function of a network's state, from all its states. It imports nothing from symrel."""

import itertools
import math
from collections import Counter

import networkx as nx

from tests import oracle


def law(outcome, graph, p, node_p=None, risks=()):
    """`outcome` gets the edges that are up and the vertices that are down."""
    p = p if isinstance(p, dict) else dict.fromkeys(oracle.edge_names(graph), p)
    parts = [((edge,), (), chance) for edge, chance in p.items()]
    parts += [((), (v,), chance) for v, chance in (node_p or {}).items()]
    parts += [(risk.edges, risk.nodes, risk.p) for risk in risks]
    found = Counter()
    for state in itertools.product(*([up for up in (0, 1) if chance != 1 - up] for *_, chance in parts)):
        down = [part for part, up in zip(parts, state, strict=True) if not up]
        up_edges = set(p).difference(*(edges for edges, _, _ in down))
        chance = math.prod(c if up else 1 - c for (*_, c), up in zip(parts, state, strict=True))
        found[outcome(up_edges, {v for _, vertices, _ in down for v in vertices})] += chance
    return dict(found)


def pieces(graph, up_edges, down_vertices):
    """The components of the vertices that work."""
    left = nx.Graph([edge[:2] for edge in up_edges])
    left.add_nodes_from(graph)
    left.remove_nodes_from(down_vertices)
    return list(nx.connected_components(left))
