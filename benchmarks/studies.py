"""A planner's studies: demands and lifetimes on a backbone, and how `supply` grows on thin networks."""

from fractions import Fraction
from functools import partial

import networkx as nx

import symrel
from benchmarks.figures import Ratio, Timed, close_to

_DOWN_PER_KM = 4e-6
_CUTS_PER_KM = Fraction(1, 500)  # a year
_Q = 1e-4


def germany50():
    """The network, with lengths `km` and a probability of failure `q` in proportion, and its demands."""
    import topohub

    data = topohub.get("sndlib/germany50")
    graph = nx.Graph(
        (link["source"], link["target"], {"km": link["dist"], "q": link["dist"] * _DOWN_PER_KM})
        for link in data["edges"]
    )
    return graph, {
        (s, t): traffic for s, row in data["graph"]["demands"].items() for t, traffic in row.items()
    }


def demands():
    graph, traffic = germany50()
    return partial(symrel.pairwise, graph, demands=traffic, stretch=1.3, length="km", q="q")


def agrees_pair_by_pair(result):
    graph, _ = germany50()
    exact = nx.Graph((u, v, {"km": Fraction(str(km))}) for u, v, km in graph.edges(data="km"))

    def alone(pair):
        bound = Fraction(13, 10) * nx.shortest_path_length(exact, *pair, weight="km")
        return symrel.unreliability(graph, pair, diameter=bound, length="km", q="q")

    return len(result) == 662 and all(close_to(alone(pair))(u) for pair, u in result.unreliability.items())


def mean_life(ring):
    graph, _ = germany50()
    rates = {(u, v): round(km) * _CUTS_PER_KM for u, v, km in graph.edges(data="km")}
    return partial(symrel.lifetime, graph, rate=rates, ring=ring)


def growth(title, size, network, value, **keywords):
    """`supply` from the vertex 0 at a size and at ten times that. `value(hops)` is a site's reliability."""

    def at(n):
        def check(result):
            hops = nx.shortest_path_length(network(n), 0)
            return len(result) == len(hops) - 1 and all(
                close_to(value(hops[site]))(works) for site, works in result.reliability.items()
            )

        def prepare():
            return partial(symrel.supply, network(n), source=0, q=_Q, **keywords)

        return Timed(f"every site of {title}, {n:,} vertices", prepare, check)

    return Ratio(f"every site of {title}: ten times the size", at(10 * size), at(size), most=15)


def tree(n):
    return nx.random_labeled_tree(n, seed=1)


CASES = {
    "demands": Timed("the 662 demands of germany50, with a stretch of 1.3", demands, agrees_pair_by_pair, 3),
    "mttf": Timed(
        "the MTTF of germany50 with a rate for each link, to 9 digits",
        partial(mean_life, "float"),
        lambda result: close_to(float(mean_life("exact")().mttf), 1e-9)(result.mttf),
        1,
    ),
    "sites:star": growth("a star under a bound", 2000, nx.star_graph, lambda _: 1 - _Q, diameter=2),
    "sites:directed-tree": growth(
        "a directed tree", 3000, lambda n: nx.bfs_tree(tree(n), 0), lambda hops: (1 - _Q) ** hops
    ),
    "sites:survivors": growth(
        "a tree with survivors",
        3000,
        tree,
        lambda hops: _Q * (1 - _Q) + (1 - _Q) ** (2 * hops + 1),
        node_q=_Q,
        survivors=True,
    ),
}
