"""Other criteria: at least k terminals, and how the cost of survivors and of many sources grows."""

import math
from functools import partial

import networkx as nx

import symrel
from benchmarks.distributions import germany50
from benchmarks.figures import Ratio, Timed, close_to
from benchmarks.infrastructure import power_grid

Q = 1e-4


def grid():
    return nx.grid_2d_graph(7, 7), (3, 3)


def quota_case(title, network, k, check, seconds=None, *, quorum=False, **keywords):
    """A negative k counts down from all the terminals."""

    def prepare():
        graph, source = network()
        count = len(graph) - (0 if quorum else len(source) if isinstance(source, list) else 1)
        asked = {"source": None if quorum else source, "at_least": k if k > 0 else count + k}
        return partial(symrel.unreliability, graph, **asked, **keywords)

    return Timed(title, prepare, check, seconds)


def one_subtree_survives(tree):
    """The chance that the working vertices are connected, summed over the highest of them."""
    total, below = 0.0, {}
    for vertex in nx.dfs_postorder_nodes(tree, 0):
        children = [below.pop(child) for child in tree[vertex] if child in below]
        size = 1 + sum(size for size, _ in children)
        # Each child's subtree has all failed, or the child holds all of it that works, by a working edge.
        holds = (1 - Q) * math.prod(Q**size + (1 - Q) * held for size, held in children)
        below[vertex] = size, holds
        total += holds * Q ** (len(tree) - size)
    return total


def survivors_case(size):
    tree = partial(nx.random_labeled_tree, size, seed=1)
    return Timed(
        f"the survivors of a random tree of {size:,} vertices",
        lambda: partial(symrel.reliability, tree(), q=Q, node_q=Q, survivors=True),
        lambda value: close_to(one_subtree_survives(tree()), 1e-9)(value),
    )


def ladder_case(rungs, expected):
    sources = list(range(0, rungs, 4))
    return Timed(
        f"a ladder of {rungs:,} rungs within 4 hops of a source at every fourth",
        lambda: partial(symrel.reliability, nx.ladder_graph(rungs), source=sources, diameter=4, q=Q),
        close_to(expected),
    )


CASES = {
    "at-least:grid": quota_case(
        "45 vertices of the 7×7 grid from its centre", grid, 45, close_to(1.07139071927159e-3), 5, p=0.9
    ),
    "at-least:quorum": quota_case(
        "a quorum of 45 in the 7×7 grid", grid, 45, close_to(3.106657994928983e-4), p=0.9, quorum=True
    ),
    "at-least:majority": quota_case(
        "a majority of germany50", germany50, 26, close_to(2.14837631283352e-16), q=0.01, quorum=True
    ),
    "at-least:GBnetwork": quota_case(
        "at most 3 sites of GBnetwork lost",
        partial(power_grid, "GBnetwork"),
        -3,
        close_to(7.88307032909972e-3),
        q=0.001,
    ),
    "survivors:growth": Ratio(
        "survivors, a tree ten times as large", survivors_case(40_000), survivors_case(4000), most=15
    ),
    "sources:growth": Ratio(
        "many sources under a bound, a ladder ten times as long",
        ladder_case(4000, 0.9996999490671783),
        ladder_case(400, 0.9996999769525995),
        most=15,
    ),
}
