"""What a second worker gives: the same call on a pool of one process and on a pool of two."""

import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import networkx as nx

import symrel
from benchmarks.census import graph6_lines
from benchmarks.figures import Ratio, Timed
from benchmarks.infrastructure import north_america
from benchmarks.networks import network


def pairs():
    return partial(symrel.pairwise, network("grid:6x6"), diameter=12, p=0.9), lambda found: len(found) == 630


def sites():
    keywords = {"source": [1078, 1630], "q": "q", "length": "km", "diameter": 4720, "rtol": 1e-3}
    graph = north_america()
    return partial(symrel.supply, graph, **keywords), lambda found: len(found) == len(graph) - 2


def census():
    lines = graph6_lines(8).splitlines()
    call = partial(symrel.census, lines, diameter=3)
    return call, lambda groups: sum(group.graphs for group in groups) == len(lines)


def polynomial():
    return partial(symrel.polynomial, network("grid:12x12")), lambda found: found.smallest_cuts == (2, 4)


def estimate():
    call = partial(symrel.estimate, nx.dodecahedral_graph(), diameter=6, q=0.1, rtol=0.012, seed=1)
    return call, lambda found: found.converged


def on_pool(question, workers):
    """The call on processes that have started. It returns whether its value is right."""
    (call, is_right), pool = question(), ProcessPoolExecutor(workers)
    list(pool.map(time.sleep, [0.1] * workers))
    return lambda: is_right(call(executor=pool, threads=1))


CASES = {
    f"workers:{question.__name__}": Ratio(
        f"one worker over two: {title}",
        *(Timed(f"{title}, {count}", partial(on_pool, question, count), bool) for count in (1, 2)),
    )
    for question, title in {
        pairs: "`pairwise`, 6×6 grid, D = 12",
        sites: "`supply`, north_america within 4,720 km",
        census: "`census`, 8 vertices, D = 3",
        polynomial: "`polynomial`, 12×12 grid",
        estimate: "`estimate`, dodecahedron, D = 6",
    }.items()
}
