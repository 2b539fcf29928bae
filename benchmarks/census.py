"""The census, which needs nauty's geng, and certain roots."""

import io
import subprocess
import sys
from functools import partial

import networkx as nx

import symrel
from benchmarks.census_record import nauty
from benchmarks.figures import Timed

BEST_OF_9_AND_18 = (12480, 27856, 33772, 28344, 17725, 8442, 3051, 816, 153, 18, 1)  # Rosenstock and Canale
CONNECTED_GRAPHS = {8: 11117, 9: 261080}


def graph6_lines(*arguments):
    return subprocess.run(
        [nauty("geng"), "-cq", *map(str, arguments)], capture_output=True, check=True
    ).stdout


def census(vertices, **question):
    import sympy  # noqa: F401

    lines = graph6_lines(vertices)
    return lambda: symrel.census(io.BytesIO(lines), **question)


def agrees_with_the_plan(vertices, question, groups):
    """All graphs were read, and each best graph has the polynomial that it gets by itself."""
    shape = {keyword: value for keyword, value in question.items() if keyword != "two_terminal"}

    def polynomial(name):
        return symrel.polynomial(
            nx.from_graph6_bytes(name.encode()), getattr(name, "terminals", None), **shape
        )

    published = question or groups[10].polynomial.counts[8:] == BEST_OF_9_AND_18
    return (
        published
        and sum(group.graphs for group in groups) == CONNECTED_GRAPHS[vertices]
        and all(polynomial(group.best[0]) == group.polynomial for group in groups if group.best)
    )


def timed_census(title, vertices, seconds=None, **question):
    check = partial(agrees_with_the_plan, vertices, question)
    return Timed(title, partial(census, vertices, **question), check, seconds)


def census_of(arguments):
    import sympy  # noqa: F401

    lines = graph6_lines(*arguments.split())
    return lambda: symrel.census(io.BytesIO(lines))


def timed_sparse(title, arguments, graphs):
    """All graphs were read, and the one that leads near p = 0 has the most spanning trees."""

    def check(groups):
        (group,) = groups
        trees = [
            round(nx.number_of_spanning_trees(nx.from_graph6_bytes(lead.graphs[0].encode())))
            for lead in group.leaders
        ]
        best = group.best and symrel.polynomial(nx.from_graph6_bytes(group.best[0].encode()))
        return group.graphs == graphs and trees[0] == max(trees) and (best or None) == group.polynomial

    return Timed(f"census of the {graphs:,} {title}", partial(census_of, arguments), check, seconds=5)


def roots(graph, terminals=None):
    sys.modules["flint"] = None  # as if it were not installed
    import numpy  # noqa: F401
    import sympy  # noqa: F401

    polynomial = symrel.polynomial(graph, terminals)
    return lambda: (polynomial, polynomial.roots(digits=30))


def are_roots(result):
    """There are enough different ones, and Newton's method would move none of them within its 30 digits."""
    import mpmath

    polynomial, found = result
    descending, simple = polynomial.coefficients()[::-1], {root for root in found if root}
    with mpmath.workdps(300):
        values = {root: mpmath.polyval(descending, root, derivative=True) for root in simple}
        close = all(abs(value / slope) < abs(root) * 1e-30 for root, (value, slope) in values.items())
    return close and len(simple) + polynomial.smallest_paths.size == len(found) == polynomial.size


CASES = {
    "census:9": timed_census("census of the 261,080 connected graphs on 9 vertices", 9, seconds=20),
    "census:survivors": timed_census("the same, by node reliability", 9, failing="nodes", survivors=True),
    "census:two": timed_census("census of the 11,117 on 8 vertices, two terminals", 8, two_terminal=True),
    "census:bound": timed_census("the same, all terminals within 3 hops", 8, seconds=2, diameter=3),
    "census:cubic": timed_sparse("cubic graphs on 18 vertices", "-d3 -D3 18", 41301),
    "census:biconnected": timed_sparse(
        "biconnected graphs with 13 vertices and 17 edges", "-C 13 17:17", 113597
    ),
    "roots:complete": Timed(
        "roots of K₂₅ (degree 300) to 30 digits", lambda: roots(nx.complete_graph(25)), are_roots, 10
    ),
    "roots:strip": Timed(
        "roots of the 3×61 grid, corners (degree 302), to 30 digits",
        lambda: roots(nx.grid_2d_graph(3, 61), [(0, 0), (2, 60)]),
        are_roots,
        10,
    ),
}
