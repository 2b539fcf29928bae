from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from benchmarks.lattices import SQUARE, lattice
from symrel.frontier import build
from symrel.frontier.build import VertexPlan, plan_sweep
from symrel.frontier.specifications.specification import unfold
from symrel.frontier.specifications.vertex_partitions import VertexPartitions
from symrel.frontier.vertices import steps
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from tests.frontier.test_specifications import assert_same_states, unreduced
from tests.strategies import CHANCES, Case


@pytest.fixture(autouse=True, scope="module")
def even_the_smallest():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build, "_LEAST_PER_STEP", 0)
        yield


@st.composite
def site_cases(draw, most_vertices=9):
    """Most vertices fail and most edges do not, under any criterion that partitions decide."""
    rng = draw(st.randoms(use_true_random=True))
    n = rng.randint(3, most_vertices)
    graph = nx.gnm_random_graph(n, rng.randint(n, 2 * n), seed=rng.randrange(10**6))
    p = dict.fromkeys(graph.edges, 1) | dict.fromkeys(
        rng.sample(list(graph.edges), rng.choice([0, 0, 1, 2])), CHANCES[0]
    )
    keywords = {"p": p, "node_p": {v: rng.choice(CHANCES) for v in graph if rng.random() < 0.8}}
    terminals = rng.sample(range(n), rng.choice([2, 2, 3, rng.randint(2, n)]))
    keywords["survivors"] = rng.random() < 0.3
    if rng.random() < 0.3:
        keywords["source"] = rng.sample(range(n), rng.randint(1, 3))
    if rng.random() < 0.15:
        keywords["risks"] = [
            symrel.Risk(
                edges=rng.sample(list(p), 2), nodes=[rng.randrange(n)][: rng.randrange(2)], p=CHANCES[0]
            )
        ]
    return Case(graph, terminals, keywords)


def planned(graph, terminals, keywords):
    instance = pose(graph, terminals, keywords).instance("float")
    return plan_sweep(instance.problem, Budget(), instance.perfect)


@settings(max_examples=50)
@given(site_cases(most_vertices=8))
def test_a_sweep_by_vertices_agrees_with_enumeration(case):
    expected = case.expected()
    assert (
        symrel.reliability(case.graph, case.terminals, method="sweep", ring="exact", **case.keywords)
        == expected
    )
    rounded = symrel.unreliability(case.graph, case.terminals, method="sweep", ring="float", **case.keywords)
    assert rounded == pytest.approx(float(1 - expected), rel=1e-12)


@settings(max_examples=50)
@given(site_cases(most_vertices=15), st.randoms(use_true_random=True))
def test_the_kernel_makes_the_states_of_the_specification(case, rng):
    plan = planned(case.graph, case.terminals, case.keywords)
    if isinstance(plan, VertexPlan):
        order = plan.order._replace(parts=tuple(rng.sample(plan.order.parts, len(plan.order.parts))))
        widest = max(len(step.frontier) for step in steps(plan.graph, order.parts))
        spec = VertexPlan(plan.problem, order, graph=plan.graph, widest=widest).spec(Budget())
        assert_same_states(unfold(VertexPartitions(plan.graph, order.parts), Budget()), unreduced(spec))


@pytest.mark.parametrize("relays", [1, 4])
def test_a_component_in_which_nothing_fails_works_when_all_other_terminals_have_failed(relays):
    graph = nx.path_graph(2 * relays + 1)
    graph.add_edge("s", "t")
    node_p = dict.fromkeys(range(0, 2 * relays + 1, 2), Fraction(1, 2))
    keywords = {"p": 1, "node_p": node_p, "survivors": True, "method": "sweep", "ring": "exact"}
    assert symrel.reliability(graph, ["s", "t", *node_p], **keywords) == Fraction(1, 2) ** len(node_p)


def test_the_square_lattice_has_its_computed_value():
    found = symrel.unreliability(lattice(12), ["top", "bottom"], p=1, node_p="p")
    assert found == pytest.approx(SQUARE[12], rel=1e-11)


def test_hex_is_a_fair_game_however_the_sides_are_given():
    board, half = lattice(8, triangular=True), Fraction(1, 2)
    assert symrel.reliability(board, ["top", "bottom"], p=1, node_p="p", ring="exact") == half
    board.remove_node("top")
    keywords = {"source": [(0, j) for j in range(8)], "p": 1, "node_p": "p"}
    assert symrel.reliability(board, ["bottom"], ring="exact", **keywords) == half
    assert isinstance(planned(board, ["bottom"], keywords), VertexPlan)


def test_a_lattice_is_swept_by_rows_whatever_the_order_of_its_vertices():
    """Diagonals would have ten times the states."""
    grid = nx.Graph(sorted(nx.grid_2d_graph(16, 16).edges, key=hash))
    plan = planned(grid, None, {"p": 1, "node_p": 0.5, "survivors": True})
    first = [list(grid)[part - grid.size()] for part in plan.order.parts[:16]]
    assert 1 in {len(set(coordinates)) for coordinates in zip(*first, strict=True)}
