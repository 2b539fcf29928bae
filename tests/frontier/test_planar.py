import math
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel.frontier import planar
from symrel.frontier.build import plan_sweep
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from tests import oracle


def along_a_line(graph, **keywords):
    instance = pose(graph, None, keywords).instance("float")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planar, "_LEAST_PER_EDGE", 0)
        line = planar.line_sweep(plan_sweep(instance.problem, Budget(), instance.perfect), Budget())
    return line and line.measure(instance, Budget())


def planar_graph(rng, vertices, edges):
    """A random tree, and then random edges as long as it stays planar."""
    graph = nx.Graph((v, rng.randrange(v)) for v in range(1, vertices))
    for u, v in (rng.sample(range(vertices), 2) for _ in range(edges - vertices + 1)):
        graph.add_edge(u, v)
        if not nx.is_planar(graph):
            graph.remove_edge(u, v)
    return graph


@settings(max_examples=25)
@given(st.randoms(use_true_random=True))
def test_small_planar_graphs_agree_with_enumeration(rng):
    graph = planar_graph(rng, rng.randint(2, 6), 9)
    p = {edge: Fraction(rng.randint(1, 9), 10) for edge in graph.edges}
    expected = oracle.reliability(graph, p=p, node_p={0: Fraction(1, 2)})
    found = along_a_line(graph, p=p, node_p={0: 0.5})
    assert found == pytest.approx((float(expected), float(1 - expected)), rel=1e-13)


@settings(max_examples=10)
@given(st.randoms(use_true_random=True))
def test_larger_ones_agree_with_the_exact_sweep_to_the_last_digits_of_u(rng):
    graph = planar_graph(rng, 25, 90)
    q = {edge: Fraction(rng.randint(0, 9), 10**9) for edge in graph.edges}
    assert along_a_line(graph, q=q).fails == pytest.approx(float(symrel.unreliability(graph, q=q)), rel=1e-12)


def test_the_connected_subgraphs_of_a_grid():
    """OEIS A359992."""
    grid = nx.grid_2d_graph(10, 10)
    assert "on a line" in str(symrel.plan(grid, p=0.5))
    count = math.ldexp(symrel.reliability(grid, p=0.5), grid.size())
    assert count == pytest.approx(3426297680513758764075706102615040790667832304415, rel=1e-12)


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 0)])])
def test_other_graphs_have_no_line(graph):
    assert along_a_line(graph, p=0.5) is None
