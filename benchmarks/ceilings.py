"""Cases without a peer: each must stay under a time, or under a multiple of another of our own."""

from fractions import Fraction
from functools import partial
from pathlib import Path

import networkx as nx

import symrel
from benchmarks.figures import Ratio, Timed, close_to
from benchmarks.networks import network, probabilities, rooted_directed_paths, series_parallel


def question(name, terminals, diameter=None, p="varied", function="reliability", **keywords):
    """The call of a public function on a network of the benchmark."""
    graph = network(name)
    p = probabilities(graph, p)
    return partial(getattr(symrel, function), graph, terminals, diameter=diameter, p=p, **keywords)


def asked(title, value, seconds, *arguments, **keywords):
    """The figure for a `question` with a known value."""
    return Timed(title, partial(question, *arguments, **keywords), close_to(value), seconds)


def tables():
    from symrel.papers.checks import checks

    rows = [check for check in checks() if check.printed]
    return lambda: [check.run().agrees for check in rows]


def latency():
    import topohub

    graph = nx.node_link_graph(topohub.get("sndlib/germany50"), edges="edges")
    allowed = 1.3 * nx.shortest_path_length(graph, 7, 26, weight="dist")
    return partial(
        symrel.unreliability, graph, [7, 26], length="dist", diameter=allowed, p=0.999, node_p=0.9999
    )


def clique_tree():
    graph = rooted_directed_paths(2000)
    return partial(symrel.reliability, graph, [0, 1000, 1999], node_p=0.9, method="clique-tree")


def backbones():
    """The exact all-terminal unreliability of each Topology Zoo and SNDlib network, beside the float."""
    import topohub

    folder = Path(topohub.__file__).parent / "data"
    files = [file for group in ("topozoo", "sndlib") for file in sorted((folder / group).glob("*.json"))]
    graphs = list(map(symrel.read_network, files))
    floats = [symrel.unreliability(graph, p=0.99) for graph in graphs]
    return lambda: zip(
        [symrel.unreliability(graph, p=Fraction(99, 100)) for graph in graphs], floats, strict=True
    )


def bounds_close(rtol, result):
    low, high = result.unreliability
    return high - low <= rtol * low


def estimate_closes(rtol, result):
    low, high = result.interval
    return high - low <= rtol * (high + low)


WIDE = [("gabriel/500/0", [496, 477], 32), ("gabriel/200/0", [196, 69], 23), ("grid:15x15", [0, 224], 32)]
SQUARE, SQUARE_VALUE = ("grid:8x8", [0, 63], 18), 0.06608188493155832
TWO_THREADS = asked("8×8 grid, two threads", SQUARE_VALUE, None, *SQUARE, threads=2)

CASES = {
    "papers": Timed("the papers' printed values, exactly", tables, all, 2),
    "ga60:floats": Timed(
        "G_A, 60 inner vertices, D = 30, floats",
        lambda: partial(symrel.complete_unreliability, 60, 30, q=0.5),
        close_to(2.0**-60),
        0.05,
    ),
    "ga60:exactly": Timed(
        "G_A, 60 inner vertices, D = 30, exactly",
        lambda: partial(symrel.complete_unreliability, 60, 30, q=Fraction(1, 2)),
        close_to(2.0**-60),
        1,
    ),
    "clique-tree": Timed(
        "a rooted directed path graph, 2,000 vertices", clique_tree, close_to(0.7216356885788286), 10
    ),
    "series-parallel": Timed(
        "a series-parallel graph, 100,000 edges",
        lambda: partial(symrel.reliability, series_parallel(100_000), [0, 1], p=0.9),
        close_to(0.9911899692518851),
        10,
    ),
    "latency": Timed(
        "germany50, failing vertices, 1.3× the shortest path", latency, close_to(0.00020367091842551918), 2
    ),
    "grid10-d20": asked("10×10 grid, corners, D = 20", 0.03881239994997082, 60, "grid:10x10", [0, 99], 20),
    "grid12": asked("12×12 grid, corners, no bound", 0.056142249697105705, 60, "grid:12x12", [0, 143]),
    "k15-d6": asked(
        "K₁₅, D = 6, a probability for each edge", 0.9998612857032269, 60, "complete:15", [0, 1], 6
    ),
    "k20-20": Timed(
        "K₂₀,₂₀, D = 5",
        lambda: partial(symrel.reliability, nx.complete_bipartite_graph(20, 20), [0, 39], diameter=5, p=0.5),
        close_to(0.9999980925840602),
        60,
    ),
    **{
        f"bounds:{case[0].replace(':', '')}-{p}": Timed(
            f"bounds to {rtol:g}, {case[0]}, D = {case[2]}, p = {p}",
            partial(question, *case, p, "bounds", rtol=rtol, timeout=20),
            partial(bounds_close, rtol),
            20,
        )
        for case in WIDE
        for p, rtol in ((0.999, 1e-6), (0.99, 1e-3))
    },
    "estimate": Timed(
        "estimate to 2%, gabriel/200/0, D = 23, p = 0.999",
        partial(question, *WIDE[1], 0.999, "estimate", rtol=0.02, timeout=20, seed=1),
        partial(estimate_closes, 0.02),
        20,
    ),
    "backbones": Timed(
        "all the backbones of the Topology Zoo and SNDlib in turn, exactly",
        backbones,
        lambda pairs: all(close_to(rounded)(exact) for exact, rounded in pairs),
        2,
    ),
    "two-threads": Ratio(
        "two threads over one, 8×8 grid, D = 18",
        TWO_THREADS,
        asked("8×8 grid, one thread", SQUARE_VALUE, None, *SQUARE, threads=1),
        most=1 / 1.5,
    ),
    "importance-grid": Ratio(
        "importance over reliability, the same grid",
        Timed(
            "8×8 grid, importance",
            partial(question, *SQUARE, function="importance"),
            lambda result: close_to(SQUARE_VALUE)(result.reliability),
        ),
        TWO_THREADS,
        most=5,
    ),
    "long-strip": Ratio(
        "4×1000 strip over 4×100, D four above the shortest path",
        asked("4×1000 strip", 4.5203897103401175e-293, None, "grid:4x1000", [0, 3999], 1006),
        asked("4×100 strip", 6.411884570207097e-23, None, "grid:4x100", [0, 399], 106),
        most=15,
    ),
}
