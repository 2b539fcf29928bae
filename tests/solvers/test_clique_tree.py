import collections
import itertools
import random
from fractions import Fraction

import networkx as nx
import pytest

import symrel
from symrel import InputError, LimitError, Risk
from symrel.graphs.chordal import bits, clique_tree, rooted
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from tests.dense_cases import assert_right_in_every_ring
from tests.strategies import CHANCES, Case

HALF = Fraction(1, 2)
SUN = nx.Graph([(0, 1), (1, 2), (0, 2), (3, 0), (3, 1), (4, 1), (4, 2), (5, 0), (5, 2)])


def path_graph_of_a_tree(rng, n, nodes, longest):
    """The intersection graph of n random downward paths in a random rooted tree, in random order."""
    reach = rng.choice([1, 2, 4, nodes])
    parent = [0, *(rng.randrange(max(0, c - reach), c) for c in range(1, nodes))]
    through = collections.defaultdict(set)
    for v in range(n):
        c = rng.randrange(nodes)
        for _ in range(rng.randint(1, longest)):
            through[c].add(v)
            c = parent[c]
    graph = nx.empty_graph(rng.sample(range(n), n))
    graph.add_edges_from(pair for clique in through.values() for pair in itertools.combinations(clique, 2))
    return graph


def unrooted_tree(graph):
    return clique_tree(pose(graph, None, {}).problem, Budget())


def is_recognised(graph):
    """Whether a rooted tree is found. One that is found is checked against the definition."""
    tree = unrooted_tree(graph)
    tree = tree and rooted(tree, Budget())
    if tree is None:
        return False
    names = list(graph)
    found = [frozenset(names[tree.vertices[bit]] for bit in bits(mask)) for mask in tree.cliques]
    assert collections.Counter(found) == collections.Counter(map(frozenset, nx.find_cliques(graph)))
    for v in graph:
        path = [c for c, clique in enumerate(found) if v in clique]
        assert [tree.parents[c] for c in path[1:]] == path[:-1]
    return True


def test_the_class_has_the_known_numbers_of_connected_graphs():
    graphs = [graph for graph in nx.graph_atlas_g()[1:] if nx.is_connected(graph)]
    assert sum(unrooted_tree(graph) is not None for graph in graphs) == 354
    counts = collections.Counter(len(graph) for graph in graphs if is_recognised(graph))
    assert [counts[n] for n in range(1, 8)] == [1, 1, 2, 5, 15, 57, 262]


def test_every_graph_built_from_the_definition_is_recognised():
    rng = random.Random(1)
    for _ in range(300):
        assert is_recognised(
            path_graph_of_a_tree(rng, rng.randint(5, 50), rng.randint(3, 30), rng.randint(2, 9))
        )


@pytest.mark.parametrize("seed", range(80))
def test_the_reliability_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    graph = path_graph_of_a_tree(rng, rng.randint(2, 10), rng.randint(3, 8), 3)
    terminals = rng.sample(list(graph), min(len(graph), rng.choice([0, 1, 2, 2, 2, 3, 3, 4])))
    node_p = {v: rng.choice(CHANCES) for v in graph if rng.random() < (0.2 if v in terminals else 0.9)}
    assert_right_in_every_ring(Case(graph, terminals, {"node_p": node_p}), "clique-tree")


@pytest.mark.parametrize("seed", range(40))
def test_larger_graphs_agree_with_the_sweep(seed):
    rng = random.Random(seed)
    graph = path_graph_of_a_tree(rng, 30, 20, 5)
    terminals = rng.sample(sorted(max(nx.connected_components(graph), key=len)), 3)
    node_p = {v: rng.choice(CHANCES[:7]) for v in graph}
    expected = symrel.reliability(graph, terminals, node_p=node_p, method="sweep")
    assert symrel.reliability(graph, terminals, node_p=node_p, method="clique-tree") == expected


def test_the_failures_of_a_separator_accumulate():
    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
    assert symrel.reliability(graph, [0, 3], node_q={1: HALF, 2: HALF}, method="clique-tree") == Fraction(
        3, 4
    )


def test_a_whole_branch_without_targets_is_dropped():
    node_q = dict.fromkeys([2, 3, 4], HALF)
    assert symrel.reliability(nx.path_graph(5), [0, 1], node_q=node_q, method="clique-tree") == 1


def test_a_tree_deeper_than_the_recursion_limit():
    n = 1200
    found = symrel.reliability(nx.path_graph(n), [0, n - 1], node_p=0.9, method="clique-tree")
    assert found == pytest.approx(0.9**n, rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("graph", "keywords", "reason"),
    [
        (nx.cycle_graph(4), {}, "not chordal"),
        (nx.cycle_graph(4000), {}, "not chordal"),
        (SUN, {}, "chordal, but not a rooted directed path graph"),
        (nx.disjoint_union(nx.path_graph(3), SUN), {}, "chordal, but not"),
        (nx.path_graph(3), {"p": 0.5}, "edges that cannot fail"),
        (nx.path_graph(3, nx.DiGraph), {}, "undirected"),
        (nx.path_graph(4), {"diameter": 2}, "diameter"),
        (nx.path_graph(3), {"risks": [Risk(nodes=[1], p=0.5)]}, "risks"),
    ],
)
def test_a_refusal_gives_the_reason(graph, keywords, reason):
    with pytest.raises(InputError, match=reason):
        symrel.reliability(graph, [0, 2], node_p=0.5, method="clique-tree", **keywords)


def test_the_time_limit_ends_a_long_recognition():
    with pytest.raises(LimitError):
        symrel.reliability(nx.path_graph(10000), [0, 9], node_p=0.5, method="clique-tree", timeout=0.2)


def test_the_cost_is_infinite_when_edges_can_fail():
    assert symrel.plan(nx.complete_graph(5), p=0.5).method != "clique-tree"


def test_auto_takes_it_where_cliques_are_large():
    graph = nx.power(nx.path_graph(100), 30)
    assert symrel.plan(graph, [0, 99], node_p=0.5).method == "clique-tree"
