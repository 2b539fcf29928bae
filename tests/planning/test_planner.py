from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings

import symrel
from symrel.catalog import network
from symrel.costs import SWEEP_PER_CONJUNCTION_STATE
from symrel.planning.planner import METHODS
from tests.strategies import EVERYTHING, Residues, cases


@settings(max_examples=400)
@given(cases(EVERYTHING))
def test_whatever_the_planner_picks_agrees_with_enumeration_in_every_ring(case):
    def ask(function=symrel.reliability, **extra):
        return function(case.graph, case.terminals, **case.keywords, **extra)

    expected = case.expected()
    assert ask() == expected
    assert ask(ring="symbolic") == expected
    assert ask(ring=Residues()).value == Residues().convert(expected).value
    assert ask(symrel.unreliability, ring="float") == pytest.approx(float(1 - expected), rel=1e-12, abs=0)


def varied(graph):
    return {edge: 0.3 + i % 41 / 100 for i, edge in enumerate(graph.edges)}


@pytest.mark.parametrize(
    ("name", "terminals", "diameter", "p", "method"),
    [
        ("grid:7x7", [0, 48], 14, varied, "sweep"),
        ("complete:12", [0, 1], 4, varied, "layers"),
        ("complete:50", [0, 1], 4, lambda _: 0.5, "complete"),
        ("complete:50", [0, 1], 2, varied, "closed-form"),
    ],
)
def test_the_method_follows_the_structure(name, terminals, diameter, p, method):
    graph = network(name)
    assert symrel.plan(graph, terminals, diameter=diameter, p=p(graph)).method == method


def test_a_plan_says_what_it_removes_and_solves_nothing():
    graph = network("grid:30x30")
    graph.add_edge(5, "spur")
    text = str(symrel.plan(graph, [0, 899], diameter=90, timeout=60))
    assert "1 irrelevant edge" in text
    assert "bounds()" in text


def test_a_result_of_too_many_terms_is_refused_with_its_size():
    graph = nx.MultiGraph([(0, 1)] * 40)
    p = {edge: sympy.Symbol(f"p{edge[2]}") for edge in graph.edges}
    with pytest.raises(symrel.LimitError, match="terms"):
        symrel.reliability(graph, p=p, timeout=60)


@pytest.mark.parametrize("terminals", [[0, 899], [0, 29, 870, 899, 435]])
@pytest.mark.parametrize(("limit", "words"), [({"timeout": 0.5}, "time"), ({"max_memory": 5e7}, "memory")])
def test_a_limit_stops_a_sweep_and_the_next_call_works(terminals, limit, words):
    with pytest.raises(symrel.LimitError, match=f"{words} limit.*bounds.*estimate"):
        symrel.reliability(network("grid:30x30"), terminals, diameter=90, p=0.5, **limit)
    value = symrel.reliability(network("grid:5x5"), [0, 24], diameter=8, p=Fraction(1, 2))
    assert value == Fraction(135596375969, 2**40)


@settings(max_examples=120)
@given(cases(EVERYTHING, max_vertices=5, max_edges=6))
def test_every_method_is_exact_under_every_criterion_or_says_why_not(case):
    expected = case.expected()
    for method in METHODS:
        try:
            assert symrel.reliability(case.graph, case.terminals, **case.keywords, method=method) == expected
        except symrel.InputError as refusal:
            assert method not in ("auto", "sweep", "enumeration")
            assert "does not apply: " in str(refusal)


def test_the_forecast_for_all_pairs_of_a_dense_network_knows_that_they_share_its_edges():
    """The conjunctions make some 2**28 states, though no pair's diagram has a thousand."""
    states = (
        symrel.plan(nx.complete_graph(9), diameter=2, method="sweep").seconds / SWEEP_PER_CONJUNCTION_STATE
    )
    assert 2**25 < states < 2**31


@pytest.mark.parametrize("core", [1, 30])
def test_pendant_trees_add_little_to_the_frontier(core):
    graph = nx.random_labeled_tree(2000, seed=1)
    nx.add_cycle(graph, nx.shortest_path(graph, 0, 1)[:core:7])
    reason = symrel.plan(graph, q=0.1, node_q=0.1, survivors=True).reason
    assert int(reason.split()[-2]) <= 9
