"""The census kernel's counts of single graphs."""

import itertools
import random
from math import comb
from operator import ge

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel.analysis.censuses.survey import Comparison
from symrel.runtime.budget import Budget
from tests import oracle


def counted(contest, graphs):
    """The counts of each graph in turn, from one list of counters, which keep their tables between graphs."""
    counters = contest.counters(Budget())
    lines = (nx.to_graph6_bytes(graph, header=False).strip() for graph in graphs)
    return [list(map(tuple, next(filter(None, (one.rows(line) for one in counters))))) for line in lines]


def enumerated(graph, terminals, contest):
    def works(up):
        edges, down = (up, ()) if contest.failing == "edges" else (graph.edges, set(graph) - set(up))
        return oracle.works(graph, terminals, edges, down, contest.hops, survivors=contest.survivors)

    parts = list(getattr(graph, contest.failing))
    return tuple(sum(map(works, itertools.combinations(parts, k))) for k in range(len(parts) + 1))


@settings(max_examples=60)
@given(
    st.builds(
        Comparison,
        st.none() | st.integers(0, 4),
        st.sampled_from(["edges", "nodes"]),
        st.booleans(),
        st.booleans(),
    ),
    st.lists(
        st.builds(nx.gnm_random_graph, st.integers(2, 5), st.integers(0, 7), st.integers(0, 99)), max_size=3
    ),
)
def test_counts_are_those_of_the_enumeration(contest, graphs):
    expected = [[enumerated(g, terminals, contest) for terminals in contest.choices(len(g))] for g in graphs]
    for counter in contest.counters(Budget()):
        for graph, rows in zip(graphs, expected, strict=True):
            found = counter.rows(nx.to_graph6_bytes(graph, header=False).strip())
            assert found is None or list(map(tuple, found)) == rows
    assert counted(contest, graphs) == expected


@pytest.mark.parametrize("edges", [6, 12, 17, 30])
def test_the_sweep_counts_the_survivors_of_graphs_that_are_large_enough_for_it(edges):
    contest, graph = Comparison(failing="nodes", survivors=True), nx.gnm_random_graph(11, edges, seed=edges)
    sweep = contest.counters(Budget())[0]
    (found,) = sweep.rows(nx.to_graph6_bytes(graph, header=False).strip())
    assert tuple(found) == enumerated(graph, None, contest)


@pytest.mark.parametrize("two_terminal", [False, True])
@pytest.mark.parametrize(
    ("hops", "failing", "survivors", "vertices", "edges"),
    [
        (None, "edges", False, 12, 19),
        (None, "edges", False, 14, 18),
        (None, "edges", False, 24, 36),
        (2, "edges", False, 7, 17),
        (3, "edges", False, 8, 22),
        (3, "edges", False, 10, 20),
        (8, "edges", False, 16, 22),
        (4, "edges", False, 8, 15),
        (3, "nodes", False, 13, 30),
        (None, "nodes", True, 13, 20),
        (4, "nodes", True, 12, 22),
    ],
)
def test_counts_over_many_blocks_are_those_of_the_plan(
    monkeypatch, hops, failing, survivors, vertices, edges, two_terminal
):
    contest = Comparison(hops, failing, survivors, two_terminal)
    graphs = (nx.gnm_random_graph(vertices, edges, seed) for seed in range(999))
    graph = next(g for g in graphs if nx.is_connected(g) and nx.diameter(g) <= (hops or vertices))
    (rows,) = counted(contest, [graph])
    assert any(map(any, rows))
    for terminals, row in list(zip(contest.choices(vertices), rows, strict=True))[:: vertices + 1]:
        counts = symrel.polynomial(
            graph, terminals, diameter=hops, failing=failing, survivors=survivors
        ).counts
        is_skipped = not any(row) and any(other != counts and all(map(ge, other, counts)) for other in rows)
        assert row == counts or is_skipped
    monkeypatch.setenv("SYMREL_PORTABLE", "1")
    assert counted(contest, [graph]) == [rows]


def test_the_tables_of_earlier_graphs_do_no_harm():
    choose, graphs = random.Random(1), [nx.gnm_random_graph(7, 12, 1)]
    for _ in range(200):
        graph = nx.Graph(graphs[-1].subgraph(range(choose.randint(2, 7))))
        graph.add_nodes_from(range(choose.randint(2, 8)))
        graph.add_edges_from(choose.sample(list(graph), 2) for _ in range(choose.randint(0, 4)))
        graphs.append(graph)
    contest = Comparison(two_terminal=True)
    assert counted(contest, graphs) == [counted(contest, [graph])[0] for graph in graphs]


def test_the_largest_counts_fit():
    ((all_terminal,),), (pairs,) = (
        counted(Comparison(two_terminal=two), [nx.complete_graph(12)]) for two in (False, True)
    )
    assert all_terminal[11] == 12**10 and all_terminal[56:] == tuple(comb(66, k) for k in range(56, 67))
    assert all_terminal == symrel.polynomial(nx.complete_graph(12)).counts
    assert set(pairs) == {symrel.polynomial(nx.complete_graph(12), [0, 1]).counts}
