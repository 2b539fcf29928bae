"""Minimal cuts, leading terms and certain bounds on networks too wide to solve.

With ICGCA=FOLDER in the environment, it also bounds the one-pair instances (*.col) of the International
Competition on Graph Counting Algorithms 2023 in that folder. They are not ours to ship.
"""

import itertools
import json
import os
from functools import partial
from pathlib import Path

import networkx as nx

import symrel
from benchmarks.figures import Ratio, Timed
from benchmarks.networks import network


def competition(folder):
    """Each instance's name, graph, terminals and hop limit; and an interval that holds U at p = 0.99.

    The intervals come from the folder's unreliability.json, and are (0, 1) where that has none.
    """
    table = Path(folder) / "unreliability.json"
    known = json.loads(table.read_text()) if table.exists() else {}
    for file in sorted(Path(folder).glob("*.col")):
        rows = [line.split() for line in file.read_text().splitlines() if line[:2] in ("e ", "l ", "t ")]
        numbers = {kind: [[*map(int, row[1:])] for row in rows if row[0] == kind] for kind in "elt"}
        if numbers["t"]:
            yield (
                file.stem,
                nx.Graph(numbers["e"]),
                numbers["t"][0],
                numbers["l"][0][0],
                known.get(file.stem, (0, 1)),
            )


def counting(side):
    graph, minimal_cuts = network(f"grid:{side}x{side}"), symrel.minimal_cuts
    return lambda: sum(minimal_cuts(graph).counts.values())


def expanding(side, corners, diameter, order):
    terminals = [0, side**2 - 1] if corners else None
    return partial(
        symrel.expansion, network(f"grid:{side}x{side}"), terminals, diameter=diameter, order=order
    )


def likeliest():
    graph, minimal_cuts = network("grid:100x100"), symrel.minimal_cuts
    return lambda: list(itertools.islice(minimal_cuts(graph, [0, 9999], q=0.01), 20))


def fat_tree():
    graph = symrel.catalog.network("fat-tree:8")
    hosts = [v for v in graph if graph.degree(v) == 1]
    return partial(symrel.bounds, graph, hosts, diameter=6, q=0.001, rtol=1e-6, timeout=20)


def bounding(graph, terminals, diameter):
    return partial(symrel.bounds, graph, terminals, diameter=diameter, p=0.99, rtol=1e-3, timeout=20)


def ladder_paths(n):
    def prepare():
        graph, minimal_paths = nx.ladder_graph(n), symrel.minimal_paths
        return lambda: list(itertools.islice(minimal_paths(graph, [0, 2 * n - 1]), 10))

    return Timed(
        f"the first ten minimal paths between the ends of a ladder with {n:,} rungs",
        prepare,
        lambda paths: [*map(len, paths)] == [n] * 10,
    )


def ladder_terms(n):
    return Timed(
        f"U to q³ of a ladder with {n:,} rungs",
        lambda: partial(symrel.expansion, nx.ladder_graph(n), order=3),
        series(n + 3, 4 * n - 8),
    )


def small_cuts(on_dask):
    from distributed import Client

    executor = None
    if on_dask:
        executor = Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    cuts = symrel.minimal_cuts(network("grid:16x16"), [0, 255], max_size=9, executor=executor)
    return lambda: len(list(cuts))


def closes_within(low, high):
    return lambda found: found.converged and found.unreliability[0] <= high and low <= found.unreliability[1]


def series(*terms):
    return lambda found: found.coefficients == (0, 0, *terms)


CASES = {
    "cuts:7": Timed("counting the minimal cuts of the 7×7 grid", partial(counting, 7), (221984391).__eq__, 2),
    "cuts:8": Timed(
        "counting the minimal cuts of the 8×8 grid", partial(counting, 8), (127561384993).__eq__, 60
    ),
    "cuts:likeliest": Timed(
        "the 20 likeliest cuts between the corners of the 100×100 grid",
        likeliest,
        lambda cuts: [*map(len, cuts)] == [2] * 2 + [3] * 4 + [4] * 8 + [5] * 6,
    ),
    "expansion:corners": Timed(
        "U to q⁷, 30×30 grid, corners", partial(expanding, 30, True, None, 7), series(2, 4, 3, 4, -2, 8), 10
    ),
    "expansion:bounded": Timed(
        "U to q⁶, 20×20 grid, corners, D = 40", partial(expanding, 20, True, 40, 6), series(2, 4, 3, 4, 2), 10
    ),
    "expansion:all": Timed(
        "U to q⁵, 30×30 grid, all terminals",
        partial(expanding, 30, False, None, 5),
        series(4, 120, 886, -472),
        10,
    ),
    "paths:ladder": Ratio(
        "ten minimal paths, ladder ten times as long", ladder_paths(30_000), ladder_paths(3000), most=15
    ),
    "expansion:ladder": Ratio(
        "U to q³, ladder ten times as long", ladder_terms(20_000), ladder_terms(2000), most=15
    ),
    "cuts:dask": Ratio(
        "the cuts of up to 9 edges between the corners of the 16×16 grid: two Dask workers over none",
        *(Timed(f"those cuts, Dask {on}", partial(small_cuts, on), (1246).__eq__) for on in (True, False)),
        most=1.3,
    ),
    "bounds:fat-tree": Timed(
        "bounds to 1e-06, all hosts of a fat-tree with k = 8, D = 6, q = 0.001",
        fat_tree,
        closes_within(1 - 0.999**128, 1 - 0.999**128 + 1e-8),
        5,
    ),
}
if folder := os.environ.get("ICGCA"):
    CASES |= {
        f"icgca:{name}": Timed(
            f"bounds to 0.001, ICGCA {name}, p = 0.99",
            partial(bounding, *question),
            closes_within(*known),
            10,
        )
        for name, *question, known in competition(folder)
    }
