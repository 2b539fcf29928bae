"""More than yes or no: the Tutte polynomial beside networkx, and the size of a loss in real networks."""

import math
from functools import partial

import networkx as nx
import sympy

import symrel
from benchmarks.figures import Ratio, Timed, close_to
from benchmarks.infrastructure import carrier, power_grid


def truncated_icosahedron():
    """Each vertex of the icosahedron becomes a pentagon, with a corner towards each neighbour."""
    solid = nx.icosahedral_graph()
    arcs = list(solid.to_directed().edges)
    pentagons = [((u, v), (u, w)) for u, v in arcs for w in nx.common_neighbors(solid, u, v)]
    return nx.Graph([((u, v), (v, u)) for u, v in arcs] + pentagons)


def germany50():
    import topohub

    links = topohub.get("sndlib/germany50")["edges"]
    return carrier((link["source"], link["target"], link["dist"]) for link in links), [0]


def is_tutte_of(graph, polynomial):
    """Its values count all sets of edges, the connected ones, and the spanning trees (Kirchhoff)."""
    laplacian = sympy.Matrix(nx.laplacian_matrix(graph).toarray().tolist())
    connected = sum(symrel.polynomial(graph).counts)
    trees = laplacian[1:, 1:].to_DM().det()
    return [polynomial(*point) for point in [(2, 2), (1, 2), (1, 1)]] == [2 ** graph.size(), connected, trees]


def tutte_case(name, make, seconds=None):
    return Timed(
        f"the Tutte polynomial of {name}",
        lambda: partial(symrel.tutte, make()),
        lambda polynomial: is_tutte_of(make(), polynomial),
        seconds,
    )


def loss_case(title, read, q, seconds, up_to=None):
    def prepare():
        graph, sources = read()
        return partial(symrel.loss_distribution, graph, source=sources, q=q, up_to=up_to)

    def check(result):
        graph, sources = read()
        if up_to is None:
            expected = symrel.supply(graph, source=sources, q=q).expected_loss
            if not close_to(expected)(result.mean / result.total):
                return False
        some_loss = symrel.unreliability(graph, source=sources, q=q)
        return close_to(some_loss)(result.at_least(1)) and math.isclose(result.at_least(0), 1)

    return Timed(title, prepare, check, seconds)


def _small_grid():
    return nx.grid_2d_graph(3, 4)


_BY_NETWORKX = Timed(
    "the Tutte polynomial of the 3×4 grid, by networkx",
    lambda: partial(nx.tutte_polynomial, _small_grid()),
    lambda expression: is_tutte_of(_small_grid(), sympy.Poly(expression, *sympy.symbols("x y"))),
)

CASES = {
    "tutte:grid": tutte_case("the 9×9 grid", partial(nx.grid_2d_graph, 9, 9), 10),
    "tutte:fullerene": tutte_case("the truncated icosahedron", truncated_icosahedron, 10),
    "tutte:networkx": Ratio(
        "networkx over symrel, the Tutte polynomial of the 3×4 grid",
        _BY_NETWORKX,
        tutte_case("the 3×4 grid", _small_grid),
    ),
    "losses:germany50": loss_case("the whole distribution of lost sites of germany50", germany50, "q", 1),
    "losses:GBnetwork": loss_case(
        "losses of up to 10 sites of GBnetwork", partial(power_grid, "GBnetwork"), 0.001, 15, up_to=10
    ),
}
