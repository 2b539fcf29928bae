"""Site percolation: lattices whose vertices fail and whose edges are perfect."""

from functools import partial

import networkx as nx

import symrel
from benchmarks.figures import Ratio, Timed, close_to

# U at 1/2. On the triangular lattice it is 1/2 at every size, since a game of Hex has just one winner.
SQUARE = {12: 0.867398612663, 13: 0.882034818289, 14: 0.895127176760, 15: 0.906835927795}


def lattice(side, triangular=False):
    """The lattice, with a vertex "top" beside its first row, and "bottom" beside its last."""
    graph = nx.grid_2d_graph(side, side)
    if triangular:
        graph.add_edges_from(((i, j), (i + 1, j + 1)) for i in range(side - 1) for j in range(side - 1))
    nx.set_node_attributes(graph, 0.5, "p")
    graph.add_nodes_from(["top", "bottom"], p=1)
    graph.add_edges_from(
        (end, (row, j)) for end, row in (("top", 0), ("bottom", side - 1)) for j in range(side)
    )
    return graph


def crossing(side, triangular):
    return partial(symrel.unreliability, lattice(side, triangular), ["top", "bottom"], p=1, node_p="p")


def timed(side, name):
    triangular = name == "triangular"
    return Timed(
        f"top to bottom of the {side}×{side} {name} lattice, with failing vertices",
        partial(crossing, side, triangular),
        close_to(0.5 if triangular else SQUARE[side]),
        15 if side == 14 else None,
    )


CASES = {}
for name in ("square", "triangular"):
    CASES[f"{name}:14"] = timed(14, name)
    for side in (13, 14, 15):
        title = f"the {name} lattice of side {side} over that of side {side - 1}"
        CASES[f"{name}:{side}/{side - 1}"] = Ratio(title, timed(side, name), timed(side - 1, name), most=3.3)
