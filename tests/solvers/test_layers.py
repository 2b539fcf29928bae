import math
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import assume, given, settings

import symrel
from symrel import InputError, LimitError, Risk
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from symrel.solvers import layers
from symrel.solvers.dense import breadth, components
from symrel.solvers.dense.twins import classify, search_refusal
from symrel.solvers.solver import SLOWER, Goal
from tests.dense_cases import assert_right_in_every_ring, cases_with_twins, varied
from tests.strategies import FEATURES, cases

HALF = Fraction(1, 2)


def instance_of(graph, terminals, ring=None, **keywords):
    return pose(graph, terminals, keywords).instance(ring)


@settings(max_examples=100)
@given(cases(FEATURES - {"risks"}))
def test_any_case_in_reach_agrees_with_enumeration(case):
    assume(not search_refusal(pose(case.graph, case.terminals, case.keywords).problem))
    assert_right_in_every_ring(case, "layers")


@settings(max_examples=60)
@given(cases_with_twins())
def test_counting_twins_agrees_with_enumeration(case):
    assert_right_in_every_ring(case, "layers")


@settings(max_examples=100)
@given(cases_with_twins(max_vertices=10, max_parts=math.inf))
def test_all_four_recurrences_agree_on_larger_classes(case):
    exact, rounded = (
        classify(instance_of(case.graph, case.terminals, ring, **case.keywords), 30)
        for ring in ("exact", "float")
    )
    expected = breadth.search(exact, Budget())
    assert sum(expected) == 1
    close = pytest.approx([float(half) for half in expected], rel=1e-12, abs=0)
    assert list(breadth.compiled_search(rounded, Budget())) == close
    if exact.diameter is None and not exact.directed:
        assert components.sum_components(exact, Budget()) == expected
        assert list(components.compiled_sum(rounded, Budget())) == close


@pytest.mark.parametrize("diameter", [3, 4, None])
def test_twins_counted_equal_the_sweep_that_lists_them(diameter):
    graph = nx.complete_multipartite_graph(2, 2, 3)
    question = {"p": Fraction(1, 3), "node_p": Fraction(4, 5), "diameter": diameter, "source": 0}
    for terminals in [1], [6], [2, 4, 5]:
        expected = symrel.reliability(graph, terminals, method="sweep", **question)
        assert symrel.reliability(graph, terminals, method="layers", **question) == expected


@pytest.mark.parametrize(
    ("n", "t", "diameter", "expected"),
    [(11, 1, 4, 0.9975909582460367), (10, 1, 5, 0.9950316751505549), (13, 12, None, 0.9990912572705158)],
)
def test_complete_graphs_give_graphillions_values(n, t, diameter, expected):
    graph = nx.complete_graph(n)
    question = {"diameter": diameter, "p": varied(graph), "ring": "float"}
    assert symrel.plan(graph, [0, t], **question).method == "layers"
    assert symrel.reliability(graph, [0, t], **question) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("keyword", ["p", "q"])
@pytest.mark.parametrize(("terminals", "diameter"), [(None, None), ([0, 1], None), ([0, 1], 4)])
def test_tiny_results_keep_their_digits(keyword, terminals, diameter):
    graph = nx.complete_graph(7)
    question = {
        keyword: {e: x / 10**9 for e, x in varied(graph).items()},
        "diameter": diameter,
        "method": "layers",
    }
    for function in symrel.reliability, symrel.unreliability:
        exact = float(function(graph, terminals, **question))
        assert function(graph, terminals, ring="float", **question) == pytest.approx(exact, rel=1e-13, abs=0)


def test_k6_has_the_published_number_of_connected_spanning_subgraphs():
    assert symrel.reliability(nx.complete_graph(6), p=HALF, method="layers") * 2**15 == 26704


@pytest.mark.parametrize("t", [1, 39])
def test_k_20_20_is_two_classes(t):
    graph = nx.complete_bipartite_graph(20, 20)
    assert len(classify(instance_of(graph, [0, t], p=0.5), 30).inner) == 2
    exact = symrel.unreliability(graph, [0, t], diameter=5, p=HALF)
    assert symrel.unreliability(graph, [0, t], diameter=5, p=0.5) == pytest.approx(
        float(exact), rel=1e-12, abs=0
    )


@pytest.mark.parametrize(
    ("graph", "terminals", "keywords", "reason"),
    [
        (nx.complete_graph(5), None, {"diameter": 2}, "one source"),
        (nx.complete_graph(3, nx.DiGraph), None, {}, "one source"),
        (nx.path_graph(3), [0, 2], {"diameter": 2, "length": {(0, 1): 1, (1, 2): 2}}, "lengths"),
        (nx.path_graph(3), [0, 2], {"risks": [Risk([(0, 1)], p=0.5)]}, "risks"),
        (nx.cycle_graph(40), [0, 2], {}, "sets of vertices"),
    ],
)
def test_a_refusal_gives_the_reason(graph, terminals, keywords, reason):
    with pytest.raises(InputError, match=reason):
        symrel.reliability(graph, terminals, p=0.5, method="layers", **keywords)


def test_a_sparse_graph_is_left_to_the_sweep():
    assert layers.prepare(instance_of(nx.grid_2d_graph(4, 4), None, p=0.5), Goal(), Budget()) == SLOWER


@pytest.mark.parametrize("ring", ["float", "exact"])
@pytest.mark.parametrize("diameter", [6, None])
def test_the_time_limit_ends_a_hopeless_case(ring, diameter):
    graph = nx.complete_graph(24)
    with pytest.raises(LimitError, match="time limit"):
        symrel.reliability(
            graph, [0, 1], diameter=diameter, p=varied(graph), ring=ring, method="layers", timeout=0.1
        )


def test_the_memory_limit_ends_a_hopeless_case():
    graph = nx.complete_graph(22)
    with pytest.raises(LimitError, match="memory limit"):
        symrel.reliability(
            graph, [0, 1], diameter=6, p=varied(graph), ring="float", method="layers", max_memory=2e7
        )
